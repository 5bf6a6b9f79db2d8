//! The values that text can spell, and what a term needs of the values at its leaves.

use crate::diagnostic::Result;
use std::fmt::Display;

/// A value as it is written.
#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Int(i32),
    Real(f64),
    Bool(bool),
    Str(String),
    Done,
    Empty,
    /// A handle, which only a term file can spell.
    Solid(i32),
    /// Likewise.
    Outline(i32),
}

/// The values at a term's leaves. Each is displayed as text that a term file reads back.
pub trait Leaf: Clone + Display + From<Literal> {
    /// The value that a term file writes as `[a, b]`, unless it is past a limit.
    fn from_items(items: Vec<Self>) -> Result<Self>;

    /// As it is displayed, except that a string stands without quotes.
    fn to_plain_text(&self) -> String;
}
