//! Handles, the solids that are in the scene, and the frames that were painted.

use crate::diagnostic::Span;
use crate::model::NodeId;
use std::collections::BTreeSet;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Frame {
    pub name: Option<String>,
    /// Each solid's handle, and what it was at the time.
    pub solids: Vec<(i32, NodeId)>,
    /// The `paint` that made it.
    pub span: Option<Span>,
    /// The last call before it that took solids out of the scene.
    pub cleared_by: Option<Span>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scene {
    pub members: BTreeSet<i32>,
    pub frames: Vec<Frame>,
    pub cleared_by: Option<Span>,
    /// From `init(w, h)`.
    pub picture: Option<([u32; 2], Span)>,
    /// From `segments(n)`.
    pub segments: Option<u32>,
}

impl Frame {
    pub fn roots(&self) -> Vec<NodeId> {
        self.solids.iter().map(|solid| solid.1).collect()
    }
}
