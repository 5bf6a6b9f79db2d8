//! Going on after an error, so that one run reports several and the tree keeps the rest.

use super::cursor::Cursor;
use super::{Failure, Input, Parsed, finish_error, here, hints, mark, statement};
use crate::diagnostic::{Problem, Span};
use crate::syntax::lexer::{self, Lexed, MOST_ERRORS};
use crate::syntax::vocabulary::TokenKind as T;
use crate::syntax::{SourceFile, term};
use winnow::combinator::opt;
use winnow::prelude::*;
use winnow::stream::Stream;

/// The grammar's errors so far.
#[derive(Debug, Default)]
pub(super) struct Reports {
    problems: Vec<Problem>,
    /// Past the limit on nesting, brackets are no longer matched, so later errors mean nothing.
    went_too_deep: bool,
}

impl Reports {
    /// Keeps an error, unless there are enough, or the last was at the same place.
    pub(super) fn add(&mut self, failure: impl Into<Failure>) {
        let is_full = self.went_too_deep || self.problems.len() == MOST_ERRORS;
        let problem = match failure.into() {
            Failure::Mismatch => unreachable!("what must match says so with `required`"),
            Failure::Invalid(problem) => problem,
            Failure::TooDeep(span) => {
                self.went_too_deep = true;
                term::too_deep(span)
            }
        };
        if !is_full && self.problems.last().is_none_or(|last| last.span != problem.span) {
            self.problems.push(problem);
        }
    }

    /// The lexer's errors, with those of the grammar that they cannot have caused.
    pub(super) fn with_strays(self, file: &SourceFile, lexed: &Lexed) -> Vec<Problem> {
        let strays: Vec<_> = lexed.strays().take(MOST_ERRORS).collect();
        let mut problems = self.problems;
        if let Some(first) = strays.first() {
            // A stray upsets its line. Many, or one left open, upset all that follows.
            let upset_lines: Vec<_> = strays.iter().map(|stray| line(file, stray.span)).collect();
            let upsets_the_rest = strays.len() == MOST_ERRORS
                || strays.iter().any(|stray| stray.kind == T::Unterminated);
            problems.retain(|problem| {
                let span = problem.span.expect("a syntax error has a place");
                let is_upset = file.is_term_file()
                    || upset_lines.contains(&line(file, span))
                    || upsets_the_rest && span > first.span;
                !is_upset
            });
        }
        problems.extend(strays.iter().map(|stray| lexer::explain(file, stray)));
        problems.sort_by_key(|problem| problem.span);
        problems
    }
}

/// The same for two places just when they start on one line.
fn line(file: &SourceFile, span: Span) -> Option<usize> {
    file.slice(Span { start: file.base, end: span.start }).rfind('\n')
}

/// A statement, or else an error node that reaches to where the next one seems to start.
pub(super) fn statement_or_error(input: &mut Input) -> Parsed {
    let start = mark(input);
    if let Err(failure) = statement::statement(input) {
        input.state.reports.add(failure);
        skip_statement(input);
        finish_error(input, start);
    }
    Ok(())
}

/// Passes over the rest of a broken statement, but still parses its blocks.
fn skip_statement(input: &mut Input) {
    let mut open_records = std::mem::take(&mut input.state.open_records);
    loop {
        let has_ended = match here(input).kind(0) {
            T::LeftBrace if here(input).starts_record() => {
                open_records += 1;
                input.next_token();
                false
            }
            T::RightBrace if open_records > 0 => {
                open_records -= 1;
                input.next_token();
                false
            }
            T::End | T::RightBrace => return,
            T::LeftBrace => statement::block(input)
                .map_err(|failure| input.state.reports.add(failure))
                .is_ok(),
            kind => {
                input.next_token();
                kind == T::Semicolon && open_records == 0
            }
        };
        let cursor = here(input);
        let assignment_follows = cursor.kind(1) == T::ColonEquals && cursor.starts_line(0);
        if has_ended && cursor.kind(0) != T::Else || assignment_follows {
            return;
        }
    }
}

/// A `}` at the top level, which is an error node of its own.
pub(super) fn unmatched_brace(input: &mut Input) -> Parsed {
    let start = mark(input);
    let span = here(input).span(0);
    T::RightBrace.parse_next(input)?;
    input
        .state
        .reports
        .add(Problem::new("this `}` closes nothing").at(span));
    finish_error(input, start);
    Ok(())
}

/// The `}` for the `{` at `open`. After an earlier error, its absence may be the recovery's doing.
pub(super) fn closing_brace(input: &mut Input, open: Span) -> Parsed {
    let is_closed = opt(T::RightBrace).parse_next(input)?.is_some();
    if !is_closed && input.state.reports.problems.is_empty() {
        input
            .state
            .reports
            .add(Problem::new("this `{` is never closed").help("add a `}`").at(open));
    }
    Ok(())
}

/// The `;` that ends a statement. Where it was plainly left out, the statement stands.
pub(super) fn semicolon(input: &mut Input) -> Parsed {
    if opt(T::Semicolon).parse_next(input)?.is_some() {
        return Ok(());
    }
    let cursor = here(input);
    if let Some(problem) = hints::openscad_children(cursor) {
        return Err(problem.into());
    }
    if !is_between_statements(cursor) {
        return Err(hints::after_expression(cursor, "`;`").into());
    }
    let problem = Problem::new("missing `;`").help("end the statement with `;` here");
    let place = cursor.previous().span.after();
    input.state.reports.add(problem.at(place).fix(place, ";"));
    Ok(())
}

fn is_between_statements(cursor: Cursor) -> bool {
    let is_between_calls = cursor.previous().kind == T::RightParen
        && cursor.kind(0).is_word()
        && cursor.kind(1) == T::LeftParen;
    is_between_calls
        || cursor.starts_line(0)
        || matches!(cursor.kind(0), T::End | T::RightBrace | T::Else)
        || cursor.kind(1) == T::ColonEquals
}

/// A `=`, which is reported and then taken for `:=`.
pub(super) fn equals_for_assignment(input: &mut Input) -> Parsed {
    let span = here(input).span(0);
    T::Equals.parse_next(input)?;
    input.state.reports.add(
        Problem::new("`=` does not assign")
            .help("write `:=`")
            .at(span)
            .fix(span, ":="),
    );
    Ok(())
}
