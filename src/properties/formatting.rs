//! The formatter, on scripts with comments and line ends between any two tokens.

use super::generators::{check, programs};
use super::{forms, readers};
use crate::eval::{Form, Term, Value};
use crate::syntax::{self, SourceFile, Sources, Tree};
use proptest::prelude::*;
use std::sync::Arc;

/// What may stand between two tokens. Each `#` becomes a number of its own.
const GAPS: [&str; 14] = [
    "\n",
    "\n\n\n",
    " \t ",
    "/*#*/",
    " /* # */ ",
    " // #\n",
    " // # (  \n\n",
    "\n// #\n",
    "\n\n  // #\n\n",
    "\n/* # */ ",
    " /* #\n * more */ ",
    " /* # */ // #\n// #\n",
    "\n/* [Group #] */\n",
    " // # runs on for so long that no line of the script could have room for it as well\n",
];

/// Forms that the other generators never spell.
const ODDITIES: &str = "param z := -1. in -2. ..= .5;; param q := \"a\" in [\"a\", \"b\",];
    if z > 0 then { } else if z < 0 then print(1 .max(2), - 2, - -z, !!true); else { ;; }
    for [u, v,] in [[1, 2],] do { while false do if u > v then break; else continue; }
    fn g(a, b: [1, 2],) { return; } r := {x: 1, y: [],}.x + 1 .. 2 * 3;
    polygon([[0, 0], [1, 0], [0, 1]],);";

fn file(text: &str) -> Arc<SourceFile> {
    Sources::default().add("a.burin".into(), text.into())
}

fn formatted(text: &str) -> String {
    syntax::format::<Value>(&file(text))
        .unwrap_or_else(|problems| panic!("{problems:?} in:\n{text}"))
}

/// A script, and the same with `density` in a hundred of its gaps filled.
fn scripts() -> impl Strategy<Value = (String, String)> {
    let sound = prop_oneof![programs::wild(), forms::scripts(), Just(ODDITIES.to_owned())];
    let choices = prop::collection::vec((0..100u8, 0..GAPS.len()), 997);
    (sound, choices, prop::sample::select(vec![2, 15, 100])).prop_map(|(text, choices, density)| {
        let tree = Tree::parse(&file(&text));
        let mut filled = String::new();
        for ((number, token), &(chance, gap)) in
            (0..).zip(tree.root().tokens()).zip(choices.iter().cycle())
        {
            filled += " ";
            if chance < density {
                filled += &GAPS[gap].replace('#', &number.to_string());
            }
            filled += token.text();
        }
        (text, filled)
    })
}

/// The term, and what the comments say of each parameter.
fn meaning(text: &str) -> (String, Vec<String>) {
    let term: Term = syntax::parse(&file(text)).unwrap();
    let described = term.walk().filter_map(|term| match &term.form {
        Form::Param { description, group, .. } => Some(format!("{group}: {description}")),
        _ => None,
    });
    (term.to_string(), described.collect())
}

fn comments(text: &str) -> Vec<String> {
    let tree = Tree::parse(&file(text));
    let trivia = tree.root().tokens().flat_map(|token| token.trivia());
    trivia
        .map(|piece| piece.text.trim().to_owned())
        .filter(|text| !text.is_empty())
        .collect()
}

#[test]
fn formatting_keeps_the_meaning_and_every_comment_and_is_done_in_one_run() {
    check(500, scripts(), |(_, text)| {
        let once = formatted(&text);
        assert_eq!(meaning(&once), meaning(&text), "in:\n{once}");
        assert_eq!(comments(&once), comments(&text));
        assert_eq!(formatted(&once), once);
        assert!(!once.contains(" \n") && !once.contains("\n\n\n"), "in:\n{once}");
    });
}

#[test]
fn there_is_one_style_however_a_script_is_spaced() {
    check(200, scripts(), |(text, _)| {
        let tree = Tree::parse(&file(&text));
        let tokens = Vec::from_iter(tree.root().tokens().map(|token| token.text()));
        let styled = formatted(&tokens.join(" "));
        assert_eq!(formatted(&tokens.join("\t\n   ")), styled);
        assert!(styled.lines().all(|line| line.chars().count() <= 100), "in:\n{styled}");
    });
}

#[test]
fn a_damaged_script_is_refused_just_if_it_does_not_parse() {
    check(600, readers::damaged(scripts().prop_map(|(_, text)| text.into_bytes())), |bytes| {
        let file = file(&syntax::decode(&bytes).0);
        assert_eq!(syntax::format::<Value>(&file).is_ok(), syntax::parse::<Value>(&file).is_ok());
    });
}
