//! Ties each of the script's comments to what its statement leaves in the output: a variable, a
//! check, a shape or a definition. The printer writes it where it first writes that thing.

use super::Analyser;
use super::division::Attempt;
use super::geometry::Geometry;
use super::terms::Flow;
use crate::eval::builtins::Builtin;
use crate::eval::{Callee, Form, Program, Term, standard};
use crate::openscad::ir::{self, CommentId, DefinitionId, Reference, StatementKind, VariableId};
use crate::syntax::{self, Subject};
use rustc_hash::{FxHashMap, FxHashSet};

/// Finding what a statement made takes a pass over the handles, so a long loop that is unrolled
/// does not do it at every turn. The first runs may be guesses that are thrown away.
const MOST_RUNS: u32 = 50;

/// The script's comments, and what they have been tied to so far.
#[derive(Default)]
pub struct Comments {
    pub output: ir::Comments,
    /// By where their statement starts.
    of_statements: FxHashMap<u32, Commented>,
    /// Those of statements that left nothing, such as a constant in a call that is inlined. They
    /// go with the next thing that is made.
    waiting: Vec<CommentId>,
}

/// A statement that has comments.
#[derive(Default)]
struct Commented {
    comments: Vec<CommentId>,
    runs: u32,
}

/// What there was before a statement ran.
struct Before {
    next_variable: VariableId,
    shapes: Vec<Geometry>,
    checks: usize,
    parts: usize,
}

/// The lines that head the main file, and then those of the user's files that it uses.
pub fn header(program: &Program) -> Vec<String> {
    Comments::of(program, false).output.header
}

impl Comments {
    /// Reads them all. If `is_whole`, the file holds all that the script makes, and so it must
    /// hold each comment of the main file.
    pub fn of(program: &Program, is_whole: bool) -> Self {
        let mut all = Self::default();
        for (position, unit) in program.units.iter().enumerate() {
            let is_standard = standard::holds(&program.sources, unit.term.span);
            for comment in syntax::comments(program.sources.file(unit.term.span)) {
                if comment.subject != Subject::File {
                    let line = || program.sources.locate(comment.span).line;
                    let line = (is_whole && position == 0).then(line);
                    all.add(comment, line);
                } else if !is_standard {
                    let header = &mut all.output.header;
                    header.extend((!header.is_empty()).then(String::new));
                    if position > 0 {
                        let name = super::parameters::file_name(program, comment.span);
                        header.push(format!("From {name}:"));
                    }
                    header.extend(comment.lines);
                }
            }
        }
        all
    }

    fn add(&mut self, comment: syntax::Comment, line: Option<usize>) {
        let is_trailing = matches!(comment.subject, Subject::Beside(_));
        let id = self
            .output
            .all
            .push(ir::Comment { lines: comment.lines, is_trailing, line });
        if let Subject::Above(start) | Subject::Beside(start) = comment.subject {
            self.of_statements.entry(start).or_default().comments.push(id);
        }
    }

    /// Those of the statement at `start`, unless it has been run too often.
    fn for_run(&mut self, start: u32) -> &[CommentId] {
        match self.of_statements.get_mut(&start) {
            Some(statement) if statement.runs < MOST_RUNS => {
                statement.runs += 1;
                &statement.comments
            }
            _ => &[],
        }
    }

    /// Says `words` beside one of the converter's own constants.
    pub fn explain(&mut self, constant: VariableId, words: &str) {
        let comment = ir::Comment { lines: vec![words.to_owned()], is_trailing: true, line: None };
        let id = self.output.all.push(comment);
        self.tie(Reference::Variable(constant), vec![id]);
    }

    fn tie(&mut self, subject: Reference, comments: Vec<CommentId>) {
        self.output.about.entry(subject).or_default().extend(comments);
    }

    /// Once the body of the function at `start` has run in place, its comments go on `result`.
    pub fn leave_inlined(&mut self, start: u32, result: Option<&Geometry>) {
        if let Some(result) = result {
            result.comments.borrow_mut().extend(self.for_run(start));
        }
    }

    /// Sets aside those that are waiting, before a function's body is run by itself.
    pub fn enter_definition(&mut self) -> Vec<CommentId> {
        std::mem::take(&mut self.waiting)
    }

    /// Gives `definition` those of the function at `start`, and those that its body left waiting.
    pub fn leave_definition(
        &mut self,
        definition: DefinitionId,
        start: u32,
        outer: Vec<CommentId>,
    ) {
        let own = self
            .of_statements
            .get(&start)
            .map(|function| function.comments.clone());
        let left = std::mem::replace(&mut self.waiting, outer);
        self.tie(Reference::Definition(definition), [own.unwrap_or_default(), left].concat());
    }

    /// Gives `to` those of `from` too.
    pub fn share(&mut self, from: DefinitionId, to: DefinitionId) {
        let comments = self.output.on(Reference::Definition(from)).to_vec();
        self.tie(Reference::Definition(to), comments);
    }
}

impl Analyser<'_> {
    /// Does `run`, which runs the statement `term`.
    pub(super) fn with_comments(
        &mut self,
        term: &Term,
        run: impl FnOnce(&mut Self) -> Attempt<Flow>,
    ) -> Attempt<Flow> {
        if !self.leaves_a_trace(term) {
            return run(self);
        }
        let mut comments = std::mem::take(&mut self.comments.waiting);
        comments.extend(self.comments.for_run(term.span.start));
        if comments.is_empty() {
            return run(self);
        }
        let handles = self.state.handles.values();
        let before = Before {
            next_variable: self.variables.next_id(),
            shapes: handles.map(|handle| handle.geometry.clone()).collect(),
            checks: self.state.checks.len(),
            parts: self.state.parts.shapes.len(),
        };
        self.budget.spend(before.shapes.len() / 16, term.span)?;
        let flow = run(self)?;
        let names = match &term.form {
            Form::Assign { variable, .. } | Form::Param { variable, .. } => vec![&variable.text],
            Form::Unpack { pattern, .. } => {
                pattern.names().into_iter().map(|name| &name.text).collect()
            }
            _ => Vec::new(),
        };
        let made = self.variables.made_since(before.next_variable, self.context.scope());
        let assigned = made
            .iter()
            .copied()
            .rfind(|&id| Some(&self.variables.name(id)) == names.first());
        let newest = made.last().copied();
        match (assigned, self.statement_made(&before)) {
            (Some(variable), _) => self.comments.tie(Reference::Variable(variable), comments),
            (None, Some(made)) => made.comments.borrow_mut().extend(comments),
            (None, None) => match newest {
                Some(variable) => self.comments.tie(Reference::Variable(variable), comments),
                None if comments.len() < MOST_RUNS as usize => {
                    self.comments.waiting.splice(..0, comments);
                }
                None => {}
            },
        }
        Ok(flow)
    }

    /// A comment on a `print` would mislead if it stood on the next line of the output.
    fn leaves_a_trace(&self, term: &Term) -> bool {
        match &term.form {
            Form::Seq { .. } | Form::Value(_) | Form::Function { .. } | Form::Use { .. } => false,
            Form::Call { .. } => match self.program.callee(term) {
                Some(Callee::Builtin(binding)) => {
                    !matches!(binding.builtin, Builtin::Print | Builtin::PrintBlank | Builtin::Test)
                }
                _ => true,
            },
            _ => true,
        }
    }

    /// The newest part, shape or check.
    fn statement_made(&self, before: &Before) -> Option<Geometry> {
        if let Some(part) = self.state.parts.shapes.get(before.parts) {
            return Some(part.clone());
        }
        let old: FxHashSet<*const ()> = before.shapes.iter().map(Geometry::identity).collect();
        let is_new = |shape: &Geometry| !shape.is_nothing() && !old.contains(&shape.identity());
        let mut usable = self.state.handles.values().filter(|handle| handle.aliased.is_none());
        let shown = usable
            .clone()
            .rfind(|handle| handle.is_shown() && is_new(&handle.geometry));
        let Some(handle) = shown.or_else(|| usable.rfind(|handle| is_new(&handle.geometry))) else {
            let checks = self.state.checks.get(before.checks..)?;
            return checks.iter().rfind(|check| !check.is_nothing()).cloned();
        };
        // What is said of `part := difference(part, hole)` is about the hole.
        if let StatementKind::Boolean(_, operands) = &handle.geometry.kind
            && let [first, second, ..] = &operands[..]
            && !is_new(first)
            && is_new(second)
            && first.name.get() == handle.geometry.name.get()
        {
            return Some(second.clone());
        }
        Some(handle.geometry.clone())
    }
}
