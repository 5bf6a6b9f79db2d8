//! The bounds of a shape, where they have a closed form.
//!
//! They are worked out only when the script asks, by a [`walk`] over the shape's residual
//! statements. That gives its [`extent`]: for each side, a few *reaches*, of which the greatest is
//! how far the shape goes that way. A reach is a [`polynomial`] in the output's own variables, so
//! like terms cancel, and those that [`intervals`] show never to be the greatest are dropped.
//!
//! A reach is exact or only a limit. Bounds are made of exact reaches alone, but a limit is enough
//! for a cutter: [`cuts`] keeps a reach through a difference if the cutter misses some point of the
//! shape that is that far out. Where it does so at the converted values, but cannot be shown to at
//! all of them, the file asserts that it does.

mod algebra;
mod cuts;
mod extent;
mod intervals;
mod loops;
mod motions;
mod outlines;
mod polynomial;
mod primitives;
mod reports;
mod round;
mod unions;
mod walk;

pub use walk::argument;

use super::Analyser;
use super::data::Data;
use super::division::Attempt;
use super::geometry::Geometry;
use super::types::Type;
use crate::diagnostic::Span;
use crate::eval::Value;
use crate::openscad::ir::{DefinitionId, Expr, VariableId};
use extent::{Extent, sign};
use intervals::{Interval, Values};
use polynomial::{Atom, Polynomial};
use std::collections::BTreeMap;

/// About as many statements and terms as one measurement may visit.
const EFFORT: usize = 400_000;
/// How deep it may go into statements and expressions together.
const DEEPEST: u32 = 300;
/// A closed form with more parts than this is of no use to a reader.
const LARGEST_EXPR: usize = 2_000;
/// One with more parts than this gets a variable.
const LONGEST_UNNAMED: usize = 12;

const SIDES: [[&str; 2]; 3] = [["left", "right"], ["front", "back"], ["bottom", "top"]];
const SIZES: [&str; 3] = ["width", "depth", "height"];
const MIDDLES: [&str; 3] = ["middle_x", "middle_y", "middle_z"];

/// One number of a shape's bounds, along an axis.
#[derive(Clone, Copy)]
pub enum Measure {
    /// Where its low end is, for 0, or its high end, for 1.
    End(usize),
    Middle,
    Size,
}

/// Numbers of a shape's bounds.
pub struct Measured {
    pub numbers: Vec<Data>,
    /// What has to hold for them to be right. It does at the converted values.
    provisos: Vec<Expr>,
    /// Whether there may be no shape, and so no meaning in the numbers.
    pub may_be_empty: bool,
}

impl Measured {
    /// Whether the numbers are right at every value that the file offers.
    pub fn is_proved(&self) -> bool {
        self.provisos.is_empty()
    }
}

/// The state of one measurement.
struct Gauge<'g, 'a> {
    analyser: &'g mut Analyser<'a>,
    atoms: Vec<Expr>,
    /// What each atom holds, in terms of atoms that hold nothing known.
    expansions: BTreeMap<Atom, Option<Polynomial>>,
    intervals: BTreeMap<(Atom, Values), Interval>,
    /// The ends of the range of each loop that counts.
    counters: BTreeMap<VariableId, [Expr; 2]>,
    frame: walk::Frame,
    /// The modules that the walk is inside.
    modules: Vec<DefinitionId>,
    /// How many branches and loops it is inside.
    guards: u32,
    /// How many static shapes it is inside.
    static_depth: u32,
    depth: u32,
    effort: usize,
}

impl<'g, 'a> Gauge<'g, 'a> {
    fn new(analyser: &'g mut Analyser<'a>) -> Self {
        Self {
            analyser,
            atoms: Vec::new(),
            expansions: BTreeMap::new(),
            intervals: BTreeMap::new(),
            counters: BTreeMap::new(),
            frame: walk::Frame::default(),
            modules: Vec::new(),
            guards: 0,
            static_depth: 0,
            depth: 0,
            effort: 0,
        }
    }

    fn tire(&mut self, effort: usize) {
        self.effort += effort;
    }

    fn is_spent(&self) -> bool {
        self.effort > EFFORT
    }

    /// Does `step` one level further down, or gives up if there is no room or no effort left.
    fn deeper<T>(&mut self, step: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.tire(1);
        if self.depth == DEEPEST || self.is_spent() {
            return None;
        }
        self.depth += 1;
        let result = step(self);
        self.depth -= 1;
        result
    }

    fn measure(&mut self, shape: &Geometry, wanted: &[(usize, Measure)]) -> Option<Measured> {
        let extent = self.extent(shape);
        let mut measured = Measured { numbers: vec![], provisos: vec![], may_be_empty: false };
        for &(axis, measure) in wanted {
            // The last axis of an outline is its upright one.
            let words = if axis + 1 == extent.axes() { 2 } else { axis };
            let (shares, word) = match measure {
                Measure::End(0) => ([1.0, 0.0], SIDES[words][0]),
                Measure::End(_) => ([0.0, 1.0], SIDES[words][1]),
                Measure::Middle => ([0.5, 0.5], MIDDLES[axis]),
                Measure::Size => ([-1.0, 1.0], SIZES[words]),
            };
            let mut ends = [Polynomial::default(), Polynomial::default()];
            for end in (0..2).filter(|&end| shares[end] != 0.0) {
                ends[end] = self.place(&extent, axis, end, &mut measured)?;
            }
            let combined = |[low, high]: &[Polynomial; 2]| &(low * shares[0]) + &(high * shares[1]);
            if self.written(&combined(&ends)).size > LONGEST_UNNAMED {
                for (place, word) in ends.iter_mut().zip(SIDES[words]) {
                    let named = self.data(place, shape, word)?;
                    *place = self.number(&named.expr);
                }
            }
            measured.numbers.push(self.data(&combined(&ends), shape, word)?);
        }
        Some(measured)
    }

    /// Where one side of `extent` is, if that is known exactly.
    fn place(
        &mut self,
        extent: &Extent,
        axis: usize,
        end: usize,
        measured: &mut Measured,
    ) -> Option<Polynomial> {
        let reaches = extent.sides[axis][end].clone().filter(|all| !all.is_empty())?;
        measured.may_be_empty |= reaches.iter().all(|reach| !reach.clauses.is_empty());
        let reach = Some(self.as_one(reaches)).filter(|reach| reach.is_exact)?;
        for proviso in reach.provisos {
            if !measured.provisos.iter().any(|known| known.is_same_as(&proviso)) {
                measured.provisos.push(proviso);
            }
        }
        Some(&reach.distance * sign(end))
    }

    /// `number` as a value that depends on `shape`. If it is long, `word` is in its name.
    fn data(&mut self, number: &Polynomial, shape: &Geometry, word: &str) -> Option<Data> {
        let expr = Some(self.written(number)).filter(|expr| expr.size <= LARGEST_EXPR)?;
        number.terms().all(|term| term.1.is_finite()).then_some(())?;
        let data = match self.fixed_value(number) {
            Some(value) => Data { expr, ..Data::constant(Value::Real(value + 0.0)) },
            None => {
                let Interval { low, high } = self.interval(number, Values::Offered);
                let dependencies = shape.facts.dependencies.clone();
                Data {
                    bound: high.max(-low),
                    ..Data::dynamic(expr, Type::Real, dependencies)
                }
            }
        };
        if data.expr.size <= LONGEST_UNNAMED {
            return Some(data);
        }
        let name = shape
            .name
            .get()
            .map_or(word.to_owned(), |name| format!("{name}_{word}"));
        Some(
            self.analyser
                .variables
                .hold(&name, self.analyser.context.scope(), data),
        )
    }
}

impl Analyser<'_> {
    /// Each measure of `shape` that is `wanted` along an axis, if all of them have closed forms.
    pub(super) fn closed_form(
        &mut self,
        shape: &Geometry,
        wanted: &[(usize, Measure)],
        span: Span,
    ) -> Attempt<Option<Measured>> {
        let mut gauge = Gauge::new(self);
        let measured = gauge.measure(shape, wanted);
        let effort = gauge.effort;
        self.budget.spend(effort / 16, span)?;
        Ok(measured)
    }

    /// The numbers of `measured`, once the file asserts what they rest on.
    pub(super) fn relied_on(&mut self, measured: Measured) -> Vec<Data> {
        let message = "a cut reaches the edge of a shape that is measured: convert again with -D";
        for proviso in measured.provisos {
            let message = Expr::literal(Value::string(message));
            self.state.checks.push(Geometry::assertion(proviso, Some(message)));
        }
        measured.numbers
    }

    /// `to - from`, with like terms cancelled.
    pub(super) fn distance_between(&mut self, from: &Data, to: &Data) -> Data {
        let mut gauge = Gauge::new(self);
        let distance = &gauge.number(&to.expr) - &gauge.number(&from.expr);
        Data {
            known: from
                .number()
                .zip(to.number())
                .map(|(from, to)| Value::Real(to - from)),
            ..Data::derived(gauge.written(&distance), Type::Real, [from, to])
        }
    }

    /// How far `outline` gets from the axis that it is revolved about, if that has a closed form.
    pub(super) fn radius_about_axis(&mut self, outline: &Geometry) -> Option<Data> {
        let mut gauge = Gauge::new(self);
        let extent = gauge.extent(outline);
        let (radii, _) = gauge.radii(&extent, false)?;
        let radius = gauge.as_one(radii);
        (radius.is_exact && radius.provisos.is_empty()).then_some(())?;
        gauge.data(&radius.distance, outline, "radius")
    }
}
