//! The library's public face: source, to design, to mesh or text. The command line goes through it too.

mod design;
mod error;
mod host;
mod mesh;
mod options;
mod review;
mod script;

pub use design::{Design, OpenScad};
pub use error::{Diagnostic, Error, Place};
pub(crate) use host::{Disk, RunHost, in_file, read_mesh, reason};
pub use mesh::Mesh;
pub use options::Options;
pub use script::Script;

/// Runs `work` on a stack that is known to hold the deepest nesting allowed, whatever the caller's is.
fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(crate::limits::STACK_BYTES)
            .spawn_scoped(scope, work);
        thread
            .expect("a thread can be started")
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
