//! The script's functions, as OpenSCAD's functions and modules, or inlined where they cannot be.
//!
//! A function is *specialised* for a [`Signature`]: the types of its arguments, and the setting of
//! segments. Its body is run once, on a heap that holds only its shape arguments, which become
//! `children()`. What that run did is summed up as an [`Effect`], and each call applies the effect
//! without running the body. A specialisation is reused while the top-level variables that it read
//! keep their values. Two that come out alike share their definitions.
//!
//! A recursive call needs the effect that is still being found. So that is a fixed point: the
//! branch that ends the recursion gives a first guess, and the body is run until the guess holds.

mod arguments;
mod checks;
mod effect;
mod inline;
mod specialise;
mod table;

pub use checks::move_checks_inside;
pub use table::FunctionTable;

use super::Analyser;
use super::data::Data;
use super::division::{Attempt, Dependency, FunctionId, blocked};
use super::geometry::{Facts, Geometry};
use super::handles::{Handle, HandleId};
use super::symbolic::Symbolic;
use crate::diagnostic::Span;
use crate::eval::{Callee, Form, Formal, Term};
use crate::openscad::analysis::reason::Reason;
use crate::openscad::ir::{Function, Id, Module, ModuleCall, Reference};
use arguments::Given;
use effect::{Effect, Gives};
use table::Signature;

/// Stops until `function` is inlined.
fn inexpressible<T>(function: FunctionId, span: Span) -> Attempt<T> {
    blocked([Dependency::Function(function)], span, Reason::Recursion)
}

impl<'a> Analyser<'a> {
    fn formals_of(&self, function: FunctionId) -> &'a [Formal] {
        &self.program.functions[function.index()].parameters
    }

    fn body_of(&self, function: FunctionId) -> &'a Term {
        &self.program.functions[function.index()].body
    }

    /// Whether a function's own body calls it.
    pub(super) fn is_recursive(&self, function: FunctionId) -> bool {
        let terms = self.body_of(function).walk();
        let calls = terms.filter(|term| matches!(term.form, Form::Call { .. }));
        let mut callees = calls.filter_map(|call| self.program.callee(call));
        callees.any(|callee| matches!(callee, Callee::Function(id, _) if *id == function.index()))
    }

    /// Calls `function`. `order` has the parameter that each of `values` is for.
    pub(super) fn call_function(
        &mut self,
        function: FunctionId,
        order: &[usize],
        values: Vec<Symbolic>,
        call: &Term,
    ) -> Attempt<Symbolic> {
        let Form::Call { arguments, .. } = &call.form else {
            unreachable!("only a call has a callee")
        };
        let span = call.span;
        let mut given = vec![None; self.formals_of(function).len()];
        for ((&parameter, value), written) in order.iter().zip(values).zip(arguments) {
            given[parameter] = Some(Given { value, is_named: written.label.is_some() });
        }
        if self.division.is_static(Dependency::Function(function)) {
            return self.inline(function, &given, span);
        }
        let mut site = self.call_site(function, &given, span)?;
        let signature = Signature {
            function,
            arguments: std::mem::take(&mut site.types),
            segments: self.state.segments.clone(),
        };
        let (target, effect) = self.specialise(signature, span)?;
        if effect.sums_children {
            self.check_summed_children(function, &site.children, span)?;
        }
        let arguments = site.arguments(&effect.defaulted);
        if effect.has_checks {
            let module = Module::Defined(target.checks);
            let checks = ModuleCall { module, arguments: arguments.clone() };
            self.state
                .checks
                .push(Geometry::opaque_instance(vec![checks], Vec::new()));
        }
        let mut dependencies = &site.dependencies | &effect.dependencies;
        dependencies.insert(Dependency::Function(function));
        if let Gives::Data(ty) = effect.gives {
            let call = Function::Defined(target.result).call_with(arguments);
            return Ok(Data::dynamic(call, ty, dependencies).into());
        }
        let call = ModuleCall { module: Module::Defined(target.result), arguments };
        let facts = Facts { dependencies, function: Some(function), ..Facts::default() };
        let geometry = self
            .instantiate(call, &site.children, &effect, facts)
            .within_depth(span)?;
        Ok(self.apply(&effect, geometry, &site.children))
    }

    /// OpenSCAD's `minkowski` would pass over a child that is not there.
    fn check_summed_children(
        &mut self,
        function: FunctionId,
        children: &[HandleId],
        span: Span,
    ) -> Attempt<()> {
        for &id in children {
            let child = &self.state.handles[id].geometry;
            if child.facts.may_vanish {
                return inexpressible(function, span);
            }
            self.state.sums_children |= child.free.contains(Reference::Children);
        }
        Ok(())
    }

    fn instantiate(
        &self,
        call: ModuleCall,
        children: &[HandleId],
        effect: &Effect,
        facts: Facts,
    ) -> Geometry {
        let children = children.iter().map(|&id| self.state.handles[id].geometry.clone());
        let children = Vec::from_iter(children);
        let may_vanish = effect.may_vanish || children.iter().any(|child| child.facts.may_vanish);
        Geometry::instance(call, children, Facts { may_vanish, ..facts })
    }

    /// Does to the handles what the call of a module does, and gives its result.
    fn apply(&mut self, effect: &Effect, geometry: Geometry, children: &[HandleId]) -> Symbolic {
        let handles = &mut self.state.handles;
        for (&id, &is_consumed) in children.iter().zip(&effect.consumes) {
            if is_consumed {
                handles[id].leave_scene();
            }
        }
        match effect.gives {
            Gives::NewShape { is_outline, is_present } => {
                let present = Data::bool(is_present);
                Symbolic::Shape(
                    handles.push(Handle { present, ..Handle::new(geometry, is_outline) }),
                )
            }
            Gives::Child(position) => {
                handles[children[position]].change(geometry);
                Symbolic::Shape(children[position])
            }
            Gives::Scenery => {
                handles.push(Handle::new(geometry, false));
                Symbolic::Done
            }
            Gives::Nothing => Symbolic::Done,
            Gives::Data(_) => unreachable!("what gives data is a function, not a module"),
        }
    }
}
