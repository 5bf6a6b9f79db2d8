//! Runs OpenSCAD for `burin test --openscad`: each render in a temporary folder and a process group
//! of its own, so that all of it can be stopped and removed.

use super::words::Words;
use burin::wording::{counted, reason};
use burin::{Render, Renderer};
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use tempfile::TempDir;

const MODEL: &str = "model.scad";
const RESULT: &str = "model.stl";
/// Its two streams go to a file, since a pipe would be held open by anything that outlives it.
const LOG: &str = "log.txt";
const MOST_LOG_BYTES: u64 = 16 << 20;
const MOST_RESULT_BYTES: u64 = 1 << 30;
const POLL: Duration = Duration::from_millis(10);
/// How much of the log a failure quotes.
const LINES_QUOTED: usize = 3;
const LETTERS_QUOTED: usize = 300;

/// The renders under way, by their folders. Dropping one stops it and removes its files.
static RUNNING: Mutex<BTreeMap<PathBuf, Job>> = Mutex::new(BTreeMap::new());

fn running() -> MutexGuard<'static, BTreeMap<PathBuf, Job>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Stops every render and removes its files. No other can start or end while the result is kept.
pub fn abandon() -> impl Sized {
    let mut running = running();
    running.clear();
    running
}

/// The user's command for OpenSCAD.
pub struct OpenScad<'a> {
    words: &'a Words,
    /// The longest that one render may take.
    seconds: u64,
}

/// One render.
struct Job {
    child: Child,
    _folder: TempDir,
}

impl<'a> OpenScad<'a> {
    /// It allows each render so many `seconds`.
    pub fn new(words: &'a Words, seconds: u64) -> Self {
        super::interrupt::clean_up_first();
        Self { words, seconds }
    }

    /// The whole command that renders `model` as `result`.
    pub fn command(&self, defines: &[String], result: &Path, model: &Path) -> Words {
        let mut words = self.words.0.clone();
        for define in defines {
            words.extend(["-D".to_owned(), define.clone()]);
        }
        if result.extension().is_some_and(|extension| extension == "stl") {
            // As text it would have only six digits.
            words.extend(["--export-format", "binstl"].map(str::to_owned));
        }
        words.extend(["-o".to_owned(), result.display().to_string(), model.display().to_string()]);
        Words(words)
    }

    /// Gives the folder of the new job.
    fn start(&self, text: &str, defines: &[String]) -> io::Result<PathBuf> {
        let mut running = running();
        let (folder, log) = prepare(text).map_err(|error| {
            let place = std::env::temp_dir();
            io::Error::other(format!("cannot write in {}: {}", place.display(), reason(&error)))
        })?;
        let path = folder.path().to_owned();
        let Words(words) = self.command(defines, &path.join(RESULT), &path.join(MODEL));
        let mut command = Command::new(&words[0]);
        command
            .args(&words[1..])
            .stdin(Stdio::null())
            .stdout(log.try_clone()?)
            .stderr(log);
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let child = command.spawn().map_err(|error| {
            let (program, why) = (&words[0], reason(&error));
            io::Error::other(format!("cannot run `{program}` for `--openscad`: {why}"))
        })?;
        running.insert(path.clone(), Job { child, _folder: folder });
        Ok(path)
    }

    fn finish(&self, folder: &Path) -> io::Result<Render> {
        let started = Instant::now();
        let size_of = |name: &str| folder.join(name).metadata().map_or(0, |facts| facts.len());
        loop {
            let ended = running().get_mut(folder).expect("it was started").child.try_wait()?;
            if size_of(LOG) > MOST_LOG_BYTES || size_of(RESULT) > MOST_RESULT_BYTES {
                return Ok(Render::Failed("it wrote too much, and was stopped".to_owned()));
            }
            if let Some(status) = ended {
                return outcome(status, folder);
            }
            if started.elapsed().as_secs() >= self.seconds {
                let limit = counted(self.seconds as usize, "second", "seconds");
                let words =
                    format!("OpenSCAD did not end within {limit}; `--render-timeout` allows more");
                return Err(io::Error::new(ErrorKind::TimedOut, words));
            }
            std::thread::sleep(POLL);
        }
    }
}

impl Renderer for OpenScad<'_> {
    fn render(&self, text: &str, defines: &[String]) -> io::Result<Render> {
        let folder = self.start(text, defines)?;
        let render = self.finish(&folder);
        running().remove(&folder);
        render
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        // The command may be a wrapper, with OpenSCAD itself as its child.
        #[cfg(unix)]
        {
            use nix::sys::signal::{Signal, killpg};
            _ = killpg(nix::unistd::Pid::from_raw(self.child.id() as i32), Signal::SIGKILL);
        }
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

/// A new folder that holds `text`, and the file for the log.
fn prepare(text: &str) -> io::Result<(TempDir, File)> {
    let folder = tempfile::Builder::new().prefix("burin-").tempdir()?;
    fs::write(folder.path().join(MODEL), text)?;
    let log = File::create(folder.path().join(LOG))?;
    Ok((folder, log))
}

/// Versions differ in their exit status after a failed `assert`, so the log is asked first.
fn outcome(status: ExitStatus, folder: &Path) -> io::Result<Render> {
    let mut log = Vec::new();
    File::open(folder.join(LOG))?
        .take(MOST_LOG_BYTES)
        .read_to_end(&mut log)?;
    // The folder's name is new at each run, and of no use once it is gone.
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    let log = String::from_utf8_lossy(&log).replace(&format!("{}/", folder.display()), "");
    let log = log.replace(&*name, "…");
    if let Some(line) = log.lines().find(|line| line.starts_with("ERROR: Assertion")) {
        return Ok(Render::Refused(shortened(&line["ERROR: ".len()..])));
    }
    let how = match fs::read(folder.join(RESULT)) {
        Ok(bytes) if status.success() => return Ok(Render::Stl(bytes)),
        _ if log.contains("top level object is empty") && !log.contains("ERROR:") => {
            return Ok(Render::Empty);
        }
        _ if status.success() => "it wrote no file".to_owned(),
        _ => format!("it ended with {status}"),
    };
    Ok(Render::Failed(how + &complaints(&log)))
}

/// The lines of `log` that say what went wrong, or else its last, each after a line end.
fn complaints(log: &str) -> String {
    let lines: Vec<&str> = log.lines().filter(|line| !line.trim().is_empty()).collect();
    let is_complaint = |line: &&str| line.starts_with("ERROR") || line.starts_with("WARNING");
    let mut quoted: Vec<&str> = lines.iter().copied().filter(is_complaint).collect();
    if quoted.is_empty() {
        quoted = lines[lines.len().saturating_sub(LINES_QUOTED)..].to_vec();
    }
    quoted.truncate(LINES_QUOTED);
    if log.contains("Can't open input file") {
        quoted.push("If it runs in a sandbox, set TMPDIR to a folder that it can read.");
    }
    quoted.iter().map(|line| format!("\n{}", shortened(line))).collect()
}

fn shortened(line: &str) -> String {
    match line.char_indices().nth(LETTERS_QUOTED) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line.to_owned(),
    }
}
