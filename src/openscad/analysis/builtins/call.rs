//! The arguments of one call of a built-in, by the names that its descriptor gives them.

use crate::diagnostic::Span;
use crate::eval::builtins::Binding;
use crate::eval::{Term, Value};
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::Attempt;
use crate::openscad::analysis::symbolic::Symbolic;
use crate::openscad::ir::Expr;

/// A call whose arguments have been run.
pub struct Call<'c> {
    pub term: &'c Term,
    pub binding: &'c Binding,
    /// In the order written.
    pub arguments: Vec<Symbolic>,
}

impl Call<'_> {
    /// Where it is written.
    pub fn span(&self) -> Span {
        self.term.span
    }

    /// The argument for the parameter `name`, if it was given.
    pub fn optional(&self, name: &str) -> Option<&Symbolic> {
        let parameter = self.binding.descriptor().position(name);
        let position = self
            .binding
            .argument_for(parameter.expect("it has such a parameter"))?;
        Some(&self.arguments[position])
    }

    /// The argument for the required parameter `name`.
    pub fn argument(&self, name: &str) -> &Symbolic {
        self.optional(name).expect("a call binds every required parameter")
    }

    /// The shape that it works on, if its first parameter is one.
    pub fn subject(&self) -> Option<&Symbolic> {
        let first = self.binding.descriptor().parameters.first()?;
        first.kind.is_shape().then(|| self.argument(first.name))
    }

    /// Whether it has round parts, and leaves their count of segments to the script's setting.
    pub fn inherits_segments(&self) -> bool {
        self.binding.descriptor().position("segments").is_some()
            && self.optional("segments").is_none()
    }

    /// As [`Self::argument`], for one that OpenSCAD must be able to hold.
    pub fn data(&self, name: &str) -> Attempt<&Data> {
        self.argument(name).data(self.span())
    }

    /// As [`Self::optional`], for one that OpenSCAD must be able to hold.
    pub fn optional_data(&self, name: &str) -> Attempt<Option<&Data>> {
        self.optional(name).map(|given| given.data(self.span())).transpose()
    }

    /// The expression for the required parameter `name`.
    pub fn expr(&self, name: &str) -> Attempt<Expr> {
        Ok(self.data(name)?.expr.clone())
    }

    /// The list of the arguments for `names`.
    pub fn vector(&self, names: &[&str]) -> Attempt<Expr> {
        let items: Vec<Expr> = names.iter().map(|name| self.expr(name)).collect::<Attempt<_>>()?;
        Ok(Expr::list(items))
    }

    /// The expression for `name`, unless it is left out or is plainly the number `usual`.
    pub fn unless_usual(&self, name: &str, usual: f64) -> Attempt<Option<Expr>> {
        let is_usual = |data: &Data| data.expr.free.is_empty() && data.number() == Some(usual);
        let given = self.optional_data(name)?.filter(|data| !is_usual(data));
        Ok(given.map(|data| data.expr.clone()))
    }

    /// OpenSCAD's `center`, if it needs one: its default is the opposite of burin's.
    pub fn center(&self) -> Attempt<Option<Expr>> {
        Ok(match self.optional_data("center")? {
            Some(given) if given.expr.as_bool() == Some(false) => None,
            Some(given) => Some(given.expr.clone()),
            None => Some(Expr::literal(Value::Bool(true))),
        })
    }

    /// All the arguments but shapes, in the order of the parameters.
    pub fn all_data(&self) -> Attempt<Vec<&Data>> {
        let mut sorted = Vec::from_iter(self.binding.order.iter().zip(&self.arguments));
        sorted.sort_by_key(|entry| entry.0);
        sorted.retain(|entry| !matches!(entry.1, Symbolic::Shape(_) | Symbolic::Empty));
        sorted.into_iter().map(|entry| entry.1.data(self.span())).collect()
    }
}
