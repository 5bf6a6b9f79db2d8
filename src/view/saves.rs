//! Counts the times that the script, or a file that it reads, has been saved.

use crate::front::Inputs;
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

const POLL: Duration = Duration::from_millis(50);
/// Time for an editor to finish saving.
const SETTLE: Duration = Duration::from_millis(30);
/// A page that has gone holds a thread for no longer.
const LONGEST_WAIT: Duration = Duration::from_secs(15);

/// The count, which pages can wait on.
#[derive(Default)]
pub struct Saves {
    count: Mutex<u64>,
    changed: Condvar,
}

impl Saves {
    /// Keeps the count for good. Each run after a save notes afresh what it reads.
    pub fn watch(&self, inputs: &Inputs) {
        loop {
            inputs.wait_for_save(POLL, SETTLE);
            inputs.forget();
            *self.count.lock().unwrap_or_else(PoisonError::into_inner) += 1;
            self.changed.notify_all();
        }
    }

    /// The count, once it is not the one that was `seen`, or after a while.
    pub fn count_after(&self, seen: Option<u64>) -> u64 {
        let count = self.count.lock().unwrap_or_else(PoisonError::into_inner);
        let waited = self
            .changed
            .wait_timeout_while(count, LONGEST_WAIT, |count| Some(*count) == seen);
        *waited.unwrap_or_else(PoisonError::into_inner).0
    }
}
