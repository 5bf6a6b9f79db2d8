//! Where a function's variable and the top-level one of that name are not two things.
//!
//! A function reads the top-level variable while its own has no value. Where that may happen, as in
//! `total := total + 1;`, renaming either alone would change what the script does.

use crate::diagnostic::Span;
use crate::eval::{Form, Program, Term};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

/// What the functions of a program may read of their top levels, under names of their own.
#[derive(Default)]
pub struct Links<'a> {
    /// A function's number, and a name that may mean either variable in it.
    pub shared: FxHashSet<(u32, &'a str)>,
    /// Reads that can only be of the top level: the second `w` in `fn f(w: w)`.
    pub outer_reads: FxHashSet<Span>,
}

/// A pass through one function.
struct Walk<'a, 'b> {
    links: &'b mut Links<'a>,
    program: &'a Program,
    function: u32,
    /// The parameter whose default is being read.
    parameter: Option<&'a str>,
    /// The variables that are sure to have a value here.
    assigned: IndexSet<&'a str, FxBuildHasher>,
}

impl<'a> Links<'a> {
    /// Those of every function.
    pub fn of(program: &'a Program) -> Self {
        let mut links = Self::default();
        for (number, function) in (0..).zip(&program.functions) {
            let assigned = IndexSet::default();
            let mut walk = Walk {
                links: &mut links,
                program,
                function: number,
                parameter: None,
                assigned,
            };
            for formal in &function.parameters {
                walk.parameter = Some(&formal.name.text);
                if let Some(default) = &formal.default {
                    walk.term(default);
                }
                walk.assigned.insert(&formal.name.text);
            }
            walk.parameter = None;
            walk.term(&function.body);
        }
        links
    }
}

impl<'a> Walk<'a, '_> {
    fn term(&mut self, term: &'a Term) {
        match &term.form {
            Form::Seq { .. } => {
                for statement in term.statements() {
                    self.term(statement);
                }
            }
            Form::Deref { variable } => {
                let own = self.program.variable_at(variable.span);
                if own.is_none_or(|own| own.is_bound) || self.assigned.contains(&*variable.text) {
                    return;
                }
                if self.parameter == Some(&variable.text) {
                    self.links.outer_reads.insert(variable.span);
                } else {
                    self.links.shared.insert((self.function, &variable.text));
                }
            }
            Form::If { .. } | Form::While { .. } | Form::For { .. } => {
                let mut children = term.children();
                self.term(children.next().expect("it has a head"));
                for branch in children {
                    let before = self.assigned.len();
                    self.assign(term);
                    self.term(branch);
                    self.assigned.truncate(before);
                }
            }
            _ => {
                for child in term.children() {
                    self.term(child);
                }
                self.assign(term);
            }
        }
    }

    fn assign(&mut self, term: &'a Term) {
        self.assigned
            .extend(term.targets().into_iter().map(|target| &*target.text));
    }
}
