//! `text`, and the choice of its font.

use super::{Binding, Call, Kind};
use crate::diagnostic::{Result, excerpt};
use crate::eval::state::WORK_PER_POINT;
use crate::eval::{State, Term, Value};
use crate::limits;
use crate::model::Outline;
use crate::model::text::{self, Alignment, Font, Layout};
use std::path::Path;
use std::sync::Arc;

/// About how many triangles a glyph of an extruded text takes.
const TRIANGLES_PER_GLYPH: u64 = 200;
const WIDEST_SPACING: f64 = 100.0;
/// A `font` that ends in one of these is a file, even if there is no such file.
const FONT_ENDINGS: [&str; 6] = [".ttf", ".otf", ".ttc", ".otc", ".woff", ".woff2"];
/// The words that `align` takes.
pub const ALIGNMENTS: [(&str, Alignment); 3] =
    [("left", Alignment::Left), ("center", Alignment::Centre), ("right", Alignment::Right)];
/// The words that `weight` takes.
pub const WEIGHTS: [(&str, u32); 9] = [
    ("thin", 100),
    ("extralight", 200),
    ("light", 300),
    ("regular", 400),
    ("medium", 500),
    ("semibold", 600),
    ("bold", 700),
    ("extrabold", 800),
    ("black", 900),
];

/// A string, set in the built-in font, an installed one, or one from a file.
pub fn text(call: &mut Call) -> Result<Value> {
    let string = call.string("string")?;
    let size = call.size("size")?;
    let effort = TRIANGLES_PER_GLYPH * string.len() as u64;
    call.state.settings.allow_triangles(effort)?;
    call.state.spend(WORK_PER_POINT * (effort + 100))?;
    let align = |call: &mut Call, name: &str| word(call, name, Kind::Alignment, &ALIGNMENTS);
    let layout = Layout {
        size,
        alignment: call.optional("align", align)?.unwrap_or(Alignment::Left),
        spacing: call.optional("spacing", spacing)?.unwrap_or(1.0),
    };
    let font = font(call)?;
    let region = text::set(&string, layout, &font, call.state.settings.tolerance)?;
    call.new_outline(Outline::Text(string, Arc::new(region)))
}

impl Binding {
    /// The font of this call of `text`. Of `arguments`, only `font` and `weight` are read.
    pub fn font(&self, state: &mut State, term: &Term, arguments: &mut [Value]) -> Result<Font> {
        font(&mut Call {
            state,
            binding: self,
            arguments,
            term,
            first: 0,
            subject: None,
        })
    }
}

/// What the argument stands for, among `choices`.
fn word<T: Copy>(call: &Call, name: &str, kind: Kind, choices: &[(&str, T)]) -> Result<T> {
    let given = call.text(name, kind)?;
    let found = choices.iter().find(|(word, _)| word == &*given);
    found.map(|&(_, meaning)| meaning).ok_or_else(|| {
        let words: Vec<_> = choices.iter().map(|(word, _)| format!("{word:?}")).collect();
        call.fault(name, format!("cannot be `{}`", excerpt(&given)))
            .suggest(&given, kind.words())
            .help(format!("give one of {}", words.join(", ")))
    })
}

fn spacing(call: &mut Call, name: &str) -> Result<f64> {
    let factor = call.real(name, Kind::Factor)?;
    if factor > 0.0 && factor <= WIDEST_SPACING {
        return Ok(factor);
    }
    Err(call
        .fault(name, format!("must be above 0 and at most {WIDEST_SPACING}, and it is {factor}"))
        .help("it is a factor on each letter's advance, so 1 is the font's own spacing"))
}

fn weight(call: &mut Call, name: &str) -> Result<u32> {
    match call.value(name, Kind::Weight) {
        Value::Str(_) => word(call, name, Kind::Weight, &WEIGHTS),
        other => match other.as_number() {
            Some(weight) if (1.0..=1000.0).contains(&weight) => Ok(weight.round() as u32),
            Some(weight) => Err(call
                .fault(name, format!("must be from 1 to 1000, and it is {weight}"))
                .help("400 is regular, and 700 is bold")),
            None => Err(call.wrong_type(name, "a number, or a word such as \"bold\"", &other)),
        },
    }
}

/// A file comes before an installed font of the same name, which is only then looked for.
fn font(call: &mut Call) -> Result<Font> {
    let weight = call.optional("weight", weight)?;
    let Some(name) = call.optional("font", |call, name| call.text(name, Kind::Path))? else {
        return match weight {
            Some(weight) => with_weight(call, text::built_in_family().map(Ok), weight),
            None => Ok(text::built_in_font()),
        };
    };
    let path = call.path("font")?;
    match (read_font(call, &path, 0), weight) {
        (Ok(font), Some(weight)) => with_weight(call, [Ok(font)], weight),
        (Err(_), _) if !is_path(&name) => installed_font(call, &name, weight),
        (read, _) => read,
    }
}

fn is_path(name: &str) -> bool {
    let name = name.to_lowercase();
    name.contains(['/', '\\']) || FONT_ENDINGS.iter().any(|ending| name.ends_with(ending))
}

fn read_font(call: &Call, path: &Path, index: u32) -> Result<Font> {
    let bytes = call.state.host.files().read(path, limits::IMPORT_BYTES);
    let bytes = bytes.map_err(|problem| problem.at(call.span("font")))?;
    Ok(Font::new(Arc::new(bytes), index))
}

fn installed_font(call: &mut Call, name: &str, weight: Option<u32>) -> Result<Font> {
    let installed = call.state.host.installed_fonts();
    let named = text::named(name, &installed);
    let mut named = named.map_err(|problem| problem.at(call.span("font")))?;
    let wanted = weight.unwrap_or(named.weight);
    named.faces.sort_by_key(|face| face.weight.abs_diff(wanted));
    let mut fonts = named.faces.iter().map(|face| read_font(call, &face.path, face.index));
    match weight {
        Some(weight) => with_weight(call, fonts, weight),
        None => Ok(fonts.next().expect("a name has a face")?.at_weight(wanted)),
    }
}

/// The first of `fonts` that has this very weight.
fn with_weight(
    call: &Call,
    fonts: impl IntoIterator<Item = Result<Font>>,
    weight: u32,
) -> Result<Font> {
    let mut offered = Vec::new();
    for font in fonts {
        let font = font?;
        let weights = font.weights()?;
        if weights.contains(&weight) {
            return Ok(font.at_weight(weight));
        }
        offered.push(weights.into_inner());
    }
    offered.sort_unstable();
    offered.dedup();
    let offered: Vec<_> = offered.into_iter().map(spelt).collect();
    let complaint = format!("is {weight}, and this font has only {}", offered.join(", "));
    Err(call
        .fault("weight", complaint)
        .help("give one that it has, or another `font:`; `offset` also thickens letters"))
}

fn spelt(weights: (u32, u32)) -> String {
    match weights {
        (low, high) if low == high => low.to_string(),
        (low, high) => format!("{low} to {high}"),
    }
}
