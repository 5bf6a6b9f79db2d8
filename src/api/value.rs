//! The language's values, as plain data.

use crate::eval::{self, write_items};
use crate::syntax::Name;
use std::fmt;

/// What a variable or a parameter holds. It is displayed as a script would spell it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A whole number.
    Int(i32),
    /// A finite number.
    Real(f64),
    /// `true` or `false`.
    Bool(bool),
    /// Text.
    String(String),
    /// Values of any types.
    List(Vec<Value>),
    /// Two or three reals.
    Vector(Vec<f64>),
    /// Named values, in the order written.
    Record(Vec<(String, Value)>),
    /// The handle of a solid. Handles are numbered from 1 as they are made.
    Solid(i32),
    /// The handle of an outline.
    Outline(i32),
    /// The shape with nothing in it.
    Empty,
    /// What a statement leaves.
    Done,
}

impl Value {
    /// An int or a real, as a real.
    pub fn as_number(&self) -> Option<f64> {
        match *self {
            Self::Int(number) => Some(f64::from(number)),
            Self::Real(number) => Some(number),
            _ => None,
        }
    }

    pub(super) fn of(value: &eval::Value) -> Self {
        match value {
            eval::Value::Int(number) | eval::Value::Quotient(number, _) => Self::Int(*number),
            eval::Value::Real(number) => Self::Real(*number),
            eval::Value::Bool(truth) => Self::Bool(*truth),
            eval::Value::Str(text) => Self::String(text.to_string()),
            eval::Value::List(items) => Self::List(items.iter().map(Self::of).collect()),
            eval::Value::Vector(vector) => Self::Vector(vector.to_vec()),
            eval::Value::Record(record) => {
                let fields = record.fields();
                Self::Record(
                    fields
                        .map(|(name, held)| (name.to_string(), Self::of(held)))
                        .collect(),
                )
            }
            eval::Value::Solid(handle) => Self::Solid(*handle),
            eval::Value::Outline(handle) => Self::Outline(*handle),
            eval::Value::Empty => Self::Empty,
            eval::Value::Done => Self::Done,
        }
    }

    pub(super) fn of_store(store: &[(Name, eval::Value)]) -> Vec<(String, Self)> {
        store
            .iter()
            .map(|(name, value)| (name.to_string(), Self::of(value)))
            .collect()
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let plain = match self {
            Self::Int(number) => eval::Value::Int(*number),
            Self::Real(number) => eval::Value::Real(*number),
            Self::Bool(truth) => eval::Value::Bool(*truth),
            Self::String(text) => eval::Value::string(text),
            Self::Solid(handle) => eval::Value::Solid(*handle),
            Self::Outline(handle) => eval::Value::Outline(*handle),
            Self::Empty => eval::Value::Empty,
            Self::Done => eval::Value::Done,
            Self::List(items) => return write_items(out, ["[", "]"], items),
            Self::Vector(numbers) => {
                return write_items(out, ["vec(", ")"], numbers.iter().copied().map(Self::Real));
            }
            Self::Record(fields) => {
                let fields = fields.iter().map(|(name, value)| format!("{name}: {value}"));
                return write_items(out, ["{", "}"], fields);
            }
        };
        plain.fmt(out)
    }
}
