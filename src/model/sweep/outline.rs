//! The order in which sweeps and lofts take the points of an outline.

use crate::model::Region;
use glam::DVec2;
use std::f64::consts::PI;

/// A point is no corner if the sine of its turn is less.
const STRAIGHT: f64 = 1e-9;

impl Region {
    /// The same region, with just its corners, and each loop starting from its lower left one.
    /// Creases and ties go by the order of points, which must not hang on how the region was made.
    pub fn canonical(&self) -> Self {
        let pinches = self.pinches();
        let tidy = |ring: &Vec<DVec2>| {
            let is_corner = |&at: &usize| {
                let before = ring[at] - ring[(at + ring.len() - 1) % ring.len()];
                let after = ring[(at + 1) % ring.len()] - ring[at];
                before.perp_dot(after).abs() > STRAIGHT * before.length() * after.length()
                    || before.dot(after) <= 0.0
                    || pinches.contains(&ring[at])
            };
            let mut corners = Vec::from_iter((0..ring.len()).filter(is_corner).map(|at| ring[at]));
            // No side is likely to be square to this direction, so there is no tie.
            let along = |&at: &usize| corners[at].dot(DVec2::new(PI, 1.0));
            let first = (0..corners.len()).min_by(|a, b| along(a).total_cmp(&along(b)));
            corners.rotate_left(first.unwrap_or(0));
            corners
        };
        Self { loops: self.loops.iter().map(tidy).collect() }
    }
}
