//! Whether two trees say the same, but for the variables that they bind.

use super::{
    Argument, Assertion, Assignment, Body, Definition, DefinitionId, Element, ElementKind,
};
use super::{Expr, ExprKind, Function, Module, ModuleCall, Statement, StatementKind, VariableId};
use rustc_hash::FxHashMap;

/// Trees share their parts, so a walk could take very long. One that runs out finds no likeness.
const MOST_EXPR_STEPS: usize = 200;
const MOST_DEFINITION_STEPS: usize = 100_000;

/// A walk down two trees at once.
struct Comparison<'c> {
    /// What each variable that is bound on the left stands for on the right.
    variables: FxHashMap<VariableId, VariableId>,
    /// Likewise the definitions that are taken to be alike.
    definitions: &'c [[DefinitionId; 2]],
    steps_left: usize,
}

impl Expr {
    /// Whether the two are short, and are written alike.
    pub fn is_same_as(&self, other: &Self) -> bool {
        self.is(other) || Comparison::new(&[], MOST_EXPR_STEPS).expr(self, other)
    }
}

impl<F> Definition<F> {
    /// Whether the two are written alike, if each pair of `alike` is.
    pub fn is_same_as(&self, other: &Self, alike: &[[DefinitionId; 2]]) -> bool {
        let mut walk = Comparison::new(alike, MOST_DEFINITION_STEPS);
        let formals = walk.all(&self.formals, &other.formals, |walk, a, b| {
            walk.bind(a.variable, b.variable) && walk.optional(&a.default, &b.default)
        });
        formals
            && match (&self.body, &other.body) {
                (Body::Function(a), Body::Function(b)) => walk.expr(a, b),
                (Body::Module(a), Body::Module(b)) => walk.statement(a, b),
                _ => false,
            }
    }
}

impl<'c> Comparison<'c> {
    fn new(definitions: &'c [[DefinitionId; 2]], steps_left: usize) -> Self {
        Self { variables: FxHashMap::default(), definitions, steps_left }
    }

    fn has_time(&mut self) -> bool {
        self.steps_left = self.steps_left.saturating_sub(1);
        self.steps_left > 0
    }

    /// Always true, so that it can stand in a chain of conditions.
    fn bind(&mut self, left: VariableId, right: VariableId) -> bool {
        self.variables.insert(left, right);
        true
    }

    fn all<T>(
        &mut self,
        left: &[T],
        right: &[T],
        same: impl Fn(&mut Self, &T, &T) -> bool,
    ) -> bool {
        left.len() == right.len() && left.iter().zip(right).all(|(a, b)| same(self, a, b))
    }

    fn optional(&mut self, left: &Option<Expr>, right: &Option<Expr>) -> bool {
        self.all(left.as_slice(), right.as_slice(), Self::expr)
    }

    fn definition(&self, left: DefinitionId, right: DefinitionId) -> bool {
        left == right || self.definitions.contains(&[left, right])
    }

    fn expr(&mut self, left: &Expr, right: &Expr) -> bool {
        use ExprKind::*;
        if left.size != right.size || !self.has_time() {
            return false;
        }
        match (&left.kind, &right.kind) {
            (Literal(a), Literal(b)) => {
                a == b || a.as_number().is_some_and(|a| Some(a) == b.as_number())
            }
            (Undef, Undef) | (Pi, Pi) => true,
            (Variable(a), Variable(b)) => self.variables.get(a).unwrap_or(a) == b,
            (Unary(sign, a), Unary(other, b)) => sign == other && self.expr(a, b),
            (Binary(sign, a, c), Binary(other, b, d)) => {
                sign == other && self.expr(a, b) && self.expr(c, d)
            }
            (
                Conditional { condition: a, then: c, otherwise: e },
                Conditional { condition: b, then: d, otherwise: f },
            ) => self.expr(a, b) && self.expr(c, d) && self.expr(e, f),
            (Call(Function::Defined(one), a), Call(Function::Defined(other), b)) => {
                self.definition(*one, *other) && self.arguments(a, b)
            }
            (Call(one, a), Call(other, b)) => one == other && self.arguments(a, b),
            (Index { list: a, index: c }, Index { list: b, index: d }) => {
                self.expr(a, b) && self.expr(c, d)
            }
            (Coordinate(a, axis), Coordinate(b, other)) => axis == other && self.expr(a, b),
            (Range { first: a, step: c, last: e }, Range { first: b, step: d, last: f }) => {
                self.expr(a, b) && self.optional(c, d) && self.expr(e, f)
            }
            (List(a), List(b)) => self.all(a, b, Self::element),
            (Let(a, c), Let(b, d)) => self.assignments(a, b) && self.expr(c, d),
            (Assert(a, c), Assert(b, d)) => self.all(a, b, Self::assertion) && self.expr(c, d),
            _ => false,
        }
    }

    fn element(&mut self, left: &Element, right: &Element) -> bool {
        use ElementKind::*;
        match (&left.kind, &right.kind) {
            (Item(a), Item(b)) | (Each(a), Each(b)) => self.expr(a, b),
            (If(a, c), If(b, d)) => self.expr(a, b) && self.element(c, d),
            (For { variable: a, over: c, body: e }, For { variable: b, over: d, body: f }) => {
                self.expr(c, d) && self.bind(*a, *b) && self.element(e, f)
            }
            (Loop(a), Loop(b)) => {
                self.assignments(&a.start, &b.start)
                    && self.expr(&a.condition, &b.condition)
                    && self.all(&a.step, &b.step, |walk, a, b| {
                        walk.variables
                            .get(&a.variable)
                            .is_none_or(|bound| *bound == b.variable)
                            && walk.assignment(a, b)
                    })
                    && self.element(&a.body, &b.body)
            }
            (Let(a, c), Let(b, d)) => self.assignments(a, b) && self.element(c, d),
            _ => false,
        }
    }

    fn statement<F>(&mut self, left: &Statement<F>, right: &Statement<F>) -> bool {
        use StatementKind::*;
        if left.depth != right.depth || !self.has_time() {
            return false;
        }
        match (&left.kind, &right.kind) {
            (Nothing, Nothing) => true,
            (Instance { calls: a, children: c }, Instance { calls: b, children: d }) => {
                self.all(a, b, Self::module_call) && self.all(c, d, Self::statement)
            }
            (Points(a, _), Points(b, _)) => a.is_same_as(b),
            (Boolean(operation, a), Boolean(other, b)) => {
                operation == other && self.all(a, b, Self::statement)
            }
            (
                If { condition: a, then: c, otherwise: e },
                If { condition: b, then: d, otherwise: f },
            ) => self.expr(a, b) && self.statement(c, d) && self.statement(e, f),
            (For { variable: a, over: c, body: e }, For { variable: b, over: d, body: f }) => {
                self.expr(c, d) && self.bind(*a, *b) && self.statement(e, f)
            }
            (Let(a, c), Let(b, d)) => self.assignments(a, b) && self.statement(c, d),
            (Assert(a), Assert(b)) => self.assertion(a, b),
            (Comment(a), Comment(b)) => a == b,
            _ => false,
        }
    }

    fn module_call(&mut self, left: &ModuleCall, right: &ModuleCall) -> bool {
        let is_same_module = match (left.module, right.module) {
            (Module::Defined(a), Module::Defined(b)) => self.definition(a, b),
            (a, b) => a == b,
        };
        is_same_module && self.arguments(&left.arguments, &right.arguments)
    }

    fn arguments(&mut self, left: &[Argument], right: &[Argument]) -> bool {
        self.all(left, right, |walk, a, b| {
            a.name == b.name && a.formal == b.formal && walk.expr(&a.value, &b.value)
        })
    }

    fn assignments(&mut self, left: &[Assignment], right: &[Assignment]) -> bool {
        self.all(left, right, Self::assignment)
    }

    fn assignment(&mut self, left: &Assignment, right: &Assignment) -> bool {
        self.expr(&left.value, &right.value) && self.bind(left.variable, right.variable)
    }

    fn assertion(&mut self, left: &Assertion, right: &Assertion) -> bool {
        self.expr(&left.condition, &right.condition) && self.optional(&left.message, &right.message)
    }
}
