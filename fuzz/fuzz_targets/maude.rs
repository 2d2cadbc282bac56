//! Any text is a Maude file that runs within its limits, or an error that can be shown.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    // With a path, a `load` would make the outcome depend on the files of this machine.
    let loads_a_path = |line: &str| line.contains('/') && (line.contains("load") || line.contains("in"));
    if !text.lines().any(loads_a_path)
        && let Err(error) = sscc::Maude::new().max_rewrites(2000).max_memory(32 << 20).input(text)
    {
        assert!(!error.to_string().is_empty());
    }
});
