//! Numbers and text as burin's own messages give them, for a front end that adds to those.

pub use crate::diagnostic::{counted, excerpt_of, printable};
pub use crate::limits::grouped;

/// A measure to two decimals, or to three figures if it is small.
pub fn figure(number: f64) -> String {
    if number == 0.0 {
        return format!("{number:.0}");
    }
    let decimals = (2.0 - number.abs().log10().floor()).clamp(2.0, 12.0) as usize;
    let digits = format!("{number:.decimals$}");
    digits.trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// A point to a thousandth of a millimetre: `(1, 2.5, 0)`.
pub fn point(point: [f64; 3]) -> String {
    crate::geometry::place(point.into())
}

/// An I/O error in words, without the system's number.
pub fn reason(error: &std::io::Error) -> String {
    let text = error.to_string();
    text.split_once(" (os error")
        .map_or(&*text, |(words, _)| words)
        .to_lowercase()
}
