//! Branches that end in `assert(false)` or `require(false)`.
//!
//! No part comes of such a branch, so nothing is joined. It leaves only its check, and the other
//! branch runs as if there had been no choice.

use super::{Arm, Tail, has_return};
use crate::diagnostic::Span;
use crate::eval::builtins::Builtin;
use crate::eval::{Callee, Form, Term, Value};
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::context::Scope;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::Attempt;
use crate::openscad::analysis::geometry::Geometry;
use crate::openscad::ir::{BinaryOp, Expr, ExprKind, Function, StatementKind};
use std::mem::{replace, take};

/// A failure is looked for through this many calls, as of a function that only complains.
const MOST_CALLS: u32 = 1;
/// And among this many statements, so that a long function is not searched for each of its `if`s.
const MOST_STATEMENTS: usize = 100;

impl<'a> Analyser<'a> {
    /// If one of `arms` surely fails, or `rest` does after it, adds its checks, and gives the truth
    /// of `condition` that leads there. `rest` is last first.
    pub(super) fn rule_out_either(
        &mut self,
        condition: &Data,
        arms: &[Arm<'a>; 2],
        rest: &[&'a Term],
        span: Span,
    ) -> Attempt<Option<bool>> {
        for (truth, arm) in [(false, &arms[1]), (true, &arms[0])] {
            let Arm { binding, statements, result: None } = arm else { continue };
            let onward = statements.iter().chain(rest.iter().rev()).copied();
            if let Some(statements) = self.failing_prefix(onward, MOST_CALLS) {
                let doomed = Arm { binding: binding.clone(), statements, result: None };
                self.rule_out(condition, truth, &doomed, span)?;
                return Ok(Some(truth));
            }
        }
        Ok(None)
    }

    /// The statements of `terms` up to one that surely fails, if that is surely reached.
    fn failing_prefix(
        &self,
        terms: impl IntoIterator<Item = &'a Term>,
        calls: u32,
    ) -> Option<Vec<&'a Term>> {
        let mut path = Vec::new();
        for term in terms {
            let mut pending = vec![term];
            while let Some(statement) = pending.pop().filter(|_| path.len() < MOST_STATEMENTS) {
                match &statement.form {
                    Form::Seq { first, rest } => pending.extend([rest, first]),
                    Form::Return { value } if self.fails(value, calls) => pending.push(value),
                    _ => {
                        path.push(statement);
                        if self.fails(statement, calls) {
                            let leaves = |term: &&Term| term.ends_turn || has_return(term);
                            return (!path.iter().any(leaves)).then_some(path);
                        }
                    }
                }
            }
        }
        None
    }

    /// Whether the script ends at `term`, whatever the values of its variables.
    fn fails(&self, term: &'a Term, calls: u32) -> bool {
        use Builtin::{Assert, AssertWithMessage, Require, RequireWithMessage};
        match &term.form {
            Form::Assign { value, .. } => self.fails(value, calls),
            Form::If { then, otherwise, .. } => [otherwise, then]
                .into_iter()
                .all(|branch| self.failing_prefix([branch], calls).is_some()),
            Form::Call { .. } => match self.program.callee(term) {
                Some(Callee::Builtin(binding)) => {
                    let condition = binding.argument_for(0).and_then(|at| term.form.child(at));
                    matches!(
                        binding.builtin,
                        Assert | AssertWithMessage | Require | RequireWithMessage
                    ) && condition.and_then(Term::as_value) == Some(&Value::Bool(false))
                }
                Some(&Callee::Function(function, _)) if calls > 0 => {
                    let body = &self.program.functions[function].body;
                    self.failing_prefix([body], calls - 1).is_some()
                }
                _ => false,
            },
            _ => false,
        }
    }

    /// Adds the checks of `doomed`, which runs if `condition` is `truth`, and nothing else of it.
    fn rule_out(
        &mut self,
        condition: &Data,
        truth: bool,
        doomed: &Arm<'a>,
        span: Span,
    ) -> Attempt<()> {
        let earlier_checks = take(&mut self.state.checks);
        let before = self.snapshot(span)?;
        let scope = self.variables.new_scope();
        self.within(Scope::new(scope, condition.dependencies.clone()), |this| {
            this.deeper(span, |this| this.run_arm(doomed, span, Vec::new(), Tail::Nothing))
        })?;
        let checks = Geometry::group(replace(&mut self.state, before).checks);
        let checks = self.variables.close(scope, &[], &checks);
        let escapes = if truth {
            condition.expr.not()
        } else {
            condition.expr.clone()
        };
        let check = assertion_unless(&escapes, &checks).unwrap_or_else(|| {
            let sides = [checks, Geometry::nothing()];
            let [then, otherwise] = [!truth, truth].map(|side| sides[usize::from(side)].clone());
            Geometry::branch(condition, then, otherwise)
        });
        self.state.checks = earlier_checks;
        self.state.checks.push(check);
        Ok(())
    }
}

/// One assertion that is `check` unless `condition` holds, if `check` is one. OpenSCAD works out a
/// message even if it is not shown, so that must be harmless.
pub fn assertion_unless(condition: &Expr, check: &Geometry) -> Option<Geometry> {
    let StatementKind::Assert(assertion) = &check.kind else { return None };
    let either = match assertion.condition.as_bool() {
        Some(false) => condition.clone(),
        _ => either(condition, &assertion.condition),
    };
    let message = assertion.message.clone();
    message
        .iter()
        .all(is_plain_text)
        .then(|| Geometry::assertion(either, message))
}

/// `left || right`, grouped to the left so that it needs no brackets.
fn either(left: &Expr, right: &Expr) -> Expr {
    match &right.kind {
        ExprKind::Binary(BinaryOp::Or, first, last) => {
            either(left, first).binary(BinaryOp::Or, last)
        }
        _ => left.binary(BinaryOp::Or, right),
    }
}

fn is_plain_text(message: &Expr) -> bool {
    match &message.kind {
        ExprKind::Call(Function::Str, parts) => parts.iter().all(|part| is_plain_text(&part.value)),
        kind => matches!(kind, ExprKind::Literal(_) | ExprKind::Variable(_)),
    }
}
