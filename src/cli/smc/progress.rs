//! The progress bar, and Ctrl-C.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use indicatif::{HumanCount, HumanDuration, ProgressBar, ProgressStyle};

use crate::cli::interrupt::on_interrupt;
use crate::smc::Progress;

/// A job that is over sooner shows no bar.
const QUIET: Duration = Duration::from_millis(250);

pub(super) struct Monitor {
    /// It draws only on a terminal.
    bar: ProgressBar,
    interrupt: Arc<AtomicBool>,
}

impl Monitor {
    /// From now on Ctrl-C sets `interrupt`, and a second one ends the process.
    pub(super) fn start(interrupt: Arc<AtomicBool>) -> Self {
        on_interrupt(Arc::clone(&interrupt));
        let style = ProgressStyle::with_template("{bar:24} {wide_msg}").expect("the template is well formed");
        Self { bar: ProgressBar::no_length().with_style(style), interrupt }
    }

    /// The progress hook for one point of a sweep.
    pub(super) fn hook(&self, point: String) -> impl Fn(&Progress) -> ControlFlow<()> + Send + Sync + use<> {
        let (bar, interrupt) = (self.bar.clone(), Arc::clone(&self.interrupt));
        let start = std::sync::OnceLock::new();
        move |&Progress { samples, expected_samples, .. }| {
            let &(since, resumed) = start.get_or_init(|| (bar.elapsed(), samples));
            if bar.elapsed() > QUIET {
                let pace = (bar.elapsed() - since).as_secs_f64() / (samples - resumed) as f64;
                let left = Duration::try_from_secs_f64(pace * (expected_samples - samples) as f64);
                let left = left.map(|left| format!(", {} left", HumanDuration(left))).unwrap_or_default();
                bar.set_length(expected_samples);
                bar.set_position(samples);
                bar.set_message(format!(
                    "{} of about {} runs{left}  {point}",
                    HumanCount(samples),
                    HumanCount(expected_samples)
                ));
            }
            if interrupt.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        }
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
