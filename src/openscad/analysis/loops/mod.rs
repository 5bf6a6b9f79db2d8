//! Loops: summarised as a `for`, or unrolled once that has been given up.
//!
//! A loop is summarised in four steps.
//!
//! 1. [`induction`] finds its iteration space: the induction variable, and how many iterations.
//! 2. [`carried`] guesses the loop-carried values: what one iteration hands to the next.
//! 3. [`body`] runs the body once, for any iteration, with a placeholder for each of them. If that
//!    shows the guess to be wrong, it is widened and the body is run again.
//! 4. [`exit`] says of all iterations what that one run showed, with [`residual`] for the `for`.
//!
//! OpenSCAD cannot assign, so each kind of carried value has a closed form of its own:
//!
//! | Carried | Written as |
//! |---|---|
//! | data | a table with a row for each iteration, from a C-style `for` ([`states`]) |
//! | a list that is only appended to | a list comprehension |
//! | a solid that is only added to, or only cut from | a `for` in the boolean ([`recurrence`]) |
//! | a solid that makes the same move each time | one move, multiplied |
//! | a solid that is moved, and added to or cut from | a table of matrices ([`affine`]) |
//! | any other solid | a recursive module ([`recurrence`]) |

mod affine;
mod aliasing;
mod body;
mod carried;
mod exit;
mod induction;
mod liveness;
mod recurrence;
mod residual;
mod states;

use super::Analyser;
use super::data::Data;
use super::division::{Attempt, Dependencies, Dependency, Obstacle, blocked};
use super::handles::HandleId;
use super::state::{AbstractState, UnitId};
use super::symbolic::Symbolic;
use super::terms::{Flow, has_return};
use crate::diagnostic::Span;
use crate::eval::{Form, Term};
use crate::openscad::ir::Id;
use crate::syntax::{Ident, Name};
use carried::Carried;
use induction::{IterationSpace, Sequence};
use std::collections::BTreeMap;

/// The reason for unrolling a loop whose carried values have no closed form.
const ENTANGLED: &str = "steers a loop whose turns build on each other";

/// The parts of a `for` or a `while`.
#[derive(Clone, Copy)]
pub struct Loop<'a> {
    term: &'a Term,
    span: Span,
    /// That of a `for`.
    variable: Option<&'a Name>,
    /// The list of a `for`, or the condition of a `while`.
    head: &'a Term,
    body: &'a Term,
}

/// A loop that is being summarised.
struct Summary<'a> {
    source: Loop<'a>,
    unit: UnitId,
    space: IterationSpace<'a>,
    /// The state on entry, with no checks.
    before: AbstractState,
    carried: Carried,
}

impl<'a> Loop<'a> {
    /// The parts of `term`, which must be a loop.
    pub fn of(term: &'a Term) -> Self {
        let span = term.span;
        if let Form::For { pattern: crate::syntax::Pattern::Name(variable), over, body } =
            &term.form
        {
            return Self { term, span, variable: Some(&variable.text), head: over, body };
        }
        let Form::While { condition, body } = &term.form else { unreachable!("a loop is given") };
        Self { term, span, variable: None, head: condition, body }
    }

    /// The dependency set of whatever differs between its iterations.
    fn dependencies(self) -> Dependencies {
        [Dependency::Loop(self.span)].into()
    }

    /// Stops until the loop is unrolled.
    fn entangled<T>(self) -> Attempt<T> {
        blocked(self.dependencies(), self.span, ENTANGLED)
    }

    /// The variables that it assigns, each with one of the places that do.
    fn assigned(self) -> BTreeMap<&'a Name, &'a Ident> {
        let targets = self.term.walk().flat_map(Term::targets);
        targets.map(|target| (&target.text, target)).collect()
    }
}

impl Summary<'_> {
    /// The first handle that the body makes. Before it come the old ones, then the placeholders.
    fn first_made(&self) -> HandleId {
        HandleId::at(self.before.handles.len() + self.carried.solids.len())
    }
}

impl<'a> Analyser<'a> {
    /// Runs a loop.
    pub(super) fn run_loop(&mut self, source: Loop<'a>) -> Attempt<Flow> {
        self.deeper(source.span, |this| this.summarise_or_unroll(source))
    }

    fn summarise_or_unroll(&mut self, source: Loop<'a>) -> Attempt<Flow> {
        let unrolled_for = self.division.cause(Dependency::Loop(source.span));
        let space = match (source.variable, &source.head.form) {
            (Some(name), Form::Binary { operator, left, right }) if operator.is_range() => {
                self.range_space(name, *operator, [left, right], source.span)?
            }
            (Some(name), _) => {
                let list = self.value(source.head)?;
                if let Some(shapes) = listed_one_by_one(&list) {
                    return self.unroll(source, shapes.into_iter());
                }
                IterationSpace::of_list(name, list.data(source.head.span)?)
            }
            (None, _) if unrolled_for.is_some() => {
                return self.unroll(source, std::iter::repeat(Symbolic::Done));
            }
            (None, _) => self.while_space(source)?,
        };
        match unrolled_for {
            _ if space.count.number() == Some(0.0) => Ok(Flow::Next),
            Some(obstacle) => self.unroll_space(source, space, obstacle),
            None => self.summarise(source, space).map(|()| Flow::Next),
        }
    }

    /// Unrolls a `for`. If its space is dynamic, that inherits the `obstacle` that the loop met.
    fn unroll_space(
        &mut self,
        source: Loop<'a>,
        space: IterationSpace,
        obstacle: &Obstacle,
    ) -> Attempt<Flow> {
        let mut dependencies = space.count.dependencies.clone();
        match &space.sequence {
            Sequence::List(list) if let Some(items) = list.each() => {
                return self.unroll(source, items.into_iter().map(Symbolic::Data));
            }
            Sequence::Ints { first, .. }
                if let (Some(first), Some(count)) = (first.number(), space.count.number()) =>
            {
                let ints = (0..count as i32).map(|index| Data::int(first as i32 + index).into());
                return self.unroll(source, ints);
            }
            Sequence::Ints { first, .. } => dependencies.extend(&first.dependencies),
            Sequence::List(_) | Sequence::While => {}
        }
        blocked(dependencies, source.head.span, obstacle.reason)
    }

    /// Runs the body for each of `items`, or for a `while` as long as its condition holds.
    fn unroll(&mut self, source: Loop<'a>, items: impl Iterator<Item = Symbolic>) -> Attempt<Flow> {
        self.context.unrolled_loops += 1;
        let flow = self.iterate(source, items);
        self.context.unrolled_loops -= 1;
        flow
    }

    fn iterate(
        &mut self,
        source: Loop<'a>,
        items: impl Iterator<Item = Symbolic>,
    ) -> Attempt<Flow> {
        for item in items {
            if let Some(name) = source.variable {
                self.assign(name, item, source.span);
            } else {
                let condition = self.data(source.head)?;
                match condition.truth() {
                    Some(true) => {}
                    Some(false) => break,
                    None => return blocked(condition.dependencies, source.head.span, ENTANGLED),
                }
            }
            if let returned @ Flow::Returned(_) = self.run(source.body)? {
                return Ok(returned);
            }
        }
        Ok(Flow::Next)
    }

    fn summarise(&mut self, source: Loop<'a>, space: IterationSpace<'a>) -> Attempt<()> {
        let span = source.span;
        if has_return(source.term) {
            return blocked(
                source.dependencies(),
                span,
                "steers a loop that a function returns from",
            );
        }
        let earlier_checks = std::mem::take(&mut self.state.checks);
        let mut summary = Summary {
            source,
            unit: self.unit_at(span),
            before: self.snapshot(span)?,
            carried: self.guess_carried(source, space.variable)?,
            space,
        };
        loop {
            let iteration = self.run_any_iteration(&summary)?;
            if !self.widen_carried(&mut summary, &iteration)? {
                return self.exit_loop(&summary, &iteration, earlier_checks);
            }
            self.budget.spend(10, span)?;
            self.state = summary.before.clone();
        }
    }
}

/// The items of a list that holds shapes, which no `for` of OpenSCAD's could run over.
fn listed_one_by_one(list: &Symbolic) -> Option<Vec<Symbolic>> {
    let Symbolic::Items(items) = list else { return None };
    items.iter().map(|item| item.one().cloned()).collect()
}
