//! A solid that each iteration makes from the one before, solved for any number of iterations.

use super::affine::AffineStep;
use super::body::Placeholder;
use super::exit::Exit;
use crate::model::Operation;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::{Attempt, Dependencies, Dependency, blocked};
use crate::openscad::analysis::geometry::{Facts, Geometry};
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::types::Type;
use crate::openscad::ir::{Body, Expr, Formal, Reference};

/// A module may call itself this often. Each time takes several levels of OpenSCAD's stack.
const MOST_NESTED_ITERATIONS: f64 = 12.0;

impl Exit<'_, '_> {
    /// The solid that begins as `start`, when an iteration makes `step` of `previous`. If that only
    /// adds or only cuts it is a `for`, and otherwise a call of the placeholder's module.
    pub fn solve(
        &mut self,
        start: &Geometry,
        previous: &Placeholder,
        step: &Geometry,
    ) -> Attempt<Geometry> {
        // Even with a `for`, something else in the body may have used the solid so far.
        self.define_module(start, previous, step)?;
        let reduction =
            [Operation::Union, Operation::Difference]
                .into_iter()
                .find_map(|operation| {
                    let extras = step.operands_beyond(&previous.geometry, operation)?;
                    let operands = vec![start.clone(), self.repeat(Geometry::group(extras))];
                    Some(Geometry::boolean(operation, operands, Facts::default()))
                });
        let solid = reduction.unwrap_or_else(|| {
            let count = self.residual.count.expr.clone();
            self.iteration
                .shape_after(previous.module, count, self.residual.dependencies.clone())
        });
        solid.within_depth(self.summary.source.span)
    }

    /// Fills in the module that gives the solid after any number of iterations.
    fn define_module(
        &mut self,
        start: &Geometry,
        previous: &Placeholder,
        step: &Geometry,
    ) -> Attempt<()> {
        let done = self.analyser.variables.declare("turns", self.iteration.head_scope);
        let mut body = match self.affine_step(previous, step)? {
            Some(affine) => self.affine_body(affine, start, &Expr::variable(done)),
            None => self.recursive_body(start, step, &Expr::variable(done)),
        };
        // A module stands at the top of the file, outside every scope that the loop is in.
        for scope in self.analyser.context.scopes.iter().rev() {
            body = self.analyser.variables.close(scope.id, &[], &body);
        }
        let formals = [done].into_iter().chain(self.iteration.outer.iter().copied());
        let module = &mut self.analyser.definitions[previous.module];
        module.formals = formals.map(|variable| Formal { variable, default: None }).collect();
        module.body = Body::Module(body);
        Ok(())
    }

    /// `step` as an affine one, if it is that and there may be too many iterations to recurse. Any
    /// function that the solid goes through is inlined first.
    fn affine_step(&self, previous: &Placeholder, step: &Geometry) -> Attempt<Option<AffineStep>> {
        let count = &self.residual.count;
        let may_be_long = count.number().unwrap_or(count.bound) > MOST_NESTED_ITERATIONS;
        let Some(affine) = may_be_long.then(|| AffineStep::of(step, previous)).flatten() else {
            return Ok(None);
        };
        if affine.functions.is_empty() {
            return Ok(Some(affine));
        }
        if affine
            .functions
            .iter()
            .any(|&function| self.analyser.is_recursive(function))
        {
            return Ok(None);
        }
        let functions = affine.functions.into_iter().map(Dependency::Function);
        blocked(functions, self.summary.source.span, Reason::Entangled)
    }

    /// The solid after `done` iterations, as `step` of that after one fewer.
    fn recursive_body(&self, start: &Geometry, step: &Geometry, done: &Expr) -> Geometry {
        let given = self.residual.given_at(done.minus(1));
        let step = self.analyser.variables.close(self.residual.body_scope, &given, step);
        let is_first = Data::dynamic(done.equals_zero(), Type::Bool, Dependencies::new());
        Geometry::branch(&is_first, start.clone(), step)
    }

    /// A recursive module is hard to read, so a loop of static length is unrolled instead. Nor can
    /// any module of a loop's reach the children of the module that the loop is in.
    pub fn check_recursion(&self) -> Attempt<()> {
        let source = self.summary.source;
        let placeholders = self.iteration.solids.iter().chain(self.iteration.mutated.values());
        let modules = Vec::from_iter(placeholders.map(|placeholder| placeholder.module));
        let Some(&first) = modules.first() else { return Ok(()) };
        let definitions = &self.analyser.definitions;
        let shapes = self.analyser.state.handles.values().map(|handle| &handle.geometry);
        let called = definitions.called_by(shapes.chain(&self.analyser.state.parts.shapes), first);
        let has_static_length = self.residual.count.known.is_some()
            || self.residual.dependencies == source.dependencies();
        for module in modules.into_iter().filter(|module| called.contains(module)) {
            let body = definitions.module(module).expect("a placeholder calls a module");
            if body.free.contains(Reference::Children) {
                return self.analyser.context.blocked(source.span, Reason::Entangled);
            }
            if has_static_length && body.free.contains(Reference::Definition(module)) {
                return source.entangled();
            }
        }
        Ok(())
    }
}
