//! Stopping a run, a mesh or a conversion from another thread.

use crate::diagnostic::{Cause, Problem, Result};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Stops the work that it was given to. Its clones share one state, and it cannot be reset.
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// Asks the work to stop. It then fails with an error that
    /// [`is_cancelled`](crate::Error::is_cancelled).
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether [`Self::cancel`] has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }

    /// Fails once the work is to stop.
    pub(crate) fn check(&self) -> Result<()> {
        if self.is_cancelled() {
            return Err(Problem::new("the work was cancelled").because(Cause::Cancelled));
        }
        Ok(())
    }
}
