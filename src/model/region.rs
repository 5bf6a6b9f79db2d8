//! Flat areas, and booleans on them through Clipper.

use super::Operation;
use crate::geometry::seams::{self, Edge, Welder};
use crate::geometry::triangulate::twice_area;
use crate::geometry::{Bounds, Tolerance, sides};
use clipper2_rust::{ClipType, EndType, FillRule, JoinType, Paths64, Point64, boolean_op_64, inflate_paths_64};
use glam::{DAffine3, DVec2, DVec3};
use spade::{DelaunayTriangulation, Point2, Triangulation};

/// Loops that do not cross: counter-clockwise round what is filled, clockwise round holes.
#[derive(Clone, Debug, Default)]
pub struct Region {
    pub loops: Vec<Vec<DVec2>>,
}

/// Clipper works in integers. This grid is some thousand times finer than the tolerance of seams.
struct Grid {
    scale: f64,
    reach: f64,
}

impl Grid {
    fn new(reach: f64) -> Self {
        Self { scale: 2f64.powi(46 - reach.max(1e-9).log2().ceil() as i32), reach }
    }

    fn paths<'a>(&self, regions: impl IntoIterator<Item = &'a Region>) -> Paths64 {
        let snap =
            |point: &DVec2| Point64::new((point.x * self.scale).round() as i64, (point.y * self.scale).round() as i64);
        regions.into_iter().flat_map(|region| &region.loops).map(|ring| ring.iter().map(snap).collect()).collect()
    }

    /// Mends the seams on the way back, so that edges that are flush but for rounding leave no sliver.
    fn region(&self, paths: &Paths64) -> Region {
        let tolerance = Tolerance::for_reach(self.reach).weld;
        let mut welder = Welder::new(tolerance, paths.iter().map(Vec::len).sum());
        let mut border = [Vec::new()];
        for path in paths {
            let ring: Vec<u32> = path
                .iter()
                .map(|point| welder.number(DVec3::new(point.x as f64, point.y as f64, 0.0) / self.scale))
                .collect();
            border[0].extend(sides(&ring));
        }
        seams::mend(&welder.points, &mut border, 0, tolerance);
        let rings = seams::loops(&border[0]).unwrap_or_default();
        Region {
            loops: rings
                .iter()
                .map(|ring| ring.iter().map(|&point| welder.points[point as usize].truncate()).collect())
                .collect(),
        }
    }
}

impl Region {
    /// What loops that may cross enclose: an odd number of times, or else any number of times.
    pub fn enclosed_by(loops: Vec<Vec<DVec2>>, even_odd: bool) -> Self {
        let raw = Self { loops };
        let grid = Grid::new(raw.bounds().reach());
        let rule = if even_odd { FillRule::EvenOdd } else { FillRule::NonZero };
        grid.region(&boolean_op_64(ClipType::Union, rule, &grid.paths([&raw]), &Paths64::new()))
    }

    pub fn combine(operation: Operation, operands: &[Self]) -> Self {
        let Some((first, rest)) = operands.split_first() else { return Self::default() };
        let grid = Grid::new(operands.iter().map(|operand| operand.bounds().reach()).fold(0.0, f64::max));
        let clip = |kind: ClipType, subject: &Paths64, others: &[Self]| {
            boolean_op_64(kind, FillRule::NonZero, subject, &grid.paths(others))
        };
        let subject = grid.paths([first]);
        grid.region(&match operation {
            Operation::Union => clip(ClipType::Union, &subject, rest),
            Operation::Difference => clip(ClipType::Difference, &subject, rest),
            Operation::Intersection => {
                rest.chunks(1).fold(subject, |common, next| clip(ClipType::Intersection, &common, next))
            }
            Operation::Hull => grid.paths([&Self::hull(operands.iter().flat_map(Self::points))]),
            Operation::Minkowski => return rest.iter().fold(first.clone(), |sum, next| sum.minkowski(next)),
        })
    }

    fn hull(points: impl Iterator<Item = DVec2>) -> Self {
        let points = points.map(|point| spade::mitigate_underflow(Point2::new(point.x, point.y))).collect();
        let mesh = DelaunayTriangulation::<Point2<f64>>::bulk_load(points).unwrap_or_default();
        let mut ring: Vec<DVec2> =
            mesh.convex_hull().map(|edge| <[f64; 2]>::from(edge.from().position()).into()).collect();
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
                loops.extend(whole.transformed(&DAffine3::from_translation(anchor.extend(0.0))).loops);
            }
        }
        Self::enclosed_by(loops, false)
    }

    /// Grown by `distance`, or shrunk if that is negative, with round corners.
    pub fn offset(&self, distance: f64, segments: u32) -> Self {
        let grid = Grid::new(self.bounds().reach() + distance.abs());
        // A hair under the count, so that rounding cannot add a tiny last step to a right angle.
        let half_step = std::f64::consts::PI / (f64::from(segments) - 1e-7);
        let sagitta = distance.abs() * grid.scale * (1.0 - half_step.cos());
        grid.region(&inflate_paths_64(
            &grid.paths([self]),
            distance * grid.scale,
            JoinType::Round,
            EndType::Polygon,
            2.0,
            sagitta,
        ))
    }

    pub fn transformed(&self, matrix: &DAffine3) -> Self {
        let mirrors = matrix.matrix3.x_axis.truncate().perp_dot(matrix.matrix3.y_axis.truncate()) < 0.0;
        let moved = |ring: &Vec<DVec2>| {
            let points = ring.iter().map(|point| matrix.transform_point3(point.extend(0.0)).truncate());
            if mirrors { points.rev().collect() } else { points.collect() }
        };
        Self { loops: self.loops.iter().map(moved).collect() }
    }

    pub fn points(&self) -> impl Iterator<Item = DVec2> + '_ {
        self.loops.iter().flatten().copied()
    }

    pub fn sides(&self) -> impl Iterator<Item = [DVec2; 2]> + '_ {
        self.loops.iter().flat_map(|ring| sides(ring))
    }

    pub fn point_count(&self) -> u64 {
        self.loops.iter().map(|ring| ring.len() as u64).sum()
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.points().map(|point| point.extend(0.0)))
    }

    pub fn area(&self) -> f64 {
        self.loops.iter().map(|ring| twice_area(ring.iter().copied())).sum::<f64>() / 2.0
    }

    /// For each of [`Self::sides`], whether its loop is a hole.
    pub fn holes_by_side(&self) -> Vec<bool> {
        self.loops
            .iter()
            .flat_map(|ring| std::iter::repeat_n(twice_area(ring.iter().copied()) < 0.0, ring.len()))
            .collect()
    }

    /// The distinct points, at z = 0, and [`Self::sides`] as edges between them.
    pub fn indexed(&self) -> (Vec<DVec3>, Vec<Edge>) {
        let mut welder = Welder::new(Tolerance::for_reach(self.bounds().reach()).band, self.point_count() as usize);
        let edges = self.sides().map(|side| side.map(|point| welder.number(point.extend(0.0)))).collect();
        (welder.points, edges)
    }
}
