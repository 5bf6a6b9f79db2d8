//! From the lossless tree to the term, which drops all that a run does not need.
//!
//! A script is lowered by recursion over its views, and only if it has no syntax error. A term
//! file is lowered in the order that its nodes end, with a stack of the terms so far.

mod script;
mod term_file;
mod words;

use super::tree::Token;
use super::view::View;
use super::vocabulary::TokenKind;
use super::{Ident, Leaf, Literal, Name, Term, Tree};
use crate::diagnostic::Problem;
use rustc_hash::FxHashMap;

/// The term that a tree spells, or its errors.
pub fn term<V: Leaf>(tree: &Tree) -> Result<Term<V>, Vec<Problem>> {
    let lowered = match tree.root().view() {
        View::Script(script) if tree.problems().is_empty() => script::lower(tree, script),
        View::TermFile if !tree.has_strays() => term_file::lower(tree),
        _ => return Err(tree.problems().to_vec()),
    };
    lowered.map_err(|problem| vec![problem])
}

/// Makes one allocation for each distinct name.
#[derive(Default)]
struct Interner<'a>(FxHashMap<&'a str, Name>);

impl<'a> Interner<'a> {
    /// The name that a word or a string spells.
    fn ident(&mut self, token: Token<'a>) -> Ident {
        let text = if token.kind() == TokenKind::Str {
            let Some(Literal::Str(text)) = token.literal() else {
                unreachable!("the grammar has read this string")
            };
            text.into()
        } else {
            self.0
                .entry(token.text())
                .or_insert_with(|| token.text().into())
                .clone()
        };
        Ident { text, span: token.span() }
    }
}
