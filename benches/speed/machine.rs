//! The machine against hand-written loops, and against itself at a smaller size.

use cpu_time::ProcessTime;
use sscc::{Limits, Model, Observation, Params, Query, RunOptions, Sample, SmcOptions, Stream, smc};

use crate::floor::{Looks, Walk};
use crate::table::Amount::Seconds;
use crate::table::{Mean, Table, Target, least};

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let began = ProcessTime::now();
    (work(), began.elapsed().as_secs_f64())
}

pub(crate) fn load(name: &str) -> Model {
    Model::load(format!("theories/{name}.sscc")).expect("the samples load")
}

/// The mean of an observation over so many runs on one thread, and the time for each run.
pub(crate) fn estimate(system: &impl Sample, observation: &str, runs: u64) -> (Mean, f64) {
    let query = Query::parse(&format!("E[{observation}]")).expect("the query is well formed");
    let (estimates, seconds) =
        timed(|| smc(system, &query, &SmcOptions::new().samples(runs).jobs(1)).expect("the runs end"));
    (Mean::new(estimates.queries[0].mean, estimates.queries[0].sd, runs as f64), seconds / runs as f64)
}

/// A robot takes two steps for each move, and two at the end.
pub(crate) fn moves(steps: f64) -> f64 {
    steps / 2.0 - 1.0
}

pub(crate) fn robots(table: &mut Table) {
    for (name, runs) in
        [("robot-05", 400_000), ("robot-07", 60_000), ("robot-09", 30_000), ("robot-13", 10_000)]
    {
        let model = load(name);
        let example = model.run(&RunOptions::default()).expect("the run ends");
        let machine = model.machine(&Limits::default());
        let mean_moves = moves(estimate(&machine, "final(steps)", runs).0.value);
        let walk = Walk::new(&example);
        let work = format!("robot among {} spaces, per move", example.spaces.len());
        let [ours, bare] = least(9, || {
            let (end_time, per_run) = estimate(&machine, "end_time", runs);
            let ((times, moves), seconds): ((Vec<f64>, Vec<u64>), f64) =
                timed(|| (0..runs).map(|run| walk.run(run)).unzip());
            table.expect(&work, end_time.agrees(Mean::of(&times)));
            [per_run / mean_moves, seconds / moves.iter().sum::<u64>() as f64]
        });
        table.row(&work, Seconds(ours), "a bare Rust loop", Seconds(bare), Target::Within(2.5));
    }
}

const HIERARCHY: &str = "param n = 1000; bool HERE;
    for i in 1..n / 100 { for j in 1..9 { for k in 1..10 { space k.j.i.root; } } }
    space 0.1.1.root { store HERE; }
    run watch(0, HERE);";

/// Each tell wakes one of the asks that wait in the root.
const ASKS: &str = "param n = 1000; bool F[0..n];
    run tell(F[0]) || for i in 1..n { ask F[i - 1] -> tell(F[i]) };";

pub(crate) fn scale(table: &mut Table) {
    for (work, text) in
        [("robot among 100,000 spaces, per step", HIERARCHY), ("100,000 waiting asks, per step", ASKS)]
    {
        let models = [1000, 100_000]
            .map(|size| Model::parse_with(text, &Params::new().set("n", size)).expect("the model loads"));
        let [small, large] = least(7, || models.each_ref().map(per_step));
        table.row(work, Seconds(large), "itself at 1,000", Seconds(small), Target::Within(3.0));
    }
}

fn per_step(model: &Model) -> f64 {
    let machine = model.machine(&Limits::default());
    let probe = machine.probe(Observation::Text("final(steps)")).expect("every model has steps");
    let mut run = machine.new_run().expect("a run can be made");
    let (steps, seconds) = timed(|| {
        let (mut steps, mut index) = (0.0, 0);
        while steps < 3e6 {
            let mut stream = Stream::new(1, index);
            machine.start(&mut run, &mut stream).expect("the run starts");
            steps += machine.observe(&mut run, &probe, &stream).expect("the run ends");
            index += 1;
        }
        steps
    });
    seconds / steps
}

pub(crate) fn stores(table: &mut Table) {
    for (name, observation, looks) in
        [("sensors", "final(alarm)", Looks::sensors()), ("precedence", "final(ordered)", Looks::precedence())]
    {
        let machine = load(name).machine(&Limits::default());
        let [ours, theirs] = least(3, || {
            let (chance, per_run) = estimate(&machine, observation, 100_000);
            let (outcomes, seconds) =
                timed(|| (0..2000).map(|run| f64::from(looks.run(run))).collect::<Vec<_>>());
            table.expect(name, chance.agrees(Mean::of(&outcomes)));
            [per_run, seconds / outcomes.len() as f64]
        });
        let against = "an incremental Z3 check for each look";
        table.row(&format!("{name}, per run"), Seconds(ours), against, Seconds(theirs), Target::Beats(20.0));
    }
}
