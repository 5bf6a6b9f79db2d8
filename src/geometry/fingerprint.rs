//! Feeds reals to a hasher by their bits, which `Hash` declines to do.

use glam::DVec2;
use std::hash::{Hash, Hasher};

/// Feeds a fixed number of reals in one write.
pub fn hash_reals<const N: usize>(reals: [f64; N], mut hasher: &mut (impl Hasher + ?Sized)) {
    u64::hash_slice(&reals.map(f64::to_bits), &mut hasher);
}

/// Feeds the count of the points too, so that two loops do not pass for one.
pub fn hash_loop(points: &[DVec2], hasher: &mut impl Hasher) {
    hasher.write_usize(points.len());
    for point in points {
        hash_reals(point.to_array(), hasher);
    }
}
