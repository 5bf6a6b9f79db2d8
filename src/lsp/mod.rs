//! The language server. It uses only what is public.
//!
//! One thread reads the [`wire`] and [`answers`] each request at once, from the text alone.
//! Another, the [`checker`], runs and meshes the open [`documents`], and is stopped by each edit.
//! So a script that never ends holds up nothing but its own errors.

mod answers;
mod checker;
mod documents;
mod findings;
mod modules;
mod search;
mod wire;

use burin::{Location, Position};
use checker::Checker;
use documents::{Document, Documents, path_of, position, range, uri_of};
use findings::Lines;
use modules::Copies;
use search::Search;
use serde_json::{Value as Json, json};
use std::io::{BufRead, Write};
use std::path::PathBuf;
use std::sync::Arc;
use wire::{Outbox, Refusal};

/// How far the talk with the editor has come.
#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Starting,
    Working,
    ShutDown,
}

/// All that is known of one editor.
struct Server {
    phase: Phase,
    documents: Documents,
    checker: Checker,
    /// The editor's own, which are searched for the uses of a name.
    folders: Vec<PathBuf>,
    modules: Copies,
}

/// Serves an editor until it says to exit. An error is in words.
pub fn serve(mut input: impl BufRead, output: impl Write + Send + 'static) -> Result<(), String> {
    let outbox = Arc::new(Outbox::new(output));
    let documents = Documents::new();
    let checker = Checker::start(documents.workspace.clone(), outbox.clone());
    let mut server = Server {
        phase: Phase::Starting,
        documents,
        checker,
        folders: Vec::new(),
        modules: Copies::default(),
    };
    while let Some(body) = wire::read(&mut input)? {
        let message: Json = match serde_json::from_slice(&body) {
            Ok(message) => message,
            Err(cause) => {
                outbox.respond(&Json::Null, Err(Refusal(Refusal::NOT_JSON, cause.to_string())));
                continue;
            }
        };
        match (message["method"].as_str(), message.get("id")) {
            (Some("exit"), _) => break,
            (Some(method), Some(id)) => {
                outbox.respond(id, server.request(method, &message["params"]))
            }
            (Some(method), None) if server.phase == Phase::Working => {
                server.notice(method, &message["params"])
            }
            _ => {}
        }
    }
    match server.phase {
        Phase::ShutDown => Ok(()),
        _ => Err("the editor left with no `shutdown`".to_owned()),
    }
}

fn capabilities() -> Json {
    let legend =
        json!({ "tokenTypes": answers::TOKEN_TYPES, "tokenModifiers": answers::TOKEN_MODIFIERS });
    json!({
        "textDocumentSync": { "openClose": true, "change": 1, "save": true },
        "completionProvider": { "triggerCharacters": [".", "\""] },
        "signatureHelpProvider": { "triggerCharacters": ["(", ",", ":"] },
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "renameProvider": { "prepareProvider": true },
        "documentSymbolProvider": true,
        "semanticTokensProvider": { "legend": legend, "full": true },
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "documentFormattingProvider": true,
    })
}

impl Server {
    fn notice(&mut self, method: &str, given: &Json) {
        let identifier = &given["textDocument"];
        let last_change = given["contentChanges"].as_array().and_then(|changes| changes.last());
        let text = last_change.unwrap_or(identifier)["text"].as_str();
        let uri = identifier["uri"].as_str().unwrap_or_default();
        match (method, text) {
            ("textDocument/didOpen" | "textDocument/didChange", Some(text)) => {
                self.documents.set(identifier, text)
            }
            ("textDocument/didClose", _) => self.documents.close(uri),
            ("textDocument/didSave" | "workspace/didChangeWatchedFiles", _) => {}
            _ => return,
        }
        self.checker.check(self.documents.all());
        if method == "textDocument/didClose" {
            self.checker.forget(uri);
        }
    }

    fn request(&mut self, method: &str, given: &Json) -> Result<Json, Refusal> {
        match (self.phase, method) {
            (Phase::Starting, "initialize") => Ok(self.initialise(given)),
            (Phase::Starting, _) => {
                Err(Refusal(Refusal::NOT_INITIALISED, "`initialize` comes first".into()))
            }
            (Phase::ShutDown, _) | (_, "initialize") => {
                Err(Refusal(Refusal::INVALID_REQUEST, format!("it is too late for `{method}`")))
            }
            (Phase::Working, "shutdown") => {
                self.phase = Phase::ShutDown;
                self.checker.check(Vec::new());
                Ok(Json::Null)
            }
            (Phase::Working, _) => self.about_a_file(method, given),
        }
    }

    fn initialise(&mut self, given: &Json) -> Json {
        self.phase = Phase::Working;
        let folders = given["workspaceFolders"].as_array().into_iter().flatten();
        let uris = folders.map(|folder| &folder["uri"]).chain([&given["rootUri"]]);
        self.folders = uris.filter_map(Json::as_str).map(path_of).collect();
        self.folders.dedup();
        let information = json!({ "name": "burin", "version": env!("CARGO_PKG_VERSION") });
        json!({ "capabilities": capabilities(), "serverInfo": information })
    }

    fn about_a_file(&mut self, method: &str, given: &Json) -> Result<Json, Refusal> {
        let document = || self.documents.of(given);
        // A term file has no analysis, and so no answers.
        let analysis =
            || Ok::<_, Refusal>(self.documents.workspace.analyse(&document()?.path).ok());
        let at_cursor = |answer: fn(&burin::Analysis, Position) -> Json| {
            let cursor = position(&given["position"])?;
            Ok(analysis()?.map_or(Json::Null, |analysis| answer(&analysis, cursor)))
        };
        let renamable = || {
            let analysis = self.documents.workspace.analyse(&document()?.path)?;
            Ok::<_, Refusal>(analysis.renamable(position(&given["position"])?)?)
        };
        let search = Search { documents: &self.documents, folders: &self.folders };
        match method.strip_prefix("textDocument/").unwrap_or_default() {
            "hover" => at_cursor(answers::hover),
            "completion" => at_cursor(answers::completion),
            "signatureHelp" => at_cursor(answers::signatures),
            "documentHighlight" => at_cursor(answers::highlights),
            "documentSymbol" => Ok(analysis()?
                .map(|analysis| answers::symbols(&analysis.symbols()))
                .into()),
            "semanticTokens/full" => Ok(analysis()?.as_ref().map(answers::semantic_tokens).into()),
            "codeAction" => self.fixes(document()?, &given["range"]),
            "formatting" => Ok(self.formatting(document()?)),
            "prepareRename" => Ok(range(&renamable()?.0)),
            "rename" => {
                let name = given["newName"].as_str().unwrap_or_default();
                search.rename(&renamable()?.1, name)
            }
            "references" => {
                let cursor = position(&given["position"])?;
                let subject = analysis()?.and_then(|analysis| analysis.subject(cursor));
                let with_definition = given["context"]["includeDeclaration"] == true;
                subject.map_or(Ok(Json::Null), |own| search.references(&own, with_definition))
            }
            "definition" => {
                let cursor = position(&given["position"])?;
                let found = analysis()?.and_then(|analysis| analysis.definition(cursor));
                found.map_or(Ok(Json::Null), |location| self.location(&location))
            }
            _ => Err(Refusal(Refusal::NO_SUCH_METHOD, format!("there is no method `{method}`"))),
        }
    }

    /// Those of the findings on the lines of `place`.
    fn fixes(&self, document: &Document, place: &Json) -> Result<Json, Refusal> {
        let (first, last) = (position(&place["start"])?.line, position(&place["end"])?.line);
        let findings = self.checker.findings(document).into_iter();
        let near = findings
            .filter(|found| found.range.start.line <= last && first <= found.range.end.line);
        Ok(near.filter_map(|found| found.fix).collect())
    }

    /// A file with a syntax error is left alone, and that error is shown already.
    fn formatting(&self, document: &Document) -> Json {
        match self.documents.workspace.format(&document.path) {
            Ok(formatted) if formatted.is_changed => {
                let whole = Position::default()..Lines::of(document).end();
                let text = String::from_utf8_lossy(&formatted.bytes);
                json!([{ "range": range(&whole), "newText": text }])
            }
            Ok(_) => json!([]),
            Err(_) => Json::Null,
        }
    }

    fn location(&mut self, location: &Location) -> Result<Json, Refusal> {
        let uri = match location.built_in_text {
            Some(text) => uri_of(&self.modules.file_of(&location.path, text).map_err(|cause| {
                let reason = burin::wording::reason(&cause);
                Refusal(Refusal::FAILED, format!("cannot write a copy of that module: {reason}"))
            })?),
            None => self.documents.uri_of(&location.path),
        };
        Ok(json!({ "uri": uri, "range": range(&location.range) }))
    }
}
