//! Names the format of a file that cannot be imported.

use crate::diagnostic::Problem;

const CONVERT: &str = "open it in a slicer or in the program that made it, and export it as STL";
const UNPACK: &str = "unpack it first";
const DOWNLOAD: &str = "download the file itself, not the page or the link that stands for it";
const NO_SURFACE: &str = "it holds no closed surface; give an STL file";

/// What a file starts with, what it then is, and the way out.
const SIGNATURES: [(&[u8], &str, &str); 17] = [
    (b"ply\n", "a PLY file", CONVERT),
    (b"ply\r", "a PLY file", CONVERT),
    (b"OFF", "an OFF file", CONVERT),
    (b"COFF", "an OFF file", CONVERT),
    (b"ISO-10303-21", "a STEP file", CONVERT),
    (b"glTF", "a glTF file", CONVERT),
    (b"Kaydara FBX", "an FBX file", CONVERT),
    (b"BLENDER-", "a Blender file", CONVERT),
    (b"#VRML", "a VRML file", CONVERT),
    (b"\x1f\x8b", "a gzip archive", UNPACK),
    (b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (b"PK\x03\x04", "a ZIP archive", UNPACK),
    (b"Rar!", "a RAR archive", UNPACK),
    (b"\x89PNG", "a PNG picture", NO_SURFACE),
    (b"\xff\xd8\xff", "a JPEG picture", NO_SURFACE),
    (b"%PDF", "a PDF document", NO_SURFACE),
    (b"version https://git-lfs", "a Git LFS pointer", DOWNLOAD),
];

/// Likewise for words near the start of a text file, in lower case.
const WORDS: [(&str, &str, &str); 7] = [
    ("<html", "an HTML page", DOWNLOAD),
    ("<!doctype html", "an HTML page", DOWNLOAD),
    ("<amf", "an AMF file", CONVERT),
    ("<collada", "a COLLADA file", CONVERT),
    ("\nsection\n", "a DXF drawing", CONVERT),
    ("\ng1 ", "G-code", NO_SURFACE),
    ("\"asset\"", "a glTF file", CONVERT),
];

/// The error for a file of a format that is known. `start` is the first of the bytes, as text.
pub fn other_format(bytes: &[u8], start: &str) -> Option<Problem> {
    let (what, help) = by_signature(bytes).or_else(|| by_words(start))?;
    Some(Problem::new(format!("this is {what}, not STL, OBJ, 3MF or SVG")).help(help))
}

fn by_signature(bytes: &[u8]) -> Option<(&'static str, &'static str)> {
    let &(_, what, help) = SIGNATURES.iter().find(|(first, ..)| bytes.starts_with(first))?;
    Some((what, help))
}

fn by_words(start: &str) -> Option<(&'static str, &'static str)> {
    if start.contains('\0') {
        return None;
    }
    let text = format!("\n{}", start.to_lowercase());
    let &(_, what, help) = WORDS.iter().find(|(word, ..)| text.contains(word))?;
    Some((what, help))
}
