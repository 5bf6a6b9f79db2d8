//! Which variables are live on entry to a loop's body: those that it may read before it sets them.

use crate::eval::{Callee, Form, Program, Term};
use crate::syntax::{Ident, Name};
use std::collections::{BTreeMap, BTreeSet};

/// A set of the script's variables.
type Names<'t> = BTreeSet<&'t Name>;

/// The variables that `parts`, run in order, may read before they have assigned them. `given` have
/// values already. A function that they call counts as reading all that it does not set first.
///
/// A jump skips the reads after it along with the assignments, so it needs no rule of its own.
pub fn live_in<'t>(program: &'t Program, parts: &[&'t Term], given: Names<'t>) -> Names<'t> {
    let mut search = Search {
        program,
        live: Names::new(),
        called: BTreeMap::new(),
        in_function: None,
        pending: Vec::new(),
    };
    let mut assigned = given;
    for part in parts {
        search.visit(part, &mut assigned);
    }
    // Calls wait in a list, since a chain of them can be of any length.
    while let Some((number, mut assigned)) = search.pending.pop() {
        search.in_function = Some(assigned.clone());
        let function = &program.functions[number];
        let required = function.parameters.iter().filter(|formal| formal.default.is_none());
        assigned.extend(required.map(|formal| &formal.name.text));
        for term in function.terms() {
            search.visit(term, &mut assigned);
        }
    }
    search.live
}

/// What [`live_in`] has seen so far.
struct Search<'t> {
    program: &'t Program,
    live: Names<'t>,
    /// What is assigned before every call of each function.
    called: BTreeMap<usize, Names<'t>>,
    /// The same for the function that is being looked into, whose own variables no callee sees.
    in_function: Option<Names<'t>>,
    /// Functions still to look into, each with what was assigned before its calls.
    pending: Vec<(usize, Names<'t>)>,
}

impl<'t> Search<'t> {
    /// Adds to `assigned` the variables that `term` is sure to assign.
    fn visit(&mut self, term: &'t Term, assigned: &mut Names<'t>) {
        for statement in term.statements() {
            match &statement.form {
                Form::Deref { variable } => {
                    let is_bound = self.program.variable(variable).is_bound;
                    if !is_bound && !assigned.contains(&variable.text) {
                        self.live.insert(&variable.text);
                    }
                }
                Form::Assign { value, .. } | Form::Unpack { value, .. } => {
                    self.visit(value, assigned);
                    assigned.extend(statement.targets().into_iter().map(|target| &target.text));
                }
                Form::Comprehension { .. } => {
                    for part in statement.children() {
                        self.visit_branch(part, assigned, &[]);
                    }
                }
                Form::If { condition, then, otherwise } => {
                    self.visit(condition, assigned);
                    let after_then = self.visit_branch(then, assigned, &[]);
                    let after_otherwise = self.visit_branch(otherwise, assigned, &[]);
                    *assigned = &after_then & &after_otherwise;
                }
                Form::While { condition: always, body: perhaps }
                | Form::For { over: always, body: perhaps, .. }
                | Form::And { left: always, right: perhaps }
                | Form::Or { left: always, right: perhaps } => {
                    self.visit(always, assigned);
                    self.visit_branch(perhaps, assigned, &statement.targets());
                }
                Form::Call { .. } => {
                    self.visit_operands(statement, assigned);
                    if let Some(&Callee::Function(number, _)) = self.program.callee(statement) {
                        self.note_call(number, assigned);
                    }
                }
                Form::Break
                | Form::Continue
                | Form::Record { .. }
                | Form::Field { .. }
                | Form::UnderWay { .. }
                | Form::Value(_)
                | Form::Seq { .. }
                | Form::Unary { .. }
                | Form::Binary { .. }
                | Form::List { .. }
                | Form::Function { .. }
                | Form::Return { .. }
                | Form::Param { .. }
                | Form::Use { .. }
                | Form::Frame { .. } => self.visit_operands(statement, assigned),
            }
        }
    }

    /// A function is looked into again if less is assigned than at its earlier calls.
    fn note_call(&mut self, number: usize, assigned: &Names<'t>) {
        let assigned = self.in_function.as_ref().unwrap_or(assigned);
        let always = match self.called.get(&number) {
            Some(earlier) if earlier.is_subset(assigned) => return,
            Some(earlier) => earlier & assigned,
            None => assigned.clone(),
        };
        self.called.insert(number, always.clone());
        self.pending.push((number, always));
    }

    fn visit_operands(&mut self, term: &'t Term, assigned: &mut Names<'t>) {
        for operand in term.children() {
            self.visit(operand, assigned);
        }
    }

    /// What is assigned after `branch`, which may not run, and in which `given` have values.
    fn visit_branch(
        &mut self,
        branch: &'t Term,
        assigned: &Names<'t>,
        given: &[&'t Ident],
    ) -> Names<'t> {
        let mut inside = assigned.clone();
        inside.extend(given.iter().map(|name| &name.text));
        self.visit(branch, &mut inside);
        inside
    }
}
