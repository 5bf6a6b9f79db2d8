//! Stacks that are known to hold the deepest nesting allowed, whatever the caller's is.

use super::Error;
use crate::diagnostic::Problem;
use crate::limits::STACK_BYTES;
use std::cell::Cell;

thread_local! {
    static IS_IN_POOL: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work` in a new pool with a thread for each core, or `RAYON_NUM_THREADS` of them.
///
/// It is never needed. But outside it each parse, run and conversion starts a thread, to be sure of
/// its stack, and that is much of the time of a small model.
pub fn in_thread_pool<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    if IS_IN_POOL.get() {
        return Ok(work());
    }
    let builder = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES);
    match builder.start_handler(|_| IS_IN_POOL.set(true)).build() {
        Ok(pool) => Ok(pool.install(work)),
        Err(error) => {
            let problem = Problem::new(format!("cannot start threads: {error}"));
            Err(Error::unplaced(problem.help("set RAYON_NUM_THREADS=1")))
        }
    }
}

/// Runs `work`, which may recurse as deep as a script may nest.
pub(super) fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    if IS_IN_POOL.get() {
        return work();
    }
    // A worker of the caller's pool waits here. If all did, no one would take the jobs that `work`
    // sent to that pool.
    let needs_own_pool = rayon::current_thread_index().is_some();
    let work = move || {
        if needs_own_pool {
            in_thread_pool(work).expect("threads can be started")
        } else {
            work()
        }
    };
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
        let thread = builder.spawn_scoped(scope, work).expect("a thread can be started");
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
