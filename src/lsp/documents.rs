//! The files that the editor has open, and how it names them and the places in them.

use super::wire::Refusal;
use burin::{Disk, Files, MemoryFiles, Position, Workspace};
use indexmap::IndexMap;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value as Json, json};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'-')
    .remove(b'_')
    .remove(b'.')
    .remove(b'~')
    .remove(b':');

/// A file as it is in the editor.
#[derive(Clone)]
pub struct Document {
    pub uri: String,
    pub path: PathBuf,
    pub version: Json,
    pub text: Arc<str>,
}

/// The open files, laid over the disk.
pub struct Documents {
    /// By their URIs, with the last to change last.
    open: IndexMap<String, Document>,
    files: MemoryFiles,
    pub workspace: Workspace,
}

impl Documents {
    /// With none open.
    pub fn new() -> Self {
        let files = MemoryFiles::over(Disk);
        Self {
            open: IndexMap::new(),
            workspace: Workspace::new(files.clone()),
            files,
        }
    }

    /// Opens a file, or gives it a new text. `identifier` has its URI and its version.
    pub fn set(&mut self, identifier: &Json, text: &str) {
        let Some(uri) = identifier["uri"].as_str() else { return };
        let (path, version) = (path_of(uri), identifier["version"].clone());
        // An editor that sends a byte-order mark counts it as a character, and burin would not.
        let text = match text.strip_prefix('\u{feff}') {
            Some(rest) => format!(" {rest}"),
            None => text.to_owned(),
        };
        self.files.insert(&path, &text);
        self.open.shift_remove(uri);
        self.open.insert(
            uri.to_owned(),
            Document { uri: uri.to_owned(), path, version, text: text.into() },
        );
    }

    /// What is on the disk counts again.
    pub fn close(&mut self, uri: &str) {
        if let Some(document) = self.open.shift_remove(uri) {
            self.files.remove(document.path);
        }
    }

    /// The last to change comes first.
    pub fn all(&self) -> Vec<Document> {
        self.open.values().rev().cloned().collect()
    }

    /// The one that a request is about.
    pub fn of(&self, request: &Json) -> Result<&Document, Refusal> {
        let found = request["textDocument"]["uri"]
            .as_str()
            .and_then(|uri| self.open.get(uri));
        found
            .ok_or_else(|| Refusal(Refusal::INVALID_PARAMETERS, "that file is not open".to_owned()))
    }

    /// The same for every way of spelling one file's path.
    pub fn identity(&self, path: &Path) -> PathBuf {
        self.files.identity(path)
    }

    /// The editor's own name for a file, if it is open.
    pub fn uri_of(&self, path: &Path) -> String {
        let path = self.identity(path);
        let open = self
            .open
            .values()
            .find(|document| self.identity(&document.path) == path);
        open.map_or_else(|| uri_of(&path), |document| document.uri.clone())
    }
}

/// What has never been saved, such as `untitled:1`, is a file of that name in the present folder.
pub fn path_of(uri: &str) -> PathBuf {
    let Some(rest) = uri.strip_prefix("file://") else {
        return Path::new(".").join(uri.replace(['/', '\\'], "_"));
    };
    let path =
        percent_decode_str(rest.strip_prefix("localhost").unwrap_or(rest)).decode_utf8_lossy();
    let has_drive = cfg!(windows) && path.get(2..3) == Some(":");
    PathBuf::from(if has_drive { &path[1..] } else { &path })
}

/// The URI of a whole path.
pub fn uri_of(path: &Path) -> String {
    let mut path = path.to_string_lossy().into_owned();
    if cfg!(windows) {
        path = format!("/{}", path.trim_start_matches(r"\\?\").replace('\\', "/"));
    }
    format!("file://{}", utf8_percent_encode(&path, ESCAPED))
}

/// A position as a request gives it.
pub fn position(given: &Json) -> Result<Position, Refusal> {
    let number = |key: &str| u32::try_from(given[key].as_u64()?).ok();
    let position = number("line")
        .zip(number("character"))
        .map(|(line, character)| Position { line, character });
    position.ok_or_else(|| Refusal(Refusal::INVALID_PARAMETERS, "a position is missing".to_owned()))
}

/// A range as the protocol writes it.
pub fn range(range: &Range<Position>) -> Json {
    let [start, end] =
        [range.start, range.end].map(|end| json!({ "line": end.line, "character": end.character }));
    json!({ "start": start, "end": end })
}
