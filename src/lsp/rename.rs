//! A rename, in every script of the editor's folders that it reaches.

use super::documents::{Documents, range};
use super::wire::Refusal;
use burin::Location;
use indexmap::IndexSet;
use serde_json::{Value as Json, json};
use std::path::{Path, PathBuf};

/// A search of folders with more files and folders than this would keep the editor waiting.
const MOST_ENTRIES: usize = 200_000;

/// The edits that give `subject` another `name`, in the open files and those under `folders`.
pub fn edits(
    subject: &Location,
    name: &str,
    documents: &Documents,
    folders: &[PathBuf],
) -> Result<Json, Refusal> {
    let mut paths = IndexSet::from([subject.path.clone()]);
    paths.extend(
        documents
            .all()
            .iter()
            .map(|document| documents.identity(&document.path)),
    );
    let own_folder = subject.path.parent().map(Path::to_owned);
    let found = if folders.is_empty() {
        scripts_in(own_folder, false)
    } else {
        scripts_in(folders.to_vec(), true)
    };
    paths.extend(found?.iter().map(|path| documents.identity(path)));
    let mut changes = serde_json::Map::new();
    for path in paths {
        // What cannot be read cannot be run either, so the rename breaks nothing there.
        let Ok(analysis) = documents.workspace.analyse(&path) else { continue };
        let places = analysis.renames(subject, name)?;
        if !places.is_empty() {
            let edits = places
                .iter()
                .map(|place| json!({ "range": range(place), "newText": name }));
            changes.insert(documents.uri_of(&path), edits.collect());
        }
    }
    Ok(json!({ "changes": changes }))
}

/// Those in `folders`, and if the search `is_deep` in all below them that are not hidden or links.
fn scripts_in(
    folders: impl IntoIterator<Item = PathBuf>,
    is_deep: bool,
) -> Result<Vec<PathBuf>, Refusal> {
    let mut pending = Vec::from_iter(folders);
    let mut scripts = Vec::new();
    let mut count = 0;
    while let Some(folder) = pending.pop() {
        for entry in folder.read_dir().into_iter().flatten().flatten() {
            count += 1;
            if count > MOST_ENTRIES {
                let limit = burin::wording::grouped(MOST_ENTRIES);
                let message = format!(
                    "the editor's folder is past the limit of {limit} files to search for uses"
                );
                return Err(Refusal(Refusal::FAILED, message));
            }
            let path = entry.path();
            let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                pending.extend((is_deep && !is_hidden).then_some(path));
            } else if path.extension().is_some_and(|end| end.eq_ignore_ascii_case("burin"))
                && path.is_file()
            {
                scripts.push(path);
            }
        }
    }
    scripts.sort_unstable();
    Ok(scripts)
}
