//! Moves and colours, which change a shape in place, and booleans, which make a new one.

use super::Call;
use super::call::Held;
use crate::diagnostic::{Problem, Result, excerpt};
use crate::eval::Value;
use crate::eval::scene::{Change, Input, Origin};
use crate::model::{Motion, NodeId, Operation, Shape};
use glam::{DAffine3, DMat3, DVec3};
use rustc_hash::FxHashSet;

fn change(
    call: &mut Call,
    held: Option<Held>,
    kind: Change,
    shape: impl FnOnce(NodeId) -> Shape,
) -> Result<Value> {
    let Some(held) = held else { return Ok(Value::Empty) };
    if !call.is_nothing(held.node) {
        let node = call.node(shape(held.node))?;
        call.state.replace(held.number, node);
        let in_scene = call.state.scene.members.contains(&held.number);
        call.state.history.change(held.number, kind, call.term.span, in_scene);
    }
    Ok(held.value())
}

fn apply(call: &mut Call, held: Option<Held>, motion: Motion) -> Result<Value> {
    let matrix = motion.matrix();
    let stays_flat =
        [matrix.matrix3.x_axis.z, matrix.matrix3.y_axis.z, matrix.translation.z] == [0.0; 3];
    if held.is_some_and(|held| held.flat) && !stays_flat {
        return Err(Problem::new("this would lift an outline out of its plane")
            .help("`extrude` it first, then move the solid"));
    }
    let kind = match motion {
        Motion::Translate(_) | Motion::Matrix(_) => Change::Shift,
        Motion::Rotate(_) | Motion::Mirror(_) => Change::Turn,
        Motion::Scale(_) => Change::Resize,
    };
    change(call, held, kind, |node| Shape::Moved(node, motion))
}

pub fn translate(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let offset = DVec3::new(
        call.length("x")?,
        call.length("y")?,
        if call.has("z") { call.length("z")? } else { 0.0 },
    );
    apply(call, held, Motion::Translate(offset))
}

pub fn rotate(call: &mut Call) -> Result<Value> {
    let (held, angles) =
        (call.subject()?, DVec3::new(call.real("x")?, call.real("y")?, call.real("z")?));
    apply(call, held, Motion::Rotate(angles))
}

pub fn turn(call: &mut Call) -> Result<Value> {
    let (held, angle) = (call.subject()?, call.real("angle")?);
    apply(call, held, Motion::Rotate(DVec3::new(0.0, 0.0, angle)))
}

fn factor(call: &mut Call, name: &str) -> Result<f64> {
    match call.real_or(name, 1.0)? {
        0.0 => Err(call.fault(name, "cannot be zero").help("1 leaves a size as it is")),
        factor => Ok(factor),
    }
}

pub fn scale(call: &mut Call) -> Result<Value> {
    let (held, factors) =
        (call.subject()?, DVec3::new(factor(call, "x")?, factor(call, "y")?, factor(call, "z")?));
    apply(call, held, Motion::Scale(factors))
}

pub fn scale_evenly(call: &mut Call) -> Result<Value> {
    let (held, factor) = (call.subject()?, factor(call, "k")?);
    apply(call, held, Motion::Scale(DVec3::splat(factor)))
}

pub fn mirror(call: &mut Call) -> Result<Value> {
    let (held, normal) =
        (call.subject()?, DVec3::new(call.real("nx")?, call.real("ny")?, call.real_or("nz", 0.0)?));
    if normal == DVec3::ZERO {
        return Err(Problem::new("a mirror's normal cannot be zero")
            .help("`mirror(s, 1, 0, 0)` swaps left and right"));
    }
    apply(call, held, Motion::Mirror(normal))
}

pub fn transform(call: &mut Call) -> Result<Value> {
    let (held, rows) = (call.subject()?, call.rows::<4>("rows")?);
    let (&[x, y, z] | &[x, y, z, [0.0, 0.0, 0.0, 1.0]]) = &rows[..] else {
        return Err(call.fault("rows", "must be three rows of four numbers"));
    };
    let column = |index: usize| DVec3::new(x[index], y[index], z[index]);
    let linear = DMat3::from_cols(column(0), column(1), column(2));
    if linear.determinant().abs()
        <= 1e-12 * column(0).length() * column(1).length() * column(2).length()
    {
        return Err(call.fault("rows", "would flatten the shape: its determinant is zero"));
    }
    apply(call, held, Motion::Matrix(Box::new(DAffine3::from_mat3_translation(linear, column(3)))))
}

pub fn color(call: &mut Call) -> Result<Value> {
    let (held, name) = (call.solid()?, call.string("color")?);
    let [red, green, blue, _] = csscolorparser::parse(&name)
        .map(|colour| colour.to_rgba8())
        .map_err(|_| {
            let problem = Problem::new(format!("`{}` is not a colour", excerpt(&name)))
                .help("give \"#rrggbb\" or a CSS name, such as \"teal\"");
            problem
                .suggest(&name, csscolorparser::NAMED_COLORS.keys().map(|known| known.as_str()))
                .at(call.span("color"))
        })?;
    change(call, held, Change::Colour, |node| Shape::Coloured(node, [red, green, blue]))
}

pub fn combine(call: &mut Call, operation: Operation) -> Result<Value> {
    let given = call.shapes()?;
    let flat = given.iter().any(|(held, _)| held.is_some_and(|held| held.flat));
    let (mut operands, mut seen) = (Vec::new(), FxHashSet::default());
    let mut inputs = Vec::new();
    // Whether an operand with nothing in it leaves nothing, and that operand if it has a node.
    let mut emptied = given.is_empty().then_some(None);
    for (position, &(held, span)) in given.iter().enumerate() {
        if let Some(held) = held {
            let was_in_scene = call.state.scene.members.remove(&held.number);
            if seen.insert(held.number) {
                inputs.push(Input::new(held.number, was_in_scene));
            } else {
                call.state.warn(span, "handle twice", || given_twice(operation));
            }
        }
        match held.filter(|held| !call.is_nothing(held.node)) {
            Some(held) if held.flat != flat => {
                return Err(Problem::new(format!(
                    "`{}` cannot mix solids and outlines",
                    operation.name()
                ))
                .help("`extrude` the outlines first")
                .at(span));
            }
            Some(held) => operands.push(held.node),
            None if matches!(operation, Operation::Intersection | Operation::Minkowski)
                || (operation == Operation::Difference && position == 0) =>
            {
                emptied.get_or_insert(held.map(|held| held.node));
            }
            None => {}
        }
    }
    let node = match (emptied, &operands[..]) {
        (Some(Some(nothing)), _) => nothing,
        (Some(None), _) | (_, []) => call.node(Shape::Nothing)?,
        (None, &[only]) if operation != Operation::Hull => only,
        _ => call.node(Shape::Combined(operation, operands.into()))?,
    };
    call.new_handle(node, flat, Origin::Boolean(operation), &inputs)
}

/// The remedy keeps the original as an operand, since otherwise it would stay in the scene.
fn given_twice(operation: Operation) -> Problem {
    let name = operation.name();
    Problem::new(format!("`{name}` is given the same shape twice")).help(format!(
        "a transform moves its shape in place, so both are where it is now; give the shape \
         itself once, and a `copy` for each other: `{name}(a, copy(a).translate(…))`"
    ))
}
