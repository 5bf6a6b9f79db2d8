//! Any text gives a tree, and that tree gives the text back.

use super::forms;
use super::generators::{check, programs};
use super::readers::damaged;
use crate::eval::Term;
use crate::syntax::{self, Sources, Tree};
use proptest::prelude::*;

/// Between spaces: each sign, and something of every other kind of token and of stray.
const PIECES: &str = "( ) [ ] { } , ; : := = . .. - ! + && < \" \\ \n // /* */ # é 1 2.5 1e999 \
    \"s\" x f( if then else while do for in fn return param use seq( fn( string( int32( done \
    ? break continue elif .x {x: [x] vec( assign([ for([ record{ field{ comprehension{ yield{";

fn scripts() -> impl Strategy<Value = String> {
    prop_oneof![programs::wild(), forms::scripts()]
}

fn assert_lossless(name: &str, text: &str) {
    let file = Sources::default().add(name.into(), text.into());
    let tree = Tree::parse(&file);
    assert_eq!(tree.to_string(), text);
    for node in tree.nodes() {
        let mut reached = node.span().start;
        for child in node.children() {
            assert!(reached <= child.span().start, "children overlap, or start before the parent");
            reached = child.span().end;
        }
    }
    let lowered: Result<Term, _> = syntax::parse(&file);
    assert!(lowered.is_err() || tree.problems().is_empty());
}

fn assert_lossless_in_both_spellings(text: &str) {
    assert_lossless("any.burin", text);
    assert_lossless("any.term", text);
}

#[test]
fn any_characters_print_back() {
    let text = prop::collection::vec(any::<char>(), 0..60).prop_map(String::from_iter);
    check(1000, text, |text| assert_lossless_in_both_spellings(&text));
}

#[test]
fn any_tokens_print_back() {
    let piece = prop::sample::select(PIECES.split(' ').collect::<Vec<_>>());
    let spaced = (piece, prop::sample::select(&["", " "][..]));
    let pieces =
        prop::collection::vec(spaced.prop_map(|(piece, gap)| [piece, gap].concat()), 0..40);
    check(3000, pieces, |pieces| assert_lossless_in_both_spellings(&pieces.concat()));
}

#[test]
fn damaged_scripts_print_back() {
    check(1000, damaged(scripts().prop_map(String::into_bytes)), |bytes| {
        assert_lossless("damaged.burin", &String::from_utf8_lossy(&bytes))
    });
}

#[test]
fn damaged_terms_print_back() {
    let terms = scripts().prop_map(|text| {
        let term: Term = syntax::parse(&Sources::default().add("a.burin".into(), text)).unwrap();
        term.to_string().into_bytes()
    });
    check(1000, damaged(terms), |bytes| {
        assert_lossless("damaged.term", &String::from_utf8_lossy(&bytes))
    });
}
