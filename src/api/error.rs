//! The one error type.

use super::{Diagnostic, Severity};
use crate::diagnostic::{Cause, Problem};
use crate::syntax::Sources;
use std::fmt;

/// Why a script could not be read, run or meshed.
#[derive(Clone)]
pub struct Error {
    pub(crate) problems: Vec<Problem>,
    pub(crate) sources: Sources,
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
        let located = |problem| Diagnostic::of(Severity::Error, problem, &self.sources);
        self.problems.iter().map(located).collect()
    }

    /// Whether a [`CancelToken`](crate::CancelToken) stopped the work.
    pub fn is_cancelled(&self) -> bool {
        self.problems[0].cause == Cause::Cancelled
    }

    /// Whether the script turned its parameters' values down: by `require`, or by a range that
    /// follows another parameter. A property test skips such values.
    pub fn is_rejection(&self) -> bool {
        self.problems[0].cause == Cause::Rejected
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let lines: Vec<String> = self.diagnostics().iter().map(Diagnostic::to_string).collect();
        out.write_str(&lines.join("\n"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Error {}
