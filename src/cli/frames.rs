//! Which frames are exported, and under what names.

use super::arguments::Build;
use burin::{Design, Error, Frame};
use rustc_hash::FxHashSet;
use std::path::{Path, PathBuf};

/// Leaves room for the rest in a file name of 255 bytes.
const LONGEST_LABEL: usize = 100;

/// A frame to export, with the label for its files if there are to be several.
pub struct Chosen<'a> {
    pub frame: Frame<'a>,
    pub label: Option<String>,
}

/// The frames that `--frame` and `--all-frames` ask for.
pub fn choose<'a>(design: &'a Design, build: &Build) -> Result<Vec<Chosen<'a>>, Error> {
    if build.all_frames {
        let mut taken = FxHashSet::default();
        let labelled = |frame| Chosen { frame, label: Some(label(frame, &mut taken)) };
        return Ok(design.frames().map(labelled).collect());
    }
    let frame = match &build.frame {
        Some(wanted) => design.frame(wanted)?,
        None => design.last_frame(),
    };
    Ok(vec![Chosen { frame, label: None }])
}

/// Only letters, digits, `-` and `_`, so that no name can lead out of the output's folder; and like
/// none that is `taken`, even to a file system that ignores case.
fn label(frame: Frame, taken: &mut FxHashSet<String>) -> String {
    let name = frame.name().unwrap_or_default();
    let name = &name[..name.floor_char_boundary(LONGEST_LABEL)];
    let mut label = name.replace(|letter: char| !letter.is_alphanumeric() && letter != '-', "_");
    if label.is_empty() {
        label = frame.number().to_string();
    }
    while !taken.insert(label.to_lowercase()) {
        label = format!("{label}-{}", frame.number());
    }
    label
}

/// `OUT.stl` as `OUT-label.stl`.
pub fn labelled(path: &Path, label: Option<&str>) -> PathBuf {
    let Some(label) = label else { return path.to_owned() };
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{label}"));
    if let Some(extension) = path.extension() {
        name.push(".");
        name.push(extension);
    }
    path.with_file_name(name)
}
