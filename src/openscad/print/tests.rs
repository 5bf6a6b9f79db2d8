//! The printer and the rewrites, on trees that no script had a hand in.

use super::print;
use crate::eval::Value;
use crate::openscad::ir::{Arena, Assignment, BinaryOp, Element, Expr, File, Id, Module, Name};
use crate::openscad::ir::{
    ExprKind, Function, Side, Statement, StatementKind, UnaryOp, VariableId,
};

/// The constants of every file here are `a`, `b` and `c`. The last variable is a second `a`.
const NAMES: [&str; 4] = ["a", "b", "c", "a"];

fn variables() -> [Expr; 4] {
    [0, 1, 2, 3].map(|index| Expr::variable(VariableId::at(index)))
}

fn truth(truth: bool) -> Expr {
    Expr::literal(Value::Bool(truth))
}

/// The file whose scene is `cube(size)`.
fn cube_file(size: &Expr) -> File<()> {
    let calls = vec![Module::Cube.call([size.clone()])];
    let constant = |index| Assignment::new(VariableId::at(index), Expr::count(index));
    File {
        source: "a.burin".to_owned(),
        comments: Default::default(),
        tolerance: VariableId::at(0),
        segments: None,
        field_positions: Vec::new(),
        variables: NAMES.into_iter().map(Name::from).collect(),
        parameters: Vec::new(),
        constants: (0..3).map(constant).collect(),
        checks: Statement::new(StatementKind::Nothing, ()),
        scene: Statement::new(StatementKind::Instance { calls, children: Vec::new() }, ()),
        definitions: Arena::default(),
    }
}

fn file_of(size: &Expr) -> String {
    print(&cube_file(size)).unwrap()
}

#[track_caller]
fn assert_prints(expr: &Expr, expected: &str) {
    assert_eq!(file_of(expr).lines().last().unwrap(), format!("cube({expected});"));
}

#[test]
fn brackets_are_only_where_precedence_needs_them() {
    let [a, b, c, _] = variables();
    let difference = a.binary(BinaryOp::Sub, &b);
    assert_prints(&difference.binary(BinaryOp::Sub, &c), "a - b - c");
    assert_prints(&c.binary(BinaryOp::Sub, &difference), "c - (a - b)");
    assert_prints(&difference.times(&c).plus(1), "(a - b) * c + 1");
    assert_prints(&Expr::new(ExprKind::Unary(UnaryOp::Neg, Expr::int(-2))), "-(-2)");
    assert_prints(&difference.item(&difference), "(a - b)[a - b]");
    let choice = a.conditional(&b, &c);
    let nested = choice.conditional(&choice, &b.conditional(&a, &c));
    assert_prints(&nested, "(a ? b : c) ? (a ? b : c) : b ? a : c");
    assert_prints(&Expr::range(&choice, Some(1), &difference), "[(a ? b : c) : 1 : a - b]");
}

#[test]
fn logic_is_written_as_logic() {
    let [a, b, ..] = variables();
    assert_prints(&a.not().not(), "a");
    assert_prints(&a.select_bool(&truth(true), &truth(false)), "a");
    assert_prints(&a.select_bool(&truth(false), &truth(true)), "!a");
    assert_prints(&a.select_bool(&b, &truth(false)), "a && b");
    assert_prints(&a.select_bool(&truth(true), &b), "a || b");
    assert_prints(&a.not().select_bool(&truth(false), &b), "a && b");
    assert_prints(&a.binary(BinaryOp::Eq, &b).not(), "a != b");
    assert_prints(&a.binary(BinaryOp::Lt, &b).not(), "a >= b");
    assert_prints(&a.binary(BinaryOp::Or, &b.binary(BinaryOp::Or, &a)), "a || b || a");
}

#[test]
fn what_does_nothing_is_left_out() {
    let [a, b, c, _] = variables();
    assert_prints(&a.plus(1).minus(1), "a");
    assert_prints(&a.minus(1).minus(1), "a - 2");
    assert_prints(&Expr::int(4).minus(1), "3");
    assert_prints(&a.plus(0), "a + 0");
    assert_prints(&Expr::int(1).times(&a).binary(BinaryOp::Add, &b.unary(UnaryOp::Neg)), "a - b");
    assert_prints(&a.conditional(&truth(true), &truth(false)), "a");
    assert_prints(&truth(false).conditional(&a, &b), "b");
    assert_prints(&a.conditional(&a.conditional(&b, &a), &c), "a ? b : c");
    assert_prints(&a.conditional(&b.plus(1), &b.plus(1)), "b + 1");
    assert_prints(&Expr::list([a.clone(), b.clone()]).item(&Expr::int(1)), "b");
    assert_prints(&Expr::list([a.clone()]).item(&Expr::int(1)), "[a][1]");
    let pair = Function::Max.call([a.clone(), b.clone()]);
    assert_prints(&Function::Max.call([pair.clone(), c.clone()]), "max(a, b, c)");
    assert_prints(&Function::Min.call([pair, c.clone()]), "min(max(a, b), c)");
    assert_prints(&Function::Max.call([Function::Max.call([a]), c]), "max(max(a), c)");
}

#[test]
fn zero_is_an_identity_of_a_difference_only_on_the_right() {
    let [a, ..] = variables();
    let zero = Expr::int(0);
    assert_eq!(BinaryOp::Sub.sole_operand(&a, &zero), Some(Side::Left));
    assert_eq!(BinaryOp::Sub.sole_operand(&zero, &a), None);
    assert_eq!(BinaryOp::Add.sole_operand(&zero, &a), Some(Side::Right));
}

#[test]
fn a_bound_variable_is_renamed_only_if_it_would_hide_another() {
    let [outer, b, _, inner] = variables();
    let each_of_b = |item: Expr| {
        Expr::comprehension([Element::item(item).repeated(VariableId::at(3), b.clone())])
    };
    assert_prints(&each_of_b(inner.clone()), "[for (a = b) a]");
    assert_prints(&each_of_b(inner.times(&outer)), "[for (a_2 = b) a_2 * a]");
}

#[test]
fn a_constant_that_nothing_uses_is_left_out() {
    let [_, b, ..] = variables();
    assert!(file_of(&b).ends_with("/* [Hidden] */\nb = 1;\n\ncube(b);\n"));
}

#[test]
fn an_expression_that_doubles_is_refused_before_it_is_written() {
    let doubled = (0..80).fold(Expr::int(2), |half, _| half.times(&half));
    assert!(print(&cube_file(&doubled)).is_err());
}
