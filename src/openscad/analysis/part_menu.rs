//! The Customizer's drop-down that picks one exported part, or all of them.

use super::Analyser;
use super::data::Data;
use super::division::{Attempt, Dependencies, Dependency, Division, blocked};
use super::geometry::Geometry;
use super::reason::Reason;
use super::types::Type;
use super::variables::{ScopeId, Variables};
use crate::diagnostic::Span;
use crate::eval::builtins::Builtin;
use crate::eval::{Callee, Form, Outcome, Program, Selection, Value};
use crate::openscad::ir::{self, BinaryOp, Expr, Role, VariableId, Widget};
use crate::openscad::{parameter_names, spell};
use indexmap::IndexSet;

/// The drop-down, and the names that it lists so far.
pub struct PartMenu {
    variable: VariableId,
    name: String,
    /// The choice that shows every part.
    all: String,
    /// The parts at the values that are converted, and then those that other values bring in.
    parts: IndexSet<String>,
    /// Whether the names of parts that other values bring in can be listed. With several frames it
    /// is not known which of them a part is in.
    is_only_frame: bool,
}

impl PartMenu {
    /// `None` if the file is sure to have no choice of parts.
    pub fn new(
        program: &Program,
        outcome: &Outcome,
        selection: Selection,
        division: &Division,
        variables: &mut Variables,
    ) -> Option<Self> {
        let frame = outcome.selected(selection);
        let shown = frame.parts.iter().filter(|part| part.is_flat() == frame.is_flat());
        let parts: IndexSet<String> = shown.filter_map(|part| part.name.clone()).collect();
        let is_only_frame = outcome.frames.len() == 1;
        let may_choose = parts.len() > 1 || (is_only_frame && count_exports(program) > 1);
        if !may_choose || selection.part.is_some() || division.is_static(Dependency::PartMenu) {
            return None;
        }
        let taken = parameter_names(outcome.parameters.iter().map(|parameter| &*parameter.name));
        let is_taken = |name: &str| taken.iter().any(|other| other == name);
        let wanted = if is_taken("part") { "shown_part" } else { "part" };
        let name = spell::name(wanted, false, is_taken);
        let all = spell::name("all", false, |name| parts.contains(name));
        let variable = variables.declare(&name, ScopeId::FILE);
        Some(Self { variable, name, all, parts, is_only_frame })
    }

    /// The variable that holds what is picked.
    pub fn variable(&self) -> VariableId {
        self.variable
    }

    /// The drop-down as a parameter of the file.
    pub fn parameter(&self) -> (VariableId, ir::Parameter) {
        let choices = [&self.all].into_iter().chain(&self.parts);
        let role = Role::Offered {
            description: "The part to render".to_owned(),
            group: "".into(),
            widget: Widget::DropDown(
                choices.map(|choice| Value::string(choice.as_str())).collect(),
            ),
        };
        let value = Value::string(self.all.as_str());
        (self.variable, ir::Parameter { name: self.name.as_str().into(), value, role })
    }

    /// `shape`, where the part called `name` is picked.
    pub fn offer(&mut self, name: &Data, shape: Geometry, span: Span) -> Attempt<Geometry> {
        match &name.known {
            Some(Value::Str(name)) if name.as_str() == self.all => return given_up(span),
            Some(Value::Str(name)) if self.is_only_frame => _ = self.parts.insert(name.to_string()),
            // OpenSCAD spells whole numbers of up to five digits as burin does, and no others.
            None if name.ty == Type::Message
                && self.parts.iter().any(|part| has_long_number(part)) =>
            {
                return given_up(span);
            }
            _ => {}
        }
        let picks = |choice: &Expr| Expr::variable(self.variable).binary(BinaryOp::Eq, choice);
        let all = Expr::literal(Value::string(self.all.as_str()));
        let is_picked = picks(&all).binary(BinaryOp::Or, &picks(&name.expr));
        Ok(shape.when(&Data::dynamic(is_picked, Type::Bool, Dependencies::new())))
    }
}

impl Analyser<'_> {
    /// Stops the run if the drop-down has turned out to have no choice in it.
    pub(super) fn check_part_menu(&self, span: Span) -> Attempt<()> {
        match &self.part_menu {
            Some(menu) if menu.parts.len() < 2 => given_up(span),
            _ => Ok(()),
        }
    }
}

/// Stops until the file has no drop-down.
pub fn given_up<T>(span: Span) -> Attempt<T> {
    blocked([Dependency::PartMenu], span, Reason::Exported)
}

/// Whether `name` has a number with a point, or with over five digits.
fn has_long_number(name: &str) -> bool {
    let mut numbers = name.split(|letter: char| !letter.is_ascii_digit() && letter != '.');
    numbers.any(|number| number.len() > 5 || number.trim_matches('.').contains('.'))
}

fn count_exports(program: &Program) -> usize {
    let terms = program.units.iter().flat_map(|unit| unit.term.walk());
    let calls = terms.filter(|term| matches!(term.form, Form::Call { .. }));
    let is_export = |callee: &&Callee| match callee {
        Callee::Builtin(binding) => binding.builtin == Builtin::Export,
        Callee::Function(..) => false,
    };
    calls
        .filter_map(|call| program.callee(call))
        .filter(is_export)
        .count()
}
