//! A loop as the output has it: the `for` that goes round what one iteration makes.

use super::Summary;
use super::body::Iteration;
use super::induction::Sequence;
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::{Attempt, Dependencies};
use crate::openscad::analysis::geometry::Geometry;
use crate::openscad::analysis::operators::whole_sum;
use crate::openscad::analysis::symbolic::Symbolic;
use crate::openscad::analysis::types::Type;
use crate::openscad::analysis::variables::{ScopeId, Variables};
use crate::openscad::ir::{
    Assignment, Element, Expr, ExprKind, Function, Reference, References, VariableId,
};
use crate::syntax::Name;

/// OpenSCAD 2021 skips a `for` over a range this long, though not one over a list.
const LONGEST_RANGE: f64 = 9_999.0;

/// The values that variables have after a loop.
pub type ExitValues = Vec<(Name, Symbolic)>;

/// All that it takes to write a `for` of a loop's iterations.
pub struct ResidualLoop {
    pub body_scope: ScopeId,
    /// Counts the iterations from 0.
    pub index: VariableId,
    pub count: Data,
    /// Whether there is an iteration at every value that the file offers.
    pub always_runs: bool,
    /// The induction variable and the carried data, in terms of the index.
    pub given: Vec<Assignment>,
    pub dependencies: Dependencies,
    /// The induction variable and what it runs over, which serves unless the index is needed.
    as_written: Option<Assignment>,
    indices: Expr,
}

/// The head of a `for`, and the variables to assign inside it.
struct Header {
    variable: VariableId,
    over: Expr,
    lets: Vec<Assignment>,
}

impl Analyser<'_> {
    /// The residual loop, and the values of its counter and its carried data after it.
    pub(super) fn residual_loop(
        &mut self,
        summary: &Summary,
        iteration: &Iteration,
    ) -> Attempt<(ResidualLoop, ExitValues)> {
        let source = summary.source;
        let mut count = summary.space.count.clone();
        let mut dependencies = &count.dependencies | &source.dependencies();
        let mut given =
            Vec::from_iter(self.induction_by_index(summary, iteration, &dependencies)?);
        let mut exit_values = Vec::from_iter(self.counter_at_exit(summary)?);
        let mut last_index = last_index(&count);
        let totals = self.running_totals(summary, iteration, &mut given)?;
        if let Some(table) = self.state_table(summary, iteration, &given, &totals)? {
            if iteration.condition.is_some() {
                count = Data {
                    bound: count.number().unwrap_or(count.bound),
                    ..table.trip_count()
                };
                last_index = table.last_index();
                dependencies = count.dependencies.clone();
            }
            given.extend(table.row_of(iteration));
            exit_values.extend(self.table_at_exit(summary, &table, &count));
        }
        let over = match &summary.space.sequence {
            _ if source.breaks => None,
            Sequence::Ints { first, step, last } => {
                Some(self.range(&first.expr, *step, &last.expr, &count))
            }
            Sequence::List { list, .. } => Some(list.expr.clone()),
            Sequence::While => None,
        };
        let residual = ResidualLoop {
            body_scope: iteration.body_scope,
            index: iteration.index,
            always_runs: self.ranges().is_positive(&count),
            given,
            dependencies,
            as_written: over.map(|over| Assignment::new(iteration.variable, over)),
            indices: self.range(&Expr::int(0), 1, &last_index, &count),
            count,
        };
        exit_values.extend(self.totals_at_exit(summary, &residual, totals));
        exit_values.extend(self.last_values(summary, iteration, &residual));
        Ok((residual, exit_values))
    }

    /// The induction variable in terms of the index, unless it is the index.
    fn induction_by_index(
        &mut self,
        summary: &Summary,
        iteration: &Iteration,
        dependencies: &Dependencies,
    ) -> Attempt<Option<Assignment>> {
        let index = Data::dynamic(Expr::variable(iteration.index), Type::Int, dependencies.clone());
        let value = match &summary.space.sequence {
            _ if iteration.variable == iteration.index => return Ok(None),
            Sequence::Ints { first, step, .. } => {
                self.counted(first, *step, &index, summary.source.span)?.expr
            }
            Sequence::List { by_name, .. } => by_name.item(&index.expr),
            Sequence::While => unreachable!("a loop that does not count has only an index"),
        };
        Ok(Some(Assignment::new(iteration.variable, value)))
    }

    /// The counter of a `while`, once it has passed its bound.
    fn counter_at_exit(&mut self, summary: &Summary) -> Attempt<Option<(Name, Symbolic)>> {
        let Summary { source, space, .. } = summary;
        match (&space.sequence, space.counter) {
            (Sequence::Ints { first, step, .. }, Some(name)) => {
                let value = self.counted(first, *step, &space.count, source.span)?;
                Ok(Some((name.clone(), value.into())))
            }
            _ => Ok(None),
        }
    }

    /// `[first : step : last]`, as a list if `count` may be too many for a range.
    pub(super) fn range(&self, first: &Expr, step: i32, last: &Expr, count: &Data) -> Expr {
        // With no step, OpenSCAD 2021 would run an empty range backward.
        let is_plain = step == 1 && first.free.is_empty() && last.free.is_empty();
        let range = Expr::range(first, (!is_plain).then_some(step), last);
        let most = match count.number() {
            Some(count) => count,
            None if count.bound.is_finite() => count.bound,
            None => self.outcome.model.len() as f64,
        };
        if most > LONGEST_RANGE { range.to_list() } else { range }
    }
}

/// The end of a range from 0 that has `count` numbers. Such a range is empty if its end is
/// negative, so the count needs no floor.
fn last_index(count: &Data) -> Expr {
    let unfloored = match &count.expr.kind {
        ExprKind::Call(Function::Max, arguments)
            if let [floor, rest] = &arguments[..]
                && floor.value.is(&Expr::int(0))
                && !rest.value.free.is_empty() =>
        {
            &rest.value
        }
        _ => &count.expr,
    };
    whole_sum(unfloored, true, &Expr::int(1))
}

impl ResidualLoop {
    /// The union of `geometry` over all iterations.
    pub fn repeat(&self, variables: &Variables, geometry: Geometry) -> Geometry {
        if geometry.is_nothing() {
            return geometry;
        }
        let Header { variable, over, lets } = self.header(variables, &geometry.free);
        geometry
            .with_lets(lets)
            .repeated(variable, over, self.dependencies.clone())
    }

    /// The items of `element` for all iterations.
    pub fn repeat_element(&self, variables: &Variables, element: Element) -> Element {
        let Header { variable, over, lets } = self.header(variables, &element.free);
        element.with_lets(lets).repeated(variable, over)
    }

    /// What is given, with `index` as the value of the index.
    pub fn given_at(&self, index: Expr) -> Vec<Assignment> {
        let mut given = self.given.clone();
        given.push(Assignment::new(self.index, index));
        given
    }

    /// The header for a body with `free` names.
    fn header(&self, variables: &Variables, free: &References) -> Header {
        let mut lets = variables.lets(self.body_scope, &self.given, free);
        if let Some(Assignment { variable, value: over }) = self.as_written.clone() {
            let index = Reference::Variable(self.index);
            let mut others = lets.iter().filter(|each| each.variable != variable);
            let needs_index =
                free.contains(index) || others.any(|each| each.value.free.contains(index));
            if variable == self.index || !needs_index {
                lets.retain(|each| each.variable != variable);
                return Header { variable, over, lets };
            }
        }
        Header { variable: self.index, over: self.indices.clone(), lets }
    }
}
