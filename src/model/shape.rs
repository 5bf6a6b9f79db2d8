//! What a node stands for.

use super::{Motion, NodeId, Outline, Primitive, Rounded, Solid};
use crate::geometry::Colour;
use std::hash::{Hash, Hasher};

/// A solid, an outline, or something that is done to either.
#[derive(Clone, Debug)]
pub enum Shape {
    /// Serves as a solid and as an outline.
    Nothing,
    Solid(Solid),
    Outline(Outline),
    Moved(NodeId, Motion),
    Coloured(NodeId, Colour),
    /// Its operands are all solids or all outlines.
    Combined(Operation, Box<[NodeId]>),
    /// A solid. The rounding of an outline is an [`Outline`].
    Rounded(Box<Rounded>),
}

/// A way to make one shape of several.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Union,
    Difference,
    Intersection,
    Hull,
    Minkowski,
}

/// An operation whose result holds a point or not by which of its operands hold that point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Boolean {
    Union,
    Difference,
    Intersection,
}

impl Operation {
    /// Its name in a script, and in OpenSCAD.
    pub fn name(self) -> &'static str {
        match self {
            Self::Union => "union",
            Self::Difference => "difference",
            Self::Intersection => "intersection",
            Self::Hull => "hull",
            Self::Minkowski => "minkowski",
        }
    }

    /// `None` if it makes surface where no operand has any.
    pub fn boolean(self) -> Option<Boolean> {
        match self {
            Self::Union => Some(Boolean::Union),
            Self::Difference => Some(Boolean::Difference),
            Self::Intersection => Some(Boolean::Intersection),
            Self::Hull | Self::Minkowski => None,
        }
    }

    /// Whether an operand that is itself an `inner` means the same as its own operands would.
    pub fn absorbs(self, inner: Self, is_first: bool) -> bool {
        match self {
            Self::Union | Self::Intersection => inner == self,
            Self::Difference if is_first => inner == Self::Difference,
            Self::Difference => inner == Self::Union,
            Self::Hull => inner == Self::Union || inner == Self::Hull,
            Self::Minkowski => false,
        }
    }
}

impl Shape {
    /// The nodes that it is made from.
    pub fn operands(&self) -> &[NodeId] {
        match self {
            Self::Nothing => &[],
            Self::Solid(solid) => solid.operands(),
            Self::Outline(outline) => outline.operands(),
            Self::Moved(operand, _) | Self::Coloured(operand, _) => std::slice::from_ref(operand),
            Self::Combined(_, operands) => operands,
            Self::Rounded(rounded) => &rounded.operands,
        }
    }

    /// The solid or the outline that it is a fillet or a chamfer of, if it is one.
    pub fn rounding_subject(&self) -> Option<NodeId> {
        if let Self::Outline(Outline::Rounded { subject, .. }) = self {
            return Some(*subject);
        }
        let is_rounding = matches!(self, Self::Rounded(_));
        is_rounding.then(|| self.operands()[0])
    }

    /// How it combines its operands, if it does.
    pub fn operation(&self) -> Option<Operation> {
        match self {
            Self::Combined(operation, _) => Some(*operation),
            Self::Nothing
            | Self::Solid(_)
            | Self::Outline(_)
            | Self::Moved(..)
            | Self::Coloured(..)
            | Self::Rounded(_) => None,
        }
    }

    /// About how many triangles it has, or points if it is an outline.
    pub(super) fn size(&self, size_of: impl Fn(NodeId) -> u64) -> u64 {
        let sizes = self.operands().iter().map(|&operand| size_of(operand));
        match self {
            Self::Nothing => 0,
            Self::Solid(solid) => solid.triangles(),
            Self::Outline(outline) => sizes.fold(outline.own_points(), u64::saturating_add),
            // Every corner of one is added to every corner of the other.
            Self::Combined(Operation::Minkowski, _) => sizes.fold(1, u64::saturating_mul) / 4,
            Self::Rounded(rounded) => sizes.fold(rounded.own_triangles(), u64::saturating_add),
            Self::Moved(..) | Self::Coloured(..) | Self::Combined(..) => {
                sizes.fold(0, u64::saturating_add)
            }
        }
    }

    /// Feeds `hasher` all that this node decides, and no node's number or address, so that it is
    /// the same in any model. That is a [`Solid`]'s whole surface. Any other shape is known only
    /// once the caller has fed its operands too.
    pub fn fingerprint(&self, hasher: &mut impl Hasher) {
        std::mem::discriminant(self).hash(hasher);
        match self {
            Self::Nothing => {}
            Self::Solid(solid) => solid.fingerprint(hasher),
            Self::Outline(outline) => outline.fingerprint(hasher),
            Self::Moved(_operand, motion) => motion.fingerprint(hasher),
            Self::Coloured(_operand, colour) => colour.hash(hasher),
            Self::Combined(operation, _operands) => operation.hash(hasher),
            Self::Rounded(rounded) => {
                rounded.rounding.fingerprint(hasher);
                rounded.operands.len().hash(hasher);
            }
        }
    }
}

impl From<Primitive> for Shape {
    fn from(primitive: Primitive) -> Self {
        Self::Solid(Solid::Primitive(primitive))
    }
}

impl From<Solid> for Shape {
    fn from(solid: Solid) -> Self {
        Self::Solid(solid)
    }
}

impl From<Outline> for Shape {
    fn from(outline: Outline) -> Self {
        Self::Outline(outline)
    }
}
