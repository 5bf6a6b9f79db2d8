//! Whether the last digit of a real can matter. It does if it may tip a comparison or a rounding,
//! or leave a function's domain, and then a sum has to be added up in the script's own order.
//!
//! Variables go by name alone, wherever they are, so the answer errs toward yes.

use crate::eval::builtins::Builtin;
use crate::eval::{Callee, Form, Program, Term};
use crate::syntax::{Clause, Name, Operator};
use std::collections::BTreeSet;

/// A value that is still spreading after so many passes over the script counts as deciding.
const MOST_PASSES: usize = 12;

/// The variables, and the results of functions, that a value may have gone into.
struct Spread<'p> {
    program: &'p Program,
    names: BTreeSet<&'p Name>,
    results: BTreeSet<usize>,
    /// Whether it has reached something that is not continuous.
    decides: bool,
    visits: usize,
}

/// Whether rounding in the variable `name` may decide anything, and how many terms that took.
pub fn decides_anything<'p>(program: &'p Program, name: &'p Name) -> (bool, usize) {
    let mut spread = Spread {
        program,
        names: [name].into(),
        results: BTreeSet::new(),
        decides: false,
        visits: 0,
    };
    for _ in 0..MOST_PASSES {
        let known = spread.names.len() + spread.results.len();
        for unit in &program.units {
            spread.reaches(&unit.term, None);
        }
        for (number, function) in program.functions.iter().enumerate() {
            for formal in &function.parameters {
                if formal
                    .default
                    .as_ref()
                    .is_some_and(|default| spread.reaches(default, None))
                {
                    spread.names.insert(&formal.name.text);
                }
            }
            spread.reaches(&function.body, Some(number));
        }
        if spread.decides || known == spread.names.len() + spread.results.len() {
            return (spread.decides, spread.visits);
        }
    }
    (true, spread.visits)
}

impl<'p> Spread<'p> {
    /// Whether the value may be in that of `term`, which is in `function`.
    fn reaches(&mut self, term: &'p Term, function: Option<usize>) -> bool {
        self.visits += 1;
        let parts = match &term.form {
            Form::Deref { variable } => return self.names.contains(&variable.text),
            Form::Function { .. } => return false,
            Form::Seq { .. } => term.statements(),
            _ => term.children().collect(),
        };
        let reached = Vec::from_iter(parts.into_iter().map(|part| self.reaches(part, function)));
        let any = reached.contains(&true);
        match &term.form {
            Form::Call { .. } => return self.call(term, &reached),
            Form::Binary { operator, .. } if any => {
                use Operator::{Add, Div, Index, Mul, Sub};
                self.decides |= !matches!(operator, Add | Sub | Mul | Div | Index);
            }
            Form::Return { .. } if any => self.results.extend(function),
            Form::Comprehension { clauses, .. } => {
                for (clause, reached) in clauses.iter().zip(reached) {
                    if reached && let Clause::For { pattern, .. } = clause {
                        self.names.extend(pattern.names().into_iter().map(|name| &name.text));
                    }
                }
            }
            _ if reached.first() == Some(&true) => {
                self.names.extend(term.targets().into_iter().map(|name| &name.text));
            }
            _ => {}
        }
        any
    }

    /// The same for a call, whose arguments it has `reached` or not.
    fn call(&mut self, term: &'p Term, reached: &[bool]) -> bool {
        let among = |order: &'p [usize]| {
            order
                .iter()
                .zip(reached)
                .filter_map(|(&at, &is_in)| is_in.then_some(at))
        };
        match self.program.callee(term) {
            Some(Callee::Function(number, order)) => {
                let formals = &self.program.functions[*number].parameters;
                self.names.extend(among(order).map(|at| &formals[at].name.text));
                self.results.contains(number)
            }
            Some(Callee::Builtin(binding)) => {
                let first = first_deciding_parameter(binding.builtin);
                self.decides |=
                    among(&binding.order).any(|at| first.is_some_and(|first| at >= first));
                reached.contains(&true)
            }
            None => false,
        }
    }
}

/// The parameter from which on a built-in is not continuous, or not defined everywhere.
fn first_deciding_parameter(builtin: Builtin) -> Option<usize> {
    match builtin {
        Builtin::Floor
        | Builtin::Ceil
        | Builtin::Round
        | Builtin::RealToInt
        | Builtin::StepsBy
        | Builtin::Atan2
        | Builtin::Asin
        | Builtin::Acos
        | Builtin::Sqrt
        | Builtin::Pow
        | Builtin::Ln
        | Builtin::Unit
        | Builtin::Backend => Some(0),
        // Angles are rounded to counts of steps, and a rounding has to fit.
        Builtin::Revolve | Builtin::Sweep | Builtin::Fillet | Builtin::Chamfer => Some(1),
        Builtin::Extrude => Some(2),
        _ => None,
    }
}
