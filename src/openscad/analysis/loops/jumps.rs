//! `break`, `continue`, and a `return` from inside a loop.
//!
//! Both end the iteration, so a dynamic `if` with either in it takes the rest of the body into its
//! branches. A `break` also clears a flag, which is a variable that no script can name. A
//! summarised loop carries the flag, and its table of states ends at the row where that is false.
//! An unrolled loop runs each iteration under the flag.
//!
//! A `return` is a `break` that first sets two more such variables: that it has happened, and its
//! value. They are read once the loop is over. A loop that only looks for something needs no
//! flags: see [`search`](super::search) and [`results`](super::results).

use super::{Body, Loop};
use crate::diagnostic::Span;
use crate::eval::Value;
use crate::eval::{Form, Term};
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::Attempt;
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::symbolic::Symbolic;
use crate::openscad::analysis::terms::{Arm, Flow, Tail};

/// The name of the innermost loop's flag. The output has it without the space.
pub const RUNNING: &str = "running ";
/// The name of the flag that a `return` in the innermost loop sets.
pub const RETURNED: &str = "returned ";
/// The name of what that `return` gives, unless it is `done`.
pub const RESULT: &str = "result ";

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

impl Loop<'_> {
    /// Whether a `return` in it gives a value.
    pub(super) fn returns_value(self) -> bool {
        self.terms()
            .into_iter()
            .flat_map(Term::walk)
            .any(|term| match &term.form {
                Form::Return { value } => value.as_value() != Some(&Value::Done),
                _ => false,
            })
    }

    /// Whether nothing but a `return` can end it.
    fn only_returns(self) -> bool {
        let is_endless = self.pattern.is_none() && self.head.as_value() == Some(&Value::Bool(true));
        is_endless && matches!(self.body, Body::Statement(body) if !has_break(body))
    }
}

impl<'a> Analyser<'a> {
    /// Runs a `for` or a `while`. If it may be left early with something still to do, gives
    /// whether it was, and what that is.
    pub(in crate::openscad::analysis) fn run_loop_statement(
        &mut self,
        source: Loop<'a>,
    ) -> Attempt<Option<(Data, Arm<'a>)>> {
        if source.returns && self.is_listing_results(source.span) {
            return self.run_loop(source.listing_results()).map(|_| None);
        }
        if let Some(found) = self.search(source)? {
            return Ok(Some(found));
        }
        if let Some(first) = self.first_result(source)? {
            return Ok(Some(first));
        }
        if !source.returns {
            return self.run_loop(source).map(|_| None);
        }
        let outer = [RETURNED, RESULT].map(|name| self.store(source.span).remove_entry(name));
        self.store(source.span)
            .insert(RETURNED.into(), Data::bool(false).into());
        self.run_loop(source)?;
        let store = self.store(source.span);
        let [returned, result] = [RETURNED, RESULT].map(|name| store.remove(name));
        store.extend(outer.into_iter().flatten());
        let returned = match returned.filter(|_| !source.only_returns()) {
            Some(returned) => returned.data(source.span)?.clone(),
            None => Data::bool(true),
        };
        let result = Some(result.unwrap_or(Symbolic::Done));
        Ok(Some((returned, Arm { result, ..Arm::default() })))
    }

    /// Does a `return` of `result`.
    pub(in crate::openscad::analysis) fn return_with(
        &mut self,
        result: Symbolic,
        tail: Tail,
        span: Span,
    ) -> Flow {
        if tail != Tail::Iteration {
            return Flow::Returned(result);
        }
        if self.is_listing_results(span) {
            self.list_result(result, span);
            return Flow::Jumped;
        }
        self.set_running(false, span);
        self.store(span).insert(RETURNED.into(), Data::bool(true).into());
        if !result.is(&Symbolic::Done) {
            self.store(span).insert(RESULT.into(), result);
        }
        Flow::Jumped
    }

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
        let unknown = Symbolic::unknown(running.dependencies.clone(), source.span, Reason::Aliased);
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
            if truth {
                this.run_turn(source, Some(item.clone()), true)?;
            }
            Ok(Symbolic::Done)
        })?;
        Ok(())
    }
}
