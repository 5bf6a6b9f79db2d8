//! Fillets and chamfers, which make a new shape as a boolean does.

use super::handles::Held;
use super::{Call, Kind, outlines};
use crate::diagnostic::{Problem, Result, excerpt};
use crate::eval::Value;
use crate::eval::scene::{Input, Origin};
use crate::model::corners;
use crate::model::{EdgeChoice, EdgeWord, NodeId, Outline, Profile, Rounded, Rounding, Shape};
use std::sync::Arc;

const WORDS: &str = "the words are left, right, front, back, bottom, top, x, y, z, convex, \
                     concave and seam";

/// Rounds edges to an arc.
pub fn fillet(call: &mut Call) -> Result<Value> {
    let radius = call.size("r")?;
    let segments = call.segments(radius)?;
    round(call, Profile::Fillet { segments }, radius)
}

/// Cuts edges straight.
pub fn chamfer(call: &mut Call) -> Result<Value> {
    let distance = call.size("d")?;
    round(call, Profile::Chamfer, distance)
}

fn round(call: &mut Call, profile: Profile, size: f64) -> Result<Value> {
    let subject = call.subject()?;
    let choice = call.optional("edges", read_choice)?.unwrap_or_else(EdgeChoice::all);
    let within = call.optional("within", Call::shape)?;
    let rounding = Rounding {
        profile,
        size,
        choice,
        tolerance: call.state.settings.tolerance,
    };
    let node = match subject {
        None => call.node(Shape::Nothing)?,
        Some(held) if call.is_nothing(held.node) => held.node,
        Some(held) => {
            let within = within.map(|within| bound(call, held, within)).transpose()?;
            rounded(call, held, within, rounding)?
        }
    };
    let mut inputs = Vec::new();
    for held in subject.into_iter().chain(within.flatten()) {
        let was_in_scene = call.state.scene.members.remove(&held.number);
        inputs.push(Input::new(held.number, was_in_scene));
    }
    let is_outline = subject.is_some_and(|held| held.is_outline);
    call.new_handle(node, is_outline, Origin::Rounded(profile), &inputs)
}

/// The node of `within`, which must be something, and of the subject's kind.
fn bound(call: &Call, subject: Held, within: Option<Held>) -> Result<NodeId> {
    match within.filter(|held| !call.is_nothing(held.node)) {
        None => Err(call
            .fault("within", "is empty, so no edge is chosen")
            .help("leave `within:` out to take edges anywhere")),
        Some(held) if held.is_outline == subject.is_outline => Ok(held.node),
        Some(held) if held.is_outline => Err(call
            .fault("within", "must be a solid, as the shape is, not an outline")
            .help("`extrude` makes a solid of it")),
        Some(_) => Err(call.fault("within", "must be an outline, as the shape is, not a solid")),
    }
}

fn rounded(
    call: &mut Call,
    subject: Held,
    within: Option<NodeId>,
    rounding: Rounding,
) -> Result<NodeId> {
    if subject.is_outline {
        return rounded_outline(call, subject.node, within, &rounding);
    }
    let operands = Vec::from_iter([subject.node].into_iter().chain(within));
    call.node(Shape::Rounded(Box::new(Rounded { rounding, operands })))
}

/// An outline is worked out at once, so a size that does not fit is an error at the call.
fn rounded_outline(
    call: &mut Call,
    subject: NodeId,
    within: Option<NodeId>,
    rounding: &Rounding,
) -> Result<NodeId> {
    if rounding.choice.uses(EdgeWord::Along(0)) || rounding.choice.uses(EdgeWord::Along(1)) {
        return Err(call
            .fault("edges", "cannot be `x` or `y` for an outline, whose edges are its corners")
            .help("choose them by their side, as in \"left\" or \"top right\""));
    }
    let region = outlines::region(call, subject)?;
    if region.loops.is_empty() {
        return Ok(subject);
    }
    let within = within.map(|node| outlines::region(call, node)).transpose()?;
    let mut operands = Vec::new();
    if rounding.choice.uses(EdgeWord::Seam) {
        for operand in call.state.model.seam_operands(subject) {
            operands.push(outlines::region(call, operand.node)?.transformed(&operand.matrix));
        }
    }
    let job = corners::Job {
        region: &region,
        rounding,
        within: within.as_deref(),
        operands: &operands,
    };
    call.state.settings.allow_triangles(job.most_points())?;
    let finished = job.round()?;
    call.state
        .spend(crate::eval::state::WORK_PER_POINT * finished.region.point_count())?;
    let plain = &call.state.model[call.state.model.placed(subject).node].shape;
    let is_redrawn = matches!(plain, Shape::Outline(Outline::Polygon(points))
        if region.loops.len() != 1 || region.loops[0].len() != points.len());
    if finished.swallows_facets || is_redrawn {
        call.state.intricate_roundings.insert(call.term.span);
    }
    call.node(Outline::Rounded { subject, region: Arc::new(finished.region) })
}

fn read_choice(call: &mut Call, name: &str) -> Result<EdgeChoice> {
    let value = call.value(name, Kind::Edges);
    call.state.spend(value.weight())?;
    edge_choice(&value).map_err(|problem| {
        let mut fault = call.fault(name, &problem.message);
        fault.0.fix = problem.fix.clone();
        fault.help(problem.help.as_deref().unwrap_or(WORDS))
    })
}

/// What a value of `edges:` chooses. An error's message is a complaint about that argument.
pub fn edge_choice(value: &Value) -> Result<EdgeChoice> {
    let Value::List(items) = value else { return Ok(EdgeChoice(vec![words_of(value)?])) };
    if items.is_empty() {
        let problem = Problem::new("is an empty list, so no edge is chosen");
        return Err(problem.help("leave `edges:` out to take every edge"));
    }
    let mut lists = Vec::new();
    for item in items.iter() {
        let words = words_of(item)?;
        if !lists.contains(&words) {
            lists.push(words);
        }
    }
    Ok(EdgeChoice(lists))
}

/// The words of one string, each once and in a fixed order.
fn words_of(value: &Value) -> Result<Vec<EdgeWord>> {
    let Value::Str(text) = value else {
        let complaint = format!("must be a string or a list of strings, not {}", value.kind());
        return Err(Problem::new(complaint));
    };
    let names = EdgeWord::ALL.map(|(name, _)| name);
    if let Some(unknown) = text.split_whitespace().find(|given| !names.contains(given)) {
        let problem = Problem::new(format!("has the unknown word `{}`", excerpt(unknown)));
        return Err(match unknown {
            "all" => problem.help("leave `edges:` out to take every edge"),
            "vertical" => problem.help("upright edges are \"z\"").fix_word(unknown, "z"),
            _ => problem.suggest(unknown, names),
        });
    }
    let mut words = EdgeWord::ALL.to_vec();
    words.retain(|(name, _)| text.split_whitespace().any(|given| given == *name));
    if words.is_empty() {
        return Err(Problem::new("has no word in it"));
    }
    for (position, (first, word)) in words.iter().enumerate() {
        if let Some((second, _)) = words[position..].iter().find(|it| word.contradicts(it.1)) {
            let problem =
                Problem::new(format!("asks for both `{first}` and `{second}` of one edge"));
            return Err(problem.help(format!(
                "the words of a string must all hold; for either, give [\"{first}\", \"{second}\"]"
            )));
        }
    }
    Ok(words.into_iter().map(|(_, word)| word).collect())
}
