//! `run`, `check` and `repl` on the files that people really have.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::json;

use super::{results, run};
use crate::support::{folder, sscc_in};

const MODEL: &str = "--- café\nfmod CAFÉ is\n  pr NAT .\n  op thé : Nat -> Nat .\n  eq thé(N:Nat) = N:Nat + 1 .\nendfm\nred thé(41) .\n";

#[test]
fn every_way_of_saving_a_file_gives_the_same_result() {
    let utf16 = format!("\u{feff}{MODEL}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = MODEL.chars().map(|c| c as u8).collect();
    let texts = [
        ("\n", "\r\n"),
        ("\n", "\r"),
        (" ", "\t"),
        (" ", "\u{a0}"),
        ("41) .\n", "41)."),
        ("---", "\u{feff}---"),
    ];
    let variants = texts.map(|(old, new)| MODEL.replace(old, new).into_bytes());
    for bytes in variants.into_iter().chain([utf16, latin1]) {
        let folder = folder(&[("main.maude", "load my models/first model\n")]);
        std::fs::create_dir(folder.path().join("my models")).unwrap();
        std::fs::write(folder.path().join("my models/first model.maude"), &bytes).unwrap();
        assert_eq!(results(&sscc_in(folder.path(), &["run", "main.maude"])), ["NzNat: 42"], "{bytes:?}");
    }
}

#[test]
fn sload_reads_a_file_once_and_eof_ends_only_its_own_file() {
    let folder =
        folder(&[("a.maude", "sload b\nsload b\nin b\nred 2 .\n"), ("b.maude", "red 1 .\neof\nnot Maude")]);
    assert_eq!(results(&sscc_in(folder.path(), &["run", "a.maude"])), ["NzNat: 1", "NzNat: 1", "NzNat: 2"]);
}

#[test]
fn json_has_an_object_for_each_command() {
    let text =
        "mod M is sort S . ops a b : -> S . rl a => b . endm\nrew a .\nsearch a =>! X:S .\nmatch a <=? b .\n";
    let commands = json!([
        {"command": "rewrite", "module": "M", "line": 2, "sort": "S", "term": "b", "rewrites": 1},
        {"command": "search", "module": "M", "line": 3, "complete": true, "states": 2,
         "solutions": [{"state": 1, "bindings": {"X:S": "b"}}]},
        {"command": "match", "module": "M", "line": 4, "matches": []},
    ]);
    assert_eq!(run(text, &["--json"]).json(), json!({"format": 1, "seed": 0, "commands": commands}));
}

#[test]
fn the_seed_is_that_of_the_mersenne_twister() {
    // The C++ standard fixes the 10,000th number of the generator for the seed 5489.
    assert_eq!(results(&run("red in RANDOM : random(9999) .", &["--seed", "5489"])), ["NzNat: 4123659995"]);
}

#[test]
fn check_parses_commands_without_running_them() {
    let endless = "fmod M is sort S . op a : -> S . eq a = a . endfm\nred a .\n";
    let folder = folder(&[("good.maude", endless), ("bad.maude", &format!("{endless}red b .\n"))]);
    assert_eq!(sscc_in(folder.path(), &["check", "good.maude"]).stdout, "good.maude: ok\n");
    let bad = sscc_in(folder.path(), &["check", "bad.maude", "--json"]);
    assert_eq!((bad.code, &bad.json()["error"]["location"]["line"]), (2, &json!(3)));
}

#[test]
fn flags_that_mean_nothing_for_a_maude_file_are_refused() {
    for flags in [&["--trace"][..], &["-D", "p=1"], &["--max-steps", "5"]] {
        assert_eq!(run(MODEL, flags).code, 2, "{flags:?}");
    }
}

fn spawn(arguments: &[&str]) -> std::process::Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sscc"));
    command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

#[test]
fn an_endless_search_ends_quietly_when_its_reader_goes() {
    let text = "mod M is pr NAT . op at : Nat -> [Nat] . rl at(N:Nat) => at(s N:Nat) . endm\nsearch at(0) =>* X:[Nat] .\n";
    let folder = folder(&[("endless.maude", text)]);
    let mut child = spawn(&["run", folder.path().join("endless.maude").to_str().unwrap()]);
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().take(20).count(), 20);
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn the_repl_joins_lines_and_goes_on_after_an_error() {
    let mut child = spawn(&["repl"]);
    write!(child.stdin.take().unwrap(), "{MODEL}red oops .\nred thé(\n1\n) .\nquit\nred 5 .\n").unwrap();
    let output = child.wait_with_output().unwrap();
    let stdout = String::from_utf8(output.stdout).unwrap();
    let results: Vec<&str> = stdout.lines().filter(|line| line.starts_with("result")).collect();
    assert_eq!((output.status.code(), results), (Some(2), vec!["result NzNat: 42", "result NzNat: 2"]));
    assert!(String::from_utf8(output.stderr).unwrap().contains("`oops` is not declared"));
}

#[test]
fn the_library_reports_errors_and_stays_usable() {
    let mut maude = sscc::Maude::new().max_rewrites(1000);
    maude.input("fmod M is pr NAT . op loop : -> Nat . eq loop = loop . endfm").unwrap();
    assert_eq!(maude.reduce("loop").unwrap_err().kind(), sscc::ErrorKind::Limit);
    assert_eq!(maude.reduce("1 +").unwrap_err().kind(), sscc::ErrorKind::Input);
    assert_eq!(maude.reduce("in RAT : 1/2 + 1/3").unwrap(), "5/6");
}
