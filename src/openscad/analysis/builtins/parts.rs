//! `export`, and the choice of what the file renders.

use super::call::Call;
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::division::Attempt;
use crate::openscad::analysis::geometry::Geometry;
use crate::openscad::analysis::symbolic::Symbolic;

/// The scene at one moment.
#[derive(Clone)]
pub struct Snapshot {
    /// All that is exported.
    pub whole: Geometry,
    /// In the order that they were exported.
    pub parts: Vec<Geometry>,
}

impl Analyser<'_> {
    /// Records a part. Which parts there are must be static.
    pub(super) fn export(&mut self, call: &Call) -> Attempt<Symbolic> {
        if !self.context.scopes.is_empty() {
            return self.context.blocked(call.span(), "decides what is exported");
        }
        let solids = self.shapes_of(call)?;
        self.parts.push(Geometry::group(solids));
        Ok(Symbolic::Done)
    }

    /// The parts, or with none the scene.
    pub(in crate::openscad::analysis) fn frame_now(&self) -> Snapshot {
        let whole = if self.parts.is_empty() {
            self.state.handles.scene()
        } else {
            Geometry::group(self.parts.iter().cloned())
        };
        Snapshot { whole, parts: self.parts.clone() }
    }
}
