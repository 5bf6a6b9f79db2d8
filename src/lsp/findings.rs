//! Errors and warnings as the protocol gives them, with their quick fixes.

use super::documents::{Document, range, uri_of};
use burin::wording::printable;
use burin::{Diagnostic, Place, Position, Severity};
use serde_json::{Value as Json, json};
use std::ops::Range;

/// A diagnostic of one open file.
#[derive(Clone, PartialEq)]
pub struct Finding {
    pub range: Range<Position>,
    pub diagnostic: Json,
    /// The code action that mends it.
    pub fix: Option<Json>,
}

/// The lines of an open file, as burin counts them.
pub struct Lines<'a> {
    document: &'a Document,
    lines: Vec<&'a str>,
}

impl<'a> Lines<'a> {
    /// Those of `document`.
    pub fn of(document: &'a Document) -> Self {
        let lines = document
            .text
            .split('\n')
            .flat_map(|line| line.trim_end_matches('\r').split('\r'));
        Self { document, lines: lines.collect() }
    }

    /// The place after the last character.
    pub fn end(&self) -> Position {
        let last = self.lines.len() - 1;
        Position {
            line: last as u32,
            character: self.lines[last].encode_utf16().count() as u32,
        }
    }

    fn position(&self, place: &Place) -> Position {
        let before = self
            .lines
            .get(place.line - 1)
            .into_iter()
            .flat_map(|line| line.chars());
        let character = before.take(place.column - 1).map(char::len_utf16).sum::<usize>() as u32;
        Position { line: place.line as u32 - 1, character }
    }

    fn is_here(&self, place: &Place) -> bool {
        place.path == self.document.path
    }

    /// One that lies in another file is shown at the call here that led to it, or else at the top.
    pub fn finding(&self, diagnostic: &Diagnostic) -> Finding {
        let mut message = printable(&diagnostic.message);
        let mut related = Vec::new();
        let place = match diagnostic.place.as_ref().zip(diagnostic.end.as_ref()) {
            Some((place, end)) if self.is_here(place) => self.position(place)..self.position(end),
            Some((place, _)) => {
                message = format!("{place}: {message}");
                let there = Position {
                    line: place.line as u32 - 1,
                    character: place.column as u32 - 1,
                };
                let location =
                    json!({ "uri": uri_of(&place.path), "range": range(&(there..there)) });
                related.extend(
                    place
                        .path
                        .is_absolute()
                        .then(|| json!({ "location": location, "message": "here" })),
                );
                self.way_to(diagnostic, place)
            }
            None => Range::default(),
        };
        if let Some(help) = &diagnostic.help {
            message += &format!("\n{}", printable(help));
        }
        let written = json!({
            "range": range(&place),
            "severity": if diagnostic.severity == Severity::Error { 1 } else { 2 },
            "source": "burin",
            "message": message,
            "relatedInformation": related,
        });
        Finding {
            range: place,
            fix: self.fix(diagnostic, &written),
            diagnostic: written,
        }
    }

    /// The rest of the line that has the call or the `use` which leads to `place`.
    fn way_to(&self, diagnostic: &Diagnostic, place: &Place) -> Range<Position> {
        let call = diagnostic
            .calls
            .iter()
            .map(|call| &call.place)
            .find(|call| self.is_here(call));
        let name = place.path.file_name().unwrap_or_default().to_string_lossy();
        let names_it = |line: &&str| line.trim_start().starts_with("use") && line.contains(&*name);
        let start = call.map(|call| self.position(call)).unwrap_or_else(|| Position {
            line: self.lines.iter().position(names_it).unwrap_or(0) as u32,
            character: 0,
        });
        let line = self.lines.get(start.line as usize).copied().unwrap_or_default();
        start..Position { character: line.encode_utf16().count() as u32, ..start }
    }

    fn fix(&self, diagnostic: &Diagnostic, written: &Json) -> Option<Json> {
        let fix = diagnostic.fix.as_ref().filter(|fix| self.is_here(&fix.place))?;
        let edit = json!({
            "range": range(&(self.position(&fix.place)..self.position(&fix.end))),
            "newText": fix.text,
        });
        let title = match (fix.text.trim(), fix.place == fix.end) {
            ("", _) => "Leave it out".to_owned(),
            (text, true) => format!("Add `{}`", printable(text)),
            (text, false) => format!("Write `{}`", printable(text)),
        };
        Some(json!({
            "title": title,
            "kind": "quickfix",
            "isPreferred": true,
            "diagnostics": [written],
            "edit": { "changes": { &self.document.uri: [edit] } },
        }))
    }
}
