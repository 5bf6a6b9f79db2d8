//! The converted files that a test renders. One serves for all values of the parameters that it
//! offers, and another is made only for other values of those that it fixes.

use crate::api::{Design, Diagnostic, Options, Script, Value};
use crate::diagnostic::Problem;
use crate::openscad::parameter_names;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Parameters that are not at their defaults, with their values.
pub type Values = [(String, Value)];

/// The frame, from 1, if it is not the last; and the values at which it is converted.
type Key = (Option<usize>, Vec<(String, String)>);

/// Each conversion of one script that has been asked for; `None` where the script fails.
pub struct Conversions<'a> {
    script: &'a Script,
    options: &'a Options,
    made: Mutex<FxHashMap<Key, Option<Arc<Converted>>>>,
}

/// One frame as OpenSCAD.
pub struct Converted {
    /// What it was converted with.
    pub options: Options,
    pub warnings: Vec<Diagnostic>,
    /// Whether it holds outlines.
    pub is_drawing: bool,
    text: String,
    /// The name of each parameter that is not fixed, and its name in the text.
    offered: FxHashMap<String, String>,
}

impl<'a> Conversions<'a> {
    /// With none made yet.
    pub fn new(script: &'a Script, options: &'a Options) -> Self {
        Self { script, options, made: Mutex::default() }
    }

    /// A file that stands for `frame` at `values`, and the `-D`s that give it those that it does
    /// not hold already. There is none if the script fails at values that have to be held.
    pub fn at(
        &self,
        values: &Values,
        frame: Option<usize>,
    ) -> Option<(Arc<Converted>, Vec<String>)> {
        let mut held = Vec::new();
        let mut given = values.to_vec();
        loop {
            let Some(converted) = self.holding(&held, frame) else {
                // Some of the values may make sense only with the others.
                return self.holding(values, frame).map(|whole| (whole, Vec::new()));
            };
            let count = held.len();
            held.extend(given.extract_if(.., |(name, _)| !converted.offered.contains_key(name)));
            if held.len() == count {
                let define = |(name, value): &(String, Value)| {
                    format!("{}={}", converted.offered[name], literal(value))
                };
                let defines = given.iter().map(define).collect();
                return Some((converted, defines));
            }
        }
    }

    fn made(&self) -> MutexGuard<'_, FxHashMap<Key, Option<Arc<Converted>>>> {
        self.made.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// No lock is held while converting: a thread that waits for a mesh takes up other cases.
    fn holding(&self, values: &Values, frame: Option<usize>) -> Option<Arc<Converted>> {
        let options = self.options.clone().set_all(values);
        let key = (frame, options.defines.clone());
        if let Some(known) = self.made().get(&key) {
            return known.clone();
        }
        let design = self.script.run_printing(&options, |_| {}).ok();
        let converted = design.and_then(|design| Converted::of(&design, options, frame));
        self.made().entry(key).or_insert(converted.map(Arc::new)).clone()
    }
}

impl Converted {
    fn of(design: &Design, options: Options, frame: Option<usize>) -> Option<Self> {
        let frame = match frame {
            Some(number) => design.frames().nth(number - 1)?,
            None => design.last_frame(),
        };
        let file = frame.to_openscad().ok()?;
        let names = design.outcome.parameters.iter().map(|parameter| &*parameter.name);
        let mut offered: FxHashMap<String, String> =
            names.clone().map(str::to_owned).zip(parameter_names(names)).collect();
        offered.retain(|name, _| !file.fixes(name));
        Some(Self {
            options,
            warnings: file.warnings,
            is_drawing: frame.scene().is_flat(),
            text: file.text,
            offered,
        })
    }

    /// Its text, made to give a solid. Outlines become a sheet 1 mm thick.
    pub fn solid_text(&self) -> String {
        if !self.is_drawing {
            return self.text.clone();
        }
        // `-D` reaches only the top level, so the parameters stay there.
        let mut unseen: Vec<String> =
            self.offered.values().map(|name| format!("{name} = ")).collect();
        let mut head = String::new();
        let mut body = String::new();
        for line in self.text.split_inclusive('\n') {
            match unseen.iter().position(|start| line.starts_with(start)) {
                Some(position) => {
                    unseen.swap_remove(position);
                    head += line;
                }
                None => body += line,
            }
        }
        let call = "linear_extrude(height = 1) whole_drawing();";
        format!("{head}{call}\nmodule whole_drawing() {{\n{body}\n}}\n")
    }

    /// Whether the check that gave `rejection` is only a comment here, as one that measures is.
    pub fn leaves_out(&self, rejection: &Problem, script: &Script) -> bool {
        let Some(span) = rejection.span else { return false };
        let letters = |text: &str| text.replace(|letter: char| !letter.is_alphanumeric(), "");
        let condition = letters(script.program.sources.text(span));
        let mut quoted = self
            .text
            .lines()
            .filter_map(|line| line.split_once("// burin checks:"));
        quoted.any(|(_, check)| letters(check).contains(&condition))
    }
}

/// A parameter's value as OpenSCAD reads it.
fn literal(value: &Value) -> String {
    match value {
        Value::String(text) => {
            let mut spelt = String::from('"');
            for letter in text.chars() {
                match letter {
                    '"' | '\\' | '\n' | '\t' | '\r' => spelt.extend(letter.escape_default()),
                    // No argument of a program can hold it.
                    '\0' => spelt.push(char::REPLACEMENT_CHARACTER),
                    _ => spelt.push(letter),
                }
            }
            spelt + "\""
        }
        Value::Real(number) => number.to_string(),
        _ => value.to_string(),
    }
}
