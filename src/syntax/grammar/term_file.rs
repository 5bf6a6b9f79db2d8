//! The grammar of a term file, in which commas may be left out.
//!
//! ```text
//! term      = literal | word | wrapper "(" literal ")" | "[" entry* "]"
//!           | word "(" (name | pattern)? signature? entry* ")" | word? "{" name? entry* "}"
//! pattern   = "[" (name | pattern)* "]"
//! entry     = (name ":")? term
//! signature = "[" (name (":" term)?)* "]"
//! ```
//!
//! A `seq` may be of any depth, so the nodes that hold terms wait on a stack, and do not recurse.
//! Parsing stops at the first error: the rest of the file, and each node still open, is an error
//! node.

use super::{
    Failure, Input, Parsed, abandon, finish, finish_error, here, literal, lookahead, mark, need,
    nested, node, required, string,
};
use crate::diagnostic::{Problem, Span};
use crate::limits;
use crate::syntax::Literal;
use crate::syntax::lexer::Lexeme;
use crate::syntax::tree::Marker;
use crate::syntax::view::NodeKind as N;
use crate::syntax::vocabulary::{BracedHead, Head, TokenKind as T, WRAPPERS};
use winnow::combinator::{alt, cond, eof, not, opt, repeat};
use winnow::prelude::*;
use winnow::token::{any, take_till};

/// A node that has begun, and not ended.
struct Open {
    kind: N,
    start: Marker,
    /// Whether one of its entries has had a label.
    has_labels: bool,
    /// How many of the open brackets, up to its own, are not those of a `seq`.
    nesting: u32,
}

/// The open nodes, outermost first.
#[derive(Default)]
struct Stack(Vec<Open>);

/// Where one step of reading stopped.
#[derive(Clone, Copy, PartialEq)]
enum Stop {
    AfterBracket,
    /// A comma may follow.
    AfterItem,
}

/// Reads every token.
pub(super) fn whole(input: &mut Input) {
    let mut stack = Stack::default();
    let mut step_start = mark(input);
    if let Err(failure) = stack.read(input, &mut step_start) {
        input.state.reports.add(failure);
        abandon(input, step_start);
        for open in stack
            .0
            .iter()
            .rev()
            .filter(|open| open.start.token < step_start.token)
        {
            finish_error(input, open.start);
        }
    }
}

impl Stack {
    /// Keeps `step_start` at the first token that no open node has yet taken in.
    fn read(&mut self, input: &mut Input, step_start: &mut Marker) -> Parsed {
        let mut stop = self.begin_term(input)?;
        while let Some(innermost) = self.0.last() {
            let is_bracket = matches!(innermost.kind, N::Application | N::Signature);
            cond(is_bracket && stop == Stop::AfterItem, opt(T::Comma)).parse_next(input)?;
            *step_start = mark(input);
            stop = match innermost.kind {
                N::Application => self.entry(input)?,
                N::Signature => self.formal(input)?,
                // It was waiting for one term, which has now ended.
                _ => self.close(input)?,
            };
        }
        *step_start = mark(input);
        let mut end = required(eof.void(), |cursor| {
            let problem = cursor.expected("the end of the file");
            problem.help("a term file holds one term; join several with `seq`")
        });
        end.parse_next(input)
    }

    fn nesting(&self) -> u32 {
        self.0.last().map_or(0, |open| open.nesting)
    }

    fn open(&mut self, kind: N, start: Marker) {
        self.0
            .push(Open { kind, start, has_labels: false, nesting: self.nesting() });
    }

    fn close(&mut self, input: &mut Input) -> Parsed<Stop> {
        let open = self.0.pop().expect("only what is open is closed");
        finish(input, open.kind, open.start)?;
        Ok(Stop::AfterItem)
    }

    /// Reads a term that holds no others, or the start of one that does.
    fn begin_term(&mut self, input: &mut Input) -> Parsed<Stop> {
        match lookahead(input)? {
            [T::LeftBracket | T::LeftBrace, _] => return self.begin_application(input),
            [T::Name, T::LeftBrace] if BracedHead::spelt(here(input).text(0)).is_some() => {
                return self.begin_application(input);
            }
            [word, T::LeftParen] if word.is_word() => {
                if !WRAPPERS.contains(&here(input).text(0)) {
                    return self.begin_application(input);
                }
                node(N::Wrapped, wrapped).parse_next(input)?
            }
            _ => {
                let leaf = alt((node(N::Word, word), node(N::Constant, literal)));
                required(leaf, |cursor| cursor.expected("a term")).parse_next(input)?
            }
        };
        Ok(Stop::AfterItem)
    }

    fn begin_application(&mut self, input: &mut Input) -> Parsed<Stop> {
        let start = mark(input);
        let cursor = here(input);
        let head = Head::spelt(cursor.text(0));
        let nesting = self.nesting() + u32::from(head != Some(Head::Seq));
        if nesting > limits::NESTING + 2 {
            return Err(Failure::TooDeep(cursor.span(0)));
        }
        let bracket = alt((T::LeftParen, T::LeftBrace));
        alt((T::LeftBracket, T::LeftBrace, (word, bracket).void())).parse_next(input)?;
        let is_braced = cursor.kind(1) == T::LeftBrace;
        let is_field = is_braced && BracedHead::spelt(cursor.text(0)) == Some(BracedHead::Field);
        if matches!(head, Some(Head::Assign | Head::For)) && cursor.kind(2) == T::LeftBracket {
            pattern(input)?;
        } else if is_field || head.is_some_and(Head::has_subject) {
            (name, opt(T::Comma)).parse_next(input)?;
        }
        let signature_start = mark(input);
        let signature =
            cond(head == Some(Head::Function), need(T::LeftBracket)).parse_next(input)?;
        self.0
            .push(Open { kind: N::Application, start, has_labels: false, nesting });
        if signature.is_some() {
            self.open(N::Signature, signature_start);
        }
        Ok(Stop::AfterBracket)
    }

    /// Reads the start of an application's next entry, or its closing bracket.
    fn entry(&mut self, input: &mut Input) -> Parsed<Stop> {
        let start = mark(input);
        let cursor = here(input);
        let application = self.0.last_mut().expect("an entry is in an application");
        let head = cursor.tokens[application.start.token as usize];
        let close = match (head.kind, cursor.tokens[application.start.token as usize + 1].kind) {
            (T::LeftBracket, _) => T::RightBracket,
            (T::LeftBrace, _) | (_, T::LeftBrace) => T::RightBrace,
            _ => T::RightParen,
        };
        match lookahead(input)? {
            [next, _] if next == close => {
                any::<_, Failure>(input)?;
                return self.close(input);
            }
            [T::End, _] => return Err(never_closed(cursor.file.slice(head.span), head.span).into()),
            [_, T::Colon] => {
                application.has_labels = true;
                (name, T::Colon).parse_next(input)?;
            }
            _ if application.has_labels => {
                let problem = cursor.expected("a named argument");
                return Err(problem.help("positional arguments come first").into());
            }
            _ => {}
        }
        self.open(N::Argument, start);
        self.begin_term(input)
    }

    /// Reads the start of a signature's next parameter, or its closing bracket.
    fn formal(&mut self, input: &mut Input) -> Parsed<Stop> {
        if opt(T::RightBracket).parse_next(input)?.is_some() {
            return self.close(input);
        }
        self.open(N::Formal, mark(input));
        match (name, opt(T::Colon)).parse_next(input)? {
            (_, Some(())) => self.begin_term(input),
            (_, None) => self.close(input),
        }
    }
}

fn never_closed(head: &str, span: Span) -> Problem {
    Problem::new(format!("this `{head}` is never closed"))
        .help("add the missing bracket")
        .at(span)
}

fn word(input: &mut Input) -> Parsed {
    any.verify(|token: &Lexeme| token.kind.is_word())
        .void()
        .parse_next(input)
}

/// A word or a string, which must come next.
fn name(input: &mut Input) -> Parsed {
    let cursor = here(input);
    if cursor.kind(0).is_word() {
        return word(input);
    }
    string(input, || cursor.expected("a name"))
}

/// A name or patterns in brackets, with any comma after it.
fn pattern(input: &mut Input) -> Parsed {
    let items = repeat::<_, _, (), _, _>(0.., (not(T::RightBracket), nested(pattern)));
    let bracketed = node(N::Pattern, (T::LeftBracket, items, T::RightBracket));
    (alt((bracketed, node(N::Target, name))), opt(T::Comma))
        .void()
        .parse_next(input)
}

/// `int32(3)` and the like. `string(…)` also takes bare text.
fn wrapped(input: &mut Input) -> Parsed {
    let wrapper = here(input).text(0);
    (word, T::LeftParen).parse_next(input)?;
    let cursor = here(input);
    if wrapper == "string" && cursor.kind(0) != T::Str {
        take_till::<_, _, Failure>(0.., |token: &Lexeme| token.kind == T::RightParen)
            .parse_next(input)?;
    } else {
        let content = alt((literal.map(Some), word.map(|()| Literal::truth(cursor.text(0)))));
        let content = opt(content).parse_next(input)?.flatten();
        if content.and_then(|content| content.wrapped_in(wrapper)).is_none() {
            return Err(cursor.expected(&format!("what `{wrapper}` holds")).into());
        }
    }
    need(T::RightParen).parse_next(input)
}
