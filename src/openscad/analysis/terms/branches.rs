//! A choice between two ways on: an `if`, or whether a loop was left early.

use super::{Flow, Tail, has_return};
use crate::diagnostic::Span;
use crate::eval::Term;
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::Attempt;
use crate::openscad::analysis::state::Store;
use crate::openscad::analysis::symbolic::Symbolic;
use crate::syntax::Pattern;

/// One of the two ways.
#[derive(Default)]
pub struct Arm<'a> {
    /// What is assigned first.
    pub binding: Option<(&'a Pattern, Symbolic)>,
    /// In the order in which they run.
    pub statements: Vec<&'a Term>,
    /// What the function returns, in place of any statements.
    pub result: Option<Symbolic>,
}

impl<'a> Arm<'a> {
    /// One that runs `statement`.
    pub fn of(statement: &'a Term) -> Self {
        Self { statements: vec![statement], ..Self::default() }
    }

    fn may_return(&self) -> bool {
        self.result.is_some() || self.statements.iter().any(|term| has_return(term))
    }

    fn may_jump(&self) -> bool {
        self.statements.iter().any(|term| term.ends_turn)
    }
}

impl<'a> Analyser<'a> {
    /// Runs an `if`, or puts the arm that it takes on `pending`.
    pub(super) fn if_statement(
        &mut self,
        condition: &'a Term,
        arms: [Arm<'a>; 2],
        span: Span,
        pending: &mut Vec<&'a Term>,
        tail: Tail,
    ) -> Attempt<Flow> {
        let value = self.value(condition)?;
        if let Some(measurement) = value.untaken_measurement() {
            let (rest, tail) = shared_rest(&arms, pending, tail);
            if tail != Tail::Iteration {
                let branch = |this: &mut Self, truth: bool| {
                    this.run_branch_to_end(&arms[usize::from(!truth)], span, rest, tail)
                };
                let run = |this: &mut Self| this.fork_unmeasured(measurement, span, branch);
                return Ok(flow_after(tail, self.deeper(span, run)?));
            }
        }
        let condition = self.condition(value.data(condition.span)?, span);
        self.choose(&condition, arms, span, pending, tail)
    }

    /// Goes on by the first of `arms` if `condition` holds, and else by the second. A dynamic
    /// choice that may return takes the rest of the function into each arm, and one that may jump
    /// takes the rest of the iteration.
    pub(super) fn choose(
        &mut self,
        condition: &Data,
        arms: [Arm<'a>; 2],
        span: Span,
        pending: &mut Vec<&'a Term>,
        tail: Tail,
    ) -> Attempt<Flow> {
        let arm = |truth: bool| &arms[usize::from(!truth)];
        if let Some(truth) = condition.truth() {
            return self.enter_arm(arm(truth), span, pending, tail);
        }
        let (rest, inner_tail) = shared_rest(&arms, pending, tail);
        if let Some(failing) = self.rule_out_either(condition, &arms, rest, span)? {
            return self.enter_arm(arm(!failing), span, pending, tail);
        }
        let branch = |this: &mut Self, truth: bool| {
            this.run_branch_to_end(arm(truth), span, rest, inner_tail)
        };
        let result = self.deeper(span, |this| this.fork(condition, span, branch))?;
        Ok(flow_after(inner_tail, result))
    }

    /// Runs `arm` and then `rest`, as one of two branches, and gives what it returns.
    fn run_branch_to_end(
        &mut self,
        arm: &Arm<'a>,
        span: Span,
        rest: &[&'a Term],
        tail: Tail,
    ) -> Attempt<Symbolic> {
        let flow = self.run_arm(arm, span, rest.to_vec(), tail)?;
        if tail == Tail::Function {
            // The function is over, so its variables need no join.
            self.state.locals = Some(Store::new());
        }
        Ok(match flow {
            Flow::Returned(result) => result,
            _ => Symbolic::Done,
        })
    }

    /// Starts on `arm`, and puts its statements on `pending`.
    fn enter_arm(
        &mut self,
        arm: &Arm<'a>,
        span: Span,
        pending: &mut Vec<&'a Term>,
        tail: Tail,
    ) -> Attempt<Flow> {
        if let Some((pattern, value)) = &arm.binding {
            for (name, part) in self.match_pattern(pattern, value.clone())? {
                self.assign(name, part, span);
            }
        }
        pending.extend(arm.statements.iter().rev());
        Ok(match &arm.result {
            Some(result) => self.return_with(result.clone(), tail, span),
            None => Flow::Next,
        })
    }

    /// Runs `arm`, and then `pending`.
    pub(super) fn run_arm(
        &mut self,
        arm: &Arm<'a>,
        span: Span,
        mut pending: Vec<&'a Term>,
        tail: Tail,
    ) -> Attempt<Flow> {
        match self.enter_arm(arm, span, &mut pending, tail)? {
            Flow::Next => self.run_all(pending, tail),
            flow => Ok(flow),
        }
    }

    /// The value of the first of `branches` if `condition` holds, and else that of the second.
    pub(super) fn if_expression(
        &mut self,
        condition: &'a Term,
        branches: [&'a Term; 2],
        span: Span,
    ) -> Attempt<Symbolic> {
        let term = |truth: bool| branches[usize::from(!truth)];
        let branch = |this: &mut Self, truth: bool| this.value(term(truth));
        let value = self.value(condition)?;
        if let Some(measurement) = value.untaken_measurement() {
            return self.fork_unmeasured(measurement, span, branch);
        }
        let condition = &self.condition(value.data(condition.span)?, span);
        if let Some(truth) = condition.truth() {
            return self.value(term(truth));
        }
        if let Some(failing) = self.rule_out_either(condition, &branches.map(Arm::of), &[], span)? {
            return self.value(term(!failing));
        }
        self.fork(condition, span, branch)
    }
}

/// What each of `arms` has to run after itself, and what ends with that.
fn shared_rest<'p, 'a>(
    arms: &[Arm; 2],
    pending: &'p [&'a Term],
    tail: Tail,
) -> (&'p [&'a Term], Tail) {
    let leaves = arms.iter().any(|arm| arm.may_jump() || arm.may_return());
    if leaves { (pending, tail) } else { (&[], Tail::Nothing) }
}

/// How a statement ends whose branches have run all of `tail`, and have given `result`.
fn flow_after(tail: Tail, result: Symbolic) -> Flow {
    match tail {
        Tail::Nothing => Flow::Next,
        Tail::Function => Flow::Returned(result),
        Tail::Iteration => Flow::Jumped,
    }
}
