//! Intervals, tests and stopping rules, on systems with known answers.

use std::ops::ControlFlow;

use sscc::{ErrorKind, Method, Query, SmcOptions, smc};

use crate::toys::{coin, counter, draws, estimate, estimates, exponential, queue, toy};

fn options() -> SmcOptions {
    SmcOptions::new().alpha(0.001)
}

#[test]
fn a_rare_event_is_not_taken_for_impossible() {
    let held =
        |seed| estimate(&coin(0.01), "E[# x]", &SmcOptions::new().seed(seed).delta(0.1)).contains(0.01);
    assert!((1..=60).filter(|&seed| held(seed)).count() >= 57);
    let never = estimate(&coin(0.0), "P[# x]", &SmcOptions::new().samples(30));
    assert!(never.lower == 0.0 && (never.upper - (1.0 - 0.025f64.powf(1.0 / 30.0))).abs() < 1e-9);
}

#[test]
fn a_large_offset_does_not_hide_the_spread() {
    let found = estimate(&coin(0.5), "E[# (1000000000 + x)]", &options().delta(0.02));
    assert!((found.sd - 0.5).abs() < 1e-3 && found.contains(1e9 + 0.5), "{found:?}");
}

#[test]
fn a_range_of_tenths_reaches_its_end() {
    let found = estimates(&counter(), "parametric(E[k], k, 0.1, 0.1, 0.3)", &options()).unwrap();
    assert_eq!(found.iter().map(|estimate| estimate.mean).collect::<Vec<_>>(), [0.1, 0.2, 0.3]);
}

#[test]
fn a_seed_gives_the_same_result_on_any_number_of_threads() {
    let text = "f() = if s.rval(0) > 0 then s.rval(0) else discard fi; E[# # f()]; S[x] with delta = 0.1;
        parametric(P[F<=t x > 2], t, 1, 1, 4); median[x at 9]; P > 0.1 [x > 1 at 5]";
    let on = |jobs| smc(&queue(2.0), &Query::parse(text).unwrap(), &SmcOptions::new().jobs(jobs)).unwrap();
    let alone = on(1);
    assert!(alone.converged() && [2, 3, 16].into_iter().all(|jobs| on(jobs) == alone));
}

#[test]
fn braces_are_accepted() {
    assert!(estimate(&coin(0.3), "f() = { s.rval(0) } ; eval E[ # f() ] ;", &options()).contains(0.3));
}

#[test]
fn equal_values_have_a_width_unless_nothing_was_drawn() {
    let fixed = estimate(&counter(), "E[x at 2]", &options());
    assert_eq!((fixed.method, fixed.lower, fixed.upper, fixed.samples), (Method::Exact, 4.0, 4.0, 10));
    let drawn = estimate(&coin(0.0), "E[# (x + 7)]", &options());
    assert!(
        drawn.method == Method::NoVariation
            && drawn.lower < 7.0
            && drawn.upper > 7.0
            && drawn.samples >= 1000
    );
    assert_eq!(estimate(&coin(0.5), "E[x + 7]", &options()).method, Method::Exact);
}

#[test]
fn a_rare_large_value_is_waited_for() {
    let held = |seed| {
        estimate(&coin(0.01), "E[# (100 * x)]", &SmcOptions::new().seed(seed).delta(5.0)).contains(1.0)
    };
    assert!((1..=60).filter(|&seed| held(seed)).count() >= 54);
}

#[test]
fn the_default_width_serves_any_scale() {
    let uniform = draws(|stream| stream.uniform());
    let text = "P[# (x < 0.5)]; E[# (2000 * x)]; E[# (x / 1000000)]; E[# (x - 0.5)]";
    let found = estimates(&uniform, text, &options()).unwrap();
    for (found, (truth, width)) in found.iter().zip([(0.5, 0.01), (1000.0, 12.0), (5e-7, 6e-9), (0.0, 0.006)])
    {
        let share = (found.upper - found.lower) / width;
        assert!(found.converged && found.contains(truth) && 0.9 < share && share <= 1.0, "{found:?}");
    }
}

#[test]
fn each_question_stops_at_its_own_width() {
    let text = "E[# x] with delta = 0.5; E[# x] with delta = 5%; E[# x]";
    let found = estimates(&draws(exponential), text, &options().delta(0.1)).unwrap();
    assert!(found[0].samples < found[2].samples && found[2].samples < found[1].samples);
    assert!(
        found[1].upper - found[1].lower <= 0.05 * found[1].mean && found[2].upper - found[2].lower <= 0.1
    );
}

#[test]
fn a_fixed_number_of_runs_gets_the_textbook_interval() {
    let found = estimate(&draws(exponential), "E[# x]", &SmcOptions::new().samples(10));
    assert_eq!((found.samples, found.method), (10, Method::StudentT));
    assert!(((found.upper - found.mean) / (found.sd / 10f64.sqrt()) - 2.262157).abs() < 1e-6);
}

#[test]
fn the_cap_on_runs_gives_the_interval_so_far() {
    let found = estimate(&coin(0.5), "P[# x]", &options().max_samples(1234));
    assert!(!found.converged && found.samples == 1234 && found.contains(0.5));
}

#[test]
fn discarded_runs_are_counted_and_left_out() {
    let text = "f() = if s.rval(0) < 1 then discard else s.rval(0) fi; E[# f()]";
    let found = estimate(&draws(exponential), text, &options().samples(20_000));
    assert!(found.contains(2.0) && found.samples + found.discarded == 20_000);
    assert!((found.samples as f64 / 20_000.0 - (-1f64).exp()).abs() < 0.015);
    let none = estimate(&counter(), "E[discard]", &options());
    assert!(none.mean.is_nan() && !none.converged);
}

#[test]
fn quantiles_of_an_exponential_are_logarithms() {
    let found =
        estimates(&draws(exponential), "median[# x]; quantile 0.99 [# x]", &options().relative_delta(0.05))
            .unwrap();
    assert!(found[0].contains(2f64.ln()) && found[1].contains(100f64.ln()), "{found:?}");
    assert!(found.iter().all(|found| found.converged && found.upper - found.lower <= 0.05 * found.mean));
}

#[test]
fn tests_decide_claims_on_either_side() {
    let text = "P >= 0.6 [# x]; P > 0.8 [# x]; P < 0.8 [# x]; P <= 0.6 [# x]; P >= 1 [# x]; P > 0 [# x]; P >= 1 [# (x < 2)]";
    let found = estimates(&coin(0.7), text, &options()).unwrap();
    assert_eq!(
        found.iter().map(|found| found.holds.unwrap()).collect::<Vec<_>>(),
        [true, false, true, false, false, true, true]
    );
    // Each success multiplies the likelihood ratio by 1 / 0.99, and it must come to 1 / (0.8 * 0.001).
    assert_eq!(found[6].samples, (1250f64.ln() / -(0.99f64.ln())).ceil() as u64);
    assert_eq!(estimate(&coin(0.7), "P > 0.69 [# x]", &options().samples(50)).holds, None);
}

#[test]
fn long_run_averages_of_a_queue_differ_by_time_and_by_step() {
    // Half the steps are arrivals, which leave one job more than the mean; departures leave the mean.
    let found = estimates(&queue(2.0), "S[x]; autoBM(E[x]); S[x == 0]", &options().delta(0.03)).unwrap();
    assert!(found[0].contains(1.0) && found[1].contains(1.5) && found[2].contains(0.5), "{found:?}");
}

#[test]
fn a_slow_start_lengthens_the_warm_up() {
    let slow = toy(|state, stream| {
        state.x += 0.001 * (100.0 * stream.uniform() - state.x);
        true
    });
    let found = estimate(&slow, "autoRD(E[x])", &options().delta(0.1));
    assert!(found.contains(50.0) && found.warm_up > Some(4000.0), "{found:?}");
}

#[test]
fn a_periodic_system_has_a_long_run_average() {
    let cycle = toy(|state, _| {
        (state.x, state.time) = ((state.x + 1.0) % 7.0, state.time + 0.3);
        true
    });
    assert!(estimate(&cycle, "S[x]", &options().delta(0.1)).contains(3.0));
}

#[test]
fn an_average_that_grows_without_bound_is_an_error() {
    let error = estimates(&queue(0.5), "S[x]", &options().max_steps(100_000)).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("may not settle"), "{error}");
}

#[test]
fn the_first_run_that_fails_is_reported_on_any_number_of_threads() {
    let first = (0..).find(|&run| sscc::Stream::new(1, run).uniform() < 1e-4).unwrap();
    for jobs in [1, 2, 8] {
        let error =
            estimates(&coin(1e-4), "E[# (1 / (1 - x))]", &options().samples(1 << 30).jobs(jobs)).unwrap_err();
        assert!(error.to_string().contains(&format!("in run {first} of seed 1")), "{error}");
        // A question that is settled before that run is not asked of it.
        let text = "P >= 1 [# (x / (1 - x))]; P[# x] with delta = 50%";
        assert!(estimates(&coin(1e-4), text, &options().jobs(jobs).max_samples(2 * first)).is_ok());
    }
}

#[test]
fn the_hook_can_cancel_and_the_estimate_so_far_comes_back() {
    let options = options().delta(1e-9).max_samples(u64::MAX).on_progress(|progress| {
        assert!(progress.expected_samples >= progress.samples && progress.open_queries == 1);
        if progress.samples > 1000 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let found = smc(&coin(0.5), &Query::parse("P[# x]").unwrap(), &options).unwrap();
    assert!(found.cancelled && !found.converged() && found.samples > 1000);
    assert!((found.queries[0].mean - 0.5).abs() < 0.1);
}

#[test]
fn cancelling_stops_a_run_that_never_ends() {
    let calls = std::sync::atomic::AtomicU32::new(0);
    let options = options().max_steps(u64::MAX).on_progress(move |_| {
        match calls.fetch_add(1, std::sync::atomic::Ordering::Relaxed) {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        }
    });
    let found = smc(&queue(2.0), &Query::parse("P[F x < 0]").unwrap(), &options).unwrap();
    assert!(found.cancelled && found.samples == 0);
}

#[test]
#[should_panic(expected = "the simulator broke")]
fn a_panic_in_a_simulator_reaches_the_caller() {
    estimate(
        &draws(|stream| if stream.uniform() < 0.01 { panic!("the simulator broke") } else { 0.0 }),
        "E[# x]",
        &options(),
    );
}

#[test]
fn options_out_of_range_are_refused() {
    let base = SmcOptions::new;
    for bad in
        [base().alpha(0.0), base().alpha(f64::NAN), base().beta(1.0), base().delta(-1.0), base().samples(0)]
    {
        assert_eq!(estimates(&counter(), "E[x]", &bad).unwrap_err().kind(), ErrorKind::Input);
    }
}
