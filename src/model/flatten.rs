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

impl Model {
    pub fn placed(&self, node: NodeId) -> Placed {
        self.peel(
            Placed {
                node,
                matrix: DAffine3::IDENTITY,
                colour: None,
                taken_by: self[node].span,
            },
            &|_| true,
        )
        .0
    }

    /// Also says whether all the nodes on the way down `may_open`.
    fn peel(&self, mut placed: Placed, may_open: &impl Fn(NodeId) -> bool) -> (Placed, bool) {
        let mut open = true;
        loop {
            open = open && may_open(placed.node);
            match &self[placed.node].shape {
                Shape::Moved(inner, motion) => {
                    (placed.node, placed.matrix) = (*inner, placed.matrix * motion.matrix())
                }
                Shape::Coloured(inner, colour) => {
                    (placed.node, placed.colour) = (*inner, placed.colour.or(Some(*colour)))
                }
                _ => return (placed, open),
            }
        }
    }

    /// The operands of the boolean `node`, in order. One that `may_open` is replaced by its own
    /// where that means the same: a union in a union, a union among cutters, a cut solid cut again.
    pub fn flattened(&self, node: NodeId, may_open: &impl Fn(NodeId) -> bool) -> Vec<Placed> {
        let Shape::Combined(outer, _) = self[node].shape else { return Vec::new() };
        let (mut found, mut pending) = (Vec::new(), Vec::new());
        let open = |parent: Placed, pending: &mut Vec<Placed>| {
            let Placed { node, .. } = parent;
            pending.extend(self[node].shape.operands().iter().rev().map(|&operand| Placed {
                node: operand,
                taken_by: self[node].span,
                ..parent
            }));
        };
        open(self.placed(node), &mut pending);
        while let Some(next) = pending.pop() {
            let (placed, may) = self.peel(next, may_open);
            let merges = match (outer, &self[placed.node].shape) {
                (Operation::Difference, Shape::Combined(Operation::Difference, _)) => {
                    found.is_empty()
                }
                (Operation::Difference, Shape::Combined(Operation::Union, _)) => !found.is_empty(),
                (Operation::Hull, Shape::Combined(Operation::Union | Operation::Hull, _)) => true,
                (Operation::Union | Operation::Intersection, Shape::Combined(inner, _)) => {
                    *inner == outer
                }
                _ => false,
            };
            if merges && may {
                open(placed, &mut pending)
            } else {
                found.push(placed)
            }
        }
        found
    }
}
