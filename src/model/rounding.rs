//! What a fillet or a chamfer asks for: a profile, a size, and words that choose edges.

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

impl Profile {
    /// Its name in a script.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fillet { .. } => "fillet",
            Self::Chamfer => "chamfer",
        }
    }
}

impl EdgeChoice {
    /// Chooses every edge.
    pub fn all() -> Self {
        Self(vec![Vec::new()])
    }

    /// Whether it chooses an edge, given which words hold of that.
    pub fn takes(&self, holds: impl Fn(EdgeWord) -> bool) -> bool {
        self.0.iter().any(|words| words.iter().all(|&word| holds(word)))
    }
}
