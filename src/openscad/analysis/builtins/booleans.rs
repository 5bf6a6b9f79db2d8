//! Built-ins that take any number of shapes, perhaps in lists, out of the scene.

use super::call::Call;
use crate::diagnostic::Span;
use crate::model::Operation;
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::division::{Attempt, Dependencies, blocked};
use crate::openscad::analysis::geometry::{Facts, Geometry};
use crate::openscad::analysis::handles::{Handle, HandleId};
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::symbolic::{Item, Symbolic};
use crate::openscad::ir::Reference;

/// One of a call's shapes, or a run of them that one handle stands for.
struct Operand {
    /// `None` is `empty`.
    handle: Option<HandleId>,
    /// What decides how many shapes it is. With none, it is one.
    count_dependencies: Dependencies,
}

impl Analyser<'_> {
    /// The boolean of the call's shapes.
    pub(super) fn combine(&mut self, call: &Call, operation: Operation) -> Attempt<Symbolic> {
        let span = call.span();
        let operands = self.shape_operands(call)?;
        let shapes = Vec::from_iter(operands.iter().map(|each| self.geometry_of(each.handle)));
        for (position, (operand, shape)) in operands.iter().zip(&shapes).enumerate() {
            check_operand(operation, position, operand, shape, span)?;
        }
        self.state.sums_children |= operation == Operation::Minkowski
            && shapes.iter().any(|shape| shape.free.contains(Reference::Children));
        let mut handles = operands
            .iter()
            .filter_map(|each| Some(&self.state.handles[each.handle?]));
        let is_outline = handles.clone().any(|handle| handle.is_outline);
        if is_outline && handles.any(Handle::is_solid) {
            let dependencies = shapes.iter().flat_map(|shape| &shape.facts.dependencies);
            self.state
                .note_mixed_dimensions(dependencies.copied().collect(), span);
        }
        let facts = Facts { node: self.concrete_node(call)?, ..Facts::default() };
        self.take_from_scene(&operands);
        let geometry = Geometry::boolean(operation, shapes, facts).within_depth(span)?;
        self.budget.spend(geometry.kind.children().len() / 8, span)?;
        Ok(self.new_shape(geometry, is_outline))
    }

    /// Takes the call's shapes out of the scene.
    pub(super) fn remove(&mut self, call: &Call) -> Attempt<Symbolic> {
        let operands = self.shape_operands(call)?;
        self.take_from_scene(&operands);
        Ok(Symbolic::Done)
    }

    /// The call's shapes as they are now, which stay in the scene.
    pub(super) fn shapes_of(&self, call: &Call) -> Attempt<Vec<Geometry>> {
        let operands = self.shape_operands(call)?;
        Ok(operands.iter().map(|each| self.geometry_of(each.handle)).collect())
    }

    /// Whether any of the call's shapes is an outline.
    pub(super) fn has_outline(&self, call: &Call) -> Attempt<bool> {
        let mut handles = self.shape_operands(call)?.into_iter().filter_map(|each| each.handle);
        Ok(handles.any(|id| self.state.handles[id].is_outline))
    }

    fn take_from_scene(&mut self, operands: &[Operand]) {
        for id in operands.iter().filter_map(|operand| operand.handle) {
            self.state.handles[id].leave_scene();
        }
    }

    fn shape_operands(&self, call: &Call) -> Attempt<Vec<Operand>> {
        let mut found = Vec::new();
        for argument in &call.arguments[call.binding.descriptor().before_variadic()..] {
            self.gather_operands(argument, call.span(), &mut found)?;
        }
        Ok(found)
    }

    fn gather_operands(
        &self,
        value: &Symbolic,
        span: Span,
        found: &mut Vec<Operand>,
    ) -> Attempt<()> {
        let Symbolic::Items(items) = value else {
            if !value.as_data().is_some_and(|data| data.is_empty_list()) {
                let handle = self.handle_of(value, span)?;
                found.push(Operand { handle, count_dependencies: Dependencies::new() });
            }
            return Ok(());
        };
        for item in items.iter() {
            match item {
                Item::One(one) => self.gather_operands(one, span, found)?,
                Item::Shapes(id, dependencies, ..) => found.push(Operand {
                    handle: self.handle_of(&Symbolic::Shape(*id), span)?,
                    count_dependencies: dependencies.clone(),
                }),
                Item::Values(_) | Item::Prefix(..) => {
                    return blocked(item.length_dependencies(), span, Reason::SolidList);
                }
            }
        }
        Ok(())
    }
}

/// Stops if OpenSCAD would not treat the operand at `position` as burin does.
fn check_operand(
    operation: Operation,
    position: usize,
    operand: &Operand,
    shape: &Geometry,
    span: Span,
) -> Attempt<()> {
    // A run of shapes is written as their union.
    let is_united = operation.absorbs(Operation::Union, position == 0);
    if !is_united && !operand.count_dependencies.is_empty() {
        return blocked(operand.count_dependencies.clone(), span, Reason::OperandCount);
    }
    if operation == Operation::Minkowski && shape.facts.may_vanish && !shape.is_nothing() {
        return blocked(shape.facts.dependencies.clone(), span, Reason::MissingOperand);
    }
    Ok(())
}
