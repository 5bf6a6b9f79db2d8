//! Values: the terms that reduce no further.

use super::{List, Vector};
use crate::diagnostic::{Problem, Result, Span};
use crate::syntax::{Leaf, Literal, Name, quoted};
use std::fmt::{self, Display};
use std::sync::Arc;

/// What a term reduces to. Cloning is cheap.
#[derive(Clone, Debug)]
pub enum Value {
    Int(i32),
    Real(f64),
    Bool(bool),
    Done,
    Empty,
    /// An int that came from a division, at this place, that lost a remainder.
    Quotient(i32, Span),
    /// An int that remembers being the handle of a solid.
    Solid(i32),
    /// An int that remembers being the handle of an outline.
    Outline(i32),
    Str(Arc<String>),
    List(Arc<List>),
    Vector(Arc<Vector>),
    Record(Arc<Record>),
}

/// Named values, in the order written. It has the limits of a list.
#[derive(Clone, Debug)]
pub struct Record {
    /// No two are alike.
    names: Vec<Name>,
    values: List,
}

impl Record {
    /// Each name with its value.
    pub fn fields(&self) -> impl ExactSizeIterator<Item = (&Name, &Value)> {
        self.names.iter().zip(self.values.iter())
    }

    /// The values alone.
    pub fn values(&self) -> &List {
        &self.values
    }

    /// The value of the field `name`, if it has one.
    pub fn get(&self, name: &str) -> Option<&Value> {
        Some(self.fields().find(|field| &**field.0 == name)?.1)
    }

    /// The fields in the order of their names, for comparing.
    pub fn sorted_fields(&self) -> Vec<(&Name, &Value)> {
        let mut fields: Vec<_> = self.fields().collect();
        fields.sort_unstable_by_key(|field| field.0);
        fields
    }
}

impl Value {
    /// A string value.
    pub fn string(text: impl Into<String>) -> Self {
        Self::Str(Arc::new(text.into()))
    }

    /// A list value, unless it is past a limit.
    pub fn list(items: impl IntoIterator<Item = Value>) -> Result<Self> {
        Ok(Self::List(Arc::new(List::of(items)?)))
    }

    /// A vector of two or three `numbers`, unless one is not finite.
    pub fn vector(numbers: &[f64]) -> Result<Self> {
        let Some(vector) = Vector::new(numbers) else {
            let count = numbers.len();
            return Err(Problem::new(format!("a vector has 2 or 3 numbers, not {count}")));
        };
        if !numbers.iter().all(|number| number.is_finite()) {
            return Err(Problem::new("the result is too large: it is not a finite number"));
        }
        Ok(Self::Vector(Arc::new(vector)))
    }

    /// A record of `fields` whose names differ, unless it is past a limit.
    pub fn record(fields: Vec<(Name, Value)>) -> Result<Self> {
        let mut record = Record { names: Vec::new(), values: List::default() };
        for (name, value) in fields {
            record.names.push(name);
            record.values.push(value)?;
        }
        Ok(Self::Record(Arc::new(record)))
    }

    /// What reading it whole costs, in steps.
    pub fn weight(&self) -> u64 {
        match self {
            Self::List(list) => list.weight() as u64,
            Self::Record(record) => record.values.weight() as u64,
            Self::Str(text) => text.len() as u64 / 16,
            _ => 0,
        }
    }

    /// The int32 that the rules see, whatever else it remembers.
    pub fn as_int(&self) -> Option<i32> {
        match *self {
            Self::Int(number)
            | Self::Quotient(number, _)
            | Self::Solid(number)
            | Self::Outline(number) => Some(number),
            _ => None,
        }
    }

    /// A real, or an int that is not a handle.
    pub fn as_number(&self) -> Option<f64> {
        match *self {
            Self::Real(number) => Some(number),
            Self::Int(number) | Self::Quotient(number, _) => Some(f64::from(number)),
            _ => None,
        }
    }

    /// Whether it stands for a solid or an outline.
    pub fn is_handle(&self) -> bool {
        matches!(self, Self::Solid(_) | Self::Outline(_))
    }

    /// As `print` and `str` give it: a string stands without quotes.
    pub fn plain_text(&self) -> String {
        match self {
            Self::Str(text) => text.to_string(),
            _ => self.to_string(),
        }
    }

    /// What it is, as a message says it.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Int(_) | Self::Quotient(..) => "an int",
            Self::Real(_) => "a real",
            Self::Bool(_) => "a bool",
            Self::Done => "`done`",
            Self::Empty => "`empty`",
            Self::Solid(_) => "a solid",
            Self::Outline(_) => "an outline",
            Self::Str(_) => "a string",
            Self::List(_) => "a list",
            Self::Vector(_) => "a vector",
            Self::Record(_) => "a record",
        }
    }
}

/// The same kind and the same content. The language's `==` is looser: it promotes ints.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Real(a), Self::Real(b)) => a.to_bits() == b.to_bits(),
            (Self::Bool(a), Self::Bool(b)) => a == b,
            (Self::Str(a), Self::Str(b)) => a == b,
            (Self::List(a), Self::List(b)) => a[..] == b[..],
            (Self::Vector(a), Self::Vector(b)) => a.reals().eq(b.reals()),
            (Self::Record(a), Self::Record(b)) => a.fields().eq(b.fields()),
            _ => self.kind() == other.kind() && self.as_int() == other.as_int(),
        }
    }
}

impl From<Literal> for Value {
    fn from(literal: Literal) -> Self {
        match literal {
            Literal::Int(number) => Self::Int(number),
            Literal::Real(number) => Self::Real(number),
            Literal::Bool(truth) => Self::Bool(truth),
            Literal::Str(text) => Self::string(text),
            Literal::Done => Self::Done,
            Literal::Empty => Self::Empty,
            Literal::Solid(handle) => Self::Solid(handle),
            Literal::Outline(handle) => Self::Outline(handle),
        }
    }
}

impl Leaf for Value {
    fn from_items(items: Vec<Self>) -> Result<Self> {
        Self::list(items)
    }

    fn from_fields(fields: Vec<(Name, Self)>) -> Result<Self> {
        Self::record(fields)
    }

    fn from_reals(numbers: &[f64]) -> Result<Self> {
        Self::vector(numbers)
    }

    fn as_real(&self) -> Option<f64> {
        self.as_number().filter(|_| matches!(self, Self::Real(_)))
    }

    fn to_plain_text(&self) -> String {
        self.plain_text()
    }
}

impl Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Int(number) | Self::Quotient(number, _) => write!(out, "{number}"),
            // The shortest digits that read back as this real, and never as an int.
            Self::Real(number) => write!(out, "{number:?}"),
            Self::Bool(truth) => write!(out, "{truth}"),
            Self::Done => out.write_str("done"),
            Self::Empty => out.write_str("empty"),
            Self::Solid(handle) => write!(out, "solid({handle})"),
            Self::Outline(handle) => write!(out, "outline({handle})"),
            Self::Str(text) => out.write_str(&quoted(text)),
            Self::List(items) => write_items(out, ["[", "]"], items.iter()),
            Self::Vector(vector) => write_items(out, ["vec(", ")"], vector.reals()),
            Self::Record(record) => {
                let fields = record.fields().map(|(name, value)| format!("{name}: {value}"));
                write_items(out, ["{", "}"], fields)
            }
        }
    }
}

/// Writes `items`, with commas between them, inside a pair of brackets.
pub fn write_items(
    out: &mut fmt::Formatter,
    [open, close]: [&str; 2],
    items: impl IntoIterator<Item = impl Display>,
) -> fmt::Result {
    out.write_str(open)?;
    for (index, item) in items.into_iter().enumerate() {
        write!(out, "{}{item}", if index > 0 { ", " } else { "" })?;
    }
    out.write_str(close)
}
