//! SVG: outlines at their true size, on a page that just holds them.
//!
//! Each is filled and has no stroke, since a stroke would paint half of its width outside the part.

use super::markup::{DECLARATION, escaped};
use crate::geometry::Bounds;
use crate::model::Region;
use std::io::{BufWriter, Result, Write};

/// One path of the file.
#[derive(Clone, Debug)]
pub struct FlatPart {
    pub name: String,
    pub region: Region,
}

/// Draws `parts` upright, on a page that is the size of `page`.
pub fn write(parts: &[FlatPart], page: Bounds, out: impl Write) -> Result<()> {
    let mut out = BufWriter::new(out);
    let [width, height] = [page.size().x, page.size().y].map(number);
    writeln!(out, "{DECLARATION}")?;
    writeln!(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}mm\" height=\"{height}mm\" \
         viewBox=\"0 0 {width} {height}\">"
    )?;
    for part in parts {
        write_path(part, page, &mut out)?;
    }
    writeln!(out, "</svg>")?;
    out.flush()
}

fn write_path(part: &FlatPart, page: Bounds, out: &mut impl Write) -> Result<()> {
    write!(out, " <path fill-rule=\"evenodd\" d=\"")?;
    for ring in &part.region.loops {
        write!(out, "\n  ")?;
        for (position, point) in ring.iter().enumerate() {
            let command = if position == 0 { 'M' } else { 'L' };
            // The page's Y runs downward.
            let [x, y] = [point.x - page.min.x, page.max.y - point.y].map(number);
            write!(out, "{command}{x},{y} ")?;
        }
        write!(out, "Z")?;
    }
    writeln!(out, "\">\n  <title>{}</title>\n </path>", escaped(&part.name))
}

/// To the nanometre, with no exponent.
fn number(millimetres: f64) -> String {
    let digits = format!("{millimetres:.6}");
    digits.trim_end_matches('0').trim_end_matches('.').to_owned()
}
