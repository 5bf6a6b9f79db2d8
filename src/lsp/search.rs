//! The uses of a name in every script of the editor's folders, to list them or to rename them.

use super::documents::{Documents, range};
use super::wire::Refusal;
use burin::{Analysis, Location};
use indexmap::IndexSet;
use serde_json::{Value as Json, json};
use std::fs::DirEntry;
use std::path::{Path, PathBuf};

/// A search of folders with more files and folders than this would keep the editor waiting.
const MOST_ENTRIES: usize = 200_000;

/// Where to look.
pub struct Search<'a> {
    pub documents: &'a Documents,
    /// The editor's own. With none, the folder of the file that defines the name is searched.
    pub folders: &'a [PathBuf],
}

impl Search<'_> {
    /// Each place that names `subject`, less its definition unless that is wanted.
    pub fn references(&self, subject: &Location, with_definition: bool) -> Result<Json, Refusal> {
        let mut found = Vec::new();
        for (path, analysis) in self.scripts(subject)? {
            for place in analysis.uses(subject) {
                if with_definition || path != subject.path || place != subject.range {
                    found.push(
                        json!({ "uri": self.documents.uri_of(&path), "range": range(&place) }),
                    );
                }
            }
        }
        Ok(found.into())
    }

    /// The edits that give `subject` another `name`.
    pub fn rename(&self, subject: &Location, name: &str) -> Result<Json, Refusal> {
        let mut changes = serde_json::Map::new();
        for (path, analysis) in self.scripts(subject)? {
            let places = analysis.renames(subject, name)?;
            if !places.is_empty() {
                let edits = places
                    .iter()
                    .map(|place| json!({ "range": range(place), "newText": name }));
                changes.insert(self.documents.uri_of(&path), edits.collect());
            }
        }
        Ok(json!({ "changes": changes }))
    }

    /// Those that could name `subject`. One that cannot be read cannot be run, and is left out.
    fn scripts(
        &self,
        subject: &Location,
    ) -> Result<impl Iterator<Item = (PathBuf, Analysis)>, Refusal> {
        let own_file = subject.built_in_text.is_none().then(|| subject.path.clone());
        let on_disk = match self.folders {
            [] => scripts_in(own_file.as_deref().and_then(Path::parent), Depth::Shallow)?,
            folders => scripts_in(folders.iter().map(PathBuf::as_path), Depth::Deep)?,
        };
        let open = self.documents.all().into_iter().map(|document| document.path);
        let mut paths = IndexSet::<PathBuf>::from_iter(own_file);
        paths.extend(open.chain(on_disk).map(|path| self.documents.identity(&path)));
        Ok(paths.into_iter().filter_map(|path| {
            let analysis = self.documents.workspace.analyse(&path).ok()?;
            Some((path, analysis))
        }))
    }
}

/// Whether a search goes into the folders that it finds. It never enters hidden ones, or links.
#[derive(Clone, Copy, PartialEq)]
enum Depth {
    Shallow,
    Deep,
}

fn scripts_in<'a>(
    folders: impl IntoIterator<Item = &'a Path>,
    depth: Depth,
) -> Result<Vec<PathBuf>, Refusal> {
    let mut pending = Vec::from_iter(folders.into_iter().map(Path::to_owned));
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
            if depth == Depth::Deep && is_plain_folder(&entry) {
                pending.push(entry.path());
            } else if is_script(&entry.path()) {
                scripts.push(entry.path());
            }
        }
    }
    scripts.sort_unstable();
    Ok(scripts)
}

fn is_plain_folder(entry: &DirEntry) -> bool {
    let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
    !is_hidden && entry.file_type().is_ok_and(|kind| kind.is_dir())
}

fn is_script(path: &Path) -> bool {
    path.extension().is_some_and(|end| end.eq_ignore_ascii_case("burin")) && path.is_file()
}
