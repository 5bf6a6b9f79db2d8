//! Booleans in exact fractions, on surfaces that may cross themselves: slow, and never wrong.
//!
//! This calls the stages of manifold-rust's robust engine one by one. Its own entry points tidy a
//! mesh on the way in and out, which moves faces where a surface folds back on itself.

use super::boolean::Shared;
use super::manifold::{from_vec3, op_type, to_vec3};
use super::stitch::{Patches, stitch};
use crate::geometry::{Polyhedron, Tolerance};
use crate::model::Operation;
use manifold_rust::linalg::Vec3;
use manifold_rust::robust::{cells, intersection_graph};
use manifold_rust::types::{OpType, WindingRule};

/// Triangles that need not be joined, each with the solid and the face that it is from.
struct Soup<'a> {
    triangles: Vec<[Vec3; 3]>,
    origins: Vec<(&'a Polyhedron, u32)>,
}

/// All that a surface winds round, either way, as a slicer fills it.
pub fn enclosed_by(surface: &Polyhedron) -> Option<Polyhedron> {
    let soups = [Soup::of(std::slice::from_ref(surface)), Soup::of(&[])];
    arrange(soups, OpType::Add, WindingRule::Nonzero)
}

/// A union, a difference of the first and the rest, or an intersection of two.
pub fn combine(operation: Operation, solids: &[Shared]) -> Option<Polyhedron> {
    let kind = op_type(operation, solids.len());
    let (first, rest) = solids.split_at(1);
    arrange(
        [first, rest].map(|solids| Soup::of(solids.iter().map(|solid| &**solid))),
        kind,
        WindingRule::Positive,
    )
}

impl<'a> Soup<'a> {
    fn of(solids: impl IntoIterator<Item = &'a Polyhedron>) -> Self {
        let mut soup = Self { triangles: Vec::new(), origins: Vec::new() };
        for solid in solids {
            for (face, triangle) in solid.triangles() {
                let corners = triangle.map(|corner| solid.points[corner as usize]);
                soup.triangles.push(corners.map(to_vec3));
                soup.origins.push((solid, face));
            }
        }
        soup
    }
}

/// Cuts space into cells along every triangle, and keeps the walls between inside and outside.
fn arrange(soups: [Soup; 2], kind: OpType, rule: WindingRule) -> Option<Polyhedron> {
    let triangles = soups.each_ref().map(|soup| &soup.triangles[..]);
    let graph = intersection_graph::build_graph(triangles[0], triangles[1]);
    let complex = cells::build_cells(&graph);
    let windings = cells::windings(&graph, &complex, triangles)?;
    let points = graph.verts_f64.iter().copied().map(from_vec3).collect();
    let mut result = Polyhedron::with_points(points);
    for piece in cells::extract(&graph, &complex, &windings, kind, rule) {
        let (solid, face) = soups[usize::from(piece.mesh)].origins[piece.tri];
        let face = solid.faces[face as usize];
        result.add_on(face.plane.flipped_if(piece.flipped), face.colour, piece.vi);
    }
    result.drop_unused_points();
    // Unstitched it is as true, but has more slivers for later booleans to meet.
    stitched(&result)
        .filter(Polyhedron::is_balanced)
        .or_else(|| result.is_balanced().then_some(result))
}

fn stitched(solid: &Polyhedron) -> Option<Polyhedron> {
    let mut patches = Patches::default();
    for (number, face) in (0..).zip(&solid.faces) {
        patches.start(face.plane, face.colour);
        patches.add_ring(solid.outline(number), false);
    }
    let tolerance = Tolerance::for_reach(solid.bounds().reach());
    stitch(Polyhedron::default(), &[], &[patches], true, tolerance)
}
