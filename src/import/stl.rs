//! Reads STL as programs really write it. `stl_io` cannot: it takes a binary file that starts with
//! "solid" for text, and drops every solid after the first.

use super::raw::{self, Builder, on_line};
use super::{Raw, foreign};
use crate::diagnostic::{Problem, Result, excerpt};
use crate::geometry::fan;
use crate::limits::grouped;
use crate::mesh::Mesh;
use rayon::prelude::*;

const HEADER: usize = 84;
const RECORD: usize = 50;
/// So many triangles are read in one task, whose table of corners fits the cache.
const LOT: usize = 1 << 14;
/// So many are read at once. Memory for more would not be given back.
const WAVE: usize = 8 * LOT;
/// The bytes from which the kind of file is told.
const OPENING: usize = 8192;

fn declared_triangles(bytes: &[u8]) -> Option<usize> {
    let count = bytes.get(HEADER - 4..HEADER)?;
    Some(u32::from_le_bytes(count.try_into().expect("it is four bytes")) as usize)
}

/// Whether a file has just the size that a binary header gives, or its `start` is STL text.
pub fn is_plainly_stl(bytes: &[u8], start: &str) -> bool {
    declared_triangles(bytes).is_some_and(|count| bytes.len() == HEADER + RECORD * count)
        || looks_like_text(start)
}

/// `decode` turns the bytes of an ASCII file into text with `\n` at the ends of lines.
pub fn read_stl(bytes: &[u8], decode: impl Fn(&[u8]) -> String) -> Result<Raw> {
    let declared = declared_triangles(bytes);
    let start = decode(&bytes[..bytes.len().min(OPENING)]);
    let raw = match declared {
        Some(count) if bytes.len() == HEADER + RECORD * count => read_binary(bytes, count)?,
        _ if looks_like_text(&start) => Raw { mesh: read_text(&decode(bytes))?, ..Raw::default() },
        _ if let Some(problem) = foreign::other_format(bytes, &start) => return Err(problem),
        _ if bytes.is_empty() => return Err(Problem::new("the file is empty")),
        _ if !start.contains(is_control) => {
            return Err(Problem::new(
                "this is not an STL file: it is text, and does not start with `solid`",
            ));
        }
        Some(count) => read_binary(bytes, count)?,
        None => {
            return Err(Problem::new(format!(
                "this is not an STL file: it is not STL text, \
                 and its {} bytes are too few for a binary header",
                bytes.len()
            )));
        }
    };
    if raw.mesh.triangles.is_empty() {
        Err(Problem::new("the file holds no triangles"))
    } else {
        Ok(raw)
    }
}

fn is_control(character: char) -> bool {
    character < '\t'
}

fn looks_like_text(start: &str) -> bool {
    let start = start.trim_start().to_ascii_lowercase();
    let solid = start.split("endsolid").next().unwrap_or_default();
    // A name may be padded with zeros, and so may the end, but a binary file has them between too.
    let facets = solid
        .split_once('\n')
        .map(|(_, rest)| rest)
        .filter(|rest| rest.contains("facet"));
    (start.starts_with("solid") || start.starts_with("facet"))
        && !facets.unwrap_or(solid).contains(is_control)
}

/// Whether bytes after the triangles are padding or a remark: one byte repeated, or text and then
/// zeros.
fn is_filler(bytes: &[u8]) -> bool {
    let text = bytes
        .iter()
        .take_while(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace())
        .count();
    bytes[text..].iter().all(|&byte| byte == bytes[text])
}

/// Programs that stream leave the count unset, and some miscount. The size then tells, if it is
/// that of whole triangles.
fn count_triangles(bytes: &[u8], declared: usize) -> Result<usize> {
    let (records, spare) = bytes[HEADER..].as_chunks::<RECORD>();
    if records.len() == declared
        || declared < records.len() && is_filler(&bytes[HEADER + RECORD * declared..])
    {
        return Ok(declared);
    }
    // A triangle that was cut off may start with zeros, so only a line's end can follow too few
    // of them.
    let is_whole = if records.len() < declared {
        spare.trim_ascii().is_empty()
    } else {
        is_filler(spare)
    };
    if is_whole && !records.is_empty() {
        let padding = records.iter().rev().take_while(|record| is_filler(*record)).count();
        return Ok(records.len() - padding);
    }
    let promised = grouped(declared);
    Err(Problem::new(if records.len() < declared {
        format!(
            "the file is truncated, or is not STL: its header promises {promised} triangles, \
             but it ends after {}, at byte {}",
            grouped(records.len()),
            grouped(bytes.len())
        )
    } else {
        let end = grouped(HEADER + RECORD * declared);
        format!(
            "the header promises {promised} triangles, but more data follows them, from byte {end}"
        )
    }))
}

fn read_binary(bytes: &[u8], declared: usize) -> Result<Raw> {
    let records = bytes[HEADER..].as_chunks::<RECORD>().0;
    let count = count_triangles(bytes, declared)?;
    let mut mesh = Mesh { triangles: Vec::with_capacity(count), ..Mesh::default() };
    for wave in records[..count].chunks(WAVE) {
        let first = mesh.triangles.len();
        let lots = wave.par_chunks(LOT).enumerate();
        let lots = lots.map(|(number, lot)| read_lot(lot, first + number * LOT));
        for lot in lots.collect::<Vec<_>>() {
            raw::append(&mut mesh, lot?);
        }
    }
    mesh.join_repeated_points();
    // A file that was cut short between two bodies would otherwise pass for whole.
    let miscounted = (declared != count && declared != 0).then(|| {
        format!(
            "its header promises {} triangles, and the {} that it holds were read",
            grouped(declared),
            grouped(count)
        )
    });
    Ok(Raw {
        mesh,
        repairs: miscounted.into_iter().collect(),
        ..Raw::default()
    })
}

/// `first` is the number of triangles before these.
fn read_lot(records: &[[u8; RECORD]], first: usize) -> Result<Mesh> {
    let mut builder = Builder::for_triangles(records.len());
    for (index, record) in (first..).zip(records) {
        let floats = record[12..48].as_chunks::<4>().0;
        let corners = [0, 3, 6].map(|first| {
            builder.number([0, 1, 2].map(|axis| f32::from_le_bytes(floats[first + axis])))
        });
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

/// The words of a text file, each with its line.
struct Words<I: Iterator>(std::iter::Peekable<I>);

fn is(word: &str, keyword: &str) -> bool {
    word.eq_ignore_ascii_case(keyword)
}

/// Some programs leave no space between `solid` and the name.
fn starts(word: &str, keyword: &str) -> bool {
    word.get(..keyword.len()).is_some_and(|start| is(start, keyword))
}

fn is_gap(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\0' | '\u{feff}')
}

fn read_text(text: &str) -> Result<Mesh> {
    let lines = text.lines().zip(1..);
    let words = lines.flat_map(|(line, number)| line.split(is_gap).map(move |word| (word, number)));
    let mut words = Words(words.filter(|entry| !entry.0.is_empty()).peekable());
    let mut builder = Builder::default();
    while let Some((word, line)) = words.0.next() {
        if is(word, "facet") {
            words.facet(line, &mut builder)?;
        } else if starts(word, "endsolid")
            || is(word, "end") && words.0.peek().is_some_and(|next| is(next.0, "solid"))
        {
            words.skip_to_facet(|_| true);
        } else if starts(word, "solid") || is(word, "end") || is(word, "color") {
            words.skip_to_facet(|at| at == line);
        } else {
            return Err(words.stray(word, line));
        }
    }
    Ok(builder.mesh)
}

impl<'a, I: Iterator<Item = (&'a str, usize)> + Clone> Words<I> {
    /// Passes over a name or a remark, as far as it is on lines that `may_skip`.
    fn skip_to_facet(&mut self, may_skip: impl Fn(usize) -> bool) {
        while let Some(&(word, _)) = self.0.peek().filter(|next| may_skip(next.1)) {
            let opens_facet = |after: (&str, usize)| is(after.0, "normal") || is(after.0, "outer");
            if is(word, "facet") && self.0.clone().nth(1).is_some_and(opens_facet) {
                return;
            }
            self.0.next();
        }
    }

    fn stray(&mut self, word: &str, line: usize) -> Problem {
        match self.0.peek() {
            None => on_line(line, format!("the file is truncated at `{}`", excerpt(word))),
            Some(_) => on_line(line, format!("`{}` does not belong here", excerpt(word))),
        }
    }

    fn facet(&mut self, first_line: usize, builder: &mut Builder) -> Result<()> {
        let mut corners = Vec::new();
        while let Some((word, line)) = self.0.next() {
            if is(word, "vertex") {
                let corner = builder.number(self.corner(line)?);
                let fault = || on_line(line, "this corner is not a finite number");
                corners.push(corner.ok_or_else(fault)?);
            } else if is(word, "endfacet") {
                if !matches!(corners.len(), 3 | 4) {
                    let fault = format!("this facet has {} corners, not 3", corners.len());
                    return Err(on_line(line, fault));
                }
                builder.mesh.triangles.extend(fan(&corners));
                return Ok(());
            } else if is(word, "normal") {
                // The winding says which way a facet faces, so its normal is not read.
                let is_in_normal = |&(next, at): &(&str, usize)| at == line && !is(next, "outer");
                while self.0.next_if(is_in_normal).is_some() {}
            } else if !(is(word, "outer") || is(word, "loop") || is(word, "endloop")) {
                return Err(self.stray(word, line));
            }
        }
        Err(on_line(first_line, "the file is truncated in the middle of this facet"))
    }

    fn corner(&mut self, line: usize) -> Result<[f32; 3]> {
        let mut corner = [0.0; 3];
        for coordinate in &mut corner {
            let Some((digits, _)) = self.0.next() else {
                return Err(on_line(line, "the file is truncated in the middle of a corner"));
            };
            *coordinate = raw::coordinate(digits, line)?;
        }
        Ok(corner)
    }
}
