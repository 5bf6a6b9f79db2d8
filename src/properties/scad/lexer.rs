//! OpenSCAD text as tokens.

use super::{Result, fault};

/// The longer first.
const MARKS: [&str; 27] = [
    "<=", ">=", "==", "!=", "&&", "||", "<", ">", "=", "!", "+", "-", "*", "/", "%", "^", "?", ":",
    ";", ",", ".", "(", ")", "[", "]", "{", "}",
];

#[derive(Clone, Debug, PartialEq)]
pub enum Token<'a> {
    Number(f64),
    Text(String),
    Word(&'a str),
    Mark(&'static str),
    End,
}

/// Each token with the place where it starts. The last is [`Token::End`].
pub fn tokens(text: &str) -> Result<Vec<(Token<'_>, usize)>> {
    let mut found = Vec::new();
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches([' ', '\t', '\n', '\r']);
        let place = text.len() - rest.len();
        if rest.is_empty() {
            found.push((Token::End, place));
            return Ok(found);
        } else if rest.starts_with("//") {
            rest = rest.split_once('\n').map_or("", |(_, after)| after);
        } else if let Some(inside) = rest.strip_prefix("/*") {
            let Some((_, after)) = inside.split_once("*/") else { return fault("an open comment") };
            rest = after;
        } else {
            let (token, length) = token(rest)?;
            found.push((token, place));
            rest = &rest[length..];
        }
    }
}

/// The one at the start of `text`, and its length.
fn token(text: &str) -> Result<(Token<'_>, usize)> {
    let is_digit = |letter: char| letter.is_ascii_digit();
    let is_letter = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
    if text.strip_prefix('.').unwrap_or(text).starts_with(is_digit) {
        let mut rest = text.trim_start_matches(|letter| is_digit(letter) || letter == '.');
        if let Some(power) = rest.strip_prefix(['e', 'E']) {
            rest = power
                .strip_prefix(['+', '-'])
                .unwrap_or(power)
                .trim_start_matches(is_digit);
        }
        let digits = &text[..text.len() - rest.len()];
        let Ok(number) = digits.parse() else { return fault(format!("`{digits}` is no number")) };
        return Ok((Token::Number(number), digits.len()));
    }
    let word = text.strip_prefix('$').unwrap_or(text);
    if word.starts_with(is_letter) {
        let length = text.len() - word.trim_start_matches(is_letter).len();
        return Ok((Token::Word(&text[..length]), length));
    }
    if text.starts_with('"') {
        return string(text);
    }
    match MARKS.iter().find(|mark| text.starts_with(**mark)) {
        Some(mark) => Ok((Token::Mark(mark), mark.len())),
        None => fault(format!("no token starts with {:?}", text.chars().next())),
    }
}

fn string(text: &str) -> Result<(Token<'_>, usize)> {
    let mut held = String::new();
    let mut letters = text[1..].chars();
    loop {
        let letter = match letters.next() {
            None | Some('\n') => return fault("an open string"),
            Some('"') => return Ok((Token::Text(held), text.len() - letters.as_str().len())),
            Some('\\') => escaped(&mut letters),
            plain => plain,
        };
        let Some(letter) = letter else { return fault("an unknown escape") };
        held.push(letter);
    }
}

fn escaped(letters: &mut std::str::Chars) -> Option<char> {
    let digits = match letters.next()? {
        'n' => return Some('\n'),
        't' => return Some('\t'),
        'r' => return Some('\r'),
        letter @ ('"' | '\\') => return Some(letter),
        'x' => 2,
        'u' => 4,
        'U' => 6,
        _ => return None,
    };
    char::from_u32(u32::from_str_radix(&String::from_iter(letters.take(digits)), 16).ok()?)
}
