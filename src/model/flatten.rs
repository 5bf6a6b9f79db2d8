//! Turns a chain of booleans, with moves between them, into one list of operands.

use super::{Model, NodeId, Operation, Shape};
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

/// What a node is made from.
#[derive(Default)]
pub struct Chain {
    pub operands: Vec<Placed>,
    /// For each operand, whether it is added to those before it or cut from them. There are none if
    /// the node's own operation takes them all at once.
    pub steps: Vec<Operation>,
}

/// Unions and differences that take fewer turns than this are left as they were written.
const FEWEST_TURNS: usize = 6;

impl Model {
    /// What lies under the moves and colours of `node`.
    pub fn placed(&self, node: NodeId) -> Placed {
        let taken_by = self[node].span;
        let whole = Placed { node, matrix: DAffine3::IDENTITY, colour: None, taken_by };
        self.peel(whole, &|_| true).0
    }

    /// The same, where the matrix `above` lies over `node` too.
    pub(super) fn placed_under(&self, above: DAffine3, node: NodeId) -> Placed {
        let placed = self.placed(node);
        Placed { matrix: above * placed.matrix, ..placed }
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
        let operands = self.opened(self.placed(node), may_open);
        operands.into_iter().map(|(placed, _)| placed).collect()
    }

    /// As [`Self::flattened`], but it also opens unions and differences that take turns.
    pub fn chained(&self, node: NodeId, may_open: &impl Fn(NodeId) -> bool) -> Chain {
        let mut backward = Chain::default();
        let mut turns = 0;
        let mut next = Some(self.placed(node));
        while let Some(placed) = next.take() {
            let (step, other) = match self[placed.node].shape.operation() {
                Some(Operation::Union) => (Operation::Union, Operation::Difference),
                Some(Operation::Difference) => (Operation::Difference, Operation::Union),
                Some(Operation::Intersection | Operation::Hull | Operation::Minkowski) | None => {
                    break;
                }
            };
            let mut operands = self.opened(placed, may_open);
            let size = |&position: &usize| self[operands[position].0.node].size;
            let largest = (0..operands.len()).rev().max_by_key(size).expect("it has operands");
            let (so_far, is_open) =
                operands.remove(if step == Operation::Union { largest } else { 0 });
            backward.steps.extend(operands.iter().map(|_| step));
            backward
                .operands
                .extend(operands.iter().rev().map(|&(placed, _)| placed));
            turns += 1;
            if is_open && self[so_far.node].shape.operation() == Some(other) {
                next = Some(so_far);
            } else {
                backward.steps.push(Operation::Union);
                backward.operands.push(so_far);
            }
        }
        if turns < FEWEST_TURNS {
            return Chain { operands: self.flattened(node, may_open), steps: Vec::new() };
        }
        backward.operands.reverse();
        backward.steps.reverse();
        backward
    }

    /// The flattened operands of `parent`, each with whether it too could be opened.
    fn opened(&self, parent: Placed, may_open: &impl Fn(NodeId) -> bool) -> Vec<(Placed, bool)> {
        let Some(outer) = self[parent.node].shape.operation() else { return Vec::new() };
        let mut found = Vec::new();
        let mut pending: Vec<Placed> = self.operands_of(parent).rev().collect();
        while let Some(next) = pending.pop() {
            let (placed, is_open) = self.peel(next, may_open);
            let inner = self[placed.node].shape.operation();
            if is_open && inner.is_some_and(|inner| outer.absorbs(inner, found.is_empty())) {
                pending.extend(self.operands_of(placed).rev());
            } else {
                found.push((placed, is_open));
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
