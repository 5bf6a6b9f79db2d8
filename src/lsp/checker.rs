//! Runs and meshes the open files on a thread of its own, so that no request waits for that.

use super::documents::Document;
use super::findings::{Finding, Lines};
use super::wire::Outbox;
use burin::{CancelToken, Diagnostic, Error, Options, Script, Severity, Workspace};
use rustc_hash::FxHashMap;
use serde_json::{Value as Json, json};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A pause in typing that is worth a check.
const PAUSE: Duration = Duration::from_millis(60);
/// After so long, what has been found so far is shown, so that old errors do not linger.
const PATIENCE: Duration = Duration::from_millis(500);
/// A check that takes longer is stopped.
const DEADLINE: Duration = Duration::from_secs(10);

/// The main thread's hold on the checks.
pub struct Checker {
    rounds: Sender<Round>,
    board: Arc<Board>,
    /// Stops the round that was asked for last.
    cancel: CancelToken,
}

/// A check of every open file, since any may use the one that changed.
struct Round {
    documents: Vec<Document>,
    is_stale: CancelToken,
}

/// What the editor has been told of each file, by its URI.
struct Board {
    outbox: Arc<Outbox>,
    shown: Mutex<FxHashMap<String, Told>>,
}

/// What it has been told of one, and of which text.
struct Told {
    text: Arc<str>,
    findings: Vec<Finding>,
}

impl Checker {
    /// Starts the thread, which ends when this is dropped.
    pub fn start(workspace: Workspace, outbox: Arc<Outbox>) -> Self {
        let (rounds, waiting) = channel();
        let board = Arc::new(Board { outbox, shown: Mutex::default() });
        let own = board.clone();
        std::thread::spawn(move || work(&waiting, &workspace, &own));
        Self { rounds, board, cancel: CancelToken::default() }
    }

    /// Stops any check under way, and checks `documents` instead.
    pub fn check(&mut self, documents: Vec<Document>) {
        std::mem::take(&mut self.cancel).cancel();
        _ = self.rounds.send(Round { documents, is_stale: self.cancel.clone() });
    }

    /// Takes back all that was said of a file. No check of it may be under way.
    pub fn forget(&self, uri: &str) {
        let mut shown = self.board.shown();
        shown.remove(uri);
        self.board.publish(json!({ "uri": uri, "diagnostics": [] }));
    }

    /// Those of a file, if they are of its present text.
    pub fn findings(&self, document: &Document) -> Vec<Finding> {
        let shown = self.board.shown();
        let current = shown.get(&document.uri).filter(|told| told.text == document.text);
        current.map_or_else(Vec::new, |told| told.findings.clone())
    }
}

impl Drop for Checker {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}

impl Board {
    fn shown(&self) -> MutexGuard<'_, FxHashMap<String, Told>> {
        self.shown.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn publish(&self, parameters: Json) {
        self.outbox.notify("textDocument/publishDiagnostics", parameters);
    }

    /// Tells the editor, unless it knows just this already, or the text has changed since.
    fn show(&self, document: &Document, diagnostics: &[Diagnostic], round: &Round) {
        let lines = Lines::of(document);
        let findings = Vec::from_iter(diagnostics.iter().map(|each| lines.finding(each)));
        let mut shown = self.shown();
        let is_known = shown.get(&document.uri).is_some_and(|told| {
            Arc::ptr_eq(&told.text, &document.text) && told.findings == findings
        });
        if round.is_stale.is_cancelled() || is_known {
            return;
        }
        let written = Json::from_iter(findings.iter().map(|finding| finding.diagnostic.clone()));
        shown.insert(document.uri.clone(), Told { text: document.text.clone(), findings });
        self.publish(
            json!({ "uri": document.uri, "version": document.version, "diagnostics": written }),
        );
    }
}

fn work(waiting: &Receiver<Round>, workspace: &Workspace, board: &Board) {
    while let Ok(mut round) = waiting.recv() {
        while let Ok(newer) = waiting.recv_timeout(PAUSE) {
            round = newer;
        }
        for document in round.documents.iter().take_while(|_| !round.is_stale.is_cancelled()) {
            supervise(document, &round, workspace, board);
        }
    }
}

/// Checks one file on another thread, and stops that once the round is stale or time is up.
fn supervise(document: &Document, round: &Round, workspace: &Workspace, board: &Board) {
    let options = Options::default();
    let (report, reports) = channel();
    let started = Instant::now();
    let mut found = Vec::new();
    let mut has_run = false;
    std::thread::scope(|scope| {
        let options = &options;
        scope.spawn(move || {
            let checked = burin::in_thread_pool(|| check(document, workspace, options, &report));
            if let Err(error) = checked.flatten()
                && !error.is_cancelled()
            {
                _ = report.send(error.diagnostics());
            }
        });
        loop {
            match reports.recv_timeout(PAUSE / 4) {
                Ok(more) => {
                    found.extend(more);
                    has_run = true;
                }
                Err(RecvTimeoutError::Disconnected) => return,
                Err(_) if round.is_stale.is_cancelled() || started.elapsed() > DEADLINE => {
                    options.cancel.cancel()
                }
                Err(_) if has_run && started.elapsed() > PATIENCE => {
                    board.show(document, &found, round)
                }
                Err(_) => {}
            }
        }
    });
    if options.cancel.is_cancelled() {
        let message = format!("the check was stopped after {} s", DEADLINE.as_secs());
        let help = "look for a loop that never ends; `burin check` takes as long as it needs";
        found.push(Diagnostic::new(Severity::Warning, message).with_help(help));
    }
    board.show(document, &found, round);
}

/// Does what `burin check` does, and reports the warnings of the run and of each mesh.
fn check(
    document: &Document,
    workspace: &Workspace,
    options: &Options,
    report: &Sender<Vec<Diagnostic>>,
) -> Result<(), Error> {
    let script = workspace.parse(&document.path, document.text.as_bytes())?;
    let design = match script.run_printing(options, |_| {}) {
        Ok(design) => design,
        Err(error) if error.is_cancelled() => return Err(error),
        Err(error) => {
            _ = report.send(with_later_faults(&error, &script));
            return Ok(());
        }
    };
    design.check(|warnings| _ = report.send(warnings))
}

/// A run stops at its first error, but an editor is to mark every name that means nothing.
fn with_later_faults(error: &Error, script: &Script) -> Vec<Diagnostic> {
    let errors = error.diagnostics();
    let mut faults = script.faults();
    faults.retain(|fault| errors.iter().all(|error| error.place != fault.place));
    [errors, faults].concat()
}
