//! Booleans, hulls and Minkowski sums, which make a new shape of their operands.

use super::handles::Held;
use super::{Call, Effect};
use crate::diagnostic::{Problem, Result, Span};
use crate::eval::Value;
use crate::eval::scene::{Input, Origin};
use crate::model::{NodeId, Operation, Shape};
use rustc_hash::FxHashSet;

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
