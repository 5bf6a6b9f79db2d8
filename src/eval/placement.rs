//! Finds statements that stand where they cannot, and names that are declared twice.

use super::{Form, Formal, Term, Value};
use crate::diagnostic::{Problem, Span};
use crate::syntax::Ident;
use rustc_hash::FxHashSet;

const MOST_PROBLEMS: usize = 20;

/// What has been seen of one file.
#[derive(Default)]
struct Checker<'a> {
    problems: Vec<Problem>,
    functions: FxHashSet<&'a str>,
    params: FxHashSet<&'a str>,
}

/// Passes a file's term only if the evaluators can run it.
pub fn check(unit: &Term) -> Result<(), Vec<Problem>> {
    let mut checker = Checker::default();
    for statement in unit.statements() {
        match &statement.form {
            Form::Function { name, parameters, .. } => {
                checker.function(name, parameters, statement.span);
                checker.inner_terms(statement.children(), true);
            }
            Form::Param { variable, default, .. } => {
                checker.param(variable, default, statement.span);
                checker.inner_terms(statement.children(), false);
            }
            Form::Use { .. } => {}
            _ => checker.inner_terms([statement], false),
        }
    }
    if checker.problems.is_empty() {
        Ok(())
    } else {
        Err(checker.problems)
    }
}

impl<'a> Checker<'a> {
    fn report(&mut self, message: impl Into<String>, span: Span) {
        if self.problems.len() < MOST_PROBLEMS {
            self.problems.push(Problem::new(message).at(span));
        }
    }

    fn function(&mut self, name: &'a Ident, parameters: &[Formal], span: Span) {
        if !self.functions.insert(&name.text) {
            self.report(format!("the function `{name}` is defined twice"), span);
        }
        let mut seen = FxHashSet::default();
        let mut names = parameters.iter().map(|parameter| &parameter.name.text);
        if let Some(twice) = names.find(|&name| !seen.insert(name)) {
            self.report(format!("`{name}` has two parameters named `{twice}`"), span);
        }
    }

    fn param(&mut self, name: &'a Ident, default: &Term, span: Span) {
        let is_plain = matches!(
            default.as_value(),
            Some(Value::Int(_) | Value::Real(_) | Value::Bool(_) | Value::Str(_))
        );
        if !self.params.insert(&name.text) {
            self.report(format!("the parameter `{name}` is declared twice"), span);
        } else if !is_plain {
            let message = "a parameter's default must be a plain number, string, `true` or `false`";
            self.report(message, default.span);
        }
    }

    /// Checks terms that are not declarations at the top level, and all inside them.
    fn inner_terms(&mut self, roots: impl IntoIterator<Item = &'a Term>, in_function: bool) {
        for root in roots {
            if let Some(exit) = stray_exit(root) {
                self.report(format!("`{exit}` can stand only inside a loop"), exit.span);
            }
            self.inner_term(root, in_function);
        }
    }

    fn inner_term(&mut self, root: &Term, in_function: bool) {
        for term in root.walk() {
            let message = match term.form {
                Form::Function { .. } => "`fn` can stand only at the top level of a file",
                Form::Param { .. } => "`param` can stand only at the top level of a file",
                Form::Use { .. } => "`use` can stand only at the top level of a file",
                Form::Return { .. } if !in_function => "`return` can stand only inside a function",
                Form::Frame { .. } => {
                    "`frame` is a call under way, as a trace shows it; it cannot be run"
                }
                Form::UnderWay { .. } => {
                    "this is a loop under way, as a trace shows it; it cannot be run"
                }
                Form::Comprehension { .. } if term.ends_turn => {
                    "`break` and `continue` cannot leave a comprehension"
                }
                _ => continue,
            };
            self.report(message, term.span);
        }
    }
}

/// The first `break` or `continue` in `root` that no loop there holds.
fn stray_exit(root: &Term) -> Option<&Term> {
    let outermost = Some(root).filter(|root| root.ends_turn);
    std::iter::successors(outermost, |term| term.children().find(|child| child.ends_turn)).last()
}
