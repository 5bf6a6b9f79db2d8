//! A script in the one style.

use super::threads::on_large_stack;
use super::{Error, Workspace};
use crate::diagnostic::Problem;
use crate::eval::Value;
use crate::limits;
use crate::syntax::{self, Sources};
use std::path::Path;

/// What [`Workspace::format`] makes of a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Formatted {
    /// In the encoding and with the line ends that the file has.
    pub bytes: Vec<u8>,
    /// Whether those differ from the file's.
    pub is_changed: bool,
}

impl Workspace {
    /// A script in the one style, with all its comments. It fails if that has a syntax error.
    /// Nothing is written.
    pub fn format(&self, path: impl AsRef<Path>) -> Result<Formatted, Error> {
        let path = path.as_ref();
        let original = self.read_input(path, limits::SOURCE_BYTES).map_err(Error::unplaced)?;
        let mut sources = Sources::default();
        let file =
            sources.add(super::workspace::shown_as(path).to_owned(), syntax::decode(&original).0);
        let formatted = on_large_stack(|| {
            let text = syntax::format::<Value>(&file)?;
            syntax::encode_like(&original, &text).ok_or_else(|| {
                let message = format!("{} would be read otherwise once formatted", path.display());
                vec![Problem::new(message).help("save it as UTF-8")]
            })
        });
        let bytes = formatted.map_err(|problems| Error { problems, sources })?;
        Ok(Formatted { is_changed: bytes != original, bytes })
    }
}
