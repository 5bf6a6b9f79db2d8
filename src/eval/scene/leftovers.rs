//! Work that comes to nothing: an outline that is never used, and a change to a shape after its
//! last use. What this run left over another may need, so each is also held against the text.

use super::history::{Change, Id, LateChange};
use super::review::{Findings, Review};
use crate::diagnostic::Problem;
use rustc_hash::FxHashSet;

/// Warns of each outline that no run would use.
pub fn report_outlines(review: &Review, findings: &mut Findings) {
    // A library, or a script that only calculates, exports nothing that could lack an outline.
    if review.ids().all(|id| review.is_outline(id) && !review.is_painted[id]) {
        return;
    }
    for (id, life) in review.history.lives.iter().enumerate() {
        let is_used = life.is_input
            || life.is_in_part
            || life.is_removed
            || review.history.measured.contains_key(&id);
        // A library may try out its own functions.
        let is_a_sample = life.in_library && life.site != life.made_at;
        if review.is_outline(id)
            && !is_used
            && !is_a_sample
            && review.flow().is_never_needed(life.site)
        {
            let has_inputs = !review.history.inputs(id).is_empty();
            findings.add(life.site, "outline unused", || outline_unused(has_inputs));
        }
    }
}

/// `lost_parts` have a warning already, which says why they left the scene.
pub fn report_changes(review: &Review, lost_parts: &FxHashSet<Id>, findings: &mut Findings) {
    for id in review.ids().filter(|id| !lost_parts.contains(id)) {
        let Some(late) = review.history.late_changes.get(&id) else { continue };
        let life = &review.history.lives[id];
        let has_served = life.is_input || review.is_painted[id];
        if has_served && !is_ready_for_more(review, id, late) {
            findings.add(late.span, "late change", || too_late(review, id, late.change));
        }
    }
}

/// Whether the change prepares for a use that another turn, call or branch would make.
fn is_ready_for_more(review: &Review, id: Id, late: &LateChange) -> bool {
    let flow = review.flow();
    let made = review.history.lives[id].site;
    let steps_on = late.last_use.is_some_and(|used| {
        let is_tool_in_one_call = used.place == late.place && !used.is_stock;
        is_tool_in_one_call || flow.repeats_both(late.place, used.place, made)
    });
    steps_on || flow.may_read_subject_later([late.span, late.place])
}

fn outline_unused(has_inputs: bool) -> Problem {
    Problem::new("this outline is never used").help(if has_inputs {
        "it is a new outline, and the one that it was made from is unchanged: keep it, \
         as in `plan := plan.offset(2);`, and `extrude` or `revolve` that"
    } else {
        "an outline is never in the scene; `extrude` or `revolve` makes a solid of it, \
         and `export` a drawing"
    })
}

fn too_late(review: &Review, id: Id, change: Change) -> Problem {
    let verb = if change == Change::Colour { "colour" } else { "move" };
    if review.history.lives[id].is_in_part {
        let shape = if review.is_outline(id) { "an outline" } else { "a solid" };
        return Problem::new(format!("this {verb}s {shape} after its `export`"))
            .help(format!("a part is its shapes as they were then: {verb} it first"));
    }
    let subject = if review.is_outline(id) {
        "an outline"
    } else {
        "a solid that has left the scene,"
    };
    Problem::new(format!("this {verb}s {subject} after its last use")).help(format!(
        "what was made from it does not follow: {verb} it before it is used, \
         or {verb} the result"
    ))
}
