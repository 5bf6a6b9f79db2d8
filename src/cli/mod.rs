//! The command line: the only code that prints or writes files.

mod arguments;
mod build;
mod frames;
mod inspect;
mod output;
mod presets;
mod progress;
mod run;
mod terminal;
mod trace;
mod trials;
mod watch;

use crate::api::{Disk, Error};
use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use std::process::ExitCode;
use std::sync::Arc;
use terminal::Terminal;
#[cfg(test)]
pub(crate) use terminal::report::render;

/// Why a command stops short.
enum Failure {
    /// The input is at fault.
    Input(Error),
    /// The input is at fault or a test failed, and the user has been told.
    Reported,
    Usage(String),
    /// Whoever read standard output has gone.
    ClosedPipe,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Input(error)
    }
}

impl From<crate::diagnostic::Problem> for Failure {
    fn from(problem: crate::diagnostic::Problem) -> Self {
        Self::Input(Error::unplaced(problem))
    }
}

type Done<T = ()> = Result<T, Failure>;

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    // The work runs inside the pool, on a stack of known size, and hands over no jobs from outside.
    let pool = rayon::ThreadPoolBuilder::new()
        .stack_size(crate::limits::STACK_BYTES)
        .build();
    let terminal = Terminal::new(arguments.json, arguments.deny_warnings);
    let status = match pool {
        Ok(pool) => pool.install(|| terminal.conclude(execute(&arguments.command, &terminal))),
        Err(error) => terminal.conclude(Err(crate::diagnostic::Problem::new(format!(
            "cannot start threads: {error}"
        ))
        .help("set RAYON_NUM_THREADS=1")
        .into())),
    };
    ExitCode::from(status)
}

fn execute(command: &Command, terminal: &Terminal) -> Done {
    let once = |disk: &Arc<Disk>| match command {
        Command::Build(build) => build::build(build, disk, terminal),
        Command::Run { file, model, .. } => run::run(file, model, disk, terminal),
        Command::Check { files, model, .. } => run::check(files, model, disk, terminal),
        Command::Trace { file, model } => trace::trace(file, model, disk, terminal),
        Command::Test(test) => trials::test(test, disk, terminal),
        Command::Inspect { mesh } => inspect::inspect(mesh, disk, terminal),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "burin", &mut script);
            terminal.bytes(&script)
        }
    };
    match command.watched() {
        Some(files) => watch::watch(files, once, terminal),
        None => once(&Arc::default()),
    }
}
