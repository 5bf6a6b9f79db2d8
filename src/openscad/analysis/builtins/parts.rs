//! `export`, and the choice of what the file renders.

use super::call::Call;
use crate::eval::Value;
use crate::model::Operation;
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::division::{Attempt, Dependency, blocked};
use crate::openscad::analysis::geometry::{Facts, Geometry};
use crate::openscad::analysis::part_menu::given_up;
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::symbolic::Symbolic;
use crate::openscad::ir::StatementKind;

/// What has been exported since the scene was last cleared.
#[derive(Clone)]
pub struct Parts {
    /// A branch or a loop leaves one entry for all that it exports.
    pub shapes: Vec<Geometry>,
    /// Whether there is no part, so that the scene is exported.
    pub are_absent: Data,
}

impl Default for Parts {
    fn default() -> Self {
        Self { shapes: Vec::new(), are_absent: Data::bool(true) }
    }
}

impl Parts {
    /// Takes out, as one shape, all that has been exported since `before`.
    pub fn take_since(&mut self, before: &Self) -> Geometry {
        Geometry::group(self.shapes.split_off(before.shapes.len()))
    }

    /// Adds what a branch or a loop exports, if that is anything.
    pub fn add(&mut self, shape: Geometry) {
        if !shape.is_nothing() {
            self.shapes.push(shape);
        }
    }

    /// Whether nothing has been exported since `before`.
    pub fn are_as(&self, before: &Self) -> bool {
        self.shapes.len() == before.shapes.len() && self.are_absent.is(&before.are_absent)
    }
}

impl Analyser<'_> {
    /// Records a part, unless the file is to hold some other one.
    pub(super) fn export(&mut self, call: &Call) -> Attempt<Symbolic> {
        if let Some(function) = self.functions.current_function() {
            return blocked([Dependency::Function(function)], call.span(), Reason::Exported);
        }
        if self.has_outline(call)? == self.wants_outlines && self.is_wanted(call)? {
            let shape = Geometry::group(self.shapes_of(call)?);
            let part = match (&mut self.part_menu, call.argument("name").as_data()) {
                (Some(menu), Some(name)) => menu.offer(name, shape, call.span())?,
                (Some(_), None) => return given_up(call.span()),
                (None, name) => named(shape, name),
            };
            self.state.parts.add(part);
        }
        self.state.parts.are_absent = Data::bool(false);
        Ok(Symbolic::Done)
    }

    fn is_wanted(&self, call: &Call) -> Attempt<bool> {
        let Some(wanted) = self.wanted_part else { return Ok(true) };
        let name = call.data("name")?;
        match &name.known {
            Some(name) => Ok(*name == Value::string(wanted)),
            None => blocked(name.dependencies.clone(), call.span(), Reason::Exported),
        }
    }

    /// The parts, or with none the scene.
    pub(in crate::openscad::analysis) fn frame_now(&self) -> Geometry {
        let Parts { shapes, are_absent } = &self.state.parts;
        let parts = Geometry::group(shapes.iter().cloned());
        match are_absent.truth() {
            _ if self.wanted_part.is_some() => parts,
            Some(false) => parts,
            Some(true) => self.state.handles.scene(),
            None => Geometry::branch(are_absent, self.state.handles.scene(), parts),
        }
    }
}

/// `shape` under the name of its part, if that is static.
fn named(shape: Geometry, name: Option<&Data>) -> Geometry {
    let Some(Data { known: Some(Value::Str(name)), .. }) = name else { return shape };
    let name = name.as_str().into();
    if shape.is_nothing() || shape.name.get() == Some(&name) {
        return shape;
    }
    let part = StatementKind::Boolean(Operation::Union, vec![shape]);
    let part = Geometry::with_facts(part, Facts::default());
    part.suggest_name(&name);
    part
}
