//! The files of one program, and the way from a span back to a line.

use crate::diagnostic::Span;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

#[derive(Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    pub text: String,
    /// The number that spans give to this file's first byte.
    pub base: u32,
    line_starts: OnceLock<Vec<u32>>,
}

#[derive(Clone, Debug, Default)]
pub struct Sources(Vec<Arc<SourceFile>>);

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

    /// The size of all files, with a byte after each so that a span at one's end is still its own.
    pub fn bytes(&self) -> usize {
        self.0
            .last()
            .map_or(0, |file| file.base as usize + file.text.len() + 1)
    }

    pub fn file(&self, span: Span) -> &Arc<SourceFile> {
        &self.0[self.0.partition_point(|file| file.base <= span.start) - 1]
    }

    pub fn text(&self, span: Span) -> &str {
        let file = self.file(span);
        file.text
            .get((span.start - file.base) as usize..(span.end - file.base) as usize)
            .unwrap_or_default()
    }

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

    /// The `//` comment that fills the line above the one where `span` starts.
    pub fn comment_above(&self, span: Span) -> Option<&str> {
        let file = self.file(span);
        file.comment_above((span.start - file.base) as usize)
    }
}

impl SourceFile {
    /// The comment that fills the line above, if nothing but spaces stands before `offset` on its own.
    pub fn comment_above(&self, offset: usize) -> Option<&str> {
        let before = self.text[..offset]
            .trim_end_matches(|character: char| character != '\n' && character.is_whitespace());
        let above = before.strip_suffix('\n')?.rsplit('\n').next()?.trim();
        let comment = match above.strip_prefix("//") {
            Some(rest) => rest.trim_start_matches('/'),
            None => above.strip_prefix("/*")?.strip_suffix("*/")?,
        };
        Some(comment.trim()).filter(|text| !text.is_empty())
    }
}
