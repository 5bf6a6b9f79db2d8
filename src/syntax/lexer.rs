//! Text to tokens and trivia, for both spellings. Every byte is in just one of them.

use super::SourceFile;
use super::vocabulary::TokenKind;
use crate::diagnostic::{Problem, Span};
use winnow::ascii::{digit0, digit1};
use winnow::combinator::{alt, dispatch, not, opt, peek, preceded, repeat};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{any, none_of, one_of, rest, take_till, take_until, take_while};

/// More would bury the first, which is the one to mend.
pub const MOST_ERRORS: usize = 20;

/// A token, or a piece of trivia.
#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub kind: TokenKind,
    pub span: Span,
}

/// A whole file in pieces.
#[derive(Debug, Default)]
pub struct Lexed {
    /// The last is [`TokenKind::End`].
    pub tokens: Vec<Lexeme>,
    pub trivia: Vec<Lexeme>,
}

/// What a scanner gives.
type Scan<T = TokenKind> = Result<T, EmptyError>;

impl Lexed {
    /// The trivia that are errors.
    pub fn strays(&self) -> impl Iterator<Item = &Lexeme> {
        self.trivia.iter().filter(|piece| piece.kind.is_stray())
    }
}

/// Splits any text.
pub fn lex(file: &SourceFile) -> Lexed {
    let mut lexed = Lexed::default();
    let mut strings = Strings { unclosed_until: usize::MAX };
    let mut input = file.text.as_str();
    let mut start = file.base;
    loop {
        let strings = &mut strings;
        let scanned = dispatch! {peek(any);
            first if is_space(first) => take_while(1.., is_space).value(TokenKind::Space),
            first if starts_name(first) => word,
            '0'..='9' => number,
            '.' => alt((number, sign)),
            '/' => alt((comment, sign)),
            '"' => |input: &mut &str| strings.scan(input),
            _ => alt((sign, any.value(TokenKind::Stray))),
        }
        .parse_next(&mut input);
        // Only the end of the text fails to scan.
        let kind = scanned.unwrap_or(TokenKind::End);
        let end = file.base + (file.text.len() - input.len()) as u32;
        let pieces = if kind.is_trivia() {
            &mut lexed.trivia
        } else {
            &mut lexed.tokens
        };
        pieces.push(Lexeme { kind, span: Span { start, end } });
        if kind == TokenKind::End {
            assert!(input.is_empty(), "any character scans as something");
            return lexed;
        }
        start = end;
    }
}

fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

fn continues_name(character: char) -> bool {
    // The range holds accents that were typed apart from their letters.
    character.is_alphanumeric() || character == '_' || matches!(character, '\u{300}'..='\u{36f}')
}

/// Whether `text` scans as one word.
pub fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}

fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{2060}')
}

fn word(input: &mut &str) -> Scan {
    let text = (any, take_while(0.., continues_name)).take().parse_next(input)?;
    Ok(TokenKind::spelt(text).unwrap_or(TokenKind::Name))
}

fn comment(input: &mut &str) -> Scan {
    let closed = (take_until(0.., "*/"), "*/").value(TokenKind::BlockComment);
    let block = preceded("/*", alt((closed, rest.value(TokenKind::Unterminated))));
    alt((("//", take_till(0.., '\n')).value(TokenKind::LineComment), block)).parse_next(input)
}

fn number(input: &mut &str) -> Scan {
    // `1.` is a real, but `1..5` is a range and `1.max(2)` a call.
    let fraction = ('.', not(one_of(|next: char| next == '.' || starts_name(next))), digit0);
    let digits = alt(((digit1, opt(fraction)).void(), ('.', digit1).void()));
    let exponent = (one_of(['e', 'E']), opt(one_of(['+', '-'])), digit1);
    let text: &str = (digits, opt(exponent)).take().parse_next(input)?;
    Ok(if text.bytes().all(|byte| byte.is_ascii_digit()) {
        TokenKind::Int
    } else {
        TokenKind::Real
    })
}

/// Scans strings. One may go on over escaped line ends, and only then turn out not to close.
struct Strings {
    /// How much text was left where the last such scan gave up. A scan from any quote before there
    /// would give up at the same place, so none is made, which keeps lexing linear.
    unclosed_until: usize,
}

impl Strings {
    fn scan(&mut self, input: &mut &str) -> Scan {
        if input.len() <= self.unclosed_until {
            let mut ahead = *input;
            let character = alt((('\\', any).void(), none_of(['"', '\\', '\n']).void()));
            let content = repeat::<_, _, (), _, _>(0.., character);
            if preceded(('"', content), opt('"')).parse_next(&mut ahead)?.is_some() {
                *input = ahead;
                return Ok(TokenKind::Str);
            }
            self.unclosed_until = ahead.len();
        }
        take_till(0.., '\n').value(TokenKind::Unterminated).parse_next(input)
    }
}

/// The longest sign that the text starts with.
fn sign(input: &mut &str) -> Scan {
    let longest = (1..=3).rev().find_map(|length| {
        let kind = TokenKind::spelt(input.get(..length)?)?;
        Some((kind, length))
    });
    let (kind, length) = longest.ok_or(EmptyError)?;
    *input = &input[length..];
    Ok(kind)
}

/// The error for a stray, at its first character.
pub fn explain(file: &SourceFile, stray: &Lexeme) -> Problem {
    let character = file.slice(stray.span).chars().next().expect("a stray is not empty");
    let problem = match character {
        '/' => Problem::new("this comment never ends").help("close it with `*/`"),
        '"' => Problem::new("this string never ends")
            .help("close it with a straight `\"` on the same line; `\\n` is a line break"),
        '–' => pasted(character, "an en dash", "a plain minus sign, `-`,"),
        '—' => pasted(character, "an em dash", "a plain minus sign, `-`,"),
        '−' | '‐' | '‑' | '‒' => {
            pasted(character, "a typographic dash", "a plain minus sign, `-`,")
        }
        '“' | '”' | '„' | '‘' | '’' | '«' | '»' => {
            pasted(character, "a curly quote", "a straight quote, `\"`,")
        }
        '×' => pasted(character, "a multiplication sign", "`*`"),
        '…' => pasted(character, "an ellipsis", "`..`"),
        '\'' => Problem::new("strings take double quotes").help("write \"like this\""),
        '#' => Problem::new("`#` means nothing here")
            .help("a comment starts with `//`, and a colour is a string: \"#ff8800\""),
        '^' => Problem::new("there is no `^` operator").help("write `pow(x, y)`"),
        '&' | '|' => Problem::new(format!("there is no `{character}` operator"))
            .help(format!("write `{character}{character}`")),
        '$' => Problem::new("names cannot hold `$`")
            .help("in place of OpenSCAD's `$fn`, write `segments(n);` or pass `segments: n`"),
        '?' => Problem::new("there is no `?` operator")
            .help("for `c ? a : b`, write `if c then a else b`"),
        '°' => Problem::new("`°` means nothing here")
            .help("angles are in degrees already: leave it out"),
        _ => Problem::new(format!(
            "the character {character:?} (U+{:04X}) means nothing here",
            u32::from(character)
        )),
    };
    let start = stray.span.start;
    let place = Span { start, end: start + character.len_utf8() as u32 };
    let meant = match character {
        '–' | '—' | '−' | '‐' | '‑' | '‒' => "-",
        '“' | '”' | '„' | '‘' | '’' | '«' | '»' | '\'' => "\"",
        '×' => "*",
        '…' => "..",
        '&' => "&&",
        '|' => "||",
        '°' => "",
        '#' if file.text[(place.end - file.base) as usize..].starts_with(' ') => "//",
        _ => return problem.at(place),
    };
    problem.at(place).fix(place, meant)
}

fn pasted(character: char, name: &str, fix: &str) -> Problem {
    Problem::new(format!("`{character}` is {name}, as a word processor types it"))
        .help(format!("type {fix} in its place"))
}
