//! From the lossless tree to the term, which drops all that a run does not need.
//!
//! A script is lowered by recursion over its views, and for a run only if it has no syntax error. A
//! term file is lowered in the order that its nodes end, with a stack of the terms so far.

mod script;
mod term_file;
mod words;

use super::tree::{Node, Token};
use super::view::View;
use super::vocabulary::TokenKind;
use super::{Ident, Leaf, Literal, Name, Pattern, Term, Tree};
use crate::diagnostic::{Problem, Result, excerpt};
use rustc_hash::{FxHashMap, FxHashSet};

/// The term that a tree spells, or its errors.
pub fn term<V: Leaf>(tree: &Tree) -> Result<Term<V>, Vec<Problem>> {
    let lowered = match tree.root().view() {
        View::Script(script) if tree.problems().is_empty() => script::lower(tree, script, false),
        View::TermFile if !tree.has_strays() => term_file::lower(tree),
        _ => return Err(tree.problems().to_vec()),
    };
    lowered.map_err(|problem| vec![problem])
}

/// As [`term`], but a statement that has an error is left out. It takes only a script.
pub fn sound_statements<V: Leaf>(tree: &Tree) -> Result<Term<V>> {
    match tree.root().view() {
        View::Script(script) => script::lower(tree, script, true),
        _ => Err(Problem::new("this is a term file, not a script").at(tree.start())),
    }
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

    /// What a target or a pattern spells. Only `_` may stand in it twice.
    fn pattern(&mut self, node: Node<'a>) -> Result<Pattern> {
        let pattern = self.unchecked_pattern(node);
        let names = pattern.names().into_iter().filter(|name| &*name.text != "_");
        refuse_repeats(names, "name")?;
        Ok(pattern)
    }

    fn unchecked_pattern(&mut self, node: Node<'a>) -> Pattern {
        match node.view() {
            View::Target(target) => Pattern::Name(self.ident(target.name())),
            View::Pattern(pattern) => Pattern::Items {
                items: pattern.items().map(|item| self.unchecked_pattern(item)).collect(),
                span: node.span(),
            },
            _ => unreachable!("a pattern holds only targets and patterns"),
        }
    }
}

/// Fails at the second of two names that are alike. `role` is what each is.
fn refuse_repeats<'a>(names: impl IntoIterator<Item = &'a Ident>, role: &str) -> Result<()> {
    let mut seen = FxHashSet::default();
    let Some(twice) = names.into_iter().find(|name| !seen.insert(&name.text)) else {
        return Ok(());
    };
    let message = format!("the {role} `{}` is given twice", excerpt(&twice.text));
    Err(Problem::new(message)
        .help("rename one of them, or leave it out")
        .at(twice.span))
}
