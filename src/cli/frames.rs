//! Which frames are exported, and under what names.

use super::arguments::Build;
use crate::diagnostic::{Problem, Result, excerpt};
use crate::eval::Frame;
use rustc_hash::FxHashSet;
use std::path::{Path, PathBuf};

/// Leaves room for the rest in a file name of 255 bytes.
const LONGEST_LABEL: usize = 100;

/// The frames to export, by position, each with the label for its files if there are to be several.
pub fn choose(frames: &[Frame], build: &Build) -> Result<Vec<(usize, Option<String>)>> {
    if build.all_frames {
        return Ok(labels(frames).into_iter().map(Some).enumerate().collect());
    }
    let Some(wanted) = &build.frame else { return Ok(vec![(frames.len() - 1, None)]) };
    let by_name = frames.iter().rposition(|frame| frame.name.as_ref() == Some(wanted));
    let by_number = || {
        wanted
            .parse::<usize>()
            .ok()?
            .checked_sub(1)
            .filter(|&position| position < frames.len())
    };
    let position = by_name.or_else(by_number).ok_or_else(|| {
        let listed = frames.iter().zip(1..).take(50).map(|(frame, number)| {
            frame
                .name
                .as_ref()
                .map_or(format!("{number}"), |name| format!("{number} ({})", excerpt(name)))
        });
        Problem::new(format!("there is no frame `{}`", excerpt(wanted)))
            .help(format!("the frames are: {}", listed.collect::<Vec<_>>().join(", ")))
    })?;
    Ok(vec![(position, None)])
}

/// Only letters, digits, `-` and `_`, so that no name can lead out of the output's folder; and no two
/// alike, even to a file system that ignores case.
fn labels(frames: &[Frame]) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let label = |(frame, number): (&Frame, usize)| {
        let name = frame.name.as_deref().unwrap_or_default();
        let safe: String = name[..name.floor_char_boundary(LONGEST_LABEL)]
            .chars()
            .map(|letter| {
                if letter.is_alphanumeric() || letter == '-' {
                    letter
                } else {
                    '_'
                }
            })
            .collect();
        let mut label = if safe.is_empty() { number.to_string() } else { safe };
        while !taken.insert(label.to_lowercase()) {
            label = format!("{label}-{number}");
        }
        label
    };
    frames.iter().zip(1..).map(label).collect()
}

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
