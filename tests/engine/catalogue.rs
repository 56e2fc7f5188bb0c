//! What must hold for every method in the catalogue.

use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};
use serde_json::Value;

use crate::{page::method_ids, support::*};

const LEVELS: usize = 6;

/// Every method's rows at rising confidence.
fn all_methods(columns: &[(&str, &[f64])], arguments: &str) -> Vec<Value> {
    let levels = [0.6, 0.9, 0.95, 0.975, 0.99, 0.999].map(|level| format!("--confidence {level}")).join(" ");
    let path = file("prices.csv", dated_table(columns));
    let report = json(&format!("var {path} --method all {levels} --set bootstrap=0 --set paths=5000 {arguments}"));
    let rows = report["results"].as_array().unwrap().clone();
    assert_eq!(rows.len(), method_ids().len() * LEVELS);
    for row in &rows {
        assert!(row["var"].is_number() != row["error"].as_str().is_some_and(|reason| reason.len() > 20), "{row}");
    }
    rows
}

fn assert_ordered(rows: &[Value]) {
    for method in rows.chunks(LEVELS) {
        let vars: Vec<f64> = method.iter().filter_map(|row| row["var"].as_f64()).collect();
        assert!(vars.is_sorted(), "{}: {vars:?}", method[0]["method"]);
        for row in method.iter().filter(|row| row["es"].is_number()) {
            assert!(number(&row["es"]) >= number(&row["var"]) - 1e-9 * number(&row["var"]).abs(), "{row}");
        }
    }
}

/// Each figure of `second` is `multiple` times that of `first`.
fn assert_scaled(first: &[Value], second: &[Value], multiple: f64, tolerance: impl Fn(&Value) -> f64) {
    for (first, second) in first.iter().zip(second) {
        for measure in ["var", "es"] {
            assert_eq!(first[measure].is_null(), second[measure].is_null(), "{first} {second}");
            if let Some(figure) = first[measure].as_f64() {
                let gap = (number(&second[measure]) / multiple - figure).abs();
                assert!(gap <= tolerance(first) * figure.abs().max(100.0), "{first} {second}");
            }
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 10, rng_seed: RngSeed::Fixed(1), max_shrink_iters: 0, failure_persistence: None, ..Config::default() })]

    #[test]
    fn risk_is_ordered_homogeneous_and_blind_to_column_order(
        start in 0..1900_usize,
        length in 260..600_usize,
        units in (20..300_i32, -300..300_i32, 20..300_i32),
        basis in prop::sample::select(vec!["simple", "log", "change"]),
        rule in prop::sample::select(vec!["sqrt --horizon 1", "sqrt --horizon 5", "overlapping --horizon 5", "paths --horizon 3"]),
    ) {
        let prices = [1, 2, 5].map(|column| stock_prices(column)[start..start + length].to_vec());
        let mut columns = [("A", &prices[0][..]), ("B", &prices[1][..]), ("C", &prices[2][..])];
        let book = |multiple: i32| {
            let holdings = [("A", units.0), ("B", units.1), ("C", units.2)].map(|(name, units)| format!("--hold {name}={}", units * multiple));
            format!("{} --set basis={basis} --set horizon-rule={rule}", holdings.join(" "))
        };
        let rows = all_methods(&columns, &book(1));
        assert_ordered(&rows);
        prop_assert!(rows.iter().filter(|row| row["error"].is_string()).all(|row| row["method"] == "caviar"));
        assert_scaled(&rows, &all_methods(&columns, &book(2)), 2.0, |_| 1e-9);
        columns.reverse();
        // Other draws meet the series in another order: five sampling errors of 5,000 paths.
        let tolerance = |row: &Value| if row["method"] == "monte-carlo" { 0.35 } else { 1e-3 };
        assert_scaled(&rows, &all_methods(&columns, &book(1)), 1.0, tolerance);
    }
}

#[test]
fn a_perfect_hedge_and_a_constant_price_have_no_risk() {
    let prices = &stock_prices(1)[..400];
    let hedged = all_methods(&[("A", prices), ("B", prices)], "--hold A=100 --hold B=-100");
    for row in hedged.iter().chain(&all_methods(&[("A", &[50.0; 400])], "--kind price")) {
        assert_near(&row["var"], 0.0, 1e-9);
        assert_near(&row["es"], 0.0, 1e-9);
    }
}

#[test]
fn short_and_stale_series_give_a_figure_or_a_reason() {
    let prices = stock_prices(1);
    for length in [3, 4, 6, 12, 40, 110] {
        assert_ordered(&all_methods(&[("A", &prices[..length]), ("B", &vec![7.0; length])], "--kind price"));
    }
    let stale: Vec<f64> = (0..500).map(|day| prices[day / 20 * 20]).collect();
    assert_ordered(&all_methods(&[("A", &stale)], ""));
}

#[test]
fn every_var_comes_with_an_interval_around_it() {
    let report = json(&format!("var {STOCK_BOOK} --method all --window 400 --confidence 95% --set bootstrap=100"));
    for row in items(&report["results"]) {
        let [low, var, high] = [&row["interval"]["low"], &row["var"], &row["interval"]["high"]].map(number);
        assert!(low <= var && var <= high && (0.005..1.0).contains(&((high - low) / var)), "{row}");
    }
}
