//! The graph of shapes, transforms and booleans that a script builds. Nodes never change, and one
//! that is used twice is shared. No boolean on solids is worked out here.

mod flatten;
pub mod meeting;
mod motion;
mod outline;
mod primitive;
pub mod rays;
mod region;
mod sweep;
pub mod text;

pub use flatten::Placed;
pub use motion::Motion;
pub use primitive::{Primitive, segments_for};
pub use region::{FillRule, Region};
pub use sweep::{Extrusion, Revolution};

use crate::diagnostic::Span;
use crate::geometry::{Colour, Polyhedron};
use glam::{DAffine3, DVec2};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A node's operands always have lower numbers than it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Union,
    Difference,
    Intersection,
    Hull,
    Minkowski,
}

impl Operation {
    pub fn name(self) -> &'static str {
        match self {
            Self::Union => "union",
            Self::Difference => "difference",
            Self::Intersection => "intersection",
            Self::Hull => "hull",
            Self::Minkowski => "minkowski",
        }
    }
}

#[derive(Clone, Debug)]
pub enum Shape {
    Nothing,
    Primitive(Primitive),
    /// The union of closed surfaces that were given face by face, and how far their points may have been rounded.
    Surfaces(Arc<Vec<Polyhedron>>, f64),
    Extruded(NodeId, Arc<Region>, Extrusion),
    Revolved(NodeId, Arc<Region>, Revolution),
    Moved(NodeId, Motion),
    Coloured(NodeId, Colour),
    Combined(Operation, Box<[NodeId]>),
    Circle {
        radius: f64,
        segments: u32,
    },
    Rectangle {
        size: DVec2,
        centred: bool,
    },
    Polygon(Arc<[DVec2]>),
    Text(Arc<String>, Arc<Region>),
    Offset {
        outline: NodeId,
        distance: f64,
        segments: u32,
    },
}

#[derive(Clone, Debug)]
pub struct Node {
    pub shape: Shape,
    /// The call that made it.
    pub span: Span,
    /// An estimate of its triangles, or of an outline's points, made without meshing it.
    pub size: u64,
}

#[derive(Clone, Debug, Default)]
pub struct Model {
    nodes: Vec<Node>,
    regions: FxHashMap<NodeId, Arc<Region>>,
}

impl Shape {
    pub fn operands(&self) -> &[NodeId] {
        match self {
            Self::Extruded(operand, ..)
            | Self::Revolved(operand, ..)
            | Self::Moved(operand, _)
            | Self::Coloured(operand, _)
            | Self::Offset { outline: operand, .. } => std::slice::from_ref(operand),
            Self::Combined(_, operands) => operands,
            _ => &[],
        }
    }

    /// The surface of a solid that needs no kernel.
    pub fn tessellate(&self) -> Option<Polyhedron> {
        match self {
            Self::Nothing => Some(Polyhedron::default()),
            Self::Primitive(primitive) => Some(primitive.tessellate()),
            Self::Extruded(_, region, extrusion) => extrusion.tessellate(region),
            Self::Revolved(_, region, revolution) => revolution.tessellate(region),
            _ => None,
        }
    }
}

impl Model {
    /// More moves in a row than this become one matrix, so a long walk stays one short line.
    const LONGEST_CHAIN: usize = 6;

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn add(&mut self, shape: Shape, span: Span) -> NodeId {
        let shape = match shape {
            Shape::Moved(operand, motion) => self.shortened(operand, motion),
            Shape::Coloured(operand, colour) => match self[operand].shape {
                Shape::Coloured(plain, _) => Shape::Coloured(plain, colour),
                _ => shape,
            },
            _ => shape,
        };
        self.nodes
            .push(Node { size: self.estimate(&shape).max(1), shape, span });
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// The moves that lie directly over something else, latest first, each with what it moved.
    fn moves(&self, node: NodeId) -> impl Iterator<Item = (NodeId, &Motion)> + Clone {
        let earlier = |id: NodeId| match &self[id].shape {
            Shape::Moved(inner, motion) => Some((*inner, motion)),
            _ => None,
        };
        std::iter::successors(earlier(node), move |&(inner, _)| earlier(inner))
    }

    /// The primitive that `node` is, but for moves, and those moves as one matrix.
    pub fn moved_primitive(&self, node: NodeId) -> Option<(&Primitive, DAffine3)> {
        let base = self.moves(node).last().map_or(node, |(inner, _)| inner);
        let Shape::Primitive(primitive) = &self[base].shape else { return None };
        Some((
            primitive,
            self.moves(node)
                .fold(DAffine3::IDENTITY, |later, (_, motion)| later * motion.matrix()),
        ))
    }

    fn shortened(&self, operand: NodeId, motion: Motion) -> Shape {
        let chain = self.moves(operand);
        if chain.clone().count() < Self::LONGEST_CHAIN {
            return Shape::Moved(operand, motion);
        }
        let (base, matrix) = chain
            .fold((operand, motion.matrix()), |(_, later), (inner, motion)| {
                (inner, later * motion.matrix())
            });
        Shape::Moved(base, Motion::from_matrix(matrix))
    }

    pub fn estimate(&self, shape: &Shape) -> u64 {
        let sizes = shape.operands().iter().map(|&operand| self[operand].size);
        match shape {
            Shape::Primitive(primitive) => primitive.triangles(),
            Shape::Surfaces(surfaces, _) => {
                surfaces.iter().map(|surface| surface.triangle_count() as u64).sum()
            }
            Shape::Extruded(_, region, extrusion) => {
                2 * region.point_count() * (u64::from(extrusion.slices) + 1)
            }
            Shape::Revolved(_, region, revolution) => {
                2 * region.point_count() * (u64::from(revolution.steps()) + 1)
            }
            // Every corner of one is added to every corner of the other.
            Shape::Combined(Operation::Minkowski, _) => sizes.fold(1, u64::saturating_mul) / 4,
            Shape::Circle { segments, .. } => u64::from(*segments),
            Shape::Rectangle { .. } => 4,
            Shape::Polygon(points) => points.len() as u64,
            Shape::Text(_, region) => region.point_count(),
            Shape::Offset { segments, .. } => sizes.fold(u64::from(*segments), u64::saturating_add),
            _ => sizes.fold(0, u64::saturating_add),
        }
    }

    /// How often each node below `roots` is used, looking no further than those that are `known`.
    pub fn use_counts(
        &self,
        roots: &[NodeId],
        known: impl Fn(NodeId) -> bool,
    ) -> FxHashMap<NodeId, u32> {
        let (mut counts, mut pending) = (FxHashMap::default(), roots.to_vec());
        while let Some(id) = pending.pop() {
            let count = counts.entry(id).or_insert(0);
            *count += 1;
            if *count == 1 && !known(id) {
                pending.extend_from_slice(self[id].shape.operands());
            }
        }
        counts
    }
}

impl std::ops::Index<NodeId> for Model {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}
