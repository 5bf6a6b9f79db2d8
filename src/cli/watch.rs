//! `--watch`. It looks at the files by name, so an editor that replaces one is seen like any other.

use super::{Done, Failure, Terminal};
use crate::api::Disk;
use crate::diagnostic::counted;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

const POLL: Duration = Duration::from_millis(100);
/// Time for an editor to finish saving.
const SETTLE: Duration = Duration::from_millis(50);

pub fn watch(files: &[PathBuf], once: impl Fn(&Arc<Disk>) -> Done, terminal: &Terminal) -> Done {
    if files.iter().any(|file| file == Path::new("-")) {
        return Err(Failure::Usage(
            "`--watch` needs a file; standard input cannot be watched".into(),
        ));
    }
    loop {
        let disk = Arc::default();
        match once(&disk) {
            stop @ Err(Failure::Usage(_) | Failure::ClosedPipe) => return stop,
            result => _ = terminal.conclude(result),
        }
        terminal.note(&format!(
            "watching {}; Ctrl-C stops",
            counted(disk.paths().len(), "file", "files")
        ));
        while !disk.has_changed() {
            std::thread::sleep(POLL);
        }
        std::thread::sleep(SETTLE);
    }
}
