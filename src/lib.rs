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
//! assert_eq!(first.place.as_ref().map(|place| (place.line, place.column)), Some((1, 6)));
//! assert_eq!(first.help.as_deref(), Some("write `:=`"));
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod api;
mod cancel;
mod cli;
mod diagnostic;
mod eval;
mod export;
mod geometry;
mod import;
mod kernel;
mod limits;
mod mesh;
mod model;
mod openscad;
#[cfg(test)]
mod properties;
mod syntax;

pub use api::{Design, Diagnostic, Error, Mesh, OpenScad, Options, Place, Script};
pub use cancel::CancelToken;
pub use kernel::Kernel;

/// The `burin` command. It is here only for the binary to call, and is not part of the library's promise.
#[doc(hidden)]
pub use cli::main as command_line;
