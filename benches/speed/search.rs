//! The explorer: with reduction, without it, and beside Maude's.

use crate::process::{Outcome, maude, sscc};
use crate::rewriting::{MAUDE, answers};
use crate::table::Amount::{Megabytes, Seconds};
use crate::table::{Table, Target, least};

const AGENTS: &str =
    "param n = 200; int X, Y; run for i in 1..n { (tell(X == i) || ask X > 0 -> tell(Y > X)) in i };";
const INCONSISTENT: &str = "exists s: not consistent(s)";

/// The states of a search that came to its end.
fn states(search: &Outcome) -> Option<u64> {
    let result = search.json();
    result["states"].as_u64().filter(|_| result["complete"] == true)
}

fn thousands_a_second(states: u64, seconds: f64) -> String {
    format!("{:.0}k", states as f64 / seconds / 1e3)
}

pub(crate) fn agents(table: &mut Table) {
    let model = tempfile::Builder::new().suffix(".sscc").tempfile().expect("a temporary file can be made");
    std::fs::write(&model, AGENTS).expect("a temporary file can be written");
    let path = model.path().to_string_lossy();
    let search = ["search", &path, INCONSISTENT, "--json", "--jobs=1"];

    let reduced = sscc(&search);
    let work = "200 agents proved never inconsistent";
    table.row(work, Seconds(reduced.seconds), "the limit", Seconds(1.0), Target::Within(1.0));
    table.expect(work, states(&reduced).is_some() && reduced.json()["found"] == false);

    // Each agent is at one of six points, once the first `||` has started them all.
    let all = 1 + 6_u64.pow(9);
    let full = sscc(&[&search[..], &["-Dn=9", "--no-reduction", "--max-states=11000000"]].concat());
    let work = format!(
        "9 agents without reduction: {all} states, {} a second",
        thousands_a_second(all, full.seconds)
    );
    table.row(&work, Megabytes(full.megabytes), "the limit", Megabytes(2000.0), Target::Within(1.0));
    table.expect(&work, states(&full) == Some(all));
}

pub(crate) fn philosophers(table: &mut Table) {
    let file = "benches/maude/philosophers.maude";
    let mut count = 0;
    let [ours, theirs, our_peak, their_peak] = least(5, || {
        let theirs = maude(&[file], 600);
        let ours = sscc(&["search", file, "table(9, 9) =>! C:Configuration", "--all", "--jobs=1", "--json"]);
        count = states(&ours).unwrap_or_default();
        table.expect(file, answers(&theirs) == [count.to_string()]);
        [ours.seconds, theirs.seconds, ours.megabytes, theirs.megabytes]
    });
    let [our_rate, their_rate] = [ours, theirs].map(|seconds| thousands_a_second(count, seconds));
    let work = format!("philosophers: {our_rate} states a second, and Maude {their_rate}");
    table.row(&work, Seconds(ours), MAUDE, Seconds(theirs), Target::Beats(2.0));
    table.row("philosophers", Megabytes(our_peak), MAUDE, Megabytes(their_peak), Target::Beats(3.0));
}
