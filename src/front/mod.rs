//! What the command line and the live view share. Like them, it uses only what is public.

mod inputs;
pub mod json;
mod names;
mod outputs;

pub use inputs::{Inputs, is_dash};
pub use names::{label, labelled};
pub use outputs::{is_flat, temporary_beside};

/// The density of solid PLA.
pub const PLA_GRAMS_PER_MM3: f64 = 0.00124;
