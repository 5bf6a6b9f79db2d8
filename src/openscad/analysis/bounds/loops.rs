//! The extent of all that a `for` makes.

use super::Gauge;
use super::extent::{Clause, Extent, Reach, Witness};
use super::polynomial::Polynomial;
use crate::openscad::analysis::geometry::Geometry;
use crate::openscad::analysis::variables::ScopeId;
use crate::openscad::ir::{BinaryOp, ElementKind, Expr, ExprKind, VariableId};

/// A loop over a longer list is left for OpenSCAD to go through.
const MOST_TURNS: usize = 12;

impl Gauge<'_, '_> {
    /// That of `for (variable = over) body`.
    pub(super) fn of_loop(&mut self, variable: VariableId, over: &Expr, body: &Geometry) -> Extent {
        if let Some(few) = self.items(over).filter(|items| items.len() <= MOST_TURNS) {
            let each = few.into_iter().map(|item| self.with_values([(variable, item)], body));
            let each = each.collect();
            return self.union(each);
        }
        // A variable of its own, since the same loop may be met again inside itself.
        let own = self.analyser.variables.declare("i", ScopeId::FILE);
        let ends = ends_of_count(over);
        self.counters.extend(ends.clone().map(|ends| (own, ends)));
        let mut extent = self.with_values([(variable, Expr::variable(own))], body);
        for side in extent.sides.iter_mut().flatten() {
            *side = side.take().and_then(|reaches| {
                let each = reaches.into_iter().flat_map(|reach| {
                    let at_ends = ends.as_ref().and_then(|ends| self.at_ends(&reach, own, ends));
                    at_ends.unwrap_or_else(|| vec![in_loop(reach, own, over)])
                });
                let each = each.collect();
                self.pruned(each)
            });
        }
        extent.enclose_corners(&Clause::For(own, over.clone()));
        Extent { is_box: false, ..extent }
    }

    /// `reach` at both `ends` of its loop, if it is linear in `counter` and so greatest at one.
    fn at_ends(
        &mut self,
        reach: &Reach,
        counter: VariableId,
        ends: &[Expr; 2],
    ) -> Option<Vec<Reach>> {
        let atom = self.atom_id(Expr::variable(counter));
        let [low, high] = ends.each_ref().map(|end| self.number(end));
        let always_runs = self.is_never_negative(&(&high - &low));
        let is_linear = |number: &Polynomial| {
            number.is_linear_in(atom)
                && number
                    .atoms()
                    .all(|other| other == atom || !self.has_variable(other, counter))
        };
        let clauses = reach.clauses.iter().map(|clause| match clause {
            Clause::If(expr) | Clause::Harmless(expr) | Clause::For(_, expr) => expr,
        });
        if !is_linear(&reach.distance) || names(clauses.chain(&reach.provisos), counter) {
            return None;
        }
        let witnesses = reach.witnesses.iter().filter(|witness| {
            witness.point.iter().all(is_linear) && !names(&witness.provisos, counter)
        });
        let at_end = |end: &Polynomial| {
            let witnesses = witnesses.clone().map(|Witness { point, provisos }| Witness {
                point: point.each_ref().map(|number| number.with(atom, end)),
                provisos: provisos.clone(),
            });
            let distance = reach.distance.with(atom, end);
            Reach { distance, witnesses: witnesses.collect(), ..reach.clone() }
        };
        let both = vec![at_end(&low), at_end(&high)];
        let mut both = self.pruned(both)?;
        for reach in both.iter_mut().filter(|_| !always_runs) {
            reach.require(&ends[1].binary(BinaryOp::Ge, &ends[0]));
        }
        Some(both)
    }
}

/// Whether any of `exprs` names `variable`.
fn names<'e>(exprs: impl IntoIterator<Item = &'e Expr>, variable: VariableId) -> bool {
    exprs
        .into_iter()
        .any(|expr| expr.free.variables().any(|each| each == variable))
}

/// `reach`, for each value of `variable` in `over`.
fn in_loop(mut reach: Reach, variable: VariableId, over: &Expr) -> Reach {
    if names(&reach.provisos, variable) {
        reach.loosen();
    }
    reach.witnesses.clear();
    reach.clauses.push(Clause::For(variable, over.clone()));
    reach
}

/// The low end and the high end of a range that counts in ones. It is empty if they cross.
fn ends_of_count(over: &Expr) -> Option<[Expr; 2]> {
    if let ExprKind::List(elements) = &over.kind
        && let [only] = &elements[..]
        && let ElementKind::Each(range) = &only.kind
    {
        return ends_of_count(range);
    }
    let ExprKind::Range { first, step, last } = &over.kind else { return None };
    match step
        .as_ref()
        .map_or(Some(1.0), |step| step.as_literal()?.as_number())?
    {
        1.0 => Some([first.clone(), last.clone()]),
        -1.0 => Some([last.clone(), first.clone()]),
        _ => None,
    }
}
