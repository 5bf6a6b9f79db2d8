//! Writes an [`ir::File`](File) as text. It chooses the names, the brackets, which statements
//! become modules of their own, and the order of the definitions, from the IR alone.
//!
//! A file reads from the top down: parameters, constants, checks, the scene, and then each
//! function and module in the order of its first use, with the helpers last. So the statements are
//! written first, and each callable that they name joins a queue that is worked off afterwards.

mod expr;
mod names;
mod parameters;
mod statement;
#[cfg(test)]
mod tests;

pub use names::parameter_names;
pub use parameters::hidden_parameters;

use super::ir::{Assignment, Body, Definition, File, Formal, Reference, Statement};
use super::ir::{Name, References, StatementKind, VariableId};
use super::{layout, spell};
use names::{Callable, Names};
use rustc_hash::{FxHashMap, FxHashSet};

/// A statement that uses a local variable is written out at each use, which can multiply.
const MOST_STATEMENTS: usize = 500_000;
/// So can an expression that branches share.
const MOST_EXPRS: usize = 20_000_000;

/// The file would have too many statements or expressions to be of use.
#[derive(Debug)]
pub struct TooLarge;

/// The state of writing one file.
struct Printer<'f, F> {
    file: &'f File<F>,
    names: Names<'f, F>,
    /// The variables that are in scope everywhere.
    globals: FxHashSet<VariableId>,
    /// How many places each statement is used in, by its identity.
    uses: FxHashMap<*const (), u32>,
    /// The name of the solid whose module is being written. Its earlier stages stay inside it.
    current_module: Option<&'f Name>,
    statements_written: usize,
    exprs_written: usize,
}

/// The text of `file`.
pub fn print<F>(file: &File<F>) -> Result<String, TooLarge> {
    let live = file.live();
    let constants: Vec<Assignment> = file
        .constants
        .iter()
        .filter(|constant| live.contains(Reference::Variable(constant.variable)))
        .cloned()
        .collect();
    let mut printer = Printer::new(file, &live, &constants);
    let mut sections = printer.head(&constants);
    for statement in [&file.checks, &file.scene] {
        sections.push(text_of(&printer.union_members(statement)));
    }
    sections.extend(printer.callables());
    if printer.statements_written > MOST_STATEMENTS || printer.exprs_written > MOST_EXPRS {
        return Err(TooLarge);
    }
    sections.retain(|section| !section.is_empty());
    Ok(sections.join("\n"))
}

impl<'f, F> Printer<'f, F> {
    fn new(file: &'f File<F>, live: &References, constants: &[Assignment]) -> Self {
        let parameters = file.parameters.iter().map(|entry| entry.0);
        Self {
            file,
            names: Names::new(file, constants),
            globals: parameters.chain(variables_of(constants)).collect(),
            uses: count_uses(file, live),
            current_module: None,
            statements_written: 0,
            exprs_written: 0,
        }
    }

    /// The sections above the statements: the title, the Customizer's part, and the hidden part.
    fn head(&mut self, constants: &[Assignment]) -> Vec<String> {
        let title = spell::comment(&format!("Converted from {} by burin.", self.file.source));
        let parameters = Vec::from_iter(self.file.parameters.iter().map(|entry| &entry.1));
        let mut hidden = parameters::fixed(&parameters) + &text_of(&self.assignments(constants));
        if !hidden.is_empty() {
            hidden.insert_str(0, parameters::HIDDEN);
        }
        vec![title + "\n", parameters::offered(&parameters), hidden]
    }

    /// A section for each callable that has been named, and for those that these name in turn.
    fn callables(&mut self) -> Vec<String> {
        let mut sections = Vec::new();
        let mut helpers = Vec::new();
        let mut tables = Vec::new();
        while let Some((name, callable)) = self.names.next_unwritten() {
            match callable {
                Callable::Helper(helper) => {
                    let tolerance = spell::number(self.file.tolerance);
                    let name_of = |helper| self.names.helper(helper).to_owned();
                    helpers.push(helper.definition(&tolerance, name_of));
                }
                Callable::Definition(id) => {
                    let definition = &self.file.definitions[id];
                    let text = self.definition(&name, definition);
                    match definition.body {
                        Body::Table(_) => tables.push(text),
                        Body::Function(_) | Body::Module(_) => sections.push(text),
                    }
                }
                Callable::Extracted(statement) => sections.push(self.extracted(&name, statement)),
            }
        }
        sections.extend(helpers);
        sections.extend(tables);
        sections
    }

    fn definition(&mut self, name: &str, definition: &'f Definition<F>) -> String {
        let variables = definition.formals.iter().map(|formal| formal.variable);
        let shadowed = self.names.bind(variables, &definition.free());
        let formals = Vec::from_iter(definition.formals.iter().map(|formal| self.formal(formal)));
        let head = format!("{name}({})", formals.join(", "));
        let mut lines = Vec::from_iter(definition.comment.as_deref().map(comment));
        self.current_module = None;
        lines.push(match &definition.body {
            Body::Function(expr) => {
                layout::Statement::Line(format!("function {head} = {};", self.expr(expr)))
            }
            Body::Table(rows) => {
                let rows = rows.iter().filter_map(spell::literal).collect();
                layout::Statement::Table(format!("function {head} ="), rows)
            }
            Body::Module(body) => {
                let block = self.module_block(body, &definition.formals);
                layout::Statement::Block(format!("module {head}"), block)
            }
        });
        self.names.restore(shadowed);
        text_of(&lines)
    }

    fn formal(&self, formal: &Formal) -> String {
        let name = self.names.variable(formal.variable);
        match formal.default.as_ref().and_then(spell::literal) {
            Some(default) => format!("{name} = {default}"),
            None => name.to_owned(),
        }
    }

    /// The module that a named or shared statement has become.
    fn extracted(&mut self, name: &str, statement: &'f Statement<F>) -> String {
        self.current_module = statement.name.get();
        let mut lines = Vec::new();
        if let StatementKind::Points(_, origin) = &statement.kind {
            lines.push(comment(origin));
        }
        lines.push(layout::Statement::Block(format!("module {name}()"), self.inlined(statement)));
        text_of(&lines)
    }
}

/// How many parents each live statement has.
fn count_uses<F>(file: &File<F>, live: &References) -> FxHashMap<*const (), u32> {
    let mut pending = vec![&file.checks, &file.scene];
    for reference in live.iter() {
        if let Reference::Definition(id) = reference
            && let Body::Module(body) = &file.definitions[id].body
        {
            pending.push(body);
        }
    }
    let mut uses = FxHashMap::default();
    while let Some(statement) = pending.pop() {
        let count = uses.entry(statement.identity()).or_default();
        *count += 1;
        if *count == 1 {
            pending.extend(statement.kind.children());
        }
    }
    uses
}

fn variables_of(assignments: &[Assignment]) -> impl Iterator<Item = VariableId> {
    assignments.iter().map(|assignment| assignment.variable)
}

fn comment(text: &str) -> layout::Statement {
    layout::Statement::Line(spell::comment(text))
}

fn text_of(statements: &[layout::Statement]) -> String {
    let mut text = String::new();
    for statement in statements {
        statement.write(0, &mut text);
    }
    text
}
