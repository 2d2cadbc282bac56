//! The manual says what the program does.
//!
//! In a `console` block each `$` line is run, and must print the lines under it, where `...` stands
//! for any lines. A block whose heading has `file=NAME` is first saved under that name.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{folder, repo, sscc_in};

fn pages() -> Vec<PathBuf> {
    let docs = std::fs::read_dir(repo("docs")).unwrap().flatten().map(|entry| entry.path());
    docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([repo("README.md"), repo("ARCHITECTURE.md")])
        .collect()
}

fn fits(expected: &[&str], printed: &[&str]) -> bool {
    match expected {
        [] => printed.is_empty(),
        [skip, rest @ ..] if skip.trim() == "..." => {
            (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..]))
        }
        [line, rest @ ..] => {
            printed.first().is_some_and(|first| first.trim_end() == line.trim_end())
                && fits(rest, &printed[1..])
        }
    }
}

fn printed_by(command: &str, folder: &Path) -> String {
    let binaries = Path::new(env!("CARGO_BIN_EXE_sscc")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let output = Command::new("bash")
        .args(["-c", &format!("exec 2>&1; {command}")])
        .env("PATH", path)
        .current_dir(folder)
        .output();
    String::from_utf8(output.unwrap().stdout).unwrap()
}

#[test]
fn every_command_shown_prints_what_is_shown() {
    let (mut commands, mut faults) = (0, Vec::new());
    for page in pages() {
        let folder = folder(&[]);
        sscc_in(folder.path(), &["examples"]);
        for part in ["benches", "tests"] {
            std::os::unix::fs::symlink(repo(part), folder.path().join(part)).unwrap();
        }
        let text = std::fs::read_to_string(&page).unwrap();
        for (heading, body) in
            text.split("\n```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
        {
            if let Some((_, name)) = heading.split_once("file=") {
                std::fs::write(folder.path().join(name), body).unwrap();
            } else if heading == "console" {
                for exchange in format!("\n{}", body.replace("\\\n", "")).split("\n$ ").skip(1) {
                    let lines: Vec<&str> = exchange.trim_end().lines().collect();
                    let printed = printed_by(lines[0], folder.path());
                    commands += 1;
                    if !fits(&lines[1..], &printed.trim_end().lines().collect::<Vec<_>>()) {
                        faults.push(format!("{}:\n$ {}\n{printed}", page.display(), lines[0]));
                    }
                }
            }
        }
    }
    assert!(faults.is_empty() && commands > 0, "{}", faults.join("\n"));
}

#[test]
fn every_link_to_a_file_leads_somewhere() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let prose: String =
            text.split("\n```").step_by(2).flat_map(|part| part.split('`').step_by(2)).collect();
        for target in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(
                target.contains("://") || page.parent().unwrap().join(target).exists(),
                "{}: {target}",
                page.display()
            );
        }
    }
}
