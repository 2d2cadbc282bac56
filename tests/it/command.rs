//! What all commands share, and those that only write things out.

use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::support::{folder, repo, sscc, sscc_in};

fn files_under(folder: &Path) -> Vec<(String, String)> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap().flatten() {
        match std::fs::read_to_string(entry.path()) {
            Ok(text) => files.push((entry.file_name().into_string().unwrap(), text)),
            Err(_) => files.extend(files_under(&entry.path())),
        }
    }
    files.sort();
    files
}

#[test]
fn examples_writes_every_sample_and_overwrites_no_edit() {
    let folder = folder(&[]);
    assert_eq!(sscc_in(folder.path(), &["examples", "new"]).code, 0);
    for part in ["theories", "quatex"] {
        assert!(files_under(&folder.path().join("new").join(part)) == files_under(&repo(part)), "{part}");
    }
    assert_eq!(sscc_in(folder.path(), &["examples", "new"]).code, 0);
    let edited = folder.path().join("new/theories/tasks.sscc");
    std::fs::write(&edited, "run 0;").unwrap();
    assert_eq!(sscc_in(folder.path(), &["examples", "new"]).code, 2);
    assert_eq!(std::fs::read_to_string(edited).unwrap(), "run 0;");
}

#[test]
fn every_sample_checks_without_a_warning() {
    for entry in
        ["theories", "quatex"].into_iter().flat_map(|part| std::fs::read_dir(repo(part)).unwrap().flatten())
    {
        if entry.path().is_file() {
            let output = sscc(&["check", entry.path().to_str().unwrap()]);
            assert_eq!((output.code, output.stderr.as_str()), (0, ""), "{entry:?}");
        }
    }
}

#[test]
fn the_help_of_every_command_has_an_example() {
    let help = sscc(&["--help"]).stdout;
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .map_while(|line| line.split_whitespace().next());
    let commands: Vec<&str> = listed.filter(|command| *command != "help").collect();
    assert!(commands.len() >= 9, "{help}");
    for command in commands {
        let help = sscc(&[command, "--help"]).stdout;
        assert!(
            help.split_once("Example")
                .is_some_and(|(_, example)| example.contains(&format!("sscc {command}"))),
            "{help}"
        );
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sscc"));
    command.args(["run", "--trace", "--json"]).arg(repo("theories/robot-13.sscc"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn an_error_is_placed_in_json_too() {
    let folder = folder(&[("m.sscc", "int X;\nrun tell(Y > 1);")]);
    let output = sscc_in(folder.path(), &["check", "m.sscc", "--json"]);
    let place = serde_json::json!({"file": "m.sscc", "line": 2, "column": 10});
    assert_eq!((output.code, &output.json()["error"]["location"]), (2, &place));
}

#[test]
fn an_output_flag_never_overwrites_a_model() {
    let folder = folder(&[("m.sscc", "run 0;")]);
    for command in [
        &["run", "m.sscc", "--report"][..],
        &["search", "m.sscc", "true", "--dot"],
        &["smc", "m.sscc", "-e", "E[end_time]", "--dump"],
        &["smc", "m.sscc", "-e", "E[end_time]", "--plot"],
    ] {
        assert_eq!(sscc_in(folder.path(), &[command, &["m.sscc"]].concat()).code, 2);
        assert_eq!(std::fs::read_to_string(folder.path().join("m.sscc")).unwrap(), "run 0;");
    }
}
