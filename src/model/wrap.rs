//! Bends a solid round the Z axis.
//!
//! It is cut into slabs across X, one for each facet of a cylinder, and each slab is laid on its
//! facet. A face that slopes both across the slab and outward is twisted by that, and is cut finer.

use super::sweep::Budget;
use crate::diagnostic::Result;
use crate::geometry::{Plane, Polyhedron, Tolerance, cos_degrees, fan, sides, sin_degrees};
use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

/// The most times that twisted faces are cut finer. Each quarters their error.
const REFINEMENTS: usize = 8;

/// A cylinder to lay a solid on. X runs round it from -Y toward +X, Y up it, and Z out of it.
#[derive(Clone, Copy)]
pub struct Wrap {
    pub radius: f64,
    pub segments: u32,
}

impl Wrap {
    /// How much of X one facet takes.
    pub fn slab(&self) -> f64 {
        std::f64::consts::TAU * self.radius / f64::from(self.segments)
    }

    /// `solid` must go less than once round, and stay clear of the axis.
    pub fn bend(&self, solid: &Polyhedron, budget: &Budget) -> Result<Polyhedron> {
        let band = Tolerance::for_reach(solid.bounds().reach() + self.radius).band;
        let tree = solid.face_tree();
        let slabs = |face: u32| tree.bounds_of(face).size().x / self.slab() + 1.0;
        budget.allow(solid.face_numbers().map(|face| 2.0 * slabs(face)).sum())?;
        let mut pieces = self.sliced(solid, 32.0 * band);
        for _ in 0..REFINEMENTS {
            let Some(finer) = self.refined(&pieces, budget.tolerance) else { break };
            budget.allow(finer.triangle_count() as f64)?;
            pieces = finer;
        }
        let mut bent =
            Polyhedron::with_points(pieces.points.iter().map(|&point| self.place(point)).collect());
        for face in pieces.face_numbers() {
            let start = bent.faces.len();
            let ring = pieces.ring(face);
            let corners = ring.iter().map(|&corner| bent.points[corner as usize]);
            let plane = Plane::through(corners.clone());
            let is_planar = corners
                .clone()
                .all(|corner| plane.distance(corner).abs() <= band / 4.0);
            let outline: Vec<DVec2> = corners.map(plane.projection()).collect();
            if is_planar && crate::geometry::triangulate::is_strictly_convex(&outline, 1.0, band) {
                bent.add(ring);
            } else {
                for triangle in fan(ring) {
                    bent.add(&triangle);
                }
            }
            for added in &mut bent.faces[start..] {
                added.colour = pieces.faces[face as usize].colour;
            }
        }
        Ok(bent)
    }

    fn place(&self, point: DVec3) -> DVec3 {
        let along = point.x / self.slab();
        let outward = |facet: f64| {
            let angle = facet * 360.0 / f64::from(self.segments);
            DVec2::new(sin_degrees(angle), -cos_degrees(angle))
        };
        let chord =
            outward(along.floor()).lerp(outward(along.floor() + 1.0), along - along.floor());
        (chord * (self.radius + point.z)).extend(point.y)
    }

    /// The solid with no face in more than one slab. A point within `near` of a cut is on it.
    fn sliced(&self, solid: &Polyhedron, near: f64) -> Polyhedron {
        let mut sliced = Polyhedron::with_points(solid.points.clone());
        for point in &mut sliced.points {
            let cut = (point.x / self.slab()).round() * self.slab();
            point.x = if (point.x - cut).abs() <= near { cut } else { point.x };
        }
        let mut crossings = FxHashMap::default();
        for (face, surface) in (0..).zip(&solid.faces) {
            let mut ring = Vec::new();
            for side in sides(solid.ring(face)) {
                ring.push(side[0]);
                ring.extend(self.crossings(side, &mut sliced.points, &mut crossings));
            }
            let along = |&corner: &u32| sliced.points[corner as usize].x / self.slab();
            let low = (ring.iter().map(along).fold(f64::MAX, f64::min) + 1e-12).floor();
            let high = (ring.iter().map(along).fold(f64::MIN, f64::max) - 1e-12).ceil();
            // A convex face meets each slab in those of its points that lie there, in order.
            let mut pieces = vec![Vec::new(); ((high - low) as usize).max(1)];
            for corner in &ring {
                let [first, last] =
                    [-1e-12, 1e-12].map(|nudge| (along(corner) - low + nudge) as usize);
                for piece in pieces
                    .iter_mut()
                    .take(last + 1)
                    .skip(first.min((high - low - 1.0) as usize))
                {
                    piece.push(*corner);
                }
            }
            for piece in pieces.into_iter().filter(|piece| piece.len() > 2) {
                sliced.add_on(surface.plane, surface.colour, piece);
            }
        }
        sliced
    }

    /// The points at which an edge passes from slab to slab, in order from its start.
    fn crossings(
        &self,
        [from, to]: [u32; 2],
        points: &mut Vec<DVec3>,
        known: &mut FxHashMap<[u32; 2], Vec<u32>>,
    ) -> Vec<u32> {
        let is_forward = points[from as usize].x <= points[to as usize].x;
        let edge = if is_forward { [from, to] } else { [to, from] };
        let [start, end] = edge.map(|point| points[point as usize]);
        let first = (start.x / self.slab() + 1e-12).floor() as i64 + 1;
        let cuts = first..(end.x / self.slab() - 1e-12).ceil() as i64;
        if cuts.is_empty() {
            return Vec::new();
        }
        let crossing = |cut: i64| {
            let x = cut as f64 * self.slab();
            points.push(start.lerp(end, (x - start.x) / (end.x - start.x)).with_x(x));
            points.len() as u32 - 1
        };
        let mut found = known
            .entry(edge)
            .or_insert_with(|| cuts.map(crossing).collect())
            .clone();
        if !is_forward {
            found.reverse();
        }
        found
    }

    /// Halves each edge and diagonal whose middle would lie off its face. `None` if there is none.
    fn refined(&self, solid: &Polyhedron, tolerance: f64) -> Option<Polyhedron> {
        let mut finer = Polyhedron::with_points(solid.points.clone());
        let mut middles = FxHashMap::default();
        for (face, triangle) in solid.triangles() {
            let slope = solid.faces[face as usize].plane.normal.x.abs();
            for [from, to] in sides(&triangle) {
                let [start, end] = [from, to].map(|point| solid.points[point as usize]);
                let stray = ((end.x - start.x) * (end.z - start.z)).abs() / (4.0 * self.radius);
                if stray * slope > tolerance / 2.0 {
                    middles.entry([from.min(to), from.max(to)]).or_insert_with(|| {
                        finer.points.push(start.midpoint(end));
                        finer.points.len() as u32 - 1
                    });
                }
            }
        }
        let middle = |[from, to]: [u32; 2]| middles.get(&[from.min(to), from.max(to)]).copied();
        for (face, surface) in (0..).zip(&solid.faces).filter(|_| !middles.is_empty()) {
            let ring = solid.ring(face);
            let mut pending: Vec<[u32; 3]> = fan(ring).collect();
            if pending
                .iter()
                .all(|triangle| sides(triangle).all(|side| middle(side).is_none()))
            {
                finer.add_on(surface.plane, surface.colour, ring.iter().copied());
                continue;
            }
            while let Some([a, b, c]) = pending.pop() {
                let turns = [[a, b, c], [b, c, a], [c, a, b]].into_iter();
                match turns
                    .filter_map(|[a, b, c]| Some(([a, b, c], middle([a, b])?)))
                    .next()
                {
                    Some(([a, b, c], half)) => pending.extend([[a, half, c], [half, b, c]]),
                    None => finer.add_on(surface.plane, surface.colour, [a, b, c]),
                }
            }
        }
        (!middles.is_empty()).then_some(finer)
    }
}
