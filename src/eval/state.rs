//! All that a running program changes, apart from its variables.

use super::extents::Extents;
use super::params::Parameter;
use super::readings::{Question, Reading, Readings};
use super::scene::{self, History, id_of};
use super::totals::Growth;
use super::{Frame, Host, Measurement, Outcome, Program, Scene};
use crate::cancel::CancelToken;
use crate::diagnostic::{Cause, Problem, Result, Span};
use crate::eval::Value;
use crate::geometry::{Polyhedron, within_coordinates};
use crate::limits::{self, grouped};
use crate::model::{Model, NodeId, Region, Shape};
use crate::syntax::Name;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// About how many steps' worth of time one triangle takes to mesh and measure.
const WORK_PER_TRIANGLE: u64 = 10;
/// Likewise one point of a planar boolean.
pub const WORK_PER_POINT: u64 = 100;

/// Whether a shape is in three dimensions or in two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShapeKind {
    Solid,
    Outline,
}

/// What a handle stands for.
#[derive(Clone, Copy, Debug)]
pub struct Handle {
    pub node: NodeId,
    pub kind: ShapeKind,
}

/// What a run is given from outside.
#[derive(Clone, Debug)]
pub struct Settings {
    /// For the main file's parameters, of the right types already.
    pub values: FxHashMap<Name, Value>,
    pub segments: Option<u32>,
    pub tolerance: f64,
    pub max_steps: u64,
    pub max_triangles: u64,
    pub cancel: CancelToken,
}

/// The model, the scene and the warnings of a run that is under way.
pub struct State<'a> {
    pub program: &'a Program,
    pub settings: &'a Settings,
    pub host: &'a mut dyn Host,
    pub model: Model,
    pub scene: Scene,
    pub history: History,
    pub readings: Readings,
    pub warnings: Vec<Problem>,
    pub parameters: Vec<Parameter>,
    /// The places of polyhedra that have a face which is not planar.
    pub bent_polyhedra: FxHashSet<Span>,
    /// The roundings of outlines that did more than cut between the segments of each corner.
    pub intricate_roundings: FxHashSet<Span>,
    pub printed_bytes: usize,
    /// What each handle stands for now. They are numbered from 1.
    handles: Vec<Handle>,
    pub(super) extents: Extents,
    pub(super) growth: Growth,
    warned: FxHashSet<(Span, &'static str)>,
    work: u64,
    painted: usize,
    /// The scenes of the files that wait for a library to finish.
    waiting: Vec<Scene>,
    libraries_run: FxHashSet<usize>,
}

impl<'a> State<'a> {
    /// The state before the first step.
    pub fn new(program: &'a Program, settings: &'a Settings, host: &'a mut dyn Host) -> Self {
        host.start_model();
        Self {
            program,
            settings,
            host,
            model: Model::default(),
            scene: Scene::default(),
            history: History::default(),
            readings: Readings::default(),
            warnings: Vec::new(),
            parameters: Vec::new(),
            bent_polyhedra: FxHashSet::default(),
            intricate_roundings: FxHashSet::default(),
            printed_bytes: 0,
            handles: Vec::new(),
            extents: Extents::default(),
            growth: Growth::default(),
            warned: FxHashSet::default(),
            work: 0,
            painted: 0,
            waiting: Vec::new(),
            libraries_run: FxHashSet::default(),
        }
    }

    /// Whether this is the first time that `kind` has come up at this place.
    pub fn is_first(&mut self, span: Span, kind: &'static str) -> bool {
        self.warned.insert((span, kind))
    }

    /// `span` itself, or if that is in the standard library, the user's call that led there.
    fn users_place(&self, span: Span) -> Span {
        let mut places = std::iter::once(span).chain(self.history.call_sites());
        let is_users = |place: &Span| !super::standard::holds(&self.program.sources, *place);
        places.find(is_users).unwrap_or(span)
    }

    /// Gives each `kind` of warning once for each place.
    pub fn warn(&mut self, span: Span, kind: &'static str, warning: impl FnOnce() -> Problem) {
        let span = self.users_place(span);
        if self.is_first(span, kind) {
            self.warnings.push(warning().at(span));
        }
    }

    /// A number as a real, warning if it is a quotient that lost a remainder.
    pub fn promote(&mut self, value: &Value) -> Option<f64> {
        if let Value::Quotient(_, span) = *value {
            self.warn_of_remainder(span);
        }
        value.as_number()
    }

    /// Warns that the quotient from this division is used as a real.
    pub fn warn_of_remainder(&mut self, division: Span) {
        let sources = &self.program.sources;
        self.warn(division, "quotient", || {
            let problem = Problem::new(
                "this division of ints lost its remainder, and the result is then used as a real",
            )
            .help(
                "to keep the remainder, make one side a real, as in `x / 2.0`; \
                 if losing it is meant, write `int2real(x / 2)`",
            );
            match sources.text(division).rsplit_once('/') {
                Some((_, divisor)) if divisor.trim().parse::<u32>().is_ok() => {
                    problem.fix(division.after(), ".0")
                }
                _ => problem,
            }
        });
    }

    /// The error for a run that has used up its steps.
    pub fn out_of_steps(&self) -> Problem {
        let problem = Problem::new(format!(
            "the program is past the limit of {} steps",
            grouped(self.settings.max_steps)
        ));
        problem
            .help("look for a loop that never ends, or raise the limit with `--max-steps`")
            .because(Cause::OutOfSteps)
    }

    /// The error for one call too many.
    pub fn too_deep() -> Problem {
        Problem::new(format!(
            "calls are nested past the limit of {} deep",
            grouped(limits::CALL_DEPTH)
        ))
        .help("look for a recursion that never ends")
    }

    /// Counts the items that one step copies or meshes, so that an endless loop of slow steps
    /// ends too.
    pub fn spend(&mut self, items: u64) -> Result<()> {
        self.settings.cancel.check()?;
        self.work = self.work.saturating_add(items);
        let allowed = self.settings.max_steps.max(limits::DEFAULT_STEPS);
        if self.work <= allowed {
            return Ok(());
        }
        let problem = Problem::new(format!(
            "copying and measuring have taken the program past the limit of {} steps",
            grouped(allowed)
        ));
        Err(problem
            .help("look for a loop that never ends, or raise the limit with `--max-steps`")
            .because(Cause::OutOfSteps))
    }

    /// Meshes a solid, and counts that as work.
    pub fn measure(&mut self, solid: NodeId) -> Result<Measurement> {
        let measurement = self.host.measure(&self.model, solid)?;
        self.spend(WORK_PER_TRIANGLE * (measurement.effort + 100))?;
        Ok(measurement)
    }

    /// The surface of a solid, counted as work.
    pub fn surface(&mut self, solid: NodeId) -> Result<Polyhedron> {
        self.spend(WORK_PER_TRIANGLE * (self.model[solid].size + 100))?;
        self.host.surface(&self.model, solid)
    }

    /// The area that an outline stands for, counted as work.
    pub fn region(&mut self, outline: NodeId) -> Result<Arc<Region>> {
        self.spend(WORK_PER_POINT * self.model[outline].size.min(100_000))?;
        self.model.region(outline)
    }

    /// Takes a measure for printing, and counts that as work.
    pub fn answer(&mut self, question: Question) -> Result<Reading> {
        let sizes = question.solids().into_iter().map(|solid| self.model[solid].size);
        self.spend(WORK_PER_TRIANGLE * (sizes.sum::<u64>() + 100))?;
        self.host.answer(&self.model, question)
    }

    fn allow_operations(&self) -> Result<()> {
        let bare_copies = self.handles.len().saturating_sub(self.model.len());
        if self.model.len() + self.painted.max(bare_copies) < limits::OPERATIONS {
            return Ok(());
        }
        Err(Problem::new(format!(
            "the model is past the limit of {} shapes and operations",
            grouped(limits::OPERATIONS)
        ))
        .help("look for a loop that never ends"))
    }

    /// Adds a shape to the model, if it is within the limits.
    pub fn add_node(&mut self, shape: Shape, span: Span) -> Result<NodeId> {
        self.allow_operations()?;
        let node = self.model.add(shape, self.users_place(span));
        self.settings.allow_triangles(self.model[node].size)?;
        // Of anything but a primitive, only the kernel knows how far it reaches.
        if let Shape::Solid(_) | Shape::Moved(..) = self.model[node].shape
            && let Some((primitive, matrix)) = self.model.moved_primitive(node)
        {
            let corners = primitive.bounds().corners();
            within_coordinates(corners.map(|corner| matrix.transform_point3(corner)))?;
        }
        Ok(node)
    }

    /// Gives a shape the next handle. A solid enters the scene.
    pub fn new_handle(&mut self, node: NodeId, kind: ShapeKind) -> Result<Value> {
        self.allow_operations()?;
        self.handles.push(Handle { node, kind });
        self.history.add_handle(self.is_in_library());
        let number = self.handles.len() as i32;
        match kind {
            ShapeKind::Outline => Ok(Value::Outline(number)),
            ShapeKind::Solid => {
                self.scene.members.insert(number);
                Ok(Value::Solid(number))
            }
        }
    }

    /// What an int stands for, if it is a handle.
    pub fn lookup(&self, number: i32) -> Option<Handle> {
        numbered(&self.handles, number)
    }

    /// What every handle stands for, in order.
    pub fn handles(&self) -> &[Handle] {
        &self.handles
    }

    /// Changes a shape in place.
    pub fn replace(&mut self, number: i32, node: NodeId) {
        self.handles[id_of(number)].node = node;
    }

    fn snapshot(&self) -> Frame {
        let parts = self.scene.parts.clone();
        let solids = if parts.is_empty() {
            let members = self.scene.members.iter();
            members
                .map(|&number| (number, self.handles[id_of(number)].node))
                .collect()
        } else {
            parts.iter().flat_map(|part| part.solids.iter().copied()).collect()
        };
        Frame {
            solids,
            outlines: parts.iter().flat_map(|part| &part.outlines).copied().collect(),
            parts,
            cleared_by: self.scene.cleared_by,
            ..Frame::default()
        }
    }

    /// Keeps the scene as a frame.
    pub fn paint(&mut self, name: Option<String>, span: Span) -> Result<()> {
        let frame = Frame { name, span: Some(span), ..self.snapshot() };
        self.painted += frame.cost();
        self.allow_operations()?;
        self.scene.frames.push(frame);
        if !self.is_in_library() {
            self.history.paint();
        }
        Ok(())
    }

    /// Keeps a part, under a name that no other part has.
    pub fn export(&mut self, name: String, shapes: Frame, span: Span) -> Result<()> {
        if !self.is_in_library() {
            for (number, _) in shapes.shapes() {
                self.history.export(number, span);
            }
        }
        self.scene.part_names.insert(name.clone());
        let part = Frame { name: Some(name), span: Some(span), ..shapes };
        self.painted += part.cost();
        self.scene.parts.push(part);
        self.allow_operations()
    }

    /// Takes every solid out of the scene, and forgets its parts.
    pub fn clear(&mut self, span: Span) {
        self.scene.part_names.clear();
        if !std::mem::take(&mut self.scene.parts).is_empty() {
            self.scene.cleared_by = Some(span);
        }
        if !std::mem::take(&mut self.scene.members).is_empty() {
            self.scene.cleared_by = Some(span);
        }
        if !self.is_in_library() {
            self.history.clear();
        }
    }

    fn is_in_library(&self) -> bool {
        !self.waiting.is_empty()
    }

    /// Gives a library a scene of its own. False if it has run already.
    pub fn enter_library(&mut self, unit: usize) -> bool {
        let is_new = self.libraries_run.insert(unit);
        if is_new {
            self.waiting.push(std::mem::take(&mut self.scene));
        }
        is_new
    }

    /// Goes back to the scene of the file that used the library.
    pub fn leave_library(&mut self) {
        self.scene = self.waiting.pop().expect("a library was entered");
    }

    /// With no `paint`, the final scene is the one frame.
    fn settle_frames(&mut self) {
        let now = self.snapshot();
        match self.scene.frames.last() {
            None => self.scene.frames.push(now),
            Some(Frame { solids, parts, span: Some(span), .. })
                if *solids != now.solids || parts.len() != now.parts.len() =>
            {
                let warning = Problem::new(
                    "the scene changed after this last `paint`, and those changes are not exported",
                );
                self.warnings.push(warning.help("add `paint;` at the end").at(*span));
            }
            Some(_) => {}
        }
    }

    /// Ends the run, and looks for slips.
    pub fn finish(mut self, store: Vec<(Name, Value)>, steps: u64) -> Outcome {
        self.settle_frames();
        let slips = scene::slips(&mut self);
        let warnings =
            [self.program.warnings.clone(), self.warnings, slips, self.program.unreached_faults()]
                .concat();
        Outcome {
            store,
            model: self.model,
            handles: self.handles,
            frames: self.scene.frames,
            picture: self.scene.picture,
            parameters: self.parameters,
            bent_polyhedra: self.bent_polyhedra,
            intricate_roundings: self.intricate_roundings,
            warnings,
            steps,
        }
    }
}

/// A term file can spell a handle that was never made.
pub(super) fn numbered(handles: &[Handle], number: i32) -> Option<Handle> {
    handles.get(usize::try_from(number).ok()?.checked_sub(1)?).copied()
}

impl Settings {
    /// Refuses a shape that would take too many triangles.
    pub fn allow_triangles(&self, estimate: u64) -> Result<()> {
        if estimate <= self.max_triangles {
            return Ok(());
        }
        let problem = Problem::new(format!(
            "this would take about {} triangles, past the limit of {}",
            grouped(estimate),
            grouped(self.max_triangles)
        ));
        Err(problem
            .help("use fewer segments or fewer parts, or raise the limit with `--max-triangles`"))
    }
}
