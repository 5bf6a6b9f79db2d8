//! Text as a region: split into runs, shaped and kerned by HarfRust, drawn by Skrifa.

mod contours;
mod font;
mod installed;
mod pen;
mod runs;
mod shaper;
mod table;

pub use contours::GlyphShape;
pub use font::{Font, REGULAR_WEIGHT, built_in_family, built_in_font};
pub use installed::{InstalledFont, named};
pub use table::{Glyph, GlyphTable};

use super::{FillRule, Region};
use crate::diagnostic::{Problem, Result};
use glam::{DVec2, IVec2};
use pen::Pen;
use runs::Run;
use shaper::Shaper;
use skrifa::instance::{Location, Size};
use skrifa::outline::{DrawSettings, OutlineGlyphCollection};
use skrifa::{FontRef, GlyphId, MetadataProvider};

/// As in OpenSCAD, which makes capitals about as tall as `size`.
const EM_PER_SIZE: f64 = 100.0 / 72.0;

/// How letters are placed.
#[derive(Clone, Copy)]
pub struct Layout {
    /// About the height of a capital.
    pub size: f64,
    pub alignment: Alignment,
    /// A factor on the advance from each letter to the next.
    pub spacing: f64,
}

/// The point of each line that is on the Y axis.
#[derive(Clone, Copy)]
pub enum Alignment {
    Left,
    Centre,
    Right,
}

impl Layout {
    /// From the left, with the font's own spacing.
    pub fn plain(size: f64) -> Self {
        Self { size, alignment: Alignment::Left, spacing: 1.0 }
    }
}

fn unreadable() -> Problem {
    Problem::new("this is not a font that can be read")
        .help("give a TrueType (.ttf) or OpenType (.otf) file")
}

/// The first line stands on the X axis. Curves stay within `tolerance`.
pub fn set(text: &str, layout: Layout, face: &Font, tolerance: f64) -> Result<Region> {
    let Layout { size, alignment, spacing } = layout;
    let font = face.tables()?;
    let location = face.location(&font);
    let shaping_font = face.for_shaping(&location)?;
    let metrics = font.metrics(Size::unscaled(), &location);
    if metrics.units_per_em == 0 {
        return Err(unreadable());
    }
    let line_height = f64::from(metrics.ascent - metrics.descent + metrics.leading);
    let mut setter = Typesetter {
        shaper: Shaper::new(&shaping_font),
        glyphs: font.outline_glyphs(),
        font,
        location,
        spacing,
        pen: Pen {
            loops: Vec::new(),
            origin: DVec2::ZERO,
            scale: size * EM_PER_SIZE / f64::from(metrics.units_per_em),
            tolerance: tolerance.min(size / 200.0),
        },
    };
    for (row, line) in text.split('\n').enumerate() {
        setter.draw_line(line, -(row as f64) * line_height, alignment)?;
    }
    Ok(Region::enclosed_by(setter.pen.loops, FillRule::NonZero))
}

/// One font at one weight, and what has been drawn in it.
struct Typesetter<'a, 'b> {
    font: FontRef<'a>,
    location: Location,
    glyphs: OutlineGlyphCollection<'a>,
    shaper: Shaper<'b>,
    spacing: f64,
    pen: Pen,
}

/// Where a line has come to, in the font's units.
struct Cursor {
    place: DVec2,
    /// The space to add before the next letter. Until then, marks may still join the last one.
    owed: f64,
}

impl Typesetter<'_, '_> {
    /// `baseline` is in the font's units.
    fn draw_line(&mut self, line: &str, baseline: f64, alignment: Alignment) -> Result<()> {
        let first_loop = self.pen.loops.len();
        let mut cursor = Cursor { place: DVec2::new(0.0, baseline), owed: 0.0 };
        for run in runs::from_left_to_right(line) {
            self.draw(line, &run, &mut cursor)?;
        }
        let width = cursor.place.x * self.pen.scale;
        let shift = match alignment {
            Alignment::Left => 0.0,
            Alignment::Centre => width / 2.0,
            Alignment::Right => width,
        };
        for point in self.pen.loops[first_loop..].iter_mut().flatten() {
            point.x -= shift;
        }
        Ok(())
    }

    /// Draws a run of `line`, and moves `cursor` to its end.
    fn draw(&mut self, line: &str, run: &Run, cursor: &mut Cursor) -> Result<()> {
        let shaped = self.shaper.shape(line, run, self.spacing == 1.0)?;
        let mut cluster = None;
        for (info, position) in shaped.glyph_infos().iter().zip(shaped.glyph_positions()) {
            if cluster.replace(info.cluster) != Some(info.cluster) {
                cursor.place.x += std::mem::take(&mut cursor.owed);
            }
            let glyph = self.glyphs.get(GlyphId::new(info.glyph_id));
            // Glyph 0 is the font's sign for one that it lacks.
            let Some(glyph) = glyph.filter(|_| info.glyph_id != 0) else {
                return Err(no_glyph(&self.font, &line[run.bytes.clone()], info.cluster));
            };
            let offset = IVec2::new(position.x_offset, position.y_offset);
            self.pen.origin = cursor.place + offset.as_dvec2();
            let settings = DrawSettings::unhinted(Size::unscaled(), &self.location);
            glyph.draw(settings, &mut self.pen).map_err(|_| unreadable())?;
            cursor.place += IVec2::new(position.x_advance, position.y_advance).as_dvec2();
            cursor.owed += (self.spacing - 1.0) * f64::from(position.x_advance);
        }
        Ok(())
    }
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
    .help("give a font that has it, with `font:` and its name or path")
}
