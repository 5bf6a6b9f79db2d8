//! What decides which files are written, and how one is replaced whole.

use burin::Frame;
use std::fs::File;
use std::io;
use std::path::Path;
use tempfile::NamedTempFile;

/// Whether it has only outlines, and so no mesh.
pub fn is_flat(frame: &Frame) -> bool {
    frame.is_empty() && frame.has_outlines()
}

/// A file in the folder of `target` that can be renamed over it, with any permissions that it has.
pub fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().ok_or(io::ErrorKind::IsADirectory)?;
    let temporary = tempfile::Builder::new()
        .prefix(".burin-")
        .suffix(".tmp")
        .make_in(folder, |path| File::create_new(path))?;
    if let Ok(existing) = target.metadata() {
        temporary.as_file().set_permissions(existing.permissions())?;
    }
    Ok(temporary)
}
