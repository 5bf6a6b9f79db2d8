//! What both machines do when a variable is read or written.

use crate::diagnostic::{Problem, Result, Span, excerpt};
use crate::eval::{Form, Term, Value};
use crate::syntax::Name;

/// The names that have a value until a script gives them another.
pub fn constant(name: &str) -> Option<Value> {
    (name == "pi").then_some(Value::Real(std::f64::consts::PI))
}

/// The value of a name that is in no store. `known` are the variables in sight.
pub fn fallback<'a>(
    name: &str,
    span: Span,
    known: impl Iterator<Item = &'a Name> + Clone,
) -> Result<Value> {
    constant(name).ok_or_else(|| {
        let problem = Problem::new(format!("`{}` has no value", excerpt(name))).at(span);
        if known.clone().any(|other| &**other == name) {
            problem.help("it is assigned, but not before this line runs")
        } else if super::builtins::exists(name) {
            problem.help(format!("`{name}` is a function: call it as `{name}(…)`"))
        } else {
            let words = ["true", "false", "empty", "pi", "paint", "clear", "init"];
            problem
                .help(format!("give it one first, with `{} := …;`", excerpt(name)))
                .suggest(name, known.map(|other| &**other).chain(words))
        }
    })
}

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

pub fn nothing_to_store(span: Span) -> Problem {
    Problem::new("this gives no value to store").at(span)
}

pub fn list(items: impl Iterator<Item = Value>, term: &Term) -> Result<Value> {
    let items: Result<Vec<Value>> = items
        .zip(term.children())
        .map(|(item, source)| storable(item, source))
        .collect();
    Value::list(items?).map_err(|problem| problem.at(term.span))
}
