//! Phis inside loops. Each iteration that chooses among solids makes a phi of its own, though the
//! iterations may choose the very same solid. This says when that makes no difference.

use super::Summary;
use crate::openscad::analysis::handles::{HandleId, Provenance};
use crate::openscad::analysis::state::AbstractState;

impl Summary<'_> {
    /// Whether no iteration does anything through a phi that another would notice. `state` is the
    /// one after any iteration.
    pub fn phis_are_independent(&self, state: &AbstractState) -> bool {
        let store = state.store(self.unit);
        let handed_on =
            Vec::from_iter(self.carried.solids.keys().map(|name| store[name].as_shape()));
        let carried_stay_present = self.carried_start_present()
            && handed_on
                .iter()
                .all(|last| last.is_some_and(|last| state.handles[last].is_surely_present()));
        let first_inside = self.before.handles.next_id();
        let mut is_any_shown = false;
        let mut is_any_disturbed = self.disturbs_a_source(state);
        for id in state.handles.ids_from(first_inside) {
            let phi = &state.handles[id];
            let is_handed_on = handed_on.contains(&Some(id));
            if phi.provenance.may_be_older_than(first_inside) {
                if phi.provenance.changes > 0 {
                    return false;
                }
                is_any_shown |= phi.is_shown();
                // The next iteration uses up what it is handed.
                is_any_disturbed |= phi.provenance.removals > 0 || is_handed_on;
            } else if phi.provenance.may_be_older_than(self.first_made()) {
                // It is in the scene only if the solid of the iteration before is.
                if phi.is_shown() && !is_handed_on && !carried_stay_present {
                    return false;
                }
            }
        }
        !(is_any_shown && is_any_disturbed)
    }

    fn carried_start_present(&self) -> bool {
        let mut firsts = self.carried.solids.values().flatten();
        firsts.all(|&first| self.before.handles[first].is_surely_present())
    }

    /// Whether an old handle that the loop has aliased was also changed or removed by itself.
    fn disturbs_a_source(&self, state: &AbstractState) -> bool {
        self.before.handles.iter().any(|(id, then)| {
            let now = &state.handles[id];
            now.aliased.is_some() && then.aliased.is_none() && now.provenance != then.provenance
        })
    }

    /// The provenance of a variable's solid after the loop. It is `first` still if no iteration
    /// made a new one, and `last` is that after any iteration.
    pub fn provenance_at_exit(
        &self,
        first: Option<HandleId>,
        last: Provenance,
        always_runs: bool,
    ) -> Provenance {
        let origin = first.map(|first| self.before.handles.origin(first));
        if last.may_be_older_than(self.first_made()) {
            last.join(Provenance::phi(origin))
        } else {
            Provenance::phi(origin.filter(|_| !always_runs))
        }
    }
}
