//! A branch that chooses among solids makes a new handle, their heir. In a loop each turn makes an heir of
//! its own, though the turns may choose the very same solid. This says when that makes no difference.

use super::loops::Summary;
use super::machine::{Handle, Machine};
use super::symbol::Symbol;

/// Where a handle comes from, and what has been done to it.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct History {
    /// Of an heir, the lowest number among the handles that it may be.
    pub eldest: Option<usize>,
    /// How often it was changed in place.
    pub changes: u32,
    /// How often it was taken out of the scene.
    pub removals: u32,
}

impl History {
    pub fn heir_of(sources: impl IntoIterator<Item = usize>) -> Self {
        Self { eldest: sources.into_iter().min(), ..Self::default() }
    }

    /// That of one handle after either of two branches.
    pub fn or(self, other: Self) -> Self {
        Self {
            eldest: self.eldest.into_iter().chain(other.eldest).min(),
            changes: self.changes.max(other.changes),
            removals: self.removals.max(other.removals),
        }
    }

    fn may_be_older_than(self, number: usize) -> bool {
        self.eldest.is_some_and(|eldest| eldest < number)
    }
}

/// That of a variable's solid after a loop, which is `first` still if no turn made a new one.
pub fn history_after(
    summary: &Summary,
    first: Option<usize>,
    last: History,
    has_turns: bool,
) -> History {
    let origin = first.map(|first| summary.before.handles[first].history.eldest.unwrap_or(first));
    if last.may_be_older_than(summary.first_made()) {
        last.or(History::heir_of(origin))
    } else {
        History::heir_of(origin.filter(|_| !has_turns))
    }
}

impl Machine<'_> {
    /// Whether no turn does anything through an heir that another turn would notice.
    pub fn choices_hold_for_all_turns(&mut self, summary: &Summary) -> bool {
        let store = self.store(summary.term.span);
        let handed_on: Vec<Symbol> = summary
            .carried
            .solids
            .keys()
            .map(|name| store[name].clone())
            .collect();
        let before = &summary.before.handles;
        let (old, new) = self.world.handles.split_at(before.len());
        let is_shown = |handle: &Handle| !handle.shown().is_nothing();
        let is_present = |handle: &Handle| handle.present.truth() == Some(true);
        let starts_present = summary
            .carried
            .solids
            .values()
            .flatten()
            .all(|&first| is_present(&before[first]));
        let stays_present = handed_on.iter().all(
            |last| matches!(*last, Symbol::Shape(last) if is_present(&self.world.handles[last])),
        );
        let mut is_any_shown = false;
        let mut is_any_disturbed = old.iter().zip(before).any(|(now, then)| {
            now.stale.is_some() && then.stale.is_none() && now.history != then.history
        });
        for (number, heir) in (before.len()..).zip(new) {
            let is_handed_on = handed_on.iter().any(|last| last.is(&Symbol::Shape(number)));
            if heir.history.may_be_older_than(before.len()) {
                if heir.history.changes > 0 {
                    return false;
                }
                is_any_shown |= is_shown(heir);
                // The next turn uses up what it is handed.
                is_any_disturbed |= heir.history.removals > 0 || is_handed_on;
            } else if heir.history.may_be_older_than(summary.first_made())
                && is_shown(heir)
                && !is_handed_on
            {
                // It is in the scene only if the solid of the turn before is.
                if !(starts_present && stays_present) {
                    return false;
                }
            }
        }
        !(is_any_shown && is_any_disturbed)
    }
}
