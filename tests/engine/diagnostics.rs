//! `tailgauge describe` and the Diagnostics tab.

use serde_json::Value;

use crate::{
    document::{self, assert_readable, charts, drawn_numbers, table},
    page::{Block, Page, View},
    support::*,
};

const STUDIES: &str = "../shared/data/studies";

fn model<'a>(models: &'a Value, id: &str) -> &'a Value {
    models.as_array().unwrap().iter().find(|model| model["id"] == id).unwrap()
}

#[test]
#[ignore = "needs the reference data"]
fn mcdonalds_returns_and_their_var_series_are_not_normal() {
    let report = json(&format!("describe {STUDIES}/mcd-monthly-2000-2015.csv --confidence 97.5%"));
    let series = &report["series"][0];
    let (returns, tests) = (&series["statistics"]["simple"], &series["tests"]);
    assert_eq!(returns["count"], 191);
    assert_near(&returns["mean"], 0.0077793, 5e-8);
    assert_near(&returns["standard_deviation"], 0.0585246, 5e-8);
    assert_near(&returns["minimum"], -0.256734, 5e-7);
    assert_near(&returns["maximum"], 0.182573, 5e-7);
    let counts: Vec<f64> = series["classes"].as_array().unwrap().iter().map(|class| number(&class["count"])).collect();
    assert_eq!(counts, [17, 23, 21, 28, 28, 35, 24, 15].map(f64::from));
    assert_near(&tests["chi_square"]["statistic"], 12.267, 5e-4);
    assert_near(&tests["chi_square"]["p_value"], 0.0313, 5e-5);
    assert_near(&tests["anderson_darling"]["statistic"], 1.6274, 5e-5);
    assert_near(&tests["anderson_darling"]["p_value"], 0.00034, 5e-6);
    assert_near(&series["var_series"]["values"][191], 12.6323, 5e-5);
    assert_near(&series["var_series"]["tests"]["anderson_darling"]["statistic"], 7.5006, 5e-5);
}

#[test]
#[ignore = "needs the reference data"]
fn apples_published_statistics_are_reproduced() {
    let report = json(&format!("describe {STUDIES}/nasdaq-2014-2017.csv --set series=AAPL --set lags=1"));
    let (returns, tests) = (&report["series"][0]["statistics"]["simple"], &report["series"][0]["tests"]);
    assert_eq!(returns["count"], 755);
    assert_near(&returns["skewness"], 0.148, 5e-4);
    assert_near(&tests["shapiro_wilk"]["p_value"], 9.34e-15, 5e-18);
    assert_near(&tests["zero_mean"]["p_value"], 0.0894, 5e-5);
    assert_near(&tests["ljung_box"]["p_value"], 0.5606, 5e-5);
    assert_near(&tests["jarque_bera"]["statistic"], 429.90, 5e-3);
}

#[test]
#[ignore = "needs the reference data"]
fn the_test_of_a_zero_mean_counts_the_size_of_the_sample() {
    let report = json(&format!("describe {STUDIES}/four-stocks-2017-2021.csv --window 500"));
    for (index, wanted) in [0.0844, 0.0932, 0.0410, 0.6010].into_iter().enumerate() {
        assert_near(&report["series"][index]["tests"]["zero_mean"]["p_value"], wanted, 5e-5);
    }
}

#[test]
fn statistics_of_a_small_table_are_those_worked_by_hand() {
    let table = dated_table(&[("A", &[100.0, 110.0, 99.0, 99.0, 118.8]), ("B", &[50.0, 45.0, 49.5, 49.5, 39.6])]);
    let report = json(&format!("describe {}", file("pair.csv", table)));
    let statistics = &report["series"][0]["statistics"];
    assert_near(&statistics["price"]["median"], 100.0, 0.0);
    assert_near(&statistics["change"]["mean"], 4.7, 1e-12);
    assert_near(&statistics["simple"]["median"], 0.05, 1e-12);
    assert_near(&statistics["log"]["minimum"], 0.9_f64.ln(), 1e-12);
    assert_near(&report["covariance"][0][1], -0.05 / 3.0, 1e-12);
    assert_near(&report["correlation"][0][1], -1.0, 1e-12);
    assert_mentions(&report["series"][0]["tests"]["kurtosis"]["error"], &["at least 20", "there are 4"]);
    assert_mentions(&model(&report["series"][0]["distributions"], "nig")["error"], &["longer window"]);
}

#[test]
fn the_portfolios_models_are_ranked_and_give_the_var_of_their_methods() {
    let report = json(&format!("describe {STOCK_BOOK} --set series=portfolio --set basis=change"));
    let portfolio = &report["portfolio"];
    for models in [&portfolio["distributions"], &portfolio["volatility_models"]] {
        assert!(items(models).iter().map(|model| number(&model["aic"])).is_sorted());
    }
    let by = |options: &str| var(&format!("{STOCK_BOOK} --set basis=change --method {options}"))["var"].take();
    for id in ["student-t", "skew-t", "nig", "hyperbolic", "stable", "normal-mixture"] {
        assert_relative(&model(&portfolio["distributions"], id)["var"], &by(id), 1e-5);
    }
    let garch = by("garch --set model=gjr --set errors=skew-t --set mean=sample");
    assert_relative(&model(&portfolio["volatility_models"], "gjr skew-t")["var"], &garch, 1e-5);
}

#[test]
fn the_rolling_var_ends_with_todays() {
    let options = format!("{STOCK_BOOK} --method historical --window 250");
    let report = json(&format!("describe {options} --set series=portfolio --set var-series=rolling"));
    assert_relative(&report["portfolio"]["var_series"]["values"][249], &var(&options)["var"], 1e-12);
}

#[test]
fn the_text_says_what_the_tests_mean_and_an_unknown_series_is_refused() {
    let text = printed(&format!("describe {STOCKS} --set series=JPM"));
    assert_mentions(&text, &["The returns of JPM have fatter tails", "comes in bursts", "Large moves follow"]);
    assert!(!text.contains("AAPL"));
    assert_mentions(refusal(&format!("describe {STOCKS} --set series=APPL")), &["APPL", "Did you mean \"AAPL\"?"]);
    assert_mentions(refusal(&format!("describe {STOCKS} --confidence 95% --confidence 99%")), &["one confidence"]);
}

#[test]
fn the_tab_draws_every_chart_even_if_the_chosen_series_is_gone() {
    let page = Page::open(&[STOCKS]).with(&[("series", "SOLD"), ("var-series", "rolling")]);
    let view = page.settled(View::Diagnostics).unwrap();
    assert!(!document::blocks(&view).iter().any(|block| matches!(block, Block::Problem(_))));
    let titles: Vec<&str> = charts(&view).iter().map(|chart| chart.title.as_str()).collect();
    let wanted = [
        "Value",
        "Return of each day",
        "Mean and volatility of the last 60 days",
        "Histogram with fitted densities",
        "QQ plot: Normal",
        "QQ plot: Student t",
        "Hull–White volatility ratios",
        "Empirical and fitted CDF",
        "Histogram of the values",
        "Normal probability plot",
        "Mean excess of losses",
        "Autocorrelation of the returns (ACF)",
        "Partial autocorrelation (PACF)",
        "Autocorrelation of the squares",
        "Correlations",
        "EWMA variances",
        "EWMA covariances",
        "Volatility ratios of every series",
        "The portfolio's rolling 99% VaR: Adaptive",
        "Histogram of VaR",
        "Normal probability plot",
    ];
    assert_eq!(titles, wanted);
    assert!(charts(&view).iter().all(|chart| chart.layers.iter().any(|layer| layer.x.len() > 1)));
    assert_mentions(document::text(&view), &["no longer held"]);
    // There are 1 + ⌊log₂ 1000⌋ classes.
    assert_eq!(table(&view, "Chi-square classes").rows.len(), 10);
}

#[test]
fn awkward_series_give_no_number_that_is_not_one() {
    let prices = &stock_prices(1)[..120];
    let stale = [&prices[..4], &[prices[3]; 116]].concat();
    let alternating = [100.0, 101.0].repeat(60);
    let spiked = [&prices[..60], &[1e6], &prices[61..]].concat();
    let table = dated_table(&[
        ("A", prices),
        ("Flat", &[5.0; 120]),
        ("Stale", &stale),
        ("Saw", &alternating),
        ("Spike", &spiked),
    ]);
    for series in ["A", "Flat", "Stale", "Saw", "Spike", "portfolio"] {
        for (window, basis) in [("2", "simple"), ("9", "log"), ("", "change")] {
            let page = Page::of(&table).with(&[("series", series), ("window", window), ("basis", basis)]);
            let view = page.settled(View::Diagnostics).unwrap();
            assert_readable(&view);
            assert!(!document::text(&view).contains("infinite"), "{series} {window}");
            for chart in charts(&view) {
                assert!(drawn_numbers(chart).iter().all(|one| one.is_finite()), "{series} {window}: {}", chart.title);
            }
        }
    }
}
