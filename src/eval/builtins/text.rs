//! `text`, and the choice of its font.

use super::Call;
use super::outlines::WORK_PER_POINT;
use crate::diagnostic::Result;
use crate::eval::Value;
use crate::limits;
use crate::model::{Outline, text};
use std::sync::Arc;

/// About how many triangles a glyph of an extruded text takes.
const TRIANGLES_PER_GLYPH: u64 = 200;

/// A string, set in the built-in font or in one from a file.
pub fn text(call: &mut Call) -> Result<Value> {
    let string = call.string("string")?;
    let size = call.size("size")?;
    let effort = TRIANGLES_PER_GLYPH * string.len() as u64;
    call.state.settings.allow_triangles(effort)?;
    call.state.spend(WORK_PER_POINT * (effort + 100))?;
    let font = match call.optional("font", Call::path)? {
        Some(path) => {
            let bytes = call.state.host.files().read(&path, limits::IMPORT_BYTES);
            Arc::new(bytes.map_err(|problem| problem.at(call.span("font")))?)
        }
        None => text::built_in_font(),
    };
    let region = text::set(&string, size, &font, call.state.settings.tolerance)?;
    call.new_outline(Outline::Text(string, Arc::new(region)))
}
