//! Functions that make a whole list, or read one.

use super::points::is_point;
use super::{Call, Kind};
use crate::diagnostic::{Problem, Result, excerpt};
use crate::eval::{Value, operators};
use crate::limits::{self, grouped};
use crate::syntax::Operator;

/// The numbers a step apart. The converter's helper does the same arithmetic.
pub fn steps_by(call: &mut Call) -> Result<Value> {
    let (from, to) = ends(call)?;
    let step = call.number("by")?;
    if step == 0.0 {
        return Err(call.fault("by", "cannot be zero"));
    }
    let strides = (to - from) / step;
    // The share of a step that rounding may account for, which grows with the size of the ends.
    let slack = (1e-9 + 1e-15 * (from.abs() + to.abs()) / step.abs()).min(0.25);
    if strides < -slack {
        return Err(call
            .fault("by", format!("is {step}, which leads away from {to} when it starts at {from}"))
            .help(format!("give `by: {}`, or swap the ends", -step)));
    }
    let last = (strides + slack).floor();
    if last >= limits::ITEMS as f64 {
        let limit = grouped(limits::ITEMS);
        return Err(call.fault("by", format!("makes a list past the limit of {limit} items")));
    }
    let is_reached = last > 0.0 && strides - last <= slack;
    let end = if is_reached { to } else { from + last * step };
    ending_with(call, last as u32, end, |index| from + index * step)
}

/// So many numbers, evenly spaced.
pub fn steps_counted(call: &mut Call) -> Result<Value> {
    let (from, to) = ends(call)?;
    let last = call.count("count", 2..=limits::ITEMS as u32)? - 1;
    ending_with(call, last, to, |index| from + (to - from) * index / f64::from(last))
}

fn ends(call: &mut Call) -> Result<(f64, f64)> {
    let from = call.number("from")?;
    let to = call.number("to")?;
    if !((to - from) * limits::ITEMS as f64).is_finite() {
        return Err(Problem::new("the ends of `steps` are too far apart to work with"));
    }
    Ok((from, to))
}

/// The list of `item` at each index before `last`, and then `end`.
fn ending_with(call: &mut Call, last: u32, end: f64, item: impl Fn(f64) -> f64) -> Result<Value> {
    call.state.spend(u64::from(last) + 1)?;
    let numbers = (0..last).map(f64::from).map(item).chain([end]);
    Value::list(numbers.map(Value::Real))
}

/// Adds numbers as `+` does, or points as vectors.
pub fn sum(call: &mut Call) -> Result<Value> {
    let items = match call.value("list", Kind::List) {
        Value::List(items) => items,
        Value::Vector(vector) => return sum_of(call, &Vec::from_iter(vector.reals())),
        other => return Err(call.wrong_type("list", "a list", &other)),
    };
    call.state.spend(items.len() as u64)?;
    sum_of(call, &items)
}

fn sum_of(call: &mut Call, items: &[Value]) -> Result<Value> {
    let of_points = items.first().is_some_and(is_point);
    let mut total = None;
    for (index, item) in items.iter().enumerate() {
        let term = if of_points && is_point(item) {
            Value::vector(&operators::point(call.state, item)?)?
        } else if !of_points && item.as_number().is_some() {
            item.clone()
        } else {
            let item = excerpt(&item.to_string());
            let fault = format!("must be all numbers or all vectors, but item {index} is {item}");
            return Err(call.fault("list", fault));
        };
        total = Some(match total {
            Some(total) => {
                operators::binary(call.state, Operator::Add, total, term, call.term.span)?
            }
            None => term,
        });
    }
    Ok(total.unwrap_or(Value::Int(0)))
}

/// A list, a string or a vector, from its end to its start.
pub fn reverse(call: &mut Call) -> Result<Value> {
    match call.value("list", Kind::ListOrString) {
        Value::List(items) => {
            call.state.spend(items.len() as u64)?;
            Value::list(items.iter().rev().cloned())
        }
        Value::Str(text) => {
            call.state.spend(text.len() as u64)?;
            Ok(Value::string(text.chars().rev().collect::<String>()))
        }
        Value::Vector(vector) => Value::vector(&Vec::from_iter(vector.iter().rev().copied())),
        other => Err(call.wrong_type("list", "a list or a string", &other)),
    }
}
