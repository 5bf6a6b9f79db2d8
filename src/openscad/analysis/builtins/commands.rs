//! Built-ins that act on the scene or the run: frames, checks and `backend`.

use super::call::Call;
use crate::diagnostic::Span;
use crate::eval::{Value, builtins};
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::division::{Attempt, Dependencies, blocked};
use crate::openscad::analysis::geometry::Geometry;
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::symbolic::Symbolic;
use crate::openscad::ir::StatementKind;
use crate::syntax::Operator;

impl Analyser<'_> {
    /// Empties the scene.
    pub(super) fn clear(&mut self, call: &Call) -> Attempt<Symbolic> {
        self.check_unconditional(call)?;
        self.state.handles.clear_scene();
        self.state.parts = super::Parts::default();
        Ok(Symbolic::Done)
    }

    /// Records the scene as a frame.
    pub(super) fn paint(&mut self, call: &Call) -> Attempt<Symbolic> {
        self.check_unconditional(call)?;
        self.budget
            .spend(self.state.handles.len() + self.state.parts.shapes.len(), call.span())?;
        self.frames.push(self.frame_now());
        Ok(Symbolic::Done)
    }

    /// The file has one frame, so which that is must be static.
    fn check_unconditional(&self, call: &Call) -> Attempt<()> {
        if self.context.scopes.is_empty() {
            return Ok(());
        }
        self.context.blocked(call.span(), Reason::Painted)
    }

    /// An `assert`, or a comment if the condition needs a measurement that has not been taken.
    pub(super) fn check(&mut self, call: &Call, message: Option<&Symbolic>) -> Attempt<Symbolic> {
        if call.argument("ok").untaken_measurement().is_some() {
            self.note_check(call.span());
            return Ok(Symbolic::Done);
        }
        let message = message.and_then(Symbolic::as_data).map(|data| data.expr.clone());
        self.state.checks.push(Geometry::assertion(call.expr("ok")?, message));
        Ok(Symbolic::Done)
    }

    /// Writes a comment in place of the check at `span`, which only burin can make.
    pub(in crate::openscad::analysis) fn note_check(&mut self, span: Span) {
        let source = self.program.sources.text(span);
        let one_line = Vec::from_iter(source.split_whitespace()).join(" ");
        let comment = StatementKind::Comment(format!("burin checks: {one_line}"));
        self.state.checks.push(Geometry::opaque(comment, Dependencies::new()));
    }

    /// The operator or built-in that the call names, which must be static.
    pub(super) fn backend(&mut self, call: &Call) -> Attempt<Symbolic> {
        let span = call.span();
        let name = call.data("name")?;
        let Some(Value::Str(name)) = &name.known else {
            return blocked(name.dependencies.clone(), span, Reason::Choice);
        };
        let operands = ["a", "b"].map(|operand| call.argument(operand).clone());
        if let Some(operator) = Operator::named(name) {
            return self.operate(operator, &operands[..operator.arity()], span);
        }
        let is_empty = operands.each_ref().map(|operand| operand.is(&Symbolic::Empty));
        let Ok(binding) = builtins::bind_dropping_empties(name, is_empty) else {
            return self.context.would_fail(span);
        };
        let arguments = operands[..binding.order.len()].to_vec();
        self.builtin(&Call { term: call.term, binding: &binding, arguments })
    }
}
