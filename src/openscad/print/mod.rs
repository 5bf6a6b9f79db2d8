//! Writes an [`ir::File`](File) as text. It chooses the names, the brackets, which statements
//! become modules of their own, and the order of the definitions, from the IR alone.
//!
//! A file reads from the top down: parameters, constants, checks, the scene, and then each
//! function and module in the order of its first use, with the helpers last. So the statements are
//! written first, and each callable that they name joins a queue that is worked off afterwards.

mod choices;
mod comments;
mod constants;
mod definitions;
mod expr;
mod names;
mod parameters;
mod quality;
mod statement;
#[cfg(test)]
mod tests;

pub use names::parameter_names;
pub use parameters::hidden_parameters;

use super::ir::VariableId;
use super::ir::{Assignment, Body, CommentId, File, Name, Reference, References};
use super::{layout, spell};
use choices::Choices;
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
    /// The name of the nearest solid round the present statement that is labelled with it.
    current_label: Option<&'f str>,
    choices: Choices<'f, F>,
    written_comments: FxHashSet<CommentId>,
    /// The variables that the `let`s of the present line have bound.
    bound_in_line: Vec<VariableId>,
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
    let [definitions, fixed_text] = printer.callables();
    sections.extend(definitions);
    sections.push(printer.stray_comments());
    sections.extend(fixed_text);
    if printer.statements_written > MOST_STATEMENTS || printer.exprs_written > MOST_EXPRS {
        return Err(TooLarge);
    }
    sections.retain(|section| !section.is_empty());
    Ok(sections.join("\n"))
}

impl<'f, F> Printer<'f, F> {
    fn new(file: &'f File<F>, live: &References, constants: &[Assignment]) -> Self {
        let parameters = file.parameters.iter().map(|entry| entry.0);
        let mut choices = Choices::new();
        Self {
            file,
            names: Names::new(file, constants, quality::inherited_segments(file, live)),
            globals: parameters.chain(variables_of(constants)).collect(),
            uses: count_uses(file, live, &mut choices),
            choices,
            written_comments: FxHashSet::default(),
            bound_in_line: Vec::new(),
            current_module: None,
            current_label: None,
            statements_written: 0,
            exprs_written: 0,
        }
    }

    /// The sections above the statements: the title, the Customizer's part, and the hidden part.
    fn head(&mut self, constants: &[Assignment]) -> Vec<String> {
        let title = spell::comment(&format!("Converted from {} by burin.", self.file.source));
        let mut entries = Vec::new();
        for (variable, parameter) in &self.file.parameters {
            entries.push((parameter, self.remarks_on(Reference::Variable(*variable)).above));
        }
        let mut hidden = parameters::hidden(&entries) + &self.constants(constants);
        if !hidden.is_empty() {
            hidden.insert_str(0, parameters::HIDDEN);
        }
        let header = header(&self.file.comments.header);
        vec![header + &title + "\n", parameters::offered(&entries), hidden]
    }

    /// A section for each callable that has been named, and for those that these name in turn:
    /// first those that come from the script, and then the helpers and tables.
    fn callables(&mut self) -> [Vec<String>; 2] {
        let mut sections = Vec::new();
        let mut helpers = Vec::new();
        let mut tables = Vec::new();
        while let Some((name, callable)) = self.names.next_unwritten() {
            match callable {
                Callable::Helper(helper) => {
                    let reads = helper.reads_tolerance();
                    let tolerance = reads.then(|| self.names.variable(self.file.tolerance));
                    let tolerance = tolerance.unwrap_or_default().to_owned();
                    let name_of = |helper| self.names.helper(helper).to_owned();
                    helpers.push(helper.definition(&tolerance, name_of));
                }
                Callable::Definition(id) => match self.file.definitions[id].body {
                    Body::Table(_) => tables.push(self.definition(&name, id)),
                    Body::Function(_) | Body::Module(_) => {
                        sections.push(self.definition(&name, id))
                    }
                },
                Callable::Extracted(statement) => sections.push(self.extracted(&name, statement)),
            }
        }
        [sections, [helpers, tables].concat()]
    }
}

/// The author's `lines` for the head of a file, with a line to set them off from what follows.
pub fn header(lines: &[String]) -> String {
    let blank = (!lines.is_empty()).then_some("");
    let lines = lines.iter().map(String::as_str).chain(blank);
    lines.map(|line| spell::comment(line) + "\n").collect()
}

/// How many parents each live statement has.
fn count_uses<'f, F>(
    file: &'f File<F>,
    live: &References,
    choices: &mut Choices<'f, F>,
) -> FxHashMap<*const (), u32> {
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
            match choices.of(statement) {
                Some(transformed) => pending.push(transformed.shape),
                None => pending.extend(statement.kind.children()),
            }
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
