//! What the text shows to be a mistake, though the language allows it: a `break;` that only reads
//! a variable, and a use of the result of a function that has no `return`.

use super::program::Function;
use super::{Callee, Form, Program, Term};
use crate::diagnostic::{Problem, Span};
use crate::syntax::{LOOP_EXITS, Operator};

/// The most warnings of each kind.
const MOST_WARNINGS: usize = 20;
/// How many calls up from an error the source of a `done` is looked for.
const MOST_CALLERS: usize = 20;

impl Program {
    /// The warnings for every file of a program whose names are resolved.
    pub(super) fn misuses(&self) -> Vec<Problem> {
        let mut warnings = self.idle_exits();
        for call in self.used_calls(has_no_return).into_iter().take(MOST_WARNINGS) {
            let warning = Problem::new("this call gives no value, but its result is used");
            warnings.push(warning.help(self.add_a_return(call)).at(call.span));
        }
        warnings
    }

    /// If a run failed on `done`, which a call may have given for want of a `return`, the help
    /// says so.
    pub(super) fn blame_missing_return(&self, problem: Problem) -> Problem {
        if !problem.0.message.contains("`done`") {
            return problem;
        }
        let suspects = self.used_calls(|function| !always_returns(&function.body));
        // The value may have been passed down as an argument, and failed only there.
        let callers = problem.0.calls.iter().take(MOST_CALLERS).map(|call| call.1);
        let blamed = problem.0.span.into_iter().chain(callers).find_map(|place| {
            let inside = suspects.iter().filter(|call| holds(place, call));
            inside.min_by_key(|call| !has_no_return(self.function_called(call)))
        });
        match blamed {
            Some(call) => problem.help(self.add_a_return(call)),
            None => problem,
        }
    }

    fn function_called(&self, call: &Term) -> &Function {
        let Some(&Callee::Function(number, _)) = self.callee(call) else {
            unreachable!("only a call of a script's function is a suspect")
        };
        &self.functions[number]
    }

    fn add_a_return(&self, call: &Term) -> String {
        let function = self.function_called(call);
        let fault = if has_no_return(function) {
            "has no"
        } else {
            "may end with no"
        };
        format!(
            "`{}` {fault} `return`, and so gives `done`: end it with `return …;`",
            function.name
        )
    }

    fn all_terms(&self) -> impl Iterator<Item = &Term> {
        let top_levels = self.units.iter().map(|unit| &unit.term);
        let in_functions = self.functions.iter().flat_map(|function| function.terms());
        top_levels.chain(in_functions).flat_map(Term::walk)
    }

    /// Each `break;` or `continue;` in a loop that is the read of a variable of that name.
    fn idle_exits(&self) -> Vec<Problem> {
        let mut warnings = Vec::new();
        for statement in self.all_terms().flat_map(statements_of_loop) {
            if let Form::Deref { variable } = &statement.form
                && LOOP_EXITS.contains(&&*variable.text)
                && self.definition(self.variable(variable)).is_some()
                && warnings.len() < MOST_WARNINGS
            {
                let message =
                    format!("this only reads the variable `{variable}`: the loop goes on");
                let help = format!("give that variable another name, and `{variable};` will work");
                warnings.push(Problem::new(message).help(help).at(statement.span));
            }
        }
        warnings
    }

    /// The operands that are calls of the functions which `is_wanted` picks.
    fn used_calls(&self, is_wanted: fn(&Function) -> bool) -> Vec<&Term> {
        let wanted = Vec::from_iter(self.functions.iter().map(is_wanted));
        if !wanted.contains(&true) {
            return Vec::new();
        }
        let mut calls = Vec::new();
        for operand in self.all_terms().flat_map(used_operands) {
            if let Form::Call { .. } = operand.form
                && let Some(&Callee::Function(number, _)) = self.callee(operand)
                && wanted[number]
            {
                calls.push(operand);
            }
        }
        calls
    }
}

fn has_no_return(function: &Function) -> bool {
    let mut terms = function.terms().flat_map(Term::walk);
    !terms.any(|term| matches!(term.form, Form::Return { .. }))
}

/// Whether every way through `body` meets a `return`, if no loop runs.
fn always_returns(body: &Term) -> bool {
    body.statements().into_iter().any(|statement| match &statement.form {
        Form::Return { .. } => true,
        Form::If { then, otherwise, .. } => always_returns(then) && always_returns(otherwise),
        _ => false,
    })
}

fn holds(place: Span, term: &Term) -> bool {
    place.start <= term.span.start && term.span.end <= place.end
}

/// The statements of a loop's body, under any condition but in no inner loop.
fn statements_of_loop(term: &Term) -> Vec<&Term> {
    let (Form::While { body, .. } | Form::For { body, .. }) = &term.form else { return Vec::new() };
    let mut found = Vec::new();
    let mut pending = vec![body];
    while let Some(term) = pending.pop() {
        match &term.form {
            Form::Seq { first, rest } => pending.extend([rest, first]),
            Form::If { then, otherwise, .. } => pending.extend([otherwise, then]),
            _ => found.push(term),
        }
    }
    found
}

/// The operands whose values `term` needs. One that is only passed on, or compared, may be `done`.
fn used_operands(term: &Term) -> impl Iterator<Item = &Term> {
    let count = match term.form {
        Form::Seq { .. } | Form::Return { .. } | Form::Function { .. } => 0,
        Form::Binary { operator: Operator::Eq | Operator::Ne, .. } => 0,
        Form::If { .. } | Form::While { .. } | Form::For { .. } => 1,
        _ => usize::MAX,
    };
    term.children().take(count)
}
