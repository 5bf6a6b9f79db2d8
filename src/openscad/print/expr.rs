//! Expressions as text, with the brackets that precedence asks for.

use super::names::Names;
use super::quality::passes_on;
use super::{MOST_EXPRS, Printer, variables_of};
use crate::openscad::ir::{Argument, Assertion, Assignment, BinaryOp, Element, ElementKind};
use crate::openscad::ir::{DefinitionId, VariableId};
use crate::openscad::ir::{Expr, ExprKind, Function, Loop, Module, ModuleCall, UnaryOp};
use crate::openscad::spell;

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    /// `?:`, `let` and `assert`, which reach as far to the right as they can.
    Lowest,
    Or,
    And,
    Equality,
    Comparison,
    Sum,
    Product,
    Unary,
    Atom,
}

impl Precedence {
    fn of(expr: &Expr) -> Self {
        match &expr.kind {
            ExprKind::Conditional { .. } | ExprKind::Let(..) | ExprKind::Assert(..) => Self::Lowest,
            ExprKind::Binary(operator, ..) => infix(*operator).1,
            ExprKind::Unary(..) => Self::Unary,
            ExprKind::Literal(value) if value.as_number().is_some_and(|number| number < 0.0) => {
                Self::Unary
            }
            ExprKind::Literal(_)
            | ExprKind::Undef
            | ExprKind::Pi
            | ExprKind::Variable(_)
            | ExprKind::Call(..)
            | ExprKind::Index { .. }
            | ExprKind::Coordinate(..)
            | ExprKind::Range { .. }
            | ExprKind::List(_) => Self::Atom,
        }
    }
}

/// An operator's sign and precedence. All of them group to the left.
fn infix(operator: BinaryOp) -> (&'static str, Precedence) {
    match operator {
        BinaryOp::Or => (" || ", Precedence::Or),
        BinaryOp::And => (" && ", Precedence::And),
        BinaryOp::Eq => (" == ", Precedence::Equality),
        BinaryOp::Ne => (" != ", Precedence::Equality),
        BinaryOp::Lt => (" < ", Precedence::Comparison),
        BinaryOp::Le => (" <= ", Precedence::Comparison),
        BinaryOp::Gt => (" > ", Precedence::Comparison),
        BinaryOp::Ge => (" >= ", Precedence::Comparison),
        BinaryOp::Add => (" + ", Precedence::Sum),
        BinaryOp::Sub => (" - ", Precedence::Sum),
        BinaryOp::Mul => (" * ", Precedence::Product),
        BinaryOp::Div => (" / ", Precedence::Product),
        BinaryOp::Mod => (" % ", Precedence::Product),
    }
}

impl<'f, F> Printer<'f, F> {
    /// The text of `expr`.
    pub(super) fn expr(&mut self, expr: &Expr) -> String {
        self.line([expr], |line| line.expr(expr))
    }

    /// `a = 1, b = 2`, for variables that are in scope already.
    pub(super) fn assignment_list(&mut self, assignments: &[Assignment]) -> String {
        let values = assignments.iter().map(|assignment| &assignment.value);
        self.line(values, |line| line.assignments(assignments))
    }

    /// `condition ? then :`, to which the other branch is added.
    pub(super) fn first_branch(&mut self, condition: &Expr, then: &Expr) -> String {
        self.line([condition, then], |line| line.first_branch(condition, then))
    }

    /// `assert(…)`.
    pub(super) fn assertion(&mut self, assertion: &Assertion) -> String {
        self.line(assertion.arguments(), |line| line.assertion(assertion))
    }

    /// `calls`, one after another.
    pub(super) fn module_calls(&mut self, calls: &[ModuleCall]) -> String {
        let arguments = calls.iter().flat_map(|call| &call.arguments);
        self.line(arguments.map(|argument| &argument.value), |line| {
            line.separated(" ", calls, Line::module_call);
        })
    }

    /// Runs `write`, unless the `exprs` that it would write make the file too large.
    fn line<'e>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e Expr>,
        write: impl FnOnce(&mut Line<'_, 'f, F>),
    ) -> String {
        for expr in exprs {
            self.exprs_written = self.exprs_written.saturating_add(expr.size);
        }
        let mut line = Line {
            names: &mut self.names,
            bound: &mut self.bound_in_line,
            text: String::new(),
        };
        if self.exprs_written <= MOST_EXPRS {
            write(&mut line);
        }
        line.text
    }
}

/// A line that is being written.
struct Line<'n, 'f, F> {
    names: &'n mut Names<'f, F>,
    /// The variables that it assigns.
    bound: &'n mut Vec<VariableId>,
    text: String,
}

impl<F> Line<'_, '_, F> {
    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Literal(value) => {
                self.text += spell::literal(value).as_deref().unwrap_or("undef");
            }
            ExprKind::Undef => self.text += "undef",
            ExprKind::Pi => self.text += "PI",
            ExprKind::Variable(variable) => self.text += self.names.variable(*variable),
            ExprKind::Unary(operator, operand) => {
                self.text += match operator {
                    UnaryOp::Neg => "-",
                    UnaryOp::Not => "!",
                };
                self.operand(operand, Precedence::Atom);
            }
            ExprKind::Binary(operator, left, right) => {
                let (sign, precedence) = infix(*operator);
                self.operand(left, precedence);
                self.text += sign;
                self.bracketed_if(Precedence::of(right) <= precedence, right);
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                self.first_branch(condition, then);
                self.text += " ";
                self.expr(otherwise);
            }
            ExprKind::Call(function, arguments) => {
                self.text += self.names.function(*function);
                let callee = if let Function::Defined(id) = function {
                    Some(*id)
                } else {
                    None
                };
                self.arguments(callee, arguments);
            }
            ExprKind::Index { list, index } => {
                self.operand(list, Precedence::Atom);
                self.enclosed("[", "]", |line| line.expr(index));
            }
            ExprKind::Coordinate(point, axis) => {
                self.operand(point, Precedence::Atom);
                self.text += ".";
                self.text += axis.name();
            }
            ExprKind::Range { first, step, last } => self.enclosed("[", "]", |line| {
                let parts = [first].into_iter().chain(step).chain([last]);
                line.separated(" : ", parts, |line, part| line.operand(part, Precedence::Or));
            }),
            ExprKind::List(elements) => {
                self.enclosed("[", "]", |line| line.separated(", ", elements, Self::element));
            }
            ExprKind::Let(assignments, body) => {
                let shadowed = self.names.bind(variables_of(assignments), &expr.free);
                self.enclosed("let (", ") ", |line| line.assignments(assignments));
                self.expr(body);
                self.names.restore(shadowed);
            }
            ExprKind::Assert(assertions, body) => {
                self.separated(" ", assertions, Self::assertion);
                self.text += " ";
                self.expr(body);
            }
        }
    }

    fn first_branch(&mut self, condition: &Expr, then: &Expr) {
        self.operand(condition, Precedence::Or);
        self.text += " ? ";
        self.operand(then, Precedence::Or);
        self.text += " :";
    }

    fn element(&mut self, element: &Element) {
        match &element.kind {
            ElementKind::Item(item) => self.expr(item),
            ElementKind::Each(list) => {
                self.text += "each ";
                self.expr(list);
            }
            ElementKind::If(condition, body) => {
                self.enclosed("if (", ") ", |line| line.expr(condition));
                self.element(body);
            }
            ElementKind::For { variable, over, body } => {
                let shadowed = self.names.bind([*variable], &element.free);
                let binding = Assignment::new(*variable, over.clone());
                self.enclosed("for (", ") ", |line| line.assignments(&[binding]));
                self.element(body);
                self.names.restore(shadowed);
            }
            ElementKind::Loop(Loop { start, condition, step, body }) => {
                let shadowed = self.names.bind(variables_of(start), &element.free);
                self.enclosed("for (", "; ", |line| line.assignments(start));
                self.expr(condition);
                self.enclosed("; ", ") ", |line| line.assignments(step));
                self.element(body);
                self.names.restore(shadowed);
            }
            ElementKind::Let(assignments, body) => {
                let shadowed = self.names.bind(variables_of(assignments), &element.free);
                self.enclosed("let (", ") ", |line| line.assignments(assignments));
                self.element(body);
                self.names.restore(shadowed);
            }
        }
    }

    /// `expr`, in brackets if it binds less tightly than `least`.
    fn operand(&mut self, expr: &Expr, least: Precedence) {
        self.bracketed_if(Precedence::of(expr) < least, expr);
    }

    fn bracketed_if(&mut self, needs_brackets: bool, expr: &Expr) {
        if needs_brackets {
            self.enclosed("(", ")", |line| line.expr(expr));
        } else {
            self.expr(expr);
        }
    }

    fn assignments(&mut self, assignments: &[Assignment]) {
        self.separated(", ", assignments, |line, assignment| {
            line.bound.push(assignment.variable);
            line.text += line.names.variable(assignment.variable);
            line.text += " = ";
            line.expr(&assignment.value);
        });
    }

    fn assertion(&mut self, assertion: &Assertion) {
        self.text += "assert(";
        self.separated(", ", assertion.arguments(), Self::expr);
        self.text += ")";
    }

    fn module_call(&mut self, call: &ModuleCall) {
        let gives = |name: &str| call.arguments.iter().any(|each| each.name == Some(name));
        self.text += self.names.module(match call.module {
            Module::Helper(helper) => Module::Helper(helper.simplest_for(gives)),
            other => other,
        });
        let callee = if let Module::Defined(id) = call.module {
            Some(id)
        } else {
            None
        };
        self.arguments(callee, &call.arguments);
    }

    fn arguments(&mut self, callee: Option<DefinitionId>, arguments: &[Argument]) {
        let inherited = self.names.inherited_segments;
        let is_needed = |each: &&Argument| !inherited.is_some_and(|count| passes_on(each, count));
        self.text += "(";
        self.separated(", ", arguments.iter().filter(is_needed), |line, argument| {
            let formal = callee.zip(argument.formal).map(|(id, at)| line.names.formal(id, at));
            if let Some(name) = formal.as_deref().or(argument.name) {
                line.text += name;
                line.text += " = ";
            }
            line.expr(&argument.value);
        });
        self.text += ")";
    }

    fn enclosed(&mut self, opening: &str, closing: &str, write: impl FnOnce(&mut Self)) {
        self.text += opening;
        write(self);
        self.text += closing;
    }

    fn separated<T>(
        &mut self,
        separator: &str,
        items: impl IntoIterator<Item = T>,
        write: impl Fn(&mut Self, T),
    ) {
        for (position, item) in items.into_iter().enumerate() {
            if position > 0 {
                self.text += separator;
            }
            write(self, item);
        }
    }
}

impl<F> Names<'_, F> {
    fn function(&mut self, function: Function) -> &str {
        match function {
            Function::Abs => "abs",
            Function::Acos => "acos",
            Function::Asin => "asin",
            Function::Atan => "atan",
            Function::Atan2 => "atan2",
            Function::Ceil => "ceil",
            Function::Concat => "concat",
            Function::Cos => "cos",
            Function::Cross => "cross",
            Function::Exp => "exp",
            Function::Floor => "floor",
            Function::Len => "len",
            Function::Ln => "ln",
            Function::Max => "max",
            Function::Min => "min",
            Function::Norm => "norm",
            Function::Pow => "pow",
            Function::Round => "round",
            Function::Sin => "sin",
            Function::Sqrt => "sqrt",
            Function::Str => "str",
            Function::Tan => "tan",
            Function::Helper(helper) => self.helper(helper),
            Function::Defined(id) => self.definition(id),
        }
    }

    fn module(&mut self, module: Module) -> &str {
        match module {
            Module::Children => "children",
            Module::Circle => "circle",
            Module::Color => "color",
            Module::Cube => "cube",
            Module::Cylinder => "cylinder",
            Module::LinearExtrude => "linear_extrude",
            Module::Mirror => "mirror",
            Module::Multmatrix => "multmatrix",
            Module::Offset => "offset",
            Module::Polygon => "polygon",
            Module::Rotate => "rotate",
            Module::RotateExtrude => "rotate_extrude",
            Module::Scale => "scale",
            Module::Sphere => "sphere",
            Module::Square => "square",
            Module::Translate => "translate",
            Module::Helper(helper) => self.helper(helper),
            Module::Defined(id) => self.definition(id),
        }
    }
}
