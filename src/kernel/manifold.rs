//! Booleans by manifold-rust. It has no tolerance, so faces that are flush but for rounding leave a
//! skin or a gap of no thickness; stitching its result takes those out.

use super::Engine;
use super::contact::Operands;
use super::stitch::{Patches, stitch};
use crate::cancel::CancelToken;
use crate::geometry::{Colour, Plane, Polyhedron, Tolerance};
use crate::model::Operation;
use glam::DVec3;
use manifold_rust::linalg::Vec3;
use manifold_rust::manifold::Manifold as Solid;
use manifold_rust::types::{BooleanEngine, Error, MeshGL64, OpType};
use rayon::prelude::*;

/// The engine that hands each boolean to manifold-rust.
pub struct Manifold;

/// The plane and the colour that a face has in the result.
type Surface = (Plane, Option<Colour>);

impl Engine for Manifold {
    fn combine(
        &self,
        operation: Operation,
        operands: &Operands,
        tolerance: Tolerance,
        cancel: &CancelToken,
    ) -> Option<Polyhedron> {
        let kind = op_type(operation, operands.each.len());
        // Faces are numbered through all operands, so that each triangle can find its plane again.
        let mut surfaces: Vec<Surface> = Vec::new();
        let mut first_faces = Vec::new();
        for (number, operand) in operands.each.iter().enumerate() {
            first_faces.push(surfaces.len() as u64);
            let is_cutter = operation == Operation::Difference && number > 0;
            let faces = operand.solid.faces.iter();
            surfaces.extend(faces.map(|face| (face.plane.flipped_if(is_cutter), face.colour)));
        }
        let numbered = operands.each.par_iter().zip(first_faces);
        let solids = numbered.map(|(operand, first)| import(operand.solid, first));
        let solids: Vec<Solid> = solids.collect::<Option<_>>()?;
        // The usual engine's clean-up of slivers can move a face. Then the slow one, in exact
        // fractions, has a turn.
        let engines = [BooleanEngine::Exact, BooleanEngine::Robust].into_iter();
        engines.take_while(|_| !cancel.is_cancelled()).find_map(|engine| {
            let patches = patches_of(&boolean(kind, &solids, engine), &surfaces, tolerance)?;
            stitch(Polyhedron::default(), &[], &[patches], true, tolerance)
        })
    }
}

/// The crate's name for a boolean of this many operands.
pub(super) fn op_type(operation: Operation, operands: usize) -> OpType {
    match operation {
        Operation::Union => OpType::Add,
        Operation::Difference => OpType::Subtract,
        Operation::Intersection => {
            assert_eq!(operands, 2, "an intersection is done in pairs");
            OpType::Intersect
        }
        Operation::Hull | Operation::Minkowski => unreachable!("an engine does only booleans"),
    }
}

/// A point as the crate holds it.
pub(super) fn to_vec3(point: DVec3) -> Vec3 {
    Vec3::new(point.x, point.y, point.z)
}

/// A point that the crate gave.
pub(super) fn from_vec3(point: Vec3) -> DVec3 {
    DVec3::new(point.x, point.y, point.z)
}

fn boolean(kind: OpType, solids: &[Solid], engine: BooleanEngine) -> Solid {
    match kind {
        OpType::Add => unite(solids, engine),
        OpType::Subtract => {
            solids[0].boolean_with_engine(&unite(&solids[1..], engine), kind, engine)
        }
        OpType::Intersect => solids[0].boolean_with_engine(&solids[1], kind, engine),
    }
}

/// `None` if a triangle has left the face that it came from, since the surface is then not the
/// boolean's.
fn patches_of(result: &Solid, surfaces: &[Surface], tolerance: Tolerance) -> Option<Patches> {
    // Its exporter would sort the triangles by numbers that depend on which thread came first.
    let mesh = result.as_impl();
    let origins = &mesh.mesh_relation.tri_ref;
    if mesh.status != Error::NoError || mesh.halfedge.len() != 3 * origins.len() {
        return None;
    }
    let mut patches = Patches::default();
    for (triangle, origin) in mesh.halfedge.as_chunks::<3>().0.iter().zip(origins) {
        let &(plane, colour) = surfaces.get(origin.face_id as usize)?;
        let corners = triangle.map(|side| from_vec3(mesh.vert_pos[side.start_vert as usize]));
        if has_left(corners, plane, tolerance) {
            return None;
        }
        patches.start(plane, colour);
        patches.add_ring(corners.into_iter(), false);
    }
    Some(patches)
}

/// A triangle with no width may have been given to either face beside it, and stitching takes it
/// out, so it has left neither.
fn has_left([a, b, c]: [DVec3; 3], plane: Plane, tolerance: Tolerance) -> bool {
    let has_width =
        (b - a).cross(c - a).length() > tolerance.weld * (a.distance(b) + a.distance(c));
    has_width
        && [a, b, c]
            .iter()
            .any(|&corner| plane.distance(corner).abs() > 4.0 * tolerance.weld)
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
    assert!(!solids.is_empty());
    if let [only] = solids {
        return only.clone();
    }
    let (first, second) = solids.split_at(solids.len() / 2);
    let (first, second) = rayon::join(|| unite(first, engine), || unite(second, engine));
    first.boolean_with_engine(&second, OpType::Add, engine)
}
