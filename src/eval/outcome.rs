//! What a run leaves, for the stages that mesh and convert it.

use super::params::Parameter;
use super::state::numbered;
use super::{Frame, Handle, Selection, ShapeKind, Value};
use crate::diagnostic::{Problem, Span};
use crate::model::{Model, NodeId};
use crate::syntax::Name;
use rustc_hash::FxHashSet;

/// A finished run.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub store: Vec<(Name, Value)>,
    pub model: Model,
    /// What each handle stood for at the end.
    pub(super) handles: Vec<Handle>,
    /// Those that were painted, or else the final scene.
    pub frames: Vec<Frame>,
    pub picture: Option<([u32; 2], Span)>,
    pub parameters: Vec<Parameter>,
    pub bent_polyhedra: FxHashSet<Span>,
    /// The roundings of outlines that did more than cut between the segments of each corner.
    pub intricate_roundings: FxHashSet<Span>,
    pub warnings: Vec<Problem>,
    pub steps: u64,
}

impl Outcome {
    /// The frame or the part that `selection` picks.
    pub fn selected(&self, selection: Selection) -> &Frame {
        let frame = &self.frames[selection.frame];
        selection.part.map_or(frame, |part| &frame.parts[part])
    }

    /// The variables that hold a handle, each with that handle and what it stands for.
    pub fn named_handles(&self) -> impl DoubleEndedIterator<Item = (&str, i32, NodeId)> {
        self.store
            .iter()
            .filter(|entry| entry.1.is_handle())
            .filter_map(|(name, value)| {
                let number = value.as_int()?;
                Some((&**name, number, numbered(&self.handles, number)?.node))
            })
    }

    /// Whether the run made any solid, exported or not.
    pub fn has_solids(&self) -> bool {
        self.handles.iter().any(|handle| handle.kind == ShapeKind::Solid)
    }

    /// The last outline that the run made, as it was at the end.
    pub fn last_outline(&self) -> Option<NodeId> {
        let last = self
            .handles
            .iter()
            .rfind(|handle| handle.kind == ShapeKind::Outline)?;
        Some(last.node)
    }
}
