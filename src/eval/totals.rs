//! The volume, area and bodies of a shape that is measured as it grows.
//!
//! Adding or cutting an operand changes a shape only within a window round that operand. What is in
//! the window follows from the few earlier steps that reach into it. So it is measured before the
//! step and after, and the difference is added to what was known.

use super::extents::LARGE;
use super::{ShapeKind, State};
use crate::diagnostic::{Result, Span};
use crate::geometry::Bounds;
use crate::model::{Cuboid, Motion, NodeId, Operation, Outline, Primitive, Shape};
use rustc_hash::FxHashMap;

/// A window is larger than its operand by this share, which is odd so that no face is flush with
/// it.
const WINDOW_MARGIN: f64 = 0.0137;
/// Windows are used if the whole shape is this many times as large as all that goes into them.
const LEAST_GAIN: u64 = 4;
/// If less than this share of a shape is left, rounding in the sums could tell.
const LEAST_LEFT: f64 = 1e-3;

/// What a script can ask of all of a shape.
#[derive(Clone, Copy, Default)]
pub struct Totals {
    /// Zero for an outline.
    pub volume: f64,
    pub area: f64,
    /// `None` for an outline, and after a step that may have joined or parted some.
    pub bodies: Option<usize>,
}

/// The large shapes that have been measured, and the steps from each to the next.
#[derive(Default)]
pub struct Growth {
    known: FxHashMap<NodeId, Grown>,
    steps: Vec<Step>,
}

/// A shape that is `base` after the steps that end with `last_step`.
#[derive(Clone, Copy)]
struct Grown {
    base: NodeId,
    last_step: Option<usize>,
    totals: Totals,
}

/// One operand that was added or cut.
#[derive(Clone, Copy)]
struct Step {
    operation: Operation,
    operand: NodeId,
    bounds: Bounds,
    previous: Option<usize>,
}

/// A step, with the earlier ones that reach into its window, in order.
struct Change {
    step: Step,
    window: Bounds,
    near: Vec<Step>,
}

impl Totals {
    /// These, once what a window held has changed from `before` to `after`.
    fn changed(self, before: Self, after: Self) -> Self {
        // What lies outside the window may join two bodies in it, or may not.
        let bodies = match (before.bodies, after.bodies) {
            (Some(1), Some(1)) => self.bodies,
            (Some(0), Some(added)) => self.bodies.map(|bodies| bodies + added),
            _ => None,
        };
        Self {
            volume: self.volume + (after.volume - before.volume),
            area: self.area + (after.area - before.area),
            bodies,
        }
    }
}

impl Growth {
    fn change_by(&self, step: Step) -> Change {
        let window = step.bounds.grown(WINDOW_MARGIN * step.bounds.size().length());
        let earlier = |step: &Step| step.previous.map(|previous| self.steps[previous]);
        let mut near = Vec::from_iter(
            std::iter::successors(earlier(&step), earlier)
                .filter(|step| step.bounds.meets(&window)),
        );
        near.reverse();
        Change { step, window, near }
    }
}

impl State<'_> {
    /// Those of a shape. A solid's bodies are sure to be there only if it `needs_bodies`.
    pub fn totals(&mut self, node: NodeId, kind: ShapeKind, needs_bodies: bool) -> Result<Totals> {
        if self.model[node].size < LARGE {
            return self.whole_totals(node, kind);
        }
        let (mut grown, followed) = self.follow_growth(node, kind)?;
        grown.totals = match followed.filter(|totals| totals.bodies.is_some() || !needs_bodies) {
            Some(totals) => totals,
            None => self.whole_totals(node, kind)?,
        };
        self.growth.known.insert(node, grown);
        Ok(grown.totals)
    }

    fn whole_totals(&mut self, node: NodeId, kind: ShapeKind) -> Result<Totals> {
        Ok(match kind {
            ShapeKind::Solid => {
                let whole = self.measure(node)?;
                Totals {
                    volume: whole.volume,
                    area: whole.area,
                    bodies: Some(whole.bodies),
                }
            }
            ShapeKind::Outline => Totals { area: self.region(node)?.area(), ..Totals::default() },
        })
    }

    /// Notes how `node` grew, and gives its totals if they are best found from that.
    fn follow_growth(&mut self, node: NodeId, kind: ShapeKind) -> Result<(Grown, Option<Totals>)> {
        let Some((mut grown, operands)) = self.operands_since_known(node) else {
            return Ok((Grown { base: node, last_step: None, totals: Totals::default() }, None));
        };
        let mut allowed = Some(self.model[node].size / LEAST_GAIN);
        let mut changes = Vec::new();
        for (operation, operand) in operands {
            let bounds = self.bounds(operand, kind)?;
            if bounds.is_empty() {
                continue;
            }
            let step = Step { operation, operand, bounds, previous: grown.last_step };
            grown.last_step = Some(self.growth.steps.len());
            self.growth.steps.push(step);
            if let Some(left) = allowed {
                self.spend(self.growth.steps.len() as u64 / 8)?;
                let change = self.growth.change_by(step);
                let nodes = change
                    .near
                    .iter()
                    .map(|near| near.operand)
                    .chain([operand, grown.base]);
                let sizes = nodes.map(|node| self.model[node].size);
                allowed = left.checked_sub(sizes.fold(0, u64::saturating_add));
                changes.push(change);
            }
        }
        // Whatever fails in a window fails in the whole too, or else is no fault of the script's.
        let span = self.model[node].span;
        let totals = allowed.and_then(|_| self.totals_after(grown, &changes, kind, span).ok());
        let is_precise = |totals: &Totals| {
            totals.volume >= LEAST_LEFT * grown.totals.volume
                && totals.area >= LEAST_LEFT * grown.totals.area
        };
        Ok((grown, totals.filter(is_precise)))
    }

    /// The measured shape that `node` grew from, and what has been added and cut since, in order.
    fn operands_since_known(&self, mut node: NodeId) -> Option<(Grown, Vec<(Operation, NodeId)>)> {
        let mut backward = Vec::new();
        while !self.growth.known.contains_key(&node) {
            let shape = &self.model[node].shape;
            let earlier = self.grown_from(node).filter(|_| !matches!(shape, Shape::Moved(..)))?;
            for (position, &operand) in shape.operands().iter().enumerate().rev() {
                backward
                    .extend(shape.operation().filter(|_| position != earlier).zip(Some(operand)));
            }
            node = shape.operands()[earlier];
        }
        backward.reverse();
        Some((self.growth.known[&node], backward))
    }

    fn totals_after(
        &mut self,
        grown: Grown,
        changes: &[Change],
        kind: ShapeKind,
        span: Span,
    ) -> Result<Totals> {
        let mut totals = grown.totals;
        for Change { step, window, near } in changes {
            let window = self.add_window(*window, kind, span);
            let mut combine = |operation, operands: [NodeId; 2]| {
                self.model.add(Shape::Combined(operation, operands.into()), span)
            };
            let mut before = combine(Operation::Intersection, [grown.base, window]);
            for near in near {
                before = combine(near.operation, [before, near.operand]);
            }
            if near.iter().any(|near| near.operation == Operation::Union) {
                before = combine(Operation::Intersection, [before, window]);
            }
            let after = combine(step.operation, [before, step.operand]);
            totals =
                totals.changed(self.whole_totals(before, kind)?, self.whole_totals(after, kind)?);
        }
        Ok(totals)
    }

    fn add_window(&mut self, window: Bounds, kind: ShapeKind, span: Span) -> NodeId {
        let size = window.size();
        let shape = match kind {
            ShapeKind::Solid => Primitive::Cuboid(Cuboid { size, centred: true }).into(),
            ShapeKind::Outline => {
                Outline::Rectangle { size: size.truncate(), centred: true }.into()
            }
        };
        let centred = self.model.add(shape, span);
        self.model
            .add(Shape::Moved(centred, Motion::Translate(window.centre())), span)
    }
}
