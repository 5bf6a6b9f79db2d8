//! Moves and colours, which change a shape in place, and booleans, which make a new one.

use super::handles::Held;
use super::{Call, Effect};
use crate::diagnostic::{Problem, Result, Span};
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

fn apply(call: &mut Call, held: Option<Held>, motion: Motion) -> Result<Value> {
    let matrix = motion.matrix();
    let stays_in_plane =
        [matrix.matrix3.x_axis.z, matrix.matrix3.y_axis.z, matrix.translation.z] == [0.0; 3];
    if held.is_some_and(|held| held.is_outline) && !stays_in_plane {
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

/// Turns about Z.
pub fn rotate_outline(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let angle = call.angle("angle")?;
    apply(call, held, Motion::Rotate(DVec3::new(0.0, 0.0, angle)))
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

/// Scales by one factor.
pub fn scale_evenly(call: &mut Call) -> Result<Value> {
    let held = call.subject()?;
    let factor = call.factor("k")?;
    apply(call, held, Motion::Scale(DVec3::splat(factor)))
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

/// The operands of one operation, as they are taken from the scene.
struct Operands {
    operation: Operation,
    are_outlines: bool,
    /// Those that have something in them.
    nodes: Vec<NodeId>,
    /// Each handle once, for the history.
    inputs: Vec<Input>,
    seen: FxHashSet<i32>,
    /// The first operand whose emptiness leaves nothing. The inner `None` is `empty`.
    emptied_by: Option<Option<NodeId>>,
}

/// Does the operation that the descriptor names.
pub fn combine(call: &mut Call) -> Result<Value> {
    let Effect::Combines(operation) = call.form().effect else {
        unreachable!("`{}` declares no operation", call.form().name)
    };
    let given = call.shapes()?;
    let mut operands = Operands {
        operation,
        are_outlines: given.iter().any(|(held, _)| held.is_some_and(|held| held.is_outline)),
        nodes: Vec::new(),
        inputs: Vec::new(),
        seen: FxHashSet::default(),
        emptied_by: None,
    };
    for (position, &(held, span)) in given.iter().enumerate() {
        if let Some(held) = held {
            operands.take_from_scene(call, held, span);
        }
        operands
            .add(call, held, position == 0)
            .map_err(|problem| problem.at(span))?;
    }
    let node = match (operands.emptied_by, &operands.nodes[..]) {
        (Some(Some(nothing)), _) => nothing,
        (Some(None), _) | (_, []) => call.node(Shape::Nothing)?,
        (None, &[only]) if operation != Operation::Hull => only,
        _ => call.node(Shape::Combined(operation, operands.nodes.into()))?,
    };
    call.new_handle(node, operands.are_outlines, Origin::Boolean(operation), &operands.inputs)
}

impl Operands {
    fn take_from_scene(&mut self, call: &mut Call, held: Held, span: Span) {
        let was_in_scene = call.state.scene.members.remove(&held.number);
        if self.seen.insert(held.number) {
            self.inputs.push(Input::new(held.number, was_in_scene));
        } else {
            call.state.warn(span, "handle twice", || given_twice(self.operation));
        }
    }

    fn add(&mut self, call: &Call, held: Option<Held>, is_first: bool) -> Result<()> {
        match held.filter(|held| !call.is_nothing(held.node)) {
            Some(held) if held.is_outline != self.are_outlines => {
                let message = format!("`{}` cannot mix solids and outlines", self.operation.name());
                return Err(Problem::new(message).help("`extrude` the outlines first"));
            }
            Some(held) => self.nodes.push(held.node),
            None if self.needs(is_first) => {
                self.emptied_by.get_or_insert(held.map(|held| held.node));
            }
            None => {}
        }
        Ok(())
    }

    /// Whether the result is empty if this operand is.
    fn needs(&self, is_first: bool) -> bool {
        match self.operation {
            Operation::Intersection | Operation::Minkowski => true,
            Operation::Difference => is_first,
            Operation::Union | Operation::Hull => false,
        }
    }
}

/// The remedy keeps the original as an operand, since otherwise it would stay in the scene.
fn given_twice(operation: Operation) -> Problem {
    let name = operation.name();
    Problem::new(format!("`{name}` is given the same shape twice")).help(format!(
        "a transform moves its shape in place, so both are where it is now; give the shape \
         itself once, and a `copy` for each other: `{name}(a, copy(a).translate(…))`"
    ))
}
