//! An `if` on a measurement that has not been taken. It fixes nothing so long as it leaves the
//! scene alone: what its branches assign or give is then as unknown as the measurement.

use crate::diagnostic::Span;
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::context::Scope;
use crate::openscad::analysis::division::{Attempt, Obstacle};
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::state::{AbstractState, Store};
use crate::openscad::analysis::symbolic::Symbolic;
use std::mem::replace;
use std::rc::Rc;

impl Symbolic {
    /// What stands in its way, if it is worked out from a measurement that has not been taken.
    pub fn untaken_measurement(&self) -> Option<&Rc<Obstacle>> {
        match self {
            Self::Unknown(obstacle) if obstacle.reason == Reason::Measured => Some(obstacle),
            _ => None,
        }
    }
}

impl Analyser<'_> {
    /// Runs `branch` for each truth of a condition that `measurement` keeps unknown, and stops if
    /// either changes the scene. Their checks become one comment.
    pub(in crate::openscad::analysis) fn fork_unmeasured(
        &mut self,
        measurement: &Rc<Obstacle>,
        span: Span,
        branch: impl Fn(&mut Self, bool) -> Attempt<Symbolic>,
    ) -> Attempt<Symbolic> {
        let before = self.snapshot(span)?;
        let mut ends = Vec::new();
        let mut results = Vec::new();
        for truth in [true, false] {
            let scope = Scope::new(self.variables.new_scope(), measurement.dependencies.clone());
            results.push(self.within(scope, |this| branch(this, truth))?);
            let end = replace(&mut self.state, before.clone());
            if !has_same_scene(&end, &before) {
                return Err(Obstacle::clone(measurement).into());
            }
            ends.push(end);
        }
        let unknown = Symbolic::Unknown(measurement.clone());
        for end in &ends {
            let stores = self.state.globals.values_mut().chain(&mut self.state.locals);
            for (store, after) in stores.zip(end.globals.values().chain(&end.locals)) {
                forget_changes(store, after, &unknown);
            }
        }
        let mut checks = ends.iter().flat_map(|end| &end.checks[before.checks.len()..]);
        if checks.any(|check| !check.is_nothing()) {
            self.note_check(span);
        }
        Ok(match &results[..] {
            [Symbolic::Done, Symbolic::Done] => Symbolic::Done,
            _ => unknown,
        })
    }
}

/// Whether nothing has been made, moved, removed or exported since `before`.
fn has_same_scene(now: &AbstractState, before: &AbstractState) -> bool {
    let mut made = now.handles.ids_from(before.handles.next_id());
    now.handles.leave_untouched(&before.handles)
        && !made.any(|id| now.handles[id].is_shown())
        && now.parts.are_as(&before.parts)
        && Symbolic::same(now.segments.as_ref(), before.segments.as_ref())
}

/// Makes `unknown` each variable of `store` that has another value in `after`.
fn forget_changes(store: &mut Store, after: &Store, unknown: &Symbolic) {
    for (name, value) in after {
        if !Symbolic::same(store.get(name), Some(value)) {
            store.insert(name.clone(), unknown.clone());
        }
    }
}
