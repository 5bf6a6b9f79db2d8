//! A progress bar, on a terminal only, once work has lasted long enough to need one.

use crate::kernel::Progress;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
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

pub fn clear() {
    showing().take().inspect(|bar| bar.finish_and_clear());
}

pub fn with_bar<T>(label: &'static str, work: impl FnOnce(Arc<Progress>) -> T) -> T {
    let progress = Arc::<Progress>::default();
    if !std::io::stderr().is_terminal() {
        return work(progress);
    }
    let (running, ended) = channel::<()>();
    std::thread::scope(|scope| {
        let watched = progress.clone();
        scope.spawn(move || {
            let mut wait = PATIENCE;
            while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                wait = TICK;
                let mut showing = showing();
                let bar = showing.get_or_insert_with(|| {
                    let style =
                        ProgressStyle::with_template("{msg} [{bar:30}] {pos}/{len} {elapsed}")
                            .unwrap_or_else(|_| ProgressStyle::default_bar());
                    ProgressBar::new(1)
                        .with_style(style.progress_chars("=> "))
                        .with_message(label)
                });
                bar.set_length(watched.total.load(Relaxed).max(1));
                bar.set_position(watched.done.load(Relaxed));
                bar.tick();
            }
            clear();
        });
        // Dropped when the work ends, however it ends.
        let _running = running;
        work(progress)
    })
}
