//! A solid that each iteration transforms, and perhaps adds to or cuts from, with no recursion.
//!
//! A module that calls itself nests as deep as there are iterations, and OpenSCAD's build for
//! browsers runs out of stack at about thirty. A transform distributes over a boolean, so here each
//! iteration's extras are placed by the product of all the later matrices, from a table.

use super::body::Placeholder;
use super::exit::Exit;
use crate::model::Operation;
use crate::openscad::analysis::division::{Dependencies, FunctionId};
use crate::openscad::analysis::geometry::{Facts, Geometry, all_but};
use crate::openscad::analysis::transform::identity_matrix;
use crate::openscad::ir::{Assignment, BinaryOp, Element, Expr, Loop};
use crate::openscad::ir::{Module, Reference, StatementKind};
use std::collections::BTreeSet;

/// Branches share what came before them, so a search can meet one statement very many times.
const MOST_VISITS: u32 = 2_000;

/// One iteration: the solid is transformed, and then has the extras added to it or cut from it.
#[derive(Default)]
pub struct AffineStep {
    matrix: Option<Expr>,
    operation: Option<Operation>,
    extras: Vec<Geometry>,
    /// Functions that the solid goes through. The rest says nothing until they are inlined.
    pub functions: BTreeSet<FunctionId>,
}

/// A search through one iteration's geometry for the solid of the iteration before.
struct Search<'s> {
    previous: &'s Placeholder,
    visits: u32,
}

impl AffineStep {
    /// `None` if `step` does more than that to `previous`.
    pub fn of(step: &Geometry, previous: &Placeholder) -> Option<Self> {
        Search { previous, visits: 0 }.step(step)
    }

    /// Adding and cutting do not commute, so a step does only one of them.
    fn with_operation(mut self, operation: Operation) -> Option<Self> {
        (*self.operation.get_or_insert(operation) == operation).then_some(self)
    }

    /// This with `wrap` round its extras, if it has any.
    fn map_extras(mut self, wrap: impl FnOnce(Vec<Geometry>) -> Geometry) -> Self {
        if !self.extras.is_empty() {
            self.extras = vec![wrap(self.extras)];
        }
        self
    }

    /// The step that is `then` or `otherwise`, as `condition` decides.
    fn join(condition: &Expr, mut then: Self, otherwise: Self) -> Option<Self> {
        if let Some(operation) = otherwise.operation {
            then = then.with_operation(operation)?;
        }
        let matrix = match [then.matrix, otherwise.matrix] {
            [None, None] => None,
            sides => {
                let [then, otherwise] = sides.map(|matrix| matrix.unwrap_or_else(identity_matrix));
                Some(condition.conditional(&then, &otherwise))
            }
        };
        let extras = then.operation.map(|_| {
            let [then, otherwise] = [then.extras, otherwise.extras].map(Geometry::group);
            Geometry::opaque(StatementKind::branch(condition, then, otherwise), Dependencies::new())
        });
        Some(Self {
            matrix,
            operation: then.operation,
            extras: Vec::from_iter(extras),
            functions: &then.functions | &otherwise.functions,
        })
    }
}

impl Search<'_> {
    fn step(&mut self, geometry: &Geometry) -> Option<AffineStep> {
        self.visits += 1;
        match &geometry.kind {
            _ if geometry.is(&self.previous.geometry) => Some(AffineStep::default()),
            _ if self.visits > MOST_VISITS => None,
            StatementKind::Instance { children, .. } if geometry.kind.calls_definition() => {
                let mut step = self.step(&children[self.sole_user(children)?])?;
                step.functions.insert(geometry.facts.function?);
                Some(step)
            }
            StatementKind::Instance { calls, children } => {
                let outer = geometry.facts.transform.as_ref()?.matrix();
                let mut step = self.step(children.first()?)?;
                step.matrix = Some(step.matrix.map_or(outer.clone(), |inner| outer.times(&inner)));
                Some(step.map_extras(|extras| Geometry::opaque_instance(calls.clone(), extras)))
            }
            StatementKind::Boolean(operation, operands) => {
                let position = self.sole_user(operands)?;
                if !matches!(
                    (operation, position),
                    (Operation::Union, _) | (Operation::Difference, 0)
                ) {
                    return None;
                }
                let mut step = self.step(&operands[position])?.with_operation(*operation)?;
                step.extras.extend(all_but(operands, position));
                Some(step)
            }
            StatementKind::Let(lets, body) => {
                let mut step = self.step(body)?;
                step.matrix = step.matrix.map(|matrix| matrix.with_lets(lets.clone()));
                Some(step.map_extras(|extras| Geometry::group(extras).with_lets(lets.clone())))
            }
            StatementKind::If { condition, then, otherwise } => {
                AffineStep::join(condition, self.step(then)?, self.step(otherwise)?)
            }
            StatementKind::Nothing
            | StatementKind::Points(..)
            | StatementKind::For { .. }
            | StatementKind::Assert(_)
            | StatementKind::Comment(_) => None,
        }
    }

    /// The position of the only one of `operands` that is made from the iteration before.
    fn sole_user(&self, operands: &[Geometry]) -> Option<usize> {
        let previous = Reference::Definition(self.previous.module);
        let mut users = (0..operands.len()).filter(|&at| operands[at].free.contains(previous));
        users.next().filter(|_| users.next().is_none())
    }
}

impl Exit<'_, '_> {
    /// `start` after `done` iterations of `step`.
    pub fn affine_body(&mut self, step: AffineStep, start: &Geometry, done: &Expr) -> Geometry {
        let table = step.matrix.map(|matrix| self.product_table(&matrix, done));
        let mut operands = vec![after_last(table.as_ref(), done, start.clone())];
        if !step.extras.is_empty() {
            let residual = &self.residual;
            let last = done.minus(1);
            let later = last.binary(BinaryOp::Sub, &Expr::variable(residual.index));
            let placed = after_last(table.as_ref(), &later, Geometry::group(step.extras));
            let placed =
                self.analyser
                    .variables
                    .close(residual.body_scope, &residual.given, &placed);
            let indices = self.analyser.range(&Expr::int(0), 1, &last, &residual.count);
            operands.push(placed.repeated(residual.index, indices, Dependencies::new()));
        }
        let operation = step.operation.unwrap_or(Operation::Union);
        Geometry::boolean(operation, operands, Facts::default()).with_lets(Vec::from_iter(table))
    }

    /// A variable whose item `k` is the product of the last `k` matrices of `done` iterations.
    fn product_table(&mut self, matrix: &Expr, done: &Expr) -> Assignment {
        let variables = &mut self.analyser.variables;
        let [table, counter, product] =
            ["moves", "k", "m"].map(|name| variables.declare(name, self.iteration.head_scope));
        let [k, m] = [counter, product].map(Expr::variable);
        let given = self.residual.given_at(done.minus(1).binary(BinaryOp::Sub, &k));
        let matrix = variables.close_expr_given(self.residual.body_scope, &given, matrix);
        let next = k.binary(BinaryOp::Lt, done).conditional(&m.times(&matrix), &m);
        let products = Loop {
            start: vec![
                Assignment::new(counter, Expr::int(0)),
                Assignment::new(product, identity_matrix()),
            ],
            condition: k.binary(BinaryOp::Le, done),
            step: vec![Assignment::new(product, next), Assignment::new(counter, k.plus(1))],
            body: Element::item(m),
        };
        Assignment::new(table, products.into_list())
    }
}

/// `geometry` after the transforms of the last `count` iterations, if there is a `table` of them.
fn after_last(table: Option<&Assignment>, count: &Expr, geometry: Geometry) -> Geometry {
    match table {
        Some(table) if !geometry.is_nothing() => {
            let call = Module::Multmatrix.call([Expr::variable(table.variable).item(count)]);
            Geometry::opaque_instance(vec![call], vec![geometry])
        }
        _ => geometry,
    }
}
