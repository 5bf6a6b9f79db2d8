//! What an int is sure to be a multiple of. A division that leaves nothing over is a plain `/`, so
//! a function that halves its argument reads the same for 8 as for 8.5, and is one definition.

use super::variables::Variables;
use crate::openscad::ir::{BinaryOp, Expr, ExprKind, UnaryOp};

/// Only the divisors of this are tracked. It has all that people divide by.
const COMMON: u64 = 720;
/// How far an expression is looked into, through its variables too.
const DEEPEST: u32 = 8;

/// The greatest tracked number that is sure to divide the int `expr`.
pub fn divisor_of(expr: &Expr, variables: &Variables) -> u64 {
    divisor(expr, variables, DEEPEST)
}

/// Whether the int `expr` is sure to be a multiple of `number`.
pub fn is_multiple(expr: &Expr, number: f64, variables: &Variables) -> bool {
    divisor_of(expr, variables) as f64 % number == 0.0
}

fn divisor(expr: &Expr, variables: &Variables, levels: u32) -> u64 {
    let Some(levels) = levels.checked_sub(1) else { return 1 };
    let of = |part: &Expr| divisor(part, variables, levels);
    match &expr.kind {
        ExprKind::Literal(value) => match value.as_number() {
            Some(number) if number.fract() == 0.0 => gcd(number.abs() as u64, COMMON),
            _ => 1,
        },
        ExprKind::Variable(variable) => match variables.value(*variable) {
            Some(value) => of(value),
            None => variables.divisor(*variable),
        },
        ExprKind::Unary(UnaryOp::Neg, operand) => of(operand),
        ExprKind::Binary(BinaryOp::Add | BinaryOp::Sub, left, right) => gcd(of(left), of(right)),
        ExprKind::Binary(BinaryOp::Mul, left, right) => gcd(of(left) * of(right), COMMON),
        _ => 1,
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
