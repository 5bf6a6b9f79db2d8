//! `burin run` and `burin check`

use super::arguments::ModelFlags;
use super::terminal::{diagnostics_json, store_json};
use super::{Done, Failure, Terminal, progress};
use crate::api::Disk;
use crate::diagnostic::counted;
use serde_json::{Value as Json, json};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub fn run(file: &Path, flags: &ModelFlags, disk: &Arc<Disk>, terminal: &Terminal) -> Done {
    let (script, options) = flags.open(file, disk)?;
    let (mut printed, mut written) = (Vec::new(), Ok(()));
    let mut print = |line: &str| match written {
        Ok(()) if terminal.json => printed.push(line.to_owned()),
        Ok(()) => written = progress::aside(|| terminal.line(line)),
        Err(_) => {}
    };
    let design =
        progress::with_bar("running", |progress| script.run_with(&options, progress, &mut print));
    written?;
    let (outcome, sources) = (design?.outcome, &script.program.sources);
    terminal.warnings(&outcome.warnings, sources)?;
    if terminal.json {
        let warnings = diagnostics_json(&outcome.warnings, sources);
        return terminal.json_line(&json!({ "store": store_json(&outcome.store), "output": printed, "steps": outcome.steps, "warnings": warnings }));
    }
    let lines: Vec<String> = outcome
        .store
        .iter()
        .map(|(name, value)| format!("{name} = {value}"))
        .collect();
    if lines.is_empty() {
        Ok(())
    } else {
        terminal.line(&lines.join("\n"))
    }
}

/// Runs `each` on every file, whatever becomes of the others. It adds its findings to the file's JSON.
pub fn for_each_file(
    files: &[PathBuf],
    terminal: &Terminal,
    each: impl Fn(&Path, &mut Json) -> Done,
) -> Done {
    let mut entries = Vec::new();
    for file in files {
        let mut entry =
            json!({ "file": file.to_string_lossy(), "ok": false, "errors": [], "warnings": [] });
        match each(file, &mut entry) {
            Ok(()) => entry["ok"] = true.into(),
            Err(Failure::Input(error)) => {
                terminal.errors(&error);
                entry["errors"] = diagnostics_json(&error.problems, &error.sources);
            }
            Err(Failure::Reported) => {}
            other => return other,
        }
        entries.push(entry);
    }
    let ok = entries.iter().all(|entry| entry["ok"] == true);
    if terminal.json {
        terminal.json_line(&json!({ "ok": ok, "files": entries }))?;
    }
    if ok { Ok(()) } else { Err(Failure::Reported) }
}

pub fn check(files: &[PathBuf], flags: &ModelFlags, disk: &Arc<Disk>, terminal: &Terminal) -> Done {
    for_each_file(files, terminal, |file, entry| {
        let (script, options) = flags.open(file, disk)?;
        let (warnings, meshed) = progress::with_bar("checking", |progress| {
            let design = script.run_with(&options, progress, &mut |_| {})?;
            let mut warnings = design.outcome.warnings.clone();
            // A library, or a script that only calculates, makes no solid and is none the worse.
            let makes_solids = design.outcome.handles.iter().any(|&(_, flat)| !flat);
            let meshed = design
                .frames_to_check()
                .filter(|_| makes_solids)
                .try_for_each(|frame| {
                    design.mesh_frame(frame).map(|mesh| warnings.extend(mesh.warnings))
                });
            Done::Ok((warnings, meshed))
        })?;
        entry["warnings"] = diagnostics_json(&warnings, &script.program.sources);
        let allowed = terminal.warnings(&warnings, &script.program.sources);
        meshed.map_err(|problem| script.error(problem))?;
        allowed?;
        terminal.note(&format!(
            "{}: no errors, {}",
            file.display(),
            counted(warnings.len(), "warning", "warnings")
        ));
        Ok(())
    })
}
