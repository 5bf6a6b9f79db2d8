//! Ctrl-C, and the signals like it.

use super::{openscad, output, progress};
use std::sync::Once;

/// What a shell reports for a command that Ctrl-C stopped.
const INTERRUPTED: i32 = 130;

/// From now on, such a signal stops any renders and removes every temporary before burin ends.
pub fn clean_up_first() {
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| {
        // This leaves the signals alone if any is ignored, as under nohup. Without a handler a
        // temporary may be left, but the outputs are still whole.
        _ = ctrlc::try_set_handler(|| {
            let _no_more = (output::abandon(), openscad::abandon());
            progress::clear();
            std::process::exit(INTERRUPTED);
        });
    });
}
