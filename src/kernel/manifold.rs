//! Booleans by manifold-rust. It has no tolerance, so faces that are flush but for rounding leave a
//! skin or a gap of no thickness; stitching its result takes those out.

use super::Engine;
use super::contact::Operands;
use super::stitch::{Patches, stitch};
use crate::geometry::{Colour, Plane, Polyhedron, Tolerance};
use crate::model::Operation;
use glam::DVec3;
use manifold_rust::manifold::Manifold as Solid;
use manifold_rust::types::{BooleanEngine, Error, MeshGL64, OpType};
use rayon::prelude::*;

pub struct Manifold;

impl Engine for Manifold {
    fn combine(
        &self,
        operation: Operation,
        operands: &Operands,
        tolerance: Tolerance,
    ) -> Option<Polyhedron> {
        // Faces are numbered through all operands, so each triangle of the result can find its plane.
        let mut surfaces = Vec::new();
        let mut first_faces = Vec::new();
        for (number, operand) in operands.each.iter().enumerate() {
            first_faces.push(surfaces.len() as u64);
            let is_cutter = operation == Operation::Difference && number > 0;
            surfaces.extend(operand.solid.faces.iter().map(|face| {
                (if is_cutter { face.plane.flipped() } else { face.plane }, face.colour)
            }));
        }
        let solids: Vec<Solid> = operands
            .each
            .par_iter()
            .zip(first_faces)
            .map(|(operand, first)| import(operand.solid, first))
            .collect::<Option<_>>()?;
        // The usual engine's clean-up of slivers can move a face. Then the slow one, in exact fractions, has a turn.
        [BooleanEngine::Exact, BooleanEngine::Robust]
            .into_iter()
            .find_map(|engine| {
                let result = match operation {
                    Operation::Union => unite(&solids, engine),
                    Operation::Difference => solids[0].boolean_with_engine(
                        &unite(&solids[1..], engine),
                        OpType::Subtract,
                        engine,
                    ),
                    _ => solids[0].boolean_with_engine(&solids[1], OpType::Intersect, engine),
                };
                stitch(
                    Polyhedron::default(),
                    &[],
                    &[patches_of(&result, &surfaces, tolerance)?],
                    true,
                    tolerance,
                )
            })
    }
}

/// `None` if a triangle has left the face that it came from, since the surface is then not the boolean's.
fn patches_of(
    result: &Solid,
    surfaces: &[(Plane, Option<Colour>)],
    tolerance: Tolerance,
) -> Option<Patches> {
    // Its exporter would sort the triangles by numbers that depend on which thread came first.
    let mesh = Some(result.as_impl()).filter(|mesh| {
        mesh.status == Error::NoError && mesh.halfedge.len() == 3 * mesh.mesh_relation.tri_ref.len()
    })?;
    let mut patches = Patches::default();
    for (triangle, origin) in mesh
        .halfedge
        .as_chunks::<3>()
        .0
        .iter()
        .zip(&mesh.mesh_relation.tri_ref)
    {
        let &(plane, colour) = surfaces.get(origin.face_id as usize)?;
        let [a, b, c] = triangle
            .map(|half_edge| mesh.vert_pos[half_edge.start_vert as usize])
            .map(|corner| DVec3::new(corner.x, corner.y, corner.z));
        // One with no width may have been given to either face beside it, and stitching takes it out.
        let has_width =
            (b - a).cross(c - a).length() > tolerance.weld * (a.distance(b) + a.distance(c));
        if has_width
            && [a, b, c]
                .iter()
                .any(|&corner| plane.distance(corner).abs() > 4.0 * tolerance.weld)
        {
            return None;
        }
        patches.start(plane, colour);
        patches.add_ring([a, b, c].into_iter(), false);
    }
    Some(patches)
}

fn import(solid: &Polyhedron, first_face: u64) -> Option<Solid> {
    let mut mesh = MeshGL64 { num_prop: 3, ..MeshGL64::default() };
    mesh.vert_properties = solid.points.iter().flat_map(|point| point.to_array()).collect();
    for (face, triangle) in solid.triangles() {
        mesh.tri_verts.extend(triangle.map(u64::from));
        mesh.face_id.push(first_face + u64::from(face));
    }
    Some(Solid::from_mesh_gl64(&mesh)).filter(|imported| imported.status() == Error::NoError)
}

/// By halves, so that each triangle takes part in few booleans.
fn unite(solids: &[Solid], engine: BooleanEngine) -> Solid {
    if let [only] = solids {
        return only.clone();
    }
    let (first, second) = solids.split_at(solids.len() / 2);
    let (first, second) = rayon::join(|| unite(first, engine), || unite(second, engine));
    first.boolean_with_engine(&second, OpType::Add, engine)
}
