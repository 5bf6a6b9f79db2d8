//! Planar areas, and booleans on them.

pub mod corners;
mod of_solid;
mod offset;
mod overlay;

use super::Operation;
use crate::geometry::seams::Edge;
use crate::geometry::triangulate::{Site, twice_area};
use crate::geometry::{Bounds, Tolerance, Welder, hash_loop, sides};
use glam::{DAffine3, DVec2, DVec3};
pub use offset::Join;
pub use overlay::FillRule;
use overlay::{Grid, OverlayRule};
use spade::{DelaunayTriangulation, Triangulation};

/// Loops that do not cross: counter-clockwise round what is filled, clockwise round holes.
#[derive(Clone, Debug, Default)]
pub struct Region {
    pub loops: Vec<Vec<DVec2>>,
}

impl Region {
    /// What loops that may cross enclose.
    pub fn enclosed_by(loops: Vec<Vec<DVec2>>, rule: FillRule) -> Self {
        let raw = Self { loops };
        let grid = Grid::new(raw.bounds().reach());
        grid.region(&overlay::overlay(&grid.contours([&raw]), &[], OverlayRule::Subject, rule))
    }

    /// The operation on `operands`, of which there is at least one.
    pub fn combine(operation: Operation, operands: &[Self]) -> Self {
        let (first, rest) = operands.split_first().expect("an operation has an operand");
        let reach = operands
            .iter()
            .map(|operand| operand.bounds().reach())
            .fold(0.0, f64::max);
        let grid = Grid::new(reach);
        let clip = |rule: OverlayRule, subject: &[overlay::Contour], others: &[Self]| {
            overlay::overlay(subject, &grid.contours(others), rule, FillRule::NonZero)
        };
        let subject = grid.contours([first]);
        let contours = match operation {
            Operation::Union => clip(OverlayRule::Union, &subject, rest),
            Operation::Difference => clip(OverlayRule::Difference, &subject, rest),
            Operation::Intersection => rest
                .chunks(1)
                .fold(subject, |common, next| clip(OverlayRule::Intersect, &common, next)),
            Operation::Hull => grid.contours([&Self::hull(operands.iter().flat_map(Self::points))]),
            Operation::Minkowski => {
                return rest.iter().fold(first.clone(), |sum, next| sum.minkowski(next));
            }
        };
        grid.region(&contours)
    }

    fn hull(points: impl Iterator<Item = DVec2>) -> Self {
        let mesh = DelaunayTriangulation::<Site>::bulk_load(points.map(Site::at).collect())
            .expect("operands are within the limit on coordinates");
        let mut ring: Vec<DVec2> = mesh.convex_hull().map(|edge| edge.from().data().0).collect();
        if twice_area(ring.iter().copied()) < 0.0 {
            ring.reverse();
        }
        Self { loops: vec![ring] }
    }

    /// Each side swept along each of the other's, with a copy of each whole to fill the inside.
    fn minkowski(&self, other: &Self) -> Self {
        let mut loops = Vec::new();
        for [a, b] in self.sides() {
            for [c, d] in other.sides() {
                loops.push(if (b - a).perp_dot(d - c) > 0.0 {
                    vec![a + c, b + c, b + d, a + d]
                } else {
                    vec![a + c, a + d, b + d, b + c]
                });
            }
        }
        for (whole, anchors) in [(self, other), (other, self)] {
            for anchor in anchors.loops.iter().filter_map(|ring| ring.first()) {
                let shift = DAffine3::from_translation(anchor.extend(0.0));
                loops.extend(whole.transformed(&shift).loops);
            }
        }
        Self::enclosed_by(loops, FillRule::NonZero)
    }

    /// A moved copy, whose loops still run the right way if `matrix` mirrors it.
    pub fn transformed(&self, matrix: &DAffine3) -> Self {
        let mirrors = matrix.x_axis.truncate().perp_dot(matrix.y_axis.truncate()) < 0.0;
        let moved = |ring: &Vec<DVec2>| {
            let points = ring
                .iter()
                .map(|point| matrix.transform_point3(point.extend(0.0)).truncate());
            if mirrors {
                points.rev().collect()
            } else {
                points.collect()
            }
        };
        Self { loops: self.loops.iter().map(moved).collect() }
    }

    /// Those of every loop, in order.
    pub fn points(&self) -> impl Iterator<Item = DVec2> + '_ {
        self.loops.iter().flatten().copied()
    }

    /// Those of every loop, in order.
    pub fn sides(&self) -> impl Iterator<Item = [DVec2; 2]> + '_ {
        self.loops.iter().flat_map(|ring| sides(ring))
    }

    /// How many points its loops have.
    pub fn point_count(&self) -> u64 {
        self.loops.iter().map(|ring| ring.len() as u64).sum()
    }

    /// The box round it, at z = 0.
    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.points().map(|point| point.extend(0.0)))
    }

    /// What it fills, less its holes.
    pub fn area(&self) -> f64 {
        let areas = self.loops.iter().map(|ring| twice_area(ring.iter().copied()));
        areas.sum::<f64>() / 2.0
    }

    /// Feeds `hasher` every point of every loop.
    pub(super) fn fingerprint(&self, hasher: &mut impl std::hash::Hasher) {
        let Self { loops } = self;
        hasher.write_usize(loops.len());
        for ring in loops {
            hash_loop(ring, hasher);
        }
    }

    /// The points at which the region touches itself.
    pub fn pinches(&self) -> Vec<DVec2> {
        let mut seen = rustc_hash::FxHashSet::default();
        self.points()
            .filter(|point| !seen.insert(point.to_array().map(f64::to_bits)))
            .collect()
    }

    /// For each of [`Self::sides`], whether its loop is a hole.
    pub fn holes_by_side(&self) -> Vec<bool> {
        self.loops
            .iter()
            .flat_map(|ring| {
                std::iter::repeat_n(twice_area(ring.iter().copied()) < 0.0, ring.len())
            })
            .collect()
    }

    /// The distinct points, at z = 0, and [`Self::sides`] as edges between them.
    pub fn indexed(&self) -> (Vec<DVec3>, Vec<Edge>) {
        let tolerance = Tolerance::for_reach(self.bounds().reach()).band;
        let mut welder = Welder::new(tolerance, self.point_count() as usize);
        let edges = self
            .sides()
            .map(|side| side.map(|point| welder.number(point.extend(0.0))))
            .collect();
        (welder.points, edges)
    }
}
