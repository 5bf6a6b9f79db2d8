//! Where `export` names the parts, the rest of the scene is ignored. So a boolean whose result is
//! dropped leaves no trace, and the part goes out without its cut.

use super::history::Id;
use super::review::{Findings, Review};
use crate::diagnostic::Problem;

/// Warns of each boolean or rounding of a part whose result no run would use.
pub fn report(review: &Review, findings: &mut Findings) {
    let history = review.history;
    let mut works_on_a_part = vec![false; history.lives.len()];
    for (id, life) in history.lives.iter().enumerate() {
        let (Some(name), Some(stock)) = (life.origin.worker(), history.inputs(id).first()) else {
            continue;
        };
        works_on_a_part[id] = review.is_wanted(stock.id) || works_on_a_part[stock.id];
        if works_on_a_part[id] && is_dropped(review, id) {
            findings.add(life.site, "result dropped", || result_dropped(name));
        }
    }
}

fn is_dropped(review: &Review, id: Id) -> bool {
    let life = &review.history.lives[id];
    let is_used = life.is_input
        || life.is_removed
        || review.is_painted[id]
        || review.history.measured.contains_key(&id);
    // An outline that is never used has a rule of its own.
    !(is_used || life.in_library || review.is_outline(id))
        && review.flow().is_never_needed(life.site)
}

fn result_dropped(name: &str) -> Problem {
    Problem::new(format!("the result of this `{name}` is in no part, so it is not exported")).help(
        format!(
            "it is a new solid, and its operands are unchanged: keep it, as in \
             `part := {name}(part, …);`, and `export` it after that"
        ),
    )
}
