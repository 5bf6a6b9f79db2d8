//! The file's settings for how fine curves are: a tolerance, and perhaps a count of segments.

use super::comments::Comments;
use super::data::Data;
use super::variables::{ScopeId, Variables};
use crate::eval::{Settings, Value};
use crate::openscad::ir::{Expr, VariableId};

/// The constants that hold them.
pub struct Quality {
    pub tolerance: VariableId,
    /// The count that the user asked for when converting.
    asked: Option<VariableId>,
    /// Each count that the script has set.
    set: Vec<SetCount>,
}

/// A count, and the constant that holds it.
struct SetCount {
    given: Expr,
    variable: VariableId,
    /// One node for every use, so that the same count set twice is seen to be the same.
    held: Expr,
}

impl Quality {
    /// Those of `settings`.
    pub fn new(settings: &Settings, variables: &mut Variables, comments: &mut Comments) -> Self {
        let distance = Expr::literal(Value::Real(settings.tolerance));
        let tolerance = variables.constant("tolerance", distance);
        comments.explain(tolerance, "How far facets may stray from a curve, in mm");
        let count = settings.segments.map(|count| Expr::count(count as usize));
        let asked = count.map(|count| variables.constant("segments", count));
        Self { tolerance, asked, set: Vec::new() }
    }

    /// The count for where the script has set none.
    pub fn asked(&self) -> Option<Expr> {
        self.asked.map(Expr::variable)
    }

    /// The count that most of the script is likely to have.
    pub fn usual_segments(&self) -> Option<VariableId> {
        self.set.first().map(|count| count.variable).or(self.asked)
    }

    /// `count` in a constant of its own, if it can stand at the top of the file.
    pub fn hold(&mut self, count: &Data, variables: &mut Variables) -> Data {
        if !variables.scopes_in(&count.expr).all(|scope| scope == ScopeId::FILE) {
            return count.clone();
        }
        let known = self.set.iter().position(|each| each.given.is_same_as(&count.expr));
        let position = known.unwrap_or_else(|| {
            let given = count.expr.clone();
            let variable = variables.constant("segments", given.clone());
            self.set
                .push(SetCount { given, variable, held: Expr::variable(variable) });
            self.set.len() - 1
        });
        Data { expr: self.set[position].held.clone(), ..count.clone() }
    }
}
