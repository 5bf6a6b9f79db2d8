//! Arithmetic, comparison, and ranges.

pub use super::access::{field, items, sequence, unpack};
pub use super::vector::point;

use super::{State, access, vector};
use crate::diagnostic::{Problem, Result, Span};
use crate::eval::{List, Record, Term, Value};
use crate::limits::{self, grouped};
use crate::syntax::Operator;
use std::sync::Arc;

/// The common cases, which need no state. `None` leaves the case, or the error, to [`binary`].
pub fn quick(operator: Operator, left: &Value, right: &Value, span: Span) -> Option<Value> {
    use Value::{Int, Quotient, Real};
    match (left, right) {
        (&Int(a), &Int(b)) => ints(operator, a, b, || span, Some),
        (Int(_) | Real(_), Int(_) | Real(_)) => {
            reals(operator, left.as_number()?, right.as_number()?, Some)
        }
        (&Quotient(a, lost), &(Int(b) | Quotient(b, _))) | (&Int(a), &Quotient(b, lost)) => {
            match ints(operator, a, b, || span, Some)? {
                // What is worked out from it is still short of the remainder.
                Int(number) => Some(Quotient(number, lost)),
                other => Some(other),
            }
        }
        _ => None,
    }
}

// These three are the evaluator's hottest code. They hand their result to `give`, so that each kind
// of value is stored by itself, and they choose by `<`, since a `match` would jump through a table.

/// Arithmetic or a comparison on ints. `None` if it fails, or is neither.
#[inline(always)]
pub fn ints<T>(
    operator: Operator,
    a: i32,
    b: i32,
    span: impl Fn() -> Span,
    give: impl FnOnce(Value) -> Option<T>,
) -> Option<T> {
    if operator < Operator::Mul {
        give(Value::Int(if operator < Operator::Sub {
            a.checked_add(b)
        } else {
            a.checked_sub(b)
        }?))
    } else if operator < Operator::Div {
        give(Value::Int(a.checked_mul(b)?))
    } else if operator > Operator::Mod {
        give(Value::Bool(compare(operator, a, b)?))
    } else if operator > Operator::Div {
        give(Value::Int((b != 0).then(|| a.wrapping_rem(b))?))
    } else {
        let whole = a.checked_div(b)?;
        if whole * b == a {
            give(Value::Int(whole))
        } else {
            give(Value::Quotient(whole, span()))
        }
    }
}

/// As [`ints`], on reals.
#[inline(always)]
pub fn reals<T>(
    operator: Operator,
    a: f64,
    b: f64,
    give: impl FnOnce(Value) -> Option<T>,
) -> Option<T> {
    let result = if operator < Operator::Mul {
        if operator < Operator::Sub { a + b } else { a - b }
    } else if operator < Operator::Mod {
        if operator < Operator::Div { a * b } else { a / b }
    } else if operator > Operator::Mod {
        return give(Value::Bool(compare(operator, a, b)?));
    } else {
        a % b
    };
    if result.is_finite() {
        give(Value::Real(result))
    } else {
        None
    }
}

#[inline(always)]
fn compare<T: PartialOrd>(operator: Operator, a: T, b: T) -> Option<bool> {
    if operator < Operator::Lt {
        Some(if operator < Operator::Ge { a > b } else { a >= b })
    } else if operator < Operator::Eq {
        Some(if operator < Operator::Le { a < b } else { a <= b })
    } else {
        (operator <= Operator::Ne).then(|| (a == b) == (operator < Operator::Ne))
    }
}

/// Whether it is one of `+ - * / %`.
pub fn is_arithmetic(operator: Operator) -> bool {
    matches!(
        operator,
        Operator::Add | Operator::Sub | Operator::Mul | Operator::Div | Operator::Mod
    )
}

/// Any operator of two operands, whose term is at `span`.
pub fn binary(
    state: &mut State,
    operator: Operator,
    left: Value,
    right: Value,
    span: Span,
) -> Result<Value> {
    match quick(operator, &left, &right, span) {
        Some(value) => Ok(value),
        None => uncommon(state, operator, left, right, span).map_err(|problem| problem.at(span)),
    }
}

fn uncommon(
    state: &mut State,
    operator: Operator,
    left: Value,
    right: Value,
    span: Span,
) -> Result<Value> {
    match (operator, left, right) {
        (Operator::Range | Operator::RangeTo, left, right) => {
            let (start, end) = range_ends(operator, &left, &right)?;
            List::allow((end - start).max(0) as usize)?;
            state.spend((end - start).max(0) as u64)?;
            Value::list((start..end).map(|number| Value::Int(number as i32)))
        }
        (Operator::Index, whole, position) => access::index(state, &whole, &position),
        (Operator::Eq | Operator::Ne, left, right) => {
            state.spend(left.weight().min(right.weight()))?;
            let same =
                equal(state, &left, &right).ok_or_else(|| mismatch(operator, &left, &right))?;
            Ok(Value::Bool(same == (operator == Operator::Eq)))
        }
        (Operator::Add, Value::Str(mut text), Value::Str(more)) => {
            allow_string(text.len() + more.len())?;
            let copied = if Arc::strong_count(&text) > 1 { text.len() } else { 0 };
            state.spend((more.len() + copied) as u64 / 16)?;
            Arc::make_mut(&mut text).push_str(&more);
            Ok(Value::Str(text))
        }
        (Operator::Add, Value::List(list), Value::List(more)) => {
            grown(state, List::joined(list, more)?)
        }
        (_, left @ Value::Vector(_), right) | (_, left, right @ Value::Vector(_)) => {
            vector::arithmetic(state, operator, &left, &right)?
                .ok_or_else(|| mismatch(operator, &left, &right))
        }
        (_, left, right) => match (left.as_int(), right.as_int()) {
            (Some(a), Some(b)) => {
                if is_arithmetic(operator) && (left.is_handle() || right.is_handle()) {
                    state.warn(span, "handle arithmetic", || arithmetic_on_a_handle(operator));
                }
                checked_ints(operator, a, b, span)
            }
            _ => match (state.promote(&left), state.promote(&right)) {
                (Some(a), Some(b)) => checked_reals(operator, a, b),
                _ => Err(mismatch(operator, &left, &right)),
            },
        },
    }
}

fn checked_ints(operator: Operator, a: i32, b: i32, span: Span) -> Result<Value> {
    match ints(operator, a, b, || span, Some) {
        Some(value) => Ok(value),
        None if b == 0 => Err(Problem::new("division by zero")),
        None => Err(overflow(&format!("{a} {} {b}", operator.sign()))),
    }
}

fn checked_reals(operator: Operator, a: f64, b: f64) -> Result<Value> {
    match reals(operator, a, b, Some) {
        Some(value) => Ok(value),
        None if b == 0.0 => Err(Problem::new("division by zero")),
        None => Err(Problem::new("the result is too large: it is not a finite number")),
    }
}

fn arithmetic_on_a_handle(operator: Operator) -> Problem {
    let sign = operator.sign();
    Problem::new(format!("`{sign}` works on the handle's number here, not on the shape"))
        .help("for shapes, use `union`, `difference`, `intersection` or `scale`")
}

fn mismatch(operator: Operator, left: &Value, right: &Value) -> Problem {
    let help = match (operator, left, right) {
        (Operator::Add, Value::Str(_), _) | (Operator::Add, _, Value::Str(_)) => {
            "`str(x)` makes a string of any value"
        }
        (Operator::Mul, Value::Vector(_), Value::Vector(_) | Value::List(_)) => {
            "`dot(a, b)` and `cross(a, b)` multiply vectors"
        }
        (_, Value::Vector(_), _) | (_, _, Value::Vector(_)) if is_arithmetic(operator) => {
            "vectors are added to or taken from each other, and multiplied or divided by a number"
        }
        (Operator::Add, Value::List(_), _) => "`append(list, item)` adds one item",
        (_, Value::List(_), _) | (_, _, Value::List(_)) if is_arithmetic(operator) => {
            "`vec(list)` makes a vector, which has arithmetic"
        }
        (Operator::Add | Operator::Sub, Value::Empty, _) => {
            "solids are joined with `union` and cut with `difference`"
        }
        (Operator::Eq | Operator::Ne, ..) => "it compares two values of one type",
        (_, Value::Bool(_), _) if !is_arithmetic(operator) => {
            "comparisons do not chain: write `a < b && b < c`"
        }
        _ => "it takes two numbers",
    };
    let sign = operator.sign();
    Problem::new(format!("`{sign}` cannot take {} and {}", left.kind(), right.kind())).help(help)
}

fn overflow(sum: &str) -> Problem {
    Problem::new(format!("overflow: {sum} does not fit in an int of 32 bits"))
        .help("work in reals: write 2.0 for 2")
}

/// Refuses a string of more bytes than the limit.
pub fn allow_string(bytes: usize) -> Result<()> {
    if bytes > limits::ITEMS {
        return Err(Problem::new(format!(
            "this string is past the limit of {} bytes",
            grouped(limits::ITEMS)
        )));
    }
    Ok(())
}

/// A list that has just been added to. The items that were copied for it count as work.
pub fn grown(state: &mut State, (list, copied): (Arc<List>, usize)) -> Result<Value> {
    state.spend(copied as u64)?;
    Ok(Value::List(list))
}

/// `None` if the two are of different types.
fn equal(state: &mut State, left: &Value, right: &Value) -> Option<bool> {
    match (left, right) {
        (Value::List(a), Value::List(b)) => Some(
            a.len() == b.len()
                && a.iter().zip(b.iter()).all(|(a, b)| equal(state, a, b) == Some(true)),
        ),
        (Value::Vector(a), Value::Vector(b)) => Some(a[..] == b[..]),
        (Value::Vector(a), Value::List(b)) | (Value::List(b), Value::Vector(a)) => Some(
            a.len() == b.len() && a.iter().zip(b.iter()).all(|(&a, b)| state.promote(b) == Some(a)),
        ),
        (Value::Record(a), Value::Record(b)) => Some(equal_records(state, a, b)),
        (Value::Empty, other) | (other, Value::Empty) if other.is_handle() => Some(false),
        (Value::Real(_), _) | (_, Value::Real(_)) => {
            Some(state.promote(left)? == state.promote(right)?)
        }
        _ if left.as_int().is_some() => Some(left.as_int()? == right.as_int()?),
        _ => (left.kind() == right.kind()).then(|| left == right),
    }
}

fn equal_records(state: &mut State, left: &Record, right: &Record) -> bool {
    if left.fields().len() != right.fields().len() {
        return false;
    }
    let mut pairs = left.sorted_fields().into_iter().zip(right.sorted_fields());
    pairs.all(|(a, b)| a.0 == b.0 && equal(state, a.1, b.1) == Some(true))
}

/// The first int of a range, and the one after its last.
pub fn range_ends(operator: Operator, start: &Value, end: &Value) -> Result<(i64, i64)> {
    Ok((range_end(start)?, range_end(end)? + i64::from(operator == Operator::RangeTo)))
}

fn range_end(value: &Value) -> Result<i64> {
    match value.as_int().filter(|_| !value.is_handle()) {
        Some(number) => Ok(i64::from(number)),
        None => Err(Problem::new(format!(
            "a range runs over ints, and this one has {} for an end",
            value.kind()
        ))
        .help(
            "`floor(x)`, `ceil(x)` and `round(x)` give ints; \
             `steps(from, to, by: 0.5)` gives reals",
        )),
    }
}

/// `-` or `!`, whose term is at `span`.
pub fn unary(operator: Operator, operand: Value, span: Span) -> Result<Value> {
    match (operator, operand) {
        (Operator::Not, Value::Bool(truth)) => Ok(Value::Bool(!truth)),
        (Operator::Neg, Value::Real(number)) => Ok(Value::Real(-number)),
        (Operator::Neg, Value::Int(number)) => negated(number, span).map(Value::Int),
        (Operator::Neg, Value::Quotient(number, lost)) => {
            Ok(Value::Quotient(negated(number, span)?, lost))
        }
        (Operator::Neg, Value::Vector(vector)) => vector.map(|number, _| -number),
        (Operator::Neg, Value::List(_)) => Err(Problem::new("`-` cannot take a list")
            .help("`vec(list)` makes a vector, which has arithmetic")
            .at(span)),
        (_, other) => {
            Err(Problem::new(format!("`{}` cannot take {}", operator.sign(), other.kind()))
                .at(span))
        }
    }
}

fn negated(number: i32, span: Span) -> Result<i32> {
    number
        .checked_neg()
        .ok_or_else(|| overflow(&format!("-({number})")).at(span))
}

/// The value of a condition, or of an operand of `&&` or `||`.
#[inline]
pub fn truth(value: &Value, source: &Term) -> Result<bool> {
    match value {
        Value::Bool(truth) => Ok(*truth),
        _ => Err(not_a_bool(value, source)),
    }
}

#[cold]
fn not_a_bool(value: &Value, source: &Term) -> Problem {
    Problem::new(format!("a condition must be a bool, and this is {}", value.kind()))
        .help("compare it with something, as in `x != 0`")
        .at(source.span)
}
