//! The types of values. OpenSCAD has one kind of number, so the analysis must know which `/` is
//! meant, and it has no `+` for strings or lists.

mod mixed;

pub use mixed::Mix;

use super::division::{Dependencies, Dependency};
use crate::eval::Value;
use crate::syntax::Name;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Nothing is tracked deeper than this in lists of lists, so a loop that wraps a list settles.
const DEEPEST: usize = 16;
/// Nor is a record or a row with more parts than this, which may double at each level.
const MOST_PARTS: usize = 500;
/// A list with more columns than this has one type for all its items.
const MOST_COLUMNS: usize = 32;

/// A lattice, with `Never` at the bottom and `Opaque` at the top.
#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    /// An item of an empty list.
    Never,
    Int,
    Real,
    /// An int or a real, as something dynamic decides.
    Number(Mix),
    Bool,
    Str,
    /// A string with numbers in it, which OpenSCAD would spell otherwise. It serves only as the
    /// message of an assertion.
    Message,
    /// What is inside may be [`Self::Columns`], so it is read with [`Self::item`].
    List(Rc<Type>),
    /// Only inside a `List`: the type of the item at each position, as in a row of a table. The
    /// last also serves for all later positions, and differs from the one before it.
    Columns(Rc<[Type]>),
    /// A list of reals, on which `+` adds.
    Vector,
    /// A list of its fields, in the order of their names.
    Record(Rc<BTreeMap<Name, Type>>),
    /// Anything that has no vector or record in it.
    Any,
    /// Anything at all. OpenSCAD cannot tell a vector or a record from a list, so nothing can be
    /// done with such a value until it is static.
    Opaque,
}

impl Type {
    /// The type of a static value.
    pub fn of(value: &Value) -> Self {
        match value {
            Value::Int(_) | Value::Quotient(..) => Self::Int,
            Value::Real(_) => Self::Real,
            Value::Bool(_) => Self::Bool,
            Value::Str(_) => Self::Str,
            Value::List(items) => Self::row_of(items.iter().map(Self::of).collect()),
            Value::Vector(_) => Self::Vector,
            Value::Record(record) => {
                let fields = record.fields().map(|(name, value)| (name.clone(), Self::of(value)));
                Self::Record(Rc::new(fields.collect()))
            }
            Value::Done | Value::Empty | Value::Solid(_) | Value::Outline(_) => Self::Any,
        }
    }

    /// The type of a list of `item`s, widened if it is too deep.
    pub fn list_of(item: Self) -> Self {
        let is_too_deep = item.list_depth() >= DEEPEST;
        Self::List(Rc::new(if is_too_deep { item.widened() } else { item }))
    }

    /// The type of a list with one item of each of `types`.
    pub fn row_of(types: Vec<Self>) -> Self {
        Self::list_of(Self::columns_of(types))
    }

    fn columns_of(mut types: Vec<Self>) -> Self {
        while matches!(&types[..], [.., before, last] if before == last) {
            types.pop();
        }
        if (2..=MOST_COLUMNS).contains(&types.len()) && Self::are_small(&types) {
            return Self::Columns(types.into());
        }
        Self::join_all(types, &Dependencies::new())
    }

    /// The columns of a list whose items have this type.
    fn columns(&self) -> &[Self] {
        match self {
            Self::Columns(columns) => columns,
            _ => std::slice::from_ref(self),
        }
    }

    fn column(&self, position: usize) -> &Self {
        let columns = self.columns();
        &columns[position.min(columns.len() - 1)]
    }

    /// The columns of two lists, side by side.
    fn paired<'t>(&'t self, other: &'t Self) -> impl Iterator<Item = (&'t Self, &'t Self)> {
        let count = self.columns().len().max(other.columns().len());
        (0..count).map(|position| (self.column(position), other.column(position)))
    }

    fn list_depth(&self) -> usize {
        match self {
            Self::List(item) => 1 + item.list_depth(),
            Self::Columns(columns) => columns.iter().map(Self::list_depth).max().unwrap_or(0),
            _ => 0,
        }
    }

    fn are_small(types: &[Self]) -> bool {
        let mut pending = Vec::from_iter(types);
        for _ in 0..MOST_PARTS {
            match pending.pop() {
                Some(Self::List(item)) => pending.extend(item.columns()),
                Some(Self::Record(fields)) => pending.extend(fields.values()),
                Some(_) => {}
                None => return true,
            }
        }
        false
    }

    /// The type of a record of `fields`, widened if it is too large.
    pub fn record_of(fields: BTreeMap<Name, Self>) -> Self {
        let record = Self::Record(Rc::new(fields));
        if Self::are_small(std::slice::from_ref(&record)) {
            record
        } else {
            Self::Opaque
        }
    }

    /// The least of `Any` and `Opaque` that is above it.
    fn widened(&self) -> Self {
        match self {
            Self::List(item) => item.widened(),
            Self::Columns(all) if all.iter().any(|ty| ty.widened() == Self::Opaque) => Self::Opaque,
            Self::Vector | Self::Record(_) | Self::Opaque => Self::Opaque,
            _ => Self::Any,
        }
    }

    /// The type of a value that is this or `other`, as `deciders` decide.
    pub fn join(&self, other: &Self, deciders: &Dependencies) -> Self {
        match (self, other) {
            (Self::Never, only) | (only, Self::Never) => only.clone(),
            (Self::List(a), Self::List(b)) => {
                let columns = a.paired(b).map(|(a, b)| a.join(b, deciders));
                Self::List(Rc::new(Self::columns_of(columns.collect())))
            }
            (Self::Record(a), Self::Record(b)) if a.keys().eq(b.keys()) => {
                let fields = a.iter().map(|(name, ty)| (name.clone(), ty.join(&b[name], deciders)));
                Self::Record(Rc::new(fields.collect()))
            }
            (Self::Int, Self::Int) | (Self::Real, Self::Real) => self.clone(),
            _ if let (Some(a), Some(b)) = (Mix::of(self), Mix::of(other)) => {
                Self::Number(a.join(&b, deciders))
            }
            _ if self == other => self.clone(),
            (Self::Str | Self::Message, Self::Str | Self::Message) => Self::Message,
            _ if self.widened() == Self::Any => other.widened(),
            _ => Self::Opaque,
        }
    }

    /// The join of all of `types`.
    pub fn join_all(types: impl IntoIterator<Item = Self>, deciders: &Dependencies) -> Self {
        types
            .into_iter()
            .fold(Self::Never, |all, next| all.join(&next, deciders))
    }

    /// The type of a sum or the like, where a real promotes an int, and a vector anything.
    pub fn promoted_with(&self, other: &Self) -> Self {
        if *self == Self::Vector || *other == Self::Vector {
            Self::Vector
        } else if *self == Self::Real || *other == Self::Real {
            Self::Real
        } else {
            match self.shuffled().join(&other.shuffled(), &Dependencies::new()) {
                Self::Number(mix) => Self::Number(Mix::any(mix.doubts)),
                other => other,
            }
        }
    }

    /// The type once the items of a list have changed places.
    pub fn shuffled(&self) -> Self {
        match self {
            Self::List(_) => Self::List(Rc::new(self.item(&Dependencies::new()))),
            _ => self.clone(),
        }
    }

    /// The type of the item at `position` of a value that `deciders` choose.
    pub fn item_at(&self, position: usize, deciders: &Dependencies) -> Self {
        match self {
            Self::List(item) => item.column(position).join(item.column(position), deciders),
            _ => self.item(deciders),
        }
    }

    /// The type of the item that `deciders` choose.
    pub fn item(&self, deciders: &Dependencies) -> Self {
        match self {
            Self::List(item) => {
                let any = Self::join_all(item.columns().iter().cloned(), deciders);
                any.join(&any, deciders)
            }
            Self::Str | Self::Message | Self::Never => self.clone(),
            Self::Vector => Self::Real,
            _ => self.widened(),
        }
    }

    /// With every number in it an int or a real, depending on `dependency`.
    pub fn generalised(&self, dependency: Dependency) -> Self {
        match self {
            Self::Int | Self::Real | Self::Number(_) => Self::Number(Mix::any([dependency].into())),
            Self::List(item) => {
                Self::row_of(item.columns().iter().map(|ty| ty.generalised(dependency)).collect())
            }
            Self::Record(fields) => {
                let each = fields
                    .iter()
                    .map(|(name, ty)| (name.clone(), ty.generalised(dependency)));
                Self::Record(Rc::new(each.collect()))
            }
            _ => self.clone(),
        }
    }

    /// Whether OpenSCAD's `==` on values of the two types is burin's. It would take a record for
    /// any list or record that has the same values.
    pub fn compares_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Never, _) | (_, Self::Never) => true,
            (Self::List(a), Self::List(b)) => a.paired(b).all(|(a, b)| a.compares_with(b)),
            (Self::Record(a), Self::Record(b)) => {
                a.keys().eq(b.keys()) && a.iter().all(|(name, ty)| ty.compares_with(&b[name]))
            }
            _ => !self.may_hold_record() && !other.may_hold_record(),
        }
    }

    fn may_hold_record(&self) -> bool {
        match self {
            Self::List(item) => item.columns().iter().any(Self::may_hold_record),
            _ => matches!(self, Self::Record(_) | Self::Opaque),
        }
    }

    /// Whether a value of this type may be a list.
    pub fn may_be_list(&self) -> bool {
        matches!(self, Self::List(_) | Self::Opaque | Self::Any)
    }
}
