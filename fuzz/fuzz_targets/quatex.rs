//! Any text is a query that can be estimated, or an error that can be shown.

#![no_main]

use std::sync::LazyLock;

use sscc::{Limits, Machine, Model, Query, SmcOptions, smc};

static SYSTEM: LazyLock<Machine> = LazyLock::new(|| {
    let model = Model::parse("int X; run exc(0.5: tell(X > 0), 0.5: 0);").expect("the model is sound");
    model.machine(&Limits::default())
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    // An import would make the outcome depend on the files of this machine.
    if text.contains("import") {
        return;
    }
    let options = SmcOptions::new().samples(2).jobs(1).max_steps(100);
    if let Err(error) = Query::parse(text).and_then(|query| smc(&*SYSTEM, &query, &options)) {
        assert!(!error.to_string().is_empty());
    }
});
