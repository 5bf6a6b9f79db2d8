//! Terms as text that parses back to them.

use super::lexer::is_name;
use super::vocabulary::{BracedHead, COMMANDS, Head, VECTOR, is_reserved};
use super::{Argument, Clause, Domain, Field, Form, Formal, Ident, Leaf, Pattern, Stage, Term};
use crate::diagnostic::is_unprintable;
use std::borrow::Cow;
use std::fmt::{self, Display};

/// A string as both spellings write it.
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

impl<V: Leaf> Display for Term<V> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&Printer::WHOLE.text(self))
    }
}

/// Prints without recursion, and can stop early.
pub struct Printer {
    /// In bytes; the rest is shown as `…`.
    pub width: usize,
}

impl Printer {
    /// Leaves nothing out.
    pub const WHOLE: Self = Self { width: usize::MAX };

    /// The term as a term file has it.
    pub fn text<V: Leaf>(&self, term: &Term<V>) -> String {
        let mut text = String::new();
        let mut pending = vec![Piece::Term(term)];
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Text(words) => text += &words,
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

/// A part of the output that is yet to be written.
enum Piece<'a, V> {
    Text(Cow<'a, str>),
    Term(&'a Term<V>),
}

/// The pieces of `head(a, b, …)` or of `[a, b, …]`, as they are put together.
struct Group<'a, V> {
    pieces: Vec<Piece<'a, V>>,
    is_empty: bool,
}

impl<'a, V> Group<'a, V> {
    fn new(head: &'a str, bracket: &'a str) -> Self {
        let pieces = vec![Piece::Text(head.into()), Piece::Text(bracket.into())];
        Self { pieces, is_empty: true }
    }

    fn entry(mut self, pieces: impl IntoIterator<Item = Piece<'a, V>>) -> Self {
        if !std::mem::take(&mut self.is_empty) {
            self.pieces.push(Piece::Text(", ".into()));
        }
        self.pieces.extend(pieces);
        self
    }

    fn name(self, text: &'a str) -> Self {
        self.entry([name(text)])
    }

    fn terms(mut self, terms: impl IntoIterator<Item = &'a Term<V>>) -> Self {
        for term in terms {
            self = self.entry([Piece::Term(term)]);
        }
        self
    }

    fn labelled(self, label: &'a str, piece: Piece<'a, V>) -> Self {
        self.entry([name(label), Piece::Text(": ".into()), piece])
    }

    fn close(mut self, bracket: &'a str) -> Vec<Piece<'a, V>> {
        self.pieces.push(Piece::Text(bracket.into()));
        self.pieces
    }
}

fn head<'a, V>(head: Head) -> Group<'a, V> {
    applied(head.spelling())
}

fn braced<'a, V>(head: BracedHead) -> Group<'a, V> {
    Group::new(head.spelling(), "{")
}

fn under_way<'a, V>(stage: Stage) -> Group<'a, V> {
    braced(match stage {
        Stage::Turn => BracedHead::Turn,
        Stage::Collect => BracedHead::Collect,
        Stage::Yield => BracedHead::Yield,
    })
}

fn applied<V>(word: &str) -> Group<'_, V> {
    Group::new(word, "(")
}

fn name<V>(text: &str) -> Piece<'_, V> {
    if is_name(text) {
        Piece::Text(text.into())
    } else {
        string(text)
    }
}

fn string<'a, V>(text: &str) -> Piece<'a, V> {
    Piece::Text(quoted(text).into())
}

fn pieces<V: Leaf>(term: &Term<V>) -> Vec<Piece<'_, V>> {
    let group = match &term.form {
        Form::Value(value) => return vec![Piece::Text(value.to_string().into())],
        Form::Seq { first, rest } => head(Head::Seq).terms([first, rest]),
        Form::Assign { variable, value } => head(Head::Assign).name(&variable.text).terms([value]),
        Form::Deref { variable } => head(Head::Deref).name(&variable.text),
        Form::If { condition, then, otherwise } => {
            head(Head::If).terms([condition, then, otherwise])
        }
        Form::While { condition, body } => head(Head::While).terms([condition, body]),
        Form::For { pattern, over, body } => {
            head(Head::For).entry(names(pattern)).terms([over, body])
        }
        Form::Unpack { pattern, value } => head(Head::Assign).entry(names(pattern)).terms([value]),
        Form::Break => return vec![name("break")],
        Form::Continue => return vec![name("continue")],
        Form::Comprehension { clauses, item } => return comprehension(clauses, item),
        Form::Record { fields } => return record(fields),
        Form::Field { record, name } => {
            return braced(BracedHead::Field).name(&name.text).terms([record]).close("}");
        }
        Form::UnderWay { stage, operands } => return under_way(*stage).terms(operands).close("}"),
        Form::And { left, right } => head(Head::And).terms([left, right]),
        Form::Or { left, right } => head(Head::Or).terms([left, right]),
        Form::Unary { operator, operand } => applied(operator.name()).terms([operand]),
        Form::Binary { operator, left, right } => applied(operator.name()).terms([left, right]),
        Form::List { items } => head(Head::List).terms(items),
        Form::Call { callee, arguments } => return call(callee, arguments),
        Form::Function { name, parameters, body } => head(Head::Function)
            .name(&name.text)
            .entry(signature(parameters))
            .terms([body]),
        Form::Return { value } => head(Head::Return).terms([value]),
        Form::Param { variable, default, domain, description, group } => {
            let start = head(Head::Param).name(&variable.text).terms([default]);
            param(start, domain, [("about", description), ("group", group)])
        }
        Form::Use { path } => head(Head::Use).entry([string(path)]),
        Form::Frame { name, body } => head(Head::Frame).name(name).terms([body]),
    };
    group.close(")")
}

fn names<V>(pattern: &Pattern) -> Vec<Piece<'_, V>> {
    match pattern {
        Pattern::Name(only) => vec![name(&only.text)],
        Pattern::Items { items, .. } => items
            .iter()
            .map(names)
            .fold(Group::new("", "["), Group::entry)
            .close("]"),
    }
}

fn comprehension<'a, V>(clauses: &'a [Clause<V>], item: &'a Term<V>) -> Vec<Piece<'a, V>> {
    let mut inner = under_way(Stage::Yield).terms([item]).close("}");
    for clause in clauses.iter().rev() {
        let start = match clause {
            Clause::For { pattern, .. } => head(Head::For).entry(names(pattern)),
            Clause::If { .. } => head(Head::If),
        };
        inner = start.terms([clause.term()]).entry(inner).close(")");
    }
    braced(BracedHead::Comprehension).entry(inner).close("}")
}

fn record<V>(fields: &[Field<V>]) -> Vec<Piece<'_, V>> {
    let mut group = braced(BracedHead::Record);
    for Field { name, value } in fields {
        group = group.labelled(&name.text, Piece::Term(value));
    }
    group.close("}")
}

/// The numbers of the vector that `vec` with these arguments spells, if it spells one.
pub(super) fn spelt_vector<V: Leaf>(arguments: &[Argument<V>]) -> Option<Vec<f64>> {
    let is_plain = arguments.iter().all(|argument| argument.label.is_none());
    if !is_plain || !(2..=3).contains(&arguments.len()) {
        return None;
    }
    arguments
        .iter()
        .map(|argument| argument.value.as_value()?.as_real())
        .collect()
}

fn call<'a, V: Leaf>(callee: &'a Ident, arguments: &'a [Argument<V>]) -> Vec<Piece<'a, V>> {
    let mut group = match &*callee.text {
        word if arguments.is_empty() && COMMANDS.contains(&word) => {
            return vec![name(word)];
        }
        word if is_reserved(word) || !is_name(word) => head(Head::Call).name(word),
        VECTOR if spelt_vector(arguments).is_some() => head(Head::Call).name(VECTOR),
        word => applied(word),
    };
    for Argument { label, value } in arguments {
        group = match label {
            Some(label) => group.labelled(&label.text, Piece::Term(value)),
            None => group.terms([value]),
        };
    }
    group.close(")")
}

fn signature<V>(parameters: &[Formal<V>]) -> Vec<Piece<'_, V>> {
    let mut group = Group::new("", "[");
    for Formal { name, default } in parameters {
        group = match default {
            Some(default) => group.labelled(&name.text, Piece::Term(default)),
            None => group.name(&name.text),
        };
    }
    group.close("]")
}

fn param<'a, V>(
    start: Group<'a, V>,
    domain: &'a Domain<V>,
    texts: [(&'static str, &str); 2],
) -> Group<'a, V> {
    let mut group = match domain {
        Domain::Any => start,
        Domain::Range { low, high, inclusive } => start
            .labelled("from", Piece::Term(low))
            .labelled(if *inclusive { "to" } else { "below" }, Piece::Term(high)),
        Domain::Choices { list } => start.labelled("in", Piece::Term(list)),
    };
    for (label, text) in texts.into_iter().filter(|entry| !entry.1.is_empty()) {
        group = group.labelled(label, string(text));
    }
    group
}
