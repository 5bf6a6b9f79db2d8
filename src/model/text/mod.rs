//! Text as a region: split into runs, shaped and kerned by HarfRust, drawn by Skrifa.

mod pen;
mod runs;

use super::{FillRule, Region};
use crate::diagnostic::{Problem, Result};
use glam::DVec2;
use harfrust::{Buffer, Font, ShapeOptions, ShaperFont};
use pen::Pen;
use runs::Run;
use skrifa::instance::{Location, Size};
use skrifa::outline::DrawSettings;
use skrifa::{FontRef, GlyphId, MetadataProvider, Tag};
use std::sync::Arc;

/// The bytes of a font file.
pub type FontData = Arc<dyn AsRef<[u8]> + Send + Sync>;

/// As in OpenSCAD, which makes capitals about as tall as `size`.
const EM_PER_SIZE: f64 = 100.0 / 72.0;
const WEIGHT_AXIS: Tag = Tag::new(b"wght");
const REGULAR_WEIGHT: f32 = 400.0;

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
    let (shaper, glyphs) = (ShaperFont::new(&shaping_font), font.outline_glyphs());
    let metrics = font.metrics(Size::unscaled(), &location);
    if metrics.units_per_em == 0 {
        return Err(unreadable());
    }
    let scale = size * EM_PER_SIZE / f64::from(metrics.units_per_em);
    let line_height = f64::from(metrics.ascent - metrics.descent + metrics.leading);
    let mut pen = Pen {
        loops: Vec::new(),
        origin: DVec2::ZERO,
        scale,
        tolerance: tolerance.min(size / 200.0),
    };
    for (row, line) in text.split('\n').enumerate() {
        let mut cursor = DVec2::new(0.0, -(row as f64) * line_height);
        for run in runs::from_left_to_right(line) {
            let shaped = shape(&shaper, line, &run)?;
            for (info, position) in shaped.glyph_infos().iter().zip(shaped.glyph_positions()) {
                let glyph = glyphs.get(GlyphId::new(info.glyph_id)).filter(|_| info.glyph_id != 0);
                let glyph =
                    glyph.ok_or_else(|| no_glyph(&font, &line[run.bytes.clone()], info.cluster))?;
                pen.origin =
                    cursor + DVec2::new(f64::from(position.x_offset), f64::from(position.y_offset));
                glyph
                    .draw(DrawSettings::unhinted(Size::unscaled(), &location), &mut pen)
                    .map_err(|_| unreadable())?;
                cursor += DVec2::new(f64::from(position.x_advance), f64::from(position.y_advance));
            }
        }
    }
    Ok(Region::enclosed_by(pen.loops, FillRule::NonZero))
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
