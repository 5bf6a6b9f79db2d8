//! Where a point or a line is, to a solid and to its faces.

use super::{Face, Polyhedron};
use crate::geometry::{Bounds, Bvh, Plane, nearest_on_segment, sides};
use glam::{DVec2, DVec3};

/// A direction for rays that no face or edge of a designed part is likely to share.
pub const SKEW: DVec3 = DVec3::new(0.371_390_676_354, 0.289_157_342_871, 1.0);

impl Polyhedron {
    /// Where the line through `origin` along `direction` crosses `face`: the multiple of
    /// `direction`, and 1 if it leaves the solid there or -1 if it enters. A line through an edge
    /// crosses just one of the faces beside it.
    pub fn crossing(&self, face: u32, origin: DVec3, direction: DVec3) -> Option<(f64, i32)> {
        let along = Plane { normal: direction, offset: 0.0 };
        let axis = direction.abs().max_position();
        let project = along.projection();
        let slope = project(direction) / direction[axis];
        let shadow = |corner: u32| -> DVec2 {
            let point = self.points[corner as usize] - origin;
            project(point) - slope * point[axis]
        };
        let ring = self.ring(face);
        let mut winding = 0;
        let mut from = shadow(ring[ring.len() - 1]);
        for &corner in ring {
            let to = shadow(corner);
            if (from.y > 0.0) != (to.y > 0.0) {
                let rises = to.y > 0.0;
                let (low, high) = if rises { (from, to) } else { (to, from) };
                if low.perp_dot(high) > 0.0 {
                    winding += if rises { 1 } else { -1 };
                }
            }
            from = to;
        }
        let plane = &self.faces[face as usize].plane;
        (winding != 0).then(|| (-plane.distance(origin) / plane.normal.dot(direction), winding))
    }

    /// Every [`Self::crossing`] of a line, in no order, given this solid's [`Self::face_tree`].
    pub fn crossings(&self, tree: &Bvh, origin: DVec3, direction: DVec3) -> Vec<(f64, i32)> {
        let mut crossings = Vec::new();
        tree.on_line(origin, direction, |face| {
            crossings.extend(self.crossing(face, origin, direction))
        });
        crossings
    }

    /// Each side of `face` as a plane that faces away from it.
    pub fn fences(&self, face: u32) -> impl Iterator<Item = Plane> + '_ {
        let normal = self.faces[face as usize].plane.normal;
        sides(self.ring(face)).map(move |side| {
            let [from, to] = side.map(|corner| self.points[corner as usize]);
            let outward = (to - from).cross(normal).normalize_or_zero();
            Plane { normal: outward, offset: outward.dot(from) }
        })
    }

    /// The point of `face` that is nearest to `point`.
    pub fn nearest_on(&self, face: u32, point: DVec3) -> DVec3 {
        let plane = &self.faces[face as usize].plane;
        let mut nearest = (f64::INFINITY, plane.foot(point));
        for side in sides(self.ring(face)) {
            let [from, to] = side.map(|corner| self.points[corner as usize]);
            if (to - from).cross(point - from).dot(plane.normal) <= 0.0 {
                let on_side = nearest_on_segment(point, from, to);
                if on_side.distance_squared(point) < nearest.0 {
                    nearest = (on_side.distance_squared(point), on_side);
                }
            }
        }
        nearest.1
    }

    /// The faces that come within about `near` of `point`.
    pub fn faces_at(&self, point: DVec3, near: f64) -> impl Iterator<Item = &Face> {
        let found = self.face_numbers().filter(move |&face| {
            self.faces[face as usize].plane.distance(point).abs() <= near
                && Bounds::of(self.outline(face))
                    .grown(near)
                    .meets(&Bounds::point(point))
                && self.fences(face).all(|fence| fence.distance(point) <= near)
        });
        found.map(|face| &self.faces[face as usize])
    }

    /// Whether `point` is inside, given this solid's [`Self::face_tree`].
    pub fn holds(&self, tree: &Bvh, point: DVec3) -> bool {
        let mut winding = 0;
        let direction = way_out(&tree.bounds(), point);
        let inverse = direction.recip();
        // The margin keeps a ray that grazes a box of no thickness from missing it.
        let margin = point.abs().max_element() * 1e-14 + 1e-12;
        let ahead = [0.0, f64::INFINITY];
        tree.along(point, direction, ahead, |face| {
            if tree.bounds_of(face).grown(margin).meets_ray(point, inverse, ahead)
                && let Some((distance, sign)) = self.crossing(face, point, direction)
                && distance > 0.0
            {
                winding += sign;
            }
        });
        winding > 0
    }
}

/// [`SKEW`], turned toward the nearest side of `bounds`, so that a ray passes few faces.
fn way_out(bounds: &Bounds, point: DVec3) -> DVec3 {
    let axis = (point - bounds.min).min(bounds.max - point).min_position();
    let away = DVec3::from(std::array::from_fn(|at| SKEW[(at + 5 - axis) % 3]));
    away.copysign(point - bounds.centre())
}
