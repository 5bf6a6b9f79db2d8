//! Functions of vectors.

use super::Call;
use crate::diagnostic::{Problem, Result};
use crate::eval::{Value, Vector};
use glam::DVec3;

/// A vector of the first `axes` coordinates. Adding zero makes a negative zero positive.
pub fn first_axes(point: DVec3, axes: usize) -> Result<Value> {
    Value::vector(&(point + 0.0).to_array()[..axes])
}

fn finite(call: &Call, number: f64) -> Result<Value> {
    if number.is_finite() {
        return Ok(Value::Real(number + 0.0));
    }
    Err(Problem::new(format!("this `{}` is not a finite number", call.form().name)))
}

/// A vector in the plane.
pub fn planar(call: &mut Call) -> Result<Value> {
    Value::vector(&call.xy(Call::number)?.to_array())
}

/// A vector in space.
pub fn spatial(call: &mut Call) -> Result<Value> {
    Value::vector(&call.xyz(Call::number)?.to_array())
}

/// The vector of a list's numbers.
pub fn of_list(call: &mut Call) -> Result<Value> {
    Value::vector(&call.direction("list")?)
}

/// A vector's length.
pub fn norm(call: &mut Call) -> Result<Value> {
    let length = call.direction("v")?.to_space().length();
    finite(call, length)
}

/// A vector of length 1.
pub fn unit(call: &mut Call) -> Result<Value> {
    let given = call.direction("v")?;
    let mut direction = given.to_space();
    if direction == DVec3::ZERO {
        return Err(call.fault("v", "is zero, so it has no direction"));
    }
    if !direction.length_squared().is_normal() {
        direction /= direction.abs().max_element();
    }
    first_axes(direction / direction.length(), given.len())
}

/// The vectors `a` and `b`, which must be equally long.
fn pair(call: &mut Call) -> Result<[Vector; 2]> {
    let a = call.direction("a")?;
    let b = call.direction("b")?;
    if a.len() != b.len() {
        return Err(call.fault("b", format!("has {} numbers, but `a` has {}", b.len(), a.len())));
    }
    Ok([a, b])
}

/// The scalar product.
pub fn dot(call: &mut Call) -> Result<Value> {
    let [a, b] = pair(call)?;
    finite(call, a.to_space().dot(b.to_space()))
}

/// The vector product, or its z alone for vectors in the plane.
pub fn cross(call: &mut Call) -> Result<Value> {
    let [a, b] = pair(call)?;
    let product = a.to_space().cross(b.to_space());
    match a.len() {
        2 => finite(call, product.z),
        _ => first_axes(product, 3),
    }
}
