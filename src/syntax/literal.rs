//! The values that text can spell, and what a term needs of the values at its leaves.

use super::Name;
use super::vocabulary::TokenKind;
use crate::diagnostic::{Problem, Result};
use std::fmt::Display;

/// A value as it is written.
#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Int(i32),
    Real(f64),
    Bool(bool),
    Str(String),
    Done,
    Empty,
    /// A handle, which only a term file can spell.
    Solid(i32),
    /// Likewise.
    Outline(i32),
}

/// The values at a term's leaves. Each is displayed as text that a term file reads back.
pub trait Leaf: Clone + Display + From<Literal> {
    /// The value that a term file writes as `[a, b]`, unless it is past a limit.
    fn from_items(items: Vec<Self>) -> Result<Self>;

    /// Likewise for `{name: a}`. No two fields have one name.
    fn from_fields(fields: Vec<(Name, Self)>) -> Result<Self>;

    /// Likewise for `vec(1.0, 2.0)`.
    fn from_reals(numbers: &[f64]) -> Result<Self>;

    /// The number, if it is a real.
    fn as_real(&self) -> Option<f64>;

    /// As it is displayed, except that a string stands without quotes.
    fn to_plain_text(&self) -> String;
}

impl Literal {
    /// What a token spells, with a minus sign before it or not. `None` if it is no literal.
    pub(super) fn read(kind: TokenKind, text: &str, is_negative: bool) -> Option<Result<Self>> {
        let sign = if is_negative { -1 } else { 1 };
        Some(match kind {
            TokenKind::Int => int(text, sign).map(Self::Int),
            TokenKind::Real => real(text, sign).map(Self::Real),
            TokenKind::Str => unescape(&text[1..text.len() - 1]).map(Self::Str),
            _ => return None,
        })
    }

    /// The bool that a word spells in a term file.
    pub(super) fn truth(word: &str) -> Option<Self> {
        match word {
            "true" | "True" => Some(Self::Bool(true)),
            "false" | "False" => Some(Self::Bool(false)),
            _ => None,
        }
    }

    /// What a term file means by `wrapper(self)`, if the two go together.
    pub(super) fn wrapped_in(self, wrapper: &str) -> Option<Self> {
        match (wrapper, self) {
            ("int32", same @ Self::Int(_))
            | ("real64", same @ Self::Real(_))
            | ("bool", same @ Self::Bool(_))
            | ("string", same @ Self::Str(_)) => Some(same),
            ("real64", Self::Int(number)) => Some(Self::Real(f64::from(number))),
            ("solid", Self::Int(handle)) => Some(Self::Solid(handle)),
            ("outline", Self::Int(handle)) => Some(Self::Outline(handle)),
            _ => None,
        }
    }
}

fn int(digits: &str, sign: i32) -> Result<i32> {
    let wide = digits.parse::<i64>().ok();
    wide.and_then(|number| i32::try_from(i64::from(sign) * number).ok())
        .ok_or_else(|| {
            Problem::new("this int does not fit in 32 bits").help("write it as a real, with `.0`")
        })
}

fn real(digits: &str, sign: i32) -> Result<f64> {
    let number: f64 = digits
        .parse()
        .expect("the lexer takes only what Rust reads as a float");
    if !number.is_finite() {
        return Err(Problem::new("this number is too large for a real"));
    }
    Ok(f64::from(sign) * number)
}

fn unescape(spelt: &str) -> Result<String> {
    let mut text = String::with_capacity(spelt.len());
    let mut rest = spelt;
    while let Some((plain, escape)) = rest.split_once('\\') {
        let letter = escape
            .chars()
            .next()
            .expect("the lexer takes a character with each `\\`");
        let (character, after) =
            escaped(letter, &escape[letter.len_utf8()..]).ok_or_else(|| {
                Problem::new(format!("`\\{letter}` is not an escape"))
                    .help("the escapes are \\n \\t \\r \\\" \\\\ and \\u{e9}; in a path, write `/`")
            })?;
        text += plain;
        text.push(character);
        rest = after;
    }
    Ok(text + rest)
}

/// The character that `\` and `letter` start, and what is then left of `rest`.
fn escaped(letter: char, rest: &str) -> Option<(char, &str)> {
    match letter {
        'n' => Some(('\n', rest)),
        't' => Some(('\t', rest)),
        'r' => Some(('\r', rest)),
        '"' | '\\' => Some((letter, rest)),
        'u' => {
            let (digits, after) = rest.strip_prefix('{')?.split_once('}')?;
            Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, after))
        }
        _ => None,
    }
}
