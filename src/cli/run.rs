//! `burin run` and `burin check`

use super::arguments::{MeshFlags, ModelFlags};
use super::{Context, Done, Failure, Terminal, json, progress};
use burin::wording::counted;
use serde_json::{Value as Json, json};
use std::path::{Path, PathBuf};

/// Shows what the script prints, then its variables.
pub fn run(file: &Path, flags: &ModelFlags, context: &Context) -> Done {
    let terminal = &context.terminal;
    let (script, options) = flags.open(file, &context.workspace)?;
    let mut printed = Vec::new();
    let mut written = Ok(());
    let print = |line: &str| match written {
        Ok(()) if terminal.json => printed.push(line.to_owned()),
        Ok(()) => written = progress::aside(|| terminal.line(line)),
        Err(_) => {}
    };
    let design = progress::with_bar("running", &options, || script.run_printing(&options, print));
    written?;
    let design = design?;
    let warnings = design.warnings();
    terminal.warnings(&warnings)?;
    let variables = design.variables();
    if terminal.json {
        return terminal.json_line(&json!({
            "store": json::store(&variables),
            "parameters": json::parameters(&design.parameters()),
            "output": printed,
            "steps": design.steps(),
            "warnings": json::diagnostics(&warnings),
        }));
    }
    let lines: Vec<_> = variables
        .iter()
        .map(|(name, value)| format!("{name} = {value}"))
        .collect();
    if lines.is_empty() {
        Ok(())
    } else {
        terminal.line(&lines.join("\n"))
    }
}

/// Runs `each` on every file, whatever becomes of the others. It adds its findings to the file's
/// JSON.
pub fn for_each_file(
    files: &[PathBuf],
    terminal: &Terminal,
    each: impl Fn(&Path, &mut Json) -> Done,
) -> Done {
    let mut entries = Vec::new();
    for file in files {
        let name = file.to_string_lossy();
        let mut entry = json!({ "file": name, "ok": false, "errors": [], "warnings": [] });
        match each(file, &mut entry) {
            Ok(()) => entry["ok"] = true.into(),
            Err(Failure::Input(errors)) => {
                terminal.show(&errors);
                entry["errors"] = json::diagnostics(&errors);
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

/// Runs and meshes each file, and writes nothing.
pub fn check(files: &[PathBuf], flags: &MeshFlags, context: &Context) -> Done {
    let terminal = &context.terminal;
    for_each_file(files, terminal, |file, entry| {
        let (script, options) = flags.open(file, &context.workspace)?;
        let mut warnings = Vec::new();
        let checked = progress::with_bar("checking", &options, || {
            let design = script.run_printing(&options, |_| {})?;
            entry["parameters"] = json::parameters(&design.parameters());
            design.check(|found| warnings.extend(found))
        });
        entry["warnings"] = json::diagnostics(&warnings);
        let allowed = terminal.warnings(&warnings);
        checked?;
        allowed?;
        let count = counted(warnings.len(), "warning", "warnings");
        terminal.note(&format!("{}: no errors, {count}", file.display()));
        Ok(())
    })
}
