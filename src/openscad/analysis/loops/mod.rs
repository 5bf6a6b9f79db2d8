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
//! | a running total, a greatest or a least | a closed form, or a function ([`totals`]) |
//! | data that turns set and do not read | the last of a list comprehension ([`overwritten`]) |
//! | other data | a table with a row for each iteration, from a C-style `for` ([`states`]) |
//! | a list that is only appended to | a list comprehension |
//! | a solid that is only added to, or only cut from | a `for` in the boolean ([`recurrence`]) |
//! | a solid that makes the same move each time | one move, multiplied |
//! | a solid that is moved, and added to or cut from | a table of matrices ([`affine`]) |
//! | any other solid | a recursive module ([`recurrence`]) |
//!
//! A loop over shapes is unrolled, but see [`distributing`].
//! A [`comprehension`] is a nest of loops that give items. [`jumps`] has `break`, `continue` and
//! `return`, and [`search`] and [`results`] the loops that only look for something.

mod affine;
mod aliasing;
mod body;
mod carried;
mod comprehension;
mod distributing;
mod exit;
mod folds;
mod induction;
mod jumps;
mod liveness;
mod overwritten;
mod recurrence;
mod residual;
mod results;
mod search;
mod sensitivity;
mod source;
mod states;
mod totals;

pub use comprehension::Comprehension;
pub use source::Loop;

use super::Analyser;
use super::data::Data;
use super::division::{Attempt, Dependency, Obstacle, blocked};
use super::handles::HandleId;
use super::state::{AbstractState, UnitId};
use super::symbolic::{Item, Symbolic};
use super::terms::Flow;
use super::types::Type;
use crate::eval::Form;
use crate::openscad::analysis::reason::Reason;
use crate::openscad::ir::Id;
use crate::syntax::Pattern;
use carried::Carried;
use induction::{IterationSpace, Sequence};
use source::Body;

/// A loop that is being summarised.
struct Summary<'a> {
    source: Loop<'a>,
    unit: UnitId,
    space: IterationSpace<'a>,
    /// The state on entry, with no checks.
    before: AbstractState,
    carried: Carried,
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
        self.deeper(source.span, |this| {
            this.with_flag(source, |this| this.summarise_or_unroll(source))
        })
    }

    fn summarise_or_unroll(&mut self, source: Loop<'a>) -> Attempt<Flow> {
        let unrolled_for = self.division.cause(Dependency::Loop(source.span));
        let space = match (source.pattern, &source.head.form) {
            (Some(_), Form::Binary { operator, left, right }) if operator.is_range() => {
                self.range_space(*operator, [left, right], source.span)?
            }
            (Some(_), _) => {
                let list = self.value(source.head)?;
                if let Some(shapes) = listed_one_by_one(&list) {
                    return self.unroll(source, shapes.into_iter());
                }
                if let Some(flow) = self.distribute(source, &list)? {
                    return Ok(flow);
                }
                let list = list.data(source.head.span)?;
                if list.ty == Type::Message {
                    return blocked(list.dependencies.clone(), source.head.span, Reason::Spelling);
                }
                self.list_space(source, list)
            }
            (None, _) if unrolled_for.is_some() => {
                return self.unroll(source, std::iter::repeat(Symbolic::Done));
            }
            (None, _) => self.while_space(source)?,
        };
        if source.lists_results && matches!(space.sequence, Sequence::While) {
            // Only the `return` may bring it to an end.
            return blocked([Dependency::Appending(source.span)], source.span, Reason::Entangled);
        }
        match unrolled_for {
            _ if space.count.number() == Some(0.0) => Ok(ending(source, Vec::new())),
            Some(obstacle) => self.unroll_space(source, space, obstacle),
            None => Ok(ending(source, self.summarise(source, space)?)),
        }
    }

    /// Runs the body once, for `item` if it is that of a `for`. An item that is not a variable of
    /// the output already `needs_name`.
    fn run_turn(
        &mut self,
        source: Loop<'a>,
        item: Option<Symbolic>,
        needs_name: bool,
    ) -> Attempt<Flow> {
        let mut bindings = Vec::new();
        if let (Some(pattern), Some(item)) = (source.pattern, item.clone()) {
            let needs_names = needs_name || matches!(pattern, Pattern::Items { .. });
            for (name, part) in self.match_pattern(pattern, item)? {
                let part = if needs_names { self.named(name, part) } else { part };
                bindings.push((name.clone(), part));
            }
        }
        match source.body {
            Body::Statement(body) => {
                self.store(source.span).extend(bindings);
                self.run_iteration(body)
            }
            Body::Tests(body) => {
                self.store(source.span).extend(bindings);
                self.run_tests(body, &item.expect("a search is a `for`"))
            }
            Body::Comprehension(rest) => {
                let outer = self.context.bound.len();
                self.context.bound.extend(bindings);
                let items = self.collect(rest);
                self.context.bound.truncate(outer);
                items.map(Flow::Collected)
            }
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
            Sequence::List { list, .. } if let Some(items) = list.each() => {
                return self.unroll(source, items.into_iter().map(Symbolic::Data));
            }
            Sequence::Ints { first, .. }
                if let (Some(first), Some(count)) = (first.number(), space.count.number()) =>
            {
                let ints = (0..count as i32).map(|index| Data::int(first as i32 + index).into());
                return self.unroll(source, ints);
            }
            Sequence::Ints { first, .. } => dependencies.extend(&first.dependencies),
            Sequence::List { .. } | Sequence::While => {}
        }
        // The reason must be true of the line that a warning shows.
        let is_own = obstacle.span == source.span;
        let place = if is_own { source.head.span } else { obstacle.span };
        blocked(dependencies, place, obstacle.reason)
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
        let mut collected = Vec::new();
        for item in items {
            let running = self.running(source)?;
            match running.truth() {
                Some(true) => {}
                Some(false) => break,
                None if source.pattern.is_some() => {
                    self.run_turn_if(&running, source, &item)?;
                    continue;
                }
                None => {
                    return blocked(running.dependencies, source.span, Reason::Entangled);
                }
            }
            if source.pattern.is_none() {
                let condition = self.data(source.head)?;
                match condition.truth() {
                    Some(true) => {}
                    Some(false) => break,
                    None => {
                        return blocked(
                            condition.dependencies,
                            source.head.span,
                            Reason::Entangled,
                        );
                    }
                }
            }
            match self.run_turn(source, Some(item), true)? {
                Flow::Collected(items) => collected.extend(items),
                Flow::Next | Flow::Jumped => {}
                Flow::Returned(_) => unreachable!("a `return` in a loop is a jump"),
            }
        }
        Ok(ending(source, collected))
    }

    /// Gives the items that the loop collects, if it is that of a comprehension.
    fn summarise(&mut self, source: Loop<'a>, space: IterationSpace<'a>) -> Attempt<Vec<Item>> {
        let span = source.span;
        let earlier_checks = std::mem::take(&mut self.state.checks);
        let mut summary = Summary {
            source,
            unit: self.unit_at(span),
            before: self.snapshot(span)?,
            carried: self.guess_carried(source, space.counter)?,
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

/// How `source` ends once it has run out, with what it has `collected`.
fn ending(source: Loop, collected: Vec<Item>) -> Flow {
    match source.body {
        Body::Statement(_) => Flow::Next,
        Body::Comprehension(_) | Body::Tests(_) => Flow::Collected(collected),
    }
}

/// The items of a list that holds shapes, which no `for` of OpenSCAD's could run over.
fn listed_one_by_one(list: &Symbolic) -> Option<Vec<Symbolic>> {
    let Symbolic::Items(items) = list else { return None };
    items.iter().map(|item| item.one().cloned()).collect()
}
