//! Errors and warnings as a user of the library gets them.

use super::report::{self, Excerpt};
use crate::diagnostic::{Mistake, Problem, Span, printable};
use crate::eval::standard;
use crate::syntax::Sources;
use std::fmt;
use std::path::PathBuf;

/// An error or a warning.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// What is wrong.
    pub message: String,
    /// A way out.
    pub help: Option<String>,
    /// Where, if it is in a script.
    pub place: Option<Place>,
    /// Just past the last character that it is about, if it has a place.
    pub end: Option<Place>,
    /// Whether it stopped the work.
    pub severity: Severity,
    /// The calls of the script's functions that led there, innermost first.
    pub calls: Vec<CallSite>,
    /// The edit that `help` describes, if it is a plain one.
    pub fix: Option<Fix>,
    pub(super) excerpt: Option<Excerpt>,
}

/// An edit that mends what a [`Diagnostic`] is about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// Where what is replaced starts.
    pub place: Place,
    /// Just past its last character.
    pub end: Place,
    /// What takes its place.
    pub text: String,
}

/// Whether a [`Diagnostic`] stopped the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// There is no result.
    Error,
    /// There is a result, which may not be the one that was meant.
    Warning,
}

/// A place in a script.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file, as it was named.
    pub path: PathBuf,
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
}

/// A call of one of the script's functions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CallSite {
    /// The function's name.
    pub function: String,
    /// Where it was called.
    pub place: Place,
}

impl Diagnostic {
    /// One with no place, for a front end to show as it shows burin's own.
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            help: None,
            place: None,
            end: None,
            severity,
            calls: Vec::new(),
            fix: None,
            excerpt: None,
        }
    }

    /// Gives it a way out.
    #[must_use]
    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// As a terminal shows it: the message, the line of the script with a caret, the help and the
    /// calls. The only control codes in it are those for `colour`.
    pub fn render(&self, colour: bool) -> String {
        report::render(self, colour)
    }

    pub(crate) fn of(severity: Severity, problem: &Problem, sources: &Sources) -> Self {
        let problem = &standard::at_users_call(problem, sources);
        let call_site = |(function, span): &(String, Span)| CallSite {
            function: function.clone(),
            place: Place::of(*span, sources),
        };
        Self {
            message: problem.message.clone(),
            help: problem.help.clone(),
            place: problem.span.map(|span| Place::of(span, sources)),
            end: problem.span.map(|span| Place::of(span.after(), sources)),
            severity,
            calls: problem.calls.iter().map(call_site).collect(),
            fix: Fix::of(problem, sources),
            excerpt: problem.span.map(|span| Excerpt::round(&sources.locate(span))),
        }
    }

    pub(crate) fn warnings(problems: &[Problem], sources: &Sources) -> Vec<Self> {
        problems
            .iter()
            .map(|problem| Self::of(Severity::Warning, problem, sources))
            .collect()
    }
}

impl Fix {
    fn of(problem: &Problem, sources: &Sources) -> Option<Self> {
        let (mistake, text) = problem.fix.as_ref()?;
        let span = match mistake {
            Mistake::At(span) => *span,
            Mistake::Word(word) => only_place_of(word, problem.span?, sources)?,
        };
        let [place, end] = [span, span.after()].map(|span| Place::of(span, sources));
        Some(Self { place, end, text: text.clone() })
    }
}

/// Where `word` stands by itself in `span`, if it does so just once.
fn only_place_of(word: &str, span: Span, sources: &Sources) -> Option<Span> {
    let text = sources.text(span);
    let is_letter = |character: char| character.is_alphanumeric() || character == '_';
    let mut starts = text.match_indices(word).map(|(start, _)| start).filter(|&start| {
        !text[..start].ends_with(is_letter) && !text[start + word.len()..].starts_with(is_letter)
    });
    let start = span.start + starts.next().filter(|_| starts.next().is_none())? as u32;
    Some(Span { start, end: start + word.len() as u32 })
}

impl Place {
    /// Where `span` starts.
    pub(super) fn of(span: Span, sources: &Sources) -> Self {
        let found = sources.locate(span);
        Self {
            path: found.file.path.clone(),
            line: found.line,
            column: found.column,
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}:{}", printable(&self.path.to_string_lossy()), self.line, self.column)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(out, "{place}: ")?;
        }
        out.write_str(&printable(&self.message))?;
        if let Some(help) = &self.help {
            write!(out, " ({})", printable(help))?;
        }
        Ok(())
    }
}
