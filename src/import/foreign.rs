//! Names the format of a file that was taken for STL.

use crate::diagnostic::Problem;

const CONVERT: &str = "open it in a slicer or in the program that made it, and export it as STL";
const UNPACK: &str = "unpack it first";
const DOWNLOAD: &str = "download the file itself, not the page or the link that stands for it";
const NO_SURFACE: &str = "it holds no closed surface; give an STL file";

/// What a file starts with, what it then is, and the way out.
const SIGNATURES: [(&[u8], &str, &str); 16] = [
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
    (b"Rar!", "a RAR archive", UNPACK),
    (b"\x89PNG", "a PNG picture", NO_SURFACE),
    (b"\xff\xd8\xff", "a JPEG picture", NO_SURFACE),
    (b"%PDF", "a PDF document", NO_SURFACE),
    (b"version https://git-lfs", "a Git LFS pointer", DOWNLOAD),
];

/// Likewise for words near the start of a text file, in lower case.
const WORDS: [(&str, &str, &str); 10] = [
    ("<html", "an HTML page", DOWNLOAD),
    ("<!doctype html", "an HTML page", DOWNLOAD),
    ("<svg", "an SVG drawing", NO_SURFACE),
    ("<amf", "an AMF file", CONVERT),
    ("<collada", "a COLLADA file", CONVERT),
    ("\nv ", "an OBJ file", CONVERT),
    ("\nmtllib ", "an OBJ file", CONVERT),
    ("\nsection\n", "a DXF drawing", CONVERT),
    ("\ng1 ", "G-code", NO_SURFACE),
    ("\"asset\"", "a glTF file", CONVERT),
];

/// `start` is the first of the bytes, as text.
pub fn other_format(bytes: &[u8], start: &str) -> Option<Problem> {
    let holds = |name: &[u8]| {
        bytes
            .windows(name.len())
            .any(|window| window.eq_ignore_ascii_case(name))
    };
    let (what, help) = if bytes.starts_with(b"PK\x03\x04") {
        if holds(b".model") {
            ("a 3MF file", CONVERT)
        } else {
            ("a ZIP archive", UNPACK)
        }
    } else if let Some(&(_, what, help)) =
        SIGNATURES.iter().find(|entry| bytes.starts_with(entry.0))
    {
        (what, help)
    } else {
        let text = format!("\n{}", start.to_lowercase());
        let &(_, what, help) = WORDS
            .iter()
            .find(|entry| !text.contains('\0') && text.contains(entry.0))?;
        (what, help)
    };
    Some(Problem::new(format!("this is {what}, not STL")).help(help))
}
