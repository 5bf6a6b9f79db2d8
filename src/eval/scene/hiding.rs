//! What a function assigns is its own. One that assigns a top-level variable's name, and makes no
//! use of the value, meant to change the top-level one. This is found from the text alone.

use super::review::Findings;
use crate::diagnostic::{Problem, Span};
use crate::eval::{Callee, Form, Program, Term, Variable};
use crate::syntax::{Ident, Pattern};
use rustc_hash::{FxHashMap, FxHashSet};

/// A local variable, from its first assignment on.
struct Local<'a> {
    name: &'a str,
    first_assignment: Span,
    /// Whether its first value is made from the top-level one, as in `total := total + 1`.
    /// Then only a read for something other than its own next value counts.
    is_update: bool,
    is_read: bool,
}

/// Goes through one function in the order written.
struct Walker<'a> {
    program: &'a Program,
    locals: FxHashMap<Variable, Local<'a>>,
    /// The place of the last read of each variable, other than for its own next value.
    last_reads: FxHashMap<Variable, u32>,
    /// The start of the outermost loop round the present term.
    loop_start: Option<u32>,
}

/// Warns of each such assignment.
pub fn report(program: &Program, findings: &mut Findings) {
    for function in &program.functions {
        let mut walker = Walker {
            program,
            locals: FxHashMap::default(),
            last_reads: FxHashMap::default(),
            loop_start: None,
        };
        walker.visit(&function.body, None);
        for (variable, local) in walker.locals {
            let slot = variable.local.expect("what a function assigns is its own");
            let hides = variable.global.is_some() && slot as usize >= function.parameters.len();
            if hides && !local.is_read {
                let span = local.first_assignment;
                findings.add(span, "hides", || never_read(local.name, &function.name));
            }
        }
    }
}

impl<'a> Walker<'a> {
    /// `target` is the variable whose next value `term` is a part of.
    fn visit(&mut self, term: &'a Term, mut target: Option<Variable>) {
        match &term.form {
            Form::Deref { variable } => {
                return self.read(self.program.variable(variable), term.span, target);
            }
            Form::Assign { variable, value } => return self.assign(variable, value, term.span),
            Form::Unpack { pattern, value } => return self.unpack(pattern, value, term.span),
            Form::Seq { .. } => {
                for statement in term.statements() {
                    self.visit(statement, target);
                }
                return;
            }
            // A function may build something with what it is given.
            Form::Call { .. }
                if matches!(self.program.callee(term), Some(Callee::Function(..))) =>
            {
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

    fn read(&mut self, variable: Variable, span: Span, target: Option<Variable>) {
        let is_for_itself = target == Some(variable);
        if let Some(local) = self.locals.get_mut(&variable) {
            local.is_read |= !(is_for_itself && local.is_update);
        }
        if !is_for_itself {
            self.last_reads.insert(variable, span.start);
        }
    }

    fn assign(&mut self, name: &'a Ident, value: &'a Term, span: Span) {
        let variable = self.program.variable(name);
        self.visit(value, Some(variable));
        if !self.locals.contains_key(&variable) && !self.is_changed_in_place(variable, value) {
            let is_update = value.walk().any(|term| self.is_read_of(variable, term));
            self.add_local(name, span, is_update);
        }
    }

    /// A pattern must name the items that are not wanted too, and a call may change a solid in
    /// place. So only a name that is worked out from itself with no call counts, as in a swap.
    fn unpack(&mut self, pattern: &'a Pattern, value: &'a Term, span: Span) {
        self.visit(value, None);
        let reads = FxHashSet::from_iter(value.walk().filter_map(|term| match &term.form {
            Form::Deref { variable } => Some(self.program.variable(variable)),
            _ => None,
        }));
        let has_calls = value.walk().any(|term| matches!(term.form, Form::Call { .. }));
        for name in pattern.names() {
            let variable = self.program.variable(name);
            if reads.contains(&variable) && !has_calls && !self.locals.contains_key(&variable) {
                self.add_local(name, span, true);
            }
        }
    }

    fn add_local(&mut self, name: &'a Ident, span: Span, is_update: bool) {
        let variable = self.program.variable(name);
        // The next turn of a loop gets to the reads above this line.
        let in_loop = self.loop_start.zip(self.last_reads.get(&variable));
        let is_read = in_loop.is_some_and(|(start, &read)| start <= read);
        let local = Local { name: &name.text, first_assignment: span, is_update, is_read };
        self.locals.insert(variable, local);
    }

    /// `part := part.translate(…)` does move the top-level solid.
    fn is_changed_in_place(&self, variable: Variable, mut value: &Term) -> bool {
        while let Form::Call { arguments, .. } = &value.form
            && let Some(position) = self.program.callee(value).and_then(Callee::changed_argument)
        {
            value = &arguments[position].value;
        }
        self.is_read_of(variable, value)
    }

    fn is_read_of(&self, wanted: Variable, term: &Term) -> bool {
        matches!(&term.form, Form::Deref { variable } if self.program.variable(variable) == wanted)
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
