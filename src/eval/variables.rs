//! What both machines check when a value is stored, put in another or taken out of one.

use crate::diagnostic::{Problem, Result, Span};
use crate::eval::{Form, State, Term, Value, operators};
use crate::syntax::{Ident, Pattern};
use std::sync::Arc;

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

/// The value of the `record` term whose fields have these values.
pub fn record(values: impl Iterator<Item = Value>, term: &Term) -> Result<Value> {
    let Form::Record { fields } = &term.form else { unreachable!("only a record has fields") };
    let mut named = Vec::with_capacity(fields.len());
    for (value, field) in values.zip(fields) {
        named.push((field.name.text.clone(), storable(value, &field.value)?));
    }
    Value::record(named).map_err(|problem| problem.at(term.span))
}

/// The value of `record.name`.
pub fn field(state: &mut State, record: &Value, name: &Ident) -> Result<Value> {
    operators::field(state, record, &name.text).map_err(|problem| problem.at(name.span))
}

/// Adds the value of `source` to the list that a comprehension is making.
pub fn collect(so_far: &mut Value, item: Value, source: &Term) -> Result<()> {
    let Value::List(items) = so_far else { unreachable!("a comprehension makes a list") };
    let item = storable(item, source)?;
    Arc::make_mut(items)
        .push(item)
        .map_err(|problem| problem.at(source.span))
}

/// The parts of the value of `source`, one for each of [`Pattern::names`].
pub fn unpack(pattern: &Pattern, value: Value, source: &Term) -> Result<Vec<Value>> {
    let mut parts = Vec::new();
    add_parts(pattern, storable(value, source)?, &mut parts)?;
    Ok(parts)
}

fn add_parts(pattern: &Pattern, value: Value, parts: &mut Vec<Value>) -> Result<()> {
    match pattern {
        Pattern::Name(name) if matches!(value, Value::Done) => {
            return Err(nothing_to_store(name.span));
        }
        Pattern::Name(_) => parts.push(value),
        Pattern::Items { items, span } => {
            let values =
                operators::unpack(&value, items.len()).map_err(|problem| problem.at(*span))?;
            for (item, value) in items.iter().zip(values) {
                add_parts(item, value, parts)?;
            }
        }
    }
    Ok(())
}
