//! An answer to the page: the length of some JSON, that JSON, and the arrays that it points into.
//!
//! Numbers are little-endian. The JSON is padded to four bytes, and gives an array as its offset
//! after that and its count of items.

use super::http::{Response, Status};
use burin::{Diagnostic, Error, Mesh, Severity};
use serde_json::{Value as Json, json};

/// More would bury the first, and slow the page.
const MOST_DIAGNOSTICS: usize = 50;

/// The arrays so far.
#[derive(Default)]
pub struct Packet(Vec<u8>);

/// Why there is no result. The page is told so as it is told anything else.
pub enum Failure {
    Errors(Vec<Diagnostic>),
    /// A newer request took its place.
    Cancelled,
}

impl Packet {
    fn add(&mut self, words: impl Iterator<Item = [u8; 4]>) -> Json {
        let start = self.0.len();
        self.0.extend(words.flatten());
        json!([start, (self.0.len() - start) / 4])
    }

    /// Adds an array of 32-bit floats, three for each point.
    pub fn points(&mut self, points: impl Iterator<Item = [f64; 3]>) -> Json {
        self.add(points.flatten().map(|number| (number as f32).to_le_bytes()))
    }

    /// Adds a mesh's points, its triangles and its feature edges.
    pub fn mesh(&mut self, mesh: &Mesh) -> Json {
        let corners = mesh.indices().as_flattened().iter().copied();
        json!({
            "points": self.points(mesh.points().map(|point| point.map(f64::from))),
            "triangles": self.add(corners.map(u32::to_le_bytes)),
            "edges": self.add(mesh.feature_edges().flatten().map(u32::to_le_bytes)),
        })
    }

    /// Adds closed loops at z = 0, as a mesh that has only edges.
    pub fn outline(&mut self, loops: impl Iterator<Item = Vec<[f64; 2]>>) -> Json {
        let (mut points, mut edges) = (Vec::new(), Vec::new());
        for ring in loops {
            let (first, count) = (points.len() as u32, ring.len() as u32);
            edges.extend((0..count).flat_map(|side| [first + side, first + (side + 1) % count]));
            points.extend(ring.iter().map(|&[x, y]| [x, y, 0.0]));
        }
        json!({
            "points": self.points(points.into_iter()),
            "triangles": [0, 0],
            "edges": self.add(edges.into_iter().map(u32::to_le_bytes)),
        })
    }

    /// One that holds just the bytes of a file.
    pub fn of_file(bytes: Vec<u8>) -> Self {
        Self(bytes)
    }

    /// The whole answer.
    pub fn finish(self, header: Json) -> Response {
        let mut text = header.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let body = [&(text.len() as u32).to_le_bytes()[..], &text, &self.0].concat();
        Response {
            status: Status::OK,
            media_type: "application/octet-stream",
            body: body.into(),
        }
    }
}

/// Each as a terminal shows it, with its source line.
pub fn diagnostics(diagnostics: &[Diagnostic]) -> Json {
    diagnostics
        .iter()
        .take(MOST_DIAGNOSTICS)
        .map(|each| each.render(false))
        .collect()
}

impl Failure {
    /// An error of the view's own.
    pub fn new(message: impl Into<String>) -> Self {
        Self::Errors(vec![Diagnostic::new(Severity::Error, message)])
    }

    /// What the page is told.
    pub fn into_response(self) -> Response {
        Packet::default().finish(match self {
            Self::Errors(errors) => json!({ "errors": diagnostics(&errors) }),
            Self::Cancelled => json!({ "cancelled": true }),
        })
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        if error.is_cancelled() {
            Self::Cancelled
        } else {
            Self::Errors(error.diagnostics())
        }
    }
}
