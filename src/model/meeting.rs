//! Traces a point of the finished surface back to the call that brought two surfaces together there.

use super::{Model, NodeId, Operation, Primitive, Region, Shape};
use crate::diagnostic::Span;
use crate::geometry::{Bounds, Polyhedron, distance_squared_to_segment};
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
struct Leaf {
    node: NodeId,
    matrix: DAffine3,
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
    /// `surface_of` meshes a hull or a Minkowski sum. `None` if nothing comes `near` the point.
    pub fn meeting_at(
        &self,
        roots: &[NodeId],
        point: DVec3,
        near: f64,
        surface_of: impl Fn(NodeId) -> Option<Polyhedron>,
    ) -> Option<Meeting> {
        let mut surfaces: FxHashMap<NodeId, Option<Polyhedron>> = FxHashMap::default();
        let found = self.find_leaves(roots, |leaf| {
            let (local, near) = leaf.localised(point, near);
            let passes = |surface: &Polyhedron| surface.passes_through(local, near);
            match &self[leaf.node].shape {
                Shape::Primitive(primitive)
                    if !primitive.bounds().grown(near).meets(&Bounds::point(local)) =>
                {
                    false
                }
                Shape::Surfaces(surfaces, _) => surfaces.iter().any(passes),
                shape => {
                    let make = || shape.tessellate().or_else(|| surface_of(leaf.node));
                    surfaces
                        .entry(leaf.node)
                        .or_insert_with(make)
                        .as_ref()
                        .is_some_and(passes)
                }
            }
        });
        match found.leaves[..] {
            [only] => self.meeting_in_sweep(only, point).or_else(|| self.meeting_of(&found)),
            _ => self.meeting_of(&found),
        }
    }

    /// A sweep that touches itself does so because its outline does.
    fn meeting_in_sweep(&self, sweep: Leaf, point: DVec3) -> Option<Meeting> {
        let local = sweep.localised(point, 0.0).0;
        let (outline, region, flat) = match &self[sweep.node].shape {
            Shape::Extruded(outline, region, extrusion) => {
                (outline, region, extrusion.on_outline(local))
            }
            Shape::Revolved(outline, region, _) => (
                outline,
                region,
                DVec2::new(local.truncate().length().copysign(region.bounds().centre().x), local.z),
            ),
            _ => return None,
        };
        let pinch = region
            .pinches()
            .into_iter()
            .min_by(|a, b| a.distance(flat).total_cmp(&b.distance(flat)))?;
        let near = 4.0 * crate::geometry::Tolerance::for_reach(region.bounds().reach()).weld;
        let passes = |region: &Region| {
            region.sides().any(|[from, to]| {
                distance_squared_to_segment(pinch.extend(0.0), from.extend(0.0), to.extend(0.0))
                    <= near * near
            })
        };
        self.meeting_of(&self.find_leaves(&[*outline], |leaf| {
            self.regions
                .get(&leaf.node)
                .is_some_and(|region| passes(&region.transformed(&leaf.matrix)))
        }))
    }

    fn find_leaves(&self, roots: &[NodeId], mut is_wanted: impl FnMut(Leaf) -> bool) -> Found {
        let (mut found, mut path) = (Found::default(), Vec::new());
        for &root in roots {
            let mut pending = vec![(root, DAffine3::IDENTITY, 0)];
            // How much of the path has stayed since the last leaf that was wanted.
            let mut kept = 0;
            while let Some((node, above, depth)) = pending.pop() {
                path.truncate(depth);
                kept = kept.min(depth);
                let placed = self.placed(node);
                let leaf = Leaf { node: placed.node, matrix: above * placed.matrix };
                if let Shape::Combined(
                    Operation::Union | Operation::Difference | Operation::Intersection,
                    operands,
                ) = &self[leaf.node].shape
                {
                    path.push(leaf.node);
                    pending
                        .extend(operands.iter().map(|&operand| (operand, leaf.matrix, depth + 1)));
                } else if is_wanted(leaf) {
                    if found.leaves.is_empty() {
                        found.common.clone_from(&path)
                    } else {
                        found.common.truncate(kept)
                    }
                    found.leaves.push(leaf);
                    found.root = Some(root);
                    kept = depth;
                }
            }
        }
        found
    }

    fn meeting_of(&self, found: &Found) -> Option<Meeting> {
        let culprit = match found.leaves[..] {
            [only] => only.node,
            _ => found.common.last().copied().or(found.root)?,
        };
        let round: Vec<(u32, DAffine3)> =
            found.leaves.iter().filter_map(|&leaf| self.roundness(leaf)).collect();
        let segments = round.iter().enumerate().find_map(|(position, (count, frame))| {
            let clashes =
                |other: &&(u32, DAffine3)| other.0 != *count && share_an_axis(frame, &other.1);
            round[..position]
                .iter()
                .find(clashes)
                .map(|other| [other.0.min(*count), other.0.max(*count)])
        });
        Some(Meeting { span: self[culprit].span, segments })
    }

    /// The segments of a round leaf, and the frame about whose Z they lie.
    fn roundness(&self, leaf: Leaf) -> Option<(u32, DAffine3)> {
        match self[leaf.node].shape {
            Shape::Primitive(
                Primitive::Sphere { segments, .. } | Primitive::Frustum { segments, .. },
            )
            | Shape::Primitive(Primitive::Torus { ring_segments: segments, .. })
            | Shape::Circle { segments, .. } => Some((segments, leaf.matrix)),
            Shape::Revolved(_, _, revolution) => Some((revolution.segments, leaf.matrix)),
            Shape::Extruded(outline, ..) => {
                let placed = self.placed(outline);
                self.roundness(Leaf { node: placed.node, matrix: leaf.matrix * placed.matrix })
            }
            _ => None,
        }
    }
}

impl Leaf {
    /// A point and a distance in the leaf's own frame.
    fn localised(&self, point: DVec3, near: f64) -> (DVec3, f64) {
        let inverse = self.matrix.inverse();
        let stretch = DVec3::AXES.map(|axis| inverse.transform_vector3(axis).length());
        (inverse.transform_point3(point), near * DVec3::from(stretch).max_element())
    }
}

/// Whether the origin of one frame is on the Z axis of the other.
fn share_an_axis(a: &DAffine3, b: &DAffine3) -> bool {
    let is_on_axis = |frame: &DAffine3, point: DVec3| {
        frame.inverse().transform_point3(point).truncate().length() < 1e-6
    };
    is_on_axis(a, b.translation) || is_on_axis(b, a.translation)
}
