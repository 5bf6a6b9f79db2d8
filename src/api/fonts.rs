//! Lists the fonts of the operating system.

use crate::model::text::InstalledFont;
use fontdb::{Database, FaceInfo, Source, Style};

/// In the order of their paths, so that the choice between two copies is always the same.
pub fn of_system() -> Vec<InstalledFont> {
    let mut database = Database::new();
    database.load_system_fonts();
    let mut fonts: Vec<_> = database.faces().filter_map(described).collect();
    fonts.sort_by(|a, b| (&a.path, a.index).cmp(&(&b.path, b.index)));
    fonts
}

fn described(face: &FaceInfo) -> Option<InstalledFont> {
    let Source::File(path) = &face.source else { return None };
    Some(InstalledFont {
        path: path.clone(),
        index: face.index,
        families: face.families.iter().map(|(name, _)| name.clone()).collect(),
        postscript_name: face.post_script_name.clone(),
        weight: face.weight.0.into(),
        width: face.stretch.to_number(),
        leans: face.style != Style::Normal,
    })
}
