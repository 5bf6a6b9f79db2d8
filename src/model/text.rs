//! Text as a region: shaped and kerned by HarfRust, drawn by Skrifa.

use super::Region;
use crate::diagnostic::{Problem, Result};
use glam::DVec2;
use harfrust::{Buffer, Font, ShapeOptions, ShaperFont};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::{FontRef, GlyphId, MetadataProvider};
use std::sync::Arc;

pub type FontData = Arc<dyn AsRef<[u8]> + Send + Sync>;

/// As in OpenSCAD, which makes capitals about as tall as `size`.
const EM_PER_SIZE: f64 = 100.0 / 72.0;

pub fn built_in_font() -> FontData {
    Arc::new(dejavu::sans::bold())
}

/// The first line starts at the origin and stands on the X axis. Curves stay within `tolerance`.
pub fn set(text: &str, size: f64, data: &FontData, tolerance: f64) -> Result<Region> {
    let unreadable =
        || Problem::new("this is not a font that can be read").help("give a TrueType (.ttf) or OpenType (.otf) file");
    let font = FontRef::from_index((**data).as_ref(), 0).map_err(|_| unreadable())?;
    let shaping_font = Font::new(data.clone(), 0).ok_or_else(unreadable)?;
    let (shaper, glyphs) = (ShaperFont::new(&shaping_font), font.outline_glyphs());
    let metrics = font.metrics(Size::unscaled(), LocationRef::default());
    if metrics.units_per_em == 0 {
        return Err(unreadable());
    }
    let scale = size * EM_PER_SIZE / f64::from(metrics.units_per_em);
    let mut pen = Pen { loops: Vec::new(), origin: DVec2::ZERO, scale, tolerance: tolerance.min(size / 200.0) };
    for (row, line) in text.split('\n').enumerate().filter(|(_, line)| !line.is_empty()) {
        let mut buffer = Buffer::new();
        buffer.push_str(line);
        buffer.guess_segment_properties();
        harfrust::shape(&shaper, &mut buffer, ShapeOptions::default()).map_err(|_| unreadable())?;
        let mut cursor = DVec2::new(0.0, -(row as f64) * f64::from(metrics.ascent - metrics.descent + metrics.leading));
        for (info, position) in buffer.glyph_infos().iter().zip(buffer.glyph_positions()) {
            let glyph = glyphs.get(GlyphId::new(info.glyph_id)).filter(|_| info.glyph_id != 0).ok_or_else(|| {
                let cluster = line.get(info.cluster as usize..).unwrap_or(line);
                let lacking = cluster.chars().find(|&character| font.charmap().map(character).is_none());
                let character = lacking.or(cluster.chars().next()).unwrap_or_default();
                Problem::new(format!("the font has no glyph for {character:?} (U+{:04X})", u32::from(character)))
                    .help("give a font that has it, with `font: \"path.ttf\"`")
            })?;
            pen.origin = cursor + DVec2::new(f64::from(position.x_offset), f64::from(position.y_offset));
            glyph
                .draw(DrawSettings::unhinted(Size::unscaled(), LocationRef::default()), &mut pen)
                .map_err(|_| unreadable())?;
            cursor += DVec2::new(f64::from(position.x_advance), f64::from(position.y_advance));
        }
    }
    Ok(Region::enclosed_by(pen.loops, false))
}

struct Pen {
    loops: Vec<Vec<DVec2>>,
    /// In the font's units.
    origin: DVec2,
    scale: f64,
    tolerance: f64,
}

impl Pen {
    fn point(&self, x: f32, y: f32) -> DVec2 {
        (self.origin + DVec2::new(f64::from(x), f64::from(y))) * self.scale
    }

    /// Draws the Bézier curve from the last point through `controls`.
    fn curve(&mut self, controls: &[DVec2]) {
        let Some(ring) = self.loops.last_mut() else { return };
        let hull: Vec<DVec2> = ring.last().into_iter().chain(controls).copied().collect();
        // Wang's bound on how far a Bézier curve strays from its chords.
        let bend = hull.windows(3).map(|three| (three[0] - 2.0 * three[1] + three[2]).length()).fold(0.0, f64::max);
        let degree = controls.len() as f64;
        let steps = (degree * (degree - 1.0) * bend / (8.0 * self.tolerance)).sqrt().ceil().clamp(1.0, 64.0);
        for step in 1..=steps as u32 {
            let mut points = hull.clone();
            while points.len() > 1 {
                points = points.windows(2).map(|pair| pair[0].lerp(pair[1], f64::from(step) / steps)).collect();
            }
            ring.extend(points);
        }
    }
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.loops.push(vec![self.point(x, y)]);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.curve(&[self.point(x, y)]);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.curve(&[self.point(x1, y1), self.point(x, y)]);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.curve(&[self.point(x1, y1), self.point(x2, y2), self.point(x, y)]);
    }

    // Every loop is taken as closed.
    fn close(&mut self) {}
}
