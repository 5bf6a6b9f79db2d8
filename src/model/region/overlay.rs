//! Booleans on loops, by i_overlay. It works in integers, and keeps every loop however small.

use super::Region;
use crate::geometry::seams;
use crate::geometry::{Tolerance, Welder, sides};
use glam::{DVec2, DVec3};
pub use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{Overlay, ShapeType};
pub use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::point::IntPoint;

/// A loop of points on a [`Grid`].
pub type Contour = Vec<IntPoint<i64>>;

/// The integers that stand for coordinates: some thousand times finer than the tolerance of seams.
pub struct Grid {
    scale: f64,
    reach: f64,
}

/// The boolean of what `subject` and `clip` each enclose by `fill`.
pub fn overlay(
    subject: &[Contour],
    clip: &[Contour],
    rule: OverlayRule,
    fill: FillRule,
) -> Vec<Contour> {
    let mut overlay = Overlay::new(subject.iter().chain(clip).map(Vec::len).sum());
    overlay.add_source(subject, ShapeType::Subject);
    overlay.add_source(clip, ShapeType::Clip);
    overlay.overlay(rule, fill).into_iter().flatten().collect()
}

impl Grid {
    /// For coordinates up to `reach`.
    pub fn new(reach: f64) -> Self {
        Self {
            scale: 2f64.powi(46 - reach.max(1e-9).log2().ceil() as i32),
            reach,
        }
    }

    /// The loops of `regions`, snapped to the grid.
    pub fn contours<'a>(&self, regions: impl IntoIterator<Item = &'a Region>) -> Vec<Contour> {
        let snap = |point: &DVec2| {
            let [x, y] = (point * self.scale).round().as_i64vec2().to_array();
            IntPoint::new(x, y)
        };
        regions
            .into_iter()
            .flat_map(|region| &region.loops)
            .map(|ring| ring.iter().map(snap).collect())
            .collect()
    }

    /// Mends the seams on the way back, so that edges that are flush but for rounding leave no
    /// sliver.
    pub fn region(&self, contours: &[Contour]) -> Region {
        let tolerance = Tolerance::for_reach(self.reach).weld;
        let mut welder = Welder::new(tolerance, contours.iter().map(Vec::len).sum());
        let mut border = [Vec::new()];
        for contour in contours {
            let points = contour
                .iter()
                .map(|point| DVec3::new(point.x as f64, point.y as f64, 0.0) / self.scale);
            let ring: Vec<u32> = points.map(|point| welder.number(point)).collect();
            border[0].extend(sides(&ring));
        }
        seams::mend(&welder.points, &mut border, 0, tolerance);
        let rings = seams::loops(&border[0])
            .expect("mending keeps as many edges into each point as out of it");
        let located = |ring: &Vec<u32>| {
            ring.iter()
                .map(|&point| welder.points[point as usize].truncate())
                .collect()
        };
        Region { loops: rings.iter().map(located).collect() }
    }
}
