//! The control context: what the term that is being run is inside of.

use super::division::{Attempt, Dependencies, FunctionId, blocked};
use super::reason::Reason;
use super::symbolic::Symbolic;
use super::variables::ScopeId;
use crate::diagnostic::Span;
use crate::openscad::ir::VariableId;
use crate::syntax::Name;

/// A residual branch, loop or function that the run is inside.
pub struct Scope {
    pub id: ScopeId,
    /// Its control dependencies: what decides whether it runs.
    pub dependencies: Dependencies,
    /// The variables that it binds, which have no value of their own.
    pub binders: Vec<VariableId>,
}

/// A call whose body is being run in place.
pub struct InlinedCall {
    pub function: FunctionId,
    /// How many scopes were open when it began.
    pub scopes: usize,
}

/// The context within one definition. The body of another starts with a new one.
#[derive(Default)]
pub struct Context {
    /// Outermost first.
    pub scopes: Vec<Scope>,
    /// Outermost first.
    pub inlined_calls: Vec<InlinedCall>,
    /// The variables of the enclosing comprehensions, outermost first.
    pub bound: Vec<(Name, Symbolic)>,
    pub unrolled_loops: u32,
    /// Set inside an `assert` or a `print`, where a measurement is not worth its time.
    pub skips_measurements: bool,
}

impl Scope {
    /// One that binds no variables.
    pub fn new(id: ScopeId, dependencies: Dependencies) -> Self {
        Self { id, dependencies, binders: Vec::new() }
    }
}

impl Context {
    /// The scope that new variables belong to.
    pub fn scope(&self) -> ScopeId {
        self.scopes.last().map_or(ScopeId::FILE, |scope| scope.id)
    }

    /// Whether the run is in an unrolled loop or an inlined call. There, static values get no
    /// names, since each copy of the code would need its own.
    pub fn is_unfolding(&self) -> bool {
        self.unrolled_loops > 0 || !self.inlined_calls.is_empty()
    }

    /// The variables that the enclosing loops and function bind.
    pub fn binders(&self) -> Vec<VariableId> {
        self.scopes.iter().flat_map(|scope| &scope.binders).copied().collect()
    }

    /// What decides whether the run gets here, leaving out the outermost `skipped` scopes.
    pub fn control_dependencies(&self, skipped: usize) -> Dependencies {
        let scopes = self.scopes[skipped..].iter();
        scopes.flat_map(|scope| &scope.dependencies).copied().collect()
    }

    /// Stops at something that cannot stand inside a residual branch, loop or function.
    pub fn blocked<T>(&self, span: Span, reason: Reason) -> Attempt<T> {
        blocked(self.control_dependencies(0), span, reason)
    }

    /// Stops at an error. The concrete run met none, so at its values this place is not reached.
    pub fn would_fail<T>(&self, span: Span) -> Attempt<T> {
        self.blocked(span, Reason::WouldFail)
    }
}
