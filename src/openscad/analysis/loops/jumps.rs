//! `break` and `continue`.
//!
//! Both end the iteration, so a dynamic `if` with either in it takes the rest of the body into its
//! branches. A `break` also clears a flag, which is a variable that no script can name. A
//! summarised loop carries the flag, and its table of states ends at the row where that is false.
//! An unrolled loop runs each iteration under the flag.

use super::{Body, Loop};
use crate::diagnostic::Span;
use crate::eval::{Form, Term};
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::{Attempt, blocked};
use crate::openscad::analysis::handles::ALIASED;
use crate::openscad::analysis::symbolic::Symbolic;
use crate::openscad::analysis::terms::{Flow, RETURNS_FROM_LOOP};
use crate::syntax::Name;

/// The name of the innermost loop's flag. The output has it without the space.
pub const RUNNING: &str = "running ";

/// The terms in `body` that are, or hold, a jump for the loop round it.
fn jumping_terms(body: &Term) -> Vec<&Term> {
    let mut found = Vec::new();
    let mut pending = vec![body];
    while let Some(term) = pending.pop() {
        if term.ends_turn {
            found.push(term);
            match &term.form {
                Form::While { condition: head, .. } | Form::For { over: head, .. } => {
                    pending.push(head);
                }
                form => pending.extend(form.children()),
            }
        }
    }
    found
}

/// Whether `body` has a `break` for the loop round it.
pub fn has_break(body: &Term) -> bool {
    jumping_terms(body)
        .iter()
        .any(|term| matches!(term.form, Form::Break))
}

impl<'a> Loop<'a> {
    /// The variables that are set just before a `break`, and so are the results of a search.
    pub(super) fn search_results(self) -> Vec<&'a Name> {
        let Body::Statement(body) = self.body else { return Vec::new() };
        let mut names = Vec::new();
        for term in jumping_terms(body) {
            let Form::If { then, otherwise, .. } = &term.form else { continue };
            for statements in [then, otherwise].map(Term::statements) {
                if statements
                    .iter()
                    .any(|statement| matches!(statement.form, Form::Break))
                {
                    let targets = statements.into_iter().flat_map(Term::targets);
                    names.extend(targets.map(|target| &target.text));
                }
            }
        }
        names.retain(|&name| self.targets().iter().all(|target| target.text != *name));
        names
    }
}

impl<'a> Analyser<'a> {
    /// Sets the flag of the innermost loop.
    pub(in crate::openscad::analysis) fn set_running(&mut self, is_running: bool, span: Span) {
        self.store(span).insert(RUNNING.into(), Data::bool(is_running).into());
    }

    /// Whether no `break` has ended `source` yet.
    pub(super) fn running(&mut self, source: Loop) -> Attempt<Data> {
        if !source.breaks {
            return Ok(Data::bool(true));
        }
        self.store(source.span)[RUNNING].data(source.span).cloned()
    }

    /// Does `run` with a new flag for `source`, if that needs one.
    pub(super) fn with_flag(
        &mut self,
        source: Loop,
        run: impl FnOnce(&mut Self) -> Attempt<Flow>,
    ) -> Attempt<Flow> {
        if !source.breaks {
            return run(self);
        }
        let outer = self.store(source.span).remove(RUNNING);
        self.set_running(true, source.span);
        let flow = run(self)?;
        let store = self.store(source.span);
        store.remove(RUNNING);
        store.extend(outer.map(|flag| (RUNNING.into(), flag)));
        Ok(flow)
    }

    /// Keeps the join from making a phi of the shapes that `source` runs over, after which they
    /// could not be used by themselves.
    fn forget_shape_items(&mut self, source: Loop, running: &Data) {
        let unknown = Symbolic::unknown(running.dependencies.clone(), source.span, ALIASED);
        for target in source.targets() {
            if let Some(value) = self.store(source.span).get_mut(&target.text)
                && value.as_data().is_none()
            {
                *value = unknown.clone();
            }
        }
    }

    /// Runs one iteration of an unrolled `for` if `running`, which is dynamic, holds.
    pub(super) fn run_turn_if(
        &mut self,
        running: &Data,
        source: Loop<'a>,
        item: &Symbolic,
    ) -> Attempt<()> {
        self.fork(running, source.span, |this, truth| {
            this.set_running(truth, source.span);
            if !truth {
                this.forget_shape_items(source, running);
            }
            if truth && let Flow::Returned(_) = this.run_turn(source, Some(item.clone()), true)? {
                return blocked(running.dependencies.clone(), source.span, RETURNS_FROM_LOOP);
            }
            Ok(Symbolic::Done)
        })?;
        Ok(())
    }
}
