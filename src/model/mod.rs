//! The graph of shapes that a script builds.
//!
//! A [`Model`] is a list of nodes that only grows. A node never changes and names its operands by
//! number, so one that is used twice is shared, and operands always come first. A graph may be
//! deep without being nested, so every walk here keeps a stack of its own.
//!
//! A node's [`Shape`] is a [`Solid`], an [`Outline`], or a move, colour, [`Rounding`] or
//! [`Operation`] over other nodes. The evaluator never mixes solids and outlines under one
//! operation, and the stages assert it.
//!
//! Each kind keeps its own facts: a [`Primitive`] in one `impl`, any other solid in `solid.rs`,
//! an outline in `outline.rs`. The stages ask for those facts, and no `match` in this folder has a
//! wildcard arm, so a shape that some stage does not handle does not compile.
//!
//! No boolean on solids is worked out here: that is the kernel's job, and [`rays`] checks it by
//! other means. An outline does become a [`Region`] here, when a sweep or a measure first needs it.

#![deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]

mod chain;
mod colouring;
mod flatten;
mod maker;
pub mod meeting;
mod motion;
mod outline;
mod primitive;
pub mod rays;
mod region;
pub mod relief;
mod rounding;
mod shape;
mod solid;
mod sweep;
pub mod text;
mod wrap;

pub use chain::combine_chain;
pub use colouring::{Colouring, Layers, Paint};
pub use flatten::{Chain, Placed};
pub use motion::Motion;
pub use outline::Outline;
pub use primitive::{Cuboid, Frustum, Primitive, Sphere, Torus, segments_for};
pub use region::{FillRule, Join, Region, corners};
pub use rounding::{EDGE_TURN, EdgeChoice, EdgeWord, Profile, Rounded, Rounding};
pub use shape::{Boolean, Operation, Shape};
pub use solid::{Solid, Surfaces, Tessellation};
pub use sweep::{Budget, Extrusion, Helix, PathSweep, Revolution, STRETCH_SLICES, loft};
pub use wrap::Wrap;

use crate::diagnostic::Span;
use glam::DAffine3;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A node's number. Its operands always have lower numbers than it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);

/// A shape, with what is known of it at once.
#[derive(Clone, Debug)]
pub struct Node {
    pub shape: Shape,
    /// The call that made it.
    pub span: Span,
    /// An estimate of its triangles, or of an outline's points, made without meshing it.
    pub size: u64,
    pub colouring: Colouring,
}

/// Every node that a run has made.
#[derive(Clone, Debug, Default)]
pub struct Model {
    nodes: Vec<Node>,
    /// The outlines that have been worked out so far.
    regions: FxHashMap<NodeId, Arc<Region>>,
    /// See [`Self::inlay`].
    inlays: FxHashMap<NodeId, Vec<NodeId>>,
}

impl Model {
    /// More moves in a row than this become one matrix, so a long walk stays one short line.
    const LONGEST_CHAIN: usize = 6;

    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Adds a node. A long chain of moves is shortened, and a colour replaces one just under it.
    pub fn add(&mut self, shape: Shape, span: Span) -> NodeId {
        let id = NodeId(u32::try_from(self.nodes.len()).expect("operations are limited"));
        debug_assert!(shape.operands().iter().all(|&operand| operand < id));
        let shape = match shape {
            Shape::Moved(operand, motion) => self.shortened(operand, motion),
            Shape::Coloured(operand, colour) => Shape::Coloured(self.uncoloured(operand), colour),
            Shape::Nothing
            | Shape::Solid(_)
            | Shape::Outline(_)
            | Shape::Combined(..)
            | Shape::Rounded(_) => shape,
        };
        let size = shape.size(|operand| self[operand].size).max(1);
        let colouring = self.colouring_of(&shape);
        self.nodes.push(Node { shape, span, size, colouring });
        id
    }

    fn uncoloured(&self, node: NodeId) -> NodeId {
        if let Shape::Coloured(plain, _) = self[node].shape {
            plain
        } else {
            node
        }
    }

    /// The moves that lie directly over something else, latest first, each with what it moved.
    fn moves(&self, node: NodeId) -> impl Iterator<Item = (NodeId, &Motion)> + Clone {
        let earlier = |id: NodeId| {
            let Shape::Moved(inner, motion) = &self[id].shape else { return None };
            Some((*inner, motion))
        };
        std::iter::successors(earlier(node), move |&(inner, _)| earlier(inner))
    }

    /// The primitive that `node` is, but for moves, and those moves as one matrix.
    pub fn moved_primitive(&self, node: NodeId) -> Option<(&Primitive, DAffine3)> {
        let base = self.moves(node).last().map_or(node, |(inner, _)| inner);
        let Shape::Solid(Solid::Primitive(primitive)) = &self[base].shape else { return None };
        let mut matrix = DAffine3::IDENTITY;
        for (_, motion) in self.moves(node) {
            matrix *= motion.matrix();
        }
        Some((primitive, matrix))
    }

    fn shortened(&self, operand: NodeId, motion: Motion) -> Shape {
        let chain = self.moves(operand);
        if chain.clone().count() < Self::LONGEST_CHAIN {
            return Shape::Moved(operand, motion);
        }
        let mut base = operand;
        let mut matrix = motion.matrix();
        for (inner, earlier) in chain {
            base = inner;
            matrix *= earlier.matrix();
        }
        Shape::Moved(base, Motion::from_matrix(matrix))
    }

    /// How far the points of any imported mesh in `node` may have been rounded.
    pub fn coarseness(&self, node: NodeId) -> f64 {
        let of = |id: NodeId| {
            let Shape::Solid(Solid::Surfaces(surfaces)) = &self[id].shape else { return 0.0 };
            surfaces.coarseness()
        };
        self.use_counts(&[node], |_| false)
            .into_keys()
            .map(of)
            .fold(0.0, f64::max)
    }

    /// How often each node below `roots` is used, looking no further than those that are `known`.
    pub fn use_counts(
        &self,
        roots: &[NodeId],
        known: impl Fn(NodeId) -> bool,
    ) -> FxHashMap<NodeId, u32> {
        let mut counts = FxHashMap::default();
        let mut pending = roots.to_vec();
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
