//! Which files `burin build` writes, and in what formats.

use super::arguments::{Build, Format};
use super::frames::Chosen;
use super::{Done, Failure};
use crate::front::{is_dash, is_flat};
use burin::Frame;
use clap::ValueEnum;
use std::path::{Path, PathBuf};

/// A file to write for each frame.
#[derive(Clone)]
pub struct Target {
    pub path: PathBuf,
    pub format: Format,
}

fn usage<T>(message: impl Into<String>) -> Done<T> {
    Err(Failure::Usage(message.into()))
}

/// The files that the flags name.
pub fn named(build: &Build, json: bool) -> Done<Vec<Target>> {
    if build.output.is_empty() {
        if is_dash(&build.file) {
            return usage("a script on standard input has no name, so name the output with `-o`");
        }
        let format = build.format.unwrap_or(Format::Stl);
        let extension = format.to_possible_value().expect("no format is hidden");
        return Ok(vec![Target {
            path: build.file.with_extension(extension.get_name()),
            format,
        }]);
    }
    match build.output.iter().filter(|path| is_dash(path)).count() {
        2.. => usage("only one output can go to standard output"),
        1 if json => usage("`--json` and `-o -` cannot share standard output"),
        1 if build.all_parts => {
            usage("`--all-parts` writes several files, so it cannot write to standard output")
        }
        1 if build.all_frames => {
            usage("`--all-frames` writes several files, so it cannot write to standard output")
        }
        _ => build
            .output
            .iter()
            .map(|path| Target::new(path, build.format))
            .collect(),
    }
}

impl Target {
    /// `fallback` serves where the name does not give the format.
    fn new(path: &Path, fallback: Option<Format>) -> Done<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        match Format::from_str(&extension, true).ok().or(fallback) {
            Some(format) => Ok(Self { path: path.to_owned(), format }),
            None => usage(format!(
                "cannot tell the format of `{}`: end its name in .stl, .3mf, .scad, .png or .svg, \
                 or give `--format`",
                path.display()
            )),
        }
    }
}

/// Those of `targets` that each of `chosen` is written to.
pub fn for_each(chosen: &[Chosen], targets: &[Target], build: &Build) -> Vec<Vec<Target>> {
    let has_no_format = build.output.is_empty() && build.format.is_none();
    let holds_any = |target: &Target| chosen.iter().any(|one| target.format.holds(&one.frame));
    let of_one = |Chosen { frame, .. }: &Chosen| {
        if has_no_format && is_flat(frame) {
            return vec![Target { path: build.file.with_extension("svg"), format: Format::Svg }];
        }
        let mut own = targets.to_vec();
        if build.all_parts {
            // A format that holds no part at all stays, to give the error.
            own.retain(|target| target.format.holds(frame) || !holds_any(target));
        }
        own
    };
    chosen.iter().map(of_one).collect()
}

impl Format {
    /// Whether it is made from the mesh.
    pub fn is_of_mesh(self) -> bool {
        matches!(self, Self::Stl | Self::ThreeMf | Self::Png)
    }

    fn holds(self, frame: &Frame) -> bool {
        match self {
            Self::Stl | Self::ThreeMf | Self::Png => !is_flat(frame),
            Self::Svg => frame.has_outlines(),
            Self::Scad => true,
        }
    }
}
