//! What a call does, summed up from one run of the function's body.

use super::table::{ArgumentType, Signature};
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::Dependencies;
use crate::openscad::analysis::geometry::{Facts, Geometry};
use crate::openscad::analysis::handles::{HandleId, Handles};
use crate::openscad::analysis::state::AbstractState;
use crate::openscad::analysis::symbolic::Symbolic;
use crate::openscad::analysis::types::Type;
use crate::openscad::analysis::variables::{ScopeId, Variables};
use crate::openscad::ir::{Body, Expr, Formal, Id, StatementKind};

/// What a call gives.
#[derive(Clone, PartialEq)]
pub enum Gives {
    Data(Type),
    NewShape {
        is_outline: bool,
        is_present: bool,
    },
    /// The shape argument at this position, perhaps changed in place.
    Child(usize),
    /// `done`, and it adds to the scene.
    Scenery,
    /// `done`, and it makes nothing.
    Nothing,
}

/// All that a caller needs to know of a specialisation.
#[derive(Clone, PartialEq)]
pub struct Effect {
    pub gives: Gives,
    /// For each shape argument, whether it leaves the scene.
    pub consumes: Vec<bool>,
    pub dependencies: Dependencies,
    pub may_vanish: bool,
    pub has_checks: bool,
    /// Whether a shape that it is given goes into a `minkowski`, and so must be there.
    pub sums_children: bool,
    /// The formals that a call may leave out.
    pub defaulted: Vec<usize>,
}

/// What one run of a function's body left.
pub struct BodyRun {
    pub scope: ScopeId,
    /// Its shape arguments as they were given. They are the first handles of `state`.
    pub children: Handles,
    pub formals: Vec<Formal>,
    pub defaulted: Vec<usize>,
    pub result: Symbolic,
    pub state: AbstractState,
}

impl Effect {
    /// Whether it has checks, and a definition beside them that they could move into.
    pub fn could_check_itself(&self) -> bool {
        self.has_checks && self.gives != Gives::Nothing
    }

    /// The guess for a recursion in which no branch has come to an end yet.
    pub fn blind_guess(signature: &Signature) -> Self {
        let arguments = signature.arguments.iter();
        let shapes = arguments.filter(|argument| matches!(argument, ArgumentType::Shape { .. }));
        Self {
            gives: Gives::Scenery,
            consumes: vec![false; shapes.count()],
            dependencies: Dependencies::new(),
            may_vanish: true,
            has_checks: false,
            sums_children: false,
            defaulted: Vec::new(),
        }
    }
}

impl BodyRun {
    /// `None` if the function does more than one module or one function of OpenSCAD's can.
    pub fn summary(&self, variables: &Variables) -> Option<(Body<Facts>, Effect)> {
        let consumes = self.consumed_children()?;
        let has_checks = self.state.checks.iter().any(|check| !check.is_nothing());
        let scenery = self.scenery();
        let (gives, geometry) = match &self.result {
            Symbolic::Done if scenery.is_nothing() => (Gives::Nothing, scenery),
            Symbolic::Done => (Gives::Scenery, scenery),
            _ if !scenery.is_nothing() => return None,
            Symbolic::Shape(id) => self.returned_shape(*id)?,
            Symbolic::Data(data) if consumes.is_empty() => {
                let effect = Effect {
                    gives: Gives::Data(data.ty.clone()),
                    consumes,
                    dependencies: data.dependencies.clone(),
                    may_vanish: false,
                    has_checks,
                    sums_children: false,
                    defaulted: self.defaulted.clone(),
                };
                let body = variables.close_expr(self.scope, &self.guarded(data));
                return Some((Body::Function(body), effect));
            }
            _ => return None,
        };
        let effect = Effect {
            gives,
            consumes,
            dependencies: geometry.facts.dependencies.clone(),
            may_vanish: geometry.facts.may_vanish,
            has_checks,
            sums_children: self.state.sums_children,
            defaulted: self.defaulted.clone(),
        };
        Some((Body::Module(variables.close(self.scope, &[], &geometry)), effect))
    }

    /// Whether each child has left the scene, if that is static and only the result has changed.
    fn consumed_children(&self) -> Option<Vec<bool>> {
        let mut consumed = Vec::new();
        for (id, given) in self.children.iter() {
            let now = &self.state.handles[id];
            let is_result = self.result.as_shape() == Some(id);
            if now.aliased.is_some() || !(is_result || now.geometry.is(&given.geometry)) {
                return None;
            }
            consumed.push(!now.is_outline && !now.present.truth()?);
        }
        Some(consumed)
    }

    /// What it has added to the scene, apart from its result.
    fn scenery(&self) -> Geometry {
        let handles = &self.state.handles;
        let made = handles.ids_from(self.children.next_id());
        let others = made.filter(|&id| self.result.as_shape() != Some(id));
        Geometry::group(others.map(|id| handles[id].shown()))
    }

    fn returned_shape(&self, id: HandleId) -> Option<(Gives, Geometry)> {
        let handle = &self.state.handles[id];
        if handle.aliased.is_some() {
            return None;
        }
        let gives = if self.children.contains(id) {
            Gives::Child(id.index())
        } else {
            let is_present = !handle.is_outline && handle.present.truth()?;
            Gives::NewShape { is_outline: handle.is_outline, is_present }
        };
        Some((gives, handle.geometry.clone()))
    }

    /// OpenSCAD works out variables before any statement, so the function's plain assertions guard
    /// its calculation too.
    fn guarded(&self, result: &Data) -> Expr {
        let assertions = self.state.checks.iter().filter_map(|check| match &check.kind {
            StatementKind::Assert(assertion) => Some(assertion.clone()),
            _ => None,
        });
        result.expr.guarded_by(assertions.collect())
    }
}
