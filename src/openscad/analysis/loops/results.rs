//! A loop that only calculates, and has several `return`s, or one in an inner loop.
//!
//! It is written as the list of all that it would return if it went on after each, of which the
//! function gives the first. The list is a variable that no script can name.

use super::jumps::has_break;
use super::{Body, Loop};
use crate::diagnostic::Span;
use crate::eval::{Form, Term};
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::{Attempt, Dependency};
use crate::openscad::analysis::symbolic::{Item, Symbolic};
use crate::openscad::analysis::terms::{Arm, has_return};

/// The name of the list.
pub const RESULTS: &str = "results ";

impl Loop<'_> {
    /// This, going on after each `return`.
    pub(super) fn listing_results(self) -> Self {
        Self { breaks: false, returns: false, lists_results: true, ..self }
    }
}

impl<'a> Analyser<'a> {
    /// Runs `source`, if it is such a loop, and gives whether it returns, and what.
    pub(super) fn first_result(&mut self, source: Loop<'a>) -> Attempt<Option<(Data, Arm<'a>)>> {
        if !source.returns || !self.can_list_results(source) {
            return Ok(None);
        }
        let before = self.snapshot(source.span)?;
        self.state.checks.clear();
        self.store(source.span)
            .insert(RESULTS.into(), Symbolic::list(Vec::new()));
        self.run_loop(source.listing_results())?;
        let results = self
            .store(source.span)
            .remove(RESULTS)
            .expect("the loop keeps the list");
        let Some(mut results) = self.if_harmless(results, &before) else {
            self.state = before;
            return Ok(None);
        };
        self.state.checks = before.checks;
        results.dependencies.extend(source.dependencies());
        let (any, first) = self.first_of("results", results);
        Ok(Some((any, Arm { result: Some(first.into()), ..Arm::default() })))
    }

    /// Whether `source`, and each loop in it that returns, has no `break` and is not given up.
    fn can_list_results(&self, source: Loop<'a>) -> bool {
        let inner = source.terms().into_iter().flat_map(Term::walk).filter(|term| {
            matches!(term.form, Form::For { .. } | Form::While { .. }) && has_return(term)
        });
        inner.map(Loop::of).chain([source]).all(|each| {
            matches!(each.body, Body::Statement(body) if !has_break(body))
                && !self.division.is_static(Dependency::Loop(each.span))
                && !self.division.is_static(Dependency::Appending(each.span))
        })
    }

    /// Whether the run is inside such a loop of the present function.
    pub(super) fn is_listing_results(&mut self, span: Span) -> bool {
        self.store(span).contains_key(RESULTS)
    }

    /// Adds `result` to the list.
    pub(super) fn list_result(&mut self, result: Symbolic, span: Span) {
        let results = self.store(span).get_mut(RESULTS).expect("results are being listed");
        if let Some(mut items) = results.items() {
            items.push(Item::One(result));
            *results = Symbolic::list(items);
        }
    }
}
