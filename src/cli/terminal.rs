//! Standard output and standard error. Users' text reaches neither with control characters in it.

pub(super) mod report;

use super::{Done, Failure};
use crate::api::{Diagnostic, Error, reason};
use crate::diagnostic::{Problem, counted, printable};
use crate::eval::Value;
use crate::mesh::Measures;
use crate::syntax::{Name, Sources};
use serde_json::{Value as Json, json};
use std::io::{ErrorKind, IsTerminal, Write};

/// More would scroll the first away.
const MOST_SHOWN: usize = 20;

pub struct Terminal {
    pub json: bool,
    deny_warnings: bool,
    colour: bool,
}

impl Terminal {
    pub fn new(json: bool, deny_warnings: bool) -> Self {
        let forbidden = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        Self {
            json,
            deny_warnings,
            colour: std::io::stderr().is_terminal() && !forbidden,
        }
    }

    pub fn bytes(&self, bytes: &[u8]) -> Done {
        let mut out = std::io::stdout().lock();
        out.write_all(bytes)
            .and_then(|()| out.flush())
            .map_err(output_failure)
    }

    pub fn line(&self, text: &str) -> Done {
        self.bytes((printable(text) + "\n").as_bytes())
    }

    pub fn json_line(&self, value: &Json) -> Done {
        self.bytes(format!("{value}\n").as_bytes())
    }

    /// A line on standard error. If that is closed there is no one to tell.
    pub fn note(&self, text: &str) {
        self.rendered(&(printable(text) + "\n"));
    }

    fn rendered(&self, text: &str) {
        super::progress::aside(|| _ = std::io::stderr().write_all(text.as_bytes()));
    }

    pub fn errors(&self, error: &Error) {
        error.problems.iter().for_each(|problem| {
            self.rendered(&report::render(problem, &error.sources, false, self.colour))
        });
    }

    /// Shows the warnings, and fails if `--deny-warnings` was given.
    pub fn warnings(&self, warnings: &[Problem], sources: &Sources) -> Done {
        warnings.iter().take(MOST_SHOWN).for_each(|warning| {
            self.rendered(&report::render(warning, sources, true, self.colour))
        });
        if warnings.len() > MOST_SHOWN {
            self.note(&format!(
                "and {}",
                counted(warnings.len() - MOST_SHOWN, "more warning", "more warnings")
            ));
        }
        if self.deny_warnings && !warnings.is_empty() {
            return Err(Problem::new(format!(
                "{}, and `--deny-warnings` was given",
                counted(warnings.len(), "warning", "warnings")
            ))
            .into());
        }
        Ok(())
    }

    /// Reports a failure, and gives the exit status.
    pub fn conclude(&self, result: Done) -> u8 {
        match result {
            Ok(()) | Err(Failure::ClosedPipe) => 0,
            Err(Failure::Reported) => 1,
            Err(Failure::Input(error)) => {
                self.errors(&error);
                if self.json {
                    _ = self.json_line(
                        &json!({ "errors": diagnostics_json(&error.problems, &error.sources) }),
                    );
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

pub fn output_failure(error: std::io::Error) -> Failure {
    match error.kind() {
        ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Problem::new(format!("cannot write to standard output: {}", reason(&error))).into(),
    }
}

pub fn diagnostics_json(problems: &[Problem], sources: &Sources) -> Json {
    let entry = |Diagnostic { message, help, place }| {
        let (file, line, column) = place.map_or((None, None, None), |place| {
            (Some(place.path.to_string_lossy().into_owned()), Some(place.line), Some(place.column))
        });
        json!({ "message": message, "help": help, "file": file, "line": line, "column": column })
    };
    Diagnostic::all(problems, sources).into_iter().map(entry).collect()
}

pub fn value_json(value: &Value) -> Json {
    match value {
        Value::Int(number) | Value::Quotient(number, _) => json!(number),
        Value::Real(number) => json!(number),
        Value::Bool(truth) => json!(truth),
        Value::Str(text) => json!(**text),
        Value::List(items) => items.iter().map(value_json).collect(),
        Value::Solid(handle) => json!({ "solid": handle }),
        Value::Outline(handle) => json!({ "outline": handle }),
        Value::Empty | Value::Done => Json::Null,
    }
}

pub fn store_json(store: &[(Name, Value)]) -> Json {
    store
        .iter()
        .map(|(name, value)| (name.to_string(), value_json(value)))
        .collect()
}

pub fn measures_json(measures: &Measures, closed: bool) -> Json {
    let Measures { volume, area, bounds, bodies, triangles } = measures;
    json!({ "volume": volume, "area": area, "bounds": [bounds.min.to_array(), bounds.max.to_array()], "triangles": triangles, "bodies": bodies, "closed": closed })
}

/// To two decimals, or to three figures if it is small.
pub fn figure(number: f64) -> String {
    let decimals = if number == 0.0 {
        0
    } else {
        (2.0 - number.abs().log10().floor()).clamp(2.0, 12.0) as usize
    };
    let digits = format!("{number:.decimals$}");
    if digits.contains('.') {
        digits.trim_end_matches('0').trim_end_matches('.').to_owned()
    } else {
        digits
    }
}

pub fn size_text(measures: &Measures) -> String {
    measures.bounds.size().to_array().map(figure).join(" × ") + " mm"
}
