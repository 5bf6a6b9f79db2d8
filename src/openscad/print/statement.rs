//! Statements as lines and blocks, and which of them become modules of their own.

use super::{MOST_STATEMENTS, Printer, comment, variables_of};
use crate::model::Operation;
use crate::openscad::flat;
use crate::openscad::ir::{Assignment, Expr, Formal, Points, Reference, Statement, StatementKind};
use crate::openscad::layout::Statement as Layout;
use crate::openscad::spell;

/// Names such as `p` and `s2` would tell the reader nothing.
const SHORTEST_LABEL: usize = 3;

/// One of several statements that mean their union.
enum Member {
    Finished(Layout),
    /// An `if`, which its neighbour may yet join.
    Branch(Branch),
}

/// An `if` whose parts have been written.
struct Branch {
    condition: Expr,
    condition_text: String,
    then: Vec<Layout>,
    otherwise: Vec<Layout>,
}

impl Branch {
    /// Whether the two can share one `if`. Assignments would reach the other's statements.
    fn can_take(&self, next: &Self) -> bool {
        let has_variables =
            |block: &[Layout]| matches!(block.first().map(Layout::bare), Some(Layout::Line(_)));
        let can_join = |old: &[Layout], new: &[Layout]| {
            old.is_empty() || new.is_empty() || !(has_variables(old) || has_variables(new))
        };
        self.condition_text == next.condition_text
            && can_join(&self.then, &next.then)
            && can_join(&self.otherwise, &next.otherwise)
    }
}

impl<'f, F> Printer<'f, F> {
    /// A line for each of `assignments`, whose variables are in scope already.
    pub(super) fn assignments(&mut self, assignments: &[Assignment], ending: &str) -> Vec<Layout> {
        let line = |this: &mut Self, one| Layout::Line(this.assignment_list(one) + ending);
        let each = assignments.chunks(1);
        each.map(|one| self.with_inner_remarks(|this| line(this, one)))
            .collect()
    }

    /// `statement` for braces of its own, where variables can be assigned.
    pub(super) fn block(&mut self, statement: &'f Statement<F>) -> Vec<Layout> {
        self.module_block(statement, &[])
    }

    /// As [`Self::block`], for a module with `formals`. OpenSCAD warns if one is assigned.
    pub(super) fn module_block(
        &mut self,
        statement: &'f Statement<F>,
        formals: &[Formal],
    ) -> Vec<Layout> {
        let StatementKind::Let(assignments, body) = &statement.kind else {
            return self.union_members(statement);
        };
        let others = statement
            .free
            .variables()
            .chain(formals.iter().map(|formal| formal.variable));
        let shadowed = self.names.bind_beside(variables_of(assignments), others);
        let remarks = self.remarks(&statement.comments.borrow());
        let mut lines = self.assignments(assignments, ";");
        let first = lines.remove(0);
        lines.insert(0, first.with_remarks(remarks));
        lines.extend(self.union_members(body));
        self.names.restore(shadowed);
        lines
    }

    /// `statement` for a place where several statements mean their union.
    pub(super) fn union_members(&mut self, statement: &'f Statement<F>) -> Vec<Layout> {
        self.union_of(std::slice::from_ref(statement))
    }

    /// As [`Self::union_members`], but never a call of the statement's own module.
    pub(super) fn inlined(&mut self, statement: &'f Statement<F>) -> Vec<Layout> {
        let members = self.inlined_members(statement);
        self.finish_all(members)
    }

    fn union_of(&mut self, operands: &'f [Statement<F>]) -> Vec<Layout> {
        let members = self.members(operands);
        self.finish_all(members)
    }

    /// The name for `statement` as a module of its own, if it is to be one.
    fn module_name(&self, statement: &'f Statement<F>) -> Option<&'f str> {
        let name = statement.name.get().map(|name| &**name);
        let is_shared = self.uses[&statement.identity()] > 1;
        let has_locals = !self.locals_of(statement).is_empty();
        match &statement.kind {
            StatementKind::Points(Points::Lettering(_), _) => name.or(Some("lettering")),
            StatementKind::Points(Points::Outline(_), _) => name.or(Some("outline")),
            StatementKind::Points(Points::Mesh(_), _) => name.or(Some("mesh")),
            StatementKind::Nothing | StatementKind::Comment(_) => None,
            _ if statement.free.contains(Reference::Children) => None,
            _ if is_shared && statement.depth > 0 => name.or(Some("part")),
            _ if has_locals => None,
            kind if kind.calls_definition() && statement.depth == 0 => None,
            _ => name.filter(|_| is_shared || self.current_module != statement.name.get()),
        }
    }

    /// The members of the union of `operands`. Neighbours under one condition share an `if`.
    fn members(&mut self, operands: &'f [Statement<F>]) -> Vec<Member> {
        let mut members = Vec::new();
        for operand in operands {
            let more = match self.module_name(operand) {
                Some(_) => vec![Member::Finished(self.child(operand))],
                None => self.remarked(operand, |this| this.inlined_members(operand)),
            };
            for member in more {
                match (members.last_mut(), member) {
                    (Some(Member::Branch(last)), Member::Branch(next)) if last.can_take(&next) => {
                        last.then.extend(next.then);
                        last.otherwise.extend(next.otherwise);
                    }
                    (_, member) => members.push(member),
                }
            }
        }
        members
    }

    /// What `write` gives for `statement`, with its comments on the first of them. A solid that has
    /// a name and no module is labelled.
    fn remarked(
        &mut self,
        statement: &'f Statement<F>,
        write: impl FnOnce(&mut Self) -> Vec<Member>,
    ) -> Vec<Member> {
        let mut remarks = self.remarks(&statement.comments.borrow());
        let outer = self.current_label;
        let label = self.label(statement);
        self.current_label = label.or(outer);
        let mut members = write(self);
        self.current_label = outer;
        let is_free =
            matches!(&members[..], [Member::Finished(only)] if only.has_no_remark_beside());
        if is_free && remarks.beside.is_none() {
            remarks.beside = label.map(spell::comment);
        }
        if members.is_empty() {
            let lines = remarks.above.into_iter().chain(remarks.beside);
            return lines.map(|line| Member::Finished(Layout::Line(line))).collect();
        }
        if !remarks.is_empty() {
            let first = self.finish(members.remove(0));
            members.insert(0, Member::Finished(first.with_remarks(remarks)));
        }
        members
    }

    /// The name of `statement`, if that tells the reader something new.
    fn label(&self, statement: &'f Statement<F>) -> Option<&'f str> {
        let name = statement
            .name
            .get()
            .filter(|name| Some(*name) != self.current_module)?;
        let is_callee = |reference| match reference {
            Reference::Definition(id) => self.file.definitions[id].name == *name,
            _ => false,
        };
        let is_new = Some(&**name) != self.current_label && !statement.free.iter().any(is_callee);
        (is_new && name.chars().count() >= SHORTEST_LABEL).then_some(name)
    }

    fn inlined_members(&mut self, statement: &'f Statement<F>) -> Vec<Member> {
        match &statement.kind {
            StatementKind::Nothing => Vec::new(),
            StatementKind::Boolean(Operation::Union, operands) => self.members(operands),
            _ => vec![self.member(statement)],
        }
    }

    fn finish_all(&mut self, members: Vec<Member>) -> Vec<Layout> {
        members.into_iter().map(|member| self.finish(member)).collect()
    }

    /// An `if` that has only an `else` is turned round.
    fn finish(&mut self, member: Member) -> Layout {
        match member {
            Member::Finished(layout) => layout,
            Member::Branch(branch) if branch.then.is_empty() && !branch.otherwise.is_empty() => {
                Layout::If(self.expr(&branch.condition.not()), branch.otherwise, Vec::new())
            }
            Member::Branch(branch) => {
                Layout::If(branch.condition_text, branch.then, branch.otherwise)
            }
        }
    }

    /// One statement that is a child even when it makes nothing, which a bare `if` is not.
    fn child(&mut self, statement: &'f Statement<F>) -> Layout {
        if let Some(wanted) = self.module_name(statement) {
            let name = self.names.extracted(statement, wanted).to_owned();
            return Layout::leaf(self.extracted_call(&name, statement));
        }
        let mut members = self.remarked(statement, |this| {
            vec![Member::Finished(match this.member(statement) {
                Member::Finished(layout) => layout,
                branch => Layout::Block("union()".into(), vec![this.finish(branch)]),
            })]
        });
        self.finish(members.remove(0))
    }

    fn member(&mut self, statement: &'f Statement<F>) -> Member {
        self.statements_written += 1;
        if self.statements_written > MOST_STATEMENTS {
            return Member::Finished(Layout::Line(String::new()));
        }
        if let Some(transformed) = self.choices.of(statement) {
            let remarks = self.remarks(&transformed.comments);
            let layout = self.with_inner_remarks(|this| {
                let head = this.module_calls(&transformed.calls);
                Layout::chained(head, this.union_members(transformed.shape))
            });
            return Member::Finished(layout.with_remarks(remarks));
        }
        match &statement.kind {
            StatementKind::If { condition, then, otherwise } => Member::Branch(Branch {
                condition: condition.clone(),
                condition_text: self.expr(condition),
                then: self.block(then),
                otherwise: self.block(otherwise),
            }),
            _ => Member::Finished(self.with_inner_remarks(|this| this.unconditional(statement))),
        }
    }

    fn unconditional(&mut self, statement: &'f Statement<F>) -> Layout {
        match &statement.kind {
            StatementKind::If { .. } => unreachable!("an `if` is a member of its own kind"),
            StatementKind::Nothing => Layout::Block("union()".into(), Vec::new()),
            StatementKind::Comment(text) => comment(text),
            StatementKind::Assert(assertion) => Layout::leaf(self.assertion(assertion)),
            StatementKind::Points(Points::Lettering(region) | Points::Outline(region), _) => {
                flat::region(region)
            }
            StatementKind::Points(Points::Mesh(surfaces), _) => flat::surfaces(surfaces.bodies()),
            StatementKind::Instance { calls, children } if statement.kind.calls_definition() => {
                let head = self.module_calls(calls);
                Layout::Call(head, children.iter().map(|child| self.child(child)).collect())
            }
            StatementKind::Instance { calls, children } => {
                Layout::chained(self.module_calls(calls), self.union_of(children))
            }
            StatementKind::Boolean(operation, operands) => {
                let head = format!("{}()", operation.name());
                Layout::Block(head, self.operands(*operation, operands))
            }
            StatementKind::For { variable, over, body } => {
                let over = self.expr(over);
                let shadowed = self.names.bind([*variable], &statement.free);
                let head = format!("for ({} = {over})", self.names.variable(*variable));
                let body = self.block(body);
                self.names.restore(shadowed);
                Layout::Call(head, body)
            }
            StatementKind::Let(assignments, body) => {
                let shadowed = self.names.bind(variables_of(assignments), &statement.free);
                let head = format!("let ({})", self.assignment_list(assignments));
                let body = self.union_members(body);
                self.names.restore(shadowed);
                Layout::Call(head, body)
            }
        }
    }

    /// The children of a boolean. One of its own kind among them stands as its operands.
    fn operands(&mut self, operation: Operation, operands: &'f [Statement<F>]) -> Vec<Layout> {
        let (apart, united) = operands.split_at(match operation {
            Operation::Union | Operation::Hull => 0,
            Operation::Difference => 1,
            Operation::Intersection | Operation::Minkowski => operands.len(),
        });
        let mut children = Vec::new();
        for operand in apart {
            match &operand.kind {
                StatementKind::Boolean(inner, earlier)
                    if *inner == operation && self.module_name(operand).is_none() =>
                {
                    let inner = |this: &mut Self| {
                        let layouts = this.operands(operation, earlier).into_iter();
                        layouts.map(Member::Finished).collect()
                    };
                    let members = self.remarked(operand, inner);
                    children.extend(self.finish_all(members));
                }
                _ => children.push(self.child(operand)),
            }
        }
        children.extend(self.union_of(united));
        children
    }
}
