//! A diagnostic drawn by miette: the line, a caret and a way out.

use super::{CallSite, Diagnostic, Severity};
use crate::diagnostic::{counted, is_unprintable, printable};
use crate::syntax::Location;
use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, MietteError,
    MietteSpanContents, SourceCode, SourceSpan, SpanContents, ThemeCharacters, ThemeStyles,
};

/// The characters of a long line that are shown before the place. Twice as many are shown after.
const CONTEXT: usize = 70;
/// Of a long chain of calls, this many are shown at each end.
const CALLS_SHOWN: usize = 5;

/// Just the part of one line that a report shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Excerpt {
    file: String,
    text: String,
    /// From 0.
    line: usize,
    /// From 0.
    column: usize,
    /// The bytes of `text` to underline.
    marked: SourceSpan,
}

fn visible(character: char) -> char {
    match character {
        '\t' => ' ',
        _ if is_unprintable(character) => '\u{fffd}',
        _ => character,
    }
}

impl Excerpt {
    /// The line at which `location` starts.
    pub fn round(location: &Location) -> Self {
        let (before, after) = location.file.text.split_at(location.range.start);
        let before = &before[location.line_start..];
        let mut text = match before.char_indices().rev().nth(CONTEXT) {
            Some((at, cut)) => format!("…{}", &before[at + cut.len_utf8()..]),
            None => before.to_owned(),
        };
        text = text.chars().map(visible).collect();
        let start = text.len();
        let mut end = start;
        let rest_of_line = after.char_indices().take_while(|&(_, character)| character != '\n');
        for (count, (offset, character)) in rest_of_line.take(2 * CONTEXT + 1).enumerate() {
            text.push(if count == 2 * CONTEXT {
                '…'
            } else {
                visible(character)
            });
            if offset < location.range.len() {
                end = text.len();
            }
        }
        // The caret for something missing stands just past the text.
        if start == text.len() {
            text.push(' ');
            end += 1;
        }
        Self {
            file: printable(&location.file.path.to_string_lossy()),
            text,
            line: location.line - 1,
            column: location.column - 1,
            marked: (start..end).into(),
        }
    }
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        Ok(Box::new(MietteSpanContents::new_named(
            self.file.clone(),
            self.text.as_bytes(),
            (0..self.text.len()).into(),
            self.line,
            self.column,
            1,
        )))
    }
}

/// Ends with a line end.
pub fn render(diagnostic: &Diagnostic, colour: bool) -> String {
    let mut text = String::new();
    if handler(colour)
        .render_report(&mut text, report(diagnostic).as_ref())
        .is_err()
    {
        text = format!("{diagnostic}\n");
    }
    text.trim_start().to_owned() + &calls(&diagnostic.calls)
}

fn report(diagnostic: &Diagnostic) -> miette::Report {
    let severity = match diagnostic.severity {
        Severity::Error => miette::Severity::Error,
        Severity::Warning => miette::Severity::Warning,
    };
    let mut plain = MietteDiagnostic::new(printable(&diagnostic.message)).with_severity(severity);
    plain.help = diagnostic.help.as_deref().map(printable);
    match &diagnostic.excerpt {
        Some(excerpt) => {
            let labelled = plain.with_label(LabeledSpan::underline(excerpt.marked));
            miette::Report::new(labelled).with_source_code(excerpt.clone())
        }
        None => miette::Report::new(plain),
    }
}

fn handler(colour: bool) -> GraphicalReportHandler {
    let characters = ThemeCharacters {
        error: "error:".into(),
        warning: "warning:".into(),
        underline: '^',
        uarrow: '^',
        ..ThemeCharacters::unicode()
    };
    let styles = if colour {
        ThemeStyles::ansi()
    } else {
        ThemeStyles::none()
    };
    GraphicalReportHandler::new_themed(GraphicalTheme { characters, styles })
        .with_wrap_lines(false)
        .with_links(false)
}

fn calls(calls: &[CallSite]) -> String {
    let hidden = CALLS_SHOWN..calls.len().saturating_sub(CALLS_SHOWN);
    let mut text = String::new();
    for (index, CallSite { function, place }) in calls.iter().enumerate() {
        if !hidden.contains(&index) {
            text += &format!("  in `{}`, called at {place}\n", printable(function));
        } else if index == hidden.start {
            text += &format!("  … {} …\n", counted(hidden.len(), "more call", "more calls"));
        }
    }
    text
}
