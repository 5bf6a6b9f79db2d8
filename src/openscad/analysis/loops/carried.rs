//! The loop-carried values: a first guess at them, and its widening after a run of the body.

use super::body::Iteration;
use super::jumps::{RESULT, RETURNED, RUNNING};
use super::liveness::live_in;
use super::results::RESULTS;
use super::{Body, Loop, Summary};
use crate::eval::constant;
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::{Attempt, Dependencies, Dependency, blocked};
use crate::openscad::analysis::geometry::Geometry;
use crate::openscad::analysis::handles::HandleId;
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::symbolic::{Item, Symbolic};
use crate::openscad::analysis::transform::Transform;
use crate::openscad::analysis::types::Type;
use crate::openscad::ir::Expr;
use crate::syntax::Name;
use std::collections::{BTreeMap, BTreeSet};

/// What one iteration hands to the next. Each variable is given with its value before the first.
#[derive(Default)]
pub struct Carried {
    /// Data, whose type is wide enough for every iteration.
    pub data: BTreeMap<Name, Data>,
    /// Variables that no iteration reads from the one before, so that only the last value counts.
    /// They held data or nothing.
    pub overwritten: BTreeMap<Name, Option<Data>>,
    /// Lists that are only appended to.
    pub lists: BTreeMap<Name, Vec<Item>>,
    /// Variables that hold a new shape after each iteration. `None` is `empty`.
    pub solids: BTreeMap<Name, Option<HandleId>>,
    /// Those of them that start as nothing, and turn out to hold outlines.
    pub outlines: BTreeSet<Name>,
    /// Variables that are assigned the very handle that they hold, as in `s := s.rotate(…)`.
    pub invariant: BTreeMap<Name, Symbolic>,
    /// Handles that are changed in place, with the stride if that is one additive transform which
    /// is the same in every iteration.
    pub mutated: BTreeMap<HandleId, Option<Transform>>,
}

impl<'a> Analyser<'a> {
    /// The variables that the loop both assigns and reads from the iteration before.
    pub(super) fn guess_carried(
        &mut self,
        source: Loop<'a>,
        counter: Option<&'a Name>,
    ) -> Attempt<Carried> {
        let terms = source.terms();
        let repeated = &terms[usize::from(source.pattern.is_some())..];
        let targets = source.targets().into_iter().map(|target| &target.text);
        let live = live_in(self.program, repeated, targets.chain(counter).collect());
        let only_appends = !self.division.is_static(Dependency::Appending(source.span));
        let mut carried = Carried::default();
        if source.breaks {
            carried.data.insert(RUNNING.into(), Data::bool(true));
        }
        if source.lists_results {
            let Some(so_far) = self.store(source.span)[RESULTS].items() else {
                return blocked(
                    [Dependency::Appending(source.span)],
                    source.span,
                    Reason::Entangled,
                );
            };
            carried.lists.insert(RESULTS.into(), so_far);
        }
        if source.returns {
            carried.data.insert(RETURNED.into(), Data::bool(false));
        }
        if source.returns && source.returns_value() {
            let none = Data::dynamic(Expr::undef(), Type::Never, Dependencies::new());
            carried.data.insert(RESULT.into(), none);
        }
        for (name, target) in source.assigned() {
            if !live.contains(name) {
                if counter != Some(name)
                    && let Some(first) = self.overwritable(source, name)
                {
                    carried.overwritten.insert(name.clone(), first);
                }
                continue;
            }
            let name = name.clone();
            match self.lookup(target, source.span)? {
                Some(list) if only_appends && let Some(items) = list.items() => {
                    carried.lists.insert(name, items);
                }
                Some(Symbolic::Data(data)) => _ = carried.data.insert(name, data),
                Some(Symbolic::Shape(id)) => {
                    self.state.handles.unaliased(id, source.span)?;
                    carried.solids.insert(name, Some(id));
                }
                Some(Symbolic::Empty) => _ = carried.solids.insert(name, None),
                Some(Symbolic::Done | Symbolic::Unknown(_)) | None => {}
                Some(Symbolic::Items(_) | Symbolic::Record(_)) => {}
            }
        }
        Ok(carried)
    }

    /// What `name` holds before `source`, if that is data, `empty` or surely nothing.
    fn overwritable(&self, source: Loop, name: &Name) -> Option<Option<Data>> {
        let unit = self.unit_at(source.span);
        match self.state.store(unit).get(name) {
            _ if !matches!(source.body, Body::Statement(_)) => None,
            Some(Symbolic::Empty) => Some(None),
            Some(value) => value.as_data().cloned().map(Some),
            None if self.state.globals[unit].contains_key(name) || constant(name).is_some() => None,
            None => Some(None),
        }
    }

    /// Widens the guess to what `iteration` has left, and says whether it had to.
    pub(super) fn widen_carried(
        &self,
        summary: &mut Summary,
        iteration: &Iteration,
    ) -> Attempt<bool> {
        let widened = self.widen_types(summary)?;
        let store = self.state.store(summary.unit);
        if !summary
            .carried
            .invariant
            .iter()
            .all(|(name, value)| store[name].is(value))
        {
            return summary.source.entangled();
        }
        let reclassified = self.reclassify_solids(summary, iteration)?;
        let found_mutations = self.find_mutations(summary, iteration);
        Ok(widened || reclassified || found_mutations)
    }

    fn widen_types(&self, summary: &mut Summary) -> Attempt<bool> {
        let mut changed = false;
        for (name, value) in &mut summary.carried.data {
            let Some(next) = self.state.store(summary.unit)[name].as_data() else {
                return summary.source.entangled();
            };
            let deciders = summary.source.dependencies();
            // Once the type has been widened, it says more than the first value does.
            let ty = match value.ty {
                Type::Int | Type::Real => Data::type_among([&*value, next], &deciders),
                _ => value.ty.join(&next.ty, &deciders),
            };
            changed |= value.ty != ty;
            value.ty = ty;
        }
        Ok(changed)
    }

    /// Finds the variables that keep their handle, and those that hold outlines.
    fn reclassify_solids(&self, summary: &mut Summary, iteration: &Iteration) -> Attempt<bool> {
        let handles = &self.state.handles;
        let carried = &mut summary.carried;
        let mut changed = false;
        for ((name, first), given) in carried.solids.clone().into_iter().zip(&iteration.solids) {
            let Some(last) = self.state.store(summary.unit)[&name].as_shape() else { continue };
            if last == given.handle {
                carried.solids.remove(&name);
                carried
                    .invariant
                    .insert(name, first.map_or(Symbolic::Empty, Symbolic::Shape));
                changed = true;
            } else if handles[last].is_outline && !handles[given.handle].is_outline {
                if first.is_some_and(|first| summary.before.handles[first].is_solid()) {
                    return summary.source.entangled();
                }
                changed |= carried.outlines.insert(name);
            }
        }
        Ok(changed)
    }

    fn find_mutations(&self, summary: &mut Summary, iteration: &Iteration) -> bool {
        let mut changed = false;
        for (id, old) in summary.before.handles.iter() {
            let now = &self.state.handles[id].geometry;
            let (source, start) = (summary.source, &old.geometry);
            let stride = match summary.carried.mutated.get(&id) {
                None if !now.is(start) => self.stride(source, iteration, start, now),
                // A move that measures what the loop moves seems invariant only in the first run.
                Some(Some(_)) if !self.keeps_stride(source, iteration, start, now) => None,
                _ => continue,
            };
            summary.carried.mutated.insert(id, stride);
            changed = true;
        }
        changed
    }

    /// Whether `new` is one more stride from where the earlier ones have taken `start`.
    fn keeps_stride(
        &self,
        source: Loop,
        iteration: &Iteration,
        start: &Geometry,
        new: &Geometry,
    ) -> bool {
        let [given] = new.kind.children()[..] else { return false };
        matches!(given.kind.children()[..], [only] if only.is(start))
            && self.stride(source, iteration, given, new).is_some()
    }

    /// The transform that makes `new` of `old`, if it is additive and loop-invariant.
    fn stride(
        &self,
        source: Loop,
        iteration: &Iteration,
        old: &Geometry,
        new: &Geometry,
    ) -> Option<Transform> {
        let transform = new.facts.transform.as_ref()?;
        let is_invariant = |amount: &Data| {
            !amount.dependencies.contains(&Dependency::Loop(source.span))
                && self
                    .variables
                    .scopes_in(&amount.expr)
                    .all(|scope| scope < iteration.head_scope)
        };
        let is_stride = matches!(new.kind.children()[..], [only] if only.is(old))
            && transform.is_additive()
            && transform.amounts.iter().all(is_invariant);
        is_stride.then(|| transform.clone())
    }
}
