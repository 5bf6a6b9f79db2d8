//! Turns a chain of booleans, with moves between them, into one list of operands.

use super::{Model, NodeId, Shape};
use crate::diagnostic::Span;
use crate::geometry::Colour;
use glam::DAffine3;

/// A node that is neither a move nor a colour, with all those that lie over it.
#[derive(Clone, Copy, Debug)]
pub struct Placed {
    pub node: NodeId,
    pub matrix: DAffine3,
    pub colour: Option<Colour>,
    /// The boolean that took it in.
    pub taken_by: Span,
}

impl Model {
    /// What lies under the moves and colours of `node`.
    pub fn placed(&self, node: NodeId) -> Placed {
        let taken_by = self[node].span;
        let whole = Placed { node, matrix: DAffine3::IDENTITY, colour: None, taken_by };
        self.peel(whole, &|_| true).0
    }

    /// Also says whether all the nodes on the way down `may_open`.
    fn peel(&self, mut placed: Placed, may_open: &impl Fn(NodeId) -> bool) -> (Placed, bool) {
        let mut is_open = true;
        loop {
            is_open = is_open && may_open(placed.node);
            match &self[placed.node].shape {
                Shape::Moved(inner, motion) => {
                    placed.node = *inner;
                    placed.matrix *= motion.matrix();
                }
                Shape::Coloured(inner, colour) => {
                    placed.node = *inner;
                    placed.colour = placed.colour.or(Some(*colour));
                }
                Shape::Nothing
                | Shape::Solid(_)
                | Shape::Outline(_)
                | Shape::Combined(..)
                | Shape::Rounded(_) => {
                    return (placed, is_open);
                }
            }
        }
    }

    /// What `node` combines, in order; nothing if it is no operation. An operand that `may_open` is
    /// replaced by its own where that means the same, as with a union in a union.
    pub fn flattened(&self, node: NodeId, may_open: &impl Fn(NodeId) -> bool) -> Vec<Placed> {
        let Some(outer) = self[node].shape.operation() else { return Vec::new() };
        let mut found = Vec::new();
        let mut pending: Vec<Placed> = self.operands_of(self.placed(node)).rev().collect();
        while let Some(next) = pending.pop() {
            let (placed, is_open) = self.peel(next, may_open);
            let inner = self[placed.node].shape.operation();
            if is_open && inner.is_some_and(|inner| outer.absorbs(inner, found.is_empty())) {
                pending.extend(self.operands_of(placed).rev());
            } else {
                found.push(placed);
            }
        }
        found
    }

    /// The operands of `parent`, where it stands. Their own moves are yet to be peeled.
    fn operands_of(&self, parent: Placed) -> impl DoubleEndedIterator<Item = Placed> {
        let taken_by = self[parent.node].span;
        let operands = self[parent.node].shape.operands().iter();
        operands.map(move |&node| Placed { node, taken_by, ..parent })
    }
}
