//! How many sides a round shape has.

use super::call::Call;
use crate::eval::Value;
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::{Attempt, blocked};
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::symbolic::Symbolic;
use crate::openscad::analysis::types::Type;
use crate::openscad::helpers::Helper;
use crate::openscad::ir::{Expr, Function};

impl Analyser<'_> {
    /// Sets the count of segments for what follows.
    pub(super) fn set_segments(&mut self, call: &Call) -> Symbolic {
        self.state.segments = Some(match call.argument("n") {
            // A count that only some values reach may have no meaning at the others.
            Symbolic::Data(count) if count.known.is_some() || self.context.scopes.is_empty() => {
                self.quality.hold(count, &mut self.variables).into()
            }
            other => other.clone(),
        });
        Symbolic::Done
    }

    /// The count that the call, the script or the user has asked for, if any has.
    pub(super) fn asked_segments(&self, call: &Call) -> Attempt<Option<Expr>> {
        Ok(match call.optional("segments").or(self.state.segments.as_ref()) {
            Some(count) => Some(count.data(call.span())?.expr.clone()),
            None => self.quality.asked(),
        })
    }

    /// The sides of a circle of `radius` in the shape that `call` makes.
    pub(super) fn sides(&self, call: &Call, radius: &Data) -> Attempt<Expr> {
        Ok(self
            .asked_segments(call)?
            .unwrap_or_else(|| sides_within_tolerance(radius)))
    }

    /// The sides of a revolved outline, which are those of its furthest point from the axis.
    pub(super) fn sides_round_axis(&mut self, call: &Call) -> Attempt<Expr> {
        if let Some(count) = self.asked_segments(call)? {
            return Ok(count);
        }
        let outline = self.subject_geometry(call)?.expect("`revolve` is given an outline");
        let facts = &outline.facts;
        if let Some(region) = facts.node.and_then(|node| self.concrete.model.region(node).ok()) {
            let bounds = region.bounds();
            let radius = bounds.max.x.max(-bounds.min.x).max(0.0);
            return Ok(sides_within_tolerance(&Data::constant(Value::Real(radius))));
        }
        match self.radius_about_axis(&outline) {
            Some(radius) => Ok(sides_within_tolerance(&radius)),
            None => blocked(facts.dependencies.clone(), call.span(), Reason::RevolvedSize),
        }
    }
}

fn sides_within_tolerance(radius: &Data) -> Expr {
    Function::Helper(Helper::Segments).call([radius.expr.clone()])
}

/// The greatest of `numbers`.
pub fn greatest(numbers: &[Data]) -> Data {
    if let [only] = numbers {
        return only.clone();
    }
    let mut known = numbers.iter().map(Data::number);
    let known = known.try_fold(f64::MIN, |most, number| Some(most.max(number?)));
    Data {
        known: known.map(Value::Real),
        ..Data::derived(Function::Max.call(Data::exprs(numbers)), Type::Real, numbers)
    }
}
