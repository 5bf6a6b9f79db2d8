//! Turns a model into a closed surface.
//!
//! The [`plan`] makes one task of each chain of booleans, and gives each a key that stands for all
//! that it is made of. The [`mesher`] runs the tasks level by level, skipping those whose keys are
//! in the [`cache`]. For each boolean, [`contact`] finds the faces that touch, an [`Engine`] cuts
//! them ([`bsp`] or [`manifold`]), and [`stitch`] sews the pieces up. [`boolean`] checks that the
//! result is closed, and tries other engines and tolerances until it is; [`exact`] is the last.
//!
//! Nothing here reads a clock or depends on the order of threads, so a model always gives the same
//! bytes.

mod boolean;
mod bsp;
mod cache;
mod colours;
mod contact;
mod exact;
mod fillet;
mod hull;
mod manifold;
mod mesher;
mod plan;
mod progress;
mod stitch;

pub use cache::MeshCache;
pub use colours::ColourVolume;
pub use exact::enclosed_by;
pub use mesher::{Meshed, Mesher};
pub use progress::Progress;

use crate::cancel::CancelToken;
use crate::diagnostic::Result;
use crate::geometry::{Polyhedron, Tolerance};
use crate::model::Operation;

/// Which engine works out the booleans.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, clap::ValueEnum)]
#[non_exhaustive]
pub enum Kernel {
    /// Chooses for each boolean, and tries the other if a result fails its check
    #[default]
    Auto,
    /// Binary space partitioning, on csgrs
    Bsp,
    /// manifold-rust
    Manifold,
}

impl Kernel {
    /// The name that `--kernel` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Bsp => "bsp",
            Self::Manifold => "manifold",
        }
    }
}

/// The caller's hold on the work.
#[derive(Clone, Default)]
pub struct Control {
    pub kernel: Kernel,
    pub progress: Progress,
    pub cancel: CancelToken,
}

/// The union of solids that are in no model, whose points may have been rounded by `coarseness`.
pub fn unite(solids: Vec<Polyhedron>, coarseness: f64) -> Result<Polyhedron> {
    boolean::Booleans::new(&Control::default(), coarseness).combine(Operation::Union, solids)
}

/// Likewise the union of `solids`, less `cutters`.
pub fn subtract(
    solids: Vec<Polyhedron>,
    mut cutters: Vec<Polyhedron>,
    coarseness: f64,
) -> Result<Polyhedron> {
    cutters.insert(0, unite(solids, coarseness)?);
    boolean::Booleans::new(&Control::default(), coarseness).combine(Operation::Difference, cutters)
}

/// One way to work out a boolean.
trait Engine: Sync {
    /// A union, a difference of the first and the rest, or an intersection of two. No operand is
    /// empty. `None`, or a result that is not closed, means that this tolerance did not serve, or
    /// that the work was cancelled.
    fn combine(
        &self,
        operation: Operation,
        operands: &contact::Operands,
        tolerance: Tolerance,
        cancel: &CancelToken,
    ) -> Option<Polyhedron>;
}
