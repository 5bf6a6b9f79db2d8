//! The expressions of a script.

use super::statement::{loop_variable, name};
use super::{
    Failure, Input, Parsed, comma_separated, finish, here, hints, literal, lookahead, mark, need,
    nested, node, required, with_help,
};
use crate::syntax::tree::Marker;
use crate::syntax::view::NodeKind as N;
use crate::syntax::vocabulary::TokenKind as T;
use winnow::combinator::{self, Infix, alt, dispatch, opt, repeat};
use winnow::prelude::*;
use winnow::token::any;

/// Any expression, which must come next.
pub(super) fn expression(input: &mut Input) -> Parsed<Marker> {
    nested(combinator::expression(unary).infix(infix)).parse_next(input)
}

/// A sign between two operands, with how tightly it binds.
fn infix<'a>(input: &mut Input<'a>) -> Parsed<Infix<Input<'a>, Marker, Failure>> {
    let power = any::<_, Failure>(input)?
        .kind
        .binding_power()
        .ok_or(Failure::Mismatch)?;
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

/// An atom, with each call, field or index that follows it as a node round all before.
fn postfix(input: &mut Input) -> Parsed<Marker> {
    let start = required(atom, hints::not_a_value).parse_next(input)?;
    let mut suffix = opt(alt((field_or_call, index.value(N::Index))));
    while let Some(kind) = suffix.parse_next(input)? {
        finish(input, kind, start)?;
    }
    Ok(start)
}

fn field_or_call(input: &mut Input) -> Parsed<N> {
    (T::Dot, name("the name of a field or a function")).parse_next(input)?;
    let call = opt((T::LeftParen, arguments)).parse_next(input)?;
    Ok(if call.is_some() { N::MethodCall } else { N::Field })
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
        [T::LeftBracket, T::For] => refuse_leading_for,
        [T::LeftBracket, T::RightBracket] => node(N::List, (T::LeftBracket, T::RightBracket)),
        [T::LeftBracket, _] => list_or_comprehension,
        [T::LeftBrace, _] => record,
        [T::If, _] => conditional,
        _ => node(N::Constant, literal),
    }
    .parse_next(input)
}

fn parenthesized(input: &mut Input) -> Parsed<Marker> {
    let close = required(T::RightParen, |cursor| hints::after_condition(cursor, "`)`"));
    node(N::Parenthesized, (T::LeftParen, expression, close)).parse_next(input)
}

/// Which of the two it is shows only after the first item.
fn list_or_comprehension(input: &mut Input) -> Parsed<Marker> {
    let start = mark(input);
    (T::LeftBracket, expression).parse_next(input)?;
    if here(input).kind(0) == T::For {
        let close = required(T::RightBracket, |cursor| {
            hints::after_expression(cursor, "`for`, `if` or `]`")
        });
        (repeat::<_, _, (), _, _>(1.., clause), close).parse_next(input)?;
        return finish(input, N::Comprehension, start);
    }
    let more = (T::Comma, comma_separated(expression, T::RightBracket)).void();
    required(alt((T::RightBracket, more)), hints::after_first_item).parse_next(input)?;
    finish(input, N::List, start)
}

fn clause(input: &mut Input) -> Parsed<Marker> {
    let names = loop_variable(hints::COMPREHENSION);
    let repetition = node(N::ForClause, (T::For, names, expression));
    alt((repetition, node(N::IfClause, (T::If, expression)))).parse_next(input)
}

fn refuse_leading_for(input: &mut Input) -> Parsed<Marker> {
    T::LeftBracket.parse_next(input)?;
    Err(here(input).expected("a value").help(hints::COMPREHENSION).into())
}

fn record(input: &mut Input) -> Parsed<Marker> {
    const HELP: &str = "a record is written `{name: \"usb\", x: 9}`";
    let cursor = here(input);
    // Anything else is more likely a block, with the value before it left out.
    let has_field = cursor.starts_record() || cursor.kind(2) == T::Equals;
    if !has_field && cursor.kind(1) != T::RightBrace {
        return Err(Failure::Mismatch);
    }
    let label = with_help(HELP, (name("a field's name"), need(T::Colon)));
    let fields = comma_separated(node(N::Argument, (label, expression)), T::RightBrace);
    input.state.open_records += 1;
    let whole = node(N::Record, (T::LeftBrace, fields)).parse_next(input)?;
    input.state.open_records -= 1;
    Ok(whole)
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
