//! A parsed script, and running it.

use super::host::RunHost;
use super::threads::on_large_stack;
use super::{Design, Diagnostic, Error, Options, Parameter, Value, Workspace};
use crate::diagnostic::Problem;
use crate::eval::{Outcome, Program, State, fast, params};
use crate::kernel::Mesher;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

/// A parsed script or term, with the files that it uses.
#[derive(Clone)]
pub struct Script {
    pub(crate) program: Arc<Program>,
    pub(crate) workspace: Workspace,
}

impl Script {
    /// Reads a file from the disk, as [`Workspace::load`] does, but keeps no meshes between runs.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Workspace::default().with_cache_bytes(0).load(path)
    }

    /// Parses `text` as if it were the file at `path`, which also says where `use` and `import`
    /// look on the disk. It keeps no meshes between runs.
    pub fn parse(path: impl AsRef<Path>, text: &str) -> Result<Self, Error> {
        Workspace::default().with_cache_bytes(0).parse(path, text)
    }

    /// Runs the script. Nothing is meshed yet, except what the script itself measures.
    pub fn run(&self, options: &Options) -> Result<Design, Error> {
        let mut output = Vec::new();
        let design = self.run_printing(options, |line| output.push(line.to_owned()))?;
        Ok(Design { output, ..design })
    }

    /// As [`Self::run`], but each line that the script prints goes to `on_print` at once, even if
    /// the run then fails, and not to [`Design::output`].
    pub fn run_printing(
        &self,
        options: &Options,
        mut on_print: impl FnMut(&str) + Send,
    ) -> Result<Design, Error> {
        self.run_on(options, &mut on_print, fast::run)
    }

    /// The parameters that a run with these options declares before it ends, well or badly.
    pub fn parameters(&self, options: &Options) -> Result<Vec<Parameter>, Error> {
        let settings = options
            .settings(&self.program)
            .map_err(|problem| self.error(problem))?;
        let found = on_large_stack(|| {
            let mut silent = |_: &str| {};
            let mut host = RunHost::new(self.mesher(options), &self.workspace, &mut silent);
            fast::parameters(State::new(&self.program, &settings, &mut host))
        });
        options.cancel.check().map_err(|problem| self.error(problem))?;
        Ok(Parameter::all(&found, &self.program.sources))
    }

    /// The name and the default of each `param` of the main file. Nothing is run.
    pub fn defaults(&self) -> Vec<(&str, Value)> {
        let declared = params::declared(&self.program).into_iter();
        declared
            .map(|(name, default)| (&**name, Value::of(default)))
            .collect()
    }

    /// A warning for each call or variable that would fail if it were reached. A run that ends well
    /// gives these among its own. Nothing is run.
    pub fn faults(&self) -> Vec<Diagnostic> {
        let faults = on_large_stack(|| self.program.unreached_faults());
        Diagnostic::warnings(&faults, &self.program.sources)
    }

    /// The main file, as it was named.
    pub fn path(&self) -> &Path {
        &self.program.sources.file(Default::default()).path
    }

    /// Runs the script on one of the two evaluators.
    pub(super) fn run_on(
        &self,
        options: &Options,
        on_print: &mut (dyn FnMut(&str) + Send),
        evaluator: impl FnOnce(State) -> Result<Outcome, Problem> + Send,
    ) -> Result<Design, Error> {
        let design = on_large_stack(|| {
            let settings = options.settings(&self.program)?;
            let mut host = RunHost::new(self.mesher(options), &self.workspace, on_print);
            let mut outcome = evaluator(State::new(&self.program, &settings, &mut host))?;
            // The search for slips gives up in silence when it is cancelled.
            options.cancel.check()?;
            outcome.warnings.splice(..0, options.warnings.iter().cloned());
            let mesher = host.mesher;
            Ok(Design {
                script: self.clone(),
                settings,
                outcome,
                mesher,
                printer: options.printer,
                output: Vec::new(),
            })
        });
        design.map_err(|problem| self.error(problem))
    }

    fn mesher(&self, options: &Options) -> Mesher {
        let mut mesher = Mesher::default();
        mesher.control.kernel = options.kernel;
        mesher.control.progress = options.progress.clone();
        mesher.control.cancel = options.cancel.clone();
        mesher.cache = self.workspace.cache.clone();
        mesher
    }

    pub(crate) fn error(&self, problem: Problem) -> Error {
        Error::new(problem, &self.program.sources)
    }
}

impl fmt::Debug for Script {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_tuple("Script").field(&self.path()).finish()
    }
}
