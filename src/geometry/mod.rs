//! Points, boxes, planes and polygons: the arithmetic that every later stage shares.
//!
//! A solid is a [`Polyhedron`]: convex faces that share numbered corners, each with a [`Plane`]
//! that its fragments inherit. All arithmetic is in 64-bit floats, and nothing here is exact.
//! Instead, one [`Tolerance`], which follows the size of the coordinates, says how near is flush.
//!
//! Three tools make a closed surface of faces that were cut apart. A [`Welder`] gives one number to
//! points that are nearly one; [`seams`] makes edges that run along each other share their corners;
//! and [`triangulate`] fills a border with convex faces again. Every search for what is near goes
//! through a [`Bvh`].
//!
//! No result depends on the number of threads, so a model gives the same bytes on any of them.

mod angles;
mod bounds;
mod bvh;
mod fingerprint;
mod patch;
mod plane;
mod polyhedron;
pub mod seams;
mod self_contact;
mod threads;
mod tolerance;
pub mod triangulate;
mod union_find;
mod welder;

pub use angles::{cos_degrees, sin_degrees, unit_circle};
pub use bounds::Bounds;
pub use bvh::{Branch, Bvh};
pub use fingerprint::{hash_loop, hash_reals};
pub use patch::Patch;
pub use plane::Plane;
pub use polyhedron::{Colour, Polyhedron, SKEW, Selection};
pub use threads::{join_if, lots, lots_of};
pub use tolerance::{Tolerance, within_coordinates};
pub use union_find::UnionFind;
pub use welder::Welder;

use glam::DVec3;

/// A point as messages show it, to a thousandth of a millimetre.
pub fn place(point: DVec3) -> String {
    let [x, y, z] = point.to_array().map(|value| (value * 1e3).round() / 1e3 + 0.0);
    format!("({x}, {y}, {z})")
}

/// The square of the distance from `point` to the segment between `from` and `to`.
pub fn distance_squared_to_segment(point: DVec3, from: DVec3, to: DVec3) -> f64 {
    let along = to - from;
    let share = (point - from).dot(along) / along.length_squared().max(f64::MIN_POSITIVE);
    (point - from - along * share.clamp(0.0, 1.0)).length_squared()
}

/// The point of the segment between `from` and `to` that is nearest to `point`.
pub fn nearest_on_segment(point: DVec3, from: DVec3, to: DVec3) -> DVec3 {
    let along = to - from;
    let share = (point - from).dot(along) / along.length_squared().max(f64::MIN_POSITIVE);
    from + along * share.clamp(0.0, 1.0)
}

/// Each item of a closed loop with the one after it.
pub fn sides<T: Copy>(ring: &[T]) -> impl Iterator<Item = [T; 2]> + '_ {
    let next = |index: usize| if index + 1 == ring.len() { 0 } else { index + 1 };
    (0..ring.len()).map(move |index| [ring[index], ring[next(index)]])
}

/// The triangles that cover a convex loop, all from its first corner.
pub fn fan<T: Copy>(ring: &[T]) -> impl Iterator<Item = [T; 3]> + '_ {
    ring[1..].windows(2).map(|pair| [ring[0], pair[0], pair[1]])
}
