//! What a function assigns is its own. One that assigns a top-level variable's name, and makes no
//! use of the value, meant to change the top-level one. This is found from the text alone.

use super::review::Findings;
use crate::diagnostic::{Problem, Span};
use crate::eval::program::Function;
use crate::eval::{Callee, Form, Program, Term};
use crate::syntax::{Ident, Name};
use rustc_hash::FxHashMap;

/// A local variable, from its first assignment on.
struct Local {
    first_assignment: Span,
    /// Whether its first value is made from the top-level one, as in `total := total + 1`.
    /// Then only a read for something other than its own next value counts.
    is_update: bool,
    is_read: bool,
}

/// Goes through one function in the order written.
struct Walker<'a> {
    program: &'a Program,
    locals: FxHashMap<&'a Name, Local>,
    /// The place of the last read of each name, other than for its own next value.
    last_reads: FxHashMap<&'a Name, u32>,
    /// The start of the outermost loop round the present term.
    loop_start: Option<u32>,
}

pub fn report(program: &Program, findings: &mut Findings) {
    for function in &program.functions {
        let mut walker = Walker {
            program,
            locals: FxHashMap::default(),
            last_reads: FxHashMap::default(),
            loop_start: None,
        };
        walker.visit(&function.body, None);
        for (name, local) in walker.locals {
            if !local.is_read && hides(program, function, name) {
                findings.add(local.first_assignment, "hides", || never_read(name, &function.name));
            }
        }
    }
}

fn hides(program: &Program, function: &Function, name: &Name) -> bool {
    program.units[function.unit].variables.contains(name)
        && function
            .parameters
            .iter()
            .all(|parameter| parameter.name.text != *name)
}

impl<'a> Walker<'a> {
    /// `target` is the variable whose next value `term` is a part of.
    fn visit(&mut self, term: &'a Term, mut target: Option<&'a Name>) {
        match &term.form {
            Form::Deref { variable: Ident { text: name, .. } } => {
                return self.read(name, term.span, target == Some(name));
            }
            Form::Assign { variable, value } => {
                return self.assign(&variable.text, value, term.span);
            }
            Form::Seq { .. } => {
                for statement in term.statements() {
                    self.visit(statement, target);
                }
                return;
            }
            // A function may build something with what it is given.
            Form::Call { .. } if matches!(self.program.resolve(term), Ok(Callee::Function(..))) => {
                target = None
            }
            _ => {}
        }
        let outer = self.loop_start;
        if matches!(term.form, Form::While { .. } | Form::For { .. }) {
            self.loop_start.get_or_insert(term.span.start);
        }
        for operand in term.children() {
            self.visit(operand, target);
        }
        self.loop_start = outer;
    }

    fn read(&mut self, name: &'a Name, span: Span, is_for_itself: bool) {
        if let Some(local) = self.locals.get_mut(name) {
            local.is_read |= !(is_for_itself && local.is_update);
        }
        if !is_for_itself {
            self.last_reads.insert(name, span.start);
        }
    }

    fn assign(&mut self, name: &'a Name, value: &'a Term, span: Span) {
        self.visit(value, Some(name));
        if self.locals.contains_key(name) || self.is_changed_in_place(name, value) {
            return;
        }
        let is_update = value
            .walk()
            .any(|term| matches!(&term.form, Form::Deref { variable: Ident { text: read, .. } } if read == name));
        // The next turn of a loop gets to the reads above this line.
        let is_read = self
            .loop_start
            .zip(self.last_reads.get(name))
            .is_some_and(|(start, &read)| start <= read);
        self.locals
            .insert(name, Local { first_assignment: span, is_update, is_read });
    }

    /// `part := part.translate(…)` does move the top-level solid.
    fn is_changed_in_place(&self, name: &Name, mut value: &Term) -> bool {
        while let Some(position) = self
            .program
            .resolve(value)
            .ok()
            .and_then(|callee| callee.changed_argument())
        {
            value = value
                .form
                .child(position)
                .expect("a binding names the call's own arguments");
        }
        matches!(&value.form, Form::Deref { variable: Ident { text: read, .. } } if read == name)
    }
}

fn never_read(name: &str, function: &str) -> Problem {
    Problem::new(format!("this makes a `{name}` of the function's own, and nothing uses it")).help(
        format!(
            "the top-level `{name}` is not changed: `return` the value, and write \
         `{name} := {function}(…)` there; or give this variable another name"
        ),
    )
}
