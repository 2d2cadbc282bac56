//! Ctrl-C during long work.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// What a shell reports for a process that Ctrl-C has killed.
const KILLED: i32 = 130;

/// From now on Ctrl-C sets `flag`, and a second one ends the process.
pub(super) fn on_interrupt(flag: Arc<AtomicBool>) {
    let handler = move || {
        if flag.swap(true, Ordering::Relaxed) {
            std::process::exit(KILLED);
        }
    };
    // Without the handler Ctrl-C still ends the process, only with no result.
    ctrlc::set_handler(handler).ok();
}
