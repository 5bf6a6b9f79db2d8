//! Operators on symbolic values. Static operands go to the evaluator's own operators.

use super::Analyser;
use super::data::Data;
use super::division::{Attempt, Dependencies, Dependency, blocked};
use super::linear::Linear;
use super::multiples::is_multiple;
use super::reason::Reason;
use super::symbolic::{Item, Symbolic};
use super::types::{Mix, Type};
use crate::diagnostic::{Result, Span};
use crate::eval::{Value, operators};
use crate::openscad::helpers::Helper;
use crate::openscad::ir::{BinaryOp, Expr, ExprKind, Function, Side, UnaryOp};
use crate::syntax::Operator;

/// A choice among more solids than this is not written as a chain of `if`s.
const MOST_CHOICES: usize = 20;

impl Analyser<'_> {
    /// `operator`, applied to as many `operands` as it takes.
    pub(super) fn operate(
        &mut self,
        operator: Operator,
        operands: &[Symbolic],
        span: Span,
    ) -> Attempt<Symbolic> {
        use Symbolic::{Done, Empty, Shape};
        if let Some(unknown) = Symbolic::first_unknown(operands) {
            return Ok(unknown);
        }
        match (operator, operands) {
            (_, [only]) => Ok(self.unary(operator, only.data(span)?, span)?.into()),
            (_, [Symbolic::Data(left), Symbolic::Data(right)]) => {
                Ok(self.binary(operator, left, right, span)?.into())
            }
            (Operator::Add, [left, right])
                if let (Some(left), Some(right)) = (left.items(), right.items()) =>
            {
                self.budget.spend(left.len() / 8, span)?;
                Ok(Symbolic::list([left, right].concat()))
            }
            (Operator::Index, [Symbolic::Items(items), Symbolic::Data(index)]) => {
                self.pick(items, index, span)
            }
            (
                Operator::Eq | Operator::Ne,
                [left @ (Shape(_) | Empty), right @ (Shape(_) | Empty)],
            ) => {
                self.check_comparable(left, span)?;
                self.check_comparable(right, span)?;
                Ok(Data::bool(left.is(right) == (operator == Operator::Eq)).into())
            }
            // It may be that the data stands in for `empty` or `done`: see the join of values.
            (_, [Symbolic::Data(data), Empty | Done] | [Empty | Done, Symbolic::Data(data)]) => {
                blocked(data.dependencies.clone(), span, Reason::UncertainType)
            }
            _ => {
                for operand in operands {
                    operand.data(span)?;
                }
                self.context.would_fail(span)
            }
        }
    }

    /// An item of a list that holds shapes.
    fn pick(&mut self, items: &[Item], index: &Data, span: Span) -> Attempt<Symbolic> {
        let lengths = Dependencies::from_iter(items.iter().flat_map(Item::length_dependencies));
        // What a loop picks is a different solid in each turn, so that is better unrolled.
        let is_in_turn = |dependency: &Dependency| matches!(dependency, Dependency::Loop(_));
        let is_choice = items.len() <= MOST_CHOICES && !index.dependencies.iter().any(is_in_turn);
        if !lengths.is_empty() || !(index.dependencies.is_empty() || is_choice) {
            return blocked(&lengths | &index.dependencies, span, Reason::SolidList);
        }
        if index.known.is_none() {
            return self.pick_from(0, items, index, span);
        }
        match index.number().and_then(|index| items.get(index as usize)?.one()) {
            Some(item) => Ok(item.clone()),
            None => self.context.would_fail(span),
        }
    }

    /// The same for a dynamic `index` that is at least `position`, as a chain of branches.
    fn pick_from(
        &mut self,
        position: usize,
        items: &[Item],
        index: &Data,
        span: Span,
    ) -> Attempt<Symbolic> {
        let item = items[position].one().expect("the length is static");
        if position + 1 == items.len() {
            return Ok(item.clone());
        }
        let is_here = self.binary(Operator::Eq, index, &Data::int(position as i32), span)?;
        self.fork(&is_here, span, |this, truth| {
            if truth {
                Ok(item.clone())
            } else {
                this.pick_from(position + 1, items, index, span)
            }
        })
    }

    /// A handle that a loop or a branch has left may stand for `empty`.
    fn check_comparable(&self, operand: &Symbolic, span: Span) -> Attempt<()> {
        let Some(handle) = operand.as_shape() else { return Ok(()) };
        let facts = &self.state.handles.unaliased(handle, span)?.geometry.facts;
        if facts.node.is_none() {
            return blocked(facts.dependencies.clone(), span, Reason::Compared);
        }
        Ok(())
    }

    /// `-operand` or `!operand`.
    pub(super) fn unary(&self, operator: Operator, operand: &Data, span: Span) -> Attempt<Data> {
        let expr = match operator {
            Operator::Not => operand.expr.not(),
            _ => operand.expr.unary(UnaryOp::Neg),
        };
        let residual = Data {
            bound: operand.bound,
            linear: operand.linear.clone().map(|linear| linear.times(-1.0)),
            ..Data::derived(expr, operand.ty.clone(), [operand]).with_length_of([operand])
        };
        match operand.known.clone() {
            Some(known) => self.with_value(residual, operators::unary(operator, known, span), span),
            None => Ok(residual),
        }
    }

    /// `left operator right`.
    pub(super) fn binary(
        &mut self,
        operator: Operator,
        left: &Data,
        right: &Data,
        span: Span,
    ) -> Attempt<Data> {
        if operator == Operator::Index
            && left.known.is_none()
            && let (Some(items), Some(index)) = (&left.items, right.number())
        {
            return match items.get(index as usize).filter(|_| index >= 0.0) {
                Some(item) => Ok(Data { expr: left.expr.item(&right.expr), ..item.clone() }),
                None => self.context.would_fail(span),
            };
        }
        let is_expressible = is_expressible(operator, &left.ty, &right.ty);
        let mut residual = is_expressible
            .then(|| residual(operator, left, right, span))
            .transpose()?;
        if let Some(quotient) = residual.as_mut().filter(|result| result.ty == Type::Int)
            && operator == Operator::Div
            && right
                .number()
                .is_some_and(|by| is_multiple(&left.expr, by, &self.variables))
        {
            quotient.expr = left.expr.over(&right.expr);
        }
        let (Some(left), Some(right)) = (left.known.clone(), right.known.clone()) else {
            let dependencies = Data::dependencies_of([left, right]);
            return residual.map_or_else(|| blocked(dependencies, span, Reason::UncertainType), Ok);
        };
        let result = operators::binary(&mut self.concrete, operator, left, right, span);
        self.budget.spend_on(&result, span)?;
        match residual {
            Some(residual) => self.with_value(residual, result, span),
            None => result.map(Data::constant).or_else(|_| self.context.would_fail(span)),
        }
    }

    /// As [`Self::binary`], for arithmetic that the script did not write: operands that name
    /// nothing are folded, as are the constants of a sum of ints, and `+ 0` or `* 1` is left off.
    pub(super) fn simplified(
        &mut self,
        operator: Operator,
        left: &Data,
        right: &Data,
        span: Span,
    ) -> Attempt<Data> {
        let [a, b] = [left, right].map(folded);
        if a.as_literal().is_some() && b.as_literal().is_some() {
            let result = self.binary(operator, left, right, span)?;
            return Ok(result.known.clone().map_or(result, Data::constant));
        }
        match infix(operator).and_then(|infix| infix.sole_operand(&a, &b)) {
            Some(Side::Left) => Ok(left.clone()),
            Some(Side::Right) => Ok(right.clone()),
            None => {
                let result = self.binary(operator, left, right, span)?;
                let is_sum = matches!(operator, Operator::Add | Operator::Sub);
                if !is_sum || result.ty != Type::Int {
                    return Ok(result);
                }
                Ok(Data { expr: whole_sum(&a, operator == Operator::Sub, &b), ..result })
            }
        }
    }

    /// `residual`, with the result that the evaluator gave for it.
    pub(super) fn with_value(
        &self,
        residual: Data,
        result: Result<Value>,
        span: Span,
    ) -> Attempt<Data> {
        let Ok(value) = result else { return self.context.would_fail(span) };
        let constant = Data::constant(value);
        // A helper is not worth its lines for plain numbers.
        let names_only_helpers =
            !residual.expr.free.is_empty() && !residual.expr.free.has_variables();
        if self.context.is_unfolding() || names_only_helpers || residual.ty == Type::Message {
            return Ok(constant);
        }
        Ok(Data { expr: residual.expr, ..constant })
    }
}

/// The expression of `data`, as a literal if it is a static number that names nothing.
fn folded(data: &Data) -> Expr {
    match data.number() {
        Some(number) if data.expr.free.is_empty() => Expr::literal(Value::Real(number)),
        _ => data.expr.clone(),
    }
}

/// `left + right` or `left - right` for ints, with one constant at its end.
pub fn whole_sum(left: &Expr, subtracts: bool, right: &Expr) -> Expr {
    let (left, a) = split_constant(left);
    let (right, b) = split_constant(right);
    let constant = if subtracts { a - b } else { a + b };
    let number = |number: f64| Expr::literal(Value::Real(number));
    let operator = if subtracts { BinaryOp::Sub } else { BinaryOp::Add };
    let rest = match (left, right) {
        (None, None) => return number(constant),
        (None, Some(right)) if constant != 0.0 => return number(constant).binary(operator, right),
        (None, Some(right)) if subtracts => right.unary(UnaryOp::Neg),
        (Some(only), None) | (None, Some(only)) => only.clone(),
        (Some(left), Some(right)) => left.binary(operator, right),
    };
    if constant == 0.0 {
        return rest;
    }
    let operator = if constant < 0.0 { BinaryOp::Sub } else { BinaryOp::Add };
    rest.binary(operator, &number(constant.abs()))
}

/// An int as the sum of an expression, if it needs one, and a constant.
fn split_constant(expr: &Expr) -> (Option<&Expr>, f64) {
    let number = |expr: &Expr| expr.as_literal()?.as_number();
    match &expr.kind {
        _ if let Some(constant) = number(expr) => (None, constant),
        ExprKind::Binary(BinaryOp::Add, a, b) if let Some(b) = number(b) => (Some(a), b),
        ExprKind::Binary(BinaryOp::Add, a, b) if let Some(a) = number(a) => (Some(b), a),
        ExprKind::Binary(BinaryOp::Sub, a, b) if let Some(b) = number(b) => (Some(a), -b),
        _ => (Some(expr), 0.0),
    }
}

/// OpenSCAD's operator of the same meaning on numbers, if it has one.
fn infix(operator: Operator) -> Option<BinaryOp> {
    Some(match operator {
        Operator::Add => BinaryOp::Add,
        Operator::Sub => BinaryOp::Sub,
        Operator::Mul => BinaryOp::Mul,
        Operator::Div => BinaryOp::Div,
        Operator::Mod => BinaryOp::Mod,
        Operator::Gt => BinaryOp::Gt,
        Operator::Ge => BinaryOp::Ge,
        Operator::Lt => BinaryOp::Lt,
        Operator::Le => BinaryOp::Le,
        Operator::Eq => BinaryOp::Eq,
        Operator::Ne => BinaryOp::Ne,
        Operator::Range | Operator::RangeTo | Operator::Index | Operator::Neg | Operator::Not => {
            return None;
        }
    })
}

/// Whether OpenSCAD, to which a record is a list, has the operation at all.
fn is_expressible(operator: Operator, left: &Type, right: &Type) -> bool {
    !matches!(operator, Operator::Eq | Operator::Ne) || left.compares_with(right)
}

/// The operation as OpenSCAD has it, which depends on the types of the operands.
fn residual(operator: Operator, left: &Data, right: &Data, span: Span) -> Attempt<Data> {
    let dependencies = &left.dependencies | &right.dependencies;
    let promoted = match left.ty.promoted_with(&right.ty) {
        Type::Number(mix) => Type::Number(mix.after(operator, left, right)),
        other => other,
    };
    if operator == Operator::Div
        && let Some(quotient) = mixed_quotient(left, right)
    {
        let bound = bound(operator, left, right, &promoted);
        return Ok(Data { bound, ..Data::dynamic(quotient, promoted, dependencies) });
    }
    check_types(operator, [left, right], &promoted, &dependencies, span)?;
    let operands = || Data::exprs([left, right]);
    let expr = match (operator, &promoted) {
        (Operator::Add, Type::Str | Type::Message) => Function::Str.call(operands()),
        (Operator::Add, Type::List(_)) => Function::Concat.call(operands()),
        (Operator::Div, Type::Int) => Function::Helper(Helper::WholeQuotient).call(operands()),
        (Operator::Index, _) => left.expr.item(&right.expr),
        (Operator::Range, _) => Expr::range(&left.expr, Some(1), &right.expr.minus(1)).to_list(),
        (Operator::RangeTo, _) => Expr::range(&left.expr, Some(1), &right.expr).to_list(),
        _ => {
            let infix = infix(operator).expect("the other binary operators are infix");
            left.expr.binary(infix, &right.expr)
        }
    };
    let bound = bound(operator, left, right, &promoted);
    let ty = match operator {
        Operator::Add | Operator::Sub | Operator::Mul | Operator::Div | Operator::Mod => promoted,
        Operator::Index => match right.number() {
            Some(position) => left.ty.item_at(position as usize, &dependencies),
            None => left.item_type(&dependencies),
        },
        Operator::Range | Operator::RangeTo => Type::list_of(Type::Int),
        _ => Type::Bool,
    };
    let linear = Linear::result(operator, left, right)
        .filter(|_| operator != Operator::Div || ty == Type::Real);
    let result = Data { bound, linear, ..Data::dynamic(expr, ty, dependencies) };
    Ok(if operator == Operator::Index {
        result
    } else {
        result.with_length_of([left, right])
    })
}

/// `left / right`, if `left` may be an int or a real and OpenSCAD can do without knowing which.
fn mixed_quotient(left: &Data, right: &Data) -> Option<Expr> {
    let (Type::Number(mix), Type::Int | Type::Number(_)) = (&left.ty, &right.ty) else {
        return None;
    };
    let of_reals = left.expr.over(&right.expr);
    if mix.divides_evenly(right) {
        return Some(of_reals);
    }
    let is_whole = left.expr.binary(BinaryOp::Mod, &Expr::int(1)).equals_zero();
    let of_ints = Function::Helper(Helper::WholeQuotient).call(Data::exprs([left, right]));
    (mix.shows_its_kind() && right.ty == Type::Int)
        .then(|| is_whole.conditional(&of_ints, &of_reals))
}

/// Stops if the types leave it open what `operator` means.
fn check_types(
    operator: Operator,
    operands: [&Data; 2],
    promoted: &Type,
    dependencies: &Dependencies,
    span: Span,
) -> Attempt<()> {
    let has_message = operands.iter().any(|operand| operand.ty == Type::Message);
    let (culprits, reason) = match (operator, promoted) {
        (Operator::Add, Type::Str | Type::Message) => return Ok(()),
        _ if has_message && !dependencies.is_empty() => (dependencies, Reason::Spelling),
        (Operator::Add | Operator::Div, Type::Any) => (dependencies, Reason::UncertainType),
        (Operator::Div, Type::Number(Mix { doubts, .. })) => {
            let culprits = if doubts.is_empty() { dependencies } else { doubts };
            (culprits, Reason::Division)
        }
        _ => return Ok(()),
    };
    blocked(culprits.clone(), span, reason)
}

/// A bound on the size of the result.
fn bound(operator: Operator, left: &Data, right: &Data, promoted: &Type) -> f64 {
    match (operator, promoted) {
        (Operator::Add, Type::Str | Type::Message | Type::List(_)) | (_, Type::Vector) => {
            f64::INFINITY
        }
        (Operator::Add | Operator::Sub, _) => left.bound + right.bound,
        // Zero times infinity would not be a number.
        (Operator::Mul, _) if left.bound == 0.0 || right.bound == 0.0 => 0.0,
        (Operator::Mul, _) => left.bound * right.bound,
        (Operator::Mod, _) => right.bound,
        (Operator::Div, Type::Int) => left.bound,
        (Operator::Div, _) if let Some(divisor) = right.number() => left.bound / divisor.abs(),
        _ => f64::INFINITY,
    }
}
