//! Traces a face of the finished surface back to the shape that it was part of.

use super::meeting::Leaf;
use super::{Model, NodeId, Operation, Shape, Solid, Tessellation};
use crate::diagnostic::Span;
use crate::geometry::{Bounds, Polyhedron};
use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;

/// Faces within about 25° count as facing alike, since a thin triangle's own normal wanders.
const ALIKE: f64 = 0.9;

/// Where a face came from.
pub struct Maker {
    pub span: Span,
    /// The operand that was cut away to leave it, and the matrix over that.
    pub cutter: Option<(NodeId, DAffine3)>,
}

/// A node on the way down.
#[derive(Clone, Copy)]
struct Visit {
    node: NodeId,
    above: DAffine3,
    /// Set while the node's surface shows turned inside out.
    cutter: Option<(NodeId, DAffine3)>,
    /// Whether it is a rounding whose subject has been searched.
    is_opened: bool,
}

impl Model {
    /// The latest shape that has a face within `near` of `point` that looks along `normal`.
    /// `surface_of` meshes a hull, a Minkowski sum or a rounding.
    pub fn maker_of(
        &self,
        roots: &[NodeId],
        point: DVec3,
        normal: DVec3,
        near: f64,
        surface_of: impl Fn(NodeId) -> Option<Polyhedron>,
    ) -> Option<Maker> {
        let start = |&node| Visit {
            node,
            above: DAffine3::IDENTITY,
            cutter: None,
            is_opened: false,
        };
        let mut pending = Vec::from_iter(roots.iter().map(start));
        let mut surfaces = FxHashMap::default();
        while let Some(visit) = pending.pop() {
            let leaf = self.leaf(visit.node, visit.above);
            if self.open(visit, leaf, &mut pending) {
                continue;
            }
            let (local, near) = leaf.localised(point, near);
            if let Shape::Solid(Solid::Primitive(primitive)) = &self[leaf.node].shape
                && !primitive.bounds().grown(near).meets(&Bounds::point(local))
            {
                continue;
            }
            let outward = if visit.cutter.is_some() { -normal } else { normal };
            let for_normals = leaf.matrix.matrix3.inverse().transpose();
            let faces_alike = |own: DVec3| (for_normals * own).normalize().dot(outward) > ALIKE;
            let surface = surfaces
                .entry(leaf.node)
                .or_insert_with(|| self.surface_of_leaf(leaf.node, &surface_of));
            let mut bodies = surface.iter().flat_map(Tessellation::bodies);
            if bodies
                .any(|body| body.faces_at(local, near).any(|face| faces_alike(face.plane.normal)))
            {
                return Some(Maker { span: self[leaf.node].span, cutter: visit.cutter });
            }
        }
        None
    }

    /// Adds what is to be searched in place of a boolean, or before a rounding. False for all else.
    fn open(&self, visit: Visit, leaf: Leaf, pending: &mut Vec<Visit>) -> bool {
        let shape = &self[leaf.node].shape;
        let below = |node| Visit { node, above: leaf.matrix, is_opened: false, ..visit };
        if let Some(subject) = shape.rounding_subject().filter(|_| !visit.is_opened) {
            pending.extend([Visit { is_opened: true, ..visit }, below(subject)]);
            return true;
        }
        if shape.operation().and_then(Operation::boolean).is_none() {
            return false;
        }
        for (position, &operand) in shape.operands().iter().enumerate() {
            let mut next = below(operand);
            if position > 0 && shape.operation() == Some(Operation::Difference) {
                next.cutter = visit.cutter.xor(Some((operand, leaf.matrix)));
            }
            pending.push(next);
        }
        true
    }
}
