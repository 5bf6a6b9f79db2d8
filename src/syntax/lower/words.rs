//! Whether a word such as `empty` or `clear` is a variable at some place, or has its own meaning.
//!
//! No such word is reserved. A function that binds one has it as a variable, and so has the whole
//! file if its top level binds it, since functions read the top level.

use crate::diagnostic::Span;
use crate::syntax::Tree;
use crate::syntax::tree::{Node, Token};
use crate::syntax::view::View;
use crate::syntax::vocabulary::{COMMANDS, LOOP_EXITS};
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
    /// Those of the comprehensions round what is being lowered.
    pub bound: Words<'a>,
}

fn has_own_meaning(word: &str) -> bool {
    matches!(word, "done" | "empty") || COMMANDS.contains(&word) || LOOP_EXITS.contains(&word)
}

/// The names in a target or a pattern.
fn names_in(pattern: Node<'_>) -> Vec<Token<'_>> {
    match pattern.view() {
        View::Target(target) => vec![target.name()],
        _ => pattern.children().flat_map(names_in).collect(),
    }
}

/// Those of them that have a meaning of their own.
fn words_in(pattern: Node<'_>) -> impl Iterator<Item = &str> {
    names_in(pattern)
        .into_iter()
        .map(Token::text)
        .filter(|word| has_own_meaning(word))
}

impl<'a> Bindings<'a> {
    /// Looks through the whole file first, since a name may be read above the line that assigns it.
    pub fn scan(tree: &'a Tree) -> Self {
        let mut bindings = Self::default();
        let mut function: Option<Span> = None;
        // Backwards, a function comes just before all that is inside it.
        for node in tree.nodes().rev() {
            let (variables, is_assigned) = match node.view() {
                View::Assignment(assignment) => (vec![assignment.variable()], true),
                View::Unpacking(unpacking) => (names_in(unpacking.pattern()), true),
                View::Param(param) => (vec![param.variable()], true),
                View::For(repetition) => (names_in(repetition.pattern()), false),
                View::Function(_) => {
                    function = Some(node.span());
                    continue;
                }
                _ => continue,
            };
            let words = variables.into_iter().map(Token::text);
            for word in words.filter(|word| has_own_meaning(word)) {
                if is_assigned {
                    bindings.so_far.insert(word);
                }
                match function.filter(|span| span.start <= node.span().start) {
                    Some(span) => bindings.functions.entry(span).or_default().insert(word),
                    None => bindings.top_level.insert(word),
                };
            }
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

    /// A loop has this target or pattern.
    pub fn add_loop_variables(&mut self, pattern: Node<'a>) {
        self.so_far.extend(words_in(pattern));
    }

    /// A comprehension has this target or pattern.
    pub fn add_bound(&mut self, pattern: Node<'a>) {
        self.bound.extend(words_in(pattern));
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
        self.bound.contains(word) || self.so_far.contains(word) && self.is_variable(word)
    }

    /// Whether the present function or the top level binds `word`, above this place or below it.
    pub fn is_variable(&self, word: &str) -> bool {
        self.locals.contains(word) || self.top_level.contains(word)
    }
}
