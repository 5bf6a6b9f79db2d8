//! The table of the carried data that have no closed form, with a row for each iteration and one
//! for after the last. It takes the same steps as the script, so reals are rounded alike.

use super::Summary;
use super::body::Iteration;
use super::induction::Sequence;
use super::residual::ExitValues;
use super::totals::Total;
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::{Attempt, Dependencies};
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::symbolic::Symbolic;
use crate::openscad::analysis::types::Type;
use crate::openscad::ir::{Assignment, BinaryOp, Element, Expr, Function, Loop, VariableId};
use crate::syntax::Name;

/// A variable that holds the table.
pub struct StateTable {
    table: Expr,
    cells: Vec<Cell>,
    dependencies: Dependencies,
}

/// Where a carried variable is in a row.
struct Cell {
    name: Name,
    variable: VariableId,
    /// `None` if it is the whole row.
    position: Option<Expr>,
}

/// One column of the table.
struct Column {
    variable: VariableId,
    first: Expr,
    /// Its value in the next row, in terms of this one.
    next: Expr,
}

impl Analyser<'_> {
    /// The table, if the loop needs one. `given` has the values of the induction variable and of
    /// the `totals`, which need no columns.
    pub(super) fn state_table(
        &mut self,
        summary: &Summary,
        iteration: &Iteration,
        given: &[Assignment],
        totals: &[Total],
    ) -> Attempt<Option<StateTable>> {
        let Summary { source, space, carried, .. } = summary;
        if carried.data.len() == totals.len() && iteration.condition.is_none() {
            return Ok(None);
        }
        let mut dependencies = &space.count.dependencies | &source.dependencies();
        let mut columns = Vec::new();
        let mut cells = Vec::new();
        for ((name, first), &variable) in carried.data.iter().zip(&iteration.data) {
            let next = self.state.store(summary.unit)[name].data(source.span)?;
            dependencies.extend(Data::dependencies_of([first, next]));
            if totals.iter().all(|total| total.name != *name) {
                let [first, next] = [first, next].map(|value| value.expr.clone());
                columns.push(Column { variable, first, next });
                cells.push(Cell { name: name.clone(), variable, position: None });
            }
        }
        let condition = iteration.condition.as_ref();
        dependencies.extend(Data::dependencies_of(condition));
        let count = (!matches!(space.sequence, Sequence::While)).then_some(&space.count.expr);
        let rows = match (&columns[..], condition, count) {
            ([only], None, Some(count)) => self.counted_values(iteration, given, only, count),
            ([only], Some(condition), None) => self.values_while(iteration, only, &condition.expr),
            _ => {
                for (position, cell) in cells.iter_mut().enumerate() {
                    let name = cell.name.trim_end().into();
                    cell.position = Some(self.variables.field_position(&name, position));
                }
                self.rows(iteration, given, columns, count)
            }
        };
        let table = self.variables.define(&table_name(&cells), self.context.scope(), rows);
        Ok(Some(StateTable { table, cells, dependencies }))
    }

    /// `[for (i = 0, x = first; i <= count; x = i < count ? next : x, i = i + 1) x]`.
    fn counted_values(
        &self,
        iteration: &Iteration,
        given: &[Assignment],
        column: &Column,
        count: &Expr,
    ) -> Expr {
        let [index, value] = [iteration.index, column.variable].map(Expr::variable);
        let lets = self.variables.lets(iteration.body_scope, given, &column.next.free);
        let next = column.next.with_needed_lets(lets);
        let next = index.binary(BinaryOp::Lt, count).conditional(&next, &value);
        let values = Loop {
            start: vec![
                Assignment::new(iteration.index, Expr::int(0)),
                Assignment::new(column.variable, column.first.clone()),
            ],
            condition: index.binary(BinaryOp::Le, count),
            step: vec![
                Assignment::new(column.variable, next),
                Assignment::new(iteration.index, index.plus(1)),
            ],
            body: Element::item(value),
        };
        values.into_list()
    }

    /// The values of the one variable that a `while` carries.
    fn values_while(&self, iteration: &Iteration, column: &Column, goes_on: &Expr) -> Expr {
        let next = self.variables.close_expr(iteration.body_scope, &column.next);
        let step = goes_on.conditional(&next, &Expr::undef());
        let step = self.variables.close_expr(iteration.head_scope, &step);
        until_undefined(column.variable, column.first.clone(), step)
    }

    /// Rows of `columns`, and of the index if the loop has a `count`.
    fn rows(
        &mut self,
        iteration: &Iteration,
        given: &[Assignment],
        mut columns: Vec<Column>,
        count: Option<&Expr>,
    ) -> Expr {
        let mut tests = Vec::from_iter(Data::exprs(&iteration.condition));
        if let Some(count) = count {
            let variable = iteration.index;
            let index = Expr::variable(variable);
            columns.push(Column { variable, first: Expr::int(0), next: index.plus(1) });
            tests.push(index.binary(BinaryOp::Lt, count));
        }
        let goes_on = tests.into_iter().reduce(|all, test| all.binary(BinaryOp::And, &test));
        let goes_on = goes_on.expect("a loop has a count or a condition");
        let variables = &mut self.variables;
        let row = variables.declare("now", iteration.head_scope);
        let first = Expr::list(columns.iter().map(|column| column.first.clone()));
        let next = Expr::list(columns.iter().map(|column| column.next.clone()));
        let next = variables.close_expr_given(iteration.body_scope, given, &next);
        let cells = Vec::from_iter(columns.iter().enumerate().map(|(position, column)| {
            Assignment::new(column.variable, Expr::variable(row).item(&Expr::count(position)))
        }));
        let step = goes_on.conditional(&next, &Expr::undef());
        until_undefined(row, first, variables.close_expr_given(iteration.head_scope, &cells, &step))
    }

    /// The carried data after `count` iterations.
    pub(super) fn table_at_exit(
        &self,
        summary: &Summary,
        table: &StateTable,
        count: &Data,
    ) -> ExitValues {
        let row = table.table.item(&count.expr);
        let value = |cell: &Cell| {
            let value = self.carried_at_exit(summary, &cell.name, cell.of(&row));
            let value = Data { dependencies: table.dependencies.clone(), ..value };
            (cell.name.clone(), self.unless_static(summary, value))
        };
        table.cells.iter().map(value).collect()
    }

    /// `expr` as the value of the carried variable `name` after the loop.
    pub(super) fn carried_at_exit(&self, summary: &Summary, name: &Name, expr: Expr) -> Data {
        let first = &summary.carried.data[name];
        let next = self.state.store(summary.unit)[name]
            .as_data()
            .expect("its type has settled");
        let count = &summary.space.count;
        let last = if self.ranges().is_positive(count) { next } else { first };
        let mut value = Data::derived(expr, last.ty.clone(), [first, next, count]);
        value.dependencies.extend(summary.source.dependencies());
        value
    }

    /// What depends on nothing but a loop that only calculates is better worked out here, by
    /// unrolling that.
    pub(super) fn unless_static(&self, summary: &Summary, value: Data) -> Symbolic {
        let source = summary.source;
        let handles = &self.state.handles;
        let mut made = handles.ids_from(summary.before.handles.next_id());
        if value.dependencies == source.dependencies()
            && made.all(|id| handles[id].geometry.is_nothing())
        {
            return Symbolic::unknown(value.dependencies, source.span, Reason::Entangled);
        }
        value.into()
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
        self.cells
            .iter()
            .map(|cell| Assignment::new(cell.variable, cell.of(&row)))
            .collect()
    }
}

impl Cell {
    fn of(&self, row: &Expr) -> Expr {
        self.position
            .as_ref()
            .map_or_else(|| row.clone(), |position| row.item(position))
    }
}

/// A name from the first few of the script's own variables in the table.
fn table_name(cells: &[Cell]) -> String {
    let own = cells
        .iter()
        .map(|cell| &*cell.name)
        .filter(|name| !name.ends_with(' '));
    match Vec::from_iter(own.take(3)).join("_") {
        names if names.is_empty() => "turns".into(),
        names => names + "_by_turn",
    }
}

/// `[for (variable = first; variable != undef; variable = step) variable]`.
fn until_undefined(variable: VariableId, first: Expr, step: Expr) -> Expr {
    let values = Loop {
        start: vec![Assignment::new(variable, first)],
        condition: Expr::variable(variable).binary(BinaryOp::Ne, &Expr::undef()),
        step: vec![Assignment::new(variable, step)],
        body: Element::item(Expr::variable(variable)),
    };
    values.into_list()
}
