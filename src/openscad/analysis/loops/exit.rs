//! The state after a loop: says of all iterations what one run of the body showed.

use super::Summary;
use super::body::{Iteration, Placeholder};
use super::residual::{ExitValues, ResidualLoop};
use super::results::RESULTS;
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::{Attempt, Dependencies, Dependency, blocked};
use crate::openscad::analysis::geometry::Geometry;
use crate::openscad::analysis::handles::{Handle, HandleId, Handles, Provenance};
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::symbolic::{Item, Run, Symbolic, Values};
use crate::openscad::analysis::types::Type;
use crate::openscad::ir::{BinaryOp, Element, Expr};
use crate::syntax::Name;
use std::collections::BTreeSet;

/// The work of leaving one loop. It rewrites the analyser's state, part by part.
pub struct Exit<'e, 'a> {
    pub analyser: &'e mut Analyser<'a>,
    pub summary: &'e Summary<'a>,
    pub iteration: &'e Iteration,
    pub residual: ResidualLoop,
    /// The handles after any one iteration.
    inside: &'e Handles,
    /// The handles made in the body that live on in a variable, each for all iterations together.
    escaping: BTreeSet<HandleId>,
    /// Those of them that only some iterations append, as they are in the others.
    left_out: Vec<Handle>,
    values: ExitValues,
}

impl<'a> Analyser<'a> {
    /// Turns the state after any `iteration` into that after all of them, and gives all that they
    /// collect.
    pub(super) fn exit_loop(
        &mut self,
        summary: &Summary<'a>,
        iteration: &Iteration,
        earlier_checks: Vec<Geometry>,
    ) -> Attempt<Vec<Item>> {
        let (residual, mut values) = self.residual_loop(summary, iteration)?;
        if !Symbolic::same(summary.before.segments.as_ref(), self.state.segments.as_ref())
            || !summary.phis_are_independent(&self.state)
        {
            return summary.source.entangled();
        }
        values.extend(summary.carried.invariant.clone());
        let mut exit = Exit {
            inside: &self.state.handles.clone(),
            analyser: self,
            summary,
            iteration,
            residual,
            escaping: BTreeSet::new(),
            left_out: Vec::new(),
            values,
        };
        exit.old_presences();
        exit.retire_new_handles();
        exit.carried_solids()?;
        exit.mutated_solids()?;
        exit.appended_lists()?;
        let Some(collected) = exit.repeated_items(&iteration.collected) else {
            return summary.source.entangled();
        };
        exit.scenery();
        exit.parts();
        exit.checks(earlier_checks);
        exit.check_recursion()?;
        exit.variables();
        Ok(collected)
    }
}

impl Exit<'_, '_> {
    fn handles(&mut self) -> &mut Handles {
        &mut self.analyser.state.handles
    }

    /// The value of `name` after any one iteration.
    fn after_iteration(&self, name: &Name) -> &Symbolic {
        &self.analyser.state.store(self.summary.unit)[name]
    }

    /// The union of `geometry` over all iterations.
    pub fn repeat(&self, geometry: Geometry) -> Geometry {
        self.residual.repeat(&self.analyser.variables, geometry)
    }

    /// A solid from before the loop stays in the scene if no iteration takes it out.
    fn old_presences(&mut self) {
        for (id, before) in self.summary.before.handles.iter() {
            let present = self.presence_after_all(&before.present, &self.inside[id].present);
            self.handles()[id].present = self.analyser.hold_if_large("shown", present);
        }
    }

    fn presence_after_all(&self, before: &Data, after_one: &Data) -> Data {
        let count = &self.residual.count;
        let never_removed = match (after_one.truth(), count.number()) {
            _ if before.expr.is(&after_one.expr) => return before.clone(),
            (Some(false), Some(_)) => return after_one.clone(),
            (Some(false), None) => count.expr.equals_zero(),
            _ => {
                let removal = Element::item(Expr::int(1)).when(after_one.expr.not());
                let removals = self.residual.repeat_element(&self.analyser.variables, removal);
                Expr::comprehension([removals]).binary(BinaryOp::Eq, &Expr::list([]))
            }
        };
        let expr = match before.truth() {
            Some(true) => never_removed,
            _ => before.expr.binary(BinaryOp::And, &never_removed),
        };
        let dependencies =
            &Data::dependencies_of([before, after_one]) | &self.residual.dependencies;
        Data::dynamic(expr, Type::Bool, dependencies)
    }

    /// A handle from inside the loop is a different solid in each iteration, so it is unusable
    /// unless a later phase gives it a meaning.
    fn retire_new_handles(&mut self) {
        let retired = Handle {
            aliased: Some(self.summary.source.dependencies()),
            ..Handle::vacant()
        };
        for id in self.inside.ids_from(self.summary.before.handles.next_id()) {
            self.handles()[id] = retired.clone();
        }
    }

    fn carried_solids(&mut self) -> Attempt<()> {
        let summary = self.summary;
        for ((name, &first), given) in summary.carried.solids.iter().zip(&self.iteration.solids) {
            let id = match self.after_iteration(name).as_shape() {
                Some(id) if self.succeeds(id, given, first) && self.escaping.insert(id) => id,
                _ => return summary.source.entangled(),
            };
            let last = &self.inside[id];
            let start = match first {
                Some(first) => summary.before.handles[first].geometry.clone(),
                None => Geometry::nothing(),
            };
            let geometry = self.solve(&start, given, &last.geometry)?;
            let present = self.take_over_presence(first, last)?;
            let always_runs = self.residual.always_runs;
            self.handles()[id] = Handle {
                geometry,
                is_outline: last.is_outline,
                present: self.analyser.hold_if_large("shown", present),
                aliased: None,
                provenance: summary.provenance_at_exit(first, last.provenance, always_runs),
            };
            self.values.push((name.clone(), Symbolic::Shape(id)));
        }
        Ok(())
    }

    /// Whether `id` is a new shape that takes the place of `given`, which began as `first`, so that
    /// only the last iteration's is left.
    fn succeeds(&self, id: HandleId, given: &Placeholder, first: Option<HandleId>) -> bool {
        let old = &self.inside[given.handle];
        let new = &self.inside[id];
        let is_consumed = old.is_outline || new.is_outline || old.present.truth() == Some(false);
        let holders = self.summary.carried.solids.values().filter(|other| **other == first);
        let is_shared = first.is_some() && holders.count() > 1;
        let changes_dimension = old.is_outline && new.is_solid();
        id >= self.summary.first_made()
            && new.aliased.is_none()
            && is_consumed
            && old.geometry.is(&given.geometry)
            && !is_shared
            && !changes_dimension
    }

    /// The presence of a variable's solid after the loop. With no iteration it is still `first`.
    fn take_over_presence(&mut self, first: Option<HandleId>, last: &Handle) -> Attempt<Data> {
        if last.present.known.is_none() && !last.is_outline {
            return self.summary.source.entangled();
        }
        let Some(first) = first else { return Ok(last.present.clone()) };
        self.handles()[first].present = Data::bool(false);
        let before = &self.summary.before.handles[first].present;
        let count = &self.residual.count;
        if last.is_outline || count.number().is_some() || before.expr.is(&last.present.expr) {
            return Ok(last.present.clone());
        }
        let expr = count.expr.equals_zero().conditional(&before.expr, &last.present.expr);
        Ok(Data::dynamic(expr, Type::Bool, &before.dependencies | &self.residual.dependencies))
    }

    fn mutated_solids(&mut self) -> Attempt<()> {
        for (&id, stride) in &self.summary.carried.mutated {
            let start = &self.summary.before.handles[id].geometry;
            self.handles()[id].geometry = match stride {
                Some(stride) => {
                    let ResidualLoop { count, dependencies, always_runs, .. } = &self.residual;
                    let times = Data { dependencies: dependencies.clone(), ..count.clone() };
                    let moved = stride.repeated(start, &times, *always_runs);
                    moved.within_depth(self.summary.source.span)?
                }
                None => {
                    self.solve(start, &self.iteration.mutated[&id], &self.inside[id].geometry)?
                }
            };
        }
        Ok(())
    }

    fn appended_lists(&mut self) -> Attempt<()> {
        for (name, start) in &self.summary.carried.lists {
            let Some(appended) = self.appended_by_all(name) else {
                let span = self.summary.source.span;
                let items = self.after_iteration(name).items().unwrap_or_default();
                // A guard can be given up, which is milder than carrying the list whole.
                return match items.iter().find(|item| item.guarded().is_some()) {
                    Some(guarded) => {
                        blocked(guarded.length_dependencies(), span, Reason::Entangled)
                    }
                    None => blocked([Dependency::Appending(span)], span, Reason::Entangled),
                };
            };
            self.values
                .push((name.clone(), Symbolic::list([&start[..], &appended].concat())));
        }
        Ok(())
    }

    /// What all iterations append to the list `name`, if they do nothing else to it.
    fn appended_by_all(&mut self, name: &Name) -> Option<Vec<Item>> {
        let items = self.after_iteration(name).items()?;
        let (prefix, appended) = items.split_first()?;
        if !prefix.is(&Item::Prefix(self.summary.source.span, name.clone())) {
            return None;
        }
        self.repeated_items(appended)
    }

    /// The items of all iterations, if one iteration gives `appended`.
    fn repeated_items(&mut self, appended: &[Item]) -> Option<Vec<Item>> {
        match appended.iter().map(Item::values).collect::<Option<Vec<Values>>>() {
            Some(values) if !values.is_empty() => Some(vec![self.repeated_values(&values)]),
            _ => appended.iter().map(|item| self.repeated_shape(item)).collect(),
        }
    }

    fn repeated_values(&self, stretches: &[Values]) -> Item {
        let element = match stretches {
            [only] => only.element.clone(),
            _ => Element::each(Values::list(stretches)),
        };
        let dependencies = &self.residual.dependencies;
        Item::Values(Values {
            element: self.residual.repeat_element(&self.analyser.variables, element),
            ty: Values::type_of(stretches, dependencies),
            dependencies: &Values::dependencies_of(stretches) | dependencies,
        })
    }

    /// The shapes of `item` in all iterations, under its own handle, if each has its own.
    fn repeated_shape(&mut self, item: &Item) -> Option<Item> {
        let guard = item.guarded().map(|guarded| guarded.1);
        let id = item.handle().or_else(|| Some(item.guarded()?.0))?;
        let handle = &self.inside[id];
        let is_own = id >= self.summary.first_made() && handle.aliased.is_none();
        if !is_own || handle.present.known.is_none() || !self.escaping.insert(id) {
            return None;
        }
        let mut geometry = handle.geometry.clone();
        if let Some(guard) = guard {
            geometry = geometry.when(guard);
            let mut rest = handle.clone();
            rest.leave_scene_if(guard);
            self.left_out.push(rest);
        }
        let geometry = self.repeat(geometry);
        self.handles()[id] = Handle { geometry, ..handle.clone() };
        let marks = self.residual.repeat_element(&self.analyser.variables, item.marks()?);
        let dependencies = &self.residual.dependencies | &item.length_dependencies();
        Some(Item::Shapes(id, dependencies, Run { marks, guard: None }))
    }

    /// One new handle for all that the iterations leave in the scene and no variable keeps.
    fn scenery(&mut self) {
        let made = self.inside.ids_from(self.summary.first_made());
        let left = made
            .filter(|id| !self.escaping.contains(id))
            .map(|id| &self.inside[id]);
        let shown = Vec::from_iter(left.chain(&self.left_out).filter(|handle| handle.is_shown()));
        let geometry = self.repeat(Geometry::group(shown.iter().map(|handle| handle.shown())));
        let sources = shown.iter().filter_map(|handle| handle.provenance.oldest_source);
        let provenance = Provenance::phi(sources);
        self.handles()
            .push(Handle { provenance, ..Handle::new(geometry, false) });
    }

    fn parts(&mut self) {
        let before = &self.summary.before.parts;
        let exported = self.analyser.state.parts.take_since(before);
        let exported = self.repeat(exported);
        let after_one = &self.analyser.state.parts.are_absent;
        let are_absent = self.presence_after_all(&before.are_absent, after_one);
        self.analyser.state.parts.add(exported);
        self.analyser.state.parts.are_absent = self.analyser.hold_if_large("no_parts", are_absent);
    }

    fn checks(&mut self, mut checks: Vec<Geometry>) {
        let in_body = Geometry::group(std::mem::take(&mut self.analyser.state.checks));
        checks.push(self.condition_checks());
        checks.push(self.repeat(in_body));
        self.analyser.state.checks = checks;
    }

    /// What the condition of a `while` asserts, before each iteration and after the last.
    fn condition_checks(&self) -> Geometry {
        let checks = Geometry::group(self.iteration.condition_checks.clone());
        if checks.is_nothing() {
            return checks;
        }
        let ResidualLoop { index, count, given, .. } = &self.residual;
        let tests = self.analyser.range(&Expr::int(0), 1, &count.expr, count);
        let checks = self
            .analyser
            .variables
            .close(self.iteration.head_scope, given, &checks);
        checks.repeated(*index, tests, Dependencies::new())
    }

    /// A variable that the loop assigns and does not carry is unknown afterwards.
    fn variables(self) {
        let source = self.summary.source;
        let unknown = Symbolic::unknown(source.dependencies(), source.span, Reason::LastTurn);
        let store = self.analyser.store(source.span);
        for name in source.assigned().into_keys() {
            store.insert(name.clone(), unknown.clone());
        }
        for (name, value) in self.values {
            if *name == *RESULTS {
                self.analyser.store(source.span).insert(name, value);
            } else {
                self.analyser.assign(&name, value, source.span);
            }
        }
    }
}
