//! `burin test`

use super::arguments::Test;
use super::openscad::OpenScad;
use super::words::Words;
use super::{Context, Done, Failure, Terminal, error, json, progress, run};
use burin::wording::counted;
use burin::{Mass, Mismatch, Options, TrialReport, Trials};
use serde_json::{Value as Json, json};
use std::path::Path;

/// Tries each file across the ranges of its parameters.
pub fn test(test: &Test, context: &Context) -> Done {
    let openscad = test
        .openscad
        .as_ref()
        .map(|words| OpenScad::new(words, test.render_timeout));
    let mut trials = if openscad.is_some() {
        Trials::for_openscad()
    } else {
        Trials::default()
    };
    trials.cases = test.cases.unwrap_or(trials.cases);
    trials.seed = test.seed;
    run::for_each_file(&test.files, &context.terminal, |file, entry| {
        let (script, options) = test.model.open(file, &context.workspace)?;
        let report = progress::with_bar("testing", &options, || match &openscad {
            Some(openscad) => script.test_with_openscad(&options, trials, openscad),
            None => script.test(&options, trials),
        })?;
        tell(&report, file, openscad.as_ref(), entry, &context.terminal)
    })
}

fn tell(
    report: &TrialReport,
    file: &Path,
    openscad: Option<&OpenScad>,
    entry: &mut Json,
    terminal: &Terminal,
) -> Done {
    let name = file.display();
    entry["passed"] = report.passed.into();
    entry["skipped"] = report.skipped.into();
    entry["failed"] = usize::from(report.failure.is_some()).into();
    entry["warnings"] = json::diagnostics(&report.warnings);
    let allowed = terminal.warnings(&report.warnings);
    let passed = counted(report.passed, "case", "cases");
    let mut tally = format!("{passed} passed, {} skipped", report.skipped);
    if openscad.is_some() {
        entry["renders"] = report.renders.into();
        tally += &format!(", {}", counted(report.renders, "render agreed", "renders agreed"));
    }
    if let Some(failure) = &report.failure {
        let errors = failure.error.diagnostics();
        let mut lines = vec![build_command(file, &failure.options, failure.frame).to_string()];
        terminal.show(&errors);
        terminal.note(&format!("{name}: FAILED after {tally}. To see it again:"));
        entry["errors"] = json::diagnostics(&errors);
        entry["values"] = json::store(&failure.values);
        entry["reproduce"] = lines[0].as_str().into();
        if let Some((mismatch, openscad)) = failure.mismatch.as_ref().zip(openscad) {
            let (more, details) = rendering(mismatch, failure.frame, file, openscad);
            lines.extend(more);
            entry["openscad"] = details;
        }
        if terminal.json {
            terminal.note(&lines.join("\n"));
        } else {
            terminal.line(&lines.join("\n"))?;
        }
        return Err(Failure::Reported);
    }
    if let (0, Some(rejection)) = (report.passed, &report.rejection) {
        let count = counted(report.skipped, "case was", "cases were");
        let mut errors = rejection.diagnostics();
        errors.push(error(format!("{name}: all {count} skipped, so nothing was tested")));
        return Err(Failure::Input(errors));
    }
    allowed?;
    terminal.note(&format!("{name}: ok, {tally}"));
    Ok(())
}

/// The lines that convert the script and render it as the test did, and their part of the JSON.
fn rendering(
    mismatch: &Mismatch,
    frame: Option<usize>,
    file: &Path,
    openscad: &OpenScad,
) -> ([String; 2], Json) {
    // Not the names that `burin build` would choose, which may be those of the user's own files.
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    let stem = format!("{}-test", stem.trim_start_matches('-'));
    let scad = format!("{stem}.scad");
    let result = format!("{stem}.{}", if mismatch.is_drawing { "svg" } else { "stl" });
    let mut convert = build_command(file, &mismatch.converted_with, frame);
    convert.0.extend(["-o".to_owned(), scad.clone()]);
    let render = openscad.command(&mismatch.defines, Path::new(&result), Path::new(&scad));
    let mass = |mass: Mass| json!({ "volume": mass.volume, "centre": mass.centre });
    let entry = json!({
        "convert": convert.to_string(),
        "render": render.to_string(),
        "built": mismatch.built.map(mass),
        "rendered": mismatch.rendered.map(mass),
    });
    ([convert.to_string(), render.to_string()], entry)
}

/// The command that builds `frame` with `options`.
fn build_command(file: &Path, options: &Options, frame: Option<usize>) -> Words {
    let mut words = vec!["burin".to_owned(), "build".to_owned(), file.display().to_string()];
    if let Some(number) = frame {
        words.extend(["--frame".to_owned(), number.to_string()]);
    }
    for ((flag, value), (_, usual)) in flags(options).into_iter().zip(flags(&Options::default())) {
        if value != usual {
            words.extend([flag.to_owned(), value]);
        }
    }
    for (name, value) in options.defines() {
        words.extend(["-D".to_owned(), format!("{name}={value}")]);
    }
    Words(words)
}

fn flags(options: &Options) -> [(&'static str, String); 5] {
    [
        ("--kernel", options.kernel.name().to_owned()),
        ("--segments", options.segments.map(|count| count.to_string()).unwrap_or_default()),
        ("--tolerance", options.tolerance.to_string()),
        ("--max-steps", options.max_steps.to_string()),
        ("--max-triangles", options.max_triangles.to_string()),
    ]
}
