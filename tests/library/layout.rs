//! The source keeps to the layout and the habits that `docs/architecture.md` gives.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

const WIDTH: usize = 100;
/// Any folder may use these.
const COMMON: [&str; 3] = ["cancel", "diagnostic", "limits"];

pub struct SourceFile {
    /// From the project's root.
    pub path: String,
    pub text: String,
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn rust_files(folder: &str) -> Vec<SourceFile> {
    let mut files = Vec::new();
    for entry in root().join(folder).read_dir().unwrap() {
        let path = format!("{folder}/{}", entry.unwrap().file_name().display());
        if root().join(&path).is_dir() {
            files.extend(rust_files(&path));
        } else if path.ends_with(".rs") {
            let text = std::fs::read_to_string(root().join(&path)).unwrap();
            files.push(SourceFile { path, text });
        }
    }
    files
}

impl SourceFile {
    /// Its lines up to its unit tests, less comments.
    fn code(&self) -> String {
        let product = self.text.split("#[cfg(test)]\nmod tests").next().unwrap();
        let lines: Vec<_> = product
            .lines()
            .filter(|line| !line.trim().starts_with("//"))
            .collect();
        lines.join("\n")
    }

    /// What follows each way of getting to the crate's root.
    fn imports(&self) -> BTreeSet<String> {
        let depth = self.path.matches('/').count() - usize::from(self.path.ends_with("/mod.rs"));
        let code = self.code();
        let mut found = BTreeSet::new();
        for way_up in ["crate::".to_owned(), "super::".repeat(depth)] {
            for rest in code.split(&way_up).skip(1) {
                let name = rest
                    .split(|letter: char| !letter.is_alphanumeric() && letter != '_')
                    .next();
                // A list in braces gives an empty name, which no folder has.
                found.insert(name.unwrap().to_owned());
            }
        }
        found
    }
}

/// The table's rows, in order: each folder with those that it may import.
fn allowed_imports() -> Vec<(String, BTreeSet<String>)> {
    let page = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let (_, table) = page.split_once("| Folder | Job | Imports |").unwrap();
    let row = |line: &str| {
        let cells: Vec<&str> = line.split('|').collect();
        let quoted = |cell: &str| {
            cell.split('`')
                .skip(1)
                .step_by(2)
                .map(str::to_owned)
                .collect::<Vec<_>>()
        };
        (quoted(cells[1]).remove(0), quoted(cells[3]).into_iter().collect())
    };
    table
        .lines()
        .skip(2)
        .take_while(|line| line.starts_with('|'))
        .map(row)
        .collect()
}

#[test]
fn each_folder_imports_just_what_the_architecture_page_allows() {
    let mut found = BTreeMap::<String, BTreeSet<String>>::new();
    for file in rust_files("src") {
        let Some((folder, _)) = file.path["src/".len()..].split_once('/') else { continue };
        let is_foreign = |name: &String| name != folder && !COMMON.contains(&name.as_str());
        let imports = file.imports().into_iter().filter(is_foreign);
        found.entry(folder.to_owned()).or_default().extend(imports);
    }
    found.remove("properties");
    assert_eq!(found, allowed_imports().into_iter().collect());
}

#[test]
fn the_page_lets_no_folder_import_one_after_it() {
    let mut earlier = BTreeSet::new();
    for (folder, imports) in allowed_imports() {
        assert!(imports.is_subset(&earlier), "{folder}");
        earlier.insert(folder);
    }
}

#[track_caller]
fn assert_none(faults: &[String]) {
    assert!(faults.is_empty(), "at:\n{}", faults.join("\n"));
}

/// rustfmt leaves long strings and comments as they are.
#[test]
fn no_line_is_too_wide() {
    let mut faults = Vec::new();
    for file in rust_files("src").into_iter().chain(rust_files("tests")) {
        for (number, line) in (1..).zip(file.text.lines()) {
            if line.chars().count() > WIDTH {
                faults.push(format!("{}:{number}", file.path));
            }
        }
    }
    assert_none(&faults);
}

#[test]
fn each_file_and_each_type_says_what_it_is() {
    let mut faults = Vec::new();
    for file in rust_files("src")
        .iter()
        .filter(|file| !file.path.starts_with("src/properties"))
    {
        if !file.text.starts_with("//!") {
            faults.push(format!("{}:1", file.path));
        }
        let mut is_documented = false;
        for (number, line) in (1..).zip(file.text.lines()) {
            let item = if line.starts_with("pub") {
                line.split_once(' ').unwrap().1
            } else {
                line
            };
            let is_type = ["struct ", "enum ", "trait ", "type "]
                .iter()
                .any(|word| item.starts_with(word));
            if is_type && !is_documented {
                faults.push(format!("{}:{number}", file.path));
            }
            // Attributes may stand between, on several lines.
            is_documented =
                line.starts_with("///") || is_documented && !is_type && !line.is_empty();
        }
    }
    assert_none(&faults);
}
