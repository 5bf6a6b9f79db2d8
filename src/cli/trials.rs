//! `burin test`

use super::arguments::Test;
use super::{Context, Done, Failure, Terminal, error, json, progress, run};
use burin::wording::counted;
use burin::{Options, TrialFailure, TrialReport, Trials};
use serde_json::Value as Json;
use std::path::Path;

/// Tries each file across the ranges of its parameters.
pub fn test(test: &Test, context: &Context) -> Done {
    let mut trials = Trials::default();
    trials.cases = test.cases;
    trials.seed = test.seed;
    run::for_each_file(&test.files, &context.terminal, |file, entry| {
        let (script, options) = test.model.open(file, &context.workspace)?;
        let report = progress::with_bar("testing", &options, || script.test(&options, trials))?;
        tell(&report, file, entry, &context.terminal)
    })
}

fn tell(report: &TrialReport, file: &Path, entry: &mut Json, terminal: &Terminal) -> Done {
    let name = file.display();
    entry["passed"] = report.passed.into();
    entry["skipped"] = report.skipped.into();
    entry["failed"] = usize::from(report.failure.is_some()).into();
    entry["warnings"] = json::diagnostics(&report.warnings);
    let allowed = terminal.warnings(&report.warnings);
    let passed = counted(report.passed, "case", "cases");
    let tally = format!("{passed} passed, {} skipped", report.skipped);
    if let Some(failure) = &report.failure {
        let errors = failure.error.diagnostics();
        let command = command_for(failure, file);
        terminal.show(&errors);
        terminal.note(&format!("{name}: FAILED after {tally}. To see it again:"));
        entry["errors"] = json::diagnostics(&errors);
        entry["values"] = json::store(&failure.values);
        entry["reproduce"] = command.as_str().into();
        if terminal.json {
            terminal.note(&command);
        } else {
            terminal.line(&command)?;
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

/// A line for the shell that fails in the same way.
fn command_for(TrialFailure { options, frame, .. }: &TrialFailure, file: &Path) -> String {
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
    words.iter().map(|word| for_shell(word)).collect::<Vec<_>>().join(" ")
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

fn for_shell(word: &str) -> String {
    if word
        .chars()
        .all(|letter| letter.is_alphanumeric() || "-_=./+".contains(letter))
    {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', "'\\''"))
    }
}
