//! The one pass that says what each name means. It runs once for each file, as that is loaded.
//!
//! What a scope assigns anywhere is its own, and has a slot there. A function reads its own
//! variable, and while that has no value the top-level one of the same name, so a use of a name may
//! have both slots. The answers are kept by the place of the name, which the terms that the stepper
//! makes have too.
//!
//! A comprehension's variables are not the scope's. Each has a slot past those, which only the uses
//! of it in that comprehension know of, so a call has its own and no other code can reach them.

mod faults;
mod names;

use super::builtins::{self, Binding, Effect};
use super::program::{Function, Program};
use super::{Form, Formal, Term, Value};
use crate::diagnostic::{Problem, Result, Span};
use crate::syntax::{Ident, Name};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::collections::BTreeMap;

/// What a call names.
#[derive(Clone)]
pub enum Callee {
    /// Its number, and for each argument the parameter that it is for.
    Function(usize, Vec<usize>),
    Builtin(Binding),
}

/// A function's body, or a file's top level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    Unit(u32),
    Function(u32),
}

/// What one use of a variable's name refers to. With neither slot, it is a constant or a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    /// Where the use stands.
    pub scope: Scope,
    /// Its slot among the function's variables. The parameters come first, in order.
    pub local: Option<u32>,
    /// Its slot among the top-level variables of the same file.
    pub global: Option<u32>,
    /// Whether it is a comprehension's own. Then it has only [`Self::own_slot`], past those of the
    /// scope's named variables.
    pub is_bound: bool,
}

/// The variables of one scope, in the order written, each with the place that first assigns it.
#[derive(Default)]
pub struct Variables {
    named: IndexMap<Name, Span, FxBuildHasher>,
    /// Those of its comprehensions, which have the last slots.
    bound: Vec<Span>,
}

/// What every name in a program means, by the offset at which it is written. Passes ask in
/// the order of the text, so an ordered map stays in the cache where a hash table would not.
#[derive(Default)]
pub struct Resolution {
    callees: BTreeMap<u32, Result<Callee, Unresolved>>,
    variables: BTreeMap<u32, Variable>,
    /// Whether some call has no callee, or some variable no slot and no constant.
    has_faults: bool,
}

/// Why a call would fail if it were reached.
enum Unresolved {
    /// The search for a near name waits until someone asks, since it may be long.
    Unknown,
    Refused(Problem),
}

impl Callee {
    /// The position of the argument that a call changes in place and gives back, if it does that.
    pub fn changed_argument(&self) -> Option<usize> {
        match self {
            Self::Builtin(binding) if binding.descriptor().effect == Effect::ChangesInPlace => {
                binding.argument_for(0)
            }
            _ => None,
        }
    }
}

impl Variable {
    /// Its slot in the scope where it is used, which is the one that an assignment writes.
    pub fn own_slot(self) -> Option<u32> {
        match self.scope {
            Scope::Unit(_) => self.global,
            Scope::Function(_) => self.local,
        }
    }
}

impl Variables {
    /// How many slots they take.
    pub fn count(&self) -> usize {
        self.named.len() + self.bound.len()
    }

    /// In the order of their slots, with no comprehension's among them.
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.named.keys()
    }

    /// Each that has a value in `slots`, with that value.
    pub fn with_values(&self, slots: &[Option<Value>]) -> Vec<(Name, Value)> {
        let entries = self.names().zip(slots);
        entries
            .filter_map(|(name, value)| Some((name.clone(), value.clone()?)))
            .collect()
    }

    fn slot(&self, name: &str) -> Option<u32> {
        self.named.get_index_of(name).map(|slot| slot as u32)
    }

    fn define(&mut self, name: &Ident) {
        self.named.entry(name.text.clone()).or_insert(name.span);
    }
}

/// The names that have a value until a script gives them another.
pub fn constant(name: &str) -> Option<Value> {
    (name == "pi").then_some(Value::Real(std::f64::consts::PI))
}

impl Program {
    /// Resolves a file whose functions are known, and those functions.
    pub(super) fn resolve_unit(&mut self, unit: usize, functions: std::ops::Range<usize>) {
        let mut resolution = std::mem::take(&mut self.resolution);
        let top_level = self.units[unit].term.clone();
        self.units[unit].variables = definitions(&[], [&top_level]);
        self.units[unit].variables.bound =
            names::resolve(&mut resolution, self, Scope::Unit(unit as u32), &[], [&top_level]);
        for number in functions {
            let function = &mut self.functions[number];
            function.locals = definitions(&function.parameters, function.terms());
            let function = &self.functions[number];
            let scope = Scope::Function(number as u32);
            self.functions[number].locals.bound = names::resolve(
                &mut resolution,
                self,
                scope,
                &function.parameters,
                function.terms(),
            );
        }
        self.resolution = resolution;
    }

    /// What a call names, or `None` if it would fail.
    pub fn callee(&self, call: &Term) -> Option<&Callee> {
        self.resolution.callees[&callee_name(call).span.start].as_ref().ok()
    }

    /// What a call names, or the error that it gives.
    pub fn resolve(&self, call: &Term) -> Result<Callee> {
        let name = callee_name(call);
        match &self.resolution.callees[&name.span.start] {
            Ok(callee) => Ok(callee.clone()),
            Err(Unresolved::Unknown) => Err(self.no_such_function(name)),
            Err(Unresolved::Refused(problem)) => Err(problem.clone().at(call.span)),
        }
    }

    /// What a name refers to that is read, is assigned, or is a function's parameter.
    pub fn variable(&self, name: &Ident) -> Variable {
        self.resolution.variables[&name.span.start]
    }

    /// What the name at a place refers to, if it is a variable in a statement that was loaded.
    pub fn variable_at(&self, name: Span) -> Option<Variable> {
        self.resolution.variables.get(&name.start).copied()
    }

    /// Likewise what a call names, if it would not fail.
    pub fn callee_at(&self, name: Span) -> Option<&Callee> {
        self.resolution.callees.get(&name.start)?.as_ref().ok()
    }

    /// What `name` refers to in a scope, outside any comprehension.
    pub fn named_variable(&self, scope: Scope, name: &str) -> Variable {
        let local = match scope {
            Scope::Unit(_) => None,
            Scope::Function(_) => self.variables_of(scope).slot(name),
        };
        let global = self.units[self.unit_of(scope)].variables.slot(name);
        Variable { scope, local, global, is_bound: false }
    }

    /// The variables that a scope assigns.
    pub fn variables_of(&self, scope: Scope) -> &Variables {
        match scope {
            Scope::Unit(unit) => &self.units[unit as usize].variables,
            Scope::Function(function) => &self.functions[function as usize].locals,
        }
    }

    /// The file that a scope is in.
    pub fn unit_of(&self, scope: Scope) -> usize {
        match scope {
            Scope::Unit(unit) => unit as usize,
            Scope::Function(function) => self.functions[function as usize].unit,
        }
    }

    /// Where a variable is first assigned, or declared as a parameter: its own, if it has both.
    pub fn definition(&self, variable: Variable) -> Option<Span> {
        let (variables, slot) = match variable.local {
            Some(slot) => (self.variables_of(variable.scope), slot),
            None => (&self.units[self.unit_of(variable.scope)].variables, variable.global?),
        };
        Some(match (slot as usize).checked_sub(variables.named.len()) {
            Some(position) => variables.bound[position],
            None => variables.named[slot as usize],
        })
    }

    /// The value of the `deref` at `span`, when no slot of its variable holds one.
    pub fn fallback(&self, name: &Ident, span: Span) -> Result<Value> {
        constant(&name.text).ok_or_else(|| self.no_value(name).at(span))
    }

    /// A script's function comes before a built-in, so new built-ins break nothing.
    fn bind(
        &self,
        unit: usize,
        name: &str,
        positional: usize,
        labels: &[Name],
    ) -> Result<Callee, Unresolved> {
        let callee = match self.units[unit].functions.get(name).map(Vec::as_slice) {
            Some(&[number]) => bind_function(&self.functions[number], positional, labels)
                .map(|order| Callee::Function(number, order)),
            Some(several) => Err(self.ambiguous(name, several)),
            None if builtins::exists(name) => {
                builtins::bind(name, positional, labels).map(Callee::Builtin)
            }
            None => return Err(Unresolved::Unknown),
        };
        callee.map_err(Unresolved::Refused)
    }

    fn ambiguous(&self, name: &str, functions: &[usize]) -> Problem {
        let files = functions
            .iter()
            .map(|&number| self.sources.file(self.functions[number].span));
        let paths: Vec<String> = files.map(|file| file.path.display().to_string()).collect();
        Problem::new(format!("`{name}` is defined in both {}", paths.join(" and ")))
            .help("rename one of them")
    }
}

fn definitions<'a>(parameters: &[Formal], terms: impl IntoIterator<Item = &'a Term>) -> Variables {
    let mut variables = Variables::default();
    for parameter in parameters {
        variables.define(&parameter.name);
    }
    for target in terms.into_iter().flat_map(Term::walk).flat_map(Term::targets) {
        variables.define(target);
    }
    variables
}

fn callee_name(call: &Term) -> &Ident {
    let Form::Call { callee, .. } = &call.form else { unreachable!("only a call has a callee") };
    callee
}

/// For each argument, the parameter that it is for.
fn bind_function(function: &Function, positional: usize, labels: &[Name]) -> Result<Vec<usize>> {
    let Function { name, parameters, .. } = function;
    let names: Vec<&str> = parameters.iter().map(|parameter| &*parameter.name.text).collect();
    let required = |index: usize| parameters[index].default.is_none();
    builtins::match_arguments(name, &names, names.len(), required, positional, labels).map_err(
        |problem| {
            let shown: Vec<String> = parameters.iter().map(shown_parameter).collect();
            problem.help(format!("it is called as `{name}({})`", shown.join(", ")))
        },
    )
}

fn shown_parameter(Formal { name, default }: &Formal) -> String {
    format!("{name}{}", if default.is_some() { ": …" } else { "" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_read_has_its_slots_and_its_definition() {
        let text = "a := 1; b := 2; fn f(c) { b := a + b + c + d; }";
        let script = crate::Script::parse("a.burin", text).unwrap();
        let program = &script.program;
        let mut found = Vec::new();
        for term in program.functions[0].body.walk() {
            let Form::Deref { variable } = &term.form else { continue };
            let variable = program.variable(variable);
            let defined_at = program.definition(variable).map(|span| span.start as usize);
            found.push((variable.local, variable.global, defined_at));
        }
        let wanted = [
            (None, Some(0), text.find("a := 1")),
            (Some(1), Some(1), text.find("b := a")),
            (Some(0), None, text.find("c)")),
            (None, None, None),
        ];
        assert_eq!(found, wanted);
    }
}
