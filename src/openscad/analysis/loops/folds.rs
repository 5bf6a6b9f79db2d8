//! Reads a variable's value after one iteration as its value before, combined with some operands
//! that do not depend on that: `x + d + gap` is a sum of `d` and `gap`.

use crate::openscad::ir::{Assignment, BinaryOp, Element, ElementKind, Expr, ExprKind};
use crate::openscad::ir::{Function, UnaryOp, VariableId};
use std::collections::BTreeMap;

/// Branches share what came before them, so a search can meet one expression very many times.
const MOST_VISITS: u32 = 200;

/// How a value is combined with each operand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fold {
    Sum,
    Product,
    Greatest,
    Least,
    /// The operand takes its place.
    Last,
}

/// A search through an expression for the value before.
struct Reader {
    fold: Fold,
    previous: VariableId,
    /// The variables that are worked out from it.
    derived: BTreeMap<VariableId, Expr>,
    visits: u32,
}

impl Fold {
    /// The operands, in order, that make `next` of `previous`. `lets` are the body's variables.
    pub fn operands(
        self,
        previous: VariableId,
        lets: &[Assignment],
        next: &Expr,
    ) -> Option<Vec<Element>> {
        let mut reader = Reader { fold: self, previous, derived: BTreeMap::new(), visits: 0 };
        reader.independent(lets);
        reader.operands(next)
    }
}

impl Reader {
    fn is_derived(&self, expr: &Expr) -> bool {
        let mut variables = expr.free.variables();
        variables.any(|variable| variable == self.previous || self.derived.contains_key(&variable))
    }

    /// Notes which of `lets` are derived, and gives the others.
    fn independent(&mut self, lets: &[Assignment]) -> Vec<Assignment> {
        let mut others = Vec::new();
        for each in lets {
            if self.is_derived(&each.value) {
                self.derived.insert(each.variable, each.value.clone());
            } else {
                others.push(each.clone());
            }
        }
        others
    }

    fn operands(&mut self, expr: &Expr) -> Option<Vec<Element>> {
        self.visits += 1;
        if !self.is_derived(expr) {
            return (self.fold == Fold::Last).then(|| vec![Element::item(expr.clone())]);
        }
        match (&expr.kind, self.fold) {
            _ if self.visits > MOST_VISITS => None,
            (ExprKind::Variable(variable), _) => match self.derived.get(variable).cloned() {
                Some(value) => self.operands(&value),
                None => Some(Vec::new()),
            },
            (ExprKind::Binary(BinaryOp::Add, a, b), Fold::Sum)
            | (ExprKind::Binary(BinaryOp::Mul, a, b), Fold::Product) => self.either_way(a, b),
            (ExprKind::Binary(BinaryOp::Sub, a, b), Fold::Sum) if !self.is_derived(b) => {
                self.either_way(a, &b.unary(UnaryOp::Neg))
            }
            (ExprKind::Call(Function::Max, numbers), Fold::Greatest)
            | (ExprKind::Call(Function::Min, numbers), Fold::Least)
                if numbers.len() > 1 =>
            {
                let numbers = numbers.iter().map(|number| &number.value);
                let (derived, others): (Vec<_>, Vec<_>) = numbers.partition(|n| self.is_derived(n));
                let [so_far] = derived[..] else { return None };
                let mut operands = self.operands(so_far)?;
                operands.extend(others.into_iter().cloned().map(Element::item));
                Some(operands)
            }
            (ExprKind::Conditional { condition, then, otherwise }, _) => {
                if self.is_derived(condition) {
                    return None;
                }
                let then = as_one(self.operands(then)?).map(|all| all.when(condition.clone()));
                let otherwise = as_one(self.operands(otherwise)?);
                let otherwise = otherwise.map(|all| all.when(condition.not()));
                Some(then.into_iter().chain(otherwise).collect())
            }
            (ExprKind::Let(lets, body), _) => {
                let others = self.independent(lets);
                let all = as_one(self.operands(body)?);
                Some(Vec::from_iter(all.map(|all| all.with_lets(others))))
            }
            _ => None,
        }
    }

    /// For an operation whose two sides may change places.
    fn either_way(&mut self, a: &Expr, b: &Expr) -> Option<Vec<Element>> {
        let (so_far, operand) = match (self.is_derived(a), self.is_derived(b)) {
            (true, false) => (a, b),
            (false, true) => (b, a),
            _ => return None,
        };
        let mut operands = self.operands(so_far)?;
        operands.push(Element::item(operand.clone()));
        Some(operands)
    }
}

/// One element that gives all that `elements` do, unless there are none.
pub fn as_one(mut elements: Vec<Element>) -> Option<Element> {
    if elements.len() > 1 {
        return Some(Element::each(Expr::comprehension(elements)));
    }
    elements.pop()
}

/// The sum or the product of `operands`, if each is just one item.
pub fn combined(fold: Fold, operands: &[Element]) -> Option<Expr> {
    let mut all: Option<Expr> = None;
    for operand in operands {
        let ElementKind::Item(item) = &operand.kind else { return None };
        all = Some(match (all, fold) {
            (None, Fold::Sum | Fold::Product) => item.clone(),
            (Some(all), Fold::Sum) => added(&all, item),
            (Some(all), Fold::Product) => all.times(item),
            _ => return None,
        });
    }
    all
}

/// `a + b`, with `a - c` for `a + -c`.
pub fn added(a: &Expr, b: &Expr) -> Expr {
    match &b.kind {
        ExprKind::Unary(UnaryOp::Neg, c) => a.binary(BinaryOp::Sub, c),
        _ => a.binary(BinaryOp::Add, b),
    }
}
