//! Tells a file's format from what is in it, or else from its name, and reads it.

use super::svg::{self, Drawing};
use super::{Meshes, foreign, obj, stl, three_mf};
use crate::diagnostic::Result;
use std::path::Path;

/// The bytes from which a format of text is told.
const OPENING: usize = 64 << 10;
const GZIP: &[u8] = b"\x1f\x8b\x08";
const ZIP: &[u8] = b"PK\x03\x04";

/// What a file holds.
pub enum Contents {
    Drawing(Drawing),
    Meshes(Meshes),
}

/// The formats that are read.
enum Format {
    /// Also any file that is not known, since this reader says what it is instead.
    Stl,
    Obj,
    ThreeMf,
    Svg,
    PackedSvg,
}

/// `decode` turns bytes into text with `\n` at the ends of lines, and a drawing's curves are
/// followed to within `tolerance`.
pub fn read(
    path: &Path,
    bytes: &[u8],
    tolerance: f64,
    decode: fn(&[u8]) -> String,
) -> Result<Contents> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let start = decode(&bytes[..bytes.len().min(OPENING)]);
    let drawing = |bytes: &[u8]| svg::read_svg(&decode(bytes), tolerance).map(Contents::Drawing);
    match format_of(bytes, &start, &extension.to_string_lossy()) {
        Format::Stl => {
            let raws = vec![stl::read_stl(bytes, decode)?];
            Ok(Contents::Meshes(Meshes { raws, warnings: Vec::new() }))
        }
        Format::Obj => obj::read_obj(&decode(bytes)).map(Contents::Meshes),
        Format::ThreeMf => three_mf::read_3mf(bytes, decode).map(Contents::Meshes),
        Format::Svg => drawing(bytes),
        Format::PackedSvg => drawing(&svg::unpack(bytes)?),
    }
}

fn format_of(bytes: &[u8], start: &str, extension: &str) -> Format {
    let is_named_svg = matches!(extension, "svg" | "svgz");
    let is_markup = start.trim_start().starts_with('<');
    let is_named_obj = extension == "obj" && foreign::other_format(bytes, start).is_none();
    // The header of a binary STL file may start with anything.
    if stl::is_plainly_stl(bytes, start) {
        Format::Stl
    } else if bytes.starts_with(ZIP) && (extension == "3mf" || names_a_model(bytes)) {
        Format::ThreeMf
    } else if bytes.starts_with(GZIP) && is_named_svg {
        Format::PackedSvg
    } else if start.contains('\0') && !(is_named_obj && obj::has_corners(start)) {
        Format::Stl
    } else if is_markup && is_svg(start, is_named_svg) {
        Format::Svg
    } else if !is_markup && (is_named_obj || obj::has_corners(start)) {
        Format::Obj
    } else {
        Format::Stl
    }
}

fn names_a_model(archive: &[u8]) -> bool {
    let ending = b".model";
    let mut windows = archive.windows(ending.len());
    windows.any(|window| window.eq_ignore_ascii_case(ending))
}

/// A web page may hold a drawing, and is not one.
fn is_svg(start: &str, is_named_svg: bool) -> bool {
    let start = start.to_ascii_lowercase();
    let before = start.split("<svg").next().unwrap_or_default();
    let is_page = before.contains("<html") || before.contains("<!doctype html");
    !is_page && (is_named_svg || before.len() < start.len())
}
