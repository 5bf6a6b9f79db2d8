//! Built-ins that make one shape, or change one in place.

use super::call::Call;
use crate::diagnostic::{Span, excerpt};
use crate::eval::Value;
use crate::eval::builtins::Returns;
use crate::model::{Outline, Shape, Solid, Surfaces};
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::division::{Attempt, blocked};
use crate::openscad::analysis::geometry::{Facts, Geometry};
use crate::openscad::analysis::handles::HandleId;
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::symbolic::Symbolic;
use crate::openscad::analysis::transform::{Chain, Transform, TransformKind};
use crate::openscad::analysis::types::Type;
use crate::openscad::ir::{Expr, ModuleCall, Points, StatementKind};
use std::sync::Arc;

/// How a call is written, and what that shows of its shape.
pub struct Spelling {
    /// Outermost first. The call's subject, if it has one, is the child of the last.
    pub calls: Vec<ModuleCall>,
    pub transform: Option<Transform>,
}

impl Spelling {
    /// Just `calls`.
    pub fn of(calls: impl IntoIterator<Item = ModuleCall>) -> Self {
        Self { calls: Vec::from_iter(calls), transform: None }
    }

    /// How `transform` is written.
    pub fn of_transform(transform: Transform) -> Self {
        Self { calls: vec![transform.call()], transform: Some(transform) }
    }
}

impl Analyser<'_> {
    /// The handle that `value` is, where `None` is `empty`.
    pub(super) fn handle_of(&self, value: &Symbolic, span: Span) -> Attempt<Option<HandleId>> {
        match value {
            Symbolic::Shape(id) => self.state.handles.unaliased(*id, span).map(|_| Some(*id)),
            Symbolic::Empty => Ok(None),
            other => {
                other.data(span)?;
                blocked([], span, Reason::HandleAsNumber)
            }
        }
    }

    /// The shape behind `handle`, where `None` is `empty`.
    pub(super) fn geometry_of(&self, handle: Option<HandleId>) -> Geometry {
        handle.map_or_else(Geometry::nothing, |id| self.state.handles[id].geometry.clone())
    }

    /// The shape that `call` works on, if it takes one.
    pub(super) fn subject_geometry(&self, call: &Call) -> Attempt<Option<Geometry>> {
        let Some(subject) = call.subject() else { return Ok(None) };
        Ok(Some(self.geometry_of(self.handle_of(subject, call.span())?)))
    }

    /// A new shape, written as `spell` says.
    pub(super) fn make(
        &mut self,
        call: &Call,
        spell: impl FnOnce(&mut Self, &Call) -> Attempt<Spelling>,
    ) -> Attempt<Symbolic> {
        let geometry = self.instance(call, spell)?;
        Ok(self.new_shape(geometry, call.binding.descriptor().returns == Returns::Outline))
    }

    /// The call's subject, changed in place as `spell` says.
    pub(super) fn change(
        &mut self,
        call: &Call,
        spell: impl FnOnce(&mut Self, &Call) -> Attempt<Spelling>,
    ) -> Attempt<Symbolic> {
        let subject = call.subject().expect("what changes a shape is given one");
        let Some(id) = self.handle_of(subject, call.span())? else { return Ok(Symbolic::Empty) };
        let geometry = self.instance(call, spell)?;
        self.state.handles[id].change(geometry);
        Ok(Symbolic::Shape(id))
    }

    /// The call's subject, transformed in place by its other arguments.
    pub(super) fn transform(&mut self, call: &Call, kind: TransformKind) -> Attempt<Symbolic> {
        self.change(call, |_, call| {
            let amounts = call.all_data()?.into_iter().cloned().collect();
            Ok(Spelling::of_transform(Transform { kind, amounts }))
        })
    }

    fn instance(
        &mut self,
        call: &Call,
        spell: impl FnOnce(&mut Self, &Call) -> Attempt<Spelling>,
    ) -> Attempt<Geometry> {
        let child = self.subject_geometry(call)?;
        let mut facts = Facts {
            node: self.concrete_node(call)?,
            dependencies: self.call_dependencies(call),
            may_vanish: child.as_ref().is_some_and(|child| child.facts.may_vanish),
            ..Facts::default()
        };
        if child.as_ref().is_some_and(Geometry::is_nothing) {
            return Ok(Geometry::with_facts(StatementKind::Nothing, facts));
        }
        // An argument that the spelling leaves out must not be unknown either.
        let first = call.all_data()?.into_iter().next();
        facts.takes_number =
            first.is_some_and(|data| matches!(data.ty, Type::Int | Type::Real | Type::Number(_)));
        let Spelling { calls, transform } = spell(self, call)?;
        if self.context.is_unfolding()
            && let (Some(transform), Some(child)) = (&transform, &child)
        {
            facts.chain = Chain::ending_with(transform, child);
        }
        facts.transform = transform;
        if let Some(collapsed) = facts.chain.as_ref().and_then(|chain| chain.collapsed(&facts)) {
            return Ok(collapsed);
        }
        let kind = StatementKind::Instance { calls, children: Vec::from_iter(child) };
        Geometry::with_facts(kind, facts).within_depth(call.span())
    }

    /// A shape that is written as the points that burin works out. `reason` says why it is static.
    pub(super) fn points(&mut self, call: &Call, reason: Reason) -> Attempt<Symbolic> {
        let Some(node) = self.concrete_node(call)? else {
            return blocked(self.call_dependencies(call), call.span(), reason);
        };
        let source = excerpt(self.program.sources.text(call.span()));
        let facts = Facts { node: Some(node), ..Facts::default() };
        let (points, comment) = match &self.concrete.model[node].shape {
            Shape::Outline(Outline::Text(text, region)) => {
                let comment = format!("The text \"{}\", as outlines.", excerpt(text));
                (Points::Lettering(region.clone()), comment)
            }
            Shape::Solid(Solid::Surfaces(surfaces)) => (Points::Mesh(surfaces.clone()), source),
            Shape::Outline(Outline::Drawn(region) | Outline::Rounded { region, .. }) => {
                (Points::Outline(region.clone()), source)
            }
            Shape::Rounded(_) => match self.concrete.host.surface(&self.concrete.model, node) {
                Ok(surface) => (Points::Mesh(Arc::new(Surfaces::new(vec![surface], 0.0))), source),
                // It is an error only if it is exported.
                Err(problem) => {
                    let never = Expr::literal(Value::Bool(false));
                    let message = Expr::literal(Value::string(problem.message.as_str()));
                    return Ok(self.new_shape(Geometry::assertion(never, Some(message)), false));
                }
            },
            Shape::Nothing => {
                let is_outline = call.binding.descriptor().returns == Returns::Outline;
                return Ok(
                    self.new_shape(Geometry::with_facts(StatementKind::Nothing, facts), is_outline)
                );
            }
            _ => return blocked([], call.span(), reason),
        };
        let is_outline = !matches!(points, Points::Mesh(_));
        let geometry = Geometry::with_facts(StatementKind::Points(points, comment), facts);
        Ok(self.new_shape(geometry, is_outline))
    }

    /// OpenSCAD cannot bend a solid.
    pub(super) fn wrap(&mut self, call: &Call) -> Attempt<Symbolic> {
        let subject = self.handle_of(call.argument("solid"), call.span())?;
        let wrapped = self.points(call, Reason::Wrapped)?;
        if let Some(id) = subject {
            self.state.handles[id].leave_scene();
        }
        Ok(wrapped)
    }

    /// A new handle to the same shape.
    pub(super) fn copy(&mut self, call: &Call) -> Attempt<Symbolic> {
        let Some(id) = self.handle_of(call.argument("shape"), call.span())? else {
            return Ok(Symbolic::Empty);
        };
        let original = &self.state.handles[id];
        Ok(self.new_shape(original.geometry.clone(), original.is_outline))
    }
}
