//! Vectors of two or three reals, their arithmetic, and the lists that may stand for them.

use super::{State, Value};
use crate::diagnostic::{Problem, Result, counted};
use crate::syntax::Operator;
use glam::DVec3;

/// The names of a vector's numbers, in order.
pub const AXES: [&str; 3] = ["x", "y", "z"];

/// Two or three reals.
#[derive(Clone, Copy, Debug)]
pub struct Vector {
    /// The last is zero if there are two.
    numbers: [f64; 3],
    length: usize,
}

impl Vector {
    /// `None` unless there are two or three `numbers`.
    pub fn new(numbers: &[f64]) -> Option<Self> {
        match *numbers {
            [x, y] => Some(Self { numbers: [x, y, 0.0], length: 2 }),
            [x, y, z] => Some(Self { numbers: [x, y, z], length: 3 }),
            _ => None,
        }
    }

    /// As a point in space. One of two numbers lies on the XY plane.
    pub fn to_space(self) -> DVec3 {
        DVec3::from(self.numbers)
    }

    /// Its numbers, as values.
    pub fn reals(&self) -> impl Iterator<Item = Value> {
        self.iter().copied().map(Value::Real)
    }

    /// The vector of what `change` makes of each number and its position.
    pub fn map(self, change: impl Fn(f64, usize) -> f64) -> Result<Value> {
        let numbers: [f64; 3] = std::array::from_fn(|axis| change(self.numbers[axis], axis));
        Value::vector(&numbers[..self.length])
    }
}

impl std::ops::Deref for Vector {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.numbers[..self.length]
    }
}

/// A vector, or a list of two or three numbers as one.
pub fn point(state: &mut State, value: &Value) -> Result<Vector> {
    let items = match value {
        Value::Vector(vector) => return Ok(**vector),
        Value::List(items) => items,
        other => {
            let kind = other.kind();
            return Err(Problem::new(format!("a point is a vector or a list, not {kind}"))
                .help("write `vec(x, y, z)` or `[x, y, z]`"));
        }
    };
    check_point(items)?;
    let mut numbers = [0.0; 3];
    for (number, item) in numbers.iter_mut().zip(items.iter()) {
        *number = state.promote(item).expect("a point holds numbers");
    }
    Ok(Vector { numbers, length: items.len() })
}

/// Refuses a list that is not two or three numbers.
pub fn check_point(items: &[Value]) -> Result<()> {
    if !(2..=3).contains(&items.len()) {
        let count = counted(items.len(), "item", "items");
        return Err(Problem::new(format!("a point has 2 or 3 numbers, and this list has {count}"))
            .help("`+` joins lists; to add points, make one a vector, as in `vec(a) + b`"));
    }
    let Some(other) = items.iter().find(|item| item.as_number().is_none()) else { return Ok(()) };
    Err(Problem::new(format!("a point holds numbers, and this list holds {}", other.kind())))
}

/// Arithmetic with a vector on one side at least. `None` if `operator` cannot take the two.
pub fn arithmetic(
    state: &mut State,
    operator: Operator,
    left: &Value,
    right: &Value,
) -> Result<Option<Value>> {
    use Value::{List, Vector};
    let result = match (operator, left, right) {
        (Operator::Add | Operator::Sub, Vector(_) | List(_), Vector(_) | List(_)) => {
            sum_or_difference(operator, point(state, left)?, point(state, right)?)
        }
        (Operator::Mul, Vector(vector), factor) | (Operator::Mul, factor, Vector(vector))
            if let Some(factor) = state.promote(factor) =>
        {
            vector.map(|number, _| number * factor)
        }
        (Operator::Div, Vector(vector), divisor) if let Some(divisor) = state.promote(divisor) => {
            if divisor == 0.0 {
                return Err(Problem::new("division by zero"));
            }
            vector.map(|number, _| number / divisor)
        }
        _ => return Ok(None),
    };
    result.map(Some)
}

fn sum_or_difference(operator: Operator, left: Vector, right: Vector) -> Result<Value> {
    if left.length != right.length {
        let message = format!(
            "`{}` cannot take a vector of {} numbers and one of {}",
            operator.sign(),
            left.length,
            right.length
        );
        return Err(Problem::new(message).help("give the shorter a z, as in `vec(p.x, p.y, 0)`"));
    }
    let sign = if operator == Operator::Add { 1.0 } else { -1.0 };
    left.map(|number, axis| number + sign * right.numbers[axis])
}
