//! Moves and colours, which change a shape in place.

use super::handles::Held;
use super::points::Amounts;
use super::{Call, Effect, Kind};
use crate::diagnostic::{Problem, Result};
use crate::eval::Value;
use crate::eval::scene::Change;
use crate::model::{Motion, NodeId, Shape};
use glam::{DAffine3, DMat3, DVec3};

fn change(
    call: &mut Call,
    held: Option<Held>,
    kind: Change,
    shape: impl FnOnce(NodeId) -> Shape,
) -> Result<Value> {
    debug_assert_eq!(call.form().effect, Effect::ChangesInPlace);
    let Some(held) = held else { return Ok(Value::Empty) };
    if !call.is_nothing(held.node) {
        let node = call.node(shape(held.node))?;
        call.state.replace(held.number, node);
        let in_scene = call.state.scene.members.contains(&held.number);
        call.state.history.change(held.number, kind, call.term.span, in_scene);
    }
    Ok(held.value())
}

/// Moves the shape that a call is given.
pub fn apply(call: &mut Call, held: Option<Held>, motion: Motion) -> Result<Value> {
    let kind = match motion {
        Motion::Translate(_) | Motion::Matrix(_) => Change::Shift,
        Motion::Rotate(_) | Motion::Mirror(_) => Change::Turn,
        Motion::Scale(_) => Change::Resize,
    };
    apply_as(call, held, kind, motion)
}

fn apply_as(call: &mut Call, held: Option<Held>, kind: Change, motion: Motion) -> Result<Value> {
    let matrix = motion.matrix();
    let stays_in_plane =
        [matrix.matrix3.x_axis.z, matrix.matrix3.y_axis.z, matrix.translation.z] == [0.0; 3];
    if held.is_some_and(|held| held.is_outline) && !stays_in_plane {
        return Err(Problem::new("this would lift an outline out of its plane")
            .help("`extrude` it first, then move the solid"));
    }
    change(call, held, kind, |node| Shape::Moved(node, motion))
}

/// What `read` makes of those of `x:`, `y:` and `z:` that are given, of which there must be one.
pub fn named_axes<'a, 'b>(
    call: &mut Call<'a, 'b>,
    read: impl Fn(&mut Call<'a, 'b>, &str) -> Result<f64>,
) -> Result<[Option<f64>; 3]> {
    let given =
        [call.optional("x", &read)?, call.optional("y", &read)?, call.optional("z", &read)?];
    if given == [None; 3] {
        let name = call.form().name;
        return Err(Problem::new(format!("`{name}` is given no axis"))
            .help(format!("give `x:`, `y:` or `z:`, as in `{name}(s, x: 10)`")));
    }
    Ok(given)
}

fn filled(given: [Option<f64>; 3], neutral: f64) -> DVec3 {
    DVec3::from(given.map(|amount| amount.unwrap_or(neutral)))
}

/// Moves along the axes that are named.
pub fn translate_axes(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let offset = filled(named_axes(call, Call::length)?, 0.0);
    apply(call, held, Motion::Translate(offset))
}

/// Moves by a vector.
pub fn translate_by(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let offset = call.point("point")?;
    apply(call, held, Motion::Translate(offset))
}

/// Moves along three axes.
pub fn translate(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let offset = call.xyz(Call::length)?;
    apply(call, held, Motion::Translate(offset))
}

/// Moves in the plane.
pub fn translate_outline(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let offset = call.xy(Call::length)?;
    apply(call, held, Motion::Translate(offset.extend(0.0)))
}

/// Turns about three axes.
pub fn rotate(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let angles = call.xyz(Call::angle)?;
    apply(call, held, Motion::Rotate(angles))
}

/// Turns about the axes that are named.
pub fn rotate_axes(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let angles = filled(named_axes(call, Call::angle)?, 0.0);
    turn(call, held, Motion::Rotate(angles))
}

/// Turns about one line, which is along Z unless told, or by an angle for each axis.
pub fn rotate_about(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let angle = call.amounts("angle", Kind::Angles)?;
    let axis = call.optional("axis", Call::direction)?.map(|axis| axis.to_space());
    let rotation = match (angle, axis) {
        (_, Some(DVec3::ZERO)) => {
            return Err(call.fault("axis", "is zero, so it has no direction"));
        }
        (Amounts::One(angle), axis) => Motion::about_axis(angle, axis.unwrap_or(DVec3::Z)),
        (Amounts::EachAxis(angles), None) => Motion::Rotate(angles.to_space()),
        (Amounts::EachAxis(_), Some(_)) => {
            return Err(call.fault("angle", "must be one number, since there is an `axis:`"));
        }
    };
    turn(call, held, rotation)
}

/// Makes `rotation` about the point `about:`, or else the origin.
fn turn(call: &mut Call, held: Option<Held>, rotation: Motion) -> Result<Value> {
    match call.optional("about", Call::point)? {
        None | Some(DVec3::ZERO) => apply_as(call, held, Change::Turn, rotation),
        Some(centre) => apply(call, held, rotation.about_point(centre)),
    }
}

/// Scales along the axes that are named.
pub fn scale_axes(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let factors = filled(named_axes(call, Call::factor)?, 1.0);
    apply(call, held, Motion::Scale(factors))
}

/// Scales along three axes.
pub fn scale(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let factors = call.xyz(Call::factor)?;
    apply(call, held, Motion::Scale(factors))
}

/// Scales in the plane.
pub fn scale_outline(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let factors = call.xy(Call::factor)?;
    apply(call, held, Motion::Scale(factors.extend(1.0)))
}

/// Scales by one factor, or by a point of them.
pub fn scale_by(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let factors = match call.amounts("k", Kind::Factors)? {
        Amounts::One(factor) => DVec3::splat(factor),
        Amounts::EachAxis(factors) if factors.len() == 2 => factors.to_space().with_z(1.0),
        Amounts::EachAxis(factors) => factors.to_space(),
    };
    for factor in factors.to_array() {
        call.allow_factor("k", factor)?;
    }
    apply(call, held, Motion::Scale(factors))
}

/// Reflects in a plane whose normal has parts along the axes that are named.
pub fn mirror_axes(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let normal = filled(named_axes(call, Call::number)?, 0.0);
    reflect(call, held, normal)
}

/// Reflects in a plane whose normal is a vector.
pub fn mirror_by(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let normal = call.direction("normal")?.to_space();
    reflect(call, held, normal)
}

/// Reflects in a plane.
pub fn mirror(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let normal = DVec3::new(call.number("nx")?, call.number("ny")?, call.number("nz")?);
    reflect(call, held, normal)
}

/// Reflects in a line.
pub fn mirror_outline(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let normal = DVec3::new(call.number("nx")?, call.number("ny")?, 0.0);
    reflect(call, held, normal)
}

fn reflect(call: &mut Call, held: Option<Held>, normal: DVec3) -> Result<Value> {
    if normal == DVec3::ZERO {
        return Err(Problem::new("a mirror's normal cannot be zero")
            .help("`mirror(s, 1, 0, 0)` swaps left and right"));
    }
    apply(call, held, Motion::Mirror(normal))
}

/// Applies a matrix, which may have the fourth row that OpenSCAD's have.
pub fn transform(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let rows = call.matrix("rows")?;
    let (&[x, y, z] | &[x, y, z, [0.0, 0.0, 0.0, 1.0]]) = &rows[..] else {
        return Err(call.fault("rows", "must be three rows of four numbers"));
    };
    let [a, b, c, shift] = std::array::from_fn(|index| DVec3::new(x[index], y[index], z[index]));
    let linear = DMat3::from_cols(a, b, c);
    if linear.determinant().abs() <= 1e-12 * a.length() * b.length() * c.length() {
        return Err(call.fault("rows", "would flatten the shape: its determinant is zero"));
    }
    apply(call, held, Motion::Matrix(Box::new(DAffine3::from_mat3_translation(linear, shift))))
}

/// Colours a solid.
pub fn color(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let colour = call.colour("color")?;
    change(call, held, Change::Colour, |node| Shape::Coloured(node, colour))
}
