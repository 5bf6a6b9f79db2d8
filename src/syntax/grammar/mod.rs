//! The two grammars, as winnow parsers over the tokens.
//!
//! A parser gives no tree of its own: [`node`] records in the stream's state that what its parser
//! read is a node. A [`TokenKind`] is the parser of one such token.
//!
//! winnow does not undo that state when it backtracks, so a parser may fail with
//! [`Failure::Mismatch`] only before it has made a node. Every later failure is final, and is made
//! so by [`required`] or [`need`], which say what was wanted. It travels up to the nearest
//! statement, where `recovery` reports it and finds the next one.

mod cursor;
mod expression;
mod hints;
mod recovery;
mod statement;
mod term_file;

use super::lexer::Lexed;
use super::tree::{Builder, Marker};
use super::view::NodeKind;
use super::vocabulary::TokenKind;
use super::{Literal, SourceFile, term};
use crate::diagnostic::{Problem, Span};
use crate::limits;
use cursor::Cursor;
use recovery::Reports;
use winnow::combinator::{not, opt, preceded, separated};
use winnow::error::ParserError;
use winnow::prelude::*;
use winnow::stream::{Stateful, Stream, TokenSlice};
use winnow::token::{any, rest};

/// The tokens that are left, but for the last, with all that has been made of the others.
type Input<'a> = Stateful<TokenSlice<'a, super::lexer::Lexeme>, State<'a>>;

/// What a parser gives.
type Parsed<T = ()> = Result<T, Failure>;

/// What the parsers share.
#[derive(Debug)]
struct State<'a> {
    file: &'a SourceFile,
    lexed: &'a Lexed,
    builder: Builder,
    reports: Reports,
    /// How many uses of [`nested`] are under way.
    nesting: u32,
    /// How many records the present statement has opened and not closed.
    open_records: u32,
}

/// Why a parser did not read its text.
#[derive(Debug)]
enum Failure {
    /// It is something else, which another parser may try.
    Mismatch,
    Invalid(Problem),
    TooDeep(Span),
}

/// The nodes of a file, and its first errors.
pub fn parse(file: &SourceFile, lexed: &Lexed) -> (Builder, Vec<Problem>) {
    let state = State {
        file,
        lexed,
        builder: Builder::default(),
        reports: Reports::default(),
        nesting: 0,
        open_records: 0,
    };
    let (_end, tokens) = lexed.tokens.split_last().expect("every file has an end");
    let mut input = Input { input: TokenSlice::new(tokens), state };
    let start = mark(&input);
    let root = if file.is_term_file() {
        term_file::whole(&mut input);
        NodeKind::TermFile
    } else {
        statement::script(&mut input);
        NodeKind::Script
    };
    assert!(input.is_empty(), "each grammar reads to the end");
    let State { mut builder, reports, .. } = input.state;
    builder.finish(root, start, lexed.tokens.len() as u32);
    (builder, reports.with_strays(file, lexed))
}

impl<'a> ParserError<Input<'a>> for Failure {
    type Inner = Self;

    fn from_input(_: &Input<'a>) -> Self {
        Self::Mismatch
    }

    fn is_backtrack(&self) -> bool {
        matches!(self, Self::Mismatch)
    }

    fn into_inner(self) -> Result<Self, Self> {
        Ok(self)
    }
}

impl From<Problem> for Failure {
    fn from(problem: Problem) -> Self {
        Self::Invalid(problem)
    }
}

impl<'a> Parser<Input<'a>, (), Failure> for TokenKind {
    fn parse_next(&mut self, input: &mut Input<'a>) -> Parsed {
        if here(input).kind(0) != *self {
            return Err(Failure::Mismatch);
        }
        any.void().parse_next(input)
    }
}

/// The tokens round the present place, for looking ahead and for errors.
fn here<'a>(input: &Input<'a>) -> Cursor<'a> {
    let tokens = &input.state.lexed.tokens;
    Cursor {
        file: input.state.file,
        tokens,
        position: tokens.len() - 1 - input.eof_offset(),
    }
}

/// The kinds of the next tokens, which it does not take.
fn lookahead<const COUNT: usize>(input: &mut Input) -> Parsed<[TokenKind; COUNT]> {
    let cursor = here(input);
    Ok(std::array::from_fn(|distance| cursor.kind(distance)))
}

fn mark(input: &Input) -> Marker {
    input.state.builder.mark(here(input).position as u32)
}

/// Makes a node of all that was read since `start`.
fn finish(input: &mut Input, kind: NodeKind, start: Marker) -> Parsed<Marker> {
    let cursor = here(input);
    if input.state.builder.finish(kind, start, cursor.position as u32) > term::DEEPEST {
        let first = cursor.tokens[start.token as usize].span;
        return Err(Failure::TooDeep(first.to(cursor.previous().span)));
    }
    Ok(start)
}

/// Makes an error node of all that was read since `start`.
fn finish_error(input: &mut Input, start: Marker) {
    let end = here(input).position as u32;
    input.state.builder.finish(NodeKind::Error, start, end);
}

/// Makes an error node of all from `start` to the end of the file.
fn abandon(input: &mut Input, start: Marker) {
    rest::<_, Failure>(input).expect("the rest is always there");
    finish_error(input, start);
}

/// What `parser` reads is a node.
fn node<'a, T>(
    kind: NodeKind,
    mut parser: impl Parser<Input<'a>, T, Failure>,
) -> impl Parser<Input<'a>, Marker, Failure> {
    move |input: &mut Input<'a>| {
        let start = mark(input);
        parser.parse_next(input)?;
        finish(input, kind, start)
    }
}

/// `parser` must match here; `explain` says why it does not.
fn required<'a, T>(
    mut parser: impl Parser<Input<'a>, T, Failure>,
    explain: impl Fn(Cursor<'a>) -> Problem,
) -> impl Parser<Input<'a>, T, Failure> {
    move |input: &mut Input<'a>| {
        let found = opt(parser.by_ref()).parse_next(input)?;
        found.ok_or_else(|| explain(here(input)).into())
    }
}

/// This sign or keyword must come next.
fn need<'a>(kind: TokenKind) -> impl Parser<Input<'a>, (), Failure> {
    required(kind, move |cursor| cursor.expected(&format!("`{}`", kind.spelling())))
}

/// Gives the errors of `parser` this help.
fn with_help<'a, T>(
    help: &'static str,
    mut parser: impl Parser<Input<'a>, T, Failure>,
) -> impl Parser<Input<'a>, T, Failure> {
    move |input: &mut Input<'a>| match parser.parse_next(input) {
        Err(Failure::Invalid(problem)) => Err(problem.help(help).into()),
        other => other,
    }
}

/// Every recursion of the grammar goes through this, which holds it to the limit.
fn nested<'a, T>(
    mut parser: impl Parser<Input<'a>, T, Failure>,
) -> impl Parser<Input<'a>, T, Failure> {
    move |input: &mut Input<'a>| {
        if input.state.nesting > limits::NESTING {
            return Err(Failure::TooDeep(here(input).span(0)));
        }
        input.state.nesting += 1;
        let parsed = parser.parse_next(input);
        input.state.nesting -= 1;
        parsed
    }
}

/// Items with commas between and perhaps one after, up to and including `close`.
fn comma_separated<'a, T>(
    item: impl Parser<Input<'a>, T, Failure>,
    close: TokenKind,
) -> impl Parser<Input<'a>, (), Failure> {
    let items =
        separated::<_, _, (), _, _, _, _>(0.., preceded(not(close), item), TokenKind::Comma);
    let end = required(close, move |cursor| {
        let wanted = format!("`,` or `{}`", close.spelling());
        match close {
            TokenKind::RightParen => hints::after_argument(cursor, &wanted),
            _ => hints::after_expression(cursor, &wanted),
        }
    });
    (items, opt(TokenKind::Comma), end).void()
}

/// A number with or without a minus sign, or a string.
fn literal(input: &mut Input) -> Parsed<Literal> {
    let cursor = here(input);
    let is_negative = cursor.kind(0) == TokenKind::Minus && cursor.kind(1).is_number();
    let last = usize::from(is_negative);
    let read = Literal::read(cursor.kind(last), cursor.text(last), is_negative);
    let read = read.ok_or(Failure::Mismatch)?;
    input.next_slice(last + 1);
    Ok(read.map_err(|problem| problem.at(cursor.span(0).to(cursor.span(last))))?)
}

/// A string. Any other literal is read, so that an error in it comes first, and then refused.
fn string(input: &mut Input, refusal: impl FnOnce() -> Problem) -> Parsed {
    match opt(literal).parse_next(input)? {
        Some(Literal::Str(_)) => Ok(()),
        _ => Err(refusal().into()),
    }
}
