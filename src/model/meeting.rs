//! Traces a point of the finished surface back to the call that brought two surfaces together.

use super::{Model, NodeId, Operation, Region, Shape, Solid, Tessellation};
use crate::diagnostic::Span;
use crate::geometry::{Bounds, Polyhedron, Tolerance, distance_squared_to_segment};
use glam::{DAffine3, DVec2, DVec3};
use rustc_hash::FxHashMap;

/// How surfaces came to meet at a point.
pub struct Meeting {
    /// The boolean that joined them, or the solid that entered the scene later.
    pub span: Span,
    /// The counts of two round shapes there that share an axis and not their segments.
    pub segments: Option<[u32; 2]>,
}

/// A shape that is no boolean, where it stands.
#[derive(Clone, Copy)]
pub(super) struct Leaf {
    pub node: NodeId,
    pub matrix: DAffine3,
}

/// The leaves that pass through a point.
#[derive(Default)]
struct Found {
    leaves: Vec<Leaf>,
    /// The booleans that are over all of them, outermost first.
    common: Vec<NodeId>,
    /// The last root that has one.
    root: Option<NodeId>,
}

impl Model {
    /// `surface_of` meshes a hull, a Minkowski sum or a rounding. `None` if nothing comes `near`
    /// the point.
    pub fn meeting_at(
        &self,
        roots: &[NodeId],
        point: DVec3,
        near: f64,
        surface_of: impl Fn(NodeId) -> Option<Polyhedron>,
    ) -> Option<Meeting> {
        let mut surfaces = FxHashMap::default();
        let found = self.find_leaves(roots, |leaf| {
            let (local, near) = leaf.localised(point, near);
            if let Shape::Solid(Solid::Primitive(primitive)) = &self[leaf.node].shape
                && !primitive.bounds().grown(near).meets(&Bounds::point(local))
            {
                return false;
            }
            let surface = surfaces
                .entry(leaf.node)
                .or_insert_with(|| self.surface_of_leaf(leaf.node, &surface_of));
            let mut bodies = surface.iter().flat_map(Tessellation::bodies);
            bodies.any(|body| body.faces_at(local, near).next().is_some())
        });
        match found.leaves[..] {
            [only] => self.meeting_in_sweep(only, point).or_else(|| self.meeting_of(&found)),
            _ => self.meeting_of(&found),
        }
    }

    pub(super) fn surface_of_leaf(
        &self,
        node: NodeId,
        surface_of: impl Fn(NodeId) -> Option<Polyhedron>,
    ) -> Option<Tessellation<'_>> {
        match &self[node].shape {
            Shape::Nothing => None,
            Shape::Solid(solid) => solid.tessellate().ok(),
            Shape::Combined(..) | Shape::Rounded(_) => surface_of(node).map(Tessellation::Whole),
            Shape::Moved(..) | Shape::Coloured(..) => unreachable!("a leaf is under these"),
            Shape::Outline(_) => unreachable!("an outline is in a solid only through a sweep"),
        }
    }

    /// A sweep that touches itself does so because its outline does.
    fn meeting_in_sweep(&self, sweep: Leaf, point: DVec3) -> Option<Meeting> {
        let Shape::Solid(solid) = &self[sweep.node].shape else { return None };
        let local = sweep.localised(point, 0.0).0;
        let (outline, region, in_plane) = match solid {
            Solid::Primitive(_) | Solid::Surfaces(_) => return None,
            Solid::Extruded(outline, region, extrusion) => {
                (outline, region, extrusion.on_outline(local))
            }
            Solid::Revolved(outline, region, _) => {
                let radius = local.truncate().length().copysign(region.bounds().centre().x);
                (outline, region, DVec2::new(radius, local.z))
            }
        };
        let pinches = region.pinches().into_iter();
        let pinch = pinches.min_by(|a, b| a.distance(in_plane).total_cmp(&b.distance(in_plane)))?;
        let near = 4.0 * Tolerance::for_reach(region.bounds().reach()).weld;
        let found = self.find_leaves(&[*outline], |leaf| {
            let region = self.regions.get(&leaf.node);
            region.is_some_and(|region| has_side_at(&region.transformed(&leaf.matrix), pinch, near))
        });
        self.meeting_of(&found)
    }

    fn find_leaves(&self, roots: &[NodeId], mut is_wanted: impl FnMut(Leaf) -> bool) -> Found {
        let mut found = Found::default();
        let mut path = Vec::new();
        for &root in roots {
            let mut pending = vec![(root, DAffine3::IDENTITY, 0)];
            // How much of the path has stayed since the last leaf that was wanted.
            let mut kept = 0;
            while let Some((node, above, depth)) = pending.pop() {
                path.truncate(depth);
                kept = kept.min(depth);
                let leaf = self.leaf(node, above);
                let shape = &self[leaf.node].shape;
                if shape.operation().and_then(Operation::boolean).is_some() {
                    path.push(leaf.node);
                    let operands = shape.operands().iter();
                    pending.extend(operands.map(|&operand| (operand, leaf.matrix, depth + 1)));
                } else if is_wanted(leaf) {
                    if found.leaves.is_empty() {
                        found.common.clone_from(&path);
                    } else {
                        found.common.truncate(kept);
                    }
                    found.leaves.push(leaf);
                    found.root = Some(root);
                    kept = depth;
                }
            }
        }
        found
    }

    /// What lies under the moves of `node`, which has the matrix `above` over it.
    pub(super) fn leaf(&self, node: NodeId, above: DAffine3) -> Leaf {
        let placed = self.placed(node);
        Leaf { node: placed.node, matrix: above * placed.matrix }
    }

    fn meeting_of(&self, found: &Found) -> Option<Meeting> {
        let culprit = match found.leaves[..] {
            [only] => only.node,
            _ => found.common.last().copied().or(found.root)?,
        };
        let round: Vec<_> = found.leaves.iter().filter_map(|&leaf| self.roundness(leaf)).collect();
        Some(Meeting {
            span: self[culprit].span,
            segments: clashing_segments(&round),
        })
    }

    /// The segments of a round leaf, and the frame about whose Z they lie.
    fn roundness(&self, leaf: Leaf) -> Option<(u32, DAffine3)> {
        let segments = match &self[leaf.node].shape {
            Shape::Solid(Solid::Primitive(primitive)) => primitive.segments_about_z(),
            Shape::Solid(Solid::Revolved(_, _, revolution)) => Some(revolution.segments),
            Shape::Solid(Solid::Extruded(outline, ..)) => {
                return self.roundness(self.leaf(*outline, leaf.matrix));
            }
            Shape::Outline(outline) => outline.segments_about_z(),
            Shape::Nothing
            | Shape::Solid(Solid::Surfaces(_))
            | Shape::Combined(..)
            | Shape::Rounded(_) => None,
            Shape::Moved(..) | Shape::Coloured(..) => unreachable!("a leaf is under these"),
        };
        Some((segments?, leaf.matrix))
    }
}

impl Leaf {
    /// A point and a distance in the leaf's own frame.
    pub(super) fn localised(&self, point: DVec3, near: f64) -> (DVec3, f64) {
        let inverse = self.matrix.inverse();
        let stretch = DVec3::AXES.map(|axis| inverse.transform_vector3(axis).length());
        (inverse.transform_point3(point), near * DVec3::from(stretch).max_element())
    }
}

fn has_side_at(region: &Region, point: DVec2, near: f64) -> bool {
    region.sides().any(|[from, to]| {
        let [point, from, to] = [point, from, to].map(|point| point.extend(0.0));
        distance_squared_to_segment(point, from, to) <= near * near
    })
}

/// The first two different counts, lower first, whose frames share an axis.
fn clashing_segments(round: &[(u32, DAffine3)]) -> Option<[u32; 2]> {
    for (position, &(count, ref frame)) in round.iter().enumerate() {
        for &(other, ref other_frame) in &round[..position] {
            if other != count && share_an_axis(frame, other_frame) {
                return Some([other.min(count), other.max(count)]);
            }
        }
    }
    None
}

/// Whether the origin of one frame is on the Z axis of the other.
fn share_an_axis(a: &DAffine3, b: &DAffine3) -> bool {
    is_on_axis(a, b.translation) || is_on_axis(b, a.translation)
}

fn is_on_axis(frame: &DAffine3, point: DVec3) -> bool {
    frame.inverse().transform_point3(point).truncate().length() < 1e-6
}
