//! The rewriting core against Maude, on whole files.

use std::process::Command;
use std::time::Instant;

use crate::process::{Outcome, SSCC, maude, sscc};
use crate::table::Amount::Seconds;
use crate::table::{Table, Target, least};

pub(crate) const MAUDE: &str = "Maude 3.5.1";
/// A REC benchmark counts if Maude finishes it within this many seconds.
const REC_LIMIT: u32 = 60;
/// One that is quicker than this measures start-up and not rewriting, so only its answer is compared.
const REC_LEAST: f64 = 0.2;

/// The results and the counts of states, without the blanks that differ with line breaks.
pub(crate) fn answers(outcome: &Outcome) -> Vec<String> {
    let commands = outcome.stdout.split("==========================================");
    let answer = |command: &str| match command.split_once("\nresult ") {
        Some((_, result)) => Some(result.replace("Bye.", "").split_whitespace().collect()),
        None => Some(command.rsplit_once("states: ")?.1.split_whitespace().next()?.to_owned()),
    };
    commands.filter_map(answer).collect()
}

fn compare(table: &mut Table, file: &str, theirs: &Outcome) -> Outcome {
    let ours = sscc(&["run", file, "--max-memory=8192"]);
    table.expect(file, ours.succeeded && !answers(&ours).is_empty() && answers(&ours) == answers(theirs));
    ours
}

pub(crate) fn core(table: &mut Table) {
    for (name, target) in
        [("peano", Target::Within(2.0)), ("sort", Target::Beats(3.0)), ("maps", Target::Beats(3.0))]
    {
        let file = format!("benches/maude/{name}.maude");
        let [ours, theirs] = least(3, || {
            let theirs = maude(&[&file], 600);
            [compare(table, &file, &theirs).seconds, theirs.seconds]
        });
        table.row(name, Seconds(ours), MAUDE, Seconds(theirs), target);
    }
}

/// `SSCC_REC` names a folder of the Rewrite Engines Competition's Maude files.
pub(crate) fn rec(table: &mut Table) {
    let Ok(folder) = std::env::var("SSCC_REC") else {
        return eprintln!("REC is left out, since SSCC_REC names no folder of its files");
    };
    let entries = std::fs::read_dir(folder).expect("SSCC_REC is a folder").flatten();
    let mut files: Vec<String> = entries
        .map(|entry| entry.path().display().to_string())
        .filter(|file| file.ends_with(".maude"))
        .collect();
    files.sort();
    let mut timings = Vec::new();
    for file in &files {
        let theirs = maude(&[file], REC_LIMIT);
        if !theirs.succeeded || answers(&theirs).is_empty() {
            eprintln!("{file}: no answer from Maude");
            continue;
        }
        let ours = compare(table, file, &theirs);
        eprintln!("{file}: {:.2} s, Maude {:.2} s", ours.seconds, theirs.seconds);
        if theirs.seconds.max(ours.seconds) >= REC_LEAST {
            timings.push((file.rsplit('/').next().unwrap_or(file), [ours.seconds, theirs.seconds]));
        }
    }
    let mean = |side: usize| {
        (timings.iter().map(|(_, times)| times[side].ln()).sum::<f64>() / timings.len() as f64).exp()
    };
    table.row(
        &format!("REC, geometric mean of {}", timings.len()),
        Seconds(mean(0)),
        MAUDE,
        Seconds(mean(1)),
        Target::Within(1.0),
    );
    if let Some((name, [ours, theirs])) =
        timings.iter().max_by(|(_, a), (_, b)| (a[0] / a[1]).total_cmp(&(b[0] / b[1])))
    {
        table.row(
            &format!("REC, the worst: {name}"),
            Seconds(*ours),
            MAUDE,
            Seconds(*theirs),
            Target::Within(2.0),
        );
    }
}

pub(crate) fn start_up(table: &mut Table) {
    let empty = tempfile::Builder::new().suffix(".maude").tempfile().expect("a temporary file can be made");
    let empty = &*empty.path().to_string_lossy();
    for (work, file) in [
        ("`sscc run` on containers", "theories/containers.sscc"),
        ("`sscc run` on an empty Maude file", empty),
    ] {
        let [ours, theirs] = least(15, || {
            let began = Instant::now();
            assert!(Command::new(SSCC).args(["run", file]).output().expect("sscc starts").status.success());
            [began.elapsed().as_secs_f64(), maude(&[empty], 60).seconds]
        });
        table.row(work, Seconds(ours), "Maude's start-up", Seconds(theirs), Target::Within(1.0));
    }
}
