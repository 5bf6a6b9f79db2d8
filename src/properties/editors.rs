//! What serves an editor or a browser takes any input, and a rename changes nothing but names.

use super::generators::{check, programs};
use super::{forms, readers};
use crate::{MemoryFiles, Options, Position, Role, Script, Workspace};
use proptest::prelude::*;
use proptest::sample::Index;

fn workspace(text: impl AsRef<[u8]>) -> Workspace {
    let files = MemoryFiles::default();
    files.insert("a.burin", text);
    Workspace::new(files)
}

fn scripts() -> impl Strategy<Value = String> {
    prop_oneof![programs::wild(), forms::scripts()]
}

#[test]
fn half_written_scripts_never_panic() {
    let places = prop::collection::vec((0..40u32, 0..90u32), 12);
    check(
        250,
        (readers::damaged(scripts().prop_map(String::into_bytes)), places),
        |(bytes, places)| {
            let analysis = workspace(bytes).analyse("a.burin").unwrap();
            let highlights = analysis.highlights();
            assert!(highlights.windows(2).all(|pair| pair[0].0.end <= pair[1].0.start));
            assert!(
                analysis
                    .symbols()
                    .iter()
                    .all(|symbol| symbol.whole.start <= symbol.place.start)
            );
            for (line, character) in places {
                let position = Position { line, character };
                assert!(analysis.suggestions(position).0.end <= position);
                _ = (
                    analysis.explain(position),
                    analysis.definition(position),
                    analysis.forms(position),
                );
                if let Some(subject) = analysis.subject(position) {
                    assert!(!analysis.uses(&subject).is_empty());
                }
                if let Ok((_, subject)) = analysis.renamable(position) {
                    _ = analysis.renames(&subject, "x");
                }
            }
        },
    );
}

/// A flat file names its modules for the variables that hold them, and its lines break to suit.
fn with_numbered_modules(flat: &str) -> String {
    let heads = flat.lines().filter_map(|line| line.strip_prefix("module "));
    let calls = Vec::from_iter(heads.filter_map(|head| head.split_inclusive('(').next()));
    flat.split_inclusive(|letter: char| !letter.is_alphanumeric() && letter != '_')
        .map(|word| match calls.iter().position(|call| *call == word) {
            Some(number) => format!("{number}("),
            None => word.trim().to_owned(),
        })
        .collect()
}

/// What a run makes and prints, and in how many steps, or else that it fails.
fn behaviour(text: &str) -> Option<(String, Vec<String>, u64)> {
    let options = Options { max_steps: 200_000, ..Options::default() };
    let design = Script::parse("a.burin", text).ok()?.run(&options).ok()?;
    let values = design.variables().into_iter().map(|(_, value)| value.to_string());
    Some((
        with_numbered_modules(&design.to_flat_openscad()),
        values.chain(design.output().to_vec()).collect(),
        design.steps(),
    ))
}

#[test]
fn a_rename_that_is_allowed_changes_nothing_that_a_script_does() {
    let renamed = std::cell::Cell::new(0);
    let name = prop::sample::select(vec!["fresh", "fresh", "a", "x", "i", "w", "half"]);
    check(300, (scripts(), any::<Index>(), name), |(text, which, name)| {
        let analysis = workspace(&text).analyse("a.burin").unwrap();
        let mut names = analysis.highlights();
        names.retain(|(_, role)| {
            matches!(role, Role::Variable | Role::Parameter | Role::Argument | Role::Function)
        });
        let Ok((_, subject)) = analysis.renamable(which.get(&names).0.start) else { return };
        let (Ok(places), Some(before)) = (analysis.renames(&subject, name), behaviour(&text))
        else {
            return;
        };
        let mut lines =
            Vec::from_iter(text.split('\n').map(|line| Vec::from_iter(line.encode_utf16())));
        for place in places.iter().rev() {
            let within = place.start.character as usize..place.end.character as usize;
            lines[place.start.line as usize].splice(within, name.encode_utf16());
        }
        let after =
            Vec::from_iter(lines.iter().map(|line| String::from_utf16(line).unwrap())).join("\n");
        assert_eq!(behaviour(&after), Some(before), "as:\n{after}");
        renamed.set(renamed.get() + 1);
    });
    assert!(renamed.get() > 60, "only {} were renamed", renamed.get());
}

#[test]
fn editor_messages_never_panic() {
    let about = r#""textDocument": {"uri": "untitled:a", "text": "x := [1, 2]; x."}"#;
    let cursor = r#""position": {"line": 0, "character": 15}, "newName": "y""#;
    let mut talk = String::new();
    for (id, method) in [
        (r#""id": 1,"#, "initialize"),
        ("", "textDocument/didOpen"),
        (r#""id": 2,"#, "textDocument/completion"),
        (r#""id": 3,"#, "textDocument/semanticTokens/full"),
        (r#""id": 4,"#, "textDocument/formatting"),
        (r#""id": 5,"#, "shutdown"),
    ] {
        let body = format!(r#"{{{id} "method": "{method}", "params": {{{about}, {cursor}}}}}"#);
        talk += &format!("Content-Length: {}\r\n\r\n{body}", body.len());
    }
    assert_eq!(crate::lsp::serve(talk.as_bytes(), std::io::sink()), Ok(()));
    check(400, readers::damaged(Just(talk.into_bytes())), |bytes| {
        _ = crate::lsp::serve(&bytes[..], std::io::sink());
    });
}

#[test]
fn browser_requests_never_panic() {
    let request =
        b"POST /t/model HTTP/1.1\r\nHost: 127.0.0.1:1\r\nContent-Length: 9\r\n\r\n{\"a\": []}";
    let read = |bytes: &[u8]| crate::view::read_request(bytes, |head| Ok(head.target.to_owned()));
    assert_eq!(read(request).unwrap().body, b"{\"a\": []}");
    check(3000, readers::damaged(Just(request.to_vec())), |bytes| {
        assert!(
            read(&bytes)
                .ok()
                .is_none_or(|request| request.body.len() < bytes.len())
        );
    });
}
