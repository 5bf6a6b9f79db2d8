//! A progress bar, on a terminal only, once work has lasted long enough to need one.

use burin::{Options, Progress};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

const PATIENCE: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

static SHOWING: Mutex<Option<ProgressBar>> = Mutex::new(None);

fn showing() -> MutexGuard<'static, Option<ProgressBar>> {
    SHOWING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Takes the bar off the screen while `print` runs.
pub fn aside<T>(print: impl FnOnce() -> T) -> T {
    match &*showing() {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

/// Takes the bar off the screen for good.
pub fn clear() {
    if let Some(bar) = showing().take() {
        bar.finish_and_clear();
    }
}

/// Shows the progress of `options` while `work` runs.
pub fn with_bar<T>(label: &'static str, options: &Options, work: impl FnOnce() -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return work();
    }
    let (running, ended) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || draw_until(&ended, label, &options.progress));
        // Dropped when the work ends, however it ends.
        let _running = running;
        work()
    })
}

fn draw_until(ended: &Receiver<()>, label: &'static str, progress: &Progress) {
    let mut wait = PATIENCE;
    while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
        wait = TICK;
        let mut showing = showing();
        let bar = showing.get_or_insert_with(|| new_bar(label));
        bar.set_length(progress.total().max(1));
        bar.set_position(progress.done());
        bar.tick();
    }
    clear();
}

fn new_bar(label: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} [{bar:30}] {pos}/{len} {elapsed}");
    let style = style.expect("the template is well formed").progress_chars("=> ");
    ProgressBar::new(1).with_style(style).with_message(label)
}
