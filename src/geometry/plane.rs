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
