//! What a fillet or a chamfer asks for: a profile, a size, and words that choose edges.

use super::{Model, NodeId, Operation, Placed, Shape};
use crate::geometry::hash_reals;
use std::hash::{Hash, Hasher};

/// A surface or an outline has an edge where it turns by more than this many degrees.
pub const EDGE_TURN: f64 = 35.0;

/// A fillet or a chamfer, apart from the shapes that it works on.
#[derive(Clone, Debug, PartialEq)]
pub struct Rounding {
    pub profile: Profile,
    /// A fillet's radius, or how far a chamfer reaches along each face.
    pub size: f64,
    pub choice: EdgeChoice,
    /// How far a facet may stray from the true surface.
    pub tolerance: f64,
}

/// A solid whose edges are rounded.
#[derive(Clone, Debug)]
pub struct Rounded {
    pub rounding: Rounding,
    /// The subject, and then the solid that edges must lie within, if there is one.
    pub operands: Vec<NodeId>,
}

/// What takes the place of an edge, seen along it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Profile {
    /// An arc, with so many segments to the full turn.
    Fillet {
        segments: u32,
    },
    Chamfer,
}

/// Something that may hold of an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum EdgeWord {
    /// It lies in the low or the high side of the bounds, along the axis of that number.
    Side {
        axis: usize,
        is_high: bool,
    },
    /// It runs along the axis of that number.
    Along(usize),
    Convex,
    Concave,
    /// Two operands of the boolean that made the shape meet there.
    Seam,
}

/// Lists of words. An edge is chosen if all the words of some list hold.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct EdgeChoice(pub Vec<Vec<EdgeWord>>);

impl Rounding {
    /// Feeds `hasher` every field.
    pub fn fingerprint(&self, hasher: &mut impl Hasher) {
        let Self { profile, size, choice, tolerance } = self;
        (profile, choice).hash(hasher);
        hash_reals([*size, *tolerance], hasher);
    }
}

impl Rounded {
    /// About how many triangles it adds to its subject's: a ball's, which the corners share out.
    pub(super) fn own_triangles(&self) -> u64 {
        match self.rounding.profile {
            Profile::Fillet { segments } => u64::from(segments).pow(2),
            Profile::Chamfer => 0,
        }
    }
}

impl Profile {
    /// Its name in a script.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fillet { .. } => "fillet",
            Self::Chamfer => "chamfer",
        }
    }
}

impl EdgeWord {
    /// Each word, as a script spells it.
    pub const ALL: [(&str, Self); 12] = [
        ("left", Self::Side { axis: 0, is_high: false }),
        ("right", Self::Side { axis: 0, is_high: true }),
        ("front", Self::Side { axis: 1, is_high: false }),
        ("back", Self::Side { axis: 1, is_high: true }),
        ("bottom", Self::Side { axis: 2, is_high: false }),
        ("top", Self::Side { axis: 2, is_high: true }),
        ("x", Self::Along(0)),
        ("y", Self::Along(1)),
        ("z", Self::Along(2)),
        ("convex", Self::Convex),
        ("concave", Self::Concave),
        ("seam", Self::Seam),
    ];

    /// Whether no edge can be both.
    pub fn contradicts(self, other: Self) -> bool {
        match (self, other) {
            (Self::Side { axis, .. }, Self::Side { axis: second, .. }) => {
                axis == second && self != other
            }
            (Self::Side { axis, .. }, Self::Along(along))
            | (Self::Along(along), Self::Side { axis, .. }) => axis == along,
            (Self::Along(_), Self::Along(_)) => self != other,
            (Self::Convex, Self::Concave) | (Self::Concave, Self::Convex) => true,
            _ => false,
        }
    }
}

impl EdgeChoice {
    /// Chooses every edge.
    pub fn all() -> Self {
        Self(vec![Vec::new()])
    }

    /// Whether `word` is among its words.
    pub fn uses(&self, word: EdgeWord) -> bool {
        self.0.iter().any(|words| words.contains(&word))
    }

    /// Whether it chooses an edge, given which words hold of that.
    pub fn takes(&self, holds: impl Fn(EdgeWord) -> bool) -> bool {
        self.0.iter().any(|words| words.iter().all(|&word| holds(word)))
    }
}

impl Model {
    /// The operands of the boolean that made `node`, under any moves, colours and roundings, where
    /// they stand. There are none if no boolean made it.
    pub fn seam_operands(&self, node: NodeId) -> Vec<Placed> {
        let mut made = self.placed(node);
        while let Some(subject) = self[made.node].shape.rounding_subject() {
            made = self.placed_under(made.matrix, subject);
        }
        let shape: &Shape = &self[made.node].shape;
        if shape.operation().and_then(Operation::boolean).is_none() {
            return Vec::new();
        }
        let operands = shape.operands().iter();
        operands
            .map(|&operand| self.placed_under(made.matrix, operand))
            .collect()
    }

    /// The operands of `rounded`, and then those whose seams it may choose.
    pub fn rounding_inputs(&self, rounded: &Rounded) -> Vec<Placed> {
        let mut inputs = Vec::from_iter(rounded.operands.iter().map(|&node| self.placed(node)));
        if rounded.rounding.choice.uses(EdgeWord::Seam) {
            inputs.extend(self.seam_operands(rounded.operands[0]));
        }
        inputs
    }

    /// The rounded solids below `roots` that no other lies over, in order.
    pub fn outermost_roundings(&self, roots: &[NodeId]) -> Vec<NodeId> {
        let is_rounded = |node: NodeId| matches!(self[node].shape, Shape::Rounded(_));
        let mut nodes = Vec::from_iter(self.use_counts(roots, is_rounded).into_keys());
        nodes.retain(|&node| is_rounded(node));
        nodes.sort_unstable();
        nodes
    }
}
