//! The table of a loop's carried data, with a row for each iteration and one for after the last.
//! It takes the same steps as the script, so reals are rounded alike.

use super::body::Iteration;
use super::induction::Sequence;
use super::residual::ExitValues;
use super::{ENTANGLED, Summary};
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::{Attempt, Dependencies};
use crate::openscad::analysis::symbolic::Symbolic;
use crate::openscad::analysis::types::Type;
use crate::openscad::ir::{Assignment, BinaryOp, Element, Expr, Function, Loop, VariableId};

/// A variable that holds the table.
pub struct StateTable {
    table: Expr,
    dependencies: Dependencies,
}

/// One column of the table.
struct Column {
    variable: VariableId,
    first: Expr,
    /// Its value in the next row, in terms of this one.
    next: Expr,
}

impl Analyser<'_> {
    /// The table, if the loop needs one. `induction` has the induction variable's value.
    pub(super) fn state_table(
        &mut self,
        summary: &Summary,
        iteration: &Iteration,
        induction: &[Assignment],
    ) -> Attempt<Option<StateTable>> {
        let Summary { source, space, carried, .. } = summary;
        if carried.data.is_empty() && iteration.condition.is_none() {
            return Ok(None);
        }
        let mut dependencies = &space.count.dependencies | &source.dependencies();
        let mut columns = Vec::new();
        for ((name, first), &variable) in carried.data.iter().zip(&iteration.data) {
            let next = self.state.store(summary.unit)[name].data(source.span)?;
            dependencies.extend(Data::dependencies_of([first, next]));
            columns.push(Column { variable, first: first.expr.clone(), next: next.expr.clone() });
        }
        let mut tests = Vec::new();
        if let Some(condition) = &iteration.condition {
            dependencies.extend(&condition.dependencies);
            tests.push(condition.expr.clone());
        }
        if !matches!(space.sequence, Sequence::While) {
            let variable = iteration.index;
            let index = Expr::variable(variable);
            columns.push(Column { variable, first: Expr::int(0), next: index.plus(1) });
            tests.push(index.binary(BinaryOp::Lt, &space.count.expr));
        }
        let goes_on = tests.into_iter().reduce(|all, test| all.binary(BinaryOp::And, &test));
        let goes_on = goes_on.expect("a loop has a count or a condition");
        let rows = self.rows(iteration, induction, &columns, &goes_on);
        let table = self.variables.define("states", self.context.scope(), rows);
        Ok(Some(StateTable { table, dependencies }))
    }

    /// `[for (state = first; state != undef; state = goes_on ? next : undef) state]`.
    fn rows(
        &mut self,
        iteration: &Iteration,
        induction: &[Assignment],
        columns: &[Column],
        goes_on: &Expr,
    ) -> Expr {
        let variables = &mut self.variables;
        let state = variables.declare("state", iteration.head_scope);
        let row = Expr::variable(state);
        let first = Expr::list(columns.iter().map(|column| column.first.clone()));
        let next = Expr::list(columns.iter().map(|column| column.next.clone()));
        let next = variables.close_expr_given(iteration.body_scope, induction, &next);
        let cells = cells(&row, columns.iter().map(|column| column.variable));
        let step = goes_on.conditional(&next, &Expr::undef());
        let step = variables.close_expr_given(iteration.head_scope, &cells, &step);
        let rows = Loop {
            start: vec![Assignment::new(state, first)],
            condition: row.binary(BinaryOp::Ne, &Expr::undef()),
            step: vec![Assignment::new(state, step)],
            body: Element::item(row),
        };
        rows.into_list()
    }
}

impl StateTable {
    /// How many iterations there are.
    pub fn trip_count(&self) -> Data {
        let count = Function::Len.call([self.table.clone()]).minus(1);
        Data::dynamic(count, Type::Int, self.dependencies.clone())
    }

    /// The index of the last iteration.
    pub fn last_index(&self) -> Expr {
        Function::Len.call([self.table.clone()]).minus(2)
    }

    /// The carried data at the start of `iteration`.
    pub fn row_of(&self, iteration: &Iteration) -> Vec<Assignment> {
        let row = self.table.item(&Expr::variable(iteration.index));
        cells(&row, iteration.data.iter().copied())
    }

    /// The carried data after `count` iterations.
    pub fn exit_values(&self, summary: &Summary, count: &Data) -> ExitValues {
        let row = self.table.item(&count.expr);
        let mut values = ExitValues::new();
        for (column, (name, first)) in summary.carried.data.iter().enumerate() {
            let dependencies = self.dependencies.clone();
            // What depends on nothing but the loop is better worked out here, by unrolling it.
            let value = if dependencies == summary.source.dependencies() {
                Symbolic::unknown(dependencies, summary.source.span, ENTANGLED)
            } else {
                Data::dynamic(row.item(&Expr::count(column)), first.ty.clone(), dependencies).into()
            };
            values.push((name.clone(), value));
        }
        values
    }
}

/// Each of `variables`, with the item of `row` that is in its place.
fn cells(row: &Expr, variables: impl Iterator<Item = VariableId>) -> Vec<Assignment> {
    let cell = |(column, variable)| Assignment::new(variable, row.item(&Expr::count(column)));
    variables.enumerate().map(cell).collect()
}
