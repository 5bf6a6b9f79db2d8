//! Ties each of the script's comments to what its statement leaves in the output.

use super::Analyser;
use super::division::Attempt;
use super::terms::Flow;
use crate::eval::Term;

impl Analyser<'_> {
    /// Does `run`, which runs the statement `term`.
    pub(super) fn with_comments(
        &mut self,
        _term: &Term,
        run: impl FnOnce(&mut Self) -> Attempt<Flow>,
    ) -> Attempt<Flow> {
        run(self)
    }
}
