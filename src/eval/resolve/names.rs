//! Goes through one scope, and records what each name in it means.

use super::{Resolution, Scope, Variable, constant};
use crate::diagnostic::Span;
use crate::eval::{Clause, Form, Formal, Program, Term, Value};
use crate::syntax::{Argument, Ident, Name};
use rustc_hash::FxHashMap;

/// What has been seen of the scope.
struct Resolver<'a> {
    resolution: &'a mut Resolution,
    program: &'a Program,
    scope: Scope,
    /// The slots of each name that a comprehension round the present term binds, innermost last.
    in_sight: FxHashMap<Name, Vec<u32>>,
    /// Where each variable of the comprehensions so far is written.
    bound: Vec<Span>,
}

/// Resolves a scope whose named variables are known, and gives the places of its bound ones.
pub fn resolve<'a>(
    resolution: &mut Resolution,
    program: &Program,
    scope: Scope,
    parameters: &[Formal],
    terms: impl IntoIterator<Item = &'a Term>,
) -> Vec<Span> {
    let mut resolver = Resolver {
        resolution,
        program,
        scope,
        in_sight: FxHashMap::default(),
        bound: Vec::new(),
    };
    for parameter in parameters {
        resolver.variable(&parameter.name);
    }
    for term in terms {
        resolver.term(term);
    }
    resolver.bound
}

impl Resolver<'_> {
    /// Recurses only into comprehensions, whose depth is within the limit.
    fn term(&mut self, root: &Term) {
        let mut pending = vec![root];
        while let Some(term) = pending.pop() {
            match &term.form {
                Form::Function { .. } => continue,
                Form::Comprehension { clauses, item } => {
                    self.comprehension(clauses, item);
                    continue;
                }
                Form::Deref { variable } => self.variable(variable),
                Form::Assign { .. }
                | Form::Unpack { .. }
                | Form::For { .. }
                | Form::Param { .. } => {
                    for target in term.targets() {
                        self.variable(target);
                    }
                }
                Form::Call { callee, arguments } => self.call(callee, arguments),
                Form::Value(_)
                | Form::Seq { .. }
                | Form::If { .. }
                | Form::While { .. }
                | Form::Break
                | Form::Continue
                | Form::And { .. }
                | Form::Or { .. }
                | Form::Unary { .. }
                | Form::Binary { .. }
                | Form::List { .. }
                | Form::Record { .. }
                | Form::Field { .. }
                | Form::Return { .. }
                | Form::Use { .. }
                | Form::Frame { .. }
                | Form::UnderWay { .. } => {}
            }
            pending.extend(term.children().rev());
        }
    }

    fn comprehension(&mut self, clauses: &[Clause], item: &Term) {
        let mut own = Vec::new();
        for clause in clauses {
            self.term(clause.term());
            let Clause::For { pattern, .. } = clause else { continue };
            for name in pattern.names() {
                self.bind(name);
                own.push(&name.text);
            }
        }
        self.term(item);
        for name in own {
            self.in_sight.get_mut(name).expect("it was bound above").pop();
        }
    }

    fn bind(&mut self, name: &Ident) {
        let slot = self.program.variables_of(self.scope).named.len() + self.bound.len();
        self.bound.push(name.span);
        self.in_sight.entry(name.text.clone()).or_default().push(slot as u32);
        self.variable(name);
    }

    fn call(&mut self, callee: &Ident, arguments: &[Argument<Value>]) {
        let labels = arguments.iter().filter_map(|argument| argument.label.as_ref());
        let labels: Vec<Name> = labels.map(|label| label.text.clone()).collect();
        let positional = arguments.len() - labels.len();
        let unit = self.program.unit_of(self.scope);
        let meaning = self.program.bind(unit, &callee.text, positional, &labels);
        self.resolution.has_faults |= meaning.is_err();
        self.resolution.callees.insert(callee.span.start, meaning);
    }

    fn variable(&mut self, name: &Ident) {
        let variable = self
            .bound_variable(name)
            .unwrap_or_else(|| self.program.named_variable(self.scope, &name.text));
        let has_slot = variable.local.or(variable.global).is_some();
        self.resolution.has_faults |= !has_slot && constant(&name.text).is_none();
        let earlier = self.resolution.variables.insert(name.span.start, variable);
        debug_assert!(earlier.is_none(), "two names stand at one place");
    }

    fn bound_variable(&self, name: &Ident) -> Option<Variable> {
        let slot = Some(*self.in_sight.get(&name.text)?.last()?);
        let (local, global) = match self.scope {
            Scope::Unit(_) => (None, slot),
            Scope::Function(_) => (slot, None),
        };
        Some(Variable { scope: self.scope, local, global, is_bound: true })
    }
}
