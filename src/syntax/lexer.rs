//! Text to tokens, for both spellings. It reports each stray character and carries on.

use super::SourceFile;
use crate::diagnostic::{Problem, Span};
use winnow::ascii::{digit0, digit1};
use winnow::combinator::{alt, not, opt, repeat};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{any, none_of, one_of, take_till, take_until, take_while};

/// More would bury the first, which is the one to mend.
pub const MOST_ERRORS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Int,
    Real,
    Str,
    Sign,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
}

type Scan<T> = Result<T, EmptyError>;

fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

fn continues_name(character: char) -> bool {
    // The range holds accents that were typed apart from their letters.
    character.is_alphanumeric() || character == '_' || matches!(character, '\u{300}'..='\u{36f}')
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}

fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{2060}')
}

fn gaps(input: &mut &str) -> Scan<()> {
    let line_comment = ("//", take_till(0.., '\n')).void();
    let block_comment = ("/*", take_until(0.., "*/"), "*/").void();
    repeat(0.., alt((take_while(1.., is_space).void(), line_comment, block_comment)))
        .parse_next(input)
}

fn number(input: &mut &str) -> Scan<Kind> {
    // `1.` is a real, but `1..5` is a range and `1.max(2)` a call.
    let fraction = ('.', not(one_of(|next: char| next == '.' || starts_name(next))), digit0);
    let digits = alt(((digit1, opt(fraction)).void(), ('.', digit1).void()));
    let exponent = (one_of(['e', 'E']), opt(one_of(['+', '-'])), digit1);
    let text: &str = (digits, opt(exponent)).take().parse_next(input)?;
    Ok(if text.bytes().all(|byte| byte.is_ascii_digit()) {
        Kind::Int
    } else {
        Kind::Real
    })
}

fn string(input: &mut &str) -> Scan<()> {
    let content = repeat(0.., alt((('\\', any).void(), none_of(['"', '\\', '\n']).void())));
    ('"', content.map(|()| ()), '"').void().parse_next(input)
}

fn sign(input: &mut &str) -> Scan<()> {
    let single = one_of(|character| "+-*/%<>!(){}[],;.:=".contains(character)).void();
    let double = alt((":=", "..=", "..", "&&", "||")).void();
    let comparison = (one_of(['<', '>', '=', '!']), '=').void();
    (not("/*"), alt((double, comparison, single)))
        .void()
        .parse_next(input)
}

fn token(input: &mut &str) -> Scan<Kind> {
    let name = (one_of(starts_name), take_while(0.., continues_name));
    alt((name.value(Kind::Name), number, string.value(Kind::Str), sign.value(Kind::Sign)))
        .parse_next(input)
}

/// Explains what stands at the start of `rest`, and says how many bytes to pass over.
fn stray(rest: &str) -> (Problem, usize) {
    let character = rest.chars().next().unwrap_or_default();
    let pasted = |name: &str, fix: &str| {
        Problem::new(format!("`{character}` is {name}, as a word processor types it"))
            .help(format!("type {fix} in its place"))
    };
    let problem = match character {
        '/' => {
            return (
                Problem::new("this comment never ends").help("close it with `*/`"),
                rest.len(),
            );
        }
        '"' => {
            let problem = Problem::new("this string never ends")
                .help("close it with a straight `\"` on the same line; `\\n` is a line break");
            return (problem, rest.find('\n').unwrap_or(rest.len()));
        }
        '–' => pasted("an en dash", "a plain minus sign, `-`,"),
        '—' => pasted("an em dash", "a plain minus sign, `-`,"),
        '−' | '‐' | '‑' | '‒' => pasted("a typographic dash", "a plain minus sign, `-`,"),
        '“' | '”' | '„' | '‘' | '’' | '«' | '»' => {
            pasted("a curly quote", "a straight quote, `\"`,")
        }
        '×' => pasted("a multiplication sign", "`*`"),
        '…' => pasted("an ellipsis", "`..`"),
        '\'' => Problem::new("strings take double quotes").help("write \"like this\""),
        '#' => Problem::new("`#` means nothing here")
            .help("a comment starts with `//`, and a colour is a string: \"#ff8800\""),
        '^' => Problem::new("there is no `^` operator").help("write `pow(x, y)`"),
        '&' | '|' => Problem::new(format!("there is no `{character}` operator"))
            .help(format!("write `{character}{character}`")),
        '$' => Problem::new("names cannot hold `$`")
            .help("in place of OpenSCAD's `$fn`, write `segments(n);` or pass `segments: n`"),
        '°' => Problem::new("`°` means nothing here")
            .help("angles are in degrees already: leave it out"),
        _ => Problem::new(format!(
            "the character {character:?} (U+{:04X}) means nothing here",
            u32::from(character)
        )),
    };
    (problem, character.len_utf8())
}

/// The tokens, of which the last is [`Kind::End`], and a problem for each stretch that was passed over.
pub fn tokens(file: &SourceFile) -> (Vec<Token<'_>>, Vec<Problem>) {
    let (mut found, mut problems) = (Vec::<Token>::new(), Vec::new());
    let mut rest = file.text.as_str();
    let offset = |rest: &str| file.base + (file.text.len() - rest.len()) as u32;
    while gaps(&mut rest).is_ok() && !rest.is_empty() && problems.len() < MOST_ERRORS {
        let before = rest;
        match token.with_taken().parse_next(&mut rest) {
            Ok((kind, text)) => found.push(Token {
                kind,
                text,
                span: Span { start: offset(before), end: offset(rest) },
            }),
            Err(EmptyError) => {
                let (problem, length) = stray(before);
                rest = &before[length..];
                let first = before.chars().next().map_or(0, char::len_utf8) as u32;
                problems
                    .push(problem.at(Span { start: offset(before), end: offset(before) + first }));
            }
        }
    }
    let span = found
        .last()
        .map_or(Span { start: file.base, end: file.base }, |last| last.span.after());
    found.push(Token { kind: Kind::End, text: "", span });
    (found, problems)
}
