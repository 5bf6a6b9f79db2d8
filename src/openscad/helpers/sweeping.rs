//! The helpers that carry an outline along a path, round a helix or on to another outline.

use super::Source;

/// One of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sweeping {}

impl Sweeping {
    pub(super) fn source(self) -> Source {
        match self {}
    }
}
