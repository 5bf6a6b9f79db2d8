//! The names of the files that frames and parts are written to.

use std::path::{Path, PathBuf};

/// Leaves room for the rest in a file name of 255 bytes.
const LONGEST_LABEL: usize = 100;

/// Only letters, digits, `-` and `_`, so that no name can lead out of the output's folder.
pub fn label(name: Option<&str>, number: usize) -> String {
    let Some(name) = name.filter(|name| !name.is_empty()) else { return number.to_string() };
    let name = &name[..name.floor_char_boundary(LONGEST_LABEL)];
    name.replace(|letter: char| !letter.is_alphanumeric() && letter != '-', "_")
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
