//! Comprehensions. Each `for` of one is a loop whose iterations give items of the list.

use super::{Body, Loop};
use crate::diagnostic::Span;
use crate::eval::{Term, Value};
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::division::{Attempt, blocked};
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::symbolic::{Item, Symbolic};
use crate::openscad::analysis::terms::Flow;
use crate::syntax::Clause;

/// A comprehension from one of its clauses on.
#[derive(Clone, Copy)]
pub struct Comprehension<'a> {
    pub clauses: &'a [Clause<Value>],
    pub item: &'a Term,
}

impl<'a> Comprehension<'a> {
    /// Its terms, in the order in which they run.
    pub(super) fn terms(self) -> impl Iterator<Item = &'a Term> {
        self.clauses.iter().map(Clause::term).chain([self.item])
    }
}

impl<'a> Analyser<'a> {
    /// The list that a whole comprehension gives.
    pub(in crate::openscad::analysis) fn comprehension(
        &mut self,
        whole: Comprehension<'a>,
        span: Span,
    ) -> Attempt<Symbolic> {
        let mut targets = whole.terms().flat_map(Term::walk).flat_map(Term::targets);
        if targets.any(|target| self.program.variable(target).is_bound) {
            return blocked([], span, Reason::TermOnly);
        }
        Ok(Symbolic::list(self.collect(whole)?))
    }

    /// The items that `source` gives.
    pub(super) fn collect(&mut self, source: Comprehension<'a>) -> Attempt<Vec<Item>> {
        let Some((clause, clauses)) = source.clauses.split_first() else {
            return Ok(vec![Item::One(self.value(source.item)?)]);
        };
        let rest = Comprehension { clauses, ..source };
        match clause {
            Clause::If { condition } => {
                self.collect_if(condition, true, &|this| this.collect(rest))
            }
            Clause::For { pattern, over } => {
                let source = Loop {
                    span: over.span,
                    pattern: Some(pattern),
                    head: over,
                    body: Body::Comprehension(rest),
                    breaks: false,
                    returns: false,
                    lists_results: false,
                };
                match self.run_loop(source)? {
                    Flow::Collected(items) => Ok(items),
                    _ => unreachable!("the loop of a comprehension gives items"),
                }
            }
        }
    }

    /// The items that `rest` gives if `condition` is as `wanted`.
    pub(super) fn collect_if(
        &mut self,
        condition: &'a Term,
        wanted: bool,
        rest: &dyn Fn(&mut Self) -> Attempt<Vec<Item>>,
    ) -> Attempt<Vec<Item>> {
        let span = condition.span;
        let condition = self.data(condition)?;
        let condition = self.condition(&condition, span);
        let rest = |this: &mut Self, truth: bool| {
            if truth == wanted {
                this.deeper(span, rest)
            } else {
                Ok(Vec::new())
            }
        };
        if let Some(truth) = condition.truth() {
            return rest(self, truth);
        }
        // Lists that start with a prefix are joined item by item, and not as a `?:`.
        let joined = self.fork(&condition, span, |this, truth| {
            let mut items = vec![Item::Prefix(span, "".into())];
            items.extend(rest(this, truth)?);
            Ok(Symbolic::list(items))
        })?;
        match joined {
            Symbolic::Items(items) => Ok(items[1..].to_vec()),
            Symbolic::Unknown(obstacle) => Err(obstacle.as_ref().clone().into()),
            _ => unreachable!("lists with a prefix are not data"),
        }
    }
}
