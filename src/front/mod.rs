//! What the command line and the live view share. Like them, it uses only what is public.

mod inputs;
pub mod json;
mod names;

pub use inputs::{Inputs, is_dash};
pub use names::{label, labelled};

/// The density of solid PLA.
pub const PLA_GRAMS_PER_MM3: f64 = 0.00124;
