//! The variables of the output, and the scopes that they belong to.
//!
//! Each assignment in the script makes a new variable, as in SSA form. None is placed when it is
//! made. When a tree leaves a scope it is *closed*: wrapped in a `let` of just those variables of
//! the scope that it needs.

use super::data::Data;
use super::geometry::Geometry;
use crate::openscad::ir::{Arena, Assignment, Element, Expr, ExprKind};
use crate::openscad::ir::{Name, References, VariableId};
use std::collections::BTreeMap;

/// A larger expression gets a variable, so that none can double with each statement.
const LARGEST_EXPR: usize = 2_000;
/// So does a deeper one. OpenSCAD 2021 runs out of stack before calls nest 1,000 deep.
const DEEPEST_EXPR: u32 = 600;

/// The file, or a branch, a loop or a function in it. An inner scope is greater than an outer one.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ScopeId(usize);

impl ScopeId {
    /// The scope of the file itself.
    pub const FILE: Self = Self(0);
}

/// A variable of the output.
struct Variable {
    name: Name,
    scope: ScopeId,
    /// `None` for one that is bound by a loop, a call or the Customizer.
    value: Option<Expr>,
}

/// All the variables and scopes so far. A variable's value uses only older variables.
#[derive(Default)]
pub struct Variables {
    variables: Arena<VariableId, Variable>,
    newest_scope: ScopeId,
    /// For some formals, a number that divides every argument that they are given.
    divisors: BTreeMap<VariableId, u64>,
    /// The constant for each field's name and position.
    positions: BTreeMap<(Name, usize), VariableId>,
}

impl Variables {
    /// A scope that has no variables yet.
    pub fn new_scope(&mut self) -> ScopeId {
        self.newest_scope.0 += 1;
        self.newest_scope
    }

    /// A variable that gets its value from whatever binds it.
    pub fn declare(&mut self, name: &str, scope: ScopeId) -> VariableId {
        self.variables
            .push(Variable { name: name.into(), scope, value: None })
    }

    /// A use of a new variable that holds `value`.
    pub fn define(&mut self, name: &str, scope: ScopeId, value: Expr) -> Expr {
        let variable = Variable { name: name.into(), scope, value: Some(value) };
        Expr::variable(self.variables.push(variable))
    }

    /// A new variable of the file that holds `value`.
    pub fn constant(&mut self, name: &str, value: Expr) -> VariableId {
        let variable = Variable { name: name.into(), scope: ScopeId::FILE, value: Some(value) };
        self.variables.push(variable)
    }

    /// Records that `formal` is only given multiples of `divisor`.
    pub fn set_divisor(&mut self, formal: VariableId, divisor: u64) {
        self.divisors.insert(formal, divisor);
    }

    /// What has been so recorded, or else 1.
    pub fn divisor(&self, variable: VariableId) -> u64 {
        self.divisors.get(&variable).copied().unwrap_or(1)
    }

    /// The id that the next variable will get.
    pub fn next_id(&self) -> VariableId {
        self.variables.next_id()
    }

    /// The variables of `scope` from `first` on, oldest first.
    pub fn made_since(&self, first: VariableId, scope: ScopeId) -> Vec<VariableId> {
        let newer = self.variables.ids_from(first);
        newer.filter(|&id| self.variables[id].scope == scope).collect()
    }

    /// The name that `variable` would like.
    pub fn name(&self, variable: VariableId) -> &Name {
        &self.variables[variable].name
    }

    /// A use of the constant that says that the field `name` is at `position`.
    pub fn field_position(&mut self, name: &Name, position: usize) -> Expr {
        let key = (name.clone(), position);
        if !self.positions.contains_key(&key) {
            let constant = self.constant(&name.to_uppercase(), Expr::count(position));
            self.positions.insert(key.clone(), constant);
        }
        Expr::variable(self.positions[&key])
    }

    /// All such constants.
    pub fn field_positions(&self) -> Vec<VariableId> {
        self.positions.values().copied().collect()
    }

    /// `data`, held in a new variable.
    pub fn hold(&mut self, name: &str, scope: ScopeId, data: Data) -> Data {
        Data { expr: self.define(name, scope, data.expr), ..data }
    }

    /// `data`, held in a new variable if its expression is too large to build on.
    pub fn hold_if_large(&mut self, name: &str, scope: ScopeId, data: Data) -> Data {
        if data.expr.size > LARGEST_EXPR || data.expr.depth > DEEPEST_EXPR {
            return self.hold(name, scope, data);
        }
        data
    }

    /// The expression that `variable` holds, unless a loop, a call or the Customizer binds it.
    pub fn value(&self, variable: VariableId) -> Option<&Expr> {
        self.variables[variable].value.as_ref()
    }

    /// The number that `expr` is, if it is a literal or a constant that holds one.
    pub fn plain_number<'e>(&'e self, mut expr: &'e Expr) -> Option<f64> {
        while let ExprKind::Variable(variable) = expr.kind {
            expr = self.value(variable)?;
        }
        expr.as_literal()?.as_number()
    }

    /// The scopes of the variables that `expr` uses.
    pub fn scopes_in(&self, expr: &Expr) -> impl Iterator<Item = ScopeId> {
        expr.free.variables().map(|variable| self.variables[variable].scope)
    }

    /// Whether `variable` holds an expression that names nothing.
    pub fn holds_closed_value(&self, variable: VariableId) -> bool {
        let value = self.variables[variable].value.as_ref();
        value.is_some_and(|value| value.free.is_empty())
    }

    /// The variables of `scope` and of `given` that a tree with `free` names needs, oldest first.
    pub fn lets(&self, scope: ScopeId, given: &[Assignment], free: &References) -> Vec<Assignment> {
        let mut needed = BTreeMap::new();
        let mut pending = Vec::from_iter(free.variables());
        while let Some(id) = pending.pop() {
            let variable = &self.variables[id];
            let own = variable.value.as_ref().filter(|_| variable.scope == scope);
            let supplied = || Some(&given.iter().find(|entry| entry.variable == id)?.value);
            if let Some(value) = own.or_else(supplied)
                && needed.insert(id, value).is_none()
            {
                pending.extend(value.free.variables());
            }
        }
        let needed = needed.into_iter();
        needed.map(|(id, value)| Assignment::new(id, value.clone())).collect()
    }

    /// `expr`, for use outside `scope`.
    pub fn close_expr(&self, scope: ScopeId, expr: &Expr) -> Expr {
        expr.with_needed_lets(self.lets(scope, &[], &expr.free))
    }

    /// `expr`, for use outside `scope` and where `given` are not in scope.
    pub fn close_expr_given(&self, scope: ScopeId, given: &[Assignment], expr: &Expr) -> Expr {
        expr.with_needed_lets(self.lets(scope, given, &expr.free))
    }

    /// `element`, for use outside `scope`.
    pub fn close_element(&self, scope: ScopeId, element: &Element) -> Element {
        element.clone().with_lets(self.lets(scope, &[], &element.free))
    }

    /// `geometry`, for use outside `scope` and where `given` are not in scope.
    pub fn close(&self, scope: ScopeId, given: &[Assignment], geometry: &Geometry) -> Geometry {
        geometry.clone().with_lets(self.lets(scope, given, &geometry.free))
    }

    /// The variables of the file's own scope that have values.
    pub fn constants(&self) -> Vec<Assignment> {
        let of_file = self.variables.iter().filter(|entry| entry.1.scope == ScopeId::FILE);
        of_file
            .filter_map(|(id, variable)| Some(Assignment::new(id, variable.value.clone()?)))
            .collect()
    }

    /// The name that each variable would like.
    pub fn names(&self) -> Arena<VariableId, Name> {
        self.variables
            .values()
            .map(|variable| variable.name.clone())
            .collect()
    }
}
