//! What happened to each handle while the program ran. This file only records; the rules judge.

use crate::diagnostic::Span;
use crate::eval::Value;
use crate::model::{Operation, Profile};
use rustc_hash::{FxHashMap, FxHasher};
use std::collections::BinaryHeap;
use std::hash::{Hash, Hasher};
use std::ops::Range;

/// A handle's position in the order of making, from 0. The count of handles so far is also the
/// history's clock: a thing that happened "at 5" happened after handle 4 was made and before 5.
pub type Id = usize;

/// The most items of a returned list that are searched for handles, so that returning stays cheap.
const SEARCHED_ITEMS: u64 = 1_000;

/// How a handle came to be.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Origin {
    /// From numbers, a file or an outline.
    #[default]
    New,
    Copy,
    Boolean(Operation),
    Rounded(Profile),
    Wrapped,
}

/// What a transform or `color` does to a shape in place.
#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    Shift,
    Turn,
    Resize,
    Colour,
}

/// A shape that another was made from.
#[derive(Clone, Copy)]
pub struct Input {
    pub id: Id,
    /// Whether this use took it out of the scene.
    pub was_taken: bool,
}

/// The record of one handle.
#[derive(Default)]
pub struct Life {
    pub origin: Origin,
    /// The call of the built-in that made it.
    pub made_at: Span,
    /// That call, or the outermost call of a function that made it and returned it.
    pub site: Span,
    /// The handles from here up to this one were made for its sake, by a function that has ended.
    pub first_helper: Id,
    /// Equal for two shapes that the same lines made from the same numbers.
    pub recipe: u64,
    inputs: Range<u32>,
    /// Whether a library's top level made it, so that it was never in the main scene.
    pub in_library: bool,
    /// Whether another shape was made from it.
    pub is_input: bool,
    /// Whether the main file gave it to `export`.
    pub is_in_part: bool,
    pub is_removed: bool,
    pub is_moved: bool,
    pub is_shifted: bool,
    pub is_resized: bool,
    pub is_coloured: bool,
    pub last_moved: Id,
    /// How often it was moved between one use and the next.
    pub moves_between_uses: u32,
    last_use: Option<Use>,
}

/// The latest time that a handle was read.
#[derive(Clone, Copy)]
pub struct Use {
    /// See [`History::place`].
    pub place: Span,
    /// Whether it was a boolean's first operand: what is worked on, and not the tool.
    pub is_stock: bool,
    moved_since: bool,
}

/// What is known of a handle that was measured.
#[derive(Clone, Copy, Default)]
pub struct Measured {
    /// It was made inside the measure's own argument, so nothing else can hold it.
    pub is_inline: bool,
    pub is_empty: bool,
    pub by_volume: bool,
    /// What the function that measured it gave back, if nothing could hold it after that.
    pub left_behind: Option<Returned>,
}

/// The kind of result that a function gave.
#[derive(Clone, Copy, PartialEq)]
pub enum Returned {
    Nothing,
    Truth,
    Data,
    Shapes,
    /// One shape, which the function moved to its place.
    PlacedShape,
}

/// A change to a shape that was not in the scene or was in a part, with no use of the shape since.
#[derive(Clone, Copy)]
pub struct LateChange {
    pub change: Change,
    pub span: Span,
    /// See [`History::place`].
    pub place: Span,
    pub last_use: Option<Use>,
}

/// One `paint`.
#[derive(Clone, Copy)]
pub struct Paint {
    pub time: Id,
    /// Whether a `clear` came before the next.
    pub is_cleared: bool,
}

/// A call of a function that is under way.
struct RunningCall {
    span: Span,
    started: Id,
    /// The handles that were made among its arguments, and measured while it ran.
    measured_arguments: Vec<Id>,
}

/// The record of a run.
#[derive(Default)]
pub struct History {
    pub lives: Vec<Life>,
    pub measured: FxHashMap<Id, Measured>,
    pub late_changes: FxHashMap<Id, LateChange>,
    /// Those of the main file.
    pub paints: Vec<Paint>,
    /// The stretches of time that a `clear` ended, with no `paint` to show what they made.
    unpainted: Vec<Range<Id>>,
    inputs: Vec<Input>,
    calls: Vec<RunningCall>,
    /// The measured handles whose fate waits for a running function to end.
    measured_in_calls: BinaryHeap<Id>,
}

/// The position of a handle that has been made.
pub fn id_of(number: i32) -> Id {
    debug_assert!(number > 0, "handles are numbered from 1");
    number as usize - 1
}

impl Origin {
    /// The name of the built-in, if that works on its first operand and takes it from the scene.
    pub fn worker(self) -> Option<&'static str> {
        match self {
            Self::New | Self::Copy => None,
            Self::Boolean(operation) => Some(operation.name()),
            Self::Rounded(profile) => Some(profile.name()),
            Self::Wrapped => Some("wrap"),
        }
    }
}

impl Input {
    /// A use of the handle `number`.
    pub fn new(number: i32, was_taken: bool) -> Self {
        Self { id: id_of(number), was_taken }
    }
}

impl History {
    /// The shapes that `id` was made from.
    pub fn inputs(&self, id: Id) -> &[Input] {
        let range = &self.lives[id].inputs;
        &self.inputs[range.start as usize..range.end as usize]
    }

    /// Whether the scene was cleared after `id` was made, before any frame could show it.
    pub fn was_cleared_unseen(&self, id: Id) -> bool {
        let next = self.unpainted.partition_point(|stretch| stretch.end <= id);
        self.unpainted.get(next).is_some_and(|stretch| stretch.contains(&id))
    }

    /// Where the code that already held `id` stands while the call at `span` runs: at the
    /// outermost call that began after `id` was made, or else at `span` itself.
    fn place(&self, id: Id, span: Span) -> Span {
        self.calls
            .get(self.calls_older_than(id))
            .map_or(span, |call| call.span)
    }

    fn calls_older_than(&self, id: Id) -> usize {
        self.calls.partition_point(|call| call.started <= id)
    }

    /// Starts the record of a new handle.
    pub fn add_handle(&mut self, in_library: bool) {
        self.lives.push(Life {
            first_helper: self.lives.len(),
            in_library,
            ..Life::default()
        });
    }

    /// Says how the newest handle was made.
    pub fn describe_newest(
        &mut self,
        origin: Origin,
        span: Span,
        arguments: &[Value],
        inputs: &[Input],
    ) {
        let mut recipe = FxHasher::default();
        span.hash(&mut recipe);
        hash_data(arguments, &mut recipe);
        for (position, input) in inputs.iter().enumerate() {
            self.lives[input.id].recipe.hash(&mut recipe);
            self.lives[input.id].is_input = true;
            self.note_use(input.id, span, position == 0 && origin.worker().is_some());
        }
        let start = self.inputs.len() as u32;
        self.inputs.extend_from_slice(inputs);
        let life = self.lives.last_mut().expect("a handle has just been made");
        life.origin = origin;
        life.made_at = span;
        life.site = span;
        life.recipe = recipe.finish();
        life.inputs = start..self.inputs.len() as u32;
    }

    fn note_use(&mut self, id: Id, span: Span, is_stock: bool) {
        let latest = Use { place: self.place(id, span), is_stock, moved_since: false };
        let life = &mut self.lives[id];
        if life
            .last_use
            .replace(latest)
            .is_some_and(|earlier| earlier.moved_since)
        {
            life.moves_between_uses += 1;
        }
        self.late_changes.remove(&id);
    }

    /// Notes a change in place, by the call at `span`.
    pub fn change(&mut self, number: i32, change: Change, span: Span, in_scene: bool) {
        let id = id_of(number);
        let now = self.lives.len();
        let place = self.place(id, span);
        let life = &mut self.lives[id];
        life.is_shifted |= change == Change::Shift;
        life.is_resized |= change == Change::Resize;
        life.is_coloured |= change == Change::Colour;
        if change != Change::Colour {
            life.is_moved = true;
            life.last_moved = now;
            if let Some(last_use) = &mut life.last_use {
                last_use.moved_since = life.is_input;
            }
        }
        if !in_scene || life.is_in_part {
            let late = LateChange { change, span, place, last_use: life.last_use };
            self.late_changes.entry(id).or_insert(late);
        }
    }

    /// `argument` is the place of the expression that gave the handle.
    pub fn measure(&mut self, number: i32, argument: Span, is_empty: bool, by_volume: bool) {
        let id = id_of(number);
        self.late_changes.remove(&id);
        let measured = self.measured.entry(id).or_default();
        measured.is_inline |= contains(argument, self.lives[id].site);
        measured.is_empty = is_empty;
        measured.by_volume |= by_volume;
        let older = self.calls_older_than(id);
        if older > 0 {
            self.measured_in_calls.push(id);
        }
        if let Some(call) = self.calls.get_mut(older)
            && contains(call.span, self.lives[id].site)
        {
            call.measured_arguments.push(id);
        }
    }

    /// Notes that the `export` at `span`, in the main file, took a solid.
    pub fn export(&mut self, number: i32, span: Span) {
        self.lives[id_of(number)].is_in_part = true;
        self.note_use(id_of(number), span, false);
    }

    /// Notes a `remove`.
    pub fn remove(&mut self, number: i32) {
        self.lives[id_of(number)].is_removed = true;
    }

    /// Notes a `paint` of the main file.
    pub fn paint(&mut self) {
        self.paints.push(Paint { time: self.lives.len(), is_cleared: false });
    }

    /// Notes a `clear` of the main file.
    pub fn clear(&mut self) {
        let painted = self.paints.last().map_or(0, |paint| paint.time);
        let cleared = self.unpainted.last().map_or(0, |stretch| stretch.end);
        let stretch = painted.max(cleared)..self.lives.len();
        if !stretch.is_empty() {
            self.unpainted.push(stretch);
        }
        if let Some(paint) = self.paints.last_mut() {
            paint.is_cleared = true;
        }
    }

    /// The places of the calls that are under way, innermost first.
    pub fn call_sites(&self) -> impl Iterator<Item = Span> {
        self.calls.iter().rev().map(|call| call.span)
    }

    /// Notes that the call at `span` has begun.
    #[inline]
    pub fn enter_function(&mut self, span: Span) {
        self.calls.push(RunningCall {
            span,
            started: self.lives.len(),
            measured_arguments: Vec::new(),
        });
    }

    /// Notes that the innermost call has ended.
    #[inline]
    pub fn leave_function(&mut self, result: &Value) {
        let call = self.calls.pop().expect("a function was entered");
        if call.started < self.lives.len() || !call.measured_arguments.is_empty() {
            self.settle_call(&call, result);
        }
    }

    /// Notes which handles `call` handed out, and which it only measured.
    fn settle_call(&mut self, call: &RunningCall, result: &Value) {
        let own = call.started..self.lives.len();
        if let Some(id) = handle_id(result).filter(|id| own.contains(id)) {
            self.lives[id].site = call.span;
            self.lives[id].first_helper = call.started;
        }
        let mut locals = Vec::new();
        while self.measured_in_calls.peek().is_some_and(|id| own.contains(id)) {
            locals.extend(self.measured_in_calls.pop());
        }
        if locals.is_empty() && call.measured_arguments.is_empty() {
            return;
        }
        let Some(handed_out) = handles_in(result) else { return };
        let returned = self.kind_of_result(result, &handed_out);
        let only_measures = matches!(returned, Returned::Truth | Returned::Data);
        locals.retain(|id| handed_out.binary_search(id).is_err());
        if only_measures {
            for &id in &locals {
                self.lives[id].first_helper = call.started;
            }
            locals.extend(&call.measured_arguments);
        }
        for id in locals {
            self.measured.entry(id).or_default().left_behind = Some(returned);
        }
    }

    fn kind_of_result(&self, result: &Value, handed_out: &[Id]) -> Returned {
        match (result, handed_out) {
            (Value::Done, _) => Returned::Nothing,
            (Value::Bool(_), _) => Returned::Truth,
            (Value::Empty, _) => Returned::Shapes,
            (_, []) => Returned::Data,
            (_, &[id]) if self.lives.get(id).is_some_and(|life| life.is_shifted) => {
                Returned::PlacedShape
            }
            _ => Returned::Shapes,
        }
    }
}

/// Whether one span lies within another.
pub fn contains(outer: Span, inner: Span) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

fn handle_id(value: &Value) -> Option<Id> {
    let number = value.as_int().filter(|_| value.is_handle())?;
    usize::try_from(number).ok()?.checked_sub(1)
}

/// The handles in `value`, in order. `None` if it is too large to search.
fn handles_in(value: &Value) -> Option<Vec<Id>> {
    let mut found = Vec::new();
    let mut pending = vec![value];
    while let Some(value) = pending.pop() {
        match value {
            Value::List(_) | Value::Record(_) if value.weight() > SEARCHED_ITEMS => return None,
            Value::List(items) => pending.extend(items.iter()),
            Value::Record(record) => pending.extend(record.values().iter()),
            _ => found.extend(handle_id(value)),
        }
    }
    found.sort_unstable();
    Some(found)
}

/// Hashes all but the handles, whose numbers differ between two shapes that are alike.
fn hash_data(values: &[Value], hasher: &mut FxHasher) {
    for value in values {
        match value {
            Value::List(items) => hash_data(items, hasher),
            Value::Vector(vector) => vector.to_space().to_array().map(f64::to_bits).hash(hasher),
            Value::Str(text) => text.hash(hasher),
            Value::Bool(truth) => truth.hash(hasher),
            _ => value.as_number().map(f64::to_bits).hash(hasher),
        }
    }
}
