//! `burin trace`

use super::arguments::ModelFlags;
use super::terminal::{output_failure, store_json};
use super::{Done, Terminal};
use crate::api::{Disk, RunHost};
use crate::diagnostic::{Cause, printable};
use crate::eval::stepper::{Step, Stepper};
use crate::eval::{State, Term};
use crate::kernel::Mesher;
use crate::syntax::Printer;
use serde_json::json;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::sync::{Arc, mpsc};

/// A longer term is cut short, and so is a longer chain of congruences. `--json` has both whole.
const BRIEF: Printer = Printer { width: 100 };
const RULES_SHOWN: usize = 8;

pub fn trace(file: &Path, flags: &ModelFlags, disk: &Arc<Disk>, terminal: &Terminal) -> Done {
    let (script, options) = flags.open(file, disk)?;
    let settings = options
        .settings(&script.program)
        .map_err(|problem| script.error(problem))?;
    let (sender, printed) = mpsc::channel();
    let mut print = |line: &str| _ = sender.send(line.to_owned());
    let mut host = RunHost::new(Mesher::new(options.kernel, Arc::default()), disk, &mut print);
    let mut stepper = Stepper::new(State::new(&script.program, &settings, &mut host));
    let mut out = BufWriter::new(std::io::stdout());
    for number in 1u64.. {
        let step = match stepper.step() {
            Ok(Some(step)) => step,
            Ok(None) => break,
            Err(mut stuck) => {
                out.flush().map_err(output_failure)?;
                if stuck.problem.cause != Cause::OutOfSteps {
                    stuck.problem.0.message += &format!(
                        "\nstuck at step {number} on {}\nfailed premise: {}",
                        BRIEF.text(&stuck.term),
                        stuck.premise
                    );
                }
                // No closing line of JSON, so that every line of a trace is a step.
                terminal.errors(&script.error(stuck.problem));
                return Err(super::Failure::Reported);
            }
        };
        let printed: Vec<String> = printed.try_iter().collect();
        let text = if terminal.json {
            as_json(number, &step, &stepper, &printed)
        } else {
            printable(&as_text(number, &step, &stepper, &printed))
        };
        writeln!(out, "{text}").map_err(output_failure)?;
    }
    out.flush().map_err(output_failure)?;
    terminal.warnings(&stepper.finish().warnings, &script.program.sources)
}

fn as_json(number: u64, step: &Step, stepper: &Stepper, printed: &[String]) -> String {
    let rules: Vec<String> = stepper.congruences().chain([step.rule.clone()]).collect();
    let mut line = json!({
        "step": number,
        "rules": rules,
        "term": stepper.term().to_string(),
        "store": store_json(&stepper.store()),
        "before": step.before.to_string(),
        "after": step.after.to_string(),
        "changes": store_json(&step.written),
    });
    if let Some(locals) = stepper.locals() {
        line["locals"] = store_json(&locals);
    }
    if !printed.is_empty() {
        line["output"] = printed.into();
    }
    line.to_string()
}

fn as_text(number: u64, step: &Step, stepper: &Stepper, printed: &[String]) -> String {
    let mut rules: Vec<String> = std::iter::once(step.rule.clone())
        .chain(stepper.congruences().rev().take(RULES_SHOWN))
        .collect();
    rules.extend((stepper.congruences().len() > RULES_SHOWN).then(|| "…".to_owned()));
    rules.reverse();
    let (before, after) = (BRIEF.text(&step.before), BRIEF.text(&step.after));
    let gap = if before.len() + after.len() > 90 {
        "\n       "
    } else {
        " "
    };
    let mut text = format!("{number:>4}  {}\n        {before}{gap}→ {after}", rules.join(" › "));
    for (name, value) in &step.written {
        text += &format!(
            "\n        {name} ↦ {}",
            BRIEF.text(&Term::value(value.clone(), step.after.span))
        );
    }
    printed
        .iter()
        .fold(text, |text, line| format!("{text}\n        prints: {line}"))
}
