//! Chooses the names and the modules, and writes the converted file.

use super::expr::{Expr, Lets, Namer, Ref, Refs, variables_in};
use super::figure::{Drawing, Figure};
use super::functions::Body;
use super::machine::{Machine, TOP};
use super::preamble;
use super::symbol::Attempt;
use crate::model::Operation;
use crate::openscad::layout::Statement;
use crate::openscad::spell;
use crate::syntax::Name;
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

/// A figure that depends on a loop's variable is written out at each use, which can multiply.
const MOST_STATEMENTS: usize = 500_000;
/// So can an expression that branches share.
const MOST_EXPRS: usize = 20_000_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Callable {
    Named(Ref),
    /// A figure that became a module, by its address.
    Figure(usize),
}

struct Writer<'w, 'a> {
    machine: &'w Machine<'a>,
    variables: Vec<String>,
    /// In order of first use, which is the order that they are written in.
    callables: IndexMap<Callable, (String, Option<Figure>)>,
    callable_names: FxHashSet<String>,
    uses: FxHashMap<usize, u32>,
    /// The name of the solid whose module is being written. Its earlier stages stay inside it.
    current: Option<Name>,
    statements: usize,
    exprs: usize,
}

pub fn file(machine: &Machine, scene: &Figure) -> Attempt<String> {
    let (outcome, sources) = (machine.outcome, &machine.real.program.sources);
    let notes = Figure::group(machine.world.notes.clone());
    let mut writer = Writer {
        machine,
        variables: vec![String::new(); machine.variables.len()],
        callables: IndexMap::new(),
        callable_names: FxHashSet::default(),
        uses: FxHashMap::default(),
        current: None,
        statements: 0,
        exprs: 0,
    };
    let constants = writer.survey([&notes, scene]);
    let mut taken = FxHashSet::default();
    for (&variable, name) in machine.parameters.iter().zip(preamble::names_of(outcome)) {
        taken.insert(name.clone());
        writer.variables[variable] = name;
    }
    writer.name_all(constants.iter().map(|entry| entry.0), taken);
    let file_name = sources
        .file(Default::default())
        .path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy();
    let mut hidden = preamble::fixed(outcome, machine.closed, sources);
    writer
        .assignments(&constants)
        .iter()
        .for_each(|line| line.write(0, &mut hidden));
    let mut sections = vec![
        spell::comment(&format!("Converted from {file_name} by burin.")) + "\n",
        preamble::offered(outcome, machine.closed, &machine.followers),
    ];
    sections.push(if hidden.is_empty() {
        hidden
    } else {
        format!("/* [Hidden] */\n{hidden}")
    });
    sections.extend([&notes, scene].map(|figure| text_of(&writer.members(figure))));
    let (mut next, mut helpers) = (0, Vec::new());
    while let Some((&callable, (name, figure))) = writer
        .callables
        .get_index(next)
        .map(|(key, entry)| (key, entry.clone()))
    {
        next += 1;
        match callable {
            Callable::Named(Ref::Helper(helper)) => {
                helpers.push(helper.definition(&name, machine.real.settings.tolerance))
            }
            Callable::Named(Ref::Definition(number)) => {
                sections.push(writer.definition(&name, number))
            }
            _ => sections.extend(figure.map(|figure| writer.module_for(&name, &figure))),
        }
    }
    if writer.statements > MOST_STATEMENTS || writer.exprs > MOST_EXPRS {
        return Machine::too_large(machine.real.program.units[0].term.span);
    }
    Ok(sections
        .into_iter()
        .chain(helpers)
        .filter(|section| !section.is_empty())
        .collect::<Vec<_>>()
        .join("\n"))
}

fn text_of(statements: &[Statement]) -> String {
    let mut text = String::new();
    statements.iter().for_each(|statement| statement.write(0, &mut text));
    text
}

impl Namer for Writer<'_, '_> {
    fn enter(&mut self, variables: &[usize], free: &Refs) -> Vec<(usize, String)> {
        let outer = variables
            .iter()
            .map(|&variable| (variable, self.variables[variable].clone()))
            .collect();
        if !variables.is_empty() {
            self.name_all(
                variables.iter().copied(),
                variables_in(free)
                    .map(|variable| self.variables[variable].clone())
                    .collect(),
            );
        }
        outer
    }

    fn leave(&mut self, outer: Vec<(usize, String)>) {
        outer
            .into_iter()
            .for_each(|(variable, name)| self.variables[variable] = name);
    }

    fn name(&mut self, name: Ref) -> String {
        match name {
            Ref::Variable(variable) => self.variables[variable].clone(),
            Ref::Children => "children".into(),
            Ref::Helper(helper) => self.callable(Callable::Named(name), helper.name(), None),
            Ref::Definition(number) => {
                self.callable(Callable::Named(name), &self.machine.definitions[number].name, None)
            }
        }
    }
}

impl Writer<'_, '_> {
    /// Counts the uses of each figure, and gives the top-level variables that anything needs.
    fn survey(&mut self, roots: [&Figure; 2]) -> Lets {
        let (mut figures, mut names) = (
            roots.to_vec(),
            roots
                .iter()
                .flat_map(|root| &root.free)
                .copied()
                .collect::<Vec<Ref>>(),
        );
        let mut needed = Refs::new();
        while let Some(name) = names.pop() {
            match (needed.insert(name), name) {
                (true, Ref::Variable(variable)) => names.extend(
                    self.machine.variables[variable]
                        .value
                        .iter()
                        .flat_map(|value| &value.free),
                ),
                (true, Ref::Definition(number)) => match &self.machine.definitions[number].body {
                    Body::Function(expr) => names.extend(&expr.free),
                    Body::Module(figure) => {
                        names.extend(&figure.free);
                        figures.push(figure);
                    }
                },
                _ => {}
            }
        }
        while let Some(figure) = figures.pop() {
            let uses = self.uses.entry(figure.address()).or_default();
            *uses += 1;
            if *uses == 1 {
                figures.extend(figure.drawing.children());
            }
        }
        self.machine.lets(TOP, &Lets::new(), &needed)
    }

    fn name_all(&mut self, variables: impl Iterator<Item = usize>, mut taken: FxHashSet<String>) {
        let mut counts: FxHashMap<&str, u32> = FxHashMap::default();
        for variable in variables {
            let wanted = &*self.machine.variables[variable].name;
            // Going on from the last number keeps a thousand versions of one variable from taking a million tries.
            let count = counts.entry(wanted).and_modify(|count| *count += 1).or_insert(1);
            let name = spell::name(
                &if *count > 9 {
                    format!("{wanted}_{count}")
                } else {
                    wanted.to_owned()
                },
                false,
                |name| taken.contains(name),
            );
            taken.insert(name.clone());
            self.variables[variable] = name;
        }
    }

    fn callable(&mut self, callable: Callable, wanted: &str, figure: Option<&Figure>) -> String {
        let entry = self.callables.entry(callable).or_insert_with(|| {
            let name = spell::name(wanted, true, |name| self.callable_names.contains(name));
            self.callable_names.insert(name.clone());
            (name, figure.cloned())
        });
        entry.0.clone()
    }

    fn text(&mut self, expr: &Expr) -> String {
        let mut text = String::new();
        self.exprs = self.exprs.saturating_add(expr.size);
        if self.exprs <= MOST_EXPRS {
            expr.write(self, &mut text);
        }
        text
    }

    fn assignments(&mut self, lets: &Lets) -> Vec<Statement> {
        lets.iter()
            .map(|(variable, value)| {
                Statement::Line(format!(
                    "{} = {};",
                    self.variables[*variable].clone(),
                    self.text(value)
                ))
            })
            .collect()
    }

    fn definition(&mut self, name: &str, number: usize) -> String {
        let definition = &self.machine.definitions[number];
        let formals: Vec<usize> = definition.formals.iter().map(|formal| formal.0).collect();
        let mut free = match &definition.body {
            Body::Function(expr) => expr.free.clone(),
            Body::Module(figure) => figure.free.clone(),
        };
        formals
            .iter()
            .for_each(|&formal| _ = free.remove(&Ref::Variable(formal)));
        let outer = self.enter(&formals, &free);
        let spelt = |(formal, default): &(usize, Option<_>)| {
            self.variables[*formal].clone()
                + &default
                    .as_ref()
                    .and_then(spell::literal)
                    .map(|value| format!(" = {value}"))
                    .unwrap_or_default()
        };
        let head = format!(
            "{name}({})",
            definition.formals.iter().map(spelt).collect::<Vec<_>>().join(", ")
        );
        let mut statements: Vec<Statement> = definition
            .comment
            .iter()
            .map(|comment| Statement::Line(spell::comment(comment)))
            .collect();
        self.current = None;
        statements.push(match &definition.body {
            Body::Function(expr) => {
                Statement::Line(format!("function {head} = {};", self.text(expr)))
            }
            Body::Module(figure) => Statement::Block(format!("module {head}"), self.body(figure)),
        });
        self.leave(outer);
        text_of(&statements)
    }

    fn module_for(&mut self, name: &str, figure: &Figure) -> String {
        self.current = figure.name.get().cloned();
        let comment = if let Drawing::Points(_, _, comment) = &figure.drawing {
            Some(Statement::Line(spell::comment(comment)))
        } else {
            None
        };
        let module = Statement::Block(format!("module {name}()"), self.opened(figure));
        text_of(&comment.into_iter().chain([module]).collect::<Vec<_>>())
    }

    /// The name for `figure` as a module of its own, if it is to be one.
    fn module_name(&self, figure: &Figure) -> Option<Name> {
        let stands_alone = !figure.free.contains(&Ref::Children)
            && variables_in(&figure.free)
                .all(|variable| self.machine.variables[variable].scope == TOP);
        let (name, is_shared) = (
            figure.name.get().cloned(),
            self.uses.get(&figure.address()).is_some_and(|&uses| uses > 1),
        );
        match &figure.drawing {
            Drawing::Points(_, kind, _) => name.or(Some((*kind).into())),
            Drawing::Nothing | Drawing::Comment(_) => None,
            _ if !stands_alone => None,
            _ if is_shared && figure.depth > 0 => name.or(Some("part".into())),
            Drawing::Module(..) if figure.depth == 0 => None,
            _ => name.filter(|name| is_shared || self.current.as_ref() != Some(name)),
        }
    }

    /// Statements in braces of their own, where variables can be assigned.
    fn body(&mut self, figure: &Figure) -> Vec<Statement> {
        let Drawing::Let(lets, inner) = &figure.drawing else { return self.members(figure) };
        let outer = self.enter(&lets.iter().map(|entry| entry.0).collect::<Vec<_>>(), &figure.free);
        let statements = [self.assignments(lets), self.members(inner)].concat();
        self.leave(outer);
        statements
    }

    /// Statements where several mean their union.
    fn members(&mut self, figure: &Figure) -> Vec<Statement> {
        if self.module_name(figure).is_some() {
            vec![self.single(figure)]
        } else {
            self.opened(figure)
        }
    }

    fn opened(&mut self, figure: &Figure) -> Vec<Statement> {
        match &figure.drawing {
            Drawing::Nothing => Vec::new(),
            Drawing::Boolean(Operation::Union, operands) => self.united(operands),
            _ => vec![self.statement(figure)],
        }
    }

    /// Neighbours under one condition share an `if`.
    fn united(&mut self, operands: &[Figure]) -> Vec<Statement> {
        let mut statements: Vec<Statement> = Vec::new();
        let has_variables =
            |branch: &[Statement]| matches!(branch.first(), Some(Statement::Line(_)));
        for statement in operands.iter().flat_map(|operand| self.members(operand)) {
            match (statements.last_mut(), statement) {
                (
                    Some(Statement::If(condition, yes, no)),
                    Statement::If(same, more_yes, more_no),
                ) if *condition == same
                    && [(&*yes, &more_yes), (&*no, &more_no)].iter().all(|(old, new)| {
                        old.is_empty()
                            || new.is_empty()
                            || !has_variables(old) && !has_variables(new)
                    }) =>
                {
                    yes.extend(more_yes);
                    no.extend(more_no);
                }
                (_, statement) => statements.push(statement),
            }
        }
        statements
    }

    /// One statement that is a child even when it makes nothing, which a bare `if` is not.
    fn single(&mut self, figure: &Figure) -> Statement {
        match (self.module_name(figure), &figure.drawing) {
            (Some(name), _) => Statement::leaf(
                self.callable(Callable::Figure(figure.address()), &name, Some(figure)) + "()",
            ),
            (None, Drawing::If(..)) => {
                Statement::Block("union()".into(), vec![self.statement(figure)])
            }
            _ => self.statement(figure),
        }
    }

    fn statement(&mut self, figure: &Figure) -> Statement {
        self.statements += 1;
        match &figure.drawing {
            _ if self.statements > MOST_STATEMENTS => Statement::Line(String::new()),
            Drawing::Nothing => Statement::Block("union()".into(), Vec::new()),
            Drawing::Comment(text) => Statement::Line(spell::comment(text)),
            Drawing::Points(statement, ..) => statement.clone(),
            Drawing::Call(head, children) => {
                Statement::Call(self.text(head), self.united(children))
            }
            Drawing::Module(head, children) => Statement::Call(
                self.text(head),
                children.iter().map(|child| self.single(child)).collect(),
            ),
            Drawing::Boolean(operation, operands) => Statement::Block(
                format!("{}()", operation.name()),
                self.operands(*operation, operands),
            ),
            Drawing::If(condition, yes, no) => {
                Statement::If(self.text(condition), self.body(yes), self.body(no))
            }
            Drawing::For(variable, over, body) => {
                let (over, outer) = (self.text(over), self.enter(&[*variable], &figure.free));
                let statement = Statement::Call(
                    format!("for ({} = {over})", self.variables[*variable]),
                    self.body(body),
                );
                self.leave(outer);
                statement
            }
            Drawing::Let(lets, body) => {
                let outer =
                    self.enter(&lets.iter().map(|entry| entry.0).collect::<Vec<_>>(), &figure.free);
                let statement = Statement::Call(
                    format!("let ({})", self.text(&Expr::assignments(lets))),
                    self.members(body),
                );
                self.leave(outer);
                statement
            }
        }
    }

    fn operands(&mut self, operation: Operation, operands: &[Figure]) -> Vec<Statement> {
        let apart = match operation {
            Operation::Union | Operation::Hull => 0,
            Operation::Difference => 1,
            _ => operands.len(),
        };
        let mut statements = Vec::new();
        for operand in &operands[..apart] {
            match &operand.drawing {
                Drawing::Boolean(inner, earlier)
                    if *inner == operation && self.module_name(operand).is_none() =>
                {
                    statements.extend(self.operands(operation, earlier))
                }
                _ => statements.push(self.single(operand)),
            }
        }
        statements.extend(self.united(&operands[apart..]));
        statements
    }
}
