//! The files of tests/maude/, each beside what Maude 3.5.1 prints for it.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{repo, sscc};

/// What Maude prints for a file, warnings included.
pub(super) fn maude(file: &Path) -> String {
    let python = std::env::var("SSCC_PEER_PYTHON").expect("SSCC_PEER_PYTHON names a Python that has `maude`");
    let script = "import maude, sys; maude.init(advise=False); maude.load(sys.argv[1])";
    let output = Command::new(python).args(["-c", script]).arg(file).output().unwrap();
    assert!(output.status.success(), "Maude failed on {}", file.display());
    let text = String::from_utf8_lossy(&[output.stderr, output.stdout].concat()).into_owned();
    let mut parts = text.split('\x1b');
    let first = parts.next().unwrap_or_default();
    std::iter::once(first)
        .chain(parts.map(|part| part.split_once('m').map_or(part, |(_, rest)| rest)))
        .collect()
}

/// A transcript without what may differ: the repeated commands, the times and the counts of rewrites.
pub(super) fn answers(transcript: &str) -> String {
    let (mut kept, mut in_echo) = (String::new(), false);
    for line in transcript.lines() {
        if line.starts_with("==========") {
            kept.push_str("==\n");
            in_echo = true;
        } else if in_echo {
            in_echo = !line.ends_with(" .");
        } else if !["rewrites: ", "Decision time: ", "Bye."].iter().any(|start| line.starts_with(start)) {
            kept.extend([line.split("  rewrites: ").next().unwrap_or(line), "\n"]);
        }
    }
    kept
}

fn samples() -> Vec<PathBuf> {
    let paths = std::fs::read_dir(repo("tests/maude")).unwrap().map(|entry| entry.unwrap().path());
    let samples: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|extension| extension == "maude")).collect();
    assert!(!samples.is_empty());
    samples
}

fn assert_expected(file: &Path, transcript: &str) {
    let (expected, actual) =
        (std::fs::read_to_string(file.with_extension("expected")).unwrap(), answers(transcript));
    for (line, (expected, actual)) in expected.lines().zip(actual.lines()).enumerate() {
        assert_eq!(actual, expected, "line {} of what is expected of {}", line + 1, file.display());
    }
    assert_eq!(actual.lines().count(), expected.lines().count(), "{}", file.display());
}

#[test]
fn the_samples_give_the_answers_that_maude_gave() {
    for file in samples() {
        let output = sscc(&["run", file.to_str().unwrap()]);
        assert_eq!(output.code, 0, "{}", output.stderr);
        assert_expected(&file, &output.stdout);
    }
}

/// With `SSCC_RECORD` set, this writes the expected answers instead.
#[test]
#[ignore = "needs Maude"]
fn maude_still_gives_the_recorded_answers() {
    for file in samples() {
        if std::env::var_os("SSCC_RECORD").is_some() {
            std::fs::write(file.with_extension("expected"), answers(&maude(&file))).unwrap();
        }
        assert_expected(&file, &maude(&file));
    }
}
