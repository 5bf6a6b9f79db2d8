use crate::diagnostic::{Problem, Result};
use crate::eval::{Program, Settings, params};
use crate::kernel::Kernel;
use crate::limits::{self, grouped};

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
    pub(crate) defines: Vec<(String, String)>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            kernel: Kernel::Auto,
            segments: None,
            tolerance: 0.02,
            max_steps: limits::DEFAULT_STEPS,
            max_triangles: limits::DEFAULT_TRIANGLES,
            defines: Vec::new(),
        }
    }
}

impl Options {
    /// Gives a parameter a value, as `-D name=value` does.
    #[must_use]
    pub fn define(mut self, name: &str, value: impl ToString) -> Self {
        self.defines.push((name.to_owned(), value.to_string()));
        self
    }

    pub(crate) fn settings(&self, program: &Program) -> Result<Settings> {
        if self.segments.is_some_and(|count| !limits::SEGMENTS.contains(&count)) {
            return Err(Problem::new(format!(
                "the count of segments is outside the limit of {} to {}",
                limits::SEGMENTS.start(),
                grouped(limits::SEGMENTS.end())
            )));
        }
        if !(self.tolerance > 0.0 && self.tolerance.is_finite()) {
            return Err(Problem::new("the tolerance must be a number greater than zero"));
        }
        let values = self
            .defines
            .iter()
            .map(|(name, text)| params::read_value(program, name, text))
            .collect::<Result<_>>()?;
        Ok(Settings {
            values,
            segments: self.segments,
            tolerance: self.tolerance,
            max_steps: self.max_steps,
            max_triangles: self.max_triangles,
            cancel: Default::default(),
        })
    }
}
