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

/// A mitre of more times the distance than this is cut off, as in OpenSCAD.
const LONGEST_MITRE: f64 = 1e6;

/// What fills the gap that an offset opens at a corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Join {
    /// An arc, with so many segments to the full turn.
    Round { segments: u32 },
    /// The sides run on until they meet.
    Sharp,
    /// A line that touches the arc at its middle.
    Chamfer,
}

impl Region {
    /// Grown by `distance`, or shrunk if that is negative.
    pub fn offset(&self, distance: f64, join: Join) -> Self {
        let lasting = self.loops.iter().filter(|ring| !vanishes(ring, distance));
        let loops = lasting.map(|ring| displaced(ring, distance, join)).collect();
        Self::enclosed_by(loops, FillRule::Positive)
    }
}

/// Whether the loop closes up altogether. Its strips would then all cross, at great cost.
fn vanishes(ring: &[DVec2], distance: f64) -> bool {
    let bounds = Bounds::of(ring.iter().map(|point| point.extend(0.0)));
    let width = bounds.size().truncate().min_element();
    twice_area(ring.iter().copied()) * distance < 0.0 && width <= 2.0 * distance.abs()
}

fn displaced(ring: &[DVec2], distance: f64, join: Join) -> Vec<DVec2> {
    let mut points = Vec::with_capacity(2 * ring.len());
    for (index, &corner) in ring.iter().enumerate() {
        let arriving = corner - ring[(index + ring.len() - 1) % ring.len()];
        let leaving = ring[(index + 1) % ring.len()] - corner;
        let [before, after] =
            [arriving, leaving].map(|side| -side.normalize_or_zero().perp() * distance);
        let turn = arriving.perp_dot(leaving).atan2(arriving.dot(leaving));
        let overlap = (distance * (turn / 2.0).tan()).abs();
        if turn * distance > 0.0 {
            join.fill(corner, [before, after], turn, &mut points);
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

impl Join {
    /// Adds the points that lead round `corner`, from one side's displacement to the next one's.
    fn fill(self, corner: DVec2, [before, after]: [DVec2; 2], turn: f64, points: &mut Vec<DVec2>) {
        match self {
            Self::Round { segments } => {
                let step = (TAU / f64::from(segments)).copysign(turn);
                // A hair under the count, so that rounding adds no tiny last step to a right angle.
                let steps = (turn / step - 1e-7).ceil().max(1.0) as u32;
                for taken in 0..steps {
                    points.push(corner + DVec2::from_angle(step * f64::from(taken)).rotate(before));
                }
                points.push(corner + after);
            }
            Self::Sharp if (turn / 2.0).tan().abs() < LONGEST_MITRE => {
                points.push(corner + before + before.perp() * (turn / 2.0).tan());
            }
            Self::Sharp | Self::Chamfer => {
                let run_on = (turn / 4.0).tan();
                points.push(corner + before + before.perp() * run_on);
                points.push(corner + after - after.perp() * run_on);
            }
        }
    }
}
