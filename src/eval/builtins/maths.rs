//! Functions of numbers, strings and lists.

use super::{Call, Kind, Parameter};
use crate::diagnostic::{Problem, Result};
use crate::eval::{List, Value, operators, variables};
use crate::geometry::{cos_degrees, sin_degrees};
use crate::syntax::Operator;
use std::cmp::Ordering;

/// The tangent of an angle in degrees, which is infinite at a right angle.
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

/// The one argument of a function of one number.
fn operand(call: &mut Call) -> Result<f64> {
    let &[Parameter { name, kind: kind @ (Kind::Number | Kind::Angle), .. }] =
        call.form().parameters
    else {
        unreachable!("`{}` is no function of one number", call.form().name)
    };
    call.real(name, kind)
}

fn finite(call: &Call, result: f64) -> Result<Value> {
    if result.is_finite() {
        return Ok(Value::Real(result));
    }
    let form = call.form();
    let values = form
        .parameters
        .iter()
        .map(|parameter| call.value(parameter.name, parameter.kind));
    let values: Vec<String> = values.map(|value| value.to_string()).collect();
    Err(Problem::new(format!("{}({}) is not a finite number", form.name, values.join(", "))))
}

/// Runs a function of one number.
pub fn real(call: &mut Call, function: fn(f64) -> f64) -> Result<Value> {
    let result = function(operand(call)?);
    finite(call, result)
}

/// The angle of a point.
pub fn atan2(call: &mut Call) -> Result<Value> {
    let radians = call.number("y")?.atan2(call.number("x")?);
    finite(call, degrees(radians))
}

/// A power, as a real.
pub fn pow(call: &mut Call) -> Result<Value> {
    let power = call.number("x")?.powf(call.number("y")?);
    finite(call, power)
}

/// Takes a handle too, as the rules do.
pub fn int2real(call: &mut Call) -> Result<Value> {
    let value = call.value("n", Kind::Int);
    match value.as_int() {
        Some(number) => Ok(Value::Real(f64::from(number))),
        None => Err(call.wrong_type("n", "an int", &value)),
    }
}

/// Runs a function that rounds a number to an int.
pub fn whole(call: &mut Call, rounding: fn(f64) -> f64) -> Result<Value> {
    let rounded = match call.value("x", Kind::Number) {
        // Rounding down says that losing the remainder was meant.
        Value::Quotient(number, _) if number >= 0 && rounding(0.5) == 0.0 => f64::from(number),
        _ => rounding(operand(call)?),
    };
    as_int(rounded).map(Value::Int).ok_or_else(|| {
        Problem::new(format!("overflow: {rounded:e} does not fit in an int of 32 bits"))
    })
}

/// `None` if it does not fit.
pub fn as_int(whole: f64) -> Option<i32> {
    Some(whole as i32).filter(|&int| f64::from(int) == whole)
}

/// Keeps an int an int.
pub fn abs(call: &mut Call) -> Result<Value> {
    let value = call.value("x", Kind::Number);
    match value.as_number() {
        Some(number) if number.is_sign_negative() => {
            operators::unary(Operator::Neg, value, call.term.span)
        }
        Some(_) => Ok(value),
        None => Err(call.wrong_type("x", "a number", &value)),
    }
}

/// The least number.
pub fn min(call: &mut Call) -> Result<Value> {
    extreme(call, Ordering::Less)
}

/// The greatest number.
pub fn max(call: &mut Call) -> Result<Value> {
    extreme(call, Ordering::Greater)
}

/// An int only if all are ints.
fn extreme(call: &mut Call, wanted: Ordering) -> Result<Value> {
    let callee = call.form().name;
    let values = call.spread(Kind::Number)?;
    let mut best: Option<(f64, &Value)> = None;
    for (value, span) in &values {
        let Some(number) = value.as_number() else {
            let message = format!("`{callee}` takes numbers, not {}", value.kind());
            return Err(Problem::new(message).at(*span));
        };
        if best.is_none_or(|(so_far, _)| number.partial_cmp(&so_far) == Some(wanted)) {
            best = Some((number, value));
        }
    }
    let Some((number, value)) = best else {
        return Err(Problem::new(format!("`{callee}` needs at least one number")));
    };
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

/// The values as text, within the limit on a string's length.
pub fn joined(values: &[Value], separator: &str) -> Result<String> {
    let mut text = String::new();
    for (position, value) in values.iter().enumerate() {
        text += if position > 0 { separator } else { "" };
        text += &value.plain_text();
        operators::allow_string(text.len())?;
    }
    Ok(text)
}

/// Joins its arguments.
pub fn str(call: &mut Call) -> Result<Value> {
    let text = joined(call.all(Kind::Any), "")?;
    call.state.spend(text.len() as u64)?;
    Ok(Value::string(text))
}

/// Counts items or characters.
pub fn len(call: &mut Call) -> Result<Value> {
    match call.value("list", Kind::ListOrString) {
        Value::List(items) => Ok(Value::Int(items.len() as i32)),
        Value::Vector(vector) => Ok(Value::Int(vector.len() as i32)),
        Value::Str(text) => {
            call.state.spend(text.len() as u64 / 64)?;
            Ok(Value::Int(text.chars().count() as i32))
        }
        other => Err(call.wrong_type("list", "a list or a string", &other)),
    }
}

/// Adds to the list in place if nothing else holds it.
pub fn append(call: &mut Call) -> Result<Value> {
    let last = call.term.children().next_back().unwrap_or(call.term);
    let item = variables::storable(call.take("item", Kind::Any), last)?;
    match call.take("list", Kind::List) {
        Value::List(items) => operators::grown(call.state, List::extended(items, &[item])?),
        other => Err(call.wrong_type("list", "a list", &other)),
    }
}
