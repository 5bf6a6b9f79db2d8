//! The expressions of a script.

use super::statement::name;
use super::{
    Failure, Input, Parsed, comma_separated, finish, here, hints, literal, lookahead, need, nested,
    node, required, with_help,
};
use crate::syntax::tree::Marker;
use crate::syntax::view::NodeKind as N;
use crate::syntax::vocabulary::TokenKind as T;
use winnow::combinator::{self, Infix, alt, dispatch, opt};
use winnow::prelude::*;
use winnow::token::any;

/// Any expression, which must come next.
pub(super) fn expression(input: &mut Input) -> Parsed<Marker> {
    nested(combinator::expression(unary).infix(infix)).parse_next(input)
}

/// A sign between two operands, with how tightly it binds.
fn infix<'a>(input: &mut Input<'a>) -> Parsed<Infix<Input<'a>, Marker, Failure>> {
    let power = match any::<_, Failure>(input)?.kind {
        T::OrOr => 0,
        T::AndAnd => 1,
        T::EqualsEquals | T::BangEquals => 2,
        T::Less | T::LessEquals | T::Greater | T::GreaterEquals => 2,
        T::DotDot | T::DotDotEquals => 3,
        T::Plus | T::Minus => 4,
        T::Star | T::Slash | T::Percent => 5,
        _ => return Err(Failure::Mismatch),
    };
    Ok(Infix::Left(power, |input, left, _| finish(input, N::Binary, left)))
}

/// A sign before an operand is not left to winnow, whose recursion would have no limit.
fn unary(input: &mut Input) -> Parsed<Marker> {
    dispatch! {lookahead;
        // `-2` is a literal, but `-2.max(3)` negates the call.
        [T::Minus, T::Int | T::Real, after] if after != T::Dot => postfix,
        [sign @ (T::Minus | T::Bang), _, _] => node(N::Unary, (sign, nested(unary))),
        _ => postfix,
    }
    .parse_next(input)
}

/// An atom, with each call or index that follows it as a node round all before.
fn postfix(input: &mut Input) -> Parsed<Marker> {
    let start = required(atom, |cursor| cursor.expected("a value")).parse_next(input)?;
    let mut suffix = opt(alt((method_call.value(N::MethodCall), index.value(N::Index))));
    while let Some(kind) = suffix.parse_next(input)? {
        finish(input, kind, start)?;
    }
    Ok(start)
}

fn method_call(input: &mut Input) -> Parsed {
    let open = required(T::LeftParen, hints::not_a_method_call);
    (T::Dot, name("a function's name"), open, arguments)
        .void()
        .parse_next(input)
}

fn index(input: &mut Input) -> Parsed {
    (T::LeftBracket, expression, need(T::RightBracket))
        .void()
        .parse_next(input)
}

fn atom(input: &mut Input) -> Parsed<Marker> {
    dispatch! {lookahead;
        [T::Name, T::LeftParen] => node(N::Call, (T::Name, T::LeftParen, arguments)),
        [word @ (T::Name | T::True | T::False), _] => node(N::Word, word),
        [T::LeftParen, _] => parenthesized,
        [T::LeftBracket, _] => list,
        [T::If, _] => conditional,
        _ => node(N::Constant, literal),
    }
    .parse_next(input)
}

fn parenthesized(input: &mut Input) -> Parsed<Marker> {
    let close = required(T::RightParen, |cursor| hints::after_expression(cursor, "`)`"));
    node(N::Parenthesized, (T::LeftParen, expression, close)).parse_next(input)
}

fn list(input: &mut Input) -> Parsed<Marker> {
    node(N::List, (T::LeftBracket, comma_separated(expression, T::RightBracket))).parse_next(input)
}

fn conditional(input: &mut Input) -> Parsed<Marker> {
    const HELP: &str = "as a value, it is written `if c then a else b`";
    let then = (with_help(HELP, need(T::Then)), expression);
    let otherwise = (with_help(HELP, need(T::Else)), expression);
    node(N::If, (T::If, expression, then, otherwise)).parse_next(input)
}

/// What follows a call's `(`.
fn arguments<'a>(input: &mut Input<'a>) -> Parsed {
    let mut has_labels = false;
    let argument = node(N::Argument, (|input: &mut _| label(input, &mut has_labels), expression));
    comma_separated(argument, T::RightParen).parse_next(input)
}

/// `name:`, which may be left out until an argument has had one.
fn label(input: &mut Input, has_labels: &mut bool) -> Parsed {
    match lookahead(input)? {
        [word, T::Colon] if word.is_word() => {
            *has_labels = true;
            (name("an argument's name"), T::Colon).void().parse_next(input)
        }
        _ if *has_labels => {
            let problem = here(input).expected("a named argument");
            Err(problem.help("positional arguments come before named ones").into())
        }
        _ => Ok(()),
    }
}
