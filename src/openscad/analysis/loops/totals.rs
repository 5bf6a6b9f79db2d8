//! Carried numbers that need no table.
//!
//! | Each turn does | The value is |
//! |---|---|
//! | `z := z + h`, with one `h` for all | `z + i * h` |
//! | `r := r * k`, with one `k` for all | `r * pow(k, i)` |
//! | `x := x + d`, perhaps under an `if` | `x_at(i)`, a function that sums a list comprehension |
//! | `top := max(top, h)`, or `min` | the same with `max` or `min` |
//!
//! None of them recurses. Reals are regrouped only where [`sensitivity`](super::sensitivity)
//! allows; otherwise a sum has the script's own terms in the script's order.

use super::Summary;
use super::body::Iteration;
use super::folds::{Fold, added, as_one, combined};
use super::induction::Sequence;
use super::residual::{ExitValues, ResidualLoop};
use super::sensitivity::decides_anything;
use crate::eval::{Form, Term};
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::{Attempt, Dependencies};
use crate::openscad::analysis::operators::whole_sum;
use crate::openscad::analysis::types::Type;
use crate::openscad::analysis::variables::ScopeId;
use crate::openscad::helpers::Helper;
use crate::openscad::ir::{Assignment, BinaryOp, Body, Element, Expr, ExprKind, Formal};
use crate::openscad::ir::{Function, Reference, UnaryOp, VariableId};
use crate::syntax::Name;

/// A function adds up all the earlier turns at each, so a longer loop is better off with a table.
const MOST_SUMMED_TURNS: f64 = 1_000.0;

/// A carried variable that each iteration combines with operands which do not depend on it.
pub struct Total {
    pub name: Name,
    variable: VariableId,
    fold: Fold,
    /// Its value before the loop, unless that is the 0 of a sum.
    first: Option<Expr>,
    /// What one iteration combines it with.
    operands: Element,
    /// Whether the first value may be added last.
    may_regroup: bool,
    /// The one operand, if that is the same in every iteration and may be multiplied.
    stride: Option<Expr>,
    /// The call of its function for the end of the loop, if the loop uses that.
    at_end: Option<Expr>,
}

impl Total {
    /// Its value after `turns` of `stride`.
    fn after(&self, stride: &Expr, turns: &Expr) -> Expr {
        let multiple = |stride: &Expr| match BinaryOp::Mul.sole_operand(turns, stride) {
            Some(_) => turns.clone(),
            None => turns.times(stride),
        };
        match (&self.first, self.fold, &stride.kind) {
            (Some(first), Fold::Product, _) => {
                first.times(&Function::Pow.call([stride.clone(), turns.clone()]))
            }
            (Some(first), _, ExprKind::Unary(UnaryOp::Neg, down)) => {
                first.binary(BinaryOp::Sub, &multiple(down))
            }
            (Some(first), ..) => added(first, &multiple(stride)),
            (None, ..) => multiple(stride),
        }
    }

    /// Its value once it has been combined with all of `operands`.
    fn over(&self, operands: Element) -> Expr {
        let function = match self.fold {
            Fold::Greatest => Function::Max,
            Fold::Least => Function::Min,
            _ => Function::Helper(Helper::Sum),
        };
        match &self.first {
            Some(first) if self.may_regroup && self.fold == Fold::Sum => {
                added(first, &function.call([Expr::comprehension([operands])]))
            }
            first => {
                let all = first.clone().map(Element::item).into_iter().chain([operands]);
                function.call([Expr::comprehension(all)])
            }
        }
    }
}

impl Analyser<'_> {
    /// The carried data that are totals. Their values in any iteration are added to `given`.
    pub(super) fn running_totals(
        &mut self,
        summary: &Summary,
        iteration: &Iteration,
        given: &mut Vec<Assignment>,
    ) -> Attempt<Vec<Total>> {
        if iteration.condition.is_some() {
            return Ok(Vec::new());
        }
        let mut candidates = Vec::new();
        for (name, &variable) in summary.carried.data.keys().zip(&iteration.data) {
            candidates.extend(self.total(summary, iteration, name, variable)?);
        }
        let (mut totals, others): (Vec<_>, Vec<_>) =
            candidates.into_iter().partition(|total| total.stride.is_some());
        let done = match &summary.space.sequence {
            Sequence::Ints { first, step: 1, .. } => {
                whole_sum(&Expr::variable(iteration.variable), true, &first.expr)
            }
            _ => Expr::variable(iteration.index),
        };
        for total in &totals {
            let stride = total.stride.as_ref().expect("these have one");
            given.push(Assignment::new(total.variable, total.after(stride, &done)));
        }
        // An operand may use what has a closed form, but no other sum.
        let closed = given.clone();
        let count = &summary.space.count;
        let most = count.number().unwrap_or(count.bound);
        let is_long = most.is_finite() && most > MOST_SUMMED_TURNS;
        for mut total in others {
            let lets = self
                .variables
                .lets(iteration.body_scope, &closed, &total.operands.free);
            let operands = total.operands.clone().with_lets(lets);
            let uses =
                |&variable: &VariableId| operands.free.contains(Reference::Variable(variable));
            let is_read = is_read_in_loop(summary, &total.name);
            if iteration.data.iter().any(uses) || (is_long && is_read) {
                continue;
            }
            let [now, at_end] = self.define_total(summary, iteration, &closed, &total);
            given.push(Assignment::new(total.variable, now));
            total.at_end = is_read.then_some(at_end);
            totals.push(total);
        }
        Ok(totals)
    }

    /// The carried variable `name` as a total, if it is one.
    fn total(
        &mut self,
        summary: &Summary,
        iteration: &Iteration,
        name: &Name,
        variable: VariableId,
    ) -> Attempt<Option<Total>> {
        let first = &summary.carried.data[name];
        let next = self.state.store(summary.unit)[name].data(summary.source.span)?;
        let folds = match first.ty {
            Type::Int | Type::Real | Type::Number(_) => {
                &[Fold::Sum, Fold::Product, Fold::Greatest, Fold::Least][..]
            }
            Type::Vector => &[Fold::Sum],
            _ => &[],
        };
        let lets = self.variables.lets(iteration.body_scope, &[], &next.expr.free);
        let read = |&fold: &Fold| Some((fold, fold.operands(variable, &lets, &next.expr)?));
        let Some((fold, operands)) = folds.iter().find_map(read) else { return Ok(None) };
        let may_regroup = (first.ty == Type::Int && fold == Fold::Sum) || {
            let (decides, effort) = decides_anything(self.program, name);
            self.budget.spend(effort / 16, summary.source.span)?;
            !decides && first.ty != Type::Int
        };
        let whole = combined(fold, &operands).filter(|_| may_regroup);
        let stride = whole
            .as_ref()
            .and_then(|whole| self.as_stride(summary, iteration, whole));
        let Some(operands) = whole.map(Element::item).or_else(|| as_one(operands)) else {
            return Ok(None);
        };
        if fold == Fold::Product && stride.is_none() {
            return Ok(None);
        }
        let start = self.without_trivial_name(first.clone());
        let is_zero = start.number() == Some(0.0) && start.expr.free.is_empty();
        Ok(Some(Total {
            name: name.clone(),
            variable,
            fold,
            first: (fold != Fold::Sum || !is_zero).then(|| first.expr.clone()),
            operands,
            // The sum of no vectors would be a number.
            may_regroup: may_regroup && first.ty != Type::Vector,
            stride,
            at_end: None,
        }))
    }

    /// `operand`, if it is the same in every iteration. With no iteration one such as `360 / n` has
    /// no value, and nor has zero times it, so it must be harmless or the loop must surely run.
    fn as_stride(&self, summary: &Summary, iteration: &Iteration, operand: &Expr) -> Option<Expr> {
        let operand = self.variables.close_expr(iteration.body_scope, operand);
        let is_invariant = self.variables.scopes_in(&operand).all(|at| at < iteration.head_scope);
        let is_safe = is_defined(&operand) || self.ranges().is_positive(&summary.space.count);
        (is_invariant && is_safe).then_some(operand)
    }

    /// Defines the function that gives `total` at any turn. Gives its calls for the present turn
    /// and for the end of the loop.
    fn define_total(
        &mut self,
        summary: &Summary,
        iteration: &Iteration,
        given: &[Assignment],
        total: &Total,
    ) -> [Expr; 2] {
        let count = &summary.space.count;
        let mut lets = self.variables.lets(iteration.body_scope, given, &total.operands.free);
        // A loop that counts up by ones is known by its own variable, and any other by its turns.
        let (counter, first, past) = match &summary.space.sequence {
            Sequence::Ints { first, step: 1, last } => {
                lets.retain(|each| each.variable != iteration.variable);
                (
                    iteration.variable,
                    first.expr.clone(),
                    whole_sum(&last.expr, false, &Expr::int(1)),
                )
            }
            _ => (iteration.index, Expr::int(0), count.expr.clone()),
        };
        let end = self.variables.declare("end", iteration.head_scope);
        let earlier = self.range(&first, 1, &Expr::variable(end).minus(1), count);
        let body = total.over(total.operands.clone().with_lets(lets).repeated(counter, earlier));
        // A function stands at the top of the file, so it is given what is not in sight there.
        let is_local = |&variable: &VariableId| {
            let mut scopes = Vec::from_iter(self.variables.scopes_in(&Expr::variable(variable)));
            variable != end && scopes.pop() != Some(ScopeId::FILE)
        };
        let locals = Vec::from_iter(body.free.variables().filter(is_local));
        let id = self.definitions.reserve(&format!("{}_at", total.name));
        let formals = [end].into_iter().chain(locals.iter().copied());
        let definition = &mut self.definitions[id];
        definition.comment = Some(format!("`{}` after all the turns before `end`.", total.name));
        definition.formals = formals.map(|variable| Formal { variable, default: None }).collect();
        definition.body = Body::Function(body);
        [Expr::variable(counter), past].map(|end| {
            let locals = locals.iter().copied().map(Expr::variable);
            Function::Defined(id).call([end].into_iter().chain(locals))
        })
    }

    /// The values of `totals` after the loop.
    pub(super) fn totals_at_exit(
        &self,
        summary: &Summary,
        residual: &ResidualLoop,
        totals: Vec<Total>,
    ) -> ExitValues {
        let mut values = ExitValues::new();
        let inherited = self.carried_dependencies(summary);
        for total in totals {
            let expr = match (&total.stride, &total.at_end) {
                (Some(stride), _) => total.after(stride, &residual.count.expr),
                (_, Some(call)) => call.clone(),
                _ => total.over(residual.repeat_element(&self.variables, total.operands.clone())),
            };
            let mut value = self.carried_at_exit(summary, &total.name, expr);
            value.dependencies.extend(&inherited);
            values.push((total.name, self.unless_static(summary, value)));
        }
        values
    }

    /// All that the carried data and the items depend on. Their placeholders do not say.
    pub(super) fn carried_dependencies(&self, summary: &Summary) -> Dependencies {
        let store = self.state.store(summary.unit);
        let carried = summary.carried.data.iter();
        let values =
            carried.flat_map(|(name, first)| store[name].as_data().into_iter().chain([first]));
        Data::dependencies_of(values)
    }
}

/// Whether the loop reads `name` other than to work out its next value.
fn is_read_in_loop(summary: &Summary, name: &Name) -> bool {
    let reads = |term: &Term| {
        let is_read =
            |term: &&Term| matches!(&term.form, Form::Deref { variable } if variable.text == *name);
        term.walk().filter(is_read).count()
    };
    let terms = summary.source.terms();
    let updates = terms.iter().flat_map(|term| term.walk()).filter(
        |term| matches!(&term.form, Form::Assign { variable, .. } if variable.text == *name),
    );
    terms.iter().map(|term| reads(term)).sum::<usize>() > updates.map(reads).sum()
}

/// Whether `expr` has a value whenever its variables have.
fn is_defined(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Literal(_) | ExprKind::Pi | ExprKind::Variable(_) => true,
        ExprKind::Unary(_, operand) => is_defined(operand),
        ExprKind::Binary(BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul, a, b) => {
            is_defined(a) && is_defined(b)
        }
        ExprKind::Binary(BinaryOp::Div, a, b) => is_defined(a) && b.as_literal().is_some(),
        _ => false,
    }
}
