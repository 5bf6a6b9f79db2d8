//! Arithmetic on numbers, vectors and matrices, and comparisons.

use super::value::Value::{self, Bool, List, Number, Text};
use super::{Result, fault};
use std::cmp::Ordering;

pub fn unary(mark: &str, operand: &Value) -> Result<Value> {
    match mark {
        "!" => Ok(Bool(!operand.is_true())),
        "-" => binary("*", &Number(-1.0), operand),
        _ => Ok(operand.clone()),
    }
}

/// Any but `&&` and `||`.
pub fn binary(mark: &str, left: &Value, right: &Value) -> Result<Value> {
    let holds = |wanted: fn(Ordering) -> bool| Ok(Bool(order(left, right)?.is_some_and(wanted)));
    match (mark, left, right) {
        ("+", Number(a), Number(b)) => Ok(Number(a + b)),
        ("-", Number(a), Number(b)) => Ok(Number(a - b)),
        ("*", Number(a), Number(b)) => Ok(Number(a * b)),
        ("/", Number(a), Number(b)) => Ok(Number(a / b)),
        ("%", Number(a), Number(b)) => Ok(Number(a % b)),
        ("^", Number(a), Number(b)) => Ok(Number(a.powf(*b))),
        ("==", ..) => Ok(Bool(left == right)),
        ("!=", ..) => Ok(Bool(left != right)),
        ("<", ..) => holds(Ordering::is_lt),
        ("<=", ..) => holds(Ordering::is_le),
        (">", ..) => holds(Ordering::is_gt),
        (">=", ..) => holds(Ordering::is_ge),
        // The longer list loses its end, with no warning.
        ("+" | "-", List(a), List(b)) => {
            a.iter().zip(b.iter()).map(|(a, b)| binary(mark, a, b)).collect()
        }
        ("*" | "/", List(items), Number(_)) => {
            items.iter().map(|item| binary(mark, item, right)).collect()
        }
        ("*" | "/", Number(_), List(items)) => {
            items.iter().map(|item| binary(mark, left, item)).collect()
        }
        ("*", List(a), List(b)) => match a.first() {
            Some(List(_)) => a.iter().map(|row| weighted_sum(row.list()?, b)).collect(),
            _ => weighted_sum(a, b),
        },
        _ => fault(format!("undefined operation: {left} {mark} {right}")),
    }
}

/// A vector times a vector, or times a matrix.
fn weighted_sum(weights: &[Value], items: &[Value]) -> Result<Value> {
    if weights.len() != items.len() || items.is_empty() {
        return fault(format!("a product of {} numbers and {}", weights.len(), items.len()));
    }
    let dot = |column: &dyn Fn(&Value) -> Result<f64>| {
        let terms = weights.iter().zip(items).map(|(a, b)| Ok(a.number()? * column(b)?));
        terms.sum::<Result<f64>>().map(Number)
    };
    let List(first) = &items[0] else { return dot(&Value::number) };
    let cell = |row: &Value, column: usize| match row.list()? {
        cells if cells.len() == first.len() => cells[column].number(),
        _ => fault("a matrix has rows of several lengths"),
    };
    (0..first.len()).map(|column| dot(&|row| cell(row, column))).collect()
}

fn order(left: &Value, right: &Value) -> Result<Option<Ordering>> {
    match (left, right) {
        (Number(a), Number(b)) => Ok(a.partial_cmp(b)),
        (Bool(a), Bool(b)) => Ok(a.partial_cmp(b)),
        (Text(a), Text(b)) => Ok(a.partial_cmp(b)),
        (List(a), List(b)) => match a.iter().zip(b.iter()).find(|(a, b)| a != b) {
            Some((a, b)) => order(a, b),
            None => Ok(a.len().partial_cmp(&b.len())),
        },
        _ => fault(format!("{left} and {right} have no order")),
    }
}
