//! An OpenSCAD of our own, so that what a converted file means is held with no outside program.
//!
//! It reads the printed text, and shares no code with the converter. It has the whole expression
//! language, and those modules that burin writes. Geometry goes into burin's own model and kernel,
//! which `tests/peers` holds to the real programs.
//!
//! It is stricter than they are: whatever they would warn of, or would not do alike, is a fault.

mod expressions;
mod functions;
mod lexer;
mod objects;
mod operators;
mod parser;
mod scope;
mod shapes;
mod statements;
mod syntax;
mod tests;
mod value;

use crate::geometry::Polyhedron;
use crate::model::Model;
use crate::{Render, Renderer, in_thread_pool};
use std::io;
use syntax::Name;
use value::Value;

/// Renders on a thread with a large stack, as a recursive function needs.
pub struct Scad;

/// Why a file gives no model.
#[derive(Debug, PartialEq)]
enum Stop {
    /// An `assert` failed, with this message.
    Refused(String),
    Fault(String),
}

type Result<T> = std::result::Result<T, Stop>;

fn fault<T>(words: impl Into<String>) -> Result<T> {
    Err(Stop::Fault(words.into()))
}

/// One evaluation of a file.
#[derive(Default)]
struct Interpreter {
    /// The `$` variables, which follow calls and not the text. The latest is last.
    specials: Vec<(Name, Value)>,
    /// How many calls are open.
    depth: usize,
    model: Model,
}

impl Scad {
    /// What a file renders, where it must neither refuse nor fail.
    pub fn solid(text: &str, defines: &[String]) -> Polyhedron {
        let solid = in_thread_pool(|| solid_of(text, defines)).unwrap();
        solid.unwrap_or_else(|stop| panic!("{stop:?} in:\n{text}"))
    }
}

impl Renderer for Scad {
    fn render(&self, text: &str, defines: &[String]) -> io::Result<Render> {
        Ok(match in_thread_pool(|| solid_of(text, defines)).map_err(io::Error::other)? {
            Ok(solid) if solid.is_empty() => Render::Empty,
            Ok(solid) => Render::Stl(stl_of(&solid)?),
            Err(Stop::Refused(words)) => Render::Refused(words),
            Err(Stop::Fault(words)) => Render::Failed(words),
        })
    }
}

fn solid_of(text: &str, defines: &[String]) -> Result<Polyhedron> {
    let mut file = parser::parse(text)?;
    for define in defines {
        for (name, value) in parser::parse(&format!("{define};"))?.assignments {
            match file.assignments.iter_mut().find(|known| known.0 == name) {
                Some(known) => known.1 = value,
                None => return fault(format!("the file has no parameter `{name}`")),
            }
        }
    }
    let mut interpreter = Interpreter::default();
    let whole = interpreter.file(&file.into())?;
    interpreter.surface(&whole)
}

fn stl_of(solid: &Polyhedron) -> io::Result<Vec<u8>> {
    let corner = |number: u32| solid.points[number as usize].as_vec3().to_array();
    let triangle = |(_, corners): (u32, [u32; 3])| stl_io::Triangle {
        normal: stl_io::Normal::new([0.0; 3]),
        vertices: corners.map(corner).map(stl_io::Vertex::new),
    };
    let mut bytes = Vec::new();
    stl_io::write_stl(&mut bytes, Vec::from_iter(solid.triangles().map(triangle)).iter())?;
    Ok(bytes)
}
