//! The binding time of a call, and running it in the evaluator if it is static.

use super::call::Call;
use crate::eval::{ShapeKind, Value};
use crate::model::NodeId;
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::division::{Attempt, Dependencies};
use crate::openscad::analysis::symbolic::{Item, Symbolic};

impl Analyser<'_> {
    /// All that keeps `call` from being static.
    pub(super) fn call_dependencies(&self, call: &Call) -> Dependencies {
        let inputs = call.arguments.iter().chain(self.inherited_segments(call));
        inputs.flat_map(|input| self.dependencies(input)).collect()
    }

    fn dependencies(&self, value: &Symbolic) -> Dependencies {
        match value {
            Symbolic::Data(data) => data.dependencies.clone(),
            Symbolic::Shape(id) => {
                let handle = &self.state.handles[*id];
                let of_geometry = &handle.geometry.facts.dependencies;
                handle.aliased.as_ref().unwrap_or(of_geometry).clone()
            }
            Symbolic::Items(items) => {
                let each = items.iter().flat_map(|item| match item {
                    Item::One(one) => self.dependencies(one),
                    _ => item.length_dependencies(),
                });
                each.collect()
            }
            Symbolic::Record(fields) => {
                fields.iter().flat_map(|field| self.dependencies(&field.1)).collect()
            }
            Symbolic::Unknown(obstacle) => obstacle.dependencies.clone(),
            Symbolic::Empty | Symbolic::Done => Dependencies::new(),
        }
    }

    /// The script's setting of segments, if `call` uses it.
    fn inherited_segments(&self, call: &Call) -> Option<&Symbolic> {
        self.state.segments.as_ref().filter(|_| call.inherits_segments())
    }

    /// The result of `call`, if it is static.
    pub(super) fn run_concretely(&mut self, call: &Call) -> Attempt<Option<Value>> {
        let arguments = call.arguments.iter().map(|argument| self.concrete_value(argument));
        let Some(mut arguments) = arguments.collect::<Option<Vec<Value>>>() else {
            return Ok(None);
        };
        self.concrete.scene.segments = match self.inherited_segments(call) {
            Some(Symbolic::Data(count)) if count.known.is_some() => {
                count.number().map(|count| count as u32)
            }
            Some(_) => return Ok(None),
            None => None,
        };
        let result = call.binding.run(&mut self.concrete, call.term, &mut arguments);
        self.budget.spend_on(&result, call.span())?;
        result.map(Some).or_else(|_| self.context.would_fail(call.span()))
    }

    /// The shape that `call` gives in the concrete model, if it is static.
    pub(super) fn concrete_node(&mut self, call: &Call) -> Attempt<Option<NodeId>> {
        let handle = self.run_concretely(call)?.and_then(|handle| handle.as_int());
        Ok(handle.and_then(|handle| Some(self.concrete.lookup(handle)?.node)))
    }

    /// A shape gets a new concrete handle at each use, so no built-in can change an earlier one.
    fn concrete_value(&mut self, value: &Symbolic) -> Option<Value> {
        match value {
            Symbolic::Data(data) => data.known.clone(),
            Symbolic::Shape(id) => {
                let handle = &self.state.handles[*id];
                let node = handle.geometry.facts.node.filter(|_| handle.aliased.is_none())?;
                let kind = if handle.is_outline {
                    ShapeKind::Outline
                } else {
                    ShapeKind::Solid
                };
                self.concrete.new_handle(node, kind).ok()
            }
            Symbolic::Items(items) => {
                let values = items.iter().map(|item| self.concrete_value(item.one()?));
                Value::list(values.collect::<Option<Vec<Value>>>()?).ok()
            }
            Symbolic::Empty => Some(Value::Empty),
            Symbolic::Done | Symbolic::Record(_) | Symbolic::Unknown(_) => None,
        }
    }
}
