//! Any text is a query that can be estimated, or an error that can be shown.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    // An import would make the outcome depend on the files of this machine.
    if !text.contains("import")
        && let Err(error) = sscc::Query::parse(text)
    {
        assert!(!error.to_string().is_empty());
    }
});
