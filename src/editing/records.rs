//! The fields that a variable's record has, as far as the text shows.

use crate::diagnostic::Span;
use crate::eval::{Callee, Form, Program, Term};
use crate::syntax::{Clause, Operator};
use rustc_hash::{FxHashMap, FxHashSet};

/// Follows a value back to the records that it may be, or be a list of.
struct Trail<'a> {
    program: &'a Program,
    /// What is given to the variable that is defined at each place.
    sources: FxHashMap<Span, Vec<&'a Term>>,
    seen: FxHashSet<*const Term>,
}

/// A field's value is followed only so many fields deep.
const DEEPEST: usize = 8;

fn all_terms(program: &Program) -> impl Iterator<Item = &Term> {
    let in_functions = program.functions.iter().flat_map(|function| function.terms());
    program
        .units
        .iter()
        .map(|unit| &unit.term)
        .chain(in_functions)
        .flat_map(Term::walk)
}

fn names_in<'a>(records: impl IntoIterator<Item = &'a Term>) -> Vec<&'a str> {
    let mut names = Vec::new();
    for record in records {
        if let Form::Record { fields } = &record.form {
            names.extend(fields.iter().map(|field| &*field.name.text));
        }
    }
    names
}

/// Those of every record in the user's own files.
pub fn all_fields(program: &Program) -> Vec<&str> {
    let is_users = |term: &&Term| !crate::eval::standard::holds(&program.sources, term.span);
    names_in(all_terms(program).filter(is_users))
}

/// Those of `variable.path`, given where the variable is defined.
pub fn fields_of<'a>(program: &'a Program, variable: Span, path: &[&str]) -> Vec<&'a str> {
    let mut trail = Trail::new(program);
    let mut records = trail.records(trail.sources.get(&variable).cloned().unwrap_or_default(), 0);
    for name in path {
        trail.seen.clear();
        records = trail.records(values_of(&records, name), 0);
    }
    names_in(records)
}

fn values_of<'a>(records: &[&'a Term], name: &str) -> Vec<&'a Term> {
    let mut values = Vec::new();
    for record in records {
        if let Form::Record { fields } = &record.form {
            let named = fields.iter().filter(|field| &*field.name.text == name);
            values.extend(named.map(|field| &field.value));
        }
    }
    values
}

impl<'a> Trail<'a> {
    fn new(program: &'a Program) -> Self {
        let mut sources = FxHashMap::<Span, Vec<&Term>>::default();
        let mut give = |name: Span, value: &'a Term| {
            if let Some(place) = program.variable_at(name).and_then(|own| program.definition(own)) {
                sources.entry(place).or_default().push(value);
            }
        };
        for term in all_terms(program) {
            match &term.form {
                Form::Assign { value, .. } | Form::For { over: value, .. } => {
                    for target in term.targets() {
                        give(target.span, value);
                    }
                }
                Form::Comprehension { clauses, .. } => {
                    for clause in clauses {
                        let Clause::For { pattern, .. } = clause else { continue };
                        for name in pattern.names() {
                            give(name.span, clause.term());
                        }
                    }
                }
                Form::Call { callee, .. } => {
                    let Some(Callee::Function(number, order)) = program.callee_at(callee.span)
                    else {
                        continue;
                    };
                    for (argument, &formal) in term.children().zip(order) {
                        give(program.functions[*number].parameters[formal].name.span, argument);
                    }
                }
                _ => {}
            }
        }
        Self { program, sources, seen: FxHashSet::default() }
    }

    fn records(&mut self, mut pending: Vec<&'a Term>, depth: usize) -> Vec<&'a Term> {
        let mut records = Vec::new();
        while let Some(term) = pending.pop() {
            if !self.seen.insert(term) {
                continue;
            }
            match &term.form {
                Form::Record { .. } => records.push(term),
                Form::Deref { variable } => {
                    let own = self.program.variable_at(variable.span);
                    let place = own.and_then(|own| self.program.definition(own));
                    pending.extend(
                        place.and_then(|place| self.sources.get(&place)).into_iter().flatten(),
                    );
                }
                Form::Field { record, name } if depth < DEEPEST => {
                    pending.extend(values_of(&self.records(vec![record], depth + 1), &name.text));
                }
                Form::Call { callee, .. } => match self.program.callee_at(callee.span) {
                    Some(Callee::Function(number, _)) => {
                        let inside = self.program.functions[*number].body.walk();
                        pending.extend(
                            inside.filter(|inner| matches!(inner.form, Form::Return { .. })),
                        );
                    }
                    _ if &*callee.text == "append" => pending.extend(term.children()),
                    _ => {}
                },
                Form::Comprehension { item, .. } => pending.push(item),
                Form::Binary { operator: Operator::Index | Operator::Add, .. }
                | Form::List { .. }
                | Form::If { .. }
                | Form::Return { .. } => pending.extend(term.children()),
                _ => {}
            }
        }
        records
    }
}
