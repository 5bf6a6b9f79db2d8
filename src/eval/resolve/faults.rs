//! The errors for names that mean nothing.

use crate::diagnostic::{Problem, excerpt};
use crate::eval::{Form, Program, Term, builtins, standard};
use crate::syntax::{Ident, LOOP_EXITS};

/// The most faults that are reported of one function, or of one file's top level.
const MOST_FAULTS: usize = 20;

impl Program {
    /// Calls and variables that would fail if they were reached.
    pub fn unreached_faults(&self) -> Vec<Problem> {
        if !self.resolution.has_faults {
            return Vec::new();
        }
        let top_levels = self.units.iter().map(|unit| &unit.term);
        let bodies = self.functions.iter().map(|function| &function.body);
        let mut faults = Vec::new();
        for body in top_levels.chain(bodies) {
            faults.extend(body.walk().filter_map(|term| self.fault(term)).take(MOST_FAULTS));
        }
        for fault in &mut faults {
            fault
                .0
                .message
                .insert_str(0, "this was not reached, but would fail: ");
        }
        faults
    }

    fn fault(&self, term: &Term) -> Option<Problem> {
        match &term.form {
            Form::Call { .. } if self.callee(term).is_none() => self.resolve(term).err(),
            Form::Deref { variable } if self.definition(self.variable(variable)).is_none() => {
                self.fallback(variable, term.span).err()
            }
            _ => None,
        }
    }

    pub(super) fn no_value(&self, name: &Ident) -> Problem {
        let variable = self.variable(name);
        let shown = excerpt(&name.text);
        let problem = Problem::new(format!("`{shown}` has no value"));
        if self.definition(variable).is_some() {
            return problem.help("it is assigned, but not before this line runs");
        }
        if LOOP_EXITS.contains(&&*name.text) {
            return Problem::new(format!("`{name}` can stand only inside a loop, as a statement"))
                .help(
                    "it must be in the body of a `for` or a `while`; `return` leaves a function",
                );
        }
        if builtins::exists(&name.text) {
            return problem.help(format!("`{name}` is a function: call it as `{name}(…)`"));
        }
        let top_level = &self.units[self.unit_of(variable.scope)].variables;
        let in_sight = self.variables_of(variable.scope).names().chain(top_level.names());
        let words = ["true", "false", "empty", "pi", "paint", "clear", "init"];
        problem
            .help(format!("give it one first, with `{shown} := …;`"))
            .suggest(&name.text, in_sight.map(|other| &**other).chain(words).chain(LOOP_EXITS))
    }

    pub(super) fn no_such_function(&self, name: &Ident) -> Problem {
        let message = format!("there is no function `{}`", excerpt(&name.text));
        let problem = Problem::new(message).at(name.span);
        if let Some(ours) = builtins::ours_for_openscad(&name.text) {
            return problem.help(format!("here that is `{ours}`")).fix(name.span, ours);
        }
        if &*name.text == "concat" {
            return problem.help("`+` joins lists, and `append(list, item)` adds one item");
        }
        if let Some(module) = standard::module_with(&name.text) {
            let statement = format!("use \"{module}\";");
            let problem = problem.help(format!("the standard library has one: add `{statement}`"));
            return problem.fix(self.sources.file(name.span).below_title(), statement + "\n");
        }
        let own = self.units[self.unit_at(name.span)]
            .functions
            .keys()
            .map(|name| &**name);
        problem.suggest(&name.text, own.chain(builtins::names().map(|name| -> &str { name })))
    }
}
