//! Binding times: what is still dynamic, what a value depends on, and why a run has to stop.

use super::reason::Reason;
use crate::diagnostic::Span;
use crate::openscad::ir::id;
use std::collections::{BTreeMap, BTreeSet};
use std::mem::discriminant;

id! {
    /// One of the script's functions, by its place in the program.
    FunctionId
}

id! {
    /// One of the script's parameters, by its place in the outcome.
    ParameterId
}

/// Something that is left for OpenSCAD to decide, and would have to be made static for a value to
/// be known. The variants are in the order in which they are given up, mildest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Dependency {
    /// The drop-down that picks a part. Once static, the file renders them all.
    PartMenu,
    /// A function that takes ints and reals alike. Once static, it is specialised for each.
    Polymorphism(FunctionId),
    /// A loop whose lists are taken to be only appended to. Once static, they are carried whole.
    Appending(Span),
    /// An `if` on named constants. Once static, only the branch that is taken is written. Or a
    /// measurement that is put off until something needs it.
    Branch(Span),
    /// A function that is a definition. Once static, it is inlined.
    Function(FunctionId),
    /// A loop that is a `for`. Once static, it is unrolled.
    Loop(Span),
    /// A parameter that is offered. Once static, it is fixed.
    Parameter(ParameterId),
}

/// A dependency set. A value with an empty one is static.
pub type Dependencies = BTreeSet<Dependency>;

/// Why something cannot be written while `dependencies` are dynamic.
#[derive(Clone, Debug)]
pub struct Obstacle {
    pub dependencies: Dependencies,
    pub span: Span,
    pub reason: Reason,
}

/// Why a run did not reach its end.
pub enum Stop {
    Blocked(Obstacle),
    /// A function called itself before anything was known of its result.
    Recursion,
}

/// The result of any step of a run.
pub type Attempt<T> = Result<T, Stop>;

impl Obstacle {
    /// An obstacle at `span`. With no dependencies, nothing can be done about it.
    pub fn new(
        dependencies: impl IntoIterator<Item = Dependency>,
        span: Span,
        reason: Reason,
    ) -> Self {
        Self {
            dependencies: dependencies.into_iter().collect(),
            span,
            reason,
        }
    }

    /// The obstacle of a script that has outgrown one of the converter's limits.
    pub fn too_large(span: Span) -> Self {
        Self::new([], span, Reason::TooLarge)
    }
}

impl From<Obstacle> for Stop {
    fn from(obstacle: Obstacle) -> Self {
        Self::Blocked(obstacle)
    }
}

impl From<Stop> for Obstacle {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Blocked(obstacle) => obstacle,
            Stop::Recursion => Self::new([], Span::default(), Reason::Recursion),
        }
    }
}

/// Stops the run, until some of `dependencies` have been made static.
pub fn blocked<T>(
    dependencies: impl IntoIterator<Item = Dependency>,
    span: Span,
    reason: Reason,
) -> Attempt<T> {
    Err(Obstacle::new(dependencies, span, reason).into())
}

/// The binding-time division: what has been made static, and why. All else is dynamic.
#[derive(Default)]
pub struct Division(BTreeMap<Dependency, Obstacle>);

impl Division {
    /// Whether `dependency` has been given up.
    pub fn is_static(&self, dependency: Dependency) -> bool {
        self.0.contains_key(&dependency)
    }

    /// The obstacle for which `dependency` was given up, if it was.
    pub fn cause(&self, dependency: Dependency) -> Option<&Obstacle> {
        self.0.get(&dependency)
    }

    /// Makes static the mildest kind of `obstacle`'s dependencies that are still dynamic, and says
    /// whether there were any.
    pub fn yield_to(&mut self, obstacle: &Obstacle) -> bool {
        let mut dynamic = Vec::from_iter(obstacle.dependencies.iter().copied());
        dynamic.retain(|&dependency| !self.is_static(dependency));
        let Some(mildest) = dynamic.first().map(discriminant) else { return false };
        for dependency in dynamic {
            if discriminant(&dependency) == mildest {
                self.make_static(dependency, obstacle);
            }
        }
        true
    }

    /// Gives up `dependency` for `obstacle`, unless it has a cause already. Gives the cause.
    pub fn make_static(&mut self, dependency: Dependency, obstacle: &Obstacle) -> &Obstacle {
        self.0.entry(dependency).or_insert_with(|| obstacle.clone())
    }
}
