//! One run of a loop's body, which stands for any iteration.

use super::induction::Sequence;
use super::{Loop, Summary};
use crate::eval::Value;
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::context::Scope;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::{Attempt, Dependencies};
use crate::openscad::analysis::geometry::Geometry;
use crate::openscad::analysis::handles::{Handle, HandleId};
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::symbolic::{Item, Symbolic};
use crate::openscad::analysis::terms::Flow;
use crate::openscad::analysis::types::Type;
use crate::openscad::analysis::variables::ScopeId;
use crate::openscad::ir::{DefinitionId, Expr, Module, StatementKind, VariableId};
use crate::syntax::{Name, Pattern};
use std::collections::BTreeMap;

/// The placeholders that a run of the body was given.
pub struct Iteration {
    /// The scope of the variables below, and of a `while`'s condition.
    pub head_scope: ScopeId,
    pub body_scope: ScopeId,
    /// How many iterations came before this one.
    pub index: VariableId,
    /// The induction variable. If it counts up from 0 or there is none, this is `index`.
    pub variable: VariableId,
    /// One for each of the carried data.
    pub data: Vec<VariableId>,
    /// One for each of the overwritten variables. It is never read, and only marks the paths
    /// through the body that leave the variable alone.
    pub unchanged: Vec<VariableId>,
    /// One for each of the carried solids.
    pub solids: Vec<Placeholder>,
    /// One for each mutated handle that has no stride.
    pub mutated: BTreeMap<HandleId, Placeholder>,
    /// The variables that the enclosing loops and function bind.
    pub outer: Vec<VariableId>,
    /// Whether it runs, unless the iteration space alone says so: the condition of a `while` that
    /// does not just count, and that no `break` has come before.
    pub condition: Option<Data>,
    /// What the condition asserts.
    pub condition_checks: Vec<Geometry>,
    /// What it adds to the list of a comprehension.
    pub collected: Vec<Item>,
}

/// A shape as the iteration before left it.
pub struct Placeholder {
    pub handle: HandleId,
    /// A call of `module`.
    pub geometry: Geometry,
    /// Gives the shape after any number of iterations. It is defined when the loop is left.
    pub module: DefinitionId,
}

impl Iteration {
    /// A call of a placeholder's `module`, for the shape after so many `iterations`.
    pub fn shape_after(
        &self,
        module: DefinitionId,
        iterations: Expr,
        dependencies: Dependencies,
    ) -> Geometry {
        let outer = self.outer.iter().copied().map(Expr::variable);
        let calls = vec![Module::Defined(module).call([iterations].into_iter().chain(outer))];
        Geometry::opaque(StatementKind::Instance { calls, children: Vec::new() }, dependencies)
    }

    fn binders(&self) -> Vec<VariableId> {
        let mut binders = vec![self.index, self.variable];
        binders.dedup();
        binders.extend(&self.data);
        binders
    }
}

impl<'a> Analyser<'a> {
    /// Puts the state at the start of any iteration, and runs that iteration.
    pub(super) fn run_any_iteration(&mut self, summary: &Summary<'a>) -> Attempt<Iteration> {
        let source = summary.source;
        let mut iteration = self.new_iteration(summary);
        self.enter_variables(summary, &iteration);
        for (name, &first) in &summary.carried.solids {
            let placeholder = self.enter_solid(summary, &iteration, name, first);
            iteration.solids.push(placeholder);
        }
        self.enter_mutated(summary, &mut iteration);
        let head = Scope {
            binders: iteration.binders(),
            ..Scope::new(iteration.head_scope, source.dependencies())
        };
        let item = source
            .pattern
            .map(|_| induction_value(summary, iteration.variable).into());
        let flow = self.within(head, |this| {
            if let Sequence::While = summary.space.sequence {
                iteration.condition = Some(this.loop_condition(source)?);
                iteration.condition_checks = std::mem::take(&mut this.state.checks);
            } else if source.breaks {
                iteration.condition = Some(this.running(source)?);
            }
            if source.breaks {
                this.set_running(true, source.span);
            }
            let body = Scope::new(iteration.body_scope, source.dependencies());
            this.within(body, |this| this.run_turn(source, item, false))
        })?;
        if let Flow::Collected(items) = flow {
            iteration.collected = items;
        }
        Ok(iteration)
    }

    fn new_iteration(&mut self, summary: &Summary) -> Iteration {
        let variables = &mut self.variables;
        let head_scope = variables.new_scope();
        let counts_from_zero = matches!(
            &summary.space.sequence,
            Sequence::Ints { first, step: 1, .. } if first.expr.as_literal() == Some(&Value::Int(0))
        );
        let name = match summary.source.pattern {
            Some(Pattern::Name(name)) => Some(&*name.text),
            Some(Pattern::Items { .. }) => Some("item"),
            None => summary.space.counter.map(|name| &**name),
        };
        let [index, variable] = match name {
            Some(name) if counts_from_zero => [variables.declare(name, head_scope); 2],
            Some(name) => ["turn", name].map(|name| variables.declare(name, head_scope)),
            None => [variables.declare("turn", head_scope); 2],
        };
        let carried = summary.carried.data.keys();
        let overwritten = summary.carried.overwritten.keys();
        Iteration {
            head_scope,
            body_scope: variables.new_scope(),
            index,
            variable,
            data: carried.map(|name| variables.declare(name, head_scope)).collect(),
            unchanged: overwritten.map(|name| variables.declare(name, head_scope)).collect(),
            solids: Vec::new(),
            mutated: BTreeMap::new(),
            outer: self.context.binders(),
            condition: None,
            condition_checks: Vec::new(),
            collected: Vec::new(),
        }
    }

    /// Gives a value to each variable that the loop assigns. One that is not carried is unknown.
    fn enter_variables(&mut self, summary: &Summary, iteration: &Iteration) {
        let Summary { source, carried, .. } = summary;
        let store = self.state.store_mut(summary.unit);
        let unknown = Symbolic::unknown(source.dependencies(), source.span, Reason::Entangled);
        for name in source.assigned().into_keys() {
            store.insert(name.clone(), unknown.clone());
        }
        if let Some(name) = summary.space.counter {
            store.insert(name.clone(), induction_value(summary, iteration.variable).into());
        }
        for ((name, first), &variable) in carried.data.iter().zip(&iteration.data) {
            let expr = Expr::variable(variable);
            let value = Data::dynamic(expr, first.ty.clone(), source.dependencies());
            store.insert(name.clone(), value.into());
        }
        for (name, &variable) in carried.overwritten.keys().zip(&iteration.unchanged) {
            let value = Data::dynamic(Expr::variable(variable), Type::Never, source.dependencies());
            store.insert(name.clone(), value.into());
        }
        store.extend(carried.invariant.clone());
        for name in carried.lists.keys() {
            let prefix = Item::Prefix(source.span, name.clone());
            store.insert(name.clone(), Symbolic::list(vec![prefix]));
        }
    }

    /// Gives a new handle to the variable `name`, which held `first` before the loop.
    fn enter_solid(
        &mut self,
        summary: &Summary,
        iteration: &Iteration,
        name: &Name,
        first: Option<HandleId>,
    ) -> Placeholder {
        let source = summary.source;
        let is_outline = summary.carried.outlines.contains(name)
            || first.is_some_and(|first| summary.before.handles[first].is_outline);
        let mut handle = Handle::new(Geometry::nothing(), is_outline);
        if let Some(first) = first {
            if !summary.before.handles[first].is_surely_present() {
                handle.present = Data::dynamic(Expr::undef(), Type::Bool, source.dependencies());
            }
            // In the first iteration the variable and the old handle are one solid.
            self.state.handles[first].aliased = Some(source.dependencies());
        }
        let id = self.state.handles.push(handle);
        self.store(source.span).insert(name.clone(), Symbolic::Shape(id));
        self.placeholder(source, iteration, name, id)
    }

    /// Gives each mutated handle the shape that the iterations before have left.
    fn enter_mutated(&mut self, summary: &Summary, iteration: &mut Iteration) {
        let source = summary.source;
        let done = Data::dynamic(Expr::variable(iteration.index), Type::Int, source.dependencies());
        for (&id, stride) in &summary.carried.mutated {
            let start = &summary.before.handles[id].geometry;
            if let Some(stride) = stride {
                self.state.handles[id].geometry = stride.repeated(start, &done, true);
            } else {
                let name = start.name.get().map_or("part", |name| name);
                let placeholder = self.placeholder(source, iteration, name, id);
                iteration.mutated.insert(id, placeholder);
            }
        }
    }

    fn placeholder(
        &mut self,
        source: Loop,
        iteration: &Iteration,
        name: &str,
        handle: HandleId,
    ) -> Placeholder {
        let module = self.definitions.reserve(&format!("{name}_after"));
        let done = Expr::variable(iteration.index);
        let geometry = iteration.shape_after(module, done, source.dependencies());
        self.state.handles[handle].geometry = geometry.clone();
        Placeholder { handle, geometry, module }
    }

    /// A condition that has effects runs once more than the body, which no `for` does.
    fn loop_condition(&mut self, source: Loop<'a>) -> Attempt<Data> {
        let before = self.snapshot(source.span)?;
        let running = self.running(source)?;
        let condition = self.logic(&running, false, source.head, source.span)?;
        let condition = condition.data(source.head.span)?.clone();
        let handles = &self.state.handles;
        let assigns = source.head.walk().any(|term| !term.targets().is_empty());
        let is_untouched =
            handles.len() == before.handles.len() && handles.leave_untouched(&before.handles);
        if assigns || !is_untouched || !self.state.parts.are_as(&before.parts) {
            return source.entangled();
        }
        Ok(condition)
    }
}

/// What is known of the induction variable in any iteration.
fn induction_value(summary: &Summary, variable: VariableId) -> Data {
    let dependencies = summary.source.dependencies();
    let (ty, bound) = match &summary.space.sequence {
        Sequence::Ints { first, last, .. } => (Type::Int, first.bound.max(last.bound)),
        Sequence::List { list, .. } => (list.item_type(&dependencies), f64::INFINITY),
        Sequence::While => unreachable!("a loop that does not count has no induction variable"),
    };
    Data {
        bound,
        ..Data::dynamic(Expr::variable(variable), ty, dependencies)
    }
}
