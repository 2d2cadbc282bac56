//! Any text is a model that can be checked and run, or an error that can be shown.

#![no_main]

use sscc::{Limits, Model, RunOptions};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let limits = Limits::default().max_steps(1000).max_processes(10_000).max_spaces(10_000);
    let outcome = Model::parse(text).and_then(|model| {
        model.warnings()?;
        Ok(model.run(&RunOptions::default().limits(limits))?.to_string())
    });
    assert!(!outcome.unwrap_or_else(|error| error.to_string()).is_empty());
});
