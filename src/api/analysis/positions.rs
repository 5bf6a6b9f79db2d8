//! Places in a text, as editors count them.

use crate::diagnostic::Span;
use crate::syntax::SourceFile;
use std::ops::Range;

/// A place between two characters, as the Language Server Protocol gives one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// From 0.
    pub line: u32,
    /// From 0, in UTF-16 code units.
    pub character: u32,
}

/// Turns offsets into positions. It goes on from the last, so those in order cost one pass in all.
pub struct Counter<'a> {
    file: &'a SourceFile,
    offset: usize,
    position: Position,
}

impl<'a> Counter<'a> {
    /// At the start of `file`.
    pub fn new(file: &'a SourceFile) -> Self {
        Self { file, offset: 0, position: Position::default() }
    }

    /// Where a span of its file starts and ends.
    pub fn range(&mut self, span: Span) -> Range<Position> {
        self.position_of(span.start)..self.position_of(span.end)
    }

    fn position_of(&mut self, offset: u32) -> Position {
        let offset = (offset - self.file.base) as usize;
        if offset < self.offset {
            *self = Self::new(self.file);
        }
        for character in self.file.text[self.offset..offset].chars() {
            let Position { line, character: before } = self.position;
            self.position = match character {
                '\n' => Position { line: line + 1, character: 0 },
                _ => Position { line, character: before + character.len_utf16() as u32 },
            };
        }
        self.offset = offset;
        self.position
    }
}

/// The offset of `position`. One past the end of a line or of the file is at that end.
pub fn offset_of(file: &SourceFile, position: Position) -> u32 {
    let lines = file.text.split_inclusive('\n');
    let start: usize = lines.take(position.line as usize).map(str::len).sum();
    let line = file.text[start..].split('\n').next().unwrap_or_default();
    let mut units = 0;
    let before = line.chars().take_while(|character| {
        units += character.len_utf16();
        units <= position.character as usize
    });
    file.base + (start + before.map(char::len_utf8).sum::<usize>()) as u32
}
