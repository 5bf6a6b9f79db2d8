//! Finds installed fonts by name.

use super::REGULAR_WEIGHT;
use crate::diagnostic::{Problem, Result, excerpt};
use std::path::PathBuf;

/// The width class of a face that is neither condensed nor expanded.
const NORMAL_WIDTH: u16 = 5;
const NAMES_OFFERED: usize = 3;

/// A face that a script may ask for by name, as [`Files::fonts`](crate::Files::fonts) lists it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InstalledFont {
    /// Its file, which is read through the same [`Files`](crate::Files).
    pub path: PathBuf,
    /// Its number in a collection, and otherwise 0.
    pub index: u32,
    /// The name of its family, in each language that it has one.
    pub families: Vec<String>,
    /// The name of this face alone, such as `DejaVuSerif-BoldItalic`.
    pub postscript_name: String,
    /// From 1 to 1,000, where regular is 400.
    pub weight: u32,
    /// From 1 to 9, where normal is 5.
    pub width: u16,
    /// Whether it is italic or oblique.
    pub leans: bool,
}

/// The faces that a name stands for, which differ only in weight.
pub struct Named<'a> {
    /// There is at least one.
    pub faces: Vec<&'a InstalledFont>,
    /// The weight that the name implies.
    pub weight: u32,
}

/// What two spellings of a name have in common. OpenSCAD's `Family:style=Bold` is one spelling.
fn key(name: &str) -> String {
    let name = name.to_lowercase().replace(":style=", "");
    let letters: String = name.chars().filter(|letter| letter.is_alphanumeric()).collect();
    letters.strip_suffix("regular").unwrap_or(&letters).to_owned()
}

/// The plainest faces of the family called `name`, or else the one face that is.
pub fn named<'a>(name: &str, installed: &'a [InstalledFont]) -> Result<Named<'a>> {
    let wanted = key(name);
    let is_wanted = |other: &String| !wanted.is_empty() && key(other) == wanted;
    let family = installed.iter().filter(|face| face.families.iter().any(is_wanted));
    let oddness = |face: &InstalledFont| (face.leans, face.width.abs_diff(NORMAL_WIDTH));
    if let Some(least) = family.clone().map(oddness).min() {
        let faces = family.filter(|face| oddness(face) == least).collect();
        return Ok(Named { faces, weight: REGULAR_WEIGHT });
    }
    match installed.iter().find(|face| is_wanted(&face.postscript_name)) {
        Some(face) => Ok(Named { faces: vec![face], weight: face.weight }),
        None => Err(missing(&excerpt(name), installed)),
    }
}

fn missing(name: &str, installed: &[InstalledFont]) -> Problem {
    let problem = Problem::new(format!("`{name}` is neither an installed font nor a file"));
    let wanted = key(name);
    let likeness = |family: &str| strsim::jaro_winkler(&wanted, &key(family));
    let families = installed.iter().filter_map(|face| face.families.first());
    let mut scored: Vec<_> = families.map(|family| (likeness(family), family)).collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(b.1)));
    scored.dedup();
    let nearest = scored.iter().take(NAMES_OFFERED);
    let nearest: Vec<_> = nearest.map(|(_, family)| format!("`{}`", excerpt(family))).collect();
    if nearest.is_empty() {
        return problem.help("no fonts are installed; give the path of a TTF or OTF file");
    }
    problem.help(format!("the nearest installed: {}", nearest.join(", ")))
}
