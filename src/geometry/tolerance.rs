//! How near counts as flush, and how far is too far.

use super::place;
use crate::diagnostic::{Problem, Result};
use crate::limits::{self, grouped};
use glam::DVec3;

/// The distances, in millimetres, under which two things are in one place.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance {
    /// A point this near a plane lies in it.
    pub band: f64,
    /// Points this near are one point. Wider than the band, since a point that the band lets off a
    /// plane lies further from the line where that plane meets another.
    pub weld: f64,
}

impl Tolerance {
    /// For coordinates up to `reach`. The band is 4e-9 mm for any part that fits a printer: a
    /// million times the rounding of 64-bit floats, and a thousandth of that of STL's 32-bit ones.
    pub fn for_reach(reach: f64) -> Self {
        let band = (2f64.powi(-28) * reach.clamp(1e-9, 1.0)).max(reach * 2f64.powi(-46));
        Self { band, weld: 32.0 * band }
    }

    /// Both distances, times `factor`.
    pub fn scaled(self, factor: f64) -> Self {
        Self { band: self.band * factor, weld: self.weld * factor }
    }
}

/// An error if any point is past the limit on coordinates.
pub fn within_coordinates(points: impl IntoIterator<Item = DVec3>) -> Result<()> {
    // Written so that NaN is outside too.
    let is_within = |point: &DVec3| point.abs().cmple(DVec3::splat(limits::COORDINATE)).all();
    let Some(point) = points.into_iter().find(|point| !is_within(point)) else { return Ok(()) };
    let reached = if point.abs().max_element() < 1e16 && point.is_finite() {
        place(point)
    } else {
        "far out".to_owned()
    };
    let limit = grouped(limits::COORDINATE);
    let message = format!("this reaches {reached}, past the limit of ±{limit} mm on coordinates");
    Err(Problem::new(message).help("a cutter need only be a little larger than what it cuts"))
}
