//! The measures that say whether a part will print and fit.

use super::{Call, commands};
use crate::diagnostic::Result;
use crate::eval::Value;
use crate::eval::readings::Question;
use crate::model::NodeId;

/// Measures what two solids share.
pub fn overlap(call: &mut Call) -> Result<Value> {
    match [measured(call, "a")?, measured(call, "b")?] {
        [Some(a), Some(b)] => answer(call, Question::Overlap(a, b)),
        _ => Ok(Value::Real(0.0)),
    }
}

/// Measures the gap between two solids.
pub fn clearance(call: &mut Call) -> Result<Value> {
    let a = not_empty(call, "a", "nothing is at any distance from it")?;
    let b = not_empty(call, "b", "nothing is at any distance from it")?;
    answer(call, Question::Clearance(a, b))
}

/// Measures the thinnest wall.
pub fn thickness(call: &mut Call) -> Result<Value> {
    let solid = not_empty(call, "solid", "it has no wall")?;
    answer(call, Question::Thickness(solid))
}

/// Measures the area that needs support.
pub fn overhang(call: &mut Call) -> Result<Value> {
    let solid = measured(call, "solid")?;
    let angle = call.optional("angle", Call::angle)?;
    if let Some(angle) = angle.filter(|angle| !(0.0..=90.0).contains(angle)) {
        return Err(call
            .fault("angle", format!("must be from 0 to 90, and it is {angle}"))
            .help("it is in degrees from upright: a wall is at 0, and a ceiling at 90"));
    }
    solid.map_or(Ok(Value::Real(0.0)), |solid| answer(call, Question::Overhang(solid, angle)))
}

/// Meshes the solid `name`, and tells the history. `None` if there is nothing in it.
fn measured(call: &mut Call, name: &str) -> Result<Option<NodeId>> {
    let Some(held) = call.solid(name)? else { return Ok(None) };
    let span = call.span(name);
    let measurement = commands::measure_at(call, held, span)?;
    Ok((measurement.bodies > 0).then_some(held.node))
}

fn not_empty(call: &mut Call, name: &str, consequence: &str) -> Result<NodeId> {
    measured(call, name)?.ok_or_else(|| call.fault(name, format!("is empty, so {consequence}")))
}

fn answer(call: &mut Call, question: Question) -> Result<Value> {
    let mut reading = call.state.answer(question)?;
    // So that a wall that was drawn 0.8 thick is not 0.7999999999999989.
    reading.value = (reading.value * 1e9).round() / 1e9;
    let sites = std::iter::once(call.term.span).chain(call.state.history.call_sites());
    call.state.readings.note(sites.collect(), question, reading);
    Ok(Value::Real(reading.value))
}
