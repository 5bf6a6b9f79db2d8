//! What a page may ask of the model that it shows.

use super::Site;
use super::http::Response;
use super::model::parts_of;
use super::packet::{self, Failure, Packet};
use super::pages::Shown;
use crate::front::{label, labelled, temporary_beside};
use burin::wording::{excerpt_of, printable, reason};
use burin::{Frame, Origin, Slicer, Trouble};
use clap::ValueEnum;
use serde_json::{Value as Json, json};
use std::io::{self, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

/// The most characters that are shown before, in and after the call that made a face.
const LONGEST_SOURCE: usize = 600;

fn shown(site: &Site, request: &Json) -> Result<Arc<Shown>, Failure> {
    let model = site.pages.shown(request);
    model.ok_or_else(|| Failure::new("this model is no longer kept: reload the page"))
}

fn point(given: &Json) -> Option<[f64; 3]> {
    Some([given[0].as_f64()?, given[1].as_f64()?, given[2].as_f64()?])
}

/// The part of the model that a request gives the number of, counting from 0.
fn part<'a>(model: &'a Shown, request: &Json) -> Option<Frame<'a>> {
    let number = usize::try_from(request["part"].as_u64()?).ok()?;
    parts_of(model.frame()).get(number).copied()
}

/// The line that made a face, and any cutter that left it.
pub fn origin(site: &Site, request: &Json) -> Result<Response, Failure> {
    let model = shown(site, request)?;
    let find =
        || part(&model, request)?.origin(point(&request["point"])?, point(&request["normal"])?);
    let mut packet = Packet::default();
    let Some(origin) = find() else { return Ok(packet.finish(json!({}))) };
    let header = json!({
        "place": origin.place.to_string(),
        "source": source_of(&origin),
        "cutter": origin.cutter.map(|cutter| packet.mesh(&cutter)),
    });
    Ok(packet.finish(header))
}

/// What is before the call on its first line, the call, and what is after it on its last.
fn source_of(origin: &Origin) -> [String; 3] {
    let lines = &origin.lines;
    let offset = |line_start: usize, column: usize| {
        let mut starts = lines[line_start..].char_indices().map(|(at, _)| line_start + at);
        starts.nth(column - 1).unwrap_or(lines.len())
    };
    let last_line = lines.rfind('\n').map_or(0, |end| end + 1);
    let start = offset(0, origin.place.column);
    let end = offset(last_line, origin.end.column);
    let first = lines.floor_char_boundary(start.saturating_sub(LONGEST_SOURCE));
    [lines[first..start].trim_start(), &lines[start..end], &lines[end..]]
        .map(|text| printable(&excerpt_of(text, LONGEST_SOURCE)))
}

/// The thin walls and the overhangs of each part, as triangles.
pub fn trouble(site: &Site, request: &Json) -> Result<Response, Failure> {
    let model = shown(site, request)?;
    let mut packet = Packet::default();
    let mut header = json!({});
    let mut parts = Vec::new();
    for (number, part) in parts_of(model.frame())
        .into_iter()
        .enumerate()
        .filter(|(_, part)| !part.is_empty())
    {
        let Trouble { min_wall, max_overhang, thin, necks, steep, .. } =
            part.mesh()?.trouble(&model.printer.unwrap_or_default());
        (header["minWall"], header["maxOverhang"]) = (min_wall.into(), max_overhang.into());
        parts.push(json!({
            "part": number,
            "thin": packet.points(triangles(&thin)),
            "necks": packet.points(necks.into_iter()),
            "steep": packet.points(triangles(&steep)),
        }));
    }
    header["parts"] = parts.into();
    Ok(packet.finish(header))
}

/// The corners of a fan over each of some convex `patches`.
fn triangles(patches: &[Vec<[f64; 3]>]) -> impl Iterator<Item = [f64; 3]> {
    patches
        .iter()
        .flat_map(|patch| patch.windows(2).skip(1).flat_map(|side| [patch[0], side[0], side[1]]))
}

/// The file that `burin build` would write for this frame, or for one part of it.
pub fn download(site: &Site, request: &Json) -> Result<Response, Failure> {
    let model = shown(site, request)?;
    let frame = match request["part"] {
        Json::Null => model.frame(),
        _ => part(&model, request).ok_or_else(|| Failure::new("there is no such part"))?,
    };
    let format = request["format"].as_str().unwrap_or_default();
    let slicer = request["slicer"]
        .as_str()
        .and_then(|name| Slicer::from_str(name, true).ok());
    let (mut bytes, mut warnings) = (Vec::new(), Vec::new());
    let written = match format {
        "stl" => frame.mesh()?.write_stl(&mut bytes),
        "3mf" => frame
            .assembly()?
            .write_3mf_for(slicer.unwrap_or_default(), &mut bytes),
        "svg" => frame.drawing()?.write_svg(&mut bytes),
        "scad" => {
            let converted = frame.to_openscad()?;
            warnings = converted.warnings;
            bytes.write_all(converted.text.as_bytes())
        }
        _ => return Err(Failure::new("there is no such format")),
    };
    written.map_err(|cause| Failure::new(format!("cannot make that file: {}", reason(&cause))))?;
    let label = frame.part_name().map(|name| label(Some(name), 1));
    let path = labelled(&site.subject.script.with_extension(format), label.as_deref());
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    Ok(Packet::of_file(bytes)
        .finish(json!({ "name": name, "warnings": packet::diagnostics(&warnings) })))
}

/// Adds the model's values to the file of presets, under the name that is given.
pub fn save_preset(site: &Site, request: &Json) -> Result<Response, Failure> {
    /// Two pages must not both add to what the file held before.
    static TURN: Mutex<()> = Mutex::new(());
    let model = shown(site, request)?;
    let path = &site.subject.presets;
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let text = model
        .design
        .with_preset(path, request["name"].as_str().unwrap_or_default())?;
    replace(path, text.as_bytes()).map_err(|cause| {
        Failure::new(format!("cannot write {}: {}", path.display(), reason(&cause)))
    })?;
    Ok(Packet::default().finish(json!({ "file": printable(&path.to_string_lossy()) })))
}

/// Writes a file whole or not at all, and through any link.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let mut temporary = temporary_beside(&path)?;
    temporary.write_all(bytes)?;
    temporary.persist(&path).map(drop).map_err(|failure| failure.error)
}
