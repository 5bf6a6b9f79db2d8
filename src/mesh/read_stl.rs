//! Reads STL as programs really write it. `stl_io` cannot: it takes a binary file that starts with
//! "solid" for text, and drops every solid after the first.

use super::{Mesh, bits};
use crate::diagnostic::{Problem, Result, excerpt};
use crate::limits::grouped;
use glam::DVec3;
use rustc_hash::FxHashMap;

const HEADER: usize = 84;
const RECORD: usize = 50;

/// Joins corners that are the same 32-bit floats, as a slicer does.
#[derive(Default)]
struct Builder {
    mesh: Mesh,
    numbers: FxHashMap<[u32; 3], u32>,
}

impl Builder {
    fn number(&mut self, corner: [f32; 3]) -> Option<u32> {
        let point = glam::Vec3::from(corner).as_dvec3() + DVec3::ZERO;
        point.is_finite().then(|| {
            *self.numbers.entry(bits(point)).or_insert_with(|| {
                self.mesh.points.push(point);
                self.mesh.points.len() as u32 - 1
            })
        })
    }
}

/// `decode` turns the bytes of an ASCII file into text with `\n` at the ends of lines.
pub fn read_stl(bytes: &[u8], decode: impl Fn(&[u8]) -> String) -> Result<Mesh> {
    let declared = bytes
        .get(HEADER - 4..HEADER)
        .map(|count| u32::from_le_bytes([count[0], count[1], count[2], count[3]]) as usize);
    let mesh = match declared {
        Some(count) if bytes.len() == HEADER + RECORD * count => read_binary(bytes, count),
        _ if looks_like_text(&decode(&bytes[..bytes.len().min(1024)])) => read_text(&decode(bytes)),
        Some(count) => read_binary(bytes, count),
        None if bytes.is_empty() => Err(Problem::new("the file is empty")),
        None => Err(Problem::new(format!(
            "this is not an STL file: it is not STL text, and its {} bytes are too few for a binary header",
            bytes.len()
        ))),
    }?;
    if mesh.triangles.is_empty() { Err(Problem::new("the file holds no triangles")) } else { Ok(mesh) }
}

fn looks_like_text(start: &str) -> bool {
    // A name may be padded with zeros, but a binary file has them past its first line too.
    let after_name = start.trim_start().split_once('\n').map_or(start, |(_, rest)| rest);
    let first_word = start.trim_start().get(..5).unwrap_or_default().to_ascii_lowercase();
    matches!(first_word.as_str(), "solid" | "facet") && !after_name.contains(|character: char| character < '\t')
}

fn read_binary(bytes: &[u8], declared: usize) -> Result<Mesh> {
    let (records, spare) = bytes[HEADER..].as_chunks::<RECORD>();
    if records.len() < declared {
        let (declared, held, size) = (grouped(declared), grouped(records.len()), grouped(bytes.len()));
        return Err(Problem::new(format!(
            "the file is truncated, or is not STL: its header promises {declared} triangles, but it ends after {held}, at byte {size}"
        )));
    }
    // Programs that stream leave the count at zero, and some pad the end.
    let is_padding = |record: &[u8; RECORD]| record.iter().all(|&byte| byte == record[0]);
    let count = if declared == 0 && spare.is_empty() { records.len() } else { declared };
    if !records[count..].iter().all(is_padding) {
        return Err(Problem::new(format!(
            "the header promises {} triangles, but more data follows them, from byte {}",
            grouped(count),
            grouped(HEADER + RECORD * count)
        )));
    }
    let mut builder = Builder::default();
    for (index, record) in records[..count].iter().enumerate() {
        let floats = record[12..48].as_chunks::<4>().0;
        let corners =
            [0, 3, 6].map(|first| builder.number([0, 1, 2].map(|axis| f32::from_le_bytes(floats[first + axis]))));
        let [Some(a), Some(b), Some(c)] = corners else {
            return Err(Problem::new(format!(
                "triangle {}, at byte {}, has a corner that is not a finite number",
                index + 1,
                HEADER + RECORD * index
            )));
        };
        builder.mesh.triangles.push([a, b, c]);
    }
    Ok(builder.mesh)
}

fn read_text(text: &str) -> Result<Mesh> {
    let mut words = text
        .lines()
        .zip(1..)
        .flat_map(|(line, number)| line.split_whitespace().map(move |word| (word, number)))
        .peekable();
    let mut builder = Builder::default();
    let mut facet: Option<(Vec<u32>, usize)> = None;
    while let Some((word, line)) = words.next() {
        let on_line = |what: String| Problem::new(format!("line {line}: {what}"));
        let is = |keyword: &str| word.trim_start_matches('\u{feff}').eq_ignore_ascii_case(keyword);
        match &mut facet {
            Some((corners, _)) if is("vertex") => {
                let mut corner = [0.0; 3];
                for coordinate in &mut corner {
                    let (digits, _) = words
                        .next()
                        .ok_or_else(|| on_line("the file is truncated in the middle of a corner".into()))?;
                    // Programs that follow the locale write a decimal comma.
                    let number = digits.parse().or_else(|_| digits.replace(',', ".").parse());
                    *coordinate = number.map_err(|_| on_line(format!("`{}` is not a number", excerpt(digits))))?;
                }
                corners
                    .push(builder.number(corner).ok_or_else(|| on_line("this corner is not a finite number".into()))?);
            }
            Some((corners, _)) if is("endfacet") => {
                if !matches!(corners.len(), 3 | 4) {
                    return Err(on_line(format!("this facet has {} corners, not 3", corners.len())));
                }
                builder.mesh.triangles.extend(corners[1..].windows(2).map(|pair| [corners[0], pair[0], pair[1]]));
                facet = None;
            }
            // The winding says which way a facet faces, so its normal is not read.
            Some(_) if is("normal") => {
                while words.next_if(|&(next, at)| at == line && !next.eq_ignore_ascii_case("outer")).is_some() {}
            }
            Some(_) if is("outer") || is("loop") || is("endloop") => {}
            None if is("facet") => facet = Some((Vec::new(), line)),
            None if is("solid") || is("endsolid") || is("end") || is("color") => {
                while let Some(&(next, _)) = words.peek().filter(|&&(_, at)| at == line) {
                    let starts_facet = next.eq_ignore_ascii_case("facet")
                        && words.clone().nth(1).is_some_and(|(after, _)| after.eq_ignore_ascii_case("normal"));
                    if starts_facet {
                        break;
                    }
                    words.next();
                }
            }
            _ if words.peek().is_none() => {
                return Err(on_line(format!("the file is truncated at `{}`", excerpt(word))));
            }
            _ => return Err(on_line(format!("`{}` does not belong here", excerpt(word)))),
        }
    }
    if let Some((_, line)) = facet {
        return Err(Problem::new(format!("line {line}: the file is truncated in the middle of this facet")));
    }
    Ok(builder.mesh)
}
