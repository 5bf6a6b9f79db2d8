//! Shapes as residual statements, with what the analysis knows of each.

use super::data::Data;
use super::division::{Attempt, Dependencies, FunctionId, Obstacle};
use super::transform::{Chain, Transform};
use crate::diagnostic::Span;
use crate::model::{NodeId, Operation};
use crate::openscad::ir::{Assertion, Assignment, Expr, ModuleCall};
use crate::openscad::ir::{Statement, StatementKind, VariableId};

/// A chain of booleans longer than this is merged into one as it is built, to keep it shallow.
const LONGEST_CHAIN: u32 = 100;
/// Printing a statement recurses this deep.
const DEEPEST: u32 = 1_000;
/// Branches share what came before them, so a search can meet one statement very many times.
const MOST_VISITS: u32 = 10_000;

/// A residual statement: a shape, or a check.
pub type Geometry = Statement<Facts>;

/// What is known of a [`Geometry`].
#[derive(Clone, Default)]
pub struct Facts {
    pub dependencies: Dependencies,
    /// The same shape in the concrete model, if it is static.
    pub node: Option<NodeId>,
    /// Whether there may be no shape here at all, which OpenSCAD's `minkowski` would pass over.
    pub may_vanish: bool,
    /// Whether the size or the amount that it is given is one number, and not a list.
    pub takes_number: bool,
    /// The transform of its child that it is.
    pub transform: Option<Transform>,
    /// The static transforms that end with it, where a loop is unrolled or a function inlined.
    pub chain: Option<Chain>,
    /// The function that it is a call of.
    pub function: Option<FunctionId>,
}

impl Geometry {
    /// A statement that depends on all that its children do, besides what `facts` say.
    pub fn with_facts(kind: StatementKind<Facts>, mut facts: Facts) -> Self {
        for child in kind.children() {
            facts.dependencies.extend(&child.facts.dependencies);
        }
        Self::new(kind, facts)
    }

    /// A statement of which nothing more is known.
    pub fn opaque(kind: StatementKind<Facts>, dependencies: Dependencies) -> Self {
        Self::with_facts(kind, Facts { dependencies, may_vanish: true, ..Facts::default() })
    }

    /// No shape at all.
    pub fn nothing() -> Self {
        Self::opaque(StatementKind::Nothing, Dependencies::new())
    }

    /// `call`, applied to `children`.
    pub fn instance(call: ModuleCall, children: Vec<Self>, facts: Facts) -> Self {
        Self::with_facts(StatementKind::Instance { calls: vec![call], children }, facts)
    }

    /// `calls`, applied to `children`, with nothing more known of the result.
    pub fn opaque_instance(calls: Vec<ModuleCall>, children: Vec<Self>) -> Self {
        Self::opaque(StatementKind::Instance { calls, children }, Dependencies::new())
    }

    /// `assert`, unless it plainly holds.
    pub fn assertion(condition: Expr, message: Option<Expr>) -> Self {
        if condition.as_bool() == Some(true) {
            return Self::nothing();
        }
        Self::opaque(StatementKind::Assert(Assertion { condition, message }), Dependencies::new())
    }

    /// The boolean of `operands`, less those that are nothing.
    pub fn boolean(operation: Operation, mut operands: Vec<Self>, mut facts: Facts) -> Self {
        let needed = match operation {
            Operation::Union | Operation::Hull => &operands[..0],
            Operation::Difference => &operands[..operands.len().min(1)],
            Operation::Intersection | Operation::Minkowski => &operands[..],
        };
        facts.may_vanish = needed.iter().any(|operand| operand.facts.may_vanish)
            || operands.iter().all(|operand| operand.facts.may_vanish);
        if needed.iter().any(Self::is_nothing) {
            operands.clear();
        }
        operands.retain(|operand| !operand.is_nothing());
        match &operands[..] {
            [] => return Self::with_facts(StatementKind::Nothing, facts),
            [only] if operation != Operation::Hull => return only.clone(),
            [first, ..] if first.depth > LONGEST_CHAIN => {
                if let StatementKind::Boolean(inner, earlier) = &first.clone().kind
                    && *inner == operation
                {
                    operands.splice(..1, earlier.iter().cloned());
                }
            }
            _ => {}
        }
        Self::with_facts(StatementKind::Boolean(operation, operands), facts)
    }

    /// The union of `members`.
    pub fn group(members: impl IntoIterator<Item = Self>) -> Self {
        Self::boolean(Operation::Union, Vec::from_iter(members), Facts::default())
    }

    /// `then` if `condition` holds, and else `otherwise`.
    pub fn branch(condition: &Data, then: Self, otherwise: Self) -> Self {
        if then.is_nothing() && otherwise.is_nothing() {
            return then;
        }
        let facts = Facts {
            dependencies: condition.dependencies.clone(),
            may_vanish: then.facts.may_vanish || otherwise.facts.may_vanish,
            ..Facts::default()
        };
        Self::with_facts(StatementKind::branch(&condition.expr, then, otherwise), facts)
    }

    /// This if `condition` holds, and else nothing.
    pub fn when(self, condition: &Data) -> Self {
        match condition.truth() {
            Some(true) => self,
            Some(false) => Self::nothing(),
            None => Self::branch(condition, self, Self::nothing()),
        }
    }

    /// `for (variable = over) self`.
    pub fn repeated(self, variable: VariableId, over: Expr, dependencies: Dependencies) -> Self {
        Self::opaque(StatementKind::For { variable, over, body: self }, dependencies)
    }

    /// `let (assignments) self`, if there are any.
    pub fn with_lets(self, assignments: Vec<Assignment>) -> Self {
        if assignments.is_empty() {
            return self;
        }
        let facts = Facts { may_vanish: self.facts.may_vanish, ..Facts::default() };
        Self::with_facts(StatementKind::Let(assignments, self), facts)
    }

    /// This, if it is shallow enough to print.
    pub fn within_depth(self, span: Span) -> Attempt<Self> {
        if self.depth > DEEPEST {
            return Err(Obstacle::too_large(span).into());
        }
        Ok(self)
    }

    /// What was added to `base` by unions, or cut from it by differences, to make this.
    pub fn operands_beyond(&self, base: &Self, operation: Operation) -> Option<Vec<Self>> {
        let mut visits_left = MOST_VISITS;
        self.search_beyond(base, operation, &mut visits_left)
    }

    fn search_beyond(
        &self,
        base: &Self,
        operation: Operation,
        visits_left: &mut u32,
    ) -> Option<Vec<Self>> {
        *visits_left = visits_left.checked_sub(1)?;
        if self.is(base) {
            return Some(Vec::new());
        }
        let StatementKind::Boolean(own, operands) = &self.kind else { return None };
        if *own != operation || self.depth <= base.depth {
            return None;
        }
        let candidates = if operation == Operation::Union {
            operands.len()
        } else {
            1
        };
        (0..candidates).find_map(|position| {
            let mut extras = operands[position].search_beyond(base, operation, visits_left)?;
            extras.extend(all_but(operands, position));
            Some(extras)
        })
    }
}

/// `operands` without the one at `position`.
pub fn all_but(operands: &[Geometry], position: usize) -> impl Iterator<Item = Geometry> {
    operands[..position].iter().chain(&operands[position + 1..]).cloned()
}
