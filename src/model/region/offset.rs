//! Grows and shrinks a region.
//!
//! Each loop is replaced by one that also winds round a strip along each side and a sector at each
//! corner that the strips leave open. When growing these count for the region, and when shrinking
//! against it, so the result is whatever the new loops wind round at least once.

use super::{FillRule, Region};
use crate::geometry::Bounds;
use crate::geometry::triangulate::twice_area;
use glam::DVec2;
use std::f64::consts::TAU;

impl Region {
    /// Grown by `distance`, or shrunk if that is negative, with round corners.
    pub fn offset(&self, distance: f64, segments: u32) -> Self {
        let lasting = self.loops.iter().filter(|ring| !vanishes(ring, distance));
        let loops = lasting.map(|ring| displaced(ring, distance, segments)).collect();
        Self::enclosed_by(loops, FillRule::Positive)
    }
}

/// Whether the loop closes up altogether. Its strips would then all cross, at great cost.
fn vanishes(ring: &[DVec2], distance: f64) -> bool {
    let bounds = Bounds::of(ring.iter().map(|point| point.extend(0.0)));
    let width = bounds.size().truncate().min_element();
    twice_area(ring.iter().copied()) * distance < 0.0 && width <= 2.0 * distance.abs()
}

fn displaced(ring: &[DVec2], distance: f64, segments: u32) -> Vec<DVec2> {
    let step = (TAU / f64::from(segments)).copysign(distance);
    let mut points = Vec::with_capacity(2 * ring.len());
    for (index, &corner) in ring.iter().enumerate() {
        let arriving = corner - ring[(index + ring.len() - 1) % ring.len()];
        let leaving = ring[(index + 1) % ring.len()] - corner;
        let [before, after] =
            [arriving, leaving].map(|side| -side.normalize_or_zero().perp() * distance);
        let turn = arriving.perp_dot(leaving).atan2(arriving.dot(leaving));
        let overlap = (distance * (turn / 2.0).tan()).abs();
        if turn * distance > 0.0 {
            // A hair under the count, so that rounding adds no tiny last step to a right angle.
            let steps = (turn / step - 1e-7).ceil().max(1.0) as u32;
            for taken in 0..steps {
                points.push(corner + DVec2::from_angle(step * f64::from(taken)).rotate(before));
            }
            points.push(corner + after);
        } else if overlap.max((distance * turn.sin()).abs()) * 2.0
            <= arriving.length().min(leaving.length())
        {
            // The strips overlap only next to the corner, so the loop can go straight from one to
            // the other.
            points.push(corner + before - arriving.normalize_or_zero() * overlap);
        } else {
            points.extend([corner + before, corner, corner + after]);
        }
    }
    points
}
