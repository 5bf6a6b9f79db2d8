//! A script with the files that it uses: parsed, checked for form, and with its names resolved.

use super::resolve::{Resolution, Variables};
use super::{Files, Form, Formal, Term, Value, placement, standard};
use crate::diagnostic::{Problem, Result, Span};
use crate::limits::{self, grouped};
use crate::syntax::{self, Name, Sources};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};

/// The functions that each name may mean. More than one means that two used files offer the name.
pub type FunctionTable = FxHashMap<Name, Vec<usize>>;

/// One file. Each has top-level variables of its own.
pub struct Unit {
    pub term: Term,
    pub variables: Variables,
    /// What each name that it calls may mean.
    pub functions: FunctionTable,
    base: u32,
    /// The unit that each of its `use`s names.
    pub uses: FxHashMap<Name, usize>,
}

/// A function that a script defines.
pub struct Function {
    pub name: Name,
    pub name_span: Span,
    pub parameters: Vec<Formal>,
    pub body: Term,
    /// Its parameters, then what it assigns.
    pub locals: Variables,
    pub unit: usize,
    /// The whole definition.
    pub span: Span,
}

/// All that is known before a run.
#[derive(Default)]
pub struct Program {
    pub sources: Sources,
    /// The main file is the first.
    pub units: Vec<Unit>,
    pub functions: Vec<Function>,
    /// About how the files were read, and what their text shows.
    pub warnings: Vec<Problem>,
    pub(super) resolution: Resolution,
}

/// Reads a file and, depth first, those that it uses.
struct Loader<'a> {
    program: &'a mut Program,
    files: &'a dyn Files,
    /// The units that are complete, by [`Files::identity`].
    loaded: FxHashMap<PathBuf, usize>,
    /// The files being read, outermost first.
    chain: Vec<OpenFile>,
    /// Whether it leaves out a statement that has an error, and a `use` that fails.
    is_lenient: bool,
}

/// A file that waits for those that it uses.
struct OpenFile {
    identity: PathBuf,
    path: PathBuf,
}

impl Program {
    /// On failure the program still holds the sources that the problems point into.
    pub fn load(
        &mut self,
        path: &Path,
        bytes: &[u8],
        files: &dyn Files,
    ) -> Result<(), Vec<Problem>> {
        Loader::new(self, files, false).unit(path, bytes)?;
        self.warnings.extend(self.misuses());
        Ok(())
    }

    /// For an editor, and not to be run: it leaves out what has an error. It takes only a script.
    pub fn load_what_is_sound(
        &mut self,
        path: &Path,
        bytes: &[u8],
        files: &dyn Files,
    ) -> Result<(), Vec<Problem>> {
        Loader::new(self, files, true).unit(path, bytes).map(drop)
    }

    /// The unit whose text holds `span`.
    pub fn unit_at(&self, span: Span) -> usize {
        self.units.partition_point(|unit| unit.base <= span.start) - 1
    }

    /// The unit that a `use` at `span` names.
    pub fn used(&self, path: &str, span: Span) -> usize {
        self.units[self.unit_at(span)].uses[path]
    }

    fn is_standard(&self, unit: usize) -> bool {
        let start = self.units[unit].base;
        standard::holds(&self.sources, Span { start, end: start })
    }

    /// What `use` of a unit brings in. A standard module offers only its own public functions.
    fn offers(&self, unit: usize) -> impl Iterator<Item = (&Name, &Vec<usize>)> {
        let offers_all = !self.is_standard(unit);
        self.units[unit].functions.iter().filter(move |(name, functions)| {
            offers_all || standard::is_public(name) && self.functions[functions[0]].unit == unit
        })
    }

    /// A path in a script is relative to that script's folder.
    pub fn path_from(&self, span: Span, path: &str) -> PathBuf {
        let folder = self.sources.file(span).path.parent();
        folder.unwrap_or(Path::new("")).join(path)
    }
}

impl Function {
    /// The defaults of its parameters, then its body.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let defaults = self
            .parameters
            .iter()
            .filter_map(|parameter| parameter.default.as_ref());
        defaults.chain([&self.body])
    }
}

impl<'a> Loader<'a> {
    fn new(program: &'a mut Program, files: &'a dyn Files, is_lenient: bool) -> Self {
        Self {
            program,
            files,
            loaded: FxHashMap::default(),
            chain: Vec::new(),
            is_lenient,
        }
    }

    fn unit(&mut self, path: &Path, bytes: &[u8]) -> Result<usize, Vec<Problem>> {
        let number = self.program.units.len();
        let term = self.parse(path, bytes)?;
        if !self.is_lenient {
            placement::check(&term)?;
        }
        let identity = match self.program.is_standard(number) {
            true => path.to_owned(),
            false => self.files.identity(path),
        };
        self.chain
            .push(OpenFile { identity: identity.clone(), path: path.to_owned() });
        let statements = term.statements();
        self.link(number, &statements)?;
        self.chain.pop();
        let first_function = self.program.functions.len();
        self.define_functions(number, &statements);
        self.program
            .resolve_unit(number, first_function..self.program.functions.len());
        self.loaded.insert(identity, number);
        Ok(number)
    }

    /// Adds the file to the sources, and to the units if it parses.
    fn parse(&mut self, path: &Path, bytes: &[u8]) -> Result<Term, Vec<Problem>> {
        if bytes.len() + self.program.sources.bytes() > limits::SOURCE_BYTES {
            return Err(vec![Problem::new(format!(
                "{} takes the source past the limit of {} MiB",
                path.display(),
                limits::SOURCE_BYTES >> 20
            ))]);
        }
        let (text, guessed) = syntax::decode(bytes);
        let file = self.program.sources.add(path.to_owned(), text);
        let is_partial = self.is_lenient && (self.chain.is_empty() || !file.is_term_file());
        let term: Term = if is_partial {
            syntax::parse_what_is_sound(&file)?
        } else {
            syntax::parse(&file)?
        };
        if guessed {
            self.warn_of_encoding(&term);
        }
        self.program.units.push(Unit {
            term: term.clone(),
            variables: Variables::default(),
            functions: FunctionTable::default(),
            base: file.base,
            uses: FxHashMap::default(),
        });
        Ok(term)
    }

    /// Points at the first string that a wrong guess of the encoding would spoil.
    fn warn_of_encoding(&mut self, unit: &Term) {
        let doubtful = unit.walk().find(|term| {
            matches!(term.as_value(), Some(Value::Str(text)) if !text.is_ascii())
                && !self.program.sources.text(term.span).is_ascii()
        });
        if let Some(string) = doubtful {
            let warning =
                Problem::new("this file is not UTF-8, so this string was read as Windows-1252")
                    .help("if its letters are wrong, save the file as UTF-8");
            self.program.warnings.push(warning.at(string.span));
        }
    }

    /// Loads the files that a unit uses, and offers it their functions.
    fn link(&mut self, number: usize, statements: &[&Term]) -> Result<(), Vec<Problem>> {
        let mut offered = FunctionTable::default();
        for statement in statements {
            let Form::Use { path } = &statement.form else { continue };
            let used = match self.used(path, statement.span) {
                Ok(used) => used,
                Err(_) if self.is_lenient => continue,
                Err(problems) => {
                    return Err(problems
                        .into_iter()
                        .map(|problem| problem.at(statement.span))
                        .collect());
                }
            };
            self.program.units[number].uses.insert(path.clone(), used);
            for (name, functions) in self.program.offers(used) {
                let known = offered.entry(name.clone()).or_default();
                known.extend(functions);
                known.sort_unstable();
                known.dedup();
            }
        }
        // A user's function hides a standard one, so that the library can grow and break nothing.
        let is_users =
            |&number: &usize| !self.program.is_standard(self.program.functions[number].unit);
        for known in offered.values_mut() {
            if known.iter().any(is_users) {
                known.retain(is_users);
            }
        }
        self.program.units[number].functions = offered;
        Ok(())
    }

    /// A file's own function hides any that it was offered.
    fn define_functions(&mut self, unit: usize, statements: &[&Term]) {
        for statement in statements {
            let Form::Function { name, parameters, body } = &statement.form else { continue };
            let number = self.program.functions.len();
            self.program.units[unit]
                .functions
                .insert(name.text.clone(), vec![number]);
            self.program.functions.push(Function {
                name: name.text.clone(),
                name_span: name.span,
                parameters: parameters.clone(),
                body: body.clone(),
                locals: Variables::default(),
                unit,
                span: statement.span,
            });
        }
    }

    fn used(&mut self, written: &str, span: Span) -> Result<usize, Vec<Problem>> {
        if written.starts_with(standard::PREFIX) {
            return self.standard_module(written);
        }
        let path = self.program.path_from(span, written);
        let identity = self.files.identity(&path);
        self.allow_use(&path, &identity).map_err(|problem| vec![problem])?;
        if let Some(&unit) = self.loaded.get(&identity) {
            return Ok(unit);
        }
        let bytes = self
            .files
            .read(&path, limits::SOURCE_BYTES)
            .map_err(|problem| vec![problem])?;
        self.unit(&path, &bytes)
    }

    /// The files are never asked, so nothing on disk can stand in for a module, or is watched.
    fn standard_module(&mut self, path: &str) -> Result<usize, Vec<Problem>> {
        let text = standard::text(path).map_err(|problem| vec![problem])?;
        match self.loaded.get(Path::new(path)) {
            Some(&unit) => Ok(unit),
            None => self.unit(Path::new(path), text.as_bytes()),
        }
    }

    fn allow_use(&self, path: &Path, identity: &Path) -> Result<()> {
        if let Some(start) = self.chain.iter().position(|open| open.identity == identity) {
            let paths = self.chain[start..].iter().map(|open| &*open.path).chain([path]);
            let cycle: Vec<String> = paths.map(|path| path.display().to_string()).collect();
            let message = format!("`use` goes round in a cycle: {}", cycle.join(" → "));
            return Err(Problem::new(message).help("move what they share into a file of its own"));
        }
        if self.chain.len() > limits::NESTING as usize {
            let limit = grouped(limits::NESTING);
            return Err(Problem::new(format!("`use` is nested past the limit of {limit} deep")));
        }
        Ok(())
    }
}
