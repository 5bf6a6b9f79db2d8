//! What a script lets its user choose.

use super::{Place, Value};
use crate::eval::params;
use crate::syntax::Sources;

/// A `param` of the main file, as one run found it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// What [`Options::define`](crate::Options::define) takes.
    pub name: String,
    /// The comments right above it and beside it, line by line; empty if there are none.
    pub description: String,
    /// The name in the last `/* [Name] */` above it.
    pub group: Option<String>,
    /// Whether that is `/* [Hidden] */`, so that a form should not show it.
    pub is_hidden: bool,
    /// The script's own value, which fixes its type.
    pub default: Value,
    /// The value that it had in this run.
    pub value: Value,
    /// The values that it takes.
    pub allowed: Allowed,
    /// Whether what is allowed is worked out from variables, and so may differ between runs.
    pub is_dependent: bool,
    /// Where it is declared.
    pub place: Place,
}

/// The values that a [`Parameter`] takes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Allowed {
    /// Any of its type.
    Any,
    /// Numbers between two ends.
    #[non_exhaustive]
    Range {
        /// The least.
        low: f64,
        /// The upper end.
        high: f64,
        /// Whether `high` itself is allowed.
        inclusive: bool,
    },
    /// One of these.
    Choices(Vec<Value>),
}

impl Parameter {
    pub(super) fn all(parameters: &[params::Parameter], sources: &Sources) -> Vec<Self> {
        parameters
            .iter()
            .map(|parameter| Self::of(parameter, sources))
            .collect()
    }

    fn of(parameter: &params::Parameter, sources: &Sources) -> Self {
        let allowed = match parameter.allowed {
            params::Allowed::Any => Allowed::Any,
            params::Allowed::Range { low, high, inclusive } => {
                Allowed::Range { low, high, inclusive }
            }
            params::Allowed::Choices(ref choices) => {
                Allowed::Choices(choices.iter().map(Value::of).collect())
            }
        };
        Self {
            name: parameter.name.to_string(),
            description: parameter.description.to_string(),
            group: Some(parameter.group.to_string()).filter(|group| !group.is_empty()),
            is_hidden: parameter.is_hidden(),
            default: Value::of(&parameter.default),
            value: Value::of(&parameter.value),
            allowed,
            is_dependent: parameter.is_dependent,
            place: Place::of(parameter.span, sources),
        }
    }
}
