//! Oriented planes.

use glam::{DVec2, DVec3};

/// The points `p` with `normal · p = offset`. The normal has length 1, and points out of the solid.
#[derive(Clone, Copy, Debug)]
pub struct Plane {
    pub normal: DVec3,
    pub offset: f64,
}

impl Plane {
    /// The plane z = 0, facing up.
    pub const XY: Self = Self { normal: DVec3::Z, offset: 0.0 };

    /// A polygon's normal, with twice its area for length. Corners in a line do no harm.
    pub fn area_vector(mut corners: impl Iterator<Item = DVec3>) -> DVec3 {
        let first = corners.next().expect("a polygon has corners");
        let mut normal = DVec3::ZERO;
        let mut previous = DVec3::ZERO;
        for corner in corners {
            normal += previous.cross(corner - first);
            previous = corner - first;
        }
        normal
    }

    /// The plane of a polygon, from whose front it runs counter-clockwise. One of no area faces up.
    pub fn through(mut corners: impl Iterator<Item = DVec3> + Clone) -> Self {
        let normal = Self::area_vector(corners.clone()).normalize_or(DVec3::Z);
        let first = corners.next().expect("a polygon has corners");
        Self { normal, offset: normal.dot(first) }
    }

    /// How far `point` is in front, which is negative if it is behind.
    #[inline]
    pub fn distance(&self, point: DVec3) -> f64 {
        self.normal.dot(point) - self.offset
    }

    /// The point of the plane that is nearest to `point`.
    pub fn foot(&self, point: DVec3) -> DVec3 {
        point - self.normal * self.distance(point)
    }

    /// The nearest point to `near` that is at those `heights` in front of two planes. `None` if
    /// they are parallel.
    pub fn at_heights([first, second]: [Self; 2], near: DVec3, heights: [f64; 2]) -> Option<DVec3> {
        let line = first.normal.cross(second.normal);
        let first_step = second.normal.cross(line) * (heights[0] - first.distance(near));
        let second_step = line.cross(first.normal) * (heights[1] - second.distance(near));
        let sine_squared = line.length_squared();
        (sine_squared > 1e-12).then(|| near + (first_step + second_step) / sine_squared)
    }

    /// The same points, facing the other way.
    pub fn flipped(self) -> Self {
        Self { normal: -self.normal, offset: -self.offset }
    }

    /// [`Self::flipped`] if `flip`, and otherwise as it is.
    #[inline]
    pub fn flipped_if(self, flip: bool) -> Self {
        if flip { self.flipped() } else { self }
    }

    /// Drops one coordinate, such that counter-clockwise from the front stays counter-clockwise.
    pub fn projection(&self) -> impl Fn(DVec3) -> DVec2 + use<> {
        let axis = self.normal.abs().max_position();
        let (next, last) = ((axis + 1) % 3, (axis + 2) % 3);
        let (u, v) = if self.normal[axis] > 0.0 {
            (next, last)
        } else {
            (last, next)
        };
        move |point| DVec2::new(point[u], point[v])
    }
}
