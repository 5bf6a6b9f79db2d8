//! The scene, printing, checks and measures.

use super::handles::Held;
use super::{Builtin, Call, Kind, maths};
use crate::diagnostic::{Cause, Problem, Result, Span, excerpt};
use crate::eval::scene::Origin;
use crate::eval::totals::Totals;
use crate::eval::{Measurement, Value, operators};
use crate::limits;
use crate::syntax::Operator;

/// A volume, in mm³, that only rounding tells from none.
const NO_VOLUME: f64 = 1e-6;
/// Each line costs a write, so one shorter than this many bytes is counted as so long.
const SHORTEST_LINE: usize = 16;

/// A new handle for the same node.
pub fn copy(call: &mut Call) -> Result<Value> {
    let Some(held) = call.subject()? else { return Ok(Value::Empty) };
    call.new_from_subject(held.node, held.is_outline, Origin::Copy)
}

/// Takes solids out of the scene.
pub fn remove(call: &mut Call) -> Result<Value> {
    for held in call.shapes()?.into_iter().filter_map(|(held, _)| held) {
        call.state.scene.members.remove(&held.number);
        call.state.history.remove(held.number);
    }
    call.state.scene.cleared_by = Some(call.term.span);
    Ok(Value::Done)
}

/// Empties the scene.
pub fn clear(call: &mut Call) -> Result<Value> {
    call.state.clear(call.term.span);
    Ok(Value::Done)
}

/// Any size is taken here, as the rules take it; only a picture has limits.
pub fn init_picture(call: &mut Call) -> Result<Value> {
    let width = call.count("w", 1..=i32::MAX as u32)?;
    let height = call.count("h", 1..=i32::MAX as u32)?;
    call.state.scene.picture = Some(([width, height], call.term.span));
    clear(call)
}

/// Records a frame with no name.
pub fn paint(call: &mut Call) -> Result<Value> {
    call.state.paint(None, call.term.span)?;
    Ok(Value::Done)
}

/// Records a frame with a name.
pub fn paint_named(call: &mut Call) -> Result<Value> {
    let name = call.string("name")?.to_string();
    call.state.paint(Some(name), call.term.span)?;
    Ok(Value::Done)
}

/// Sets the scene's count of segments.
pub fn segments(call: &mut Call) -> Result<Value> {
    call.state.scene.segments = Some(call.count("n", limits::SEGMENTS)?);
    Ok(Value::Done)
}

/// The rules' way to write `empty`.
pub fn test(_: &mut Call) -> Result<Value> {
    Ok(Value::Empty)
}

/// Calls an operator or another built-in by name.
pub fn backend(call: &mut Call) -> Result<Value> {
    let name = call.string("name")?;
    let mut operands = [call.value("a", Kind::Any), call.value("b", Kind::Any)];
    if let Some(operator) = Operator::named(&name) {
        let [a, b] = operands;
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
    let is_empty = operands.each_ref().map(|operand| matches!(operand, Value::Empty));
    let binding = super::bind_dropping_empties(&name, is_empty)?;
    binding.run_from(call.state, call.term, call.first + 1, &mut operands[..binding.order.len()])
}

/// Prints a line with nothing on it.
pub fn print_blank(call: &mut Call) -> Result<Value> {
    print_line(call, "")
}

/// Prints its arguments.
pub fn print(call: &mut Call) -> Result<Value> {
    let line = maths::joined(call.all(Kind::Any), " ")?;
    print_line(call, &line)
}

fn print_line(call: &mut Call, line: &str) -> Result<Value> {
    call.state.spend(line.len() as u64)?;
    call.state.printed_bytes += line.len().max(SHORTEST_LINE);
    if call.state.printed_bytes > limits::PRINTED_BYTES {
        let limit = limits::PRINTED_BYTES >> 20;
        return Err(Problem::new(format!("the program has printed past the limit of {limit} MiB"))
            .help("look for a loop that never ends"));
    }
    call.state.host.print(line);
    Ok(Value::Done)
}

/// What a check that fails says, and why the run then ended.
struct Failure(&'static str, Cause);

const ASSERTION: Failure = Failure("assertion failed", Cause::Other);
const REQUIREMENT: Failure = Failure("requirement not met", Cause::Rejected);

fn insist(call: &mut Call, failure: Failure, message: Option<Value>) -> Result<Value> {
    let condition = call.span("ok");
    if call.flag("ok")? {
        call.state.readings.pass(condition, call.state.program);
        return Ok(Value::Done);
    }
    let Failure(heading, cause) = failure;
    let mut clauses = Vec::from_iter(message.map(|message| message.plain_text()));
    clauses.extend(call.state.readings.behind(condition, call.state.program));
    let problem = if clauses.is_empty() {
        Problem::new(heading)
    } else {
        Problem::new(format!("{heading}: {}", clauses.join("; ")))
    };
    Err(problem.because(cause).at(condition))
}

/// Checks the part.
pub fn assert(call: &mut Call) -> Result<Value> {
    insist(call, ASSERTION, None)
}

/// Checks the part, and says what is wrong.
pub fn assert_with_message(call: &mut Call) -> Result<Value> {
    insist(call, ASSERTION, Some(call.value("message", Kind::Any)))
}

/// Checks the parameters.
pub fn require(call: &mut Call) -> Result<Value> {
    insist(call, REQUIREMENT, None)
}

/// Checks the parameters, and says what is wrong.
pub fn require_with_message(call: &mut Call) -> Result<Value> {
    insist(call, REQUIREMENT, Some(call.value("message", Kind::Any)))
}

/// Meshes a solid that the `argument` at that place gave, and tells the history.
pub fn measure_at(call: &mut Call, solid: Held, argument: Span) -> Result<Measurement> {
    let measurement = call.state.measure(solid.node)?;
    let is_empty = measurement.volume < NO_VOLUME;
    call.state.history.measure(solid.number, argument, is_empty, false);
    Ok(measurement)
}

/// Those of the call's subject. It tells the history.
fn totals(call: &mut Call) -> Result<Totals> {
    let Some(held) = call.subject()? else { return Ok(Totals::default()) };
    let builtin = call.binding.builtin;
    let totals = call
        .state
        .totals(held.node, held.kind(), builtin == Builtin::Bodies)?;
    let is_empty = !held.is_outline && totals.volume < NO_VOLUME;
    let argument = call.span_at(0);
    call.state
        .history
        .measure(held.number, argument, is_empty, builtin == Builtin::Volume);
    Ok(totals)
}

/// Measures a solid's volume.
pub fn volume(call: &mut Call) -> Result<Value> {
    Ok(Value::Real(totals(call)?.volume))
}

/// Counts a solid's pieces.
pub fn bodies(call: &mut Call) -> Result<Value> {
    Ok(Value::Int(totals(call)?.bodies.unwrap_or(0) as i32))
}

/// Measures a surface or an outline.
pub fn area(call: &mut Call) -> Result<Value> {
    // Adding zero makes a negative zero positive.
    Ok(Value::Real(totals(call)?.area + 0.0))
}
