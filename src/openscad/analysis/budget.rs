//! The effort that a conversion may take, over all of its runs.

use super::division::{Attempt, Obstacle};
use crate::cancel::CancelToken;
use crate::diagnostic::{Result, Span};
use crate::eval::Value;

/// About as many terms as may be visited.
const EFFORT: u64 = 3_000_000;

/// What is left of the effort. When it is spent or the work is cancelled, the run meets an
/// obstacle that nothing can remove.
pub struct Budget {
    left: u64,
    cancel: CancelToken,
}

impl Budget {
    /// A full budget, which `cancel` can cut short.
    pub fn new(cancel: CancelToken) -> Self {
        Self { left: EFFORT, cancel }
    }

    /// Pays for work at `span`.
    pub fn spend(&mut self, effort: usize, span: Span) -> Attempt<()> {
        self.left = self.left.saturating_sub(effort as u64);
        if self.left == 0 || self.cancel.is_cancelled() {
            return Err(Obstacle::too_large(span).into());
        }
        Ok(())
    }

    /// Pays for a static result. Finding the type of a list takes time in proportion to it.
    pub fn spend_on(&mut self, result: &Result<Value>, span: Span) -> Attempt<()> {
        match result {
            Ok(Value::List(items)) => self.spend(items.weight() / 64, span),
            Ok(Value::Record(record)) => self.spend(record.values().weight() / 64, span),
            _ => self.spend(0, span),
        }
    }
}
