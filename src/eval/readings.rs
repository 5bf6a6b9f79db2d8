//! What the measures for printing have found, kept so that a check that fails can say how far off
//! the part is, and where.

use super::scene::contains;
use super::{Form, Program, Term};
use crate::diagnostic::{Span, excerpt};
use crate::geometry::place;
use crate::model::NodeId;
use glam::DVec3;
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

/// The most readings that one failure shows.
const MOST_SHOWN: usize = 4;

/// A measure for printing, of solids that are not empty.
#[derive(Clone, Copy, Debug)]
pub enum Question {
    Overlap(NodeId, NodeId),
    Clearance(NodeId, NodeId),
    Thickness(NodeId),
    /// With the degrees from upright, if they were given.
    Overhang(NodeId, Option<f64>),
}

/// The answer to a [`Question`].
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub value: f64,
    /// Where on the part, if it is anywhere.
    pub place: Option<DVec3>,
}

/// The readings of one call, since a check last passed on them.
struct Series {
    question: Question,
    /// The one that is worst for a print.
    worst: Reading,
    count: usize,
}

/// The readings that no check has passed yet.
#[derive(Default)]
pub struct Readings {
    /// By the place of the measure, and then of each call that led to it.
    series: IndexMap<Vec<Span>, Series>,
    /// For each condition so far, the text that its value comes from.
    origins: FxHashMap<Span, Vec<Span>>,
}

impl Question {
    /// The solids that it is about.
    pub fn solids(self) -> Vec<NodeId> {
        match self {
            Self::Overlap(a, b) | Self::Clearance(a, b) => vec![a, b],
            Self::Thickness(solid) | Self::Overhang(solid, _) => vec![solid],
        }
    }

    fn is_less_worse(self) -> bool {
        matches!(self, Self::Clearance(..) | Self::Thickness(_))
    }

    fn unit(self) -> &'static str {
        match self {
            Self::Clearance(..) | Self::Thickness(_) => "mm",
            Self::Overhang(..) => "mm²",
            Self::Overlap(..) => "mm³",
        }
    }
}

impl Readings {
    /// Keeps what the measure at the first of `sites` found.
    pub fn note(&mut self, sites: Vec<Span>, question: Question, reading: Reading) {
        let first = Series { question, worst: reading, count: 0 };
        let series = self.series.entry(sites).or_insert(first);
        series.count += 1;
        if (reading.value < series.worst.value) == question.is_less_worse() {
            series.worst = reading;
        }
    }

    /// Forgets those that went into a condition that held.
    pub fn pass(&mut self, condition: Span, program: &Program) {
        if !self.series.is_empty() {
            let origins = self
                .origins
                .entry(condition)
                .or_insert_with(|| origins(condition, program));
            self.series.retain(|sites, _| !is_among(sites, origins));
        }
    }

    /// Those that went into a condition that failed, in words.
    pub fn behind(&self, condition: Span, program: &Program) -> Vec<String> {
        let origins = origins(condition, program);
        let used = self.series.iter().filter(|(sites, _)| is_among(sites, &origins));
        used.take(MOST_SHOWN)
            .map(|(sites, series)| series.in_words(program.sources.text(sites[0])))
            .collect()
    }
}

impl Series {
    fn in_words(&self, call: &str) -> String {
        let call = excerpt(&Vec::from_iter(call.split_whitespace()).join(" "));
        let Reading { value, place: point } = self.worst;
        let value = (value * 1e6).round() / 1e6;
        let mut words = format!("`{call}` is {value} {}", self.question.unit());
        if let Some(point) = point {
            words += &format!(" at {}", place(point));
        }
        if self.count > 1 {
            let end = if self.question.is_less_worse() { "least" } else { "most" };
            words += &format!(", the {end} of {}", self.count);
        }
        words
    }
}

fn is_among(sites: &[Span], origins: &[Span]) -> bool {
    sites
        .iter()
        .any(|&site| origins.iter().any(|&origin| contains(origin, site)))
}

/// `condition`, whatever gives a value to a variable in it, and so on back. Variables are told
/// apart by name alone, and an argument counts for every check in its function.
fn origins(condition: Span, program: &Program) -> Vec<Span> {
    let bodies = program.functions.iter().map(|function| &function.body);
    let terms: Vec<&Term> = (program.units.iter().map(|unit| &unit.term).chain(bodies))
        .flat_map(Term::walk)
        .collect();
    let mut sources = FxHashMap::<&str, Vec<&Term>>::default();
    for term in &terms {
        match &term.form {
            Form::Assign { value, .. }
            | Form::Unpack { value, .. }
            | Form::For { over: value, .. } => {
                for target in term.targets() {
                    sources.entry(&target.text).or_default().push(value);
                }
            }
            _ => {}
        }
    }
    let mut pending = Vec::from_iter(terms.iter().copied().find(|term| term.span == condition));
    let owner = program
        .functions
        .iter()
        .find(|function| contains(function.span, condition));
    if let Some(function) = owner {
        for call in &terms {
            if matches!(&call.form, Form::Call { callee, .. } if callee.text == function.name) {
                pending.extend(call.children());
            }
        }
    }
    let mut found = FxHashSet::from_iter([condition]);
    while let Some(term) = pending.pop() {
        found.insert(term.span);
        for inner in term.walk() {
            if let Form::Deref { variable } = &inner.form {
                pending.extend(sources.remove(&*variable.text).unwrap_or_default());
            }
        }
    }
    found.into_iter().collect()
}
