//! The scene, printing, checks and measures.

use super::call::Held;
use super::{Call, outlines};
use crate::diagnostic::{Cause, Problem, Result, excerpt};
use crate::eval::scene::Origin;
use crate::eval::{Measurement, Value, operators};
use crate::geometry::Bounds;
use crate::limits;
use crate::model::Region;
use crate::syntax::Operator;
use std::sync::Arc;

/// A volume, in mm³, that only rounding tells from none.
const NO_VOLUME: f64 = 1e-6;

pub fn copy(call: &mut Call) -> Result<Value> {
    call.subject()?
        .map_or(Ok(Value::Empty), |held| call.new_from_subject(held.node, held.flat, Origin::Copy))
}

pub fn remove(call: &mut Call) -> Result<Value> {
    for held in call.shapes()?.into_iter().filter_map(|(held, _)| held) {
        call.state.scene.members.remove(&held.number);
        call.state.history.remove(held.number);
    }
    call.state.scene.cleared_by = Some(call.term.span);
    Ok(Value::Done)
}

pub fn clear(call: &mut Call) -> Result<Value> {
    call.state.clear(call.term.span);
    Ok(Value::Done)
}

/// Any size is taken here, as the rules take it; only a picture has limits.
pub fn init(call: &mut Call) -> Result<Value> {
    let sides = 1..=i32::MAX as u32;
    call.state.scene.picture =
        Some(([call.count("w", sides.clone())?, call.count("h", sides)?], call.term.span));
    clear(call)
}

pub fn paint(call: &mut Call) -> Result<Value> {
    let name = if call.has("name") {
        Some(call.string("name")?.to_string())
    } else {
        None
    };
    call.state.paint(name, call.term.span).map(|()| Value::Done)
}

pub fn segments(call: &mut Call) -> Result<Value> {
    call.state.scene.segments = Some(call.count("n", limits::SEGMENTS)?);
    Ok(Value::Done)
}

pub fn backend(call: &mut Call) -> Result<Value> {
    let (name, mut arguments) = (call.string("name")?, [call.value("a"), call.value("b")]);
    if let Some(operator) = Operator::named(&name) {
        let [a, b] = arguments;
        return match (operator.arity(), b) {
            (1, Value::Empty) => operators::unary(operator, a, call.term.span),
            (1, _) => Err(Problem::new(format!("`{name}` takes one operand"))),
            (_, b) => operators::binary(call.state, operator, a, b, call.term.span),
        };
    }
    if !super::exists(&name) {
        return Err(Problem::new(format!("there is no operation `{}`", excerpt(&name)))
            .suggest(&name, super::names())
            .at(call.span("name")));
    }
    let binding = super::bind_dropping_empties(
        &name,
        arguments.each_ref().map(|argument| matches!(argument, Value::Empty)),
    )?;
    binding.run_from(call.state, call.term, call.first + 1, &mut arguments[..binding.order.len()])
}

pub fn print(call: &mut Call) -> Result<Value> {
    let line = super::maths::joined(call, " ")?;
    // Each line costs a write, so short ones are counted as longer.
    call.state.printed_bytes += line.len().max(16);
    if call.state.printed_bytes > limits::PRINTED_BYTES {
        return Err(Problem::new(format!(
            "the program has printed past the limit of {} MiB",
            limits::PRINTED_BYTES >> 20
        ))
        .help("look for a loop that never ends"));
    }
    call.state.host.print(&line);
    Ok(Value::Done)
}

fn insist(call: &mut Call, failure: &str, cause: Cause) -> Result<Value> {
    if call.flag("ok")? {
        return Ok(Value::Done);
    }
    let reason = if call.has("message") {
        format!(": {}", call.value("message").plain_text())
    } else {
        String::new()
    };
    Err(Problem::new(format!("{failure}{reason}"))
        .because(cause)
        .at(call.span("ok")))
}

pub fn assert(call: &mut Call) -> Result<Value> {
    insist(call, "assertion failed", Cause::Other)
}

pub fn require(call: &mut Call) -> Result<Value> {
    insist(call, "requirement not met", Cause::Rejected)
}

fn measure(call: &mut Call, solid: Option<Held>) -> Result<Measurement> {
    let Some(solid) = solid else {
        return Ok(Measurement {
            volume: 0.0,
            area: 0.0,
            bodies: 0,
            bounds: Bounds::EMPTY,
            effort: 0,
        });
    };
    let measurement = call.state.measure(solid.node)?;
    let by_volume = call.binding.row.name == "volume";
    call.state.history.measure(
        solid.number,
        call.span_at(0),
        measurement.volume < NO_VOLUME,
        by_volume,
    );
    Ok(measurement)
}

fn measure_outline(call: &mut Call, outline: Held) -> Result<Arc<Region>> {
    call.state
        .history
        .measure(outline.number, call.span_at(0), false, false);
    outlines::region(call, outline.node)
}

pub fn volume(call: &mut Call) -> Result<Value> {
    let solid = call.solid()?;
    Ok(Value::Real(measure(call, solid)?.volume))
}

pub fn bodies(call: &mut Call) -> Result<Value> {
    let solid = call.solid()?;
    Ok(Value::Int(measure(call, solid)?.bodies as i32))
}

pub fn area(call: &mut Call) -> Result<Value> {
    Ok(Value::Real(match call.subject()? {
        Some(held) if held.flat => measure_outline(call, held)?.area() + 0.0,
        held => measure(call, held)?.area,
    }))
}

pub fn bounds(call: &mut Call) -> Result<Value> {
    let (bounds, axes) = match call.subject()? {
        Some(held) if held.flat => (measure_outline(call, held)?.bounds(), 2),
        held => (measure(call, held)?.bounds, 3),
    };
    if bounds.is_empty() {
        return Err(call.fault("shape", "has nothing in it, so it has no bounds"));
    }
    let corner =
        |point: glam::DVec3| Value::list((0..axes).map(|axis| Value::Real(point[axis] + 0.0)));
    Value::list([corner(bounds.min)?, corner(bounds.max)?])
}
