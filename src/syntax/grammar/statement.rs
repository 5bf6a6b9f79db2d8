//! The statements of a script.

use super::expression::expression;
use super::recovery::{
    closing_brace, equals_for_assignment, semicolon, statement_or_error, unmatched_brace,
};
use super::{
    Failure, Input, Parsed, comma_separated, finish, here, hints, lookahead, mark, need, nested,
    node, required, string, with_help,
};
use crate::syntax::tree::Marker;
use crate::syntax::view::NodeKind as N;
use crate::syntax::vocabulary::TokenKind as T;
use winnow::combinator::{alt, dispatch, fail, not, opt, peek, preceded, repeat, separated};
use winnow::prelude::*;
use winnow::token::any;

const VARIABLE: &str = "a variable's name";

/// Reads every token.
pub(super) fn script(input: &mut Input) {
    let parsed: Parsed = separated(1.., statements, unmatched_brace).parse_next(input);
    parsed.expect("each statement recovers from its own errors");
}

/// Up to a `}` or the end of the file.
fn statements(input: &mut Input) -> Parsed {
    let item = dispatch! {lookahead;
        [T::RightBrace | T::End] => fail,
        [T::Semicolon] => T::Semicolon,
        _ => statement_or_error,
    };
    repeat(0.., item).parse_next(input)
}

/// `{ statements }`
pub(super) fn block(input: &mut Input) -> Parsed<Marker> {
    if here(input).starts_record() {
        return Err(hints::record_for_block(here(input)).into());
    }
    let start = mark(input);
    let open = here(input).span(0);
    (need(T::LeftBrace), nested(statements)).parse_next(input)?;
    closing_brace(input, open)?;
    finish(input, N::Block, start)
}

/// One statement, with its `;` if it takes one.
pub(super) fn statement(input: &mut Input) -> Parsed<Marker> {
    let cursor = here(input);
    dispatch! {lookahead;
        [T::Name, T::ColonEquals | T::Equals] => terminated(assignment),
        [word, T::ColonEquals | T::Equals] if word.is_keyword() => assignment_to_keyword,
        [T::LeftBracket, _] if cursor.starts_unpacking() => terminated(unpacking),
        [T::Name, _] if hints::is_else_if(cursor.text(0)) => expression_or_else_if,
        [T::LeftBrace, _] => block,
        [T::If, _] => if_statement,
        [T::While, _] => while_loop,
        [T::For, _] => for_loop,
        [T::Fn, _] => function,
        [T::Return, _] => terminated(return_statement),
        [T::Param, _] => terminated(param),
        [T::Use, _] => terminated(node(N::Use, (T::Use, path))),
        _ => terminated(preceded(refuse_foreign_statement, expression)),
    }
    .parse_next(input)
}

fn terminated<'a>(
    inner: impl Parser<Input<'a>, Marker, Failure>,
) -> impl Parser<Input<'a>, Marker, Failure> {
    node(N::Terminated, (inner, semicolon))
}

fn assignment(input: &mut Input) -> Parsed<Marker> {
    node(N::Assignment, (T::Name, assignment_sign, expression)).parse_next(input)
}

fn unpacking(input: &mut Input) -> Parsed<Marker> {
    node(N::Unpacking, (pattern, assignment_sign, expression)).parse_next(input)
}

/// A name, or patterns in brackets.
fn pattern(input: &mut Input) -> Parsed<Marker> {
    let items = (T::LeftBracket, comma_separated(nested(pattern), T::RightBracket));
    alt((node(N::Pattern, items), node(N::Target, name(VARIABLE)))).parse_next(input)
}

/// `elif` is a name like any other, until what it starts does not parse.
fn expression_or_else_if(input: &mut Input) -> Parsed<Marker> {
    let cursor = here(input);
    match node(N::Terminated, (expression, T::Semicolon)).parse_next(input) {
        Err(Failure::Mismatch | Failure::Invalid(_)) => Err(hints::else_if(cursor).into()),
        other => other,
    }
}

fn assignment_sign(input: &mut Input) -> Parsed {
    alt((equals_for_assignment, need(T::ColonEquals))).parse_next(input)
}

fn if_statement(input: &mut Input) -> Parsed<Marker> {
    let otherwise = opt((T::Else, inner_statement));
    node(N::If, (T::If, expression, body(T::Then), otherwise)).parse_next(input)
}

fn while_loop(input: &mut Input) -> Parsed<Marker> {
    node(N::While, (T::While, expression, body(T::Do))).parse_next(input)
}

fn for_loop(input: &mut Input) -> Parsed<Marker> {
    let variable = loop_variable("write `for i in 0..n { … }`");
    node(N::For, (T::For, variable, expression, body(T::Do))).parse_next(input)
}

/// The pattern of a `for`, and its `in`. `help` shows the whole loop.
pub(super) fn loop_variable<'a>(help: &'static str) -> impl Parser<Input<'a>, (), Failure> {
    move |input: &mut Input<'a>| {
        if let [T::Name, T::Comma] = lookahead(input)? {
            return Err(hints::bare_pattern(here(input)).into());
        }
        with_help(help, (pattern, need(T::In))).void().parse_next(input)
    }
}

/// `word statement`, or a block.
fn body<'a>(word: T) -> impl Parser<Input<'a>, Marker, Failure> {
    let start = required(alt((word, peek(T::LeftBrace))), move |cursor| {
        hints::after_condition(cursor, &format!("`{}` or `{{`", word.spelling()))
    });
    preceded(start, inner_statement)
}

fn inner_statement(input: &mut Input) -> Parsed<Marker> {
    dispatch! {lookahead;
        [T::LeftBrace] => block,
        _ => nested(statement),
    }
    .parse_next(input)
}

fn function(input: &mut Input) -> Parsed<Marker> {
    let formal = node(N::Formal, (name(VARIABLE), opt((T::Colon, expression))));
    let parameters = (need(T::LeftParen), comma_separated(formal, T::RightParen));
    node(N::Function, (T::Fn, name("a function's name"), parameters, block)).parse_next(input)
}

fn return_statement(input: &mut Input) -> Parsed<Marker> {
    let value = opt((not(T::Semicolon), expression));
    node(N::Return, (T::Return, value)).parse_next(input)
}

fn param(input: &mut Input) -> Parsed<Marker> {
    let domain = opt((T::In, expression));
    node(N::Param, (T::Param, name(VARIABLE), assignment_sign, expression, domain))
        .parse_next(input)
}

fn path(input: &mut Input) -> Parsed {
    let cursor = here(input);
    string(input, || {
        cursor
            .expected("a path in quotes")
            .help("write `use \"parts.burin\";`")
    })
}

/// A name must come next. `role` is what it would be.
pub(super) fn name<'a>(role: &'static str) -> impl Parser<Input<'a>, (), Failure> {
    required(T::Name, move |cursor| hints::not_a_name(cursor, role))
}

fn assignment_to_keyword(input: &mut Input) -> Parsed<Marker> {
    let problem = hints::not_a_name(here(input), VARIABLE);
    any::<_, Failure>(input)?;
    Err(problem.into())
}

/// Reads nothing, and fails at a statement in the manner of another language.
fn refuse_foreign_statement(input: &mut Input) -> Parsed {
    let problem = match lookahead(input)? {
        [T::Name, T::Plus | T::Minus | T::Star | T::Slash | T::Percent, T::Equals] => {
            Some(hints::compound_assignment(here(input)))
        }
        [T::Name, T::Comma, T::Name] => Some(hints::bare_pattern(here(input))),
        [T::Name, second, _] if second.is_word() => hints::foreign_keyword(here(input)),
        _ => None,
    };
    problem.map_or(Ok(()), |problem| Err(problem.into()))
}
