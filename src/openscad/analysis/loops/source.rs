//! A loop as the script has it: a `for`, a `while`, or one `for` of a comprehension.

use super::comprehension::Comprehension;
use super::jumps::has_break;
use super::search::Search;
use crate::diagnostic::Span;
use crate::eval::{Form, Term};
use crate::openscad::analysis::division::{Attempt, Dependencies, Dependency, blocked};
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::terms::has_return;
use crate::syntax::{Ident, Name, Pattern};
use std::collections::BTreeMap;

/// The parts of a loop.
#[derive(Clone, Copy)]
pub struct Loop<'a> {
    /// No other loop has the same.
    pub span: Span,
    /// That of a `for`.
    pub pattern: Option<&'a Pattern>,
    /// The list of a `for`, or the condition of a `while`.
    pub head: &'a Term,
    pub body: Body<'a>,
    /// Whether a `break` or a `return` may end it.
    pub breaks: bool,
    /// Whether a `return` may.
    pub returns: bool,
    /// Whether each `return` in it only adds its value to a list, and ends the turn.
    pub lists_results: bool,
}

/// What each iteration runs.
#[derive(Clone, Copy)]
pub enum Body<'a> {
    Statement(&'a Term),
    /// The later clauses of a comprehension, and its item.
    Comprehension(Comprehension<'a>),
    /// The tests of this body of a [`Search`], which give the loop's item if it passes them.
    Tests(&'a Term),
}

impl<'a> Loop<'a> {
    /// The parts of `term`, which must be a loop.
    pub fn of(term: &'a Term) -> Self {
        let (pattern, head, body) = match &term.form {
            Form::For { pattern, over, body } => (Some(pattern), over, body),
            Form::While { condition, body } => (None, condition, body),
            _ => unreachable!("a loop is given"),
        };
        let returns = has_return(body);
        Self {
            span: term.span,
            pattern,
            head,
            body: Body::Statement(body),
            breaks: returns || has_break(body),
            returns,
            lists_results: false,
        }
    }

    /// The dependency set of whatever differs between its iterations.
    pub(super) fn dependencies(self) -> Dependencies {
        [Dependency::Loop(self.span)].into()
    }

    /// Stops until the loop is unrolled.
    pub(super) fn entangled<T>(self) -> Attempt<T> {
        blocked(self.dependencies(), self.span, Reason::Entangled)
    }

    /// Its head, and then the terms of its body.
    pub(super) fn terms(self) -> Vec<&'a Term> {
        match self.body {
            Body::Statement(body) => vec![self.head, body],
            Body::Comprehension(rest) => [self.head].into_iter().chain(rest.terms()).collect(),
            Body::Tests(body) => [self.head].into_iter().chain(Search::tests_of(body)).collect(),
        }
    }

    /// The variables that its pattern assigns. A comprehension's own are not in the store.
    pub(super) fn targets(self) -> Vec<&'a Ident> {
        match (self.pattern, self.body) {
            (Some(pattern), Body::Statement(_) | Body::Tests(_)) => pattern.names(),
            _ => Vec::new(),
        }
    }

    /// The variables that it assigns, each with one of the places that do.
    pub(super) fn assigned(self) -> BTreeMap<&'a Name, &'a Ident> {
        let inner = self.terms().into_iter().flat_map(Term::walk).flat_map(Term::targets);
        let targets = self.targets().into_iter().chain(inner);
        targets.map(|target| (&target.text, target)).collect()
    }
}
