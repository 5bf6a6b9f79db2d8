//! The value after a loop of a variable that turns set, and do not read from the turn before.

use super::Summary;
use super::body::Iteration;
use super::folds::{Fold, as_one};
use super::residual::{ExitValues, ResidualLoop};
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::operators::whole_sum;
use crate::openscad::ir::{Element, ElementKind, Expr, Function};
use crate::syntax::Name;

impl Analyser<'_> {
    /// The values of the overwritten variables after the loop, for those that are data.
    pub(super) fn last_values(
        &mut self,
        summary: &Summary,
        iteration: &Iteration,
        residual: &ResidualLoop,
    ) -> ExitValues {
        let mut values = ExitValues::new();
        let inherited = &self.carried_dependencies(summary) | &residual.dependencies;
        let overwritten = summary.carried.overwritten.iter();
        for ((name, first), &unchanged) in overwritten.zip(&iteration.unchanged) {
            let Some(next) = self.state.store(summary.unit)[name].as_data() else { continue };
            let lets = self.variables.lets(iteration.body_scope, &[], &next.expr.free);
            let operands = Fold::Last.operands(unchanged, &lets, &next.expr);
            let Some(assigned) = operands.and_then(as_one) else { continue };
            let is_set_each_turn = matches!(assigned.kind, ElementKind::Item(_));
            let first = first.as_ref().filter(|_| !(is_set_each_turn && residual.always_runs));
            let sources = || first.into_iter().chain([next]);
            let dependencies = &Data::dependencies_of(sources()) | &inherited;
            let ty = Data::type_among(sources(), &dependencies);
            let last = self.last_assigned(name, first, assigned, residual);
            let last = Data::dynamic(last, ty, dependencies);
            values.push((name.clone(), self.unless_static(summary, last)));
        }
        values
    }

    /// The last value that any turn has `assigned`, or with none the `first`.
    fn last_assigned(
        &mut self,
        name: &Name,
        first: Option<&Data>,
        assigned: Element,
        residual: &ResidualLoop,
    ) -> Expr {
        if let ElementKind::Item(value) = &assigned.kind {
            let count = &residual.count.expr;
            let given = residual.given_at(whole_sum(count, true, &Expr::int(1)));
            let lets = self.variables.lets(residual.body_scope, &given, &value.free);
            let last = value.with_needed_lets(lets);
            return match first {
                Some(first) => count.equals_zero().conditional(&first.expr, &last),
                None => last,
            };
        }
        let first = Data::exprs(first).map(Element::item);
        let all = first.chain([residual.repeat_element(&self.variables, assigned)]);
        let all = Expr::comprehension(all);
        let all = self
            .variables
            .define(&format!("{name}_values"), self.context.scope(), all);
        all.item(&Function::Len.call([all.clone()]).minus(1))
    }
}
