//! The solids that are in the scene, the frames that were painted, and the slips made with them.
//!
//! A solid enters the scene when it is made, and leaves when a boolean takes it. That lets a script
//! export something other than it means to, with no error. So the built-ins, which both evaluators
//! share, keep a [`History`] of each handle, and [`slips`] reads it once the run has ended:
//!
//! | File | Finds |
//! |---|---|
//! | `gauges` | a solid made only to be measured, that is exported or took a part away |
//! | `templates` | an exported solid whose copies all became operands |
//! | `cuts` | cuts of one solid that fill each other's holes |
//! | `leftovers` | an outline that is never used, and a shape changed after its last use |
//! | `dropped` | a boolean on a part, whose result `export` is never given |
//! | `hiding` | a function that assigns a top-level variable's name in vain |
//!
//! `review` holds what they share about the run, and `flow` what they share about the text.
//!
//! A false warning is a fault too, so each rule also lists the signs of a sound script, and is
//! quiet at any of them. Each makes a fixed number of passes over the handles or the text. Solids
//! are meshed only where a slip and a sound script have the very same history.

mod cuts;
mod dropped;
mod flow;
mod gauges;
mod hiding;
mod history;
mod leftovers;
mod review;
mod templates;

pub use history::{Change, History, Input, Origin, contains, id_of};

use super::{Measurement, State};
use crate::diagnostic::{Problem, Span};
use crate::model::NodeId;
use review::{Findings, Review};
use std::collections::BTreeSet;

/// What the scene exports at one moment, or one part of that.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Frame {
    pub name: Option<String>,
    /// Each solid's handle, and what it was at the time.
    pub solids: Vec<(i32, NodeId)>,
    /// Likewise the outlines that `export` was given, whose regions have been worked out.
    pub outlines: Vec<(i32, NodeId)>,
    /// If there are any, `solids` and `outlines` are theirs, in order. Each has a name, shapes of
    /// one kind, and no parts of its own.
    pub parts: Vec<Frame>,
    /// The `paint` or the `export` that made it.
    pub span: Option<Span>,
    /// The last call before it that took solids out of the scene.
    pub cleared_by: Option<Span>,
}

/// A frame of a finished run, or one of its parts, by position.
#[derive(Clone, Copy, Debug)]
pub struct Selection {
    pub frame: usize,
    pub part: Option<usize>,
}

/// What one file has put in the scene, painted and set.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scene {
    pub members: BTreeSet<i32>,
    /// What `export` has recorded since the scene was last cleared.
    pub parts: Vec<Frame>,
    pub part_names: BTreeSet<String>,
    pub frames: Vec<Frame>,
    pub cleared_by: Option<Span>,
    /// From `init(w, h)`.
    pub picture: Option<([u32; 2], Span)>,
    /// From `segments(n)`.
    pub segments: Option<u32>,
}

impl Frame {
    /// What keeping it costs, in operations.
    pub fn cost(&self) -> usize {
        let shapes = self.solids.len() + self.outlines.len();
        let own = 1 + (shapes + self.name.as_ref().map_or(0, String::len)) / 16;
        own + self.parts.iter().map(Self::cost).sum::<usize>()
    }

    /// Its parts, or itself if it has none.
    pub fn parts_or_whole(&self) -> &[Self] {
        if self.parts.is_empty() {
            std::slice::from_ref(self)
        } else {
            &self.parts
        }
    }

    /// Whether it has outlines and no solid.
    pub fn is_flat(&self) -> bool {
        self.solids.is_empty() && !self.outlines.is_empty()
    }

    /// Its parts, less those that are outlines.
    pub fn solid_parts(&self) -> impl Iterator<Item = &Self> {
        self.parts.iter().filter(|part| !part.is_flat())
    }

    /// Its solids and its outlines.
    pub fn shapes(&self) -> impl Iterator<Item = (i32, NodeId)> {
        self.solids.iter().chain(&self.outlines).copied()
    }

    /// What its solids were at the time.
    pub fn roots(&self) -> Vec<NodeId> {
        self.solids.iter().map(|&(_, node)| node).collect()
    }
}

/// The warnings for a run that has ended, whose frames include the one to export.
pub fn slips(state: &mut State) -> Vec<Problem> {
    let mut findings = Findings::default();
    let review = Review::new(state);
    let mut losses = gauges::Losses::default();
    if review.results.iter().all(|frame| !frame.parts.is_empty()) {
        dropped::report(&review, &mut findings);
    } else {
        losses = gauges::report(&review, &mut findings);
        templates::report(&review, &mut findings);
    }
    leftovers::report_outlines(&review, &mut findings);
    leftovers::report_changes(&review, &losses.parts, &mut findings);
    let suspects = cuts::suspects(&review);
    cuts::report(state, &suspects, &mut findings);
    gauges::report_probes(state, &losses.probes, &mut findings);
    hiding::report(state.program, &mut findings);
    findings.into_warnings()
}

/// `None` if the solid cannot be meshed, or the run has no work left to spend.
fn measure(state: &mut State, solid: NodeId) -> Option<Measurement> {
    state.spend(0).ok()?;
    state.measure(solid).ok()
}
