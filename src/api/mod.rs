//! The library's public face, and the one door that the front ends use.
//!
//! ```text
//! Workspace ─load→ Script ─run→ Design ─frames→ Frame ─→ Mesh, Assembly, Drawing, OpenScad
//!     │                  ├─trace→ Step
//!     ├─inspect→ Survey  └─test→ TrialReport
//!     ├─analyse→ Analysis
//!     └─format→ Formatted
//! ```
//!
//! Each type wraps what a stage made, and hands out only plain data, so the stages can change
//! without breaking a program. A [`Workspace`] holds what outlives a run: the files and the mesh
//! cache. [`Options`] hold what belongs to one: values, limits, progress and cancellation.
//!
//! Inside the crate an error is a `Problem` with a span. Here it meets its source text, and
//! becomes a [`Diagnostic`] that stands by itself.

mod analysis;
mod assembly;
mod design;
mod diagnostic;
mod drawing;
mod error;
mod files;
mod fonts;
mod formatting;
mod frame;
mod host;
mod measures;
mod mesh;
mod objects;
mod options;
mod origin;
mod parameter;
mod parts;
mod picture;
mod preset;
mod printer;
mod report;
mod review;
mod script;
mod survey;
mod threads;
mod trace;
mod trials;
mod trouble;
mod value;
mod volumes;
pub mod wording;
mod workspace;

pub use analysis::{Analysis, Explanation, Location, Position, Symbol};
pub use assembly::{Assembly, Part};
pub use design::Design;
pub use diagnostic::{CallSite, Diagnostic, Fix, Place, Severity};
pub use drawing::Drawing;
pub use error::Error;
pub use files::{Disk, Files, MemoryFiles};
pub use formatting::Formatted;
pub use frame::{Frame, OpenScad};
pub use mesh::Mesh;
pub use options::Options;
pub use origin::Origin;
pub use parameter::{Allowed, Parameter};
pub use picture::{Picture, Section};
pub use preset::Preset;
pub use printer::Printer;
pub use script::Script;
pub use survey::Survey;
pub use threads::in_thread_pool;
pub use trace::{Step, Term};
pub use trials::{Mass, Mismatch, Render, Renderer, TrialFailure, TrialReport, Trials};
pub use trouble::Trouble;
pub use value::Value;
pub use volumes::Volume;
pub use workspace::Workspace;

#[cfg(test)]
pub(crate) use {
    host::{RunHost, read_file},
    trials::comparison::Comparison,
};
