//! OpenSCAD's own functions.

use super::value::Value::{self, Bool, List, Number, Text, Undef};
use super::{Result, fault};
use crate::geometry::{cos_degrees, sin_degrees};
use glam::{DVec2, DVec3};

/// The version whose habits are followed where a file asks.
const VERSION: f64 = 20_250_101.0;

pub fn call(name: &str, arguments: &[Value]) -> Result<Value> {
    if let [Number(x)] = arguments
        && let Some(result) = of_number(name, *x)
    {
        return Ok(Number(result));
    }
    Ok(match (name, arguments) {
        ("pow", [Number(x), Number(y)]) => Number(x.powf(*y)),
        ("atan2", [Number(y), Number(x)]) => Number(degrees(y.atan2(*x))),
        ("min" | "max", [List(items)]) => extreme(name, items)?,
        ("min" | "max", _) => extreme(name, arguments)?,
        ("norm", [vector]) => Number(vector.numbers()?.iter().map(|x| x * x).sum::<f64>().sqrt()),
        ("cross", [a, b]) => cross(&a.numbers()?, &b.numbers()?)?,
        ("len", [List(items)]) => Number(items.len() as f64),
        ("len", [Text(text)]) => Number(text.chars().count() as f64),
        ("concat", _) => {
            let parts = arguments
                .iter()
                .map(|part| part.list().unwrap_or(std::slice::from_ref(part)));
            parts.flatten().cloned().collect()
        }
        ("str", _) => Text(String::from_iter(arguments.iter().map(unquoted)).into()),
        ("chr", _) => Text(arguments.iter().map(letters).collect::<Result<String>>()?.into()),
        ("ord", [Text(text)]) if text.chars().count() == 1 => text
            .chars()
            .next()
            .map_or(Undef, |letter| Number(u32::from(letter).into())),
        ("search", [wanted, table, rest @ ..]) if rest.len() <= 2 => {
            let option = |at: usize, usual: f64| rest.get(at).map_or(Ok(usual), Value::number);
            search(wanted, table, option(0, 1.0)? as usize, option(1, 0.0)?)?
        }
        ("lookup", [Number(key), List(rows)]) => lookup(*key, rows)?,
        ("is_undef", [value]) => Bool(matches!(value, Undef)),
        ("is_bool", [value]) => Bool(matches!(value, Bool(_))),
        ("is_num", [value]) => Bool(matches!(value, Number(number) if !number.is_nan())),
        ("is_string", [value]) => Bool(matches!(value, Text(_))),
        ("is_list", [value]) => Bool(matches!(value, List(_))),
        ("is_function", [value]) => Bool(matches!(value, Value::Function(..))),
        ("version_num", []) => Number(VERSION),
        _ => return fault(format!("no function `{name}` takes {}", List(arguments.into()))),
    })
}

fn of_number(name: &str, x: f64) -> Option<f64> {
    Some(match name {
        "abs" => x.abs(),
        "sign" => f64::from(i8::from(x > 0.0) - i8::from(x < 0.0)),
        "floor" => x.floor(),
        "ceil" => x.ceil(),
        "round" => x.round(),
        "sqrt" => x.sqrt(),
        "exp" => x.exp(),
        "ln" => x.ln(),
        "log" => x.log10(),
        "sin" => sin_degrees(x),
        "cos" => cos_degrees(x),
        "tan" => sin_degrees(x) / cos_degrees(x),
        "asin" => degrees(x.asin()),
        "acos" => degrees(x.acos()),
        "atan" => degrees(x.atan()),
        _ => return None,
    })
}

/// Whole, if it is so but for rounding.
fn degrees(radians: f64) -> f64 {
    let angle = radians.to_degrees();
    if (angle - angle.round()).abs() < 3e-14 {
        angle.round()
    } else {
        angle
    }
}

fn extreme(name: &str, items: &[Value]) -> Result<Value> {
    let numbers = items.iter().map(Value::number).collect::<Result<Vec<f64>>>()?;
    let beats = |next: f64, best: f64| if name == "min" { next < best } else { next > best };
    match numbers
        .into_iter()
        .reduce(|best, next| if beats(next, best) { next } else { best })
    {
        Some(best) => Ok(Number(best)),
        None => fault(format!("`{name}` of nothing")),
    }
}

fn cross(a: &[f64], b: &[f64]) -> Result<Value> {
    match (a.len(), b.len()) {
        (2, 2) => Ok(Number(DVec2::from_slice(a).perp_dot(DVec2::from_slice(b)))),
        (3, 3) => {
            let product = DVec3::from_slice(a).cross(DVec3::from_slice(b));
            Ok(Value::from_iter(product.to_array().map(Number)))
        }
        _ => fault(format!("`cross` of {a:?} and {b:?}")),
    }
}

fn unquoted(value: &Value) -> String {
    match value {
        Text(text) => text.to_string(),
        _ => value.to_string(),
    }
}

fn letters(codes: &Value) -> Result<String> {
    match codes {
        Number(code) => Ok(String::from_iter(char::from_u32(*code as u32).filter(|_| *code > 0.0))),
        List(_) | Value::Range(_) => codes.turns()?.iter().map(letters).collect(),
        _ => Ok(String::new()),
    }
}

/// Up to `most` positions for each thing wanted, or all of them if that is 0.
fn search(wanted: &Value, table: &Value, most: usize, column: f64) -> Result<Value> {
    let rows = table.turns()?;
    let positions = |key: &Value| -> Vec<Value> {
        let holds = |row: &Value| {
            (column == 0.0 && row == key)
                || (matches!(row, List(_)) && row.item(&Number(column)) == *key)
        };
        let found = (0..rows.len()).filter(|&row| holds(&rows[row]));
        found
            .take(if most == 0 { usize::MAX } else { most })
            .map(|row| Number(row as f64))
            .collect()
    };
    if !matches!((wanted, table), (Number(_) | List(_), List(_)) | (Text(_), Text(_) | List(_))) {
        return fault(format!("`search` for {wanted} in {table}"));
    }
    if let Number(_) = wanted {
        return Ok(Value::from_iter(positions(wanted)));
    }
    let mut results = Vec::new();
    for key in wanted.turns()?.iter() {
        match (&positions(key)[..], wanted, table) {
            ([], Text(_), List(_)) => return fault(format!("`search` does not find {key}")),
            ([], Text(_), _) if most == 1 => {}
            ([only], ..) if most == 1 => results.push(only.clone()),
            (all, ..) => results.push(List(all.into())),
        }
    }
    Ok(Value::from_iter(results))
}

fn lookup(key: f64, rows: &[Value]) -> Result<Value> {
    let mut rows = rows.iter().map(Value::numbers).collect::<Result<Vec<_>>>()?;
    if rows.iter().any(|row| row.len() != 2) {
        return fault("`lookup` needs pairs");
    }
    rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let above = rows.iter().find(|row| row[0] >= key);
    Ok(match (rows.iter().rfind(|row| row[0] < key), above) {
        (Some(low), Some(high)) => {
            let share = (key - low[0]) / (high[0] - low[0]);
            Number(high[1] * share + low[1] * (1.0 - share))
        }
        (Some(only), None) | (None, Some(only)) => Number(only[1]),
        (None, None) => Undef,
    })
}
