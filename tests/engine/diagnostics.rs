//! `tailgauge describe` and the Diagnostics tab.

use serde_json::Value;
use tailgauge::internal::{Block, DataFile, Extent, Inputs, Role, Section, Session, View, show};

use crate::support::{
    STOCK_BOOK, STOCKS, assert_mentions, assert_near, assert_relative, dated_table, file, json, number, refusal, run,
    stock_prices, var,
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
        assert!(models.as_array().unwrap().iter().map(|model| number(&model["aic"])).is_sorted());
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
    let text = String::from_utf8(run(&format!("describe {STOCKS} --set series=JPM")).stdout).unwrap();
    assert_mentions(&text, &["The returns of JPM have fatter tails", "comes in bursts", "Large moves follow"]);
    assert!(!text.contains("AAPL"));
    assert_mentions(refusal(&format!("describe {STOCKS} --set series=APPL")), &["APPL", "Did you mean \"AAPL\"?"]);
    assert_mentions(refusal(&format!("describe {STOCKS} --confidence 95% --confidence 99%")), &["one confidence"]);
}

/// The tab once all its jobs are done.
pub fn tab(table: String, changes: &[(&str, &str)]) -> Vec<Section> {
    let (mut session, mut inputs) = (Session::default(), Inputs::default());
    let (name, bytes) = ("prices.csv".to_owned(), table.into_bytes().into());
    session.set_files(vec![DataFile { name, bytes, overrides: Default::default(), role: Role::History }]).unwrap();
    changes.iter().for_each(|(key, value)| inputs.set(key, value).unwrap());
    for job in show(&session, &inputs, View::Diagnostics, Extent::Whole).unwrap().jobs {
        session.accept(&job, &session.work(&job));
    }
    let shown = show(&session, &inputs, View::Diagnostics, Extent::Whole).unwrap();
    assert!(shown.jobs.is_empty());
    shown.sections
}

#[test]
fn the_tab_draws_every_chart_even_if_the_chosen_series_is_gone() {
    let sections = tab(std::fs::read_to_string(STOCKS).unwrap(), &[("series", "SOLD"), ("var-series", "rolling")]);
    assert!(sections.iter().flat_map(|section| &section.blocks).all(|block| !matches!(block, Block::Problem(_))));
    let all = format!("{sections:?}");
    let charts = [
        "Value",
        "Return of each day",
        "Mean and volatility",
        "Hull–White",
        "Histogram",
        "Empirical and fitted CDF",
        "QQ plot: Normal",
        "Normal probability plot",
        "Mean excess",
        "Autocorrelation of the returns",
        "Partial autocorrelation",
        "Correlations",
        "The portfolio's rolling 99% VaR",
    ];
    for wanted in charts.map(|title| format!("Chart {{ title: \"{title}")) {
        assert!(all.contains(&wanted), "{wanted}");
    }
    assert!(all.contains("no longer held") && all.contains("Chi-square classes"));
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
            let all = format!("{:?}", tab(table.clone(), &[("series", series), ("window", window), ("basis", basis)]));
            let flaw = ["NaN", "inf,", "inf]", "infinite"].into_iter().find_map(|flaw| all.find(flaw));
            assert_eq!(flaw.map(|at| &all[all[..at].rfind("title").unwrap()..at]), None, "{series} {window}");
        }
    }
}
