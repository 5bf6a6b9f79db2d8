//! Values: the terms that reduce no further.

use crate::diagnostic::{Problem, Result, Span};
use crate::limits::{self, grouped};
use crate::syntax::{Leaf, Literal, quoted};
use std::fmt::{self, Display, Write};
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
}

/// The items of a list, which is within the limits on size and depth.
#[derive(Clone, Debug, Default)]
pub struct List {
    items: Vec<Value>,
    /// Items at every level, a shared list counted each time: what printing or comparing costs.
    weight: usize,
    depth: u32,
}

impl List {
    /// Adds an item at the end.
    pub fn push(&mut self, item: Value) -> Result<()> {
        match &item {
            Value::List(inner) => {
                self.weight += inner.weight;
                self.depth = self.depth.max(inner.depth + 1);
            }
            Value::Str(text) => self.weight += text.len().saturating_sub(1),
            _ => {}
        }
        self.weight += 1;
        Self::allow(self.weight)?;
        if self.depth >= limits::NESTING {
            return Err(Problem::new(format!(
                "lists are nested past the limit of {} deep",
                grouped(limits::NESTING)
            )));
        }
        self.items.push(item);
        Ok(())
    }

    /// Refuses a list of more items than the limit.
    pub fn allow(count: usize) -> Result<()> {
        if count > limits::ITEMS {
            return Err(Problem::new(format!(
                "this list is past the limit of {} items",
                grouped(limits::ITEMS)
            )));
        }
        Ok(())
    }

    /// The items at every level.
    pub fn weight(&self) -> usize {
        self.weight
    }
}

impl std::ops::Deref for List {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        &self.items
    }
}

impl Value {
    /// A string value.
    pub fn string(text: impl Into<String>) -> Self {
        Self::Str(Arc::new(text.into()))
    }

    /// A list value, unless it is past a limit.
    pub fn list(items: impl IntoIterator<Item = Value>) -> Result<Self> {
        let items = items.into_iter();
        let mut list = List {
            items: Vec::with_capacity(items.size_hint().0),
            ..List::default()
        };
        for item in items {
            list.push(item)?;
        }
        Ok(Self::List(Arc::new(list)))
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
            (Self::List(a), Self::List(b)) => a.items == b.items,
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
            Self::List(items) => {
                out.write_char('[')?;
                for (index, item) in items.iter().enumerate() {
                    write!(out, "{}{item}", if index > 0 { ", " } else { "" })?;
                }
                out.write_char(']')
            }
        }
    }
}
