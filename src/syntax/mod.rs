//! Text to a lossless tree, that tree to a term, and a term back to text.
//!
//! ```text
//! bytes ─decode→ text ─lexer→ tokens ─grammar→ Tree ─lower→ Term ─print→ text
//! ```
//!
//! `format` gives a tree back as text in the one style. There are two spellings, scripts and term
//! files. They share the lexer and the [`Tree`], and lower to the same [`Term`].
//!
//! # The tree
//!
//! Any text gives a tree, which displays as the very same bytes. Tools that work on the text, and
//! not on its meaning, start from it.
//!
//! - A *token* is a word, number, string or sign. What lies between tokens is *trivia*: white
//!   space, comments, and characters that mean nothing. The grammar never sees trivia, and each
//!   piece belongs to the token after it. The last token is empty, and holds what ends the file.
//! - A *node* is a kind and a run of tokens, some of which its children cover. Nodes lie in one
//!   array, each after its children, so no depth of nesting makes building, displaying or dropping
//!   a tree recurse.
//! - A *view* (`view`) is a node of a known kind, with a method for each of its parts.
//!
//! A statement that does not parse is an error node, which holds whatever was complete in it,
//! blocks too. Every other node is whole, but for a missing `;` or `}`, so a view's parts are not
//! optional. A script's tree is at most a few times [`NESTING`](crate::limits::NESTING) deep, and
//! may be walked by recursion. A term file's `seq` may be of any depth.
//!
//! # The term
//!
//! A [`Term`] keeps only what a run needs: a [`Form`] with named operands, its span, and the span
//! of each name. Its leaves are of a type that the caller picks ([`Leaf`]), so the stepper can put
//! any value in a term while this folder knows only [`Literal`]s.
//!
//! Whatever must treat every form matches on it with no wildcard. So a new form does not compile
//! until it is printed, resolved, run and converted; its printing needs a `Head`, which does not
//! compile until it is lowered; and neither does a new kind of node.

mod comments;
mod decode;
mod form;
mod format;
mod grammar;
mod lexer;
mod literal;
mod lower;
mod operator;
mod print;
mod sources;
mod term;
mod tree;
mod view;
mod vocabulary;

pub use comments::{Comment, Subject, comment_above, comments};
pub use decode::{decode, encode_like};
pub use form::{Argument, Clause, Domain, Field, Form, Formal, Ident, Name, Pattern, Stage};
pub use format::format;
pub use lexer::is_name;
pub use literal::{Leaf, Literal};
pub use operator::Operator;
pub use print::{Printer, quoted};
pub use sources::{Location, SourceFile, Sources};
pub use term::Term;
pub use tree::{Token, Tree};
pub use view::NodeKind;
pub use vocabulary::{COMMANDS, LOOP_EXITS, TokenKind};

use crate::diagnostic::{Problem, Span};
use std::sync::Arc;

/// The term that a file spells, in the spelling that its name implies.
pub fn parse<V: Leaf>(file: &Arc<SourceFile>) -> Result<Term<V>, Vec<Problem>> {
    if file.text.bytes().take(128).filter(|&byte| byte == 0).count() > 4 {
        let problem = Problem::new("this is a binary file, not a script")
            .help("an STL file is read by `burin inspect`, or by `import` in a script");
        return Err(vec![problem.at(Span { start: file.base, end: file.base })]);
    }
    lower::term(&Tree::parse(file))
}

/// The statements of a script that are sound, whatever is wrong with the others.
pub fn parse_what_is_sound<V: Leaf>(file: &Arc<SourceFile>) -> Result<Term<V>, Vec<Problem>> {
    lower::sound_statements(&Tree::parse(file)).map_err(|problem| vec![problem])
}
