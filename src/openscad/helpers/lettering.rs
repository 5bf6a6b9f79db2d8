//! The helpers that set text from a table of glyphs.

use super::Source;

/// One of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Lettering {}

impl Lettering {
    pub(super) fn source(self) -> Source {
        match self {}
    }
}
