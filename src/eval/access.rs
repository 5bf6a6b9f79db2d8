//! Taking values apart: by index, by field, by unpacking, and item by item.

use super::vector::{AXES, check_point, point};
use super::{List, Record, State, Term, Value};
use crate::diagnostic::{Problem, Result, counted, excerpt};

/// The most fields that an error lists.
const FIELDS_LISTED: usize = 12;

/// `whole[position]`.
pub fn index(state: &mut State, whole: &Value, position: &Value) -> Result<Value> {
    if let Value::Record(_) = whole {
        return Err(Problem::new("a record has no index").help("name a field, as in `port.width`"));
    }
    let (&Value::Int(position) | &Value::Quotient(position, _)) = position else {
        return Err(Problem::new(format!("an index is an int, not {}", position.kind()))
            .help("`floor(x)` and `round(x)` give ints"));
    };
    let at = usize::try_from(position).unwrap_or(usize::MAX);
    let (item, length) = match whole {
        Value::List(items) => (items.get(at).cloned(), items.len()),
        Value::Vector(vector) => (vector.reals().nth(at), vector.len()),
        Value::Str(text) => {
            state.spend(whole.weight())?;
            (text.chars().nth(at).map(Value::string), text.chars().count())
        }
        _ => {
            return Err(Problem::new(format!(
                "only a list, a vector or a string has items, and this is {}",
                whole.kind()
            )));
        }
    };
    item.ok_or_else(|| {
        Problem::new(format!("there is no item {position} in {} of length {length}", whole.kind()))
            .help("items are numbered from 0")
    })
}

/// `whole.name`: a field of a record, or a number of a point.
pub fn field(state: &mut State, whole: &Value, name: &str) -> Result<Value> {
    match whole {
        Value::Record(record) => {
            state.spend(record.fields().len() as u64 / 16)?;
            record.get(name).cloned().ok_or_else(|| no_such_field(record, name))
        }
        Value::Vector(_) | Value::List(_)
            if let Some(axis) = AXES.iter().position(|&axis| axis == name) =>
        {
            coordinate(state, whole, axis)
        }
        _ => Err(has_no_fields(whole, name)),
    }
}

/// An item of a list keeps its type, so `p.x` is always `p[0]`.
fn coordinate(state: &mut State, whole: &Value, axis: usize) -> Result<Value> {
    let number = match whole {
        Value::List(items) => check_point(items).map(|()| items.get(axis).cloned())?,
        _ => point(state, whole)?.reals().nth(axis),
    };
    number.ok_or_else(|| Problem::new("this point has two numbers, so it has no `z`"))
}

fn no_such_field(record: &Record, name: &str) -> Problem {
    let names = || record.fields().map(|(name, _)| &**name);
    let listed: Vec<String> = names()
        .take(FIELDS_LISTED)
        .map(|name| format!("`{}`", excerpt(name)))
        .collect();
    let help = match record.fields().len() {
        0 => "it has no fields".to_owned(),
        1..=FIELDS_LISTED => format!("it has {}", listed.join(", ")),
        _ => format!("it has {}, and more", listed.join(", ")),
    };
    Problem::new(format!("this record has no field `{}`", excerpt(name)))
        .help(help)
        .suggest(name, names())
}

fn has_no_fields(whole: &Value, name: &str) -> Problem {
    let help = match whole {
        _ if super::builtins::exists(name) => format!("a call has brackets: `.{name}()`"),
        Value::Solid(_) | Value::Outline(_) => {
            "measure it, as in `size(part).x` or `anchor(part, \"top\").z`".to_owned()
        }
        Value::List(_) if name == "length" => "`len(list)` counts its items".to_owned(),
        _ => "a record has fields, and a point has `x`, `y` and `z`".to_owned(),
    };
    Problem::new(format!("{} has no field `{}`", whole.kind(), excerpt(name))).help(help)
}

/// The items of a list or a vector, for a pattern that takes `count`.
pub fn unpack(whole: &Value, count: usize) -> Result<Vec<Value>> {
    let length = match whole {
        Value::List(items) if items.len() == count => return Ok(items.to_vec()),
        Value::Vector(vector) if vector.len() == count => return Ok(vector.reals().collect()),
        Value::List(items) => items.len(),
        Value::Vector(vector) => vector.len(),
        other => {
            return Err(Problem::new(format!(
                "only a list or a vector can be unpacked, and this is {}",
                other.kind()
            )));
        }
    };
    let wanted = counted(count, "item", "items");
    Err(Problem::new(format!("this unpacks {wanted} from {} of length {length}", whole.kind()))
        .help("give a name for each item"))
}

/// The list that `for` runs over: a list itself, a string's characters or a vector's numbers.
pub fn sequence(state: &mut State, value: Value, source: &Term) -> Result<Value> {
    let list = match &value {
        Value::List(_) => return Ok(value),
        Value::Vector(vector) => Value::list(vector.reals()),
        Value::Str(text) => state
            .spend(text.len() as u64)
            .and_then(|()| Value::list(text.chars().map(Value::string))),
        other => Err(not_a_sequence(other)),
    };
    list.map_err(|problem| problem.at(source.span))
}

/// The items of what [`sequence`] gave.
pub fn items<'a>(value: &'a Value, source: &Term) -> Result<&'a List> {
    match value {
        Value::List(items) => Ok(items),
        other => Err(not_a_sequence(other).at(source.span)),
    }
}

fn not_a_sequence(value: &Value) -> Problem {
    let kind = value.kind();
    Problem::new(format!("`for` runs over a list or a range, and this is {kind}"))
        .help("to count, write `for i in 0..n`")
}
