//! Which variables a loop's body reads from the turn before.

use crate::eval::{Callee, Form, Program, Term};
use crate::syntax::{Ident, Name};
use std::collections::BTreeSet;

type Names<'t> = BTreeSet<&'t Name>;

/// The variables that `parts`, run in order, may read before they have assigned them. `own` has its value already.
/// A function that they call counts as reading all that it does not set first.
pub fn read_first<'t>(
    program: &'t Program,
    parts: &[&'t Term],
    own: Option<&'t Name>,
) -> Names<'t> {
    let mut search = Search {
        program,
        found: Names::new(),
        called: BTreeSet::new(),
        pending: Vec::new(),
    };
    let mut settled = own.into_iter().collect();
    for part in parts {
        search.visit(part, &mut settled);
    }
    // Calls wait in a list, since a chain of them can be of any length.
    while let Some((number, mut settled)) = search.pending.pop() {
        let function = &program.functions[number];
        let required = function
            .parameters
            .iter()
            .filter(|parameter| parameter.default.is_none());
        settled.extend(required.map(|parameter| &parameter.name.text));
        let defaults = function
            .parameters
            .iter()
            .filter_map(|parameter| parameter.default.as_ref());
        for term in defaults.chain([&function.body]) {
            search.visit(term, &mut settled);
        }
    }
    search.found
}

/// What [`read_first`] has seen so far.
struct Search<'t> {
    program: &'t Program,
    found: Names<'t>,
    called: BTreeSet<usize>,
    /// Functions still to look into, each with the variables that were assigned before its first call.
    pending: Vec<(usize, Names<'t>)>,
}

impl<'t> Search<'t> {
    /// Adds to `settled` the variables that `term` is sure to assign.
    fn visit(&mut self, term: &'t Term, settled: &mut Names<'t>) {
        for statement in term.statements() {
            let always = match statement.form {
                Form::If { .. }
                | Form::While { .. }
                | Form::For { .. }
                | Form::And { .. }
                | Form::Or { .. } => 1,
                _ => usize::MAX,
            };
            for operand in statement.children().take(always) {
                self.visit(operand, settled);
            }
            let mut in_every_branch: Option<Names> = None;
            for branch in statement.children().skip(always) {
                let mut inside: Names =
                    settled.iter().copied().chain(statement.assigns()).collect();
                self.visit(branch, &mut inside);
                in_every_branch =
                    Some(in_every_branch.map_or(inside.clone(), |others| &others & &inside));
            }
            match &statement.form {
                Form::If { .. } => settled.extend(in_every_branch.into_iter().flatten()),
                Form::Assign { variable: Ident { text: name, .. }, .. } => _ = settled.insert(name),
                Form::Deref { variable: Ident { text: name, .. } } if !settled.contains(name) => {
                    _ = self.found.insert(name)
                }
                Form::Call { .. } => {
                    if let Ok(Callee::Function(number, _)) = self.program.resolve(statement)
                        && self.called.insert(number)
                    {
                        self.pending.push((number, settled.clone()));
                    }
                }
                _ => {}
            }
        }
    }
}
