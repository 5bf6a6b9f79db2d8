//! Values that OpenSCAD can hold: a residual expression, with what is known of it.

use super::division::Dependencies;
use super::linear::Linear;
use super::types::Type;
use crate::eval::Value;
use crate::openscad::ir::Expr;
use std::rc::Rc;

/// A number, a bool, a string, a vector, or a list or record of them. Even a static one has an
/// expression, so that the output keeps the script's names and formulas.
#[derive(Clone)]
pub struct Data {
    pub expr: Expr,
    pub ty: Type,
    /// Its value, if it is static.
    pub known: Option<Value>,
    pub dependencies: Dependencies,
    /// A bound on a number's size, which may be infinite.
    pub bound: f64,
    /// A number in terms of the parameters, if it is linear in them.
    pub linear: Option<Linear>,
    /// The items of a list whose length is static, or the fields of a record.
    pub items: Option<Rc<Nested<Data>>>,
}

/// The items of a list, and how many lists deep they go.
pub struct Nested<T> {
    items: Vec<T>,
    pub depth: u32,
}

impl<T> Nested<T> {
    /// `items`, each of which is as deep as `depth_of` says.
    pub fn new(items: Vec<T>, depth_of: impl Fn(&T) -> u32) -> Rc<Self> {
        let depth = 1 + items.iter().map(depth_of).max().unwrap_or(0);
        Rc::new(Self { items, depth })
    }
}

impl<T> std::ops::Deref for Nested<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl Data {
    /// A static value, written as a literal.
    pub fn constant(value: Value) -> Self {
        Self {
            expr: Expr::literal(value.clone()),
            ty: Type::of(&value),
            dependencies: Dependencies::new(),
            bound: value.as_number().map_or(f64::INFINITY, f64::abs),
            linear: None,
            items: None,
            known: Some(value),
        }
    }

    /// A static int.
    pub fn int(number: i32) -> Self {
        Self::constant(Value::Int(number))
    }

    /// A static bool.
    pub fn bool(truth: bool) -> Self {
        Self::constant(Value::Bool(truth))
    }

    /// A value of which only the type is known.
    pub fn dynamic(expr: Expr, ty: Type, dependencies: Dependencies) -> Self {
        Self {
            expr,
            ty,
            known: None,
            dependencies,
            bound: f64::INFINITY,
            linear: None,
            items: None,
        }
    }

    /// A value that depends on all that `inputs` do.
    pub fn derived<'d>(expr: Expr, ty: Type, inputs: impl IntoIterator<Item = &'d Self>) -> Self {
        Self::dynamic(expr, ty, Self::dependencies_of(inputs))
    }

    /// All that any of `inputs` depends on.
    pub fn dependencies_of<'d>(inputs: impl IntoIterator<Item = &'d Self>) -> Dependencies {
        inputs
            .into_iter()
            .flat_map(|input| &input.dependencies)
            .copied()
            .collect()
    }

    /// The expression of each of `values`.
    pub fn exprs<'d>(values: impl IntoIterator<Item = &'d Self>) -> impl Iterator<Item = Expr> {
        values.into_iter().map(|value| value.expr.clone())
    }

    /// Whether the two are surely the same. `n` and `int2real(n)` differ only in type.
    pub fn is(&self, other: &Self) -> bool {
        self.expr.is(&other.expr) && self.ty == other.ty
    }

    /// How deep the lists go that were written out in it.
    pub fn depth(&self) -> u32 {
        self.items.as_ref().map_or(0, |items| items.depth)
    }

    /// The value of a static bool.
    pub fn truth(&self) -> Option<bool> {
        match self.known {
            Some(Value::Bool(truth)) => Some(truth),
            _ => None,
        }
    }

    /// The value of a static number.
    pub fn number(&self) -> Option<f64> {
        self.known.as_ref()?.as_number()
    }

    /// Whether it is a static list with no items.
    pub fn is_empty_list(&self) -> bool {
        matches!(&self.known, Some(Value::List(items)) if items.is_empty())
    }

    /// This, with its length known if it is a vector and that of one of `peers` is known.
    pub fn with_length_of<'d>(self, peers: impl IntoIterator<Item = &'d Self>) -> Self {
        if self.ty != Type::Vector {
            return self;
        }
        let Some(model) = peers.into_iter().find_map(Self::each) else { return self };
        let number = |axis| Self::derived(self.expr.item(&Expr::count(axis)), Type::Real, [&self]);
        let numbers = (0..model.len()).map(number).collect();
        Self { items: Some(Nested::new(numbers, Self::depth)), ..self }
    }

    /// The items of a list, a vector or a string whose length is static.
    pub fn each(&self) -> Option<Vec<Self>> {
        match (&self.items, &self.known) {
            (Some(items), _) => Some(items.to_vec()),
            (_, Some(Value::List(items))) => {
                Some(items.iter().cloned().map(Self::constant).collect())
            }
            (_, Some(Value::Vector(vector))) => Some(vector.reals().map(Self::constant).collect()),
            (_, Some(Value::Str(text))) => {
                Some(text.chars().map(Value::string).map(Self::constant).collect())
            }
            _ => None,
        }
    }
}
