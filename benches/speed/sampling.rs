//! Statistical checking against Maude and umaudemc, on more threads, and in memory.

use serde_json::Value;
use sscc::{Limits, Model, Tick};

use crate::machine::{estimate, load, moves};
use crate::process::{maude, sscc, umaudemc};
use crate::table::Amount::{Megabytes, Seconds};
use crate::table::{Mean, Table, Target, least};

pub(crate) fn memory(table: &mut Table) {
    let robot = sscc(&["smc", "theories/robot-13.sscc", "-e", "E[end_time]", "--delta", "1%"]);
    table.row(
        "robot among 144 spaces, to a 1% interval",
        Megabytes(robot.megabytes),
        "the limit",
        Megabytes(100.0),
        Target::Within(1.0),
    );
    table.expect("the robot's interval", robot.succeeded);
    let peak = |arguments: &[&str], runs| {
        Megabytes(sscc(&[&["smc", "--samples", runs], arguments].concat()).megabytes)
    };
    for (name, arguments) in [
        ("sensors", ["theories/sensors.sscc", "-e", "E[final(alarm)]"]),
        ("precedence", ["theories/precedence.sscc", "-e", "E[final(ordered)]"]),
        ("queue", ["theories/queue.maude", "-e", "E[getTime(tick(C:Config))]"]),
    ] {
        let work = format!("{name}, a million runs");
        table.row(
            &work,
            peak(&arguments, "1000000"),
            "itself at 100,000",
            peak(&arguments, "100000"),
            Target::Within(1.2),
        );
    }
}

pub(crate) fn threads(table: &mut Table) {
    for (name, arguments) in [
        ("tasks", &["quatex/exec-time.quatex", "--samples", "1000000"][..]),
        ("sensors", &["theories/sensors.sscc", "-e", "E[final(alarm)]", "--samples", "100000"]),
        ("queue", &["quatex/queue.quatex", "--samples", "1000"]),
    ] {
        let [one, two] = least(9, || {
            let [one, two] = ["1", "2"].map(|jobs| sscc(&[&["smc", "--jobs", jobs], arguments].concat()));
            table.expect(name, one.succeeded && one.stdout == two.stdout);
            [one.elapsed, two.elapsed]
        });
        let work = format!("{name} on two threads, by the clock");
        table.row(&work, Seconds(two), "one thread", Seconds(one), Target::Beats(1.8));
    }
}

/// The mean end time on real Maude, the mean number of steps, and the time for each run.
fn on_maude(model: &Model, runs: u32) -> (Mean, f64, f64) {
    let file = tempfile::Builder::new().suffix(".maude").tempfile().expect("a temporary file can be made");
    std::fs::write(&file, model.export(Tick::WholeRun)).expect("a temporary file can be written");
    let outcome = maude(&[&file.path().to_string_lossy(), &runs.to_string()], 600);
    let mean = |name: &str| {
        Mean::of(
            &serde_json::from_value::<Vec<f64>>(outcome.json()[name].take())
                .expect("the readings are numbers"),
        )
    };
    (mean("getTime"), mean("steps").value, outcome.seconds / f64::from(runs))
}

pub(crate) fn theory(table: &mut Table) {
    const AGAINST: &str = "Maude on the theory";
    let limits = Limits::default();
    let tasks = load("tasks");
    let [ours, theirs] = least(5, || {
        let (ours, per_run) = estimate(&tasks.machine(&limits), "end_time", 500_000);
        let (theirs, _, their_per_run) = on_maude(&tasks, 300);
        table.expect("tasks", ours.agrees(theirs));
        [per_run, their_per_run]
    });
    table.row("tasks, per run", Seconds(ours), AGAINST, Seconds(theirs), Target::Beats(5000.0));

    for (name, spaces, runs) in [("robot-05", 11, 300), ("robot-13", 144, 20)] {
        let robot = load(name);
        let (theirs, steps, their_per_run) = on_maude(&robot, runs);
        let their_per_move = Seconds(their_per_run / moves(steps));
        let mut compare = |engine: &str, (ours, per_run): (Mean, f64), steps: Mean, target| {
            let work = format!("robot among {spaces} spaces{engine}, per move");
            table.row(
                &work,
                Seconds(per_run / moves(steps.value)),
                AGAINST,
                their_per_move,
                Target::Beats(target),
            );
            table.expect(&work, ours.agrees(theirs));
        };
        let (machine, many) = (robot.machine(&limits), 500 * u64::from(runs));
        compare("", estimate(&machine, "end_time", many), estimate(&machine, "final(steps)", many).0, 1000.0);
        if spaces == 144 {
            let theory = robot.theory(&limits).expect("the theory loads");
            compare(
                ", `--engine theory`",
                estimate(&theory, "end_time", 30),
                estimate(&theory, "final(steps)", 30).0,
                20.0,
            );
        }
    }
}

/// `SSCC_PMAUDE` adds models, as `MODEL,INIT,QUERY,RUNS` with `;` between them.
pub(crate) fn pmaude(table: &mut Table) {
    let more = std::env::var("SSCC_PMAUDE").unwrap_or_default();
    for case in ["theories/queue.maude,initState,quatex/queue.quatex,500"]
        .into_iter()
        .chain(more.split_terminator(';'))
    {
        let [model, init, query, runs] = case.split(',').collect::<Vec<_>>()[..] else {
            panic!("expected MODEL,INIT,QUERY,RUNS: {case}")
        };
        let runs: u32 = runs.parse().expect("RUNS is a number");
        // Each side runs twice, and the difference leaves out its start-up.
        let ours = [runs, 4 * runs].map(|runs| {
            let samples = format!("--samples={runs}");
            sscc(&["smc", query, "--model", model, "--init", init, "--jobs=1", "--json", &samples])
        });
        let theirs = [runs / 10, runs].map(|runs| {
            let options = format!("--assign pmaude --seed 1 --format json --block 1 --nsims {runs}-{runs}");
            umaudemc(&[vec!["scheck", model, init, query], options.split(' ').collect()].concat())
        });
        let per_run = (ours[1].seconds - ours[0].seconds) / f64::from(3 * runs);
        let their_per_run = (theirs[1].seconds - theirs[0].seconds) / f64::from(runs - runs / 10);
        let name = model.rsplit('/').take(2).collect::<Vec<_>>();
        table.row(
            &format!("{}/{}, per run", name[name.len() - 1], name[0]),
            Seconds(per_run),
            "umaudemc",
            Seconds(their_per_run),
            Target::Beats(3.0),
        );
        let mean = |report: Value, sd: &str, runs: u32| {
            let field = |name| report["queries"][0][name].as_f64().unwrap_or(f64::NAN);
            Mean::new(field("mean"), field(sd), runs.into())
        };
        table.expect(model, mean(ours[1].json(), "sd", 4 * runs).agrees(mean(theirs[1].json(), "std", runs)));
    }
}
