//! `burin fmt`

use super::output::Batch;
use super::run::for_each_file;
use super::{Context, Done, Failure, Inputs, error};
use crate::front::is_dash;
use std::path::{Path, PathBuf};

/// Formats each file in place, or with `check` only says which would change.
pub fn format(files: &[PathBuf], check: bool, context: &Context) -> Done {
    let terminal = &context.terminal;
    if terminal.json && !check && files.iter().any(|file| is_dash(file)) {
        return Err(Failure::Usage("`--json` and `-` would both write to standard output".into()));
    }
    for_each_file(files, terminal, |file, entry| {
        let formatted = context.workspace.format(file)?;
        entry["changed"] = formatted.is_changed.into();
        match (check, formatted.is_changed) {
            (true, true) => {
                terminal.note(&format!("{} is not formatted", file.display()));
                Err(Failure::Reported)
            }
            (false, _) if is_dash(file) => terminal.bytes(&formatted.bytes),
            (false, true) => replace(file, &formatted.bytes, context),
            (_, false) => Ok(()),
        }
    })
}

fn replace(file: &Path, bytes: &[u8], context: &Context) -> Done {
    // Renaming over it would work, but whoever made it so did not want it changed.
    if file.metadata().is_ok_and(|facts| facts.permissions().readonly()) {
        return Err(error(format!("cannot write {}: it is read-only", file.display())).into());
    }
    let mut batch = Batch::new(&Inputs::default());
    batch.stage(file, |out| out.write_all(bytes))?;
    batch.commit(&context.terminal)
}
