//! Whether a word such as `empty` or `clear` is a variable at some place, or has its own meaning.
//!
//! No such word is reserved. A function that binds one has it as a variable, and so has the whole
//! file if its top level binds it, since functions read the top level.

use crate::diagnostic::Span;
use crate::syntax::Tree;
use crate::syntax::view::View;
use crate::syntax::vocabulary::COMMANDS;
use rustc_hash::{FxHashMap, FxHashSet};

/// Some of the words that have a meaning of their own.
type Words<'a> = FxHashSet<&'a str>;

/// Which of those words a file binds, and where.
#[derive(Default)]
pub struct Bindings<'a> {
    /// One that is assigned counts from the start; a loop's variable or a parameter from there on.
    so_far: Words<'a>,
    top_level: Words<'a>,
    /// By the place of each function.
    functions: FxHashMap<Span, Words<'a>>,
    /// Those of the function that is being lowered.
    locals: Words<'a>,
}

fn has_own_meaning(word: &str) -> bool {
    matches!(word, "done" | "empty") || COMMANDS.contains(&word)
}

impl<'a> Bindings<'a> {
    /// Looks through the whole file first, since a name may be read above the line that assigns it.
    pub fn scan(tree: &'a Tree) -> Self {
        let mut bindings = Self::default();
        let mut function: Option<Span> = None;
        // Backwards, a function comes just before all that is inside it.
        for node in tree.nodes().rev() {
            let (variable, is_assigned) = match node.view() {
                View::Assignment(assignment) => (assignment.variable(), true),
                View::Param(param) => (param.variable(), true),
                View::For(repetition) => (repetition.variable(), false),
                View::Function(_) => {
                    function = Some(node.span());
                    continue;
                }
                _ => continue,
            };
            let word = variable.text();
            if !has_own_meaning(word) {
                continue;
            }
            if is_assigned {
                bindings.so_far.insert(word);
            }
            match function.filter(|span| span.start <= variable.span().start) {
                Some(span) => bindings.functions.entry(span).or_default().insert(word),
                None => bindings.top_level.insert(word),
            };
        }
        bindings
    }

    /// The function at `span` is lowered next.
    pub fn enter_function(&mut self, span: Span) {
        self.locals = self.functions.remove(&span).unwrap_or_default();
    }

    /// What is lowered next is at the top level.
    pub fn leave_function(&mut self) {
        self.locals.clear();
    }

    /// A loop has `word` for its variable.
    pub fn add_loop_variable(&mut self, word: &'a str) {
        if has_own_meaning(word) {
            self.so_far.insert(word);
        }
    }

    /// The present function has `word` for a parameter.
    pub fn add_parameter(&mut self, word: &'a str) {
        if has_own_meaning(word) {
            self.so_far.insert(word);
            self.locals.insert(word);
        }
    }

    /// Whether `word` has lost its own meaning here.
    pub fn is_rebound(&self, word: &str) -> bool {
        self.so_far.contains(word) && (self.locals.contains(word) || self.top_level.contains(word))
    }
}
