//! Functions of numbers, strings and lists.

use super::Call;
use crate::diagnostic::{Problem, Result};
use crate::eval::{Value, operators, variables};
use crate::geometry::{cos_degrees, sin_degrees};
use crate::syntax::Operator;
use std::cmp::Ordering;

pub fn tan(angle: f64) -> f64 {
    sin_degrees(angle) / cos_degrees(angle)
}

/// Whole degrees come out whole, so that `asin(0.5)` is 30.
pub fn degrees(radians: f64) -> f64 {
    let angle = radians.to_degrees();
    if (angle - angle.round()).abs() <= 4.0 * f64::EPSILON * angle.abs() {
        angle.round()
    } else {
        angle
    }
}

fn first(call: &mut Call) -> Result<f64> {
    call.real(call.binding.row.parameters[0])
}

fn finite(call: &Call, result: f64) -> Result<Value> {
    if result.is_finite() {
        return Ok(Value::Real(result));
    }
    let arguments: Vec<String> = call
        .binding
        .row
        .parameters
        .iter()
        .map(|name| call.value(name).to_string())
        .collect();
    Err(Problem::new(format!(
        "{}({}) is not a finite number",
        call.binding.row.name,
        arguments.join(", ")
    )))
}

pub fn real(call: &mut Call, function: fn(f64) -> f64) -> Result<Value> {
    let result = function(first(call)?);
    finite(call, result)
}

pub fn real_of_two(call: &mut Call, function: fn(f64, f64) -> f64) -> Result<Value> {
    let result = function(first(call)?, call.real(call.binding.row.parameters[1])?);
    finite(call, result)
}

pub fn int2real(call: &mut Call) -> Result<Value> {
    let value = call.value("n");
    value
        .as_int()
        .map(|number| Value::Real(f64::from(number)))
        .ok_or_else(|| call.wrong_type("n", "an int", &value))
}

pub fn whole(call: &mut Call, rounding: fn(f64) -> f64) -> Result<Value> {
    let rounded = match call.value("x") {
        // Rounding down says that losing the remainder was meant.
        Value::Quotient(number, _) if number >= 0 && rounding(0.5) == 0.0 => f64::from(number),
        _ => rounding(first(call)?),
    };
    as_int(rounded).map(Value::Int).ok_or_else(|| {
        Problem::new(format!("overflow: {rounded:e} does not fit in an int of 32 bits"))
    })
}

pub fn as_int(whole: f64) -> Option<i32> {
    Some(whole as i32).filter(|&int| f64::from(int) == whole)
}

pub fn abs(call: &mut Call) -> Result<Value> {
    let value = call.value("x");
    match value.as_number() {
        Some(number) if number.is_sign_negative() => {
            operators::unary(Operator::Neg, value, call.term.span)
        }
        Some(_) => Ok(value),
        None => Err(call.wrong_type("x", "a number", &value)),
    }
}

/// An int only if all are ints.
pub fn extreme(call: &mut Call, wanted: Ordering) -> Result<Value> {
    let values = call.spread()?;
    let mut best: Option<(f64, &Value)> = None;
    for (value, span) in &values {
        let number = value.as_number().ok_or_else(|| {
            Problem::new(format!("`{}` takes numbers, not {}", call.binding.row.name, value.kind()))
                .at(*span)
        })?;
        if best.is_none_or(|(so_far, _)| number.partial_cmp(&so_far) == Some(wanted)) {
            best = Some((number, value));
        }
    }
    let (number, value) = best.ok_or_else(|| {
        Problem::new(format!("`{}` needs at least one number", call.binding.row.name))
    })?;
    // A quotient spoils the result if it wins, or might have won with its remainder.
    let lost = values.iter().find_map(|(rival, _)| match *rival {
        Value::Quotient(whole, lost) if (f64::from(whole) - number).abs() < 1.0 => Some(lost),
        _ => None,
    });
    if values.iter().any(|(value, _)| matches!(value, Value::Real(_))) {
        if let Some(lost) = lost {
            call.state.warn_of_remainder(lost);
        }
        return Ok(Value::Real(number));
    }
    Ok(lost.map_or_else(|| value.clone(), |lost| Value::Quotient(number as i32, lost)))
}

pub fn joined(call: &mut Call, separator: &str) -> Result<String> {
    let mut text = String::new();
    for (position, value) in call.arguments.iter().enumerate() {
        text += if position > 0 { separator } else { "" };
        text += &value.plain_text();
        operators::allow_string(text.len())?;
    }
    call.state.spend(text.len() as u64)?;
    Ok(text)
}

pub fn str(call: &mut Call) -> Result<Value> {
    joined(call, "").map(Value::string)
}

pub fn len(call: &mut Call) -> Result<Value> {
    match call.value("list") {
        Value::List(items) => Ok(Value::Int(items.len() as i32)),
        Value::Str(text) => call
            .state
            .spend(text.len() as u64 / 64)
            .map(|()| Value::Int(text.chars().count() as i32)),
        other => Err(call.wrong_type("list", "a list or a string", &other)),
    }
}

pub fn append(call: &mut Call) -> Result<Value> {
    let item = variables::storable(
        call.take("item"),
        call.term.children().next_back().unwrap_or(call.term),
    )?;
    match call.take("list") {
        Value::List(items) => operators::extend(call.state, items, &[item]),
        other => Err(call.wrong_type("list", "a list", &other)),
    }
}
