//! Sweeps, lofts and helices.

use super::call::Call;
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::division::Attempt;
use crate::openscad::analysis::symbolic::Symbolic;

impl Analyser<'_> {
    /// `sweep`.
    pub(super) fn sweep(&mut self, call: &Call) -> Attempt<Symbolic> {
        self.points(call, "shapes a sweep")
    }

    /// `loft`.
    pub(super) fn loft(&mut self, call: &Call) -> Attempt<Symbolic> {
        self.points(call, "shapes a loft")
    }

    /// `revolve` with a `pitch`.
    pub(super) fn helix(&mut self, call: &Call) -> Attempt<Symbolic> {
        self.points(call, "shapes a helix")
    }
}
