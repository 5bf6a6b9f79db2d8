//! The one style of a script.
//!
//! [`style`] walks the tree and lays its tokens out as [`page`] pieces: spaces, places where a line
//! may break, and groups that break together. Only commas at the ends of lists, empty statements
//! and a `then` or `do` before a block come or go.
//!
//! A comment stays between the same two tokens, and on a line of its own just if it was. So what it
//! [is about](super::comments) stays the same, and a second run sees what the first saw.

mod gap;
mod page;
mod style;

use super::vocabulary::TokenKind;
use super::{Leaf, SourceFile, Sources, Tree};
use crate::diagnostic::{Problem, Span};
use std::sync::Arc;

/// A script in the one style, or its syntax errors.
pub fn format<V: Leaf>(file: &Arc<SourceFile>) -> Result<String, Vec<Problem>> {
    let start = Span { start: file.base, end: file.base };
    if file.is_term_file() {
        return Err(vec![
            Problem::new("this is a term file, and only scripts are formatted").at(start),
        ]);
    }
    let tree = Tree::parse(file);
    super::lower::term::<V>(&tree)?;
    let text = page::print(&style::pieces(&tree));
    let again = Tree::parse(&Sources::default().add(file.path.clone(), text.clone()));
    if !again.problems().is_empty() || !essentials(&tree).eq(essentials(&again)) {
        let problem = Problem::new("formatting would change this script, so it is left as it is");
        return Err(vec![problem.help("this is a fault in burin").at(start)]);
    }
    Ok(text)
}

/// The comments, and the tokens that the style neither adds nor drops.
fn essentials(tree: &Tree) -> impl Iterator<Item = &str> {
    use TokenKind::{Comma, Do, Semicolon, Then};
    tree.root().tokens().flat_map(|token| {
        let comments = token.trivia().filter(|piece| piece.line_breaks().is_none());
        let is_essential = !matches!(token.kind(), Comma | Semicolon | Then | Do);
        comments
            .map(|piece| piece.text.trim_end())
            .chain(is_essential.then(|| token.text()))
    })
}
