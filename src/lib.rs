//! burin turns small imperative scripts into closed solids for 3D printing.
//!
//! A [`Script`] is parsed text. Running it with some [`Options`] gives a [`Design`], which can be
//! meshed or written as OpenSCAD. Every [`Mesh`] has passed the closedness check.
//!
//! ```
//! use burin::{Options, Script};
//!
//! let text = "param hole := 4.0 in 1.0..=8.0;
//!             difference(cube(10), box(hole, hole, 12));";
//! let design = Script::parse("nut.burin", text)?.run(&Options::default().define("hole", 5))?;
//!
//! let mesh = design.mesh()?;
//! assert_eq!(mesh.volume(), 750.0);
//!
//! let mut stl = Vec::new();
//! mesh.write_stl(&mut stl)?;
//! assert_eq!(stl.len(), 84 + 50 * mesh.triangle_count());
//! assert!(design.to_openscad().text.contains("hole = 5;"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A failure says where it is:
//!
//! ```
//! let error = burin::Script::parse("slip.burin", "wall = 2;").unwrap_err();
//! let first = &error.diagnostics()[0];
//! let place = first.place.as_ref().unwrap();
//! assert_eq!((place.line, place.column), (1, 6));
//! assert_eq!(first.help.as_deref(), Some("write `:=`"));
//! ```
//!
//! # Parameters
//!
//! ```
//! use burin::{Allowed, Options, Script, Value};
//!
//! let text = "// The length of a side\nparam side := 10 in 5..=50; cube(side);";
//! let script = Script::parse("die.burin", text)?;
//!
//! let side = &script.parameters(&Options::default())?[0];
//! assert_eq!(side.description, "The length of a side");
//! assert!(matches!(side.allowed, Allowed::Range { low: 5.0, high: 50.0, .. }));
//!
//! let design = script.run(&Options::default().set("side", &Value::Int(20)))?;
//! assert_eq!(design.mesh()?.volume(), 8000.0);
//! assert!(script.run(&Options::default().define("side", 60)).is_err());
//! # Ok::<(), burin::Error>(())
//! ```
//!
//! # 3MF and pictures
//!
//! A [`Frame`] is the scene at one `paint`. Its [`Assembly`] has a named [`Part`] for each
//! object that a slicer is to be given, and that has a [`Volume`] for each colour.
//!
//! ```
//! use burin::{Options, Picture, Script, View};
//!
//! let text = r#"base := cube(20).color("teal"); lid := box(20, 20, 2).translate(30, 0, -9);"#;
//! let design = Script::parse("box.burin", text)?.run(&Options::default())?;
//!
//! let assembly = design.last_frame().assembly()?;
//! assert!(assembly.parts().map(|part| part.name).eq(["base", "lid"]));
//! let mut three_mf = Vec::new();
//! assembly.write_3mf(&mut three_mf)?;
//! assert!(three_mf.starts_with(b"PK"));
//!
//! let png = design.last_frame().to_png(Picture::new(320, 240)?.seen_from(View::Top))?;
//! assert!(png.starts_with(b"\x89PNG"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Files in memory
//!
//! A [`Workspace`] reads through any [`Files`], and keeps meshes from one run to the next. An
//! editor would lay its buffers [over](MemoryFiles::over) the [`Disk`], and stop a run that is out
//! of date with [`Options::cancel`].
//!
//! ```
//! use burin::{MemoryFiles, Options, Workspace};
//!
//! let files = MemoryFiles::default();
//! files.insert("main.burin", r#"use "lib/pegs.burin"; peg(10);"#);
//! files.insert("lib/pegs.burin", "fn peg(h) { return box(2, 2, h); }");
//!
//! let workspace = Workspace::new(files.clone());
//! let mesh = || workspace.load("main.burin")?.run(&Options::default())?.mesh();
//! assert_eq!(mesh()?.volume(), 40.0);
//!
//! files.insert("lib/pegs.burin", "fn peg(h) { return box(3, 3, h); }");
//! assert_eq!(mesh()?.volume(), 90.0);
//! # Ok::<(), burin::Error>(())
//! ```
//!
//! # Editors
//!
//! [`Workspace::analyse`] says what the names in a script mean, even while it has errors, and
//! [`Workspace::format`] puts one in the one style.
//!
//! ```
//! use burin::{MemoryFiles, Position, Workspace};
//!
//! let files = MemoryFiles::default();
//! files.insert("a.burin", "side:=2;cube(side);");
//! let workspace = Workspace::new(files);
//!
//! let definition = workspace.analyse("a.burin")?.definition(Position { line: 0, character: 14 });
//! assert_eq!(definition.unwrap().range.start, Position { line: 0, character: 0 });
//! assert_eq!(workspace.format("a.burin")?.bytes, b"side := 2;\ncube(side);\n");
//! # Ok::<(), burin::Error>(())
//! ```
//!
//! # Property tests
//!
//! [`Script::test`] does what `burin test` does, and [`Script::test_with_openscad`] what
//! `--openscad` adds. For a law of your own, use proptest:
//!
//! ```
//! use burin::{Options, Script, Trials};
//! use proptest::prelude::*;
//!
//! let text = "param side := 20.0 in 10.0..=40.0;
//!             param wall := 2.0 in 1.0..=4.0;
//!             difference(cube(side), cube(side - 2 * wall));";
//! let script = Script::parse("shell.burin", text)?;
//! assert!(script.test(&Options::default(), Trials::default())?.is_ok());
//!
//! proptest!(|(side in 10.0..=40.0f64, wall in 1.0..=4.0f64)| {
//!     let options = Options::default().define("side", side).define("wall", wall);
//!     let volume = script.run(&options)?.mesh()?.volume();
//!     let expected = side.powi(3) - (side - 2.0 * wall).powi(3);
//!     prop_assert!((volume - expected).abs() < 1e-5 * expected);
//! });
//! # Ok::<(), burin::Error>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

// So that the command line can name the library as any other program does.
extern crate self as burin;

mod api;
mod cancel;
#[expect(
    clippy::field_reassign_with_default,
    reason = "it fills in `Options` as a program outside the crate must"
)]
mod cli;
mod diagnostic;
mod editing;
mod eval;
mod export;
mod front;
mod geometry;
mod import;
mod kernel;
mod limits;
mod lsp;
mod mesh;
mod model;
mod openscad;
mod printing;
#[cfg(test)]
mod properties;
mod syntax;
mod view;

pub use api::{
    Allowed, Analysis, Assembly, CallSite, Design, Diagnostic, Disk, Drawing, Error, Explanation,
    Files, Fix, Formatted, Frame, Location, Mass, MemoryFiles, Mesh, Mismatch, OpenScad, Options,
    Origin, Parameter, Part, Picture, Place, Position, Preset, Printer, Render, Renderer, Script,
    Section, Severity, Step, Survey, Symbol, Term, TrialFailure, TrialReport, Trials, Trouble,
    Value, Volume, Workspace, in_thread_pool, wording,
};
pub use cancel::CancelToken;
pub use editing::{CallForm, Forms, Role, Suggestion};
pub use export::png::View;
pub use export::three_mf::Slicer;
pub use kernel::{Kernel, Progress};
pub use model::text::InstalledFont;

/// The `burin` command. It is here only for the binary to call, and is not part of the library's
/// promise.
#[doc(hidden)]
pub use cli::main as command_line;
