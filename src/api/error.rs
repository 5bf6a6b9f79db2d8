use crate::diagnostic::{Problem, printable};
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

/// Why a script could not be read, run or meshed.
#[derive(Clone)]
pub struct Error {
    pub(crate) problems: Vec<Problem>,
    pub(crate) sources: Sources,
}

impl Diagnostic {
    pub(crate) fn of(problem: &Problem, sources: &Sources) -> Self {
        let place = problem.span.map(|span| sources.locate(span)).map(|found| Place {
            path: found.file.path.clone(),
            line: found.line,
            column: found.column,
        });
        Self {
            message: problem.message.clone(),
            help: problem.help.clone(),
            place,
        }
    }

    pub(crate) fn all(problems: &[Problem], sources: &Sources) -> Vec<Self> {
        problems.iter().map(|problem| Self::of(problem, sources)).collect()
    }
}

impl Error {
    pub(crate) fn new(problem: Problem, sources: &Sources) -> Self {
        Self { problems: vec![problem], sources: sources.clone() }
    }

    pub(crate) fn unplaced(problem: Problem) -> Self {
        Self::new(problem, &Sources::default())
    }

    /// One at least; several for a script with several syntax errors.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        Diagnostic::all(&self.problems, &self.sources)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}:{}", printable(&self.path.to_string_lossy()), self.line, self.column)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.place.iter().try_for_each(|place| write!(out, "{place}: "))?;
        out.write_str(&printable(&self.message))?;
        self.help
            .iter()
            .try_for_each(|help| write!(out, " ({})", printable(help)))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(
            &self
                .diagnostics()
                .iter()
                .map(Diagnostic::to_string)
                .collect::<Vec<_>>()
                .join("\n"),
        )
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Error {}
