//! The walk over the script's terms: the order of statements, and the value of each form.

mod branches;
mod failure;

pub use branches::Arm;
pub use failure::assertion_unless;

use super::Analyser;
use super::data::Data;
use super::division::{Attempt, Dependency, FunctionId, blocked};
use super::loops::{Comprehension, Loop};
use super::reason::Reason;
use super::state::AbstractState;
use super::symbolic::{Item, Symbolic};
use super::types::Type;
use crate::diagnostic::Span;
use crate::eval::{Callee, Form, Term};
use crate::limits;
use crate::openscad::ir::Id;

/// How a statement ends.
pub enum Flow {
    Next,
    Returned(Symbolic),
    /// By a `break` or a `continue`.
    Jumped,
    /// The loop of a comprehension gives these items.
    Collected(Vec<Item>),
}

/// What ends when the pending statements do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tail {
    Nothing,
    Function,
    Iteration,
}

/// Whether there is a `return` anywhere in `term`.
pub fn has_return(term: &Term) -> bool {
    term.walk().any(|inner| matches!(inner.form, Form::Return { .. }))
}

impl<'a> Analyser<'a> {
    /// Runs a statement that is not the last of a function.
    pub(super) fn run(&mut self, term: &'a Term) -> Attempt<Flow> {
        self.run_all(vec![term], Tail::Nothing)
    }

    /// Runs the body of a loop once.
    pub(super) fn run_iteration(&mut self, body: &'a Term) -> Attempt<Flow> {
        self.run_all(vec![body], Tail::Iteration)
    }

    /// Runs `pending`, last first, as all that is left of a function, and gives its result.
    pub(super) fn run_to_end(&mut self, pending: Vec<&'a Term>) -> Attempt<Symbolic> {
        Ok(match self.run_all(pending, Tail::Function)? {
            Flow::Next => Symbolic::Done,
            Flow::Returned(value) => value,
            Flow::Jumped | Flow::Collected(_) => unreachable!("these end only a loop's body"),
        })
    }

    /// Runs `pending`, last first.
    fn run_all(&mut self, mut pending: Vec<&'a Term>, tail: Tail) -> Attempt<Flow> {
        while let Some(term) = pending.pop() {
            self.budget.spend(1, term.span)?;
            let flow = self.with_comments(term, |this| this.step(term, &mut pending, tail))?;
            if !matches!(flow, Flow::Next) {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    /// Runs one statement, or puts its parts on `pending`.
    fn step(&mut self, term: &'a Term, pending: &mut Vec<&'a Term>, tail: Tail) -> Attempt<Flow> {
        Ok(match &term.form {
            Form::Seq { first, rest } => {
                pending.extend([rest, first]);
                Flow::Next
            }
            Form::Return { value } => {
                let result = self.value(value)?;
                self.return_with(result, tail, term.span)
            }
            Form::If { condition, then, otherwise } => {
                let arms = [then, otherwise].map(Arm::of);
                self.if_statement(condition, arms, term.span, pending, tail)?
            }
            Form::Break => {
                self.set_running(false, term.span);
                Flow::Jumped
            }
            Form::Continue => Flow::Jumped,
            Form::While { .. } | Form::For { .. } => {
                match self.run_loop_statement(Loop::of(term))? {
                    Some((left_early, arm)) => {
                        self.choose(&left_early, [arm, Arm::default()], term.span, pending, tail)?
                    }
                    None => Flow::Next,
                }
            }
            Form::Unpack { .. }
            | Form::Comprehension { .. }
            | Form::Record { .. }
            | Form::Field { .. }
            | Form::UnderWay { .. }
            | Form::Value(_)
            | Form::Assign { .. }
            | Form::Deref { .. }
            | Form::And { .. }
            | Form::Or { .. }
            | Form::Unary { .. }
            | Form::Binary { .. }
            | Form::List { .. }
            | Form::Call { .. }
            | Form::Function { .. }
            | Form::Param { .. }
            | Form::Use { .. }
            | Form::Frame { .. } => self.value(term).map(|_| Flow::Next)?,
        })
    }

    /// A condition on named constants counts as dynamic, so that the `if` at `span` is kept.
    pub(super) fn condition(&self, condition: &Data, span: Span) -> Data {
        let kept = Dependency::Branch(span);
        if condition.known.is_some()
            && condition.expr.free.has_variables()
            && !self.context.is_unfolding()
            && !self.division.is_static(kept)
        {
            return Data::dynamic(condition.expr.clone(), Type::Bool, [kept].into());
        }
        condition.clone()
    }

    /// The value of `term`, which must be one that OpenSCAD can hold.
    pub(super) fn data(&mut self, term: &'a Term) -> Attempt<Data> {
        self.value(term)?.data(term.span).cloned()
    }

    /// The values of the operands of `term`, in order.
    pub(super) fn operands(&mut self, term: &'a Term) -> Attempt<Vec<Symbolic>> {
        let mut values = Vec::new();
        for operand in term.children() {
            values.push(self.value(operand)?);
        }
        if let Form::Call { .. } = term.form
            && let Some(Callee::Builtin(binding)) = self.program.callee(term)
        {
            let plain = |value| self.without_guards(value, binding.builtin, term.span);
            return values.into_iter().map(plain).collect();
        }
        Ok(values)
    }

    /// The value of `term`.
    pub(super) fn value(&mut self, term: &'a Term) -> Attempt<Symbolic> {
        let grows = matches!(
            term.form,
            Form::Unary { .. } | Form::Binary { .. } | Form::Call { .. } | Form::Field { .. }
        );
        match self.deeper(term.span, |this| this.reduce(term))? {
            value if value.depth() > limits::NESTING => self.context.would_fail(term.span),
            Symbolic::Data(Data { ty: Type::Opaque, known: None, dependencies, .. }) => {
                Ok(Symbolic::unknown(dependencies, term.span, Reason::UncertainType))
            }
            Symbolic::Data(data) if grows => Ok(self.hold_if_large("value", data).into()),
            value => Ok(value),
        }
    }

    fn reduce(&mut self, term: &'a Term) -> Attempt<Symbolic> {
        let span = term.span;
        let stray_jump = || blocked([], span, Reason::TermOnly);
        match &term.form {
            Form::Value(value) => Symbolic::literal(value, span),
            Form::Deref { variable } => match self.lookup(variable, span)? {
                Some(value) => Ok(value),
                None => self.context.would_fail(span),
            },
            Form::List { .. } => {
                Ok(Symbolic::list(self.operands(term)?.into_iter().map(Item::One).collect()))
            }
            Form::And { left, right } => self.short_circuit(false, [left, right], span),
            Form::Or { left, right } => self.short_circuit(true, [left, right], span),
            Form::Unary { operator, .. } | Form::Binary { operator, .. } => {
                let operands = self.operands(term)?;
                self.operate(*operator, &operands, span)
            }
            Form::Call { .. } => self.call(term),
            Form::If { condition, then, otherwise } => {
                self.if_expression(condition, [then, otherwise], span)
            }
            Form::Seq { .. } => {
                let mut statements = term.statements().into_iter();
                statements.try_fold(Symbolic::Done, |_, statement| self.value(statement))
            }
            Form::Assign { variable, value } => {
                let value = self.value(value)?;
                self.assign(&variable.text, value, span);
                Ok(Symbolic::Done)
            }
            Form::Param { variable, domain, .. } => {
                self.parameter(term, &variable.text, domain)?;
                Ok(Symbolic::Done)
            }
            Form::Use { path } => {
                self.library(self.program.used(path, span))?;
                Ok(Symbolic::Done)
            }
            Form::Function { .. } => Ok(Symbolic::Done),
            Form::Unpack { pattern, value } => {
                let value = self.value(value)?;
                for (name, part) in self.match_pattern(pattern, value)? {
                    self.assign(name, part, span);
                }
                Ok(Symbolic::Done)
            }
            Form::Comprehension { clauses, item } => {
                self.comprehension(Comprehension { clauses, item }, span)
            }
            Form::Record { fields } => {
                let names = fields.iter().map(|field| field.name.text.clone());
                Ok(Symbolic::record(names.zip(self.operands(term)?).collect(), span))
            }
            Form::Field { record, name } => {
                let whole = self.value(record)?;
                self.field(&whole, &name.text, span)
            }
            Form::UnderWay { .. } => unreachable!("only the stepper makes this form"),
            Form::While { .. } | Form::For { .. } if has_return(term) => stray_jump(),
            Form::While { .. } | Form::For { .. } => {
                self.run_loop(Loop::of(term)).map(|_| Symbolic::Done)
            }
            Form::Return { .. } | Form::Break | Form::Continue => stray_jump(),
            Form::Frame { .. } => unreachable!("a program with a `frame` in it does not load"),
        }
    }

    fn call(&mut self, term: &'a Term) -> Attempt<Symbolic> {
        match self.program.callee(term) {
            Some(Callee::Function(function, order)) => {
                let arguments = self.operands(term)?;
                self.call_function(FunctionId::at(*function), order, arguments, term)
            }
            Some(Callee::Builtin(binding)) => self.call_builtin(term, binding),
            None => self.context.would_fail(term.span),
        }
    }

    /// `&&` or `||`, whose result is `decisive` as soon as its left side is.
    fn short_circuit(
        &mut self,
        decisive: bool,
        [left, right]: [&'a Term; 2],
        span: Span,
    ) -> Attempt<Symbolic> {
        let left = self.value(left)?;
        if matches!(left, Symbolic::Unknown(_)) && self.leaves_scene_alone(right, span)? {
            return Ok(left);
        }
        self.logic(left.data(span)?, decisive, right, span)
    }

    /// As [`Self::short_circuit`], once the left side has been run.
    pub(super) fn logic(
        &mut self,
        left: &Data,
        decisive: bool,
        right: &'a Term,
        span: Span,
    ) -> Attempt<Symbolic> {
        let rest = |this: &mut Self, truth: bool| {
            if truth == decisive {
                return Ok(Data::bool(decisive).into());
            }
            this.value(right)
        };
        match left.truth() {
            Some(truth) => rest(self, truth),
            None => self.fork(left, span, rest),
        }
    }

    /// Runs `term` without its checks, and says whether the solids are as if it had not run.
    fn leaves_scene_alone(&mut self, term: &'a Term, span: Span) -> Attempt<bool> {
        let before = self.snapshot(span)?;
        self.value(term)?;
        self.state.checks.truncate(before.checks.len());
        Ok(self.scene_is_as(&before))
    }

    /// Whether the solids and the parts are as they were `before`.
    pub(super) fn scene_is_as(&self, before: &AbstractState) -> bool {
        let handles = &self.state.handles;
        let mut made = handles.ids_from(before.handles.next_id());
        let is_untouched =
            handles.leave_untouched(&before.handles) && self.state.parts.are_as(&before.parts);
        is_untouched && !made.any(|id| handles[id].is_shown())
    }

    /// Runs a used file, if this is its first use. It has a scene of its own, which is dropped.
    fn library(&mut self, unit: usize) -> Attempt<()> {
        if !self.concrete.enter_library(unit) {
            return Ok(());
        }
        let presence = Vec::from_iter(self.state.handles.values().map(|old| old.present.clone()));
        let segments = self.state.segments.take();
        let frames = self.frames.len();
        let parts = std::mem::take(&mut self.state.parts);
        self.run(&self.program.units[unit].term)?;
        self.state.handles.clear_scene();
        for (handle, present) in self.state.handles.values_mut().zip(presence) {
            handle.present = present;
        }
        self.state.segments = segments;
        self.frames.truncate(frames);
        self.state.parts = parts;
        Ok(())
    }
}
