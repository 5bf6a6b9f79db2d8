//! What belongs to one run.

use super::{Preset, Printer, Value};
use crate::cancel::CancelToken;
use crate::diagnostic::{Problem, Result};
use crate::eval::{Program, Settings, params};
use crate::kernel::{Kernel, Progress};
use crate::limits::{self, grouped};
use std::ops::RangeInclusive;

/// How to run a script. Start from [`Options::default`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Which engine works out the booleans.
    pub kernel: Kernel,
    /// The sides of round things where the script gives no count, from 3 to 10,000.
    pub segments: Option<u32>,
    /// How far, in millimetres, sides may stray from a circle where nothing gives a count.
    pub tolerance: f64,
    /// The most reduction steps that a run may take.
    pub max_steps: u64,
    /// The most triangles that a model may be estimated to have.
    pub max_triangles: u64,
    /// Limits that a mesh draws a warning for breaking.
    pub printer: Option<Printer>,
    /// Stops the run, and the meshing and converting of its [`Design`](crate::Design).
    pub cancel: CancelToken,
    /// Counts that work, for another thread to show.
    pub progress: Progress,
    pub(crate) defines: Vec<(String, String)>,
    /// Those of the presets. They become the run's.
    pub(crate) warnings: Vec<Problem>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            kernel: Kernel::Auto,
            segments: None,
            tolerance: 0.02,
            max_steps: limits::DEFAULT_STEPS,
            max_triangles: limits::DEFAULT_TRIANGLES,
            printer: None,
            cancel: CancelToken::default(),
            progress: Progress::default(),
            defines: Vec::new(),
            warnings: Vec::new(),
        }
    }
}

impl Options {
    /// The counts that [`Self::segments`] may have.
    pub const SEGMENTS: RangeInclusive<u32> = limits::SEGMENTS;

    /// Gives a parameter a value, as `-D name=value` does.
    #[must_use]
    pub fn define(mut self, name: &str, value: impl ToString) -> Self {
        self.defines.push((name.to_owned(), value.to_string()));
        self
    }

    /// Gives a parameter just this value. Unlike [`Self::define`], it keeps a string's own quotes.
    #[must_use]
    pub fn set(self, name: &str, value: &Value) -> Self {
        match value {
            Value::String(text) => self.define(name, serde_json::Value::from(text.as_str())),
            _ => self.define(name, value),
        }
    }

    /// [`Self::set`] for each.
    pub(crate) fn set_all(self, values: &[(String, Value)]) -> Self {
        values
            .iter()
            .fold(self, |options, (name, value)| options.set(name, value))
    }

    /// Gives the parameters a preset's values. Its warnings join those of the run.
    #[must_use]
    pub fn preset(mut self, preset: &Preset) -> Self {
        self.defines.extend_from_slice(&preset.defines);
        self.warnings.extend_from_slice(&preset.warnings);
        self
    }

    /// Each name and value that was given, as `-D` would take it. Of two for one name, the later
    /// holds.
    pub fn defines(&self) -> &[(String, String)] {
        &self.defines
    }

    pub(crate) fn settings(&self, program: &Program) -> Result<Settings> {
        if self.segments.is_some_and(|count| !Self::SEGMENTS.contains(&count)) {
            return Err(Problem::new(format!(
                "the count of segments is outside the limit of {} to {}",
                Self::SEGMENTS.start(),
                grouped(Self::SEGMENTS.end())
            )));
        }
        if !(self.tolerance > 0.0 && self.tolerance.is_finite()) {
            return Err(Problem::new("the tolerance must be a number greater than zero"));
        }
        let read = |(name, text): &(String, String)| params::read_value(program, name, text);
        Ok(Settings {
            values: self.defines.iter().map(read).collect::<Result<_>>()?,
            segments: self.segments,
            tolerance: self.tolerance,
            max_steps: self.max_steps,
            max_triangles: self.max_triangles,
            cancel: self.cancel.clone(),
        })
    }
}
