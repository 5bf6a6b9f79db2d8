//! A printer's limits, and the TOML file that gives them.

mod checks;

use super::{Error, Workspace};
use crate::diagnostic::{Problem, Result, Span, excerpt};
use crate::limits;
use crate::syntax::{Sources, decode};
use std::ops::Range;
use std::path::Path;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

const KEYS: [&str; 4] = ["bed", "min_wall", "min_gap", "max_overhang"];
const EXAMPLE: &str = "a printer has any of `bed = [250, 210, 220]`, `min_wall = 0.8`, \
                       `min_gap = 0.3` and `max_overhang = 45`";

/// What a printer can make, for [`Options::printer`](crate::Options::printer). A limit that is
/// `None` is not checked. Lengths are millimetres.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Printer {
    /// The width, the depth and the height of its room.
    pub bed: Option<[f64; 3]>,
    /// The thinnest wall, as `thickness` measures it.
    pub min_wall: Option<f64>,
    /// The least gap that keeps two bodies from fusing.
    pub min_gap: Option<f64>,
    /// The most degrees from upright that it prints with no support.
    pub max_overhang: Option<f64>,
}

impl Workspace {
    /// Reads a printer's limits from a TOML file, whose keys are the fields of [`Printer`].
    pub fn printer(&self, path: impl AsRef<Path>) -> Result<Printer, Error> {
        let path = path.as_ref();
        let bytes = self
            .read_input(path, limits::PRINTER_BYTES)
            .map_err(Error::unplaced)?;
        let mut sources = Sources::default();
        let file = sources.add(path.to_owned(), with_plain_spaces(&decode(&bytes).0));
        Printer::read(&file.text).map_err(|problem| Error::new(problem, &sources))
    }
}

/// No key or value of a printer is text, so a no-break space can only stand for a space.
fn with_plain_spaces(text: &str) -> String {
    text.replace(|letter: char| letter.is_whitespace() && !letter.is_ascii(), " ")
}

impl Printer {
    fn read(text: &str) -> Result<Self> {
        let span = |bytes: Range<usize>| {
            let [start, end] =
                [text.floor_char_boundary(bytes.start), text.ceil_char_boundary(bytes.end)];
            Span { start: start as u32, end: end.max(start) as u32 }
        };
        let table = DeTable::parse(text).map_err(|error| {
            let problem = Problem::new(format!("this is not TOML: {}", error.message()));
            problem.help(EXAMPLE).at(span(error.span().unwrap_or_default()))
        })?;
        let mut printer = Self::default();
        for (key, value) in table.get_ref() {
            let name = key.get_ref();
            if !KEYS.contains(&&**name) {
                let problem = Problem::new(format!("a printer has no `{}`", excerpt(name)));
                return Err(problem.help(EXAMPLE).suggest(name, KEYS).at(span(key.span())));
            }
            printer.set(name, value.get_ref()).map_err(|wanted| {
                Problem::new(format!("`{name}` must be {wanted}")).at(span(value.span()))
            })?;
        }
        if printer == Self::default() {
            return Err(Problem::new("this file gives no limit")
                .help(EXAMPLE)
                .at(Span::default()));
        }
        Ok(printer)
    }

    /// Sets one of [`KEYS`], or says what its value must be.
    fn set(&mut self, key: &str, value: &DeValue) -> Result<(), &'static str> {
        const LENGTH: &str = "a number of millimetres above zero, such as 0.8";
        match key {
            "bed" => {
                let wanted =
                    "a width, a depth and a height in millimetres, such as [250, 210, 220]";
                self.bed = Some(three_lengths(value).ok_or(wanted)?);
            }
            "min_wall" => self.min_wall = Some(length(value).ok_or(LENGTH)?),
            "min_gap" => self.min_gap = Some(length(value).ok_or(LENGTH)?),
            _ => {
                let angle = number(value).filter(|angle| (0.0..=90.0).contains(angle));
                self.max_overhang = Some(angle.ok_or("from 0 to 90 degrees from upright")?);
            }
        }
        Ok(())
    }
}

fn number(value: &DeValue) -> Option<f64> {
    match value {
        DeValue::Integer(whole) => i64::from_str_radix(whole.as_str(), whole.radix())
            .ok()
            .map(|whole| whole as f64),
        DeValue::Float(real) => real.as_str().parse().ok(),
        _ => None,
    }
}

fn length(value: &DeValue) -> Option<f64> {
    number(value).filter(|&length| length > 0.0 && length <= limits::COORDINATE)
}

fn three_lengths(value: &DeValue) -> Option<[f64; 3]> {
    let lengths = value.as_array()?.iter().map(Spanned::get_ref).map(length);
    lengths.collect::<Option<Vec<f64>>>()?.try_into().ok()
}
