//! Which material of a solid has which colour.
//!
//! A solid of several colours is taken apart into [`Layers`]: solids of one colour each, in the
//! order of the script, with the cuts that each has had. A kernel then lets the later ones win.

use super::{Model, NodeId, Operation, Placed, Shape};
use crate::geometry::Colour;
use glam::DAffine3;
use std::ops::Range;

/// What a node knows at once of its colours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Colouring {
    /// The first colour in it, if it has any.
    pub first: Option<Colour>,
    /// Whether some of it may have another, or none.
    pub is_mixed: bool,
}

/// A solid of one colour, or of none.
pub struct Layer {
    pub placed: Placed,
    pub paint: Paint,
    /// The position of the root that it is in.
    pub root: usize,
}

/// The colour of a [`Layer`].
pub enum Paint {
    Own(Option<Colour>),
    /// It is what a rounding or a wrap added. Each body takes the colour that it touches most, of
    /// these layers.
    Borrowed(Range<usize>),
}

/// A solid that takes something from some layers.
pub struct Trim {
    pub placed: Placed,
    /// A difference or an intersection.
    pub operation: Operation,
    pub layers: Range<usize>,
}

/// Solids whose union, after the trims, is that of some roots.
#[derive(Default)]
pub struct Layers {
    pub layers: Vec<Layer>,
    pub trims: Vec<Trim>,
}

/// A step of the walk, which keeps a stack of its own.
enum Visit {
    /// With the matrix that lies over it.
    Enter(NodeId, DAffine3),
    /// With the number of its first layer.
    Leave(Placed, usize),
}

impl Colouring {
    /// That of a union.
    pub fn of_all(each: impl IntoIterator<Item = Self>) -> Self {
        let join = |all: Self, next: Self| Self {
            first: all.first.or(next.first),
            is_mixed: all.is_mixed || next.is_mixed || all.first != next.first,
        };
        each.into_iter().reduce(join).unwrap_or_default()
    }
}

impl Model {
    pub(super) fn colouring_of(&self, shape: &Shape) -> Colouring {
        let mut operands = shape.operands().iter().map(|&operand| self[operand].colouring);
        match shape {
            Shape::Nothing | Shape::Solid(_) | Shape::Outline(_) => Colouring::default(),
            Shape::Coloured(_, colour) => Colouring { first: Some(*colour), is_mixed: false },
            Shape::Moved(..) | Shape::Rounded(_) | Shape::Combined(Operation::Difference, _) => {
                operands.next().unwrap_or_default()
            }
            Shape::Combined(Operation::Union, _) => Colouring::of_all(operands),
            Shape::Combined(Operation::Intersection, _) => operands
                .rfind(|colouring| colouring.first.is_some())
                .unwrap_or_default(),
            Shape::Combined(Operation::Hull | Operation::Minkowski, _) => Colouring {
                first: operands.find_map(|colouring| colouring.first),
                is_mixed: false,
            },
        }
    }

    /// Gives colours to `solid`, which has just been added. The `inlays` have one colour each, or
    /// none, and fill it but for the error of their facets.
    pub fn inlay(&mut self, solid: NodeId, inlays: Vec<NodeId>) {
        let colouring = Colouring::of_all(inlays.iter().map(|&inlay| self[inlay].colouring));
        self.nodes[solid.0 as usize].colouring = colouring;
        self.inlays.insert(solid, inlays);
    }

    /// Takes `roots` apart by colour.
    pub fn layers(&self, roots: &[NodeId]) -> Layers {
        let mut found = Layers::default();
        for (root, &node) in roots.iter().enumerate() {
            let mut pending = vec![Visit::Enter(node, DAffine3::IDENTITY)];
            while let Some(visit) = pending.pop() {
                match visit {
                    Visit::Enter(node, above) => {
                        self.enter(node, above, root, &mut found, &mut pending)
                    }
                    Visit::Leave(placed, first) => self.leave(placed, first, root, &mut found),
                }
            }
        }
        found
    }

    fn enter(
        &self,
        node: NodeId,
        above: DAffine3,
        root: usize,
        found: &mut Layers,
        pending: &mut Vec<Visit>,
    ) {
        let placed = self.placed_under(above, node);
        let Colouring { first, is_mixed } = self[node].colouring;
        if !is_mixed {
            found.layers.push(Layer { placed, paint: Paint::Own(first), root });
            return;
        }
        pending.push(Visit::Leave(placed, found.layers.len()));
        let shape = &self[placed.node].shape;
        let inner = match (self.inlays.get(&placed.node), shape.operation()) {
            (Some(inlays), _) => inlays,
            (None, Some(Operation::Union | Operation::Intersection)) => shape.operands(),
            (None, _) => &shape.operands()[..1],
        };
        pending.extend(
            inner
                .iter()
                .rev()
                .map(|&operand| Visit::Enter(operand, placed.matrix)),
        );
    }

    fn leave(&self, placed: Placed, first: usize, root: usize, found: &mut Layers) {
        let layers = first..found.layers.len();
        let shape = &self[placed.node].shape;
        let cut = |cutter: NodeId, layers: Range<usize>| Trim {
            placed: self.placed_under(placed.matrix, cutter),
            operation: Operation::Difference,
            layers,
        };
        match shape.operation() {
            Some(Operation::Union) => {}
            Some(Operation::Difference) => {
                let cutters = shape.operands()[1..].iter();
                found.trims.extend(cutters.map(|&cutter| cut(cutter, layers.clone())));
            }
            Some(Operation::Intersection) | None => {
                let operation = Operation::Intersection;
                found.trims.push(Trim { placed, operation, layers: layers.clone() });
            }
            Some(Operation::Hull | Operation::Minkowski) => unreachable!("these have one colour"),
        }
        let subject = shape.rounding_subject().map(|subject| vec![subject]);
        if let Some(coloured) = self.inlays.get(&placed.node).or(subject.as_ref()) {
            let added = layers.end..layers.end + 1;
            found
                .trims
                .extend(coloured.iter().map(|&solid| cut(solid, added.clone())));
            found
                .layers
                .push(Layer { placed, paint: Paint::Borrowed(layers), root });
        }
    }
}
