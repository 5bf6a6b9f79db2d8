//! Convex hulls, by manifold-rust's quickhull, and Minkowski sums built from them.

mod skin;

use super::boolean::Booleans;
use super::manifold::{from_vec3, to_vec3};
use crate::diagnostic::{Problem, Result};
use crate::geometry::triangulate::is_strictly_convex;
use crate::geometry::{Colour, Plane, Polyhedron, Tolerance};
use crate::limits::{self, grouped};
use crate::model::Operation;
use glam::{DAffine3, DVec3};
use manifold_rust::linalg::Vec3;
use rayon::prelude::*;

/// The smallest convex solid round `solids`, in the first colour that they have.
pub fn hull(solids: &[Polyhedron]) -> Polyhedron {
    let points = solids.iter().flat_map(|solid| solid.points.iter().copied());
    painted(hull_of(points), first_colour(solids))
}

fn first_colour(solids: &[Polyhedron]) -> Option<Colour> {
    solids
        .iter()
        .flat_map(|solid| &solid.faces)
        .find_map(|face| face.colour)
}

fn painted(mut solid: Polyhedron, colour: Option<Colour>) -> Polyhedron {
    for face in &mut solid.faces {
        face.colour = colour;
    }
    solid
}

fn is_convex(solid: &Polyhedron) -> bool {
    solid.convex || solid.looks_convex(Tolerance::for_reach(solid.bounds().reach()).band)
}

/// Empty if the points lie in one plane.
fn hull_of(points: impl Iterator<Item = DVec3>) -> Polyhedron {
    let points: Vec<Vec3> = points.map(to_vec3).collect();
    let hull = manifold_rust::quickhull::convex_hull(&points);
    let mut solid = Polyhedron::with_points(hull.vert_pos.iter().copied().map(from_vec3).collect());
    let bounds = solid.bounds();
    let starts = Vec::from_iter(hull.halfedge.iter().map(|half_edge| half_edge.start_vert as u32));
    let twins = Vec::from_iter(
        hull.halfedge
            .iter()
            .map(|half_edge| half_edge.paired_halfedge as usize),
    );
    let tolerance = Tolerance::for_reach(bounds.reach());
    add_in_pairs(&mut solid, &starts, &twins, tolerance);
    let least_volume = tolerance.band * bounds.size().length_squared();
    if solid.is_empty() || solid.volume() <= least_volume {
        return Polyhedron::default();
    }
    // Quickhull allows itself folds wider than the kernels' tolerance, so this is not a given.
    solid.convex = is_convex(&solid);
    solid
}

/// Adds triangles, given the start and the twin of each half-edge. Two that make a flat, convex
/// quad are added as that, which leaves a boolean a quarter of the pairs of faces.
fn add_in_pairs(solid: &mut Polyhedron, starts: &[u32], twins: &[usize], tolerance: Tolerance) {
    let after =
        |half_edge: usize, steps: usize| starts[half_edge / 3 * 3 + (half_edge + steps) % 3];
    let mut is_added = vec![false; starts.len() / 3];
    for (triangle, corners) in starts.as_chunks::<3>().0.iter().enumerate() {
        if std::mem::replace(&mut is_added[triangle], true) {
            continue;
        }
        let quad_across =
            |own: usize| [after(own, 1), after(own, 2), starts[own], after(twins[own], 2)];
        let is_flat = |quad: [u32; 4]| {
            let points = quad.map(|corner| solid.points[corner as usize]);
            let plane = Plane::through(points.into_iter());
            points
                .iter()
                .all(|&point| plane.distance(point).abs() <= tolerance.band / 1024.0)
                && is_strictly_convex(&points.map(plane.projection()), 1.0, tolerance.weld)
        };
        let shared = (3 * triangle..3 * triangle + 3)
            .find(|&own| !is_added[twins[own] / 3] && is_flat(quad_across(own)));
        match shared {
            Some(own) => {
                is_added[twins[own] / 3] = true;
                solid.add(&quad_across(own));
            }
            None => solid.add(corners),
        }
    }
}

/// Each solid swept over the others, in the first colour that they have.
pub fn minkowski(solids: Vec<Polyhedron>, booleans: &Booleans) -> Result<Polyhedron> {
    let colour = first_colour(&solids);
    let mut rest = solids.into_iter().map(|solid| painted(solid, None));
    let mut total = rest.next().expect("an operation has an operand");
    for next in rest {
        total = sum(&total, &next, booleans)?;
    }
    Ok(painted(total, colour))
}

/// The sum of two convex things is the hull of their corners' sums. Otherwise, unless it can be
/// [`swept`], a solid that is not convex is taken face by face, with a copy of the whole to fill
/// what its faces enclose.
fn sum(a: &Polyhedron, b: &Polyhedron, booleans: &Booleans) -> Result<Polyhedron> {
    if a.is_empty() || b.is_empty() {
        return Ok(Polyhedron::default());
    }
    for (solid, tool) in [(a, b), (b, a)] {
        if is_convex(tool) && !is_convex(solid) {
            allow_pieces(solid.faces.len())?;
            if let Some(sum) = swept(solid, tool, booleans) {
                return Ok(sum);
            }
        }
    }
    let mut pieces = Vec::new();
    let ours = convex_parts(a, b, &mut pieces);
    let theirs = convex_parts(b, a, &mut pieces);
    let count = ours.len() * theirs.len();
    allow_pieces(count)?;
    let pairs = (0..count).into_par_iter();
    pieces.par_extend(
        pairs.map(|pair| convex_sum(&ours[pair / theirs.len()], &theirs[pair % theirs.len()])),
    );
    booleans.combine(Operation::Union, pieces)
}

/// The sum with a convex `tool`, as a copy of `solid` in a [`skin`]. Its pieces are flush with each
/// other in many places, so this is `None` if they do not unite.
fn swept(solid: &Polyhedron, tool: &Polyhedron, booleans: &Booleans) -> Option<Polyhedron> {
    let centre = anchors(tool)[0];
    let pieces = skin::pieces(solid, tool, centre)?.into_par_iter();
    let skin = booleans.unite_crowd(pieces.map(|points| hull_of(points.into_iter())).collect());
    let core = solid.transformed(&DAffine3::from_translation(centre));
    booleans.combine(Operation::Union, vec![core, skin.ok()?]).ok()
}

fn allow_pieces(count: usize) -> Result<()> {
    if count <= limits::MINKOWSKI_PIECES {
        return Ok(());
    }
    let message = format!(
        "this sum needs {} convex pieces, past the limit of {}",
        grouped(count),
        grouped(limits::MINKOWSKI_PIECES)
    );
    Err(Problem::new(message).help("make one operand convex, or use fewer segments"))
}

fn convex_sum(first: &[DVec3], second: &[DVec3]) -> Polyhedron {
    hull_of(
        first
            .iter()
            .flat_map(|&point| second.iter().map(move |&other| point + other)),
    )
}

/// The corners of `solid` if it is convex, or else those of each face. In that case a copy of it
/// for each piece of `other` is added to `fillers`.
fn convex_parts(
    solid: &Polyhedron,
    other: &Polyhedron,
    fillers: &mut Vec<Polyhedron>,
) -> Vec<Vec<DVec3>> {
    if is_convex(solid) {
        return vec![solid.points.clone()];
    }
    for anchor in anchors(other) {
        fillers.push(solid.transformed(&DAffine3::from_translation(anchor)));
    }
    solid
        .face_numbers()
        .map(|face| solid.outline(face).collect())
        .collect()
}

/// A point in each connected piece: deep inside if it can be, so that a copy put there grazes
/// nothing.
fn anchors(solid: &Polyhedron) -> Vec<DVec3> {
    if is_convex(solid) {
        return vec![solid.points.iter().sum::<DVec3>() / solid.points.len() as f64];
    }
    solid.point_of_each_piece()
}
