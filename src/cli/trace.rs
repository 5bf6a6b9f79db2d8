//! `burin trace`

use super::arguments::ModelFlags;
use super::terminal::output_failure;
use super::{Context, Done, Failure, json};
use burin::Step;
use burin::wording::printable;
use serde_json::json;
use std::io::{BufWriter, Write};
use std::path::Path;

/// A longer term is cut short, and so is a longer chain of congruences. `--json` has both whole.
const TERM_BYTES: usize = 100;
const RULES_SHOWN: usize = 8;
/// A step whose two terms are longer than this together takes a line for each.
const ONE_LINE_BYTES: usize = 90;

/// Shows every reduction step.
pub fn trace(file: &Path, flags: &ModelFlags, context: &Context) -> Done {
    let terminal = &context.terminal;
    let (script, options) = flags.open(file, &context.workspace)?;
    let mut out = BufWriter::new(std::io::stdout());
    let mut written = Ok(());
    let design = script.trace(&options, |step| {
        let text = if terminal.json {
            as_json(step)
        } else {
            printable(&as_text(step))
        };
        if let Err(error) = writeln!(out, "{text}") {
            written = Err(error);
            options.cancel.cancel();
        }
    });
    written.and_then(|()| out.flush()).map_err(output_failure)?;
    match design.map_err(|error| error.diagnostics()) {
        Ok(design) => terminal.warnings(&design.warnings()),
        // An error with no place is in the flags, and came before any step.
        Err(errors) if errors[0].place.is_none() => Err(Failure::Input(errors)),
        Err(errors) => {
            // No closing line of JSON, so that every line of a trace is a step.
            terminal.show(&errors);
            Err(Failure::Reported)
        }
    }
}

fn as_json(step: &Step) -> String {
    let mut rules = step.congruences(usize::MAX);
    rules.push(step.rule().to_owned());
    let mut line = json!({
        "step": step.number(),
        "rules": rules,
        "term": step.term().to_string(),
        "store": json::store(&step.store()),
        "before": step.before().to_string(),
        "after": step.after().to_string(),
        "changes": json::store(&step.changes()),
    });
    if let Some(locals) = step.locals() {
        line["locals"] = json::store(&locals);
    }
    if !step.output().is_empty() {
        line["output"] = step.output().into();
    }
    line.to_string()
}

fn as_text(step: &Step) -> String {
    let mut rules = step.congruences(RULES_SHOWN);
    rules.push(step.rule().to_owned());
    if step.depth() > RULES_SHOWN {
        rules.insert(0, "…".to_owned());
    }
    let [before, after] = [step.before(), step.after()].map(|term| term.abbreviated(TERM_BYTES));
    let gap = if before.len() + after.len() > ONE_LINE_BYTES {
        "\n       "
    } else {
        " "
    };
    let mut text = format!("{:>4}  {}", step.number(), rules.join(" › "));
    text += &format!("\n        {before}{gap}→ {after}");
    for (name, value) in step.changes() {
        text += &format!("\n        {name} ↦ {}", cut_short(value.to_string()));
    }
    for line in step.output() {
        text += &format!("\n        prints: {line}");
    }
    text
}

fn cut_short(mut text: String) -> String {
    if text.len() > TERM_BYTES {
        text.truncate(text.floor_char_boundary(TERM_BYTES));
        text.push('…');
    }
    text
}
