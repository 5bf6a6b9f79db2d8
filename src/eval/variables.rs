//! What both machines check when a value is stored.

use crate::diagnostic::{Problem, Result, Span};
use crate::eval::{Form, Term, Value};

/// `done` is what a statement leaves, so storing it is always a slip.
#[inline]
pub fn storable(value: Value, source: &Term) -> Result<Value> {
    if matches!(value, Value::Done) {
        Err(no_value(source))
    } else {
        Ok(value)
    }
}

fn no_value(source: &Term) -> Problem {
    match &source.form {
        Form::Call { callee, .. } => Problem::new(format!("`{callee}` gives no value to store"))
            .help("a function gives its value with `return`")
            .at(source.span),
        _ => nothing_to_store(source.span),
    }
}

/// The error for storing `done`.
pub fn nothing_to_store(span: Span) -> Problem {
    Problem::new("this gives no value to store").at(span)
}

/// The value of the `list` term whose operands have these values.
pub fn list(items: impl Iterator<Item = Value>, term: &Term) -> Result<Value> {
    let items: Result<Vec<Value>> = items
        .zip(term.children())
        .map(|(item, source)| storable(item, source))
        .collect();
    Value::list(items?).map_err(|problem| problem.at(term.span))
}
