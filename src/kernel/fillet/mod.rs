//! Fillets and chamfers on a solid's surface.

use crate::cancel::CancelToken;
use crate::diagnostic::{Problem, Result};
use crate::geometry::Polyhedron;
use crate::model::Rounding;

/// One solid to round.
#[expect(dead_code, reason = "no solid is rounded yet")]
pub struct Job<'a> {
    pub solid: &'a Polyhedron,
    pub rounding: &'a Rounding,
    pub within: Option<&'a Polyhedron>,
    pub operands: &'a [Polyhedron],
    pub coarseness: f64,
    pub cancel: &'a CancelToken,
}

/// The solid, with its chosen edges rounded.
pub fn round(job: &Job) -> Result<Polyhedron> {
    Err(Problem::new(format!("`{}` cannot round a solid yet", job.rounding.profile.name())))
}
