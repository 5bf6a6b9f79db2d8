//! The command line.
//!
//! It reaches the library as any other program would, through `burin::`. Each command is a function
//! of its flags and a [`Context`], and ends with a [`Failure`] or without one; [`Terminal`] turns
//! that into words and an exit status. `--watch` calls the same function again.

mod arguments;
mod build;
mod format;
mod frames;
mod inspect;
mod interrupt;
mod openscad;
mod output;
mod picture;
mod progress;
mod run;
mod serve;
mod targets;
mod terminal;
mod trace;
mod trials;
mod watch;
mod words;

use crate::front::{Inputs, json};
use arguments::{Arguments, Command};
use burin::{Diagnostic, Error, Severity, Workspace};
use clap::{CommandFactory, Parser};
use std::process::ExitCode;
use terminal::Terminal;

/// What every command works with.
struct Context {
    /// It reads through `inputs`.
    workspace: Workspace,
    inputs: Inputs,
    terminal: Terminal,
}

/// Why a command stops short.
enum Failure {
    /// The input is at fault.
    Input(Vec<Diagnostic>),
    /// The input is at fault or a test failed, and the user has been told.
    Reported,
    Usage(String),
    /// Whoever read standard output has gone.
    ClosedPipe,
}

/// How a command, or a part of one, ends.
type Done<T = ()> = Result<T, Failure>;

/// An error of the command line's own.
fn error(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Severity::Error, message)
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Input(error.diagnostics())
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Input(vec![diagnostic])
    }
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    keep_freed_memory();
    let Arguments { command, json, deny_warnings } = Arguments::parse();
    let inputs = Inputs::default();
    let mut workspace = Workspace::new(inputs.clone());
    if !command.meshes_again() {
        workspace = workspace.with_cache_bytes(0);
    }
    let context = Context {
        workspace,
        inputs,
        terminal: Terminal::new(json, deny_warnings),
    };
    let result = burin::in_thread_pool(|| match command.watched() {
        Some(files) => watch::watch(files, || execute(&command, &context), &context),
        None => execute(&command, &context),
    });
    ExitCode::from(
        context
            .terminal
            .conclude(result.unwrap_or_else(|error| Err(error.into()))),
    )
}

/// glibc gives a large block back to the system when it is freed, and a new one costs a page fault
/// for each page. It stops doing so for blocks up to the largest that has been freed, if that was
/// under 32 MiB: see `M_MMAP_THRESHOLD` in mallopt(3). This one is never touched.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(31 << 20)));
}

fn execute(command: &Command, context: &Context) -> Done {
    match command {
        Command::Build(build) => build::build(build, context),
        Command::Run { file, model, .. } => run::run(file, model, context),
        Command::Check { files, model, .. } => run::check(files, model, context),
        Command::Trace { file, model } => trace::trace(file, model, context),
        Command::Test(test) => trials::test(test, context),
        Command::Inspect { mesh } => inspect::inspect(mesh, context),
        Command::View(view) => serve::view(view, context),
        Command::Fmt { files, check } => format::format(files, *check, context),
        Command::Lsp { .. } => serve::language_server(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "burin", &mut script);
            context.terminal.bytes(&script)
        }
    }
}
