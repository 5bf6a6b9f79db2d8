//! The abstract state: all that a branch or a loop's body can change.

use super::budget::Budget;
use super::builtins::Parts;
use super::division::{Attempt, Dependencies, Obstacle};
use super::geometry::Geometry;
use super::handles::Handles;
use super::reason::Reason;
use super::symbolic::Symbolic;
use crate::diagnostic::Span;
use crate::openscad::ir::{Arena, id};
use crate::syntax::Name;
use std::collections::BTreeMap;

id! {
    /// One of the script's files, by its place in the program.
    UnitId
}

/// The script's variables. They are in order of name, which decides the order in the output.
pub type Store = BTreeMap<Name, Symbolic>;

/// The state at one point of the script, for all values of what is dynamic.
#[derive(Clone, Default)]
pub struct AbstractState {
    pub globals: Arena<UnitId, Store>,
    /// The variables of the function that is running.
    pub locals: Option<Store>,
    pub handles: Handles,
    pub parts: Parts,
    /// What `segments(n)` has set.
    pub segments: Option<Symbolic>,
    /// Assertions, and comments in place of those that measure. They are kept apart from the
    /// solids and values, which OpenSCAD works out only if the file shows them.
    pub checks: Vec<Geometry>,
    /// Whether a child of the module that is being defined has gone into a `minkowski`.
    pub sums_children: bool,
    /// Why a handle may be an outline at some values and a solid at others. It stops the run only
    /// at the end, since a loop may be still guessing which of them it carries.
    pub mixed_dimensions: Option<Obstacle>,
}

impl AbstractState {
    /// The state at the start of a program of so many files.
    pub fn new(units: usize) -> Self {
        Self {
            globals: std::iter::repeat_n(Store::new(), units).collect(),
            ..Self::default()
        }
    }

    /// A copy, paid for by its size.
    pub fn snapshot(&self, budget: &mut Budget, span: Span) -> Attempt<Self> {
        let variables: usize = self.globals.values().chain(&self.locals).map(Store::len).sum();
        budget.spend((self.handles.len() + self.parts.shapes.len() + variables) / 4, span)?;
        Ok(self.clone())
    }

    /// The store that an assignment in `unit` writes to.
    pub fn store(&self, unit: UnitId) -> &Store {
        self.locals.as_ref().unwrap_or(&self.globals[unit])
    }

    /// As [`Self::store`], to change.
    pub fn store_mut(&mut self, unit: UnitId) -> &mut Store {
        self.locals.as_mut().unwrap_or(&mut self.globals[unit])
    }

    /// Records that `dependencies` decide between an outline and a solid.
    pub fn note_mixed_dimensions(&mut self, dependencies: Dependencies, span: Span) {
        self.mixed_dimensions.get_or_insert(Obstacle {
            dependencies,
            span,
            reason: Reason::Dimensions,
        });
    }

    /// Stops the run if anything has been so recorded.
    pub fn check_dimensions(&self) -> Attempt<()> {
        match &self.mixed_dimensions {
            Some(obstacle) => Err(obstacle.clone().into()),
            None => Ok(()),
        }
    }
}
