//! The types of values. OpenSCAD has one kind of number, so the analysis must know which `/` is
//! meant, and it has no `+` for strings or lists.

use super::division::{Dependencies, Dependency};
use crate::eval::Value;
use std::rc::Rc;

/// Nothing is tracked deeper than this in lists of lists, so a loop that wraps a list settles.
const DEEPEST: usize = 16;

/// A lattice, with `Never` at the bottom and `Any` at the top.
#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    /// An item of an empty list.
    Never,
    Int,
    Real,
    /// An int or a real, depending on these.
    Number(Dependencies),
    Bool,
    Str,
    /// A string with numbers in it, which OpenSCAD would spell otherwise. It serves only as the
    /// message of an assertion.
    Message,
    List(Rc<Type>),
    /// A list of reals, on which `+` adds.
    Vector,
    Any,
}

impl Type {
    /// The type of a static value.
    pub fn of(value: &Value) -> Self {
        match value {
            Value::Int(_) | Value::Quotient(..) => Self::Int,
            Value::Real(_) => Self::Real,
            Value::Bool(_) => Self::Bool,
            Value::Str(_) => Self::Str,
            Value::List(items) => {
                let item = Self::join_all(items.iter().map(Self::of), &Dependencies::new());
                Self::List(Rc::new(item))
            }
            Value::Vector(_) => Self::Vector,
            Value::Record(_) | Value::Done | Value::Empty | Value::Solid(_) | Value::Outline(_) => {
                Self::Any
            }
        }
    }

    /// The type of a list of `item`s, widened if it is too deep.
    pub fn list_of(item: Self) -> Self {
        let levels = std::iter::successors(Some(&item), |level| match level {
            Self::List(inner) => Some(inner),
            _ => None,
        });
        let is_too_deep = levels.count() > DEEPEST;
        Self::List(Rc::new(if is_too_deep { Self::Any } else { item }))
    }

    /// The type of a value that is this or `other`, as `deciders` decide.
    pub fn join(&self, other: &Self, deciders: &Dependencies) -> Self {
        match (self, other) {
            (Self::Never, only) | (only, Self::Never) => only.clone(),
            (Self::List(a), Self::List(b)) => Self::List(Rc::new(a.join(b, deciders))),
            (Self::Number(a), Self::Number(b)) => Self::Number(&(a | b) | deciders),
            (Self::Number(doubts), Self::Int | Self::Real)
            | (Self::Int | Self::Real, Self::Number(doubts)) => Self::Number(doubts | deciders),
            _ if self == other => self.clone(),
            (Self::Int | Self::Real, Self::Int | Self::Real) => Self::Number(deciders.clone()),
            (Self::Str | Self::Message, Self::Str | Self::Message) => Self::Message,
            _ => Self::Any,
        }
    }

    /// The join of all of `types`.
    pub fn join_all(types: impl IntoIterator<Item = Self>, deciders: &Dependencies) -> Self {
        types
            .into_iter()
            .fold(Self::Never, |all, next| all.join(&next, deciders))
    }

    /// The type of a sum or the like, where a real promotes an int.
    pub fn promoted_with(&self, other: &Self) -> Self {
        if *self == Self::Real || *other == Self::Real {
            Self::Real
        } else {
            self.join(other, &Dependencies::new())
        }
    }

    /// The type of the item that `deciders` choose.
    pub fn item(&self, deciders: &Dependencies) -> Self {
        match self {
            Self::List(item) => item.join(item, deciders),
            Self::Str | Self::Message | Self::Never => self.clone(),
            _ => Self::Any,
        }
    }

    /// With every number in it an int or a real, depending on `dependency`.
    pub fn generalised(&self, dependency: Dependency) -> Self {
        match self {
            Self::Int | Self::Real | Self::Number(_) => Self::Number([dependency].into()),
            Self::List(item) => Self::List(Rc::new(item.generalised(dependency))),
            _ => self.clone(),
        }
    }

    /// Whether a value of this type may be a list.
    pub fn may_be_list(&self) -> bool {
        matches!(self, Self::List(_) | Self::Any)
    }
}
