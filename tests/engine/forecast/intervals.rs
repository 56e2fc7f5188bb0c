//! Intervals hold the truth as often as they say. `scripts/reference/coverage.py` does the same at length.

use super::*;

/// For each of `methods`, the share of seeded samples of normal log returns whose interval holds the true VaR.
fn coverage(methods: &str, count: usize, horizon: u32, options: &str) -> Vec<f64> {
    const SAMPLES: u32 = 200;
    let truth = -1e5 * (-Z * 0.01 * f64::from(horizon).sqrt()).exp_m1();
    let mut held = vec![0.0; methods.split(',').count()];
    for seed in 0..SAMPLES {
        let returns: Vec<f64> = normals(seed.into(), count, 0.01).iter().map(|gain| gain.exp_m1()).collect();
        let table = file("returns.csv", dated_table(&[("Return", &returns)]));
        let found = json(&format!("var {table} --method {methods} --horizon {horizon} --set basis=log {options}"));
        for (held, row) in held.iter_mut().zip(found["results"].as_array().unwrap()) {
            let [low, high] = ["low", "high"].map(|end| number(&row["interval"][end]));
            *held += f64::from((low..=high).contains(&truth)) / f64::from(SAMPLES);
        }
    }
    held
}

#[track_caller]
fn assert_honest(shares: &[f64]) {
    // A true 95% lies within these bounds in 99 of 100 runs of 200 samples.
    assert!(shares.iter().all(|share| (0.9..=0.991).contains(share)), "{shares:?}");
}

#[test]
fn intervals_cover_on_a_year_of_returns() {
    let methods = "adaptive,historical,age-weighted,volatility-weighted,normal,ewma,monte-carlo";
    assert_honest(&coverage(methods, 250, 1, "--set paths=10000 --set bootstrap=200"));
}

#[test]
fn intervals_cover_under_simulated_paths() {
    let options = "--set horizon-rule=paths --set paths=5000 --set bootstrap=200";
    assert_honest(&coverage("normal,historical,monte-carlo", 250, 10, options));
}

#[test]
fn more_paths_shrink_the_sampling_error_and_leave_the_error_of_estimation() {
    let [few, many] = [10_000, 1_000_000]
        .map(|paths| json(&format!("var {STOCKS} --method monte-carlo --set paths={paths}"))["results"][0].take());
    assert!(number(&many["sampling_error"]) < 0.2 * number(&few["sampling_error"]));
    let estimation_error = number(&many["var"]) / 1998.0_f64.sqrt();
    assert_within(&many["interval"]["standard_error"], estimation_error, 0.02);
    assert_within(&few["interval"]["standard_error"], estimation_error.hypot(number(&few["sampling_error"])), 0.02);
    assert!(json(&format!("var {STOCKS}"))["results"][0]["sampling_error"].is_null());
}

#[test]
#[ignore = "needs the reference data"]
fn a_bootstrap_standard_error_is_the_bootstrap_s() {
    let found = json(&format!("var {FOUR_STOCKS} --method historical --set basis=change --set bootstrap=5000"));
    assert_eq!(found["results"][0]["interval"]["source"], "bootstrap");
    assert_within(&found["results"][0]["interval"]["standard_error"], 77_000.0, 0.1);
}
