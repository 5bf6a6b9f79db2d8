//! The stream of tokens that both parsers read, and the literals that both share.

use super::lexer::{Kind, Token};
use super::{Ident, Literal, Name};
use crate::diagnostic::{Problem, Result, Span, excerpt};
use rustc_hash::FxHashMap;
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::stream::{Stream, TokenSlice};
use winnow::token::any;

pub struct Tokens<'a> {
    stream: TokenSlice<'a, Token<'a>>,
    end: Token<'a>,
    /// The place of the last token taken.
    pub previous: Span,
    names: FxHashMap<&'a str, Name>,
}

impl<'a> Tokens<'a> {
    pub fn new(tokens: &'a [Token<'a>]) -> Self {
        let end = tokens[tokens.len() - 1];
        Self {
            stream: TokenSlice::new(&tokens[..tokens.len() - 1]),
            end,
            previous: tokens[0].span,
            names: FxHashMap::default(),
        }
    }

    pub fn ahead(&self, distance: usize) -> Token<'a> {
        self.stream.get(distance).copied().unwrap_or(self.end)
    }

    pub fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    pub fn at_end(&self) -> bool {
        self.stream.eof_offset() == 0
    }

    pub fn take_if(&mut self, wanted: impl Fn(&Token) -> bool) -> Option<Token<'a>> {
        let start = self.stream.checkpoint();
        let taken: Result<&Token, EmptyError> =
            any.verify(|token: &Token| wanted(token)).parse_next(&mut self.stream);
        match taken {
            Ok(token) => self.previous = token.span,
            Err(EmptyError) => self.stream.reset(&start),
        }
        taken.ok().copied()
    }

    pub fn next(&mut self) -> Token<'a> {
        self.take_if(|_| true).unwrap_or(self.end)
    }

    pub fn take(&mut self, text: &str) -> bool {
        self.take_if(|token| token.text == text).is_some()
    }

    pub fn expected(&self, what: &str) -> Problem {
        let found = self.peek();
        let shown = if found.kind == Kind::End {
            "the end of the file".to_owned()
        } else {
            format!("`{}`", excerpt(found.text))
        };
        Problem::new(format!("expected {what}, found {shown}")).at(found.span)
    }

    pub fn need(&mut self, text: &str) -> Result<()> {
        if self.take(text) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{text}`")))
        }
    }

    /// One allocation for each distinct name.
    pub fn intern(&mut self, text: &'a str, span: Span) -> Ident {
        Ident {
            text: self.names.entry(text).or_insert_with(|| text.into()).clone(),
            span,
        }
    }

    /// A number with or without a minus sign, or a string, if one comes next.
    pub fn literal(&mut self) -> Result<Option<(Literal, Span)>> {
        let start = self.peek().span;
        let negative = self.peek().text == "-"
            && matches!(self.ahead(1).kind, Kind::Int | Kind::Real)
            && self.take("-");
        let Some(token) =
            self.take_if(|token| matches!(token.kind, Kind::Int | Kind::Real | Kind::Str))
        else {
            return Ok(None);
        };
        let span = start.to(token.span);
        let sign = if negative { -1 } else { 1 };
        let value = match token.kind {
            Kind::Int => (token
                .text
                .parse::<i64>()
                .ok()
                .and_then(|number| i32::try_from(sign * number).ok())
                .map(Literal::Int))
            .ok_or_else(|| {
                Problem::new("this int does not fit in 32 bits")
                    .help("write it as a real, with `.0`")
            }),
            Kind::Real => (token
                .text
                .parse::<f64>()
                .ok()
                .filter(|number| number.is_finite())
                .map(|number| Literal::Real(sign as f64 * number)))
            .ok_or_else(|| Problem::new("this number is too large for a real")),
            _ => unescape(&token.text[1..token.text.len() - 1]).map(Literal::Str),
        };
        Ok(Some((value.map_err(|problem| problem.at(span))?, span)))
    }
}

fn unescape(spelt: &str) -> Result<String> {
    let (mut text, mut rest) = (String::with_capacity(spelt.len()), spelt);
    while let Some((plain, escape)) = rest.split_once('\\') {
        text += plain;
        let letter = escape.chars().next().unwrap_or_default();
        rest = &escape[letter.len_utf8()..];
        text.push(match letter {
            'n' => '\n',
            't' => '\t',
            'r' => '\r',
            '"' | '\\' => letter,
            _ => {
                let braced = rest
                    .strip_prefix('{')
                    .and_then(|inside| inside.split_once('}'))
                    .filter(|_| letter == 'u');
                let coded = braced.and_then(|(digits, after)| {
                    Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, after))
                });
                let (character, after) = coded.ok_or_else(|| {
                    Problem::new(format!("`\\{letter}` is not an escape")).help(
                        "the escapes are \\n \\t \\r \\\" \\\\ and \\u{e9}; in a path, write `/`",
                    )
                })?;
                rest = after;
                character
            }
        });
    }
    Ok(text + rest)
}
