//! Terms and values as text that parses back to them.

use super::lexer::is_name;
use super::term_file::is_reserved;
use super::{Domain, Form, Term, Value};
use crate::diagnostic::is_unprintable;
use std::fmt::{self, Display, Write};

/// The shortest digits that read back as this real, and never as an int.
pub fn real_text(number: f64) -> String {
    format!("{number:?}")
}

pub fn quoted(text: &str) -> String {
    let mut spelt = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' | '\n' | '\t' | '\r' => spelt.extend(character.escape_default()),
            _ if is_unprintable(character) || character == '\u{feff}' => {
                spelt.extend(character.escape_unicode())
            }
            _ => spelt.push(character),
        }
    }
    spelt + "\""
}

impl Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Int(number) | Self::Quotient(number, _) => write!(out, "{number}"),
            Self::Real(number) => out.write_str(&real_text(*number)),
            Self::Bool(truth) => write!(out, "{truth}"),
            Self::Done => out.write_str("done"),
            Self::Empty => out.write_str("empty"),
            Self::Solid(handle) => write!(out, "solid({handle})"),
            Self::Outline(handle) => write!(out, "outline({handle})"),
            Self::Str(text) => out.write_str(&quoted(text)),
            Self::List(items) => {
                out.write_char('[')?;
                for (index, item) in items.iter().enumerate() {
                    write!(out, "{}{item}", if index > 0 { ", " } else { "" })?;
                }
                out.write_char(']')
            }
        }
    }
}

impl Value {
    /// As `print` and `str` give it: a string stands without quotes.
    pub fn plain_text(&self) -> String {
        match self {
            Self::Str(text) => text.to_string(),
            _ => self.to_string(),
        }
    }
}

impl Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&Printer::WHOLE.text(self))
    }
}

/// Prints without recursion, and can stop early.
pub struct Printer {
    /// In bytes; the rest is shown as `…`.
    pub width: usize,
}

enum Piece<'a> {
    Text(String),
    Mark(&'static str),
    Term(&'a Term),
}

fn name(text: &str) -> Piece<'static> {
    Piece::Text(if is_name(text) { text.to_owned() } else { quoted(text) })
}

impl Printer {
    pub const WHOLE: Self = Self { width: usize::MAX };

    pub fn text(&self, term: &Term) -> String {
        let (mut text, mut pending) = (String::new(), vec![Piece::Term(term)]);
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Text(words) => text += &words,
                Piece::Mark(mark) => text += mark,
                Piece::Term(term) => pending.extend(pieces(term).into_iter().rev()),
            }
            if text.len() > self.width {
                text.truncate(text.floor_char_boundary(self.width));
                return text + "…";
            }
        }
        text
    }
}

fn pieces(term: &Term) -> Vec<Piece<'_>> {
    let mut operands: Vec<Vec<Piece>> = term
        .operands
        .iter()
        .map(|operand| vec![Piece::Term(operand)])
        .collect();
    let (head, subject): (&str, Option<Piece>) = match &term.form {
        Form::Value(value) => return vec![Piece::Text(value.to_string())],
        Form::Seq => ("seq", None),
        Form::If => ("if", None),
        Form::While => ("while", None),
        Form::And => ("and", None),
        Form::Or => ("or", None),
        Form::List => ("list", None),
        Form::Return => ("return", None),
        Form::Operator(operator) => (operator.name(), None),
        Form::Assign(variable) => ("assign", Some(name(variable))),
        Form::Deref(variable) => ("deref", Some(name(variable))),
        Form::For(variable) => ("for", Some(name(variable))),
        Form::Frame(function) => ("frame", Some(name(function))),
        Form::Use(path) => ("use", Some(Piece::Text(quoted(path)))),
        Form::Call(callee, labels) => {
            for (operand, label) in operands.iter_mut().rev().zip(labels.iter().rev()) {
                operand.splice(0..0, [name(label), Piece::Mark(": ")]);
            }
            match &**callee {
                "init" | "paint" | "clear" | "test" if operands.is_empty() => {
                    return vec![name(callee)];
                }
                _ if is_reserved(callee) || !is_name(callee) => ("call", Some(name(callee))),
                plain => (plain, None),
            }
        }
        Form::Function(function, parameters) => {
            let mut given = operands.into_iter();
            let mut signature = vec![Piece::Mark("[")];
            for (index, (parameter, has_default)) in parameters.iter().enumerate() {
                signature.extend([Piece::Mark(if index > 0 { ", " } else { "" }), name(parameter)]);
                if *has_default {
                    signature.push(Piece::Mark(": "));
                    signature.extend(given.next().into_iter().flatten());
                }
            }
            signature.push(Piece::Mark("]"));
            operands = std::iter::once(signature).chain(given).collect();
            ("fn", Some(name(function)))
        }
        Form::Param(variable, domain, description) => {
            let labels: &[&str] = match domain {
                Domain::Any => &[],
                Domain::Range { inclusive: true } => &["from: ", "to: "],
                Domain::Range { inclusive: false } => &["from: ", "below: "],
                Domain::Choices => &["in: "],
            };
            for (operand, label) in operands[1..].iter_mut().zip(labels) {
                operand.insert(0, Piece::Mark(label));
            }
            if !description.is_empty() {
                operands.push(vec![Piece::Mark("about: "), Piece::Text(quoted(description))]);
            }
            ("param", Some(name(variable)))
        }
    };
    let mut all = vec![Piece::Text(format!("{head}("))];
    for (index, operand) in subject
        .map(|piece| vec![piece])
        .into_iter()
        .chain(operands)
        .enumerate()
    {
        all.push(Piece::Mark(if index > 0 { ", " } else { "" }));
        all.extend(operand);
    }
    all.push(Piece::Mark(")"));
    all
}
