//! The files of one program, and the way from a span back to a line.

use crate::diagnostic::Span;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

/// One file, as text.
#[derive(Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    pub text: String,
    /// The number that spans give to this file's first byte.
    pub base: u32,
    line_starts: OnceLock<Vec<u32>>,
}

/// Files whose bytes share one numbering.
#[derive(Clone, Debug, Default)]
pub struct Sources(Vec<Arc<SourceFile>>);

/// A span as a person would find it.
pub struct Location<'a> {
    pub file: &'a Arc<SourceFile>,
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
    /// The span's bytes within the file.
    pub range: std::ops::Range<usize>,
    pub line_start: usize,
}

impl Sources {
    /// Gives a file the next free numbers.
    pub fn add(&mut self, path: PathBuf, text: String) -> Arc<SourceFile> {
        let file = Arc::new(SourceFile {
            path,
            text,
            base: self.bytes() as u32,
            line_starts: OnceLock::new(),
        });
        self.0.push(file.clone());
        file
    }

    /// The size of all files, with a byte after each so that a span at its end is its own.
    pub fn bytes(&self) -> usize {
        self.0
            .last()
            .map_or(0, |file| file.base as usize + file.text.len() + 1)
    }

    /// The file that holds a span.
    pub fn file(&self, span: Span) -> &Arc<SourceFile> {
        &self.0[self.0.partition_point(|file| file.base <= span.start) - 1]
    }

    /// What is written at a span.
    pub fn text(&self, span: Span) -> &str {
        self.file(span).slice(span)
    }

    /// The line and column where a span starts.
    pub fn locate(&self, span: Span) -> Location<'_> {
        let file = self.file(span);
        let range = (span.start - file.base) as usize..(span.end - file.base) as usize;
        let starts = file.line_starts.get_or_init(|| {
            let later = file.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(later).collect()
        });
        let line = starts.partition_point(|&start| start as usize <= range.start);
        let line_start = starts[line - 1] as usize;
        let column = file.text[line_start..range.start].chars().count() + 1;
        Location { file, line, column, range, line_start }
    }
}

impl SourceFile {
    /// The text at a span of this file.
    pub fn slice(&self, span: Span) -> &str {
        &self.text[(span.start - self.base) as usize..(span.end - self.base) as usize]
    }

    /// The empty place at its start, or past the comments there if they stand by themselves.
    pub fn below_title(&self) -> Span {
        let lines = self.text.split_inclusive('\n');
        let title: usize = lines.take_while(|line| line.starts_with("//")).map(str::len).sum();
        let is_apart =
            self.text[title..].starts_with('\n') || self.text[title..].starts_with("use ");
        let start = self.base + if is_apart { title as u32 } else { 0 };
        Span { start, end: start }
    }

    /// Whether its name says that it is a term file, and not a script.
    pub fn is_term_file(&self) -> bool {
        self.path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("term"))
    }
}
