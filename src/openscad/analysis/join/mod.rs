//! A dynamic condition: both branches are run from the same state, and what they leave is joined.
//!
//! Data becomes a conditional expression and geometry an `if`. A variable that holds one solid
//! after one branch and another after the other gets a new handle, their *phi*. The phi takes
//! their place in the scene, and they cannot be used by themselves again.
//!
//! In every pair here, the side for a true condition comes first.

mod shapes;
mod values;

use super::Analyser;
use super::builtins::Parts;
use super::context::Scope;
use super::data::Data;
use super::division::{Attempt, Stop};
use super::geometry::Geometry;
use super::handles::{HandleId, Handles};
use super::state::{AbstractState, Store};
use super::symbolic::Symbolic;
use super::terms::assertion_unless;
use super::variables::ScopeId;
use crate::diagnostic::Span;
use crate::openscad::analysis::reason::Reason;
use crate::openscad::ir::{Arena, StatementKind};
use std::collections::BTreeMap;
use std::mem::{replace, take};

/// A condition whose branches have been run, and what there was before them.
struct Fork<'f> {
    condition: &'f Data,
    span: Span,
    scopes: [ScopeId; 2],
    before: AbstractState,
    earlier_checks: Vec<Geometry>,
}

/// The joining of two states.
struct Join<'j, 'a> {
    analyser: &'j mut Analyser<'a>,
    condition: &'j Data,
    span: Span,
    scopes: [ScopeId; 2],
    /// The handles from before the branches.
    before: &'j Handles,
    /// The handles that each branch left. An id that one branch made is vacant in the other.
    sides: [Handles; 2],
    /// The handles afterwards: vacant ones for those of the sides until the end, and then the phis.
    joined: Handles,
    /// The phi of each pair of handles, where `None` is `empty`.
    phis: BTreeMap<[Option<HandleId>; 2], HandleId>,
    /// Whether an outline has been joined with a solid.
    mixes_dimensions: bool,
}

impl Analyser<'_> {
    /// Runs `branch` for each truth of `condition`, and joins the states and the results.
    pub(super) fn fork(
        &mut self,
        condition: &Data,
        span: Span,
        branch: impl Fn(&mut Self, bool) -> Attempt<Symbolic>,
    ) -> Attempt<Symbolic> {
        let earlier_checks = take(&mut self.state.checks);
        let before = self.snapshot(span)?;
        let scopes = [self.variables.new_scope(), self.variables.new_scope()];
        let then_result = self.run_branch(condition, scopes[0], |this| branch(this, true))?;
        let then = replace(&mut self.state, before.clone());
        self.state.handles.pad_to(&then.handles);
        let else_result = self.run_branch(condition, scopes[1], |this| branch(this, false))?;
        let results = match (then_result, else_result) {
            (Some(then), Some(otherwise)) => [then, otherwise],
            // While a recursion's result is being guessed, the branch that ends it gives the guess.
            (Some(result), None) => {
                self.state = then;
                return Ok(result);
            }
            (None, result) => return result.ok_or(Stop::Recursion),
        };
        self.join(Fork { condition, span, scopes, before, earlier_checks }, then, results)
    }

    /// Joins `then` with the present state, which is that after the other branch. This is apart
    /// from [`Self::fork`] so that its many variables are not on the stack while branches nest.
    #[inline(never)]
    fn join(
        &mut self,
        Fork { condition, span, scopes, before, earlier_checks }: Fork,
        mut then: AbstractState,
        results: [Symbolic; 2],
    ) -> Attempt<Symbolic> {
        let mut otherwise = take(&mut self.state);
        then.handles.pad_to(&otherwise.handles);
        let mut joined = Handles::default();
        joined.pad_to(&otherwise.handles);
        let mut join = Join {
            analyser: self,
            condition,
            span,
            scopes,
            before: &before.handles,
            sides: [take(&mut then.handles), take(&mut otherwise.handles)],
            joined,
            phis: BTreeMap::new(),
            mixes_dimensions: false,
        };
        let result = join.values(results.each_ref());
        let parts = join.parts([&mut then.parts, &mut otherwise.parts], before.parts.clone());
        self.state = join.states([then, otherwise], earlier_checks, parts)?;
        Ok(result)
    }

    /// `None` if the branch makes a recursive call of which nothing is known yet.
    fn run_branch(
        &mut self,
        condition: &Data,
        scope: ScopeId,
        run: impl FnOnce(&mut Self) -> Attempt<Symbolic>,
    ) -> Attempt<Option<Symbolic>> {
        match self.within(Scope::new(scope, condition.dependencies.clone()), run) {
            Err(Stop::Recursion) => Ok(None),
            result => result.map(Some),
        }
    }
}

impl Join<'_, '_> {
    /// The handles come last, since joining the variables makes phis.
    fn states(
        mut self,
        [then, otherwise]: [AbstractState; 2],
        mut checks: Vec<Geometry>,
        parts: Parts,
    ) -> Attempt<AbstractState> {
        let files = then.globals.values().zip(otherwise.globals.values());
        let globals: Arena<_, Store> = files.map(|(a, b)| self.stores([a, b], None)).collect();
        let outer = &globals[self.analyser.unit_at(self.span)];
        let locals = then.locals.zip(otherwise.locals);
        let locals = locals.map(|(a, b)| self.stores([&a, &b], Some(outer)));
        let segments = self.segments([then.segments, otherwise.segments]);
        checks.push(self.checks([then.checks, otherwise.checks].map(Geometry::group)));
        let mut state = AbstractState {
            globals,
            locals,
            handles: self.handles()?,
            parts,
            segments,
            checks,
            sums_children: then.sums_children || otherwise.sums_children,
            mixed_dimensions: then.mixed_dimensions.or(otherwise.mixed_dimensions),
        };
        if self.mixes_dimensions {
            state.note_mixed_dimensions(self.condition.dependencies.clone(), self.span);
        }
        Ok(state)
    }

    /// The check at the end of a chain of `else`s is one assertion, that some condition holds.
    fn checks(&self, sides: [Geometry; 2]) -> Geometry {
        let joined = self.branch(sides);
        if let StatementKind::If { condition, then, otherwise } = &joined.kind
            && then.is_nothing()
            && let Some(either) = assertion_unless(condition, otherwise)
        {
            return either;
        }
        joined
    }

    /// `parts`, which are those from before the branches, with what the branches export.
    fn parts(&mut self, sides: [&mut Parts; 2], mut parts: Parts) -> Parts {
        let are_absent = self.data([&sides[0].are_absent, &sides[1].are_absent]);
        parts.add(self.branch(sides.map(|side| side.take_since(&parts))));
        parts.are_absent = self.analyser.hold_if_large("no_parts", are_absent);
        parts
    }

    fn segments(&mut self, sides: [Option<Symbolic>; 2]) -> Option<Symbolic> {
        match &sides {
            [None, None] => None,
            [Some(then), Some(otherwise)] => Some(match self.values([then, otherwise]) {
                Symbolic::Data(count) => self.analyser.hold_if_large("segments", count).into(),
                other => other,
            }),
            _ => Some(self.unknown(Reason::Unassigned)),
        }
    }

    /// A value that is known only once the condition is static.
    fn unknown(&self, reason: Reason) -> Symbolic {
        Symbolic::unknown(self.condition.dependencies.clone(), self.span, reason)
    }
}
