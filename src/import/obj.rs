//! Reads Wavefront OBJ as one mesh, since one surface may run through many of its groups. `tobj`
//! would not do: it gives no line for an error, and fans out faces that are not convex.

use super::raw::{Builder, coordinate, nothing_left, on_line};
use super::{Meshes, Raw};
use crate::diagnostic::{Problem, Result, excerpt};
use crate::geometry::triangulate::fill;
use crate::geometry::{Plane, Tolerance, fan, sides, within_coordinates};
use crate::limits::{self, grouped};
use crate::mesh::Mesh;
use glam::Vec3;

/// The statements that have no bearing on the shape.
const APPEARANCE: &str = "vt vn vp vc o g s mg usemtl mtllib usemap maplib bevel c_interp \
                          d_interp lod shadow_obj trace_obj ctech stech";
/// Those that make up curves and free-form surfaces.
const FREE_FORM: &str = "cstype deg bmat step curv curv2 surf parm trim hole scrv sp end con";

/// Whether a text lists points as OBJ does.
pub fn has_corners(text: &str) -> bool {
    text.lines()
        .any(|line| matches!(line.split_whitespace().next(), Some("v" | "mtllib")))
}

/// The statements so far.
#[derive(Default)]
struct Reader {
    points: Vec<[f32; 3]>,
    /// The corners of all faces, from 0. They may name points that are yet to come.
    corners: Vec<usize>,
    /// Each face's line and number of corners.
    faces: Vec<(usize, usize)>,
    /// The first of each kind.
    warnings: Vec<Problem>,
}

/// No file that it names, of materials or of more statements, is opened.
pub fn read_obj(text: &str) -> Result<Meshes> {
    let mut reader = Reader::default();
    let mut words = Vec::new();
    // The empty line ends a statement that was to go on.
    for (content, line) in text.lines().chain([""]).zip(1..) {
        let content = content.split('#').next().unwrap_or_default().trim_end();
        let continued = content.strip_suffix('\\');
        let is_gap = |at: char| at.is_whitespace() || matches!(at, '\0' | '\x1a' | '\u{feff}');
        words.extend(
            continued
                .unwrap_or(content)
                .split(is_gap)
                .filter(|word| !word.is_empty()),
        );
        if let (None, [keyword, values @ ..]) = (continued, &words[..]) {
            reader.statement(keyword, values, line)?;
            words.clear();
        }
    }
    if reader.faces.is_empty() {
        return Err(nothing_left("the file holds no triangles", &reader.warnings));
    }
    let raws = vec![Raw { mesh: reader.mesh()?, ..Raw::default() }];
    Ok(Meshes { raws, warnings: reader.warnings })
}

impl Reader {
    fn statement(&mut self, keyword: &str, values: &[&str], line: usize) -> Result<()> {
        let is_among = |keywords: &str| keywords.split(' ').any(|known| known == keyword);
        match keyword {
            "v" => self.point(values, line)?,
            "f" | "fo" => self.face(values, line)?,
            "l" | "p" => self.warn(line, "", "loose lines and points were left out"),
            _ if is_among(APPEARANCE) => {}
            _ if is_among(FREE_FORM) => {
                self.warn(line, "", "curves and free-form surfaces were left out");
            }
            _ => self.warn(line, &format!("`{}` ", excerpt(keyword)), "was not understood"),
        }
        Ok(())
    }

    fn warn(&mut self, line: usize, subject: &str, what: &str) {
        if !self.warnings.iter().any(|warning| warning.message.ends_with(what)) {
            let warning = on_line(line, format!("{subject}{what}"));
            self.warnings
                .push(warning.help("only faces are read; export it as a mesh"));
        }
    }

    /// A weight or a colour may follow the coordinates.
    fn point(&mut self, values: &[&str], line: usize) -> Result<()> {
        let [x, y, z, ..] = values else {
            return Err(on_line(line, "this point has fewer than 3 coordinates"));
        };
        let point = [coordinate(x, line)?, coordinate(y, line)?, coordinate(z, line)?];
        if !Vec3::from(point).is_finite() {
            return Err(on_line(line, "this point is not a finite number"));
        }
        self.points.push(point);
        Ok(())
    }

    fn face(&mut self, values: &[&str], line: usize) -> Result<()> {
        if values.len() < 3 {
            return Err(on_line(line, "this face has fewer than 3 corners"));
        }
        if values.len() > limits::FACE_CORNERS {
            let limit = grouped(limits::FACE_CORNERS);
            return Err(on_line(line, format!("this face is past the limit of {limit} corners")));
        }
        for value in values {
            let corner = match value.split('/').next().unwrap_or_default().parse::<isize>() {
                Ok(number @ 1..) => Some(number as usize - 1),
                Ok(back @ ..=-1) => self.points.len().checked_add_signed(back),
                _ => None,
            };
            let fault = || on_line(line, format!("`{}` names no point", excerpt(value)));
            self.corners.push(corner.ok_or_else(fault)?);
        }
        self.faces.push((line, values.len()));
        if self.corners.len() - 2 * self.faces.len() > limits::IMPORT_TRIANGLES {
            let limit = grouped(limits::IMPORT_TRIANGLES);
            return Err(on_line(line, format!("the file is past the limit of {limit} triangles")));
        }
        Ok(())
    }

    fn mesh(&self) -> Result<Mesh> {
        let mut builder = Builder::default();
        let mut corners = self.corners.iter();
        let mut ring = Vec::new();
        for &(line, count) in &self.faces {
            ring.clear();
            for &corner in corners.by_ref().take(count) {
                let Some(&point) = self.points.get(corner) else {
                    let (wanted, all) = (corner + 1, self.points.len());
                    return Err(on_line(line, format!("there is no point {wanted}, of {all}")));
                };
                within_coordinates([Vec3::from(point).as_dvec3()])
                    .map_err(|problem| on_line(line, &problem.message))?;
                ring.push(builder.number(point).expect("it was found to be finite"));
            }
            add_face(&mut builder.mesh, &ring);
        }
        Ok(builder.mesh)
    }
}

/// A face that has no area or crosses itself is fanned out, and left to the mending.
fn add_face(mesh: &mut Mesh, ring: &[u32]) {
    let filling = || {
        let corners = ring.iter().map(|&corner| mesh.points[corner as usize]);
        let reach = corners.clone().map(|at| at.abs().max_element()).fold(0.0, f64::max);
        let border: Vec<_> = sides(ring).filter(|[from, to]| from != to).collect();
        fill(&mesh.points, &border, &Plane::through(corners), Tolerance::for_reach(reach).band)
    };
    match (ring.len() > 3).then(filling).flatten() {
        Some(filling) => mesh.triangles.extend(filling.faces().flat_map(|(face, _)| fan(face))),
        None => mesh.triangles.extend(fan(ring)),
    }
}
