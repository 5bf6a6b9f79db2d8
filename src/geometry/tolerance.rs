//! How near counts as flush, and how far is too far.

use super::place;
use crate::diagnostic::{Problem, Result};
use crate::limits::{self, grouped};
use glam::DVec3;

#[derive(Clone, Copy, Debug)]
pub struct Tolerance {
    /// A point this near a plane lies in it.
    pub band: f64,
    /// Points this near are one point. Wider than the band, since a point that the band lets off a
    /// plane lies further from the line where that plane meets another.
    pub weld: f64,
}

impl Tolerance {
    /// For coordinates up to `reach`. The band is 4e-9 mm for any part that fits a printer: a million
    /// times the rounding of 64-bit floats, and a thousandth of that of STL's 32-bit ones.
    pub fn for_reach(reach: f64) -> Self {
        let band = (2f64.powi(-28) * reach.clamp(1e-9, 1.0)).max(reach * 2f64.powi(-46));
        Self { band, weld: 32.0 * band }
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self { band: self.band * factor, weld: self.weld * factor }
    }
}

pub fn within_coordinates(points: impl IntoIterator<Item = DVec3>) -> Result<()> {
    // Written so that NaN is outside too.
    match points
        .into_iter()
        .find(|point| !point.abs().cmple(DVec3::splat(limits::COORDINATE)).all())
    {
        None => Ok(()),
        Some(point) => {
            let reached = if point.abs().max_element() < 1e16 && point.is_finite() {
                place(point)
            } else {
                "far out".to_owned()
            };
            let problem = Problem::new(format!(
                "this reaches {reached}, past the limit of ±{} mm on coordinates",
                grouped(limits::COORDINATE)
            ));
            Err(problem.help("a cutter need only be a little larger than what it cuts"))
        }
    }
}
