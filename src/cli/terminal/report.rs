//! A problem drawn by miette: the line, a caret and a way out.

use crate::api::Diagnostic;
use crate::diagnostic::{Problem, counted, is_unprintable, printable};
use crate::syntax::{Location, Sources};
use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, MietteError,
    MietteSpanContents, Severity, SourceCode, SourceSpan, SpanContents, ThemeCharacters,
    ThemeStyles,
};

/// The characters of a long line that are shown on each side of the place.
const CONTEXT: usize = 70;
/// Of a long chain of calls, this many are shown at each end.
const CALLS_SHOWN: usize = 5;

/// Just the part of one line that a report shows.
#[derive(Debug)]
struct Excerpt {
    name: String,
    text: String,
    line: usize,
    column: usize,
}

impl Excerpt {
    /// Also gives the place within the excerpt.
    fn round(location: &Location) -> (Self, SourceSpan) {
        let text = &location.file.text;
        let visible = |character: char| match character {
            '\t' => ' ',
            _ if is_unprintable(character) => '\u{fffd}',
            _ => character,
        };
        let before: Vec<char> = text[location.line_start..location.range.start]
            .chars()
            .rev()
            .take(CONTEXT)
            .map(visible)
            .collect();
        let mut shown: String = (location.column > CONTEXT + 1)
            .then_some('…')
            .into_iter()
            .chain(before.into_iter().rev())
            .collect();
        let (start, mut end) = (shown.len(), shown.len());
        for (count, (offset, character)) in text[location.range.start..]
            .char_indices()
            .take_while(|entry| entry.1 != '\n')
            .enumerate()
        {
            shown.push(if count == 2 * CONTEXT {
                '…'
            } else {
                visible(character)
            });
            if offset < location.range.len() {
                end = shown.len();
            }
            if count == 2 * CONTEXT {
                break;
            }
        }
        // The caret for something missing stands just past the text.
        if start == shown.len() {
            shown.push(' ');
            end += 1;
        }
        let name = printable(&location.file.path.to_string_lossy());
        (
            Self {
                name,
                text: shown,
                line: location.line - 1,
                column: location.column - 1,
            },
            (start..end).into(),
        )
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
            self.name.clone(),
            self.text.as_bytes(),
            (0..self.text.len()).into(),
            self.line,
            self.column,
            1,
        )))
    }
}

pub fn render(problem: &Problem, sources: &Sources, is_warning: bool, colour: bool) -> String {
    let mut diagnostic = MietteDiagnostic::new(printable(&problem.message))
        .with_severity(if is_warning { Severity::Warning } else { Severity::Error });
    diagnostic.help = problem.help.as_deref().map(printable);
    let report = match problem.span.map(|span| Excerpt::round(&sources.locate(span))) {
        Some((excerpt, place)) => {
            miette::Report::new(diagnostic.with_label(LabeledSpan::underline(place)))
                .with_source_code(excerpt)
        }
        None => miette::Report::new(diagnostic),
    };
    let characters = ThemeCharacters {
        error: "error:".into(),
        warning: "warning:".into(),
        underline: '^',
        uarrow: '^',
        ..ThemeCharacters::unicode()
    };
    let theme = GraphicalTheme {
        characters,
        styles: if colour {
            ThemeStyles::ansi()
        } else {
            ThemeStyles::none()
        },
    };
    let mut text = String::new();
    if GraphicalReportHandler::new_themed(theme)
        .with_wrap_lines(false)
        .with_links(false)
        .render_report(&mut text, report.as_ref())
        .is_err()
    {
        text = format!("{}\n", Diagnostic::of(problem, sources));
    }
    text.trim_start().to_owned() + &calls(problem, sources)
}

fn calls(problem: &Problem, sources: &Sources) -> String {
    let hidden = CALLS_SHOWN..problem.calls.len().saturating_sub(CALLS_SHOWN);
    let mut text = String::new();
    for (index, (name, span)) in problem.calls.iter().enumerate() {
        if !hidden.contains(&index) {
            let place = Diagnostic::of(&Problem::new("").at(*span), sources)
                .place
                .map(|place| place.to_string())
                .unwrap_or_default();
            text += &format!("  in `{}`, called at {place}\n", printable(name));
        } else if index == hidden.start {
            text += &format!("  … {} …\n", counted(hidden.len(), "more call", "more calls"));
        }
    }
    text
}
