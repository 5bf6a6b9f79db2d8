//! A gauge is a solid that is made only to be measured. It is a slip if it is exported, or if the
//! booleans that made it took a part out of the scene.

use super::history::{Id, Input, Measured, Origin, Returned, contains};
use super::review::{Findings, Review};
use crate::diagnostic::{Problem, Span};
use crate::eval::State;
use crate::model::{NodeId, Operation};
use rustc_hash::FxHashSet;

const INTERSECTION: Origin = Origin::Boolean(Operation::Intersection);

const TOOK_A_PART: &str = "took a part";

/// The most parts that one warning names.
const NAMES_SHOWN: usize = 4;

/// How deep, in millimetres, a probe's bounds must reach into a part's. A lid only rests on it.
const LEAST_REACH: f64 = 1e-6;

/// A solid that would be exported, had a gauge not taken it out of the scene.
struct Taken {
    id: Id,
    boolean: Id,
}

/// A plain solid that was checked against a copy of a part. If it reaches into that part it is a
/// probe, such as a mock circuit board, and was meant to leave. Otherwise it is a part itself.
pub struct Probe {
    solid: NodeId,
    part: NodeId,
    name: Option<String>,
    span: Span,
}

/// What gauges took out of the scene.
#[derive(Default)]
pub struct Losses {
    pub parts: FxHashSet<Id>,
    pub probes: Vec<Probe>,
}

/// The gauges among the solids that were measured.
pub fn identify(review: &Review) -> FxHashSet<Id> {
    let measured = review.history.measured.iter();
    measured
        .filter(|&(&id, measured)| is_gauge(review, id, measured))
        .map(|(&id, _)| id)
        .collect()
}

/// A finished part is often measured too, so it takes a sign that this one is not a part.
fn is_gauge(review: &Review, id: Id, measured: &Measured) -> bool {
    let life = &review.history.lives[id];
    if review.is_outline(id) || life.is_input || life.in_library || life.is_in_part {
        return false;
    }
    if measured.is_inline || measured.is_empty {
        return true;
    }
    let mut sources = review
        .history
        .inputs(id)
        .iter()
        .filter_map(|input| original(review, input.id));
    if life.is_removed && !review.is_painted[id] {
        // Throwing away a union or a cut may well be meant to throw away its operands too.
        return life.origin == INTERSECTION
            || life.origin == Origin::Boolean(Operation::Hull)
            || sources.next().is_some();
    }
    let is_placed = life.is_shifted || life.is_coloured;
    let is_overlap = life.origin == INTERSECTION && measured.by_volume && !is_placed;
    match measured.left_behind {
        Some(Returned::Truth) => true,
        // A function may place a part, and give back how far it reaches.
        Some(Returned::Data | Returned::Shapes) => !is_placed,
        // Or it may build several, and set one on another.
        Some(Returned::Nothing | Returned::PlacedShape) => is_overlap,
        None => is_overlap && sources.any(|source| review.is_exported(source)),
    }
}

/// What `id` is a copy of.
fn original(review: &Review, id: Id) -> Option<Id> {
    let is_copy = review.history.lives[id].origin == Origin::Copy;
    review
        .history
        .inputs(id)
        .first()
        .filter(|_| is_copy)
        .map(|input| input.id)
}

/// Warns of gauges that stay or that took parts, and gives what they took.
pub fn report(review: &Review, findings: &mut Findings) -> Losses {
    let mut losses = Losses::default();
    if review.gauges.is_empty() {
        return losses;
    }
    let has_parts = review.ids().any(|id| review.is_exported(id) && review.is_wanted(id));
    let stand_ins = stand_ins(review);
    for gauge in review.ids().filter(|id| review.gauges.contains(id)) {
        let life = &review.history.lives[gauge];
        let stays = review.is_exported(gauge) && !review.history.measured[&gauge].is_empty;
        if stays && is_the_part(review, gauge, has_parts) {
            continue;
        }
        let parts = taken_parts(review, gauge, &stand_ins, &mut losses.probes);
        // A union still holds what it took.
        let holds_them = stays && life.origin == Origin::Boolean(Operation::Union);
        if let Some(first) = parts.first().filter(|_| !holds_them) {
            let span = review.history.lives[first.boolean].made_at;
            findings.add(span, TOOK_A_PART, || {
                took_parts(parts.iter().filter_map(|part| review.name(part.id)))
            });
        } else if stays && (has_parts || holds_them) {
            findings.add(life.site, "gauge stays", gauge_stays);
        }
        losses.parts.extend(parts.iter().map(|part| part.id));
    }
    losses
}

/// Reports those that turn out not to be probes.
pub fn report_probes(state: &mut State, probes: &[Probe], findings: &mut Findings) {
    for probe in probes {
        let [Some(solid), Some(part)] =
            [probe.solid, probe.part].map(|node| super::measure(state, node))
        else {
            return;
        };
        let shared = solid.bounds.max.min(part.bounds.max) - solid.bounds.min.max(part.bounds.min);
        if shared.min_element() < LEAST_REACH {
            findings.add(probe.span, TOOK_A_PART, || took_parts(probe.name.as_deref()));
        }
    }
}

/// Whether an exported gauge is what the script means to export after all.
fn is_the_part(review: &Review, gauge: Id, has_parts: bool) -> bool {
    let life = &review.history.lives[gauge];
    let inputs = review.history.inputs(gauge);
    match life.origin {
        Origin::Boolean(Operation::Difference) => !has_parts,
        // It is just what its operands would have been, had they stayed.
        Origin::Boolean(Operation::Union) => {
            !life.is_moved
                && inputs
                    .iter()
                    .all(|&input| would_have_stayed(review, input, gauge, has_parts))
        }
        _ => false,
    }
}

/// Whether an operand of `gauge` would be exported as it is, had the gauge not taken it.
fn would_have_stayed(review: &Review, input: Input, gauge: Id, has_parts: bool) -> bool {
    let Input { id, was_taken } = input;
    let operand = &review.history.lives[id];
    let is_extra = has_parts && (operand.origin == Origin::Copy || is_helper(review, id, gauge));
    let is_changed_later = review.history.late_changes.contains_key(&id);
    let is_used_later = review.last_wanted_use[id] > Some(gauge);
    was_taken && !(is_extra || is_changed_later || is_used_later || operand.is_removed)
}

/// For each handle, whether it stands in for a part in a check: it is a copy, or a twin of a wanted
/// solid from another call of one function, or is made of nothing but those.
fn stand_ins(review: &Review) -> Vec<bool> {
    let lives = &review.history.lives;
    let wanted: FxHashSet<u64> = review
        .ids()
        .filter(|&id| review.is_wanted(id))
        .map(|id| lives[id].recipe)
        .collect();
    let mut found = Vec::with_capacity(lives.len());
    for (id, life) in lives.iter().enumerate() {
        let is_twin =
            life.site != life.made_at && !review.is_wanted(id) && wanted.contains(&life.recipe);
        let is_assembly = life.origin.worker().is_some()
            && review.history.inputs(id).iter().all(|input| found[input.id]);
        found.push(life.origin == Origin::Copy || is_twin || is_assembly);
    }
    found
}

/// Whether `operand` was made just for `boolean`: among its arguments, or by the same function.
fn is_helper(review: &Review, operand: Id, boolean: Id) -> bool {
    let site = review.history.lives[operand].site;
    let boolean = &review.history.lives[boolean];
    operand >= boolean.first_helper || site != boolean.made_at && contains(boolean.made_at, site)
}

/// The parts that `gauge` took. Those that may be probes go to `probes` instead.
fn taken_parts(
    review: &Review,
    gauge: Id,
    stand_ins: &[bool],
    probes: &mut Vec<Probe>,
) -> Vec<Taken> {
    let history = review.history;
    let mut parts = Vec::new();
    // A solid leaves the scene once, so no handle is visited twice, even for different gauges.
    let mut pending = vec![(gauge, history.lives[gauge].first_helper)];
    while let Some((boolean, first_helper)) = pending.pop() {
        let guard = guarding_copy(review, boolean);
        for input in history
            .inputs(boolean)
            .iter()
            .filter(|input| input.was_taken && !stand_ins[input.id])
        {
            let id = input.id;
            if id >= first_helper || is_helper(review, id, boolean) {
                pending.push((id, first_helper.min(history.lives[id].first_helper)));
                continue;
            }
            if would_leave_anyway(review, id, boolean) {
                continue;
            }
            match guard.filter(|_| is_plain(review, id)) {
                Some(copy) => probes.push(Probe {
                    solid: review.handles[id].node,
                    part: review.handles[copy].node,
                    name: review.name(id).map(str::to_owned),
                    span: history.lives[boolean].made_at,
                }),
                None => parts.push(Taken { id, boolean }),
            }
        }
    }
    parts
}

/// Whether the operand `id` would be in no frame even if `boolean` had not taken it.
fn would_leave_anyway(review: &Review, id: Id, boolean: Id) -> bool {
    let history = review.history;
    history.lives[id].is_removed
        || review.last_wanted_use[id] > Some(boolean)
        || history.was_cleared_unseen(boolean)
        || history.paints.last().is_some_and(|paint| paint.time <= boolean)
}

/// An operand that is a copy and was not moved, so was made only to keep its original in the scene.
/// Whoever writes one knows that operands leave.
fn guarding_copy(review: &Review, boolean: Id) -> Option<Id> {
    let lives = &review.history.lives;
    let mut operands = review.history.inputs(boolean).iter().map(|input| input.id);
    operands.find(|&id| lives[id].origin == Origin::Copy && !lives[id].is_moved)
}

/// Whether nothing was done to it that would show it to be a part.
fn is_plain(review: &Review, id: Id) -> bool {
    let life = &review.history.lives[id];
    life.origin == Origin::New
        && !life.is_coloured
        && !review.history.late_changes.contains_key(&id)
}

fn took_parts<'a>(names: impl IntoIterator<Item = &'a str>) -> Problem {
    let mut names: Vec<&str> = names.into_iter().take(NAMES_SHOWN).collect();
    names.dedup();
    let subject = if names.is_empty() {
        "a solid".to_owned()
    } else {
        format!("`{}`", names.join("` and `"))
    };
    let name = names.first().unwrap_or(&"part");
    Problem::new(format!("this is only measured, but takes {subject} out of the scene")).help(
        format!(
            "say what the parts are, as in `export(\"{name}\", {name});`, and a check cannot \
             lose them; or check a `copy({name})`, and `remove` the result"
        ),
    )
}

fn gauge_stays() -> Problem {
    Problem::new("this solid is only measured, but stays in the scene and is exported").help(
        "say what the parts are with `export(\"name\", solid);`, and the rest is ignored; \
         or keep this in a variable, and `remove` it once it is measured",
    )
}
