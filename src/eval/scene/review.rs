//! The facts about a finished run that several rules need.

use super::flow::Flow;
use super::history::{History, Id, Paint, id_of};
use super::{Frame, gauges};
use crate::diagnostic::{Problem, Span};
use crate::eval::{Handle, Program, ShapeKind, State};
use crate::model::Model;
use rustc_hash::FxHashSet;
use std::cell::OnceCell;
use std::collections::BTreeMap;

/// A finished run, as the rules see it.
pub struct Review<'a> {
    pub history: &'a History,
    pub model: &'a Model,
    pub program: &'a Program,
    /// What each handle stands for at the end.
    pub handles: &'a [Handle],
    /// The frames that are results, and not steps on the way to one.
    pub results: Vec<&'a Frame>,
    /// For each handle, the time of the last result that holds it.
    pub last_exported: Vec<Option<Id>>,
    /// Whether any frame holds it.
    pub is_painted: Vec<bool>,
    /// The solids that were made only to be measured.
    pub gauges: FxHashSet<Id>,
    /// For each handle, the last one made from it that is wanted.
    pub last_wanted_use: Vec<Option<Id>>,
    flow: OnceCell<Flow>,
}

/// The warnings so far: one of each kind for each place, in the order of the text.
#[derive(Default)]
pub struct Findings(BTreeMap<(Span, &'static str), Problem>);

impl<'a> Review<'a> {
    /// Works out what is exported, and what goes into that.
    pub fn new(state: &'a State) -> Self {
        let history = &state.history;
        let count = history.lives.len();
        let mut review = Self {
            history,
            model: &state.model,
            program: state.program,
            handles: state.handles(),
            results: Vec::new(),
            last_exported: vec![None; count],
            is_painted: vec![false; count],
            gauges: FxHashSet::default(),
            last_wanted_use: vec![None; count],
            flow: OnceCell::new(),
        };
        review.read_frames(&state.scene.frames);
        review.gauges = gauges::identify(&review);
        for id in (0..count).rev() {
            if review.is_wanted(id) {
                for input in history.inputs(id) {
                    review.last_wanted_use[input.id].get_or_insert(id);
                }
            }
        }
        review
    }

    fn read_frames(&mut self, frames: &'a [Frame]) {
        let final_scene = Paint { time: self.history.lives.len(), is_cleared: true };
        for (number, frame) in frames.iter().enumerate() {
            let Paint { time, is_cleared } =
                self.history.paints.get(number).copied().unwrap_or(final_scene);
            let is_result = is_cleared || frame.name.is_some() || number + 1 == frames.len();
            if is_result {
                self.results.push(frame);
            }
            for (handle, _) in frame.shapes() {
                self.is_painted[id_of(handle)] = true;
                if is_result {
                    self.last_exported[id_of(handle)] = Some(time);
                }
            }
        }
    }

    /// Every handle, in the order of making.
    pub fn ids(&self) -> std::ops::Range<Id> {
        0..self.history.lives.len()
    }

    /// Whether the handle stands for an outline.
    pub fn is_outline(&self, id: Id) -> bool {
        self.handles[id].kind == ShapeKind::Outline
    }

    /// Whether some result holds the handle.
    pub fn is_exported(&self, id: Id) -> bool {
        self.last_exported[id].is_some()
    }

    /// Whether it is in a frame and no gauge, or goes into a solid that is.
    pub fn is_wanted(&self, id: Id) -> bool {
        self.last_wanted_use[id].is_some() || self.is_painted[id] && !self.gauges.contains(&id)
    }

    /// Worked out only once there is a suspect, which most runs do not have.
    pub fn flow(&self) -> &Flow {
        self.flow.get_or_init(|| Flow::of(self.program))
    }

    /// The variable that the handle was first put in.
    pub fn name(&self, id: Id) -> Option<&str> {
        self.flow().variable_given(self.history.lives[id].site)
    }
}

impl Findings {
    /// Whether there is a warning of this kind at this place.
    pub fn has(&self, span: Span, kind: &'static str) -> bool {
        self.0.contains_key(&(span, kind))
    }

    /// Keeps a warning, if it is the first of its kind at its place.
    pub fn add(&mut self, span: Span, kind: &'static str, warning: impl FnOnce() -> Problem) {
        self.0.entry((span, kind)).or_insert_with(|| warning().at(span));
    }

    /// In the order of the text.
    pub fn into_warnings(self) -> Vec<Problem> {
        self.0.into_values().collect()
    }
}
