//! A script with the files that it uses: parsed, checked for form, and with its calls resolvable.

use super::builtins::{self, Binding};
use super::{Files, variables};
use crate::diagnostic::{Problem, Result, Span, excerpt};
use crate::eval::{Form, Formal, Term, Value};
use crate::limits::{self, grouped};
use crate::syntax::{self, Ident, Name, Sources};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};

pub type Names = IndexSet<Name, FxBuildHasher>;

/// One file. Each has top-level variables of its own.
pub struct Unit {
    pub term: Term,
    /// Those that it assigns, in the order written.
    pub variables: Names,
    base: u32,
    uses: FxHashMap<Name, usize>,
    /// More than one function means that two used files offer the name.
    functions: FxHashMap<Name, Vec<usize>>,
}

pub struct Function {
    pub name: Name,
    pub parameters: Vec<Formal>,
    pub body: Term,
    pub unit: usize,
    pub span: Span,
}

#[derive(Default)]
pub struct Program {
    pub sources: Sources,
    /// The main file is the first.
    pub units: Vec<Unit>,
    pub functions: Vec<Function>,
    /// About how the files were read.
    pub warnings: Vec<Problem>,
}

#[derive(Clone)]
pub enum Callee {
    /// Its number, and for each argument the parameter that it is for.
    Function(usize, Vec<usize>),
    Builtin(Binding),
}

impl Callee {
    /// The position of the argument that a call changes in place and gives back, if it does that.
    pub fn changed_argument(&self) -> Option<usize> {
        match self {
            Self::Builtin(binding) if binding.row.changes_in_place() => {
                binding.order.iter().position(|&parameter| parameter == 0)
            }
            _ => None,
        }
    }
}

struct Loader<'a> {
    program: &'a mut Program,
    files: &'a dyn Files,
    loaded: FxHashMap<PathBuf, usize>,
    /// The files being read, outermost first.
    chain: Vec<(PathBuf, PathBuf)>,
}

impl Program {
    /// On failure the program still holds the sources that the problems point into.
    pub fn load(
        &mut self,
        path: &Path,
        bytes: &[u8],
        files: &dyn Files,
    ) -> Result<(), Vec<Problem>> {
        Loader {
            program: self,
            files,
            loaded: FxHashMap::default(),
            chain: Vec::new(),
        }
        .unit(path, bytes)
        .map(drop)
    }

    pub fn unit_at(&self, span: Span) -> usize {
        self.units.partition_point(|unit| unit.base <= span.start) - 1
    }

    /// The unit that a `use` at `span` names.
    pub fn used(&self, path: &str, span: Span) -> usize {
        self.units[self.unit_at(span)].uses[path]
    }

    /// A path in a script is relative to that script's folder.
    pub fn path_from(&self, span: Span, path: &str) -> PathBuf {
        self.sources
            .file(span)
            .path
            .parent()
            .unwrap_or(Path::new(""))
            .join(path)
    }

    /// What a call names. A script's function comes before a built-in, so new built-ins break nothing.
    pub fn resolve(&self, call: &Term) -> Result<Callee> {
        let Form::Call { callee, arguments } = &call.form else {
            return Err(Problem::new("this is not a call").at(call.span));
        };
        let name = &callee.text;
        let labels = arguments.iter().filter_map(|argument| argument.label.as_ref());
        let labels: &Vec<Name> = &labels.map(|label| label.text.clone()).collect();
        let unit = &self.units[self.unit_at(call.span)];
        let positional = arguments.len() - labels.len();
        let callee = match unit.functions.get(name).map(Vec::as_slice) {
            Some(&[number]) => self.functions[number]
                .bind(positional, labels)
                .map(|order| Callee::Function(number, order)),
            Some(several) => {
                let files: Vec<String> = several
                    .iter()
                    .map(|&number| {
                        self.sources
                            .file(self.functions[number].span)
                            .path
                            .display()
                            .to_string()
                    })
                    .collect();
                Err(Problem::new(format!("`{name}` is defined in both {}", files.join(" and ")))
                    .help("rename one of them"))
            }
            None if builtins::exists(name) => {
                builtins::bind(name, positional, labels).map(Callee::Builtin)
            }
            None => {
                let known = unit
                    .functions
                    .keys()
                    .map(|name| &**name)
                    .chain(builtins::names().map(|name| -> &str { name }));
                let problem = Problem::new(format!("there is no function `{}`", excerpt(name)))
                    .at(callee.span);
                Err(match builtins::ours_for_openscad(name) {
                    Some(ours) => problem.help(format!("here that is `{ours}`")),
                    None => problem.suggest(name, known),
                })
            }
        };
        callee.map_err(|problem| problem.at(call.span))
    }

    /// Calls and variables that would fail if they were reached.
    pub fn unreached_faults(&self) -> Vec<Problem> {
        let bodies = self
            .functions
            .iter()
            .map(|function| (&function.body, function.unit, function.locals()));
        let mut faults = Vec::new();
        for (body, unit, locals) in self
            .units
            .iter()
            .enumerate()
            .map(|(number, unit)| (&unit.term, number, Names::default()))
            .chain(bodies)
        {
            let globals = &self.units[unit].variables;
            let found = body.walk().filter_map(|term| match &term.form {
                Form::Call { .. } => self.resolve(term).err(),
                Form::Deref { variable: Ident { text: name, .. } }
                    if !locals.contains(name) && !globals.contains(name) =>
                {
                    variables::fallback(name, term.span, locals.iter().chain(globals)).err()
                }
                _ => None,
            });
            faults.extend(found.take(20));
        }
        faults.iter_mut().for_each(|fault| {
            fault
                .0
                .message
                .insert_str(0, "this was not reached, but would fail: ")
        });
        faults
    }
}

impl Function {
    pub fn locals(&self) -> Names {
        let parameters = self.parameters.iter().map(|parameter| &parameter.name.text);
        let inside = self
            .parameters
            .iter()
            .filter_map(|parameter| parameter.default.as_ref())
            .chain([&self.body])
            .flat_map(Term::walk);
        parameters.chain(inside.filter_map(Term::assigns)).cloned().collect()
    }

    fn bind(&self, positional: usize, labels: &[Name]) -> Result<Vec<usize>> {
        let names: Vec<&str> = self
            .parameters
            .iter()
            .map(|parameter| &*parameter.name.text)
            .collect();
        let required = |index: usize| self.parameters[index].default.is_none();
        builtins::match_arguments(&self.name, &names, names.len(), required, positional, labels)
            .map_err(|problem| {
                let shown = self.parameters.iter().map(|Formal { name, default }| {
                    format!("{name}{}", if default.is_some() { ": …" } else { "" })
                });
                problem.help(format!(
                    "it is called as `{}({})`",
                    self.name,
                    shown.collect::<Vec<_>>().join(", ")
                ))
            })
    }
}

impl Loader<'_> {
    fn unit(&mut self, path: &Path, bytes: &[u8]) -> Result<usize, Vec<Problem>> {
        if bytes.len() + self.program.sources.bytes() > limits::SOURCE_BYTES {
            return Err(vec![Problem::new(format!(
                "{} takes the source past the limit of {} MiB",
                path.display(),
                limits::SOURCE_BYTES >> 20
            ))]);
        }
        let (text, guessed) = syntax::decode(bytes);
        let file = self.program.sources.add(path.to_owned(), text);
        let term = syntax::parse(&file)?;
        let number = self.program.units.len();
        let variables = term.walk().filter_map(Term::assigns).cloned().collect();
        self.program.units.push(Unit {
            term: term.clone(),
            variables,
            base: file.base,
            uses: FxHashMap::default(),
            functions: FxHashMap::default(),
        });
        if guessed {
            let is_foreign = |term: &&Term| {
                matches!(term.as_value(), Some(Value::Str(text)) if !text.is_ascii())
                    && !self.program.sources.text(term.span).is_ascii()
            };
            let warning =
                Problem::new("this file is not UTF-8, so this string was read as Windows-1252")
                    .help("if its letters are wrong, save the file as UTF-8");
            let doubtful = term.walk().find(is_foreign).map(|string| warning.at(string.span));
            self.program.warnings.extend(doubtful);
        }
        let misplaced = check_form(&term);
        if !misplaced.is_empty() {
            return Err(misplaced);
        }
        let identity = self.files.identity(path);
        self.chain.push((identity.clone(), path.to_owned()));
        self.link(number, &term)?;
        self.chain.pop();
        self.loaded.insert(identity, number);
        Ok(number)
    }

    fn link(&mut self, number: usize, term: &Term) -> Result<(), Vec<Problem>> {
        let (mut offered, mut own) =
            (FxHashMap::<Name, Vec<usize>>::default(), FxHashMap::default());
        for statement in term.statements() {
            match &statement.form {
                Form::Use { path } => {
                    let used = self.used(path, statement.span).map_err(|problems| {
                        problems
                            .into_iter()
                            .map(|problem| problem.at(statement.span))
                            .collect::<Vec<_>>()
                    })?;
                    self.program.units[number].uses.insert(path.clone(), used);
                    for (name, functions) in &self.program.units[used].functions {
                        let known = offered.entry(name.clone()).or_default();
                        known.extend(functions);
                        known.sort_unstable();
                        known.dedup();
                    }
                }
                Form::Function { name, parameters, body } => {
                    own.insert(name.text.clone(), vec![self.program.functions.len()]);
                    self.program.functions.push(Function {
                        name: name.text.clone(),
                        parameters: parameters.clone(),
                        body: body.clone(),
                        unit: number,
                        span: statement.span,
                    });
                }
                _ => {}
            }
        }
        offered.extend(own);
        self.program.units[number].functions = offered;
        Ok(())
    }

    fn used(&mut self, written: &str, span: Span) -> Result<usize, Vec<Problem>> {
        let path = self.program.path_from(span, written);
        let identity = self.files.identity(&path);
        if let Some(start) = self.chain.iter().position(|link| link.0 == identity) {
            let cycle: Vec<String> = self.chain[start..]
                .iter()
                .map(|link| &link.1)
                .chain([&path])
                .map(|path| path.display().to_string())
                .collect();
            return Err(vec![
                Problem::new(format!("`use` goes round in a cycle: {}", cycle.join(" → ")))
                    .help("move what they share into a file of its own"),
            ]);
        }
        if self.chain.len() > limits::NESTING as usize {
            return Err(vec![Problem::new(format!(
                "`use` is nested past the limit of {} deep",
                grouped(limits::NESTING)
            ))]);
        }
        match self.loaded.get(&identity) {
            Some(&unit) => Ok(unit),
            None => self.unit(
                &path,
                &self
                    .files
                    .read(&path, limits::SOURCE_BYTES)
                    .map_err(|problem| vec![problem])?,
            ),
        }
    }
}

/// Finds statements that stand where they cannot, and names that are declared twice.
fn check_form(unit: &Term) -> Vec<Problem> {
    let mut problems = Vec::new();
    let mut declared = FxHashSet::default();
    for statement in unit.statements() {
        let mut complain =
            |message: String, span: Span| problems.push(Problem::new(message).at(span));
        match &statement.form {
            Form::Function { name: Ident { text: name, .. }, parameters, .. } => {
                if !declared.insert((true, name)) {
                    complain(format!("the function `{name}` is defined twice"), statement.span);
                }
                let mut seen = FxHashSet::default();
                if let Some(Formal { name: twice, .. }) =
                    parameters.iter().find(|parameter| !seen.insert(&parameter.name.text))
                {
                    complain(
                        format!("`{name}` has two parameters named `{twice}`"),
                        statement.span,
                    );
                }
            }
            Form::Param { variable: Ident { text: name, .. }, .. }
                if !declared.insert((false, name)) =>
            {
                complain(format!("the parameter `{name}` is declared twice"), statement.span)
            }
            Form::Param { default, .. }
                if !matches!(
                    default.as_value(),
                    Some(Value::Int(_) | Value::Real(_) | Value::Bool(_) | Value::Str(_))
                ) =>
            {
                complain(
                    "a parameter's default must be a plain number, string, `true` or `false`"
                        .into(),
                    default.span,
                );
            }
            _ => {}
        }
        let in_function = matches!(statement.form, Form::Function { .. });
        let is_declaration =
            in_function || matches!(statement.form, Form::Param { .. } | Form::Use { .. });
        let roots = if is_declaration {
            statement.children().collect()
        } else {
            vec![statement]
        };
        for term in roots.into_iter().flat_map(Term::walk) {
            let message = match term.form {
                Form::Function { .. } => "`fn` can stand only at the top level of a file",
                Form::Param { .. } => "`param` can stand only at the top level of a file",
                Form::Use { .. } => "`use` can stand only at the top level of a file",
                Form::Return { .. } if !in_function => "`return` can stand only inside a function",
                Form::Frame { .. } => {
                    "`frame` is a call under way, as a trace shows it; it cannot be run"
                }
                _ => continue,
            };
            complain(message.into(), term.span);
        }
    }
    problems.truncate(20);
    problems
}
