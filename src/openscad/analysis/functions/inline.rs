//! A call whose body is run in place.

use super::arguments::Given;
use crate::diagnostic::Span;
use crate::eval::standard;
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::context::InlinedCall;
use crate::openscad::analysis::division::{Attempt, FunctionId, blocked};
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::state::Store;
use crate::openscad::analysis::symbolic::Symbolic;
use crate::openscad::ir::Id;

impl Analyser<'_> {
    /// Runs `function` on the caller's heap. `given` has an entry for each of its parameters.
    pub(super) fn inline(
        &mut self,
        function: FunctionId,
        given: &[Option<Given>],
        span: Span,
    ) -> Attempt<Symbolic> {
        let scopes = self.context.scopes.len();
        // A recursion under a dynamic condition would be inlined for ever.
        let mut calls = self.context.inlined_calls.iter();
        if let Some(outer) = calls.rfind(|call| call.function == function && call.scopes < scopes) {
            return blocked(
                self.context.control_dependencies(outer.scopes),
                span,
                Reason::Recursion,
            );
        }
        self.context.inlined_calls.push(InlinedCall { function, scopes });
        let callers_locals = self.state.locals.replace(Store::new());
        for (formal, value) in self.formals_of(function).iter().zip(given) {
            if let Some(Given { value, .. }) = value {
                self.assign(&formal.name.text, value.clone(), span);
            }
        }
        let result = self.run_body(function, given);
        self.state.locals = callers_locals;
        self.context.inlined_calls.pop();
        let shape = result.as_ref().ok().and_then(Symbolic::as_shape);
        let geometry = shape.map(|handle| &self.state.handles[handle].geometry);
        let definition = self.program.functions[function.index()].span;
        // The library's words are about its arguments, which are not seen here.
        if !standard::holds(&self.program.sources, definition) {
            self.comments.leave_inlined(definition.start, geometry);
        }
        result
    }

    /// Runs the body of `function`, whose `given` arguments are in its variables already.
    fn run_body(&mut self, function: FunctionId, given: &[Option<Given>]) -> Attempt<Symbolic> {
        for (formal, argument) in self.formals_of(function).iter().zip(given) {
            if let (None, Some(default)) = (argument, &formal.default) {
                let value = self.value(default)?;
                self.assign(&formal.name.text, value, default.span);
            }
        }
        self.run_to_end(vec![self.body_of(function)])
    }
}
