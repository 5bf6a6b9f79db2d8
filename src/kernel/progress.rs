//! How much of the work is done.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Counts pieces of work as they are found and finished. Its clones share the counts.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Counts>);

/// Neither ever falls.
#[derive(Debug, Default)]
struct Counts {
    done: AtomicU64,
    total: AtomicU64,
}

impl Progress {
    /// The pieces that are finished.
    pub fn done(&self) -> u64 {
        self.0.done.load(Relaxed)
    }

    /// The pieces that are known of so far.
    pub fn total(&self) -> u64 {
        self.0.total.load(Relaxed)
    }

    /// Adds to the total.
    pub(crate) fn expect(&self, pieces: usize) {
        self.0.total.fetch_add(pieces as u64, Relaxed);
    }

    /// One more piece is finished.
    pub(crate) fn advance(&self) {
        self.0.done.fetch_add(1, Relaxed);
    }
}
