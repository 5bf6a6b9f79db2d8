//! Residual expressions as polynomials, and back again.

use super::Gauge;
use super::polynomial::{Atom, Polynomial, Powers};
use crate::eval::Value;
use crate::openscad::helpers::Helper;
use crate::openscad::ir::{BinaryOp, ElementKind, Expr, ExprKind, Function, UnaryOp, VariableId};

/// A product with more terms than this is left as it is written.
pub const MOST_TERMS: usize = 32;

impl Gauge<'_, '_> {
    /// `expr` as one atom, which it shares with every expression of the same form.
    pub(super) fn atom(&mut self, expr: Expr) -> Polynomial {
        Polynomial::atom(self.atom_id(expr))
    }

    /// The atom that `expr` is.
    pub(super) fn atom_id(&mut self, expr: Expr) -> Atom {
        self.tire(self.atoms.len() / 16);
        self.atoms
            .iter()
            .position(|known| known.is_same_as(&expr))
            .unwrap_or_else(|| {
                self.atoms.push(expr);
                self.atoms.len() - 1
            })
    }

    /// The value of `expr`, which must be a number. Variables keep their names.
    pub(super) fn number(&mut self, expr: &Expr) -> Polynomial {
        let worked_out = self.deeper(|this| this.arithmetic(expr));
        worked_out.unwrap_or_else(|| self.atom(expr.clone()))
    }

    fn arithmetic(&mut self, expr: &Expr) -> Option<Polynomial> {
        match &expr.kind {
            ExprKind::Literal(value) => value.as_number().map(Polynomial::constant),
            ExprKind::Unary(UnaryOp::Neg, operand) => Some(-&self.number(operand)),
            ExprKind::Binary(BinaryOp::Add, a, b) => Some(&self.number(a) + &self.number(b)),
            ExprKind::Binary(BinaryOp::Sub, a, b) => Some(&self.number(a) - &self.number(b)),
            // Any other product may be that of two vectors.
            ExprKind::Binary(BinaryOp::Mul, a, b) if self.is_number(a) || self.is_number(b) => {
                let product = &self.number(a) * &self.number(b);
                Some(product).filter(|product| product.terms().len() <= MOST_TERMS)
            }
            ExprKind::Binary(BinaryOp::Div, a, b) => {
                let divisor = self.number(b);
                Some(&self.number(a) * &self.reciprocal(&divisor))
            }
            ExprKind::Index { list, .. } | ExprKind::Coordinate(list, _)
                if list.is_written_list() || list.as_literal().is_some() =>
            {
                let item = self.definition(expr)?;
                Some(self.number(&item))
            }
            _ => None,
        }
    }

    /// One over `number`.
    pub(super) fn reciprocal(&mut self, number: &Polynomial) -> Polynomial {
        number.reciprocal().unwrap_or_else(|| {
            let atom = self.atom_id(self.written(number));
            Polynomial::term([(atom, -1)].into(), 1.0)
        })
    }

    /// `function` of `arguments`.
    pub(super) fn apply(&mut self, function: Function, arguments: &[&Polynomial]) -> Polynomial {
        let call = function.call(arguments.iter().map(|argument| self.written(argument)));
        self.number(&call)
    }

    /// `condition ? then : otherwise`.
    pub(super) fn either(
        &mut self,
        condition: &Expr,
        [then, otherwise]: [&Polynomial; 2],
    ) -> Polynomial {
        if then == otherwise {
            return then.clone();
        }
        let shared = then.shared_with(otherwise);
        let [then, otherwise] = [then, otherwise].map(|each| self.written(&(each - &shared)));
        &shared + &self.atom(condition.conditional(&then, &otherwise))
    }

    /// What a variable, or a fixed item of a list, is known to hold.
    pub(super) fn definition(&mut self, expr: &Expr) -> Option<Expr> {
        let (list, position) = match &expr.kind {
            ExprKind::Variable(id) => return self.analyser.variables.value(*id).cloned(),
            ExprKind::Coordinate(point, axis) => (point, *axis as usize),
            ExprKind::Index { list, index } => {
                let index = self.number(index);
                (list, self.fixed_value(&index).filter(|index| *index >= 0.0)? as usize)
            }
            _ => return None,
        };
        self.items(list)?.into_iter().nth(position)
    }

    /// The items of a list whose length is known.
    pub(super) fn items(&mut self, list: &Expr) -> Option<Vec<Expr>> {
        let items: Vec<Expr> = match &list.kind {
            ExprKind::Literal(Value::List(items)) => {
                items.iter().cloned().map(Expr::literal).collect()
            }
            ExprKind::Literal(Value::Vector(vector)) => vector.reals().map(Expr::literal).collect(),
            ExprKind::Literal(Value::Record(record)) => {
                let fields = record.sorted_fields().into_iter();
                fields.map(|field| Expr::literal(field.1.clone())).collect()
            }
            ExprKind::List(elements) => {
                let items = elements.iter().map(|element| match &element.kind {
                    ElementKind::Item(item) => Some(item.clone()),
                    _ => None,
                });
                items.collect::<Option<_>>()?
            }
            _ => {
                return self.deeper(|this| {
                    let held = this.definition(list)?;
                    this.items(&held)
                });
            }
        };
        self.tire(items.len() / 16);
        Some(items)
    }

    /// The numbers of a point whose length is known.
    pub(super) fn numbers(&mut self, point: &Expr) -> Option<Vec<Polynomial>> {
        if let Some(items) = self.items(point) {
            return Some(items.iter().map(|item| self.number(item)).collect());
        }
        let scaled = |point: Vec<Polynomial>, factor: Polynomial| {
            Some(point.iter().map(|number| number * &factor).collect())
        };
        self.deeper(|this| match &point.kind {
            ExprKind::Unary(UnaryOp::Neg, a) => {
                scaled(this.numbers(a)?, Polynomial::constant(-1.0))
            }
            ExprKind::Binary(BinaryOp::Mul, k, a) | ExprKind::Binary(BinaryOp::Mul, a, k)
                if this.is_number(k) =>
            {
                scaled(this.numbers(a)?, this.number(k))
            }
            ExprKind::Binary(BinaryOp::Div, a, k) => {
                let divisor = this.number(k);
                scaled(this.numbers(a)?, this.reciprocal(&divisor))
            }
            ExprKind::Binary(sign @ (BinaryOp::Add | BinaryOp::Sub), a, b) => {
                let sign = if *sign == BinaryOp::Add { 1.0 } else { -1.0 };
                let pairs = this.numbers(a)?.into_iter().zip(this.numbers(b)?);
                Some(pairs.map(|(a, b)| &a + &(&b * sign)).collect())
            }
            _ => {
                let held = this.definition(point)?;
                this.numbers(&held)
            }
        })
    }

    /// The three numbers of any point, with `usual_z` if it has only two.
    pub(super) fn point(&mut self, point: &Expr, usual_z: i32) -> [Polynomial; 3] {
        if let Some(numbers) = self.numbers(point) {
            let usual = Polynomial::constant(usual_z.into());
            return [0, 1, 2].map(|axis| numbers.get(axis).unwrap_or(&usual).clone());
        }
        let [x, y, z] = [0, 1, 2].map(|axis| point.item(&Expr::int(axis)));
        let has_z = Function::Len
            .call([point.clone()])
            .binary(BinaryOp::Gt, &Expr::int(2));
        [x, y, has_z.conditional(&z, &Expr::int(usual_z))].map(|number| self.number(&number))
    }

    /// Whether `expr` is surely a number, and not a list.
    pub(super) fn is_number(&mut self, expr: &Expr) -> bool {
        let found = self.deeper(|this| {
            Some(match &expr.kind {
                ExprKind::Literal(value) => value.as_number().is_some(),
                ExprKind::Pi | ExprKind::Coordinate(..) => true,
                ExprKind::Unary(_, operand) => this.is_number(operand),
                ExprKind::Binary(_, a, b) | ExprKind::Conditional { then: a, otherwise: b, .. } => {
                    this.is_number(a) && this.is_number(b)
                }
                ExprKind::Call(Function::Helper(helper), _) => {
                    matches!(helper, Helper::WholeQuotient | Helper::Truncate)
                }
                ExprKind::Call(function, _) => !matches!(
                    function,
                    Function::Concat | Function::Cross | Function::Str | Function::Defined(_)
                ),
                ExprKind::Variable(id) if this.counters.contains_key(id) => true,
                ExprKind::Variable(id) if let Some((_, parameter)) = this.parameter(*id) => {
                    parameter.value.as_number().is_some()
                }
                _ => {
                    let held = this.definition(expr)?;
                    this.is_number(&held)
                }
            })
        });
        found.unwrap_or(false)
    }

    /// Whether `variable` is anywhere in `atom`.
    pub(super) fn has_variable(&self, atom: Atom, variable: VariableId) -> bool {
        self.atoms[atom].free.variables().any(|each| each == variable)
    }

    /// `number` as a person would write it: what is added first, and the constant last.
    pub(super) fn written(&self, number: &Polynomial) -> Expr {
        let mut terms = Vec::from_iter(number.terms());
        terms.sort_by_key(|(powers, coefficient)| (*coefficient < 0.0, powers.is_empty()));
        let Some((&(powers, coefficient), rest)) = terms.split_first() else { return Expr::int(0) };
        rest.iter()
            .fold(self.product(powers, coefficient), |sum, &(powers, coefficient)| {
                let sign = if coefficient < 0.0 {
                    BinaryOp::Sub
                } else {
                    BinaryOp::Add
                };
                sum.binary(sign, &self.product(powers, coefficient.abs()))
            })
    }

    fn product(&self, powers: &Powers, coefficient: f64) -> Expr {
        let factors = |sign: i32| {
            powers.iter().flat_map(move |(&atom, power)| {
                std::iter::repeat_n(self.atoms[atom].clone(), (sign * power).max(0) as usize)
            })
        };
        let mut above = Vec::from_iter(factors(1));
        let mut below = Vec::from_iter(factors(-1));
        let divisor = tidied(coefficient.abs().recip());
        if above.is_empty() || divisor.fract() != 0.0 || divisor > 100.0 {
            above.insert(0, Expr::literal(Value::Real(tidied(coefficient))));
        } else {
            below.extend((divisor != 1.0).then(|| Expr::literal(Value::Real(divisor))));
            if coefficient < 0.0 {
                above[0] = above[0].unary(UnaryOp::Neg);
            }
        }
        let product = above[1..]
            .iter()
            .fold(above[0].clone(), |so_far, next| so_far.times(next));
        below.iter().fold(product, |so_far, next| so_far.over(next))
    }
}

/// `number`, less a tail of digits that only rounding has put there.
fn tidied(number: f64) -> f64 {
    let short = format!("{number:.11e}").parse().unwrap_or(number);
    if (short - number).abs() <= 1e-15 * number.abs() {
        short
    } else {
        number
    }
}
