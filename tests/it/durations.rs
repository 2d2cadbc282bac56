//! Each law against its distribution function.

use sscc::{Limits, Model, Sample, Stream};
use statrs::distribution::*;

const DRAWS: u64 = 20_000;

fn draws(setting: &str) -> Vec<f64> {
    let machine = Model::parse(&format!("space root {{ {setting} }} run tell(true);"))
        .unwrap()
        .machine(&Limits::default());
    let mut run = machine.new_run().unwrap();
    let draw = |index| {
        let mut stream = Stream::new(3, index);
        machine.start(&mut run, &mut stream).unwrap();
        machine.step(&mut run, &mut stream).unwrap();
        machine.time(&mut run).unwrap()
    };
    let mut draws: Vec<f64> = (0..DRAWS).map(draw).collect();
    draws.sort_by(f64::total_cmp);
    draws
}

/// Kolmogorov and Smirnov's test at the level 0.001, which is only stricter for a law with atoms.
fn fits(setting: &str, cdf: impl Fn(f64) -> f64) -> bool {
    let draws = draws(setting);
    let gap = |x: &f64| (draws.partition_point(|draw| draw <= x) as f64 / DRAWS as f64 - cdf(*x)).abs();
    draws.iter().map(gap).fold(0.0, f64::max) < 1.95 / (DRAWS as f64).sqrt()
}

#[test]
fn each_law_fits_its_distribution_function() {
    let laws: [(&str, &dyn Fn(f64) -> f64); 12] = [
        ("Norm(1, 2)", &|x| Normal::new(1.0, 2.0).unwrap().cdf(x)),
        ("Exp(3)", &|x| 1.0 - (-3.0 * x).exp()),
        ("Unif(-1, 3)", &|x| (x + 1.0) / 4.0),
        ("Gam(0.7, 2)", &|x| Gamma::new(0.7, 0.5).unwrap().cdf(x)),
        ("Weib(2, 1.5)", &|x| 1.0 - (-(x / 2.0).powf(1.5)).exp()),
        ("Chi(3)", &|x| ChiSquared::new(3.0).unwrap().cdf(x)),
        ("Log(0.5, 1.2)", &|x| Normal::new(0.5, 1.2).unwrap().cdf(x.ln())),
        ("Erlang(2, 4)", &|x| 1.0 - (-4.0 * x).exp() * (1.0 + 4.0 * x)),
        ("F(4, 9)", &|x| FisherSnedecor::new(4.0, 9.0).unwrap().cdf(x)),
        ("Geom(0.3)", &|x| 1.0 - 0.7f64.powf(x + 1.0)),
        ("Pascal(3, 0.4)", &|x| NegativeBinomial::new(3.0, 0.4).unwrap().cdf(x as u64)),
        ("Pareto(2, 3)", &|x| 1.0 - (2.0 / x).powi(3)),
    ];
    for (law, cdf) in laws {
        // The other constant makes a tick finer than a unit of time.
        assert!(fits(&format!("time tell = {law}, ask = 0.05;"), cdf), "{law}");
    }
}

#[test]
fn the_standard_duration_is_normal_and_a_near_miss_does_not_fit() {
    assert!(fits("", |x| Normal::new(1.0, 0.2).unwrap().cdf(x)));
    assert!(!fits("", |x| Normal::new(1.0, 0.23).unwrap().cdf(x)));
}
