//! Moves a function's checks into its own definition, where a person would put them.
//!
//! The run keeps them apart, in a module that is called wherever the function is, since OpenSCAD
//! works out only what the file shows. Afterwards it can be seen where the function is sure to be
//! worked out with the same arguments, and there the second call is dropped.

use super::table::Target;
use crate::model::Operation;
use crate::openscad::analysis::geometry::{Facts, Geometry};
use crate::openscad::ir::{
    Argument, Assignment, BinaryOp, Body, DefinitionId, Element, ElementKind,
};
use crate::openscad::ir::{Expr, ExprKind, File, Function, Module, StatementKind, VariableId};
use rustc_hash::FxHashMap;

/// Trees share their parts, so a walk could take very long. One that runs out drops fewer calls.
const MOST_STEPS: usize = 50_000;

/// One of the things that a place in a tree is inside.
#[derive(Clone)]
enum Step {
    When(Expr, bool),
    Each(VariableId, Expr),
    Let(VariableId, Expr),
}

/// A call of a definition, and when it is made.
struct Call {
    arguments: Vec<Argument>,
    path: Vec<Step>,
}

/// The calls in a tree, by their callee.
struct Calls {
    found: FxHashMap<DefinitionId, Vec<Call>>,
    path: Vec<Step>,
    steps_left: usize,
    /// The drop-down of parts. A part that is not picked needs no checks.
    menu: Option<VariableId>,
}

/// For a module of checks, the definition that makes all of those checks too.
type Checkers = FxHashMap<DefinitionId, DefinitionId>;

/// `targets` has each pair of definitions that came from one run of a body, callees first.
pub fn move_checks_inside(file: &mut File<Facts>, targets: &[Target], menu: Option<VariableId>) {
    let mut checkers = Checkers::default();
    for target in targets {
        let Body::Module(checks) = &file.definitions[target.checks].body else { continue };
        let mut calls = Calls::new(None);
        checkers.insert(target.checks, target.result);
        match &file.definitions[target.result].body {
            Body::Module(body) => {
                calls.in_statement(body);
                let body = joined(&calls.unmade(checks, &checkers), body);
                file.definitions[target.result].body = Body::Module(body);
            }
            Body::Function(body) => {
                calls.in_expr(body);
                if !is_guarded(body, &calls.unmade(checks, &checkers)) {
                    checkers.remove(&target.checks);
                }
            }
            Body::Table(_) => unreachable!("no function of the script's is a table"),
        }
    }
    let mut calls = Calls::new(menu);
    calls.in_statement(&file.scene);
    let shown = file.reach(file.scene.free.iter());
    for constant in file.constants.iter().filter(|each| shown.has_variable(each.variable)) {
        calls.in_expr(&constant.value);
    }
    file.checks = calls.unmade(&file.checks, &checkers);
}

/// The variables at the head of a module, and what follows them.
fn split_lets(body: &Geometry) -> (&[Assignment], &Geometry) {
    match &body.kind {
        StatementKind::Let(assignments, rest) => (assignments, rest),
        _ => (&[], body),
    }
}

/// One module of both, which were closed over the same variables.
fn joined(checks: &Geometry, shape: &Geometry) -> Geometry {
    if checks.is_nothing() {
        return shape.clone();
    }
    let [(first, checks), (second, rest)] = [checks, shape].map(split_lets);
    let mut lets = [first, second].concat();
    lets.sort_by_key(|each| each.variable);
    lets.dedup_by_key(|each| each.variable);
    let whole = Geometry::group([checks.clone(), rest.clone()]).with_lets(lets);
    whole.with_comments_of(shape)
}

/// Whether `checks` are only assertions that stand at the head of the function `body`.
fn is_guarded(body: &Expr, checks: &Geometry) -> bool {
    let guards = match &body.kind {
        ExprKind::Let(_, rest) => return is_guarded(rest, checks),
        ExprKind::Assert(guards, _) => &guards[..],
        _ => &[],
    };
    match &checks.kind {
        StatementKind::Nothing => true,
        StatementKind::Assert(check) => {
            guards.iter().any(|each| each.condition.is(&check.condition))
        }
        StatementKind::Let(_, rest) => is_guarded(body, rest),
        StatementKind::Boolean(_, members) => members.iter().all(|each| is_guarded(body, each)),
        _ => false,
    }
}

impl Step {
    /// Whether a place inside all of `path` is inside this too.
    fn follows_from(&self, path: &[Self]) -> bool {
        let mut steps = path.iter();
        match self {
            Self::When(condition, truth) => steps.any(|step| match step {
                Self::When(other, own) => own == truth && other.is_same_as(condition),
                Self::Each(..) | Self::Let(..) => false,
            }),
            Self::Each(variable, over) => steps.any(|step| {
                matches!(step, Self::Each(own, other) if own == variable && other.is_same_as(over))
            }),
            Self::Let(variable, value) => steps.all(|step| match step {
                Self::Let(own, other) => own != variable || other.is_same_as(value),
                Self::Each(own, _) => own != variable,
                Self::When(..) => true,
            }),
        }
    }
}

impl Calls {
    fn new(menu: Option<VariableId>) -> Self {
        Self {
            found: FxHashMap::default(),
            path: Vec::new(),
            steps_left: MOST_STEPS,
            menu,
        }
    }

    fn has_time(&mut self) -> bool {
        self.steps_left = self.steps_left.saturating_sub(1 + self.path.len() / 8);
        self.steps_left > 0
    }

    fn inside<T>(
        &mut self,
        steps: impl IntoIterator<Item = Step>,
        walk: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let depth = self.path.len();
        self.path.extend(steps);
        let result = walk(self);
        self.path.truncate(depth);
        result
    }

    fn inside_lets(&mut self, assignments: &[Assignment], walk: impl FnOnce(&mut Self)) {
        self.inside(let_steps(assignments), |calls| {
            for assignment in assignments {
                calls.in_expr(&assignment.value);
            }
            walk(calls);
        });
    }

    fn record(&mut self, callee: DefinitionId, arguments: &[Argument]) {
        let call = Call { arguments: arguments.to_vec(), path: self.path.clone() };
        self.found.entry(callee).or_default().push(call);
    }

    fn in_statement(&mut self, statement: &Geometry) {
        if !statement.free.has_definitions() || !self.has_time() {
            return;
        }
        match &statement.kind {
            StatementKind::If { condition, then, otherwise } => {
                self.in_expr(condition);
                let is_menu = self.menu.is_some_and(|menu| condition.free.has_variable(menu));
                let picked = (!is_menu).then(|| Step::When(condition.clone(), true));
                self.inside(picked, |calls| calls.in_statement(then));
                self.inside([Step::When(condition.clone(), false)], |calls| {
                    calls.in_statement(otherwise)
                });
            }
            StatementKind::For { variable, over, body } => {
                self.in_expr(over);
                self.inside([Step::Each(*variable, over.clone())], |calls| {
                    calls.in_statement(body)
                });
            }
            StatementKind::Let(assignments, body) => {
                self.inside_lets(assignments, |calls| calls.in_statement(body));
            }
            StatementKind::Instance { calls, children } => {
                for call in calls {
                    for argument in &call.arguments {
                        self.in_expr(&argument.value);
                    }
                    // It may leave its children out.
                    if let Module::Defined(callee) = call.module {
                        return self.record(callee, &call.arguments);
                    }
                }
                for child in children {
                    self.in_statement(child);
                }
            }
            StatementKind::Boolean(_, operands) => {
                for operand in operands {
                    self.in_statement(operand);
                }
            }
            _ => {}
        }
    }

    fn in_expr(&mut self, expr: &Expr) {
        if !expr.free.has_definitions() || !self.has_time() {
            return;
        }
        match &expr.kind {
            ExprKind::Call(function, arguments) => {
                if let Function::Defined(callee) = function {
                    self.record(*callee, arguments);
                }
                for argument in arguments {
                    self.in_expr(&argument.value);
                }
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                self.in_expr(condition);
                for (truth, branch) in [(true, then), (false, otherwise)] {
                    self.inside([Step::When(condition.clone(), truth)], |calls| {
                        calls.in_expr(branch)
                    });
                }
            }
            ExprKind::Binary(BinaryOp::And | BinaryOp::Or, only, _)
            | ExprKind::Unary(_, only)
            | ExprKind::Coordinate(only, _)
            | ExprKind::Assert(_, only) => self.in_expr(only),
            ExprKind::Binary(_, left, right) | ExprKind::Index { list: left, index: right } => {
                self.in_expr(left);
                self.in_expr(right);
            }
            ExprKind::List(elements) => {
                for element in elements {
                    self.in_element(element);
                }
            }
            ExprKind::Let(assignments, body) => {
                self.inside_lets(assignments, |calls| calls.in_expr(body));
            }
            _ => {}
        }
    }

    fn in_element(&mut self, element: &Element) {
        match &element.kind {
            ElementKind::Item(expr) | ElementKind::Each(expr) => self.in_expr(expr),
            ElementKind::For { variable, over, body } => {
                self.in_expr(over);
                self.inside([Step::Each(*variable, over.clone())], |calls| calls.in_element(body));
            }
            ElementKind::Let(assignments, body) => {
                self.inside_lets(assignments, |calls| calls.in_element(body));
            }
            ElementKind::If(..) | ElementKind::Loop(_) => {}
        }
    }

    /// `checks`, less the calls of those that one of these calls makes.
    fn unmade(&mut self, checks: &Geometry, checkers: &Checkers) -> Geometry {
        if !checks.free.has_definitions() || !self.has_time() {
            return checks.clone();
        }
        let mut within = |steps: Vec<Step>, inner: &Geometry| {
            self.inside(steps, |calls| calls.unmade(inner, checkers))
        };
        let rest = match &checks.kind {
            StatementKind::Boolean(Operation::Union, members) => {
                Geometry::group(members.iter().map(|member| within(Vec::new(), member)))
            }
            StatementKind::If { condition, then, otherwise } => {
                let [then, otherwise] = [(true, then), (false, otherwise)]
                    .map(|(truth, side)| within(vec![Step::When(condition.clone(), truth)], side));
                if then.is_nothing() && otherwise.is_nothing() {
                    return then;
                }
                let kind = StatementKind::If { condition: condition.clone(), then, otherwise };
                Geometry::with_facts(kind, Facts::default())
            }
            StatementKind::For { variable, over, body } => {
                match within(vec![Step::Each(*variable, over.clone())], body) {
                    body if body.is_nothing() => body,
                    body => body.repeated(*variable, over.clone(), Default::default()),
                }
            }
            StatementKind::Let(assignments, body) => {
                let body = within(let_steps(assignments).collect(), body);
                let needed = Assignment::needed_by(assignments, &body.free);
                body.with_lets(needed)
            }
            StatementKind::Instance { calls, .. }
                if let [call] = &calls[..]
                    && let Module::Defined(callee) = call.module
                    && checkers.get(&callee).is_some_and(|&f| self.makes(f, &call.arguments)) =>
            {
                Geometry::nothing()
            }
            _ => checks.clone(),
        };
        rest.with_comments_of(checks)
    }

    /// Whether `callee` is sure to be called with `arguments` wherever the present path leads.
    fn makes(&self, callee: DefinitionId, arguments: &[Argument]) -> bool {
        let is_same =
            |(a, b): (&Argument, &Argument)| a.formal == b.formal && a.value.is_same_as(&b.value);
        self.found.get(&callee).into_iter().flatten().any(|call| {
            call.arguments.len() == arguments.len()
                && call.arguments.iter().zip(arguments).all(is_same)
                && call.path.iter().all(|step| step.follows_from(&self.path))
        })
    }
}

fn let_steps(assignments: &[Assignment]) -> impl Iterator<Item = Step> {
    assignments
        .iter()
        .map(|each| Step::Let(each.variable, each.value.clone()))
}
