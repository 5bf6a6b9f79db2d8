//! Copies of the standard library's modules, for an editor to open.

use std::io;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

/// Their folder, which is made with the first and removed with this.
#[derive(Default)]
pub struct Copies(Option<TempDir>);

impl Copies {
    /// The file that holds `text`, which is that of a `module` such as `std:gears`. It is
    /// read-only, since a change to it would do nothing.
    pub fn file_of(&mut self, module: &Path, text: &str) -> io::Result<PathBuf> {
        let folder = match &mut self.0 {
            Some(folder) => folder,
            none => none.insert(TempDir::with_prefix("burin-std-")?),
        };
        let name = module.to_string_lossy().replace(':', "-");
        let path = folder.path().join(format!("{name}.burin"));
        if !path.exists() {
            std::fs::write(&path, text)?;
            let mut permissions = path.metadata()?.permissions();
            permissions.set_readonly(true);
            std::fs::set_permissions(&path, permissions)?;
        }
        Ok(path)
    }
}
