//! The file's own functions and modules.

use super::{Printer, comment, text_of, variables_of};
use crate::openscad::ir::{Body, Definition, DefinitionId, Expr, ExprKind, Formal, Reference};
use crate::openscad::ir::{Statement, StatementKind, VariableId};
use crate::openscad::layout::Statement as Layout;
use crate::openscad::spell;

impl<'f, F> Printer<'f, F> {
    /// The text of the definition `id`.
    pub(super) fn definition(&mut self, name: &str, id: DefinitionId) -> String {
        let definition: &'f Definition<F> = &self.file.definitions[id];
        let shadowed = self.names.bind_formals(definition);
        let formals = Vec::from_iter(definition.formals.iter().map(|formal| self.formal(formal)));
        let head = format!("{name}({})", formals.join(", "));
        let mut remarks = self.remarks_on(Reference::Definition(id));
        let own = definition.comment.iter().flat_map(|text| text.lines());
        remarks.above.extend(own.map(spell::comment));
        self.current_module = None;
        let layout = self.with_inner_remarks(|this| match &definition.body {
            Body::Function(expr) => {
                Layout::Function(format!("function {head} ="), this.steps(expr))
            }
            Body::Table(rows) => {
                let rows = rows.iter().filter_map(spell::literal).collect();
                Layout::Table(format!("function {head} ="), rows)
            }
            Body::Module(body) => Layout::Block(
                format!("module {head}"),
                this.module_block(body, &definition.formals),
            ),
        });
        self.names.restore(shadowed);
        text_of(&[layout.with_remarks(remarks)])
    }

    fn formal(&mut self, formal: &Formal) -> String {
        let name = self.names.variable(formal.variable).to_owned();
        match &formal.default {
            Some(default) => format!("{name} = {}", self.expr(default)),
            None => name,
        }
    }

    /// A function's body as steps that could each have a line: its `let`, checks and results.
    fn steps(&mut self, body: &Expr) -> Vec<Layout> {
        match &body.kind {
            ExprKind::Let(assignments, rest) => {
                let shadowed = self.names.bind(variables_of(assignments), &body.free);
                let mut steps = vec![Layout::Let(self.assignments(assignments, ""))];
                steps.extend(self.steps(rest));
                self.names.restore(shadowed);
                steps
            }
            ExprKind::Assert(assertions, rest) => {
                let checks = assertions.iter().map(|check| Layout::Line(self.assertion(check)));
                let mut steps = Vec::from_iter(checks);
                steps.extend(self.steps(rest));
                steps
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                let mut steps = vec![Layout::Line(self.first_branch(condition, then))];
                steps.extend(self.steps(otherwise));
                steps
            }
            _ => vec![Layout::Line(self.expr(body) + ";")],
        }
    }

    /// The variables that `statement` must be handed, if it is a module of its own.
    pub(super) fn locals_of(&self, statement: &Statement<F>) -> Vec<VariableId> {
        let variables = statement.free.variables();
        variables
            .filter(|variable| !self.globals.contains(variable))
            .collect()
    }

    /// `name(locals)`, for `statement` as a module of its own.
    pub(super) fn extracted_call(&self, name: &str, statement: &Statement<F>) -> String {
        let locals = self.locals_of(statement);
        let names = Vec::from_iter(locals.into_iter().map(|local| self.names.variable(local)));
        format!("{name}({})", names.join(", "))
    }

    /// The module that a named or shared statement has become.
    pub(super) fn extracted(&mut self, name: &str, statement: &'f Statement<F>) -> String {
        self.current_module = statement.name.get();
        let globals = statement
            .free
            .variables()
            .filter(|variable| self.globals.contains(variable));
        let shadowed = self.names.bind_beside(self.locals_of(statement), globals);
        let remarks = self.remarks(&statement.comments.borrow());
        let mut lines = Vec::new();
        if let StatementKind::Points(_, origin) = &statement.kind {
            lines.push(comment(origin));
        }
        let head = format!("module {}", self.extracted_call(name, statement));
        lines.push(Layout::Block(head, self.inlined(statement)).with_remarks(remarks));
        self.names.restore(shadowed);
        text_of(&lines)
    }
}
