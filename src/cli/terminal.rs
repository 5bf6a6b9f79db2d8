//! Standard output and standard error. Users' text reaches neither with control characters in it.

use super::{Done, Failure, error, json, progress};
use burin::Diagnostic;
use burin::wording::{counted, figure, printable, reason};
use serde_json::{Value as Json, json};
use std::io::{ErrorKind, IsTerminal, Write};

/// More warnings would scroll the first away.
const MOST_SHOWN: usize = 20;

/// The two streams, and the flags that say what goes to them.
pub struct Terminal {
    pub json: bool,
    pub deny_warnings: bool,
    colour: bool,
}

impl Terminal {
    /// It has colour if standard error is a terminal that wants it.
    pub fn new(json: bool, deny_warnings: bool) -> Self {
        let is_forbidden = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        Self {
            json,
            deny_warnings,
            colour: std::io::stderr().is_terminal() && !is_forbidden,
        }
    }

    /// Writes to standard output, as they are.
    pub fn bytes(&self, bytes: &[u8]) -> Done {
        let mut out = std::io::stdout().lock();
        out.write_all(bytes)
            .and_then(|()| out.flush())
            .map_err(output_failure)
    }

    /// A line on standard output.
    pub fn line(&self, text: &str) -> Done {
        self.bytes((printable(text) + "\n").as_bytes())
    }

    /// A line of JSON on standard output.
    pub fn json_line(&self, value: &Json) -> Done {
        self.bytes(format!("{value}\n").as_bytes())
    }

    /// A line on standard error. If that is closed there is no one to tell.
    pub fn note(&self, text: &str) {
        self.rendered(&(printable(text) + "\n"));
    }

    fn rendered(&self, text: &str) {
        progress::aside(|| _ = std::io::stderr().write_all(text.as_bytes()));
    }

    /// Shows each on standard error, with its line of the script.
    pub fn show(&self, diagnostics: &[Diagnostic]) {
        for diagnostic in diagnostics {
            self.rendered(&diagnostic.render(self.colour));
        }
    }

    /// Shows the warnings, and fails if `--deny-warnings` was given.
    pub fn warnings(&self, warnings: &[Diagnostic]) -> Done {
        let (shown, hidden) = warnings.split_at(warnings.len().min(MOST_SHOWN));
        self.show(shown);
        if !hidden.is_empty() {
            self.note(&format!("and {}", counted(hidden.len(), "more warning", "more warnings")));
        }
        if self.deny_warnings && !warnings.is_empty() {
            let count = counted(warnings.len(), "warning", "warnings");
            return Err(error(format!("{count}, and `--deny-warnings` was given")).into());
        }
        Ok(())
    }

    /// Reports a failure, and gives the exit status.
    pub fn conclude(&self, result: Done) -> u8 {
        match result {
            Ok(()) | Err(Failure::ClosedPipe) => 0,
            Err(Failure::Reported) => 1,
            Err(Failure::Input(errors)) => {
                self.show(&errors);
                if self.json {
                    _ = self.json_line(&json!({ "errors": json::diagnostics(&errors) }));
                }
                1
            }
            Err(Failure::Usage(message)) => {
                self.note(&format!("error: {message}\n\nFor more information, try '--help'."));
                2
            }
        }
    }
}

/// What it means that standard output could not be written to.
pub fn output_failure(cause: std::io::Error) -> Failure {
    match cause.kind() {
        ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => error(format!("cannot write to standard output: {}", reason(&cause))).into(),
    }
}

/// The sides of a box.
pub fn size([low, high]: [[f64; 3]; 2]) -> [f64; 3] {
    [0, 1, 2].map(|axis| high[axis] - low[axis])
}

/// "10 × 20 × 3 mm".
pub fn size_text(bounds: [[f64; 3]; 2]) -> String {
    size(bounds).map(figure).join(" × ") + " mm"
}
