//! Convex hulls, by manifold-rust's quickhull, and Minkowski sums built from them.

use super::boolean::Booleans;
use crate::diagnostic::{Problem, Result};
use crate::geometry::{Bounds, Colour, Polyhedron, Tolerance};
use crate::limits::{self, grouped};
use crate::model::Operation;
use glam::{DAffine3, DVec3};
use manifold_rust::linalg::Vec3;
use rayon::prelude::*;

pub fn hull(solids: &[Polyhedron]) -> Polyhedron {
    painted(
        hull_of(solids.iter().flat_map(|solid| solid.points.iter().copied())),
        first_colour(solids),
    )
}

fn first_colour(solids: &[Polyhedron]) -> Option<Colour> {
    solids
        .iter()
        .flat_map(|solid| &solid.faces)
        .find_map(|face| face.colour)
}

fn painted(mut solid: Polyhedron, colour: Option<Colour>) -> Polyhedron {
    solid.faces.iter_mut().for_each(|face| face.colour = colour);
    solid
}

fn is_convex(solid: &Polyhedron) -> bool {
    solid.convex || solid.looks_convex(Tolerance::for_reach(solid.bounds().reach()).band)
}

/// Empty if the points lie in one plane.
fn hull_of(points: impl Iterator<Item = DVec3>) -> Polyhedron {
    let points: Vec<Vec3> = points.map(|point| Vec3::new(point.x, point.y, point.z)).collect();
    let hull = manifold_rust::quickhull::convex_hull(&points);
    let mut solid = Polyhedron::with_points(
        hull.vert_pos
            .iter()
            .map(|point| DVec3::new(point.x, point.y, point.z))
            .collect(),
    );
    for triangle in hull.halfedge.as_chunks::<3>().0 {
        solid.add(&triangle.map(|half_edge| half_edge.start_vert as u32));
    }
    let bounds: Bounds = solid.bounds();
    if solid.is_empty()
        || solid.volume()
            <= Tolerance::for_reach(bounds.reach()).band * bounds.size().length_squared()
    {
        return Polyhedron::default();
    }
    // Quickhull allows itself folds wider than the kernels' tolerance, so this is not a given.
    solid.convex = is_convex(&solid);
    solid
}

pub fn minkowski(solids: Vec<Polyhedron>, booleans: &Booleans) -> Result<Polyhedron> {
    let colour = first_colour(&solids);
    let mut rest = solids.into_iter().map(|solid| painted(solid, None));
    let first = rest.next().unwrap_or_default();
    Ok(painted(rest.try_fold(first, |total, next| sum(&total, &next, booleans))?, colour))
}

/// The sum of two convex things is the hull of their corners' sums. A solid that is not convex is
/// taken face by face, with a copy of the whole to fill what its faces enclose.
fn sum(a: &Polyhedron, b: &Polyhedron, booleans: &Booleans) -> Result<Polyhedron> {
    if a.is_empty() || b.is_empty() {
        return Ok(Polyhedron::default());
    }
    let mut pieces = Vec::new();
    let mut convex_parts = |solid: &Polyhedron, other: &Polyhedron| -> Vec<Vec<DVec3>> {
        if is_convex(solid) {
            return vec![solid.points.clone()];
        }
        pieces.extend(
            anchors(other)
                .into_iter()
                .map(|anchor| solid.transformed(&DAffine3::from_translation(anchor))),
        );
        solid
            .face_numbers()
            .map(|face| solid.outline(face).collect())
            .collect()
    };
    let (ours, theirs) = (convex_parts(a, b), convex_parts(b, a));
    if ours.len() * theirs.len() > limits::MINKOWSKI_PIECES {
        let message = format!(
            "this sum needs {} convex pieces, past the limit of {}",
            grouped(ours.len() * theirs.len()),
            grouped(limits::MINKOWSKI_PIECES)
        );
        return Err(Problem::new(message).help("make one operand convex, or use fewer segments"));
    }
    pieces.par_extend((0..ours.len() * theirs.len()).into_par_iter().map(|pair| {
        let (first, second) = (&ours[pair / theirs.len()], &theirs[pair % theirs.len()]);
        hull_of(
            first
                .iter()
                .flat_map(|&point| second.iter().map(move |&other| point + other)),
        )
    }));
    booleans.combine(Operation::Union, pieces)
}

/// A point in each connected piece: deep inside if it can be, so that a copy put there grazes nothing.
fn anchors(solid: &Polyhedron) -> Vec<DVec3> {
    if is_convex(solid) {
        return vec![solid.points.iter().sum::<DVec3>() / solid.points.len() as f64];
    }
    solid.point_of_each_piece()
}
