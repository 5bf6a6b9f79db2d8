//! The bounds of a shape, where they have a closed form.

mod reports;

pub use reports::MEASURED;
