//! What an editor asks about a script, which is mostly half written when it asks.
//!
//! The statements that parse are loaded and resolved as for a run, and the rest are left out. An
//! [`Index`] then says what each name in the main file means: from that resolution where it has an
//! answer, and otherwise by looking the name up from where it stands. What is round the cursor is
//! read from the tokens alone ([`surroundings`]), since that statement is the one that is broken.

mod completion;
mod help;
mod links;
mod mentions;
mod records;
mod renaming;
mod surroundings;

pub use completion::Suggestion;
pub use help::{Form as CallForm, Forms};
pub use mentions::Mention;

use crate::diagnostic::Span;
use crate::eval::{Program, Scope};
use crate::syntax::{Token, Tree};

/// What a piece of a script is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// A word such as `if`.
    Keyword,
    /// An int or a real.
    Number,
    /// Text in quotes.
    String,
    /// A comment of either kind.
    Comment,
    /// A sign such as `+`.
    Operator,
    /// A function of a script or of the standard library.
    Function,
    /// A built-in function.
    Builtin,
    /// A variable that is none of the next two.
    Variable,
    /// One that `param` declares.
    Parameter,
    /// A function's parameter, or the name of an argument.
    Argument,
    /// A field of a record or of a point.
    Field,
    /// A word with a value of its own, such as `pi`.
    Constant,
    /// A module of the standard library.
    Module,
}

/// A script that may be broken, with the meaning of each name in its main file.
pub struct Index {
    pub program: Program,
    /// One for each unit.
    trees: Vec<Tree>,
    /// In the order of the text.
    pub mentions: Vec<Mention>,
}

impl Index {
    /// `program` has a unit at least.
    pub fn new(program: Program) -> Self {
        let files = program.units.iter().map(|unit| program.sources.file(unit.term.span));
        let trees = Vec::from_iter(files.map(Tree::parse));
        Self { mentions: mentions::all(&program, &trees[0]), trees, program }
    }

    /// That of the main file.
    pub fn tree(&self) -> &Tree {
        &self.trees[0]
    }

    /// The name that `offset` is in, or just after.
    pub fn mention_at(&self, offset: u32) -> Option<&Mention> {
        let later = self.mentions.partition_point(|mention| mention.span.start <= offset);
        self.mentions[..later]
            .last()
            .filter(|mention| offset <= mention.span.end)
    }

    /// Those that lie in `span`.
    pub fn mentions_in(&self, span: Span) -> &[Mention] {
        let [first, end] = [span.start, span.end]
            .map(|offset| self.mentions.partition_point(|mention| mention.span.start < offset));
        &self.mentions[first..end]
    }

    /// Those of the one thing that the place `identity` stands for.
    pub fn mentions_of(&self, identity: Span) -> impl Iterator<Item = &Mention> {
        self.mentions
            .iter()
            .filter(move |mention| mention.identity == Some(identity))
    }

    /// The token at the start of a span of any unit.
    fn token_at(&self, span: Span) -> Token<'_> {
        self.trees[self.program.unit_at(span)].token_from(span.start)
    }
}

/// The scope that an offset of the main file is in.
fn scope_at(program: &Program, offset: u32) -> Scope {
    // The main file is resolved last, so its functions are the last, in the order of the text.
    let first = program.functions.partition_point(|function| function.unit != 0);
    let later = first + program.functions[first..].partition_point(|own| own.span.start <= offset);
    let last = later.checked_sub(1).filter(|&last| last >= first);
    let is_inside = |&number: &usize| {
        let span = program.functions[number].span;
        offset < span.end || !program.sources.text(span).ends_with('}')
    };
    last.filter(is_inside)
        .map_or(Scope::Unit(0), |number| Scope::Function(number as u32))
}

/// The function that the main file calls by this name, unless that is a built-in.
fn function_named(program: &Program, name: &str) -> Option<usize> {
    program.units[0].functions.get(name)?.first().copied()
}
