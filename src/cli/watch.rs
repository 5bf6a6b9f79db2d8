//! `--watch`. It looks at the files by name, so an editor that replaces one is seen like any other.

use super::{Context, Done, Failure};
use crate::front::is_dash;
use burin::wording::counted;
use std::path::PathBuf;
use std::time::Duration;

const POLL: Duration = Duration::from_millis(100);
/// Time for an editor to finish saving.
const SETTLE: Duration = Duration::from_millis(50);

/// Runs `command`, and again each time that a file which it read changes.
pub fn watch(files: &[PathBuf], command: impl Fn() -> Done, context: &Context) -> Done {
    let Context { inputs, terminal, .. } = context;
    if files.iter().any(|file| is_dash(file)) {
        let message = "`--watch` needs a file; standard input cannot be watched";
        return Err(Failure::Usage(message.into()));
    }
    loop {
        inputs.forget();
        match command() {
            stop @ Err(Failure::Usage(_) | Failure::ClosedPipe) => return stop,
            result => _ = terminal.conclude(result),
        }
        let count = counted(inputs.paths().len(), "file", "files");
        terminal.note(&format!("watching {count}; Ctrl-C stops"));
        inputs.wait_for_save(POLL, SETTLE);
    }
}
