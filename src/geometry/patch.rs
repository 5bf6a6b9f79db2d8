//! Convex pieces of a face, and cutting them with planes.

use super::{Bounds, Plane, sides};
use glam::DVec3;

/// A convex polygon in space, which may have been cut away to nothing.
#[derive(Clone, Debug)]
pub struct Patch(pub Vec<DVec3>);

impl Patch {
    /// What is more than `depth` behind `plane`.
    pub fn behind(&self, plane: Plane, depth: f64) -> Self {
        let mut kept = Vec::with_capacity(self.0.len() + 1);
        for side in sides(&self.0) {
            let [start, end] = side.map(|point| plane.distance(point) + depth);
            if start <= 0.0 {
                kept.push(side[0]);
            }
            if start * end < 0.0 {
                kept.push(side[0].lerp(side[1], start / (start - end)));
            }
        }
        Self(kept)
    }

    /// Whether it is more than a line that is `noise` wide.
    pub fn is_wider_than(&self, noise: f64) -> bool {
        self.0.len() > 2
            && Plane::area_vector(self.0.iter().copied()).length()
                > noise * Bounds::of(self.0.iter().copied()).size().length()
    }

    /// The mean of its corners.
    pub fn centre(&self) -> DVec3 {
        self.0.iter().sum::<DVec3>() / self.0.len() as f64
    }

    /// What lies in the shadow of `ring` along `direction`, about which that runs
    /// counter-clockwise.
    pub fn under(&self, ring: &[DVec3], direction: DVec3) -> Self {
        fences(ring, direction).fold(self.clone(), |patch, fence| patch.behind(fence, 0.0))
    }

    /// What lies outside that shadow, in convex pieces.
    pub fn beside(mut self, ring: &[DVec3], direction: DVec3, noise: f64) -> Vec<Self> {
        if !self.under(ring, direction).is_wider_than(noise) {
            return vec![self];
        }
        let mut pieces = Vec::new();
        for fence in fences(ring, direction) {
            pieces.push(self.behind(fence.flipped(), 0.0));
            self = self.behind(fence, 0.0);
        }
        pieces.retain(|piece| piece.is_wider_than(noise));
        pieces
    }
}

/// The walls of the shadow of `ring`, facing out of it.
fn fences(ring: &[DVec3], direction: DVec3) -> impl Iterator<Item = Plane> {
    sides(ring).filter_map(move |[from, to]| {
        let outward = (to - from).cross(direction);
        // A side that a cut has left with next to no length has no direction either.
        let normal = (outward.length_squared() > 1e-22).then(|| outward.normalize())?;
        Some(Plane { normal, offset: normal.dot(from) })
    })
}
