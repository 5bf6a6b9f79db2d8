use super::{Design, Disk, Error, Options, RunHost, on_large_stack};
use crate::diagnostic::Problem;
use crate::eval::{Program, State, fast};
use crate::kernel::{Mesher, Progress};
use crate::limits;
use std::path::Path;
use std::sync::Arc;

/// A parsed script or term, with the files that it uses.
#[derive(Clone)]
pub struct Script {
    pub(crate) program: Arc<Program>,
    pub(crate) disk: Arc<Disk>,
}

impl Script {
    /// Reads a file. One whose name ends in `.term` holds a term, and any other a script.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        on_large_stack(|| Self::open(path, Arc::default()))
    }

    /// Parses `text` as if it were the file at `path`, which also says where `use` and `import` look.
    pub fn parse(path: impl AsRef<Path>, text: &str) -> Result<Self, Error> {
        let path = path.as_ref();
        on_large_stack(|| Self::from_bytes(path, text.as_bytes(), Arc::default()))
    }

    /// Runs the script. Nothing is meshed yet, except what the script itself measures.
    pub fn run(&self, options: &Options) -> Result<Design, Error> {
        on_large_stack(|| {
            let mut output = Vec::new();
            let design =
                self.run_with(options, Arc::default(), &mut |line| output.push(line.to_owned()))?;
            Ok(Design { output, ..design })
        })
    }

    pub(crate) fn open(path: &Path, disk: Arc<Disk>) -> Result<Self, Error> {
        let bytes = disk.read_named(path, limits::SOURCE_BYTES).map_err(Error::unplaced)?;
        Self::from_bytes(
            if path == Path::new("-") {
                Path::new("<stdin>")
            } else {
                path
            },
            &bytes,
            disk,
        )
    }

    pub(crate) fn from_bytes(path: &Path, bytes: &[u8], disk: Arc<Disk>) -> Result<Self, Error> {
        let mut program = Program::default();
        match program.load(path, bytes, &*disk) {
            Ok(()) => Ok(Self { program: Arc::new(program), disk }),
            Err(problems) => Err(Error { problems, sources: program.sources }),
        }
    }

    pub(crate) fn error(&self, problem: Problem) -> Error {
        Error::new(problem, &self.program.sources)
    }

    pub(crate) fn run_with(
        &self,
        options: &Options,
        progress: Arc<Progress>,
        on_print: &mut (dyn FnMut(&str) + Send),
    ) -> Result<Design, Error> {
        let settings = options
            .settings(&self.program)
            .map_err(|problem| self.error(problem))?;
        let mut host = RunHost::new(Mesher::new(options.kernel, progress), &self.disk, on_print);
        let outcome = fast::run(State::new(&self.program, &settings, &mut host))
            .map_err(|problem| self.error(problem))?;
        Ok(Design {
            script: self.clone(),
            settings,
            outcome,
            mesher: host.mesher,
            output: Vec::new(),
        })
    }
}

impl std::fmt::Debug for Script {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_tuple("Script")
            .field(&self.program.sources.file(Default::default()).path)
            .finish()
    }
}
