//! Text as a region: split into runs, shaped and kerned by HarfRust, drawn by Skrifa.

mod pen;
mod runs;

use super::{FillRule, Region};
use crate::diagnostic::{Problem, Result};
use glam::{DVec2, IVec2};
use harfrust::{Buffer, Font, ShapeOptions, ShaperFont};
use pen::Pen;
use runs::Run;
use skrifa::instance::{Location, Size};
use skrifa::outline::{DrawSettings, OutlineGlyphCollection};
use skrifa::{FontRef, GlyphId, MetadataProvider, Tag};
use std::sync::Arc;

/// The bytes of a font file.
pub type FontData = Arc<dyn AsRef<[u8]> + Send + Sync>;

/// As in OpenSCAD, which makes capitals about as tall as `size`.
const EM_PER_SIZE: f64 = 100.0 / 72.0;
const WEIGHT_AXIS: Tag = Tag::new(b"wght");
const REGULAR_WEIGHT: f32 = 400.0;

/// DejaVu Sans Bold.
pub fn built_in_font() -> FontData {
    Arc::new(dejavu::sans::bold())
}

fn unreadable() -> Problem {
    Problem::new("this is not a font that can be read")
        .help("give a TrueType (.ttf) or OpenType (.otf) file")
}

/// The first line starts at the origin and stands on the X axis. Curves stay within `tolerance`.
pub fn set(text: &str, size: f64, data: &FontData, tolerance: f64) -> Result<Region> {
    let font = FontRef::from_index((**data).as_ref(), 0).map_err(|_| unreadable())?;
    let location = regular(&font);
    let shaping_font = Font::new(data.clone(), 0).ok_or_else(unreadable)?;
    let shaping_font = shaping_font
        .instance_builder()
        .normalized_coords(location.coords().iter().copied())
        .build();
    let metrics = font.metrics(Size::unscaled(), &location);
    if metrics.units_per_em == 0 {
        return Err(unreadable());
    }
    let line_height = f64::from(metrics.ascent - metrics.descent + metrics.leading);
    let mut setter = Typesetter {
        shaper: ShaperFont::new(&shaping_font),
        glyphs: font.outline_glyphs(),
        font,
        location,
        pen: Pen {
            loops: Vec::new(),
            origin: DVec2::ZERO,
            scale: size * EM_PER_SIZE / f64::from(metrics.units_per_em),
            tolerance: tolerance.min(size / 200.0),
        },
    };
    for (row, line) in text.split('\n').enumerate() {
        let mut cursor = DVec2::new(0.0, -(row as f64) * line_height);
        for run in runs::from_left_to_right(line) {
            cursor = setter.draw(line, &run, cursor)?;
        }
    }
    Ok(Region::enclosed_by(setter.pen.loops, FillRule::NonZero))
}

/// One font at one weight, and what has been drawn in it.
struct Typesetter<'a, 'b> {
    font: FontRef<'a>,
    location: Location,
    glyphs: OutlineGlyphCollection<'a>,
    shaper: ShaperFont<'b, 'b>,
    pen: Pen,
}

impl Typesetter<'_, '_> {
    /// Draws a run of `line` from `cursor`, in the font's units, and gives where it ends.
    fn draw(&mut self, line: &str, run: &Run, mut cursor: DVec2) -> Result<DVec2> {
        let shaped = shape(&self.shaper, line, run)?;
        for (info, position) in shaped.glyph_infos().iter().zip(shaped.glyph_positions()) {
            let glyph = self.glyphs.get(GlyphId::new(info.glyph_id));
            // Glyph 0 is the font's sign for one that it lacks.
            let Some(glyph) = glyph.filter(|_| info.glyph_id != 0) else {
                return Err(no_glyph(&self.font, &line[run.bytes.clone()], info.cluster));
            };
            self.pen.origin = cursor + IVec2::new(position.x_offset, position.y_offset).as_dvec2();
            let settings = DrawSettings::unhinted(Size::unscaled(), &self.location);
            glyph.draw(settings, &mut self.pen).map_err(|_| unreadable())?;
            cursor += IVec2::new(position.x_advance, position.y_advance).as_dvec2();
        }
        Ok(cursor)
    }
}

/// A variable font's own default is often its thinnest weight, which does not print.
fn regular(font: &FontRef) -> Location {
    let axes = font.axes();
    // The oldest variable fonts count weights from about 1, and their default is the regular one.
    let has_usual_scale = axes
        .get_by_tag(WEIGHT_AXIS)
        .is_some_and(|axis| axis.max_value() >= 100.0);
    axes.location(has_usual_scale.then_some((WEIGHT_AXIS, REGULAR_WEIGHT)))
}

/// The run's glyphs, from the left.
fn shape(shaper: &ShaperFont, line: &str, run: &Run) -> Result<Buffer> {
    let mut buffer = Buffer::new();
    buffer.push_str(&line[run.bytes.clone()]);
    buffer.set_pre_context(&line[..run.bytes.start]);
    buffer.set_post_context(&line[run.bytes.end..]);
    buffer.set_direction(run.direction);
    buffer.set_script(run.script);
    harfrust::shape(shaper, &mut buffer, ShapeOptions::default()).map_err(|_| unreadable())?;
    Ok(buffer)
}

/// `cluster` is the byte of `run` at which the characters without a glyph start.
fn no_glyph(font: &FontRef, run: &str, cluster: u32) -> Problem {
    let rest = run.get(cluster as usize..).unwrap_or(run);
    let lacking = rest
        .chars()
        .find(|&character| font.charmap().map(character).is_none());
    let character = lacking.or(rest.chars().next()).unwrap_or_default();
    Problem::new(format!(
        "the font has no glyph for {character:?} (U+{:04X})",
        u32::from(character)
    ))
    .help("give a font that has it, with `font: \"path.ttf\"`")
}
