//! `tailgauge backtest` against published studies and outside libraries.

use serde_json::Value;

use crate::support::*;

const WALMART: &str = "backtest samples/us-stocks.csv --hold WMT=1 --window 500 --days 1000 --confidence 97.5%";

fn first_row(arguments: &str) -> Value {
    json(&format!("backtest {arguments}"))["results"][0].take()
}

#[test]
fn every_statistic_agrees_with_an_outside_implementation() {
    let (found, wanted) = (json(&format!("{WALMART} --method ewma"))["results"][0].take(), expected("backtest"));
    assert_eq!(found["violations"], wanted["violations"]);
    assert_eq!(found["tests"].as_object().unwrap().len(), wanted["tests"].as_object().unwrap().len());
    for (name, test) in wanted["tests"].as_object().unwrap() {
        // One loss lies so far out that its transform keeps few digits, and Berkowitz's tests feel that.
        let tolerance = if name.starts_with("berkowitz") { 1e-3 } else { 1e-6 };
        assert_relative(&found["tests"][name]["statistic"], &test["statistic"], tolerance);
        assert_near(&found["tests"][name]["p_value"], number(&test["p_value"]), 1e-5);
    }
    for (name, score) in wanted["scores"].as_object().unwrap() {
        assert_relative(&found["scores"][name], score, 1e-9);
    }
    for end in 0..2 {
        assert_relative(&found["failure_rate_interval"][end], &wanted["failure_rate_interval"][end], 1e-8);
    }
}

#[test]
fn the_ranking_names_a_winner_and_agrees_with_statsmodels() {
    let (report, wanted) = (json(&format!("{WALMART} --method ewma,normal,historical")), expected("backtest"));
    let ranking = &report["rankings"][0];
    assert_eq!((ranking["best"].as_str(), items(&ranking["methods"]).len()), (Some("ewma"), 3));
    assert_mentions(&ranking["summary"], &["1 of 3 methods held up", "Use EWMA", "same history"]);
    for place in &ranking["methods"].as_array().unwrap()[1..] {
        let method = place["method"].as_str().unwrap();
        assert_relative(&place["diebold_mariano"]["statistic"], &wanted["diebold_mariano"][method], 1e-9);
    }
}

#[test]
#[ignore = "needs the reference data"]
fn the_four_stock_backtests_are_reproduced() {
    let run = |method: &str, violations: u64, excess: f64| {
        let row = first_row(&format!("{FOUR_STOCKS} --days 500 --method {method}"));
        assert_eq!((row["days"].as_u64(), row["violations"].as_u64()), (Some(500), Some(violations)));
        assert_near(&row["excess"], excess, 0.005);
        row
    };
    let dates: Vec<String> = run("ewma", 16, 1_382_969.51)["violation_list"]
        .as_array()
        .unwrap()
        .iter()
        .map(|one| one["date"].as_str().unwrap()[2..].to_owned())
        .collect();
    assert_eq!(
        dates.join(" "),
        "19-05-13 19-08-05 19-08-23 20-01-27 20-01-31 20-02-24 20-02-27 20-03-09 20-03-12 20-03-16 20-06-11 20-07-24 \
         20-09-03 20-09-08 20-10-28 21-02-25"
    );
    assert_near(
        &run("historical --set basis=change", 10, 2_005_080.0)["tests"]["z_one_sided"]["p_value"],
        0.0123,
        0.00005,
    );
    run("historical", 5, 1_540_207.75);
}

#[test]
#[ignore = "needs the reference data"]
fn the_nasdaq_backtests_are_reproduced() {
    let levels = ["90", "95", "98", "99", "99.5", "99.9"].map(|level| format!("--confidence {level}%")).join(" ");
    for (stock, wanted) in [
        ("AAPL", [43, 23, 9, 8, 6, 5, 32, 10, 6, 4, 1, 0]),
        ("INTC", [33, 18, 9, 6, 5, 3, 22, 10, 4, 2, 2, 0]),
        ("MU", [38, 24, 12, 6, 2, 2, 31, 13, 2, 2, 1, 1]),
    ] {
        let report = json(&format!(
            "backtest ../shared/data/studies/nasdaq-2014-2017.csv --hold {stock}=1 --window 252 {levels} \
             --method normal,student-t --set dof=5 --set t-scale=raw"
        ));
        let rows = report["results"].as_array().unwrap();
        assert_eq!(rows.iter().map(|row| row["violations"].as_u64().unwrap()).collect::<Vec<_>>(), wanted);
        if stock == "AAPL" {
            for (row, p_value, tolerance) in
                [(1, 0.66, 0.005), (3, 0.22, 0.005), (5, 0.0002, 0.00005), (11, 0.3157, 0.00005)]
            {
                assert_near(&rows[row]["tests"]["kupiec"]["p_value"], p_value, tolerance);
            }
        }
    }
}

#[test]
fn the_default_window_leaves_half_to_test_and_horizons_do_not_overlap() {
    let short = json(&format!("backtest {STOCKS} --set to=2013-12-31 --method ewma,normal"));
    assert_eq!((short["window"].as_u64(), short["results"][0]["days"].as_u64()), (Some(125), Some(126)));
    assert_mentions(&short["rankings"][0]["summary"], &["too short"]);
    assert!(short["rankings"][0]["best"].is_null());
    let row = first_row(&format!("{STOCKS} --hold AAPL=1 --method normal --horizon 10 --confidence 50%"));
    assert_eq!(row["days"], 151);
    let (prices, last) = (stock_prices(1), row["violation_list"].as_array().unwrap().last().unwrap());
    assert_eq!(last["day"], 151);
    assert_near(&last["loss"], prices[2505] - prices[2515], 1e-9);
    assert_mentions(refusal(&format!("backtest {STOCKS} --days 2000")), &["Only 1,515"]);
}

#[test]
fn a_sweep_and_the_series_grid_equal_single_runs() {
    let base = format!("{STOCKS} --method ewma --days 300 --window 250");
    let report = json(&format!("backtest {base} --set sweep=lambda --set each-series=yes"));
    let variant = |list: &str, name: &str| {
        report[list].as_array().unwrap().iter().find(|row| row["variant"] == name).unwrap().clone()
    };
    for (found, alone) in [(variant("sweep", "0.97"), "--set lambda=0.97"), (variant("series", "XOM"), "--hold XOM=1")]
    {
        assert_relative(&found["violations"], &first_row(&format!("{base} {alone}"))["violations"], 0.0);
    }
    assert_relative(
        &variant("sweep", "0.97")["pinball"],
        &first_row(&format!("{base} --set lambda=0.97"))["pinball"],
        0.0,
    );
}

#[test]
fn own_forecasts_are_read_in_either_sign_and_the_reading_is_stated() {
    let gains: Vec<f64> =
        (0..250).map(|day| if day % 10 == 5 && day < 130 { -12.0 } else { f64::from(day % 5) - 2.0 }).collect();
    for (sign, word, flag) in [(1.0, "mostly positive", "--forecasts"), (-1.0, "mostly negative", "")] {
        let table = dated_table(&[("P&L", &gains), ("VaR", &[10.0 * sign; 250]), ("ES", &[12.0 * sign; 250])]);
        let report = json(&format!("backtest {flag} {} --confidence 95%", file("mine.csv", table)));
        let row = &report["results"][0];
        assert_eq!((row["violations"].as_u64(), row["excess"].as_f64()), (Some(13), Some(26.0)));
        assert_near(&row["tests"]["independence"]["statistic"], 1.433, 0.0005);
        assert_near(&row["tests"]["acerbi_szekely"]["statistic"], 1.0 - 13.0 / 12.5, 1e-12);
        assert_mentions(&row["tests"]["berkowitz"]["reason"], &["whole forecast distribution"]);
        assert_mentions(&report["notes"], &[word]);
    }
    assert_mentions(refusal(&format!("backtest --forecasts {STOCKS}")), &["us-stocks.csv", "P&L"]);
}

#[test]
fn fewer_simulated_paths_are_owned_up_to_and_give_the_verdicts_of_many() {
    let book = "name,units,type,underlying,strike,expiry,volatility\nAAPL,200,,,,,\nJNJ,100,,,,,\nXOM,-50,,,,,\n\
        Put,-300,put,JPM,125,2023-03-17,30%\n";
    let command = format!("backtest {STOCKS} --positions {} --method monte-carlo --window 500", file("book.csv", book));
    let run = |options: &str| json(&format!("{command} --days 400 --confidence 95% --confidence 99% {options}"));
    let (quick, thorough) = (run(""), run("--set paths=100001"));
    assert_mentions(&quick["notes"], &["10,000 fresh, stratified paths"]);
    assert!(!thorough["notes"].to_string().contains("stratified paths"));
    for level in 0..2 {
        let (quick, thorough) = (&quick["results"][level], &thorough["results"][level]);
        assert_near(&quick["violations"], number(&thorough["violations"]), 1.0);
        assert_near(&quick["pinball"], number(&thorough["pinball"]), 0.01 * number(&thorough["pinball"]));
        assert_eq!(quick["traffic_light"]["zone"].as_str().unwrap(), thorough["traffic_light"]["zone"]);
        for test in ["kupiec", "conditional_coverage"] {
            let passes = |result: &Value| number(&result["tests"][test]["finite_sample_p_value"]) >= 0.05;
            assert_eq!(passes(quick), passes(thorough), "{test}");
        }
    }
}

#[test]
fn a_forecast_that_builds_on_the_last_one_equals_a_fresh_one() {
    let dates = std::fs::read_to_string(STOCKS).unwrap();
    let dates: Vec<&str> = dates.lines().map(|line| &line[..10]).collect();
    for method in ["adaptive", "garch"] {
        let run =
            first_row(&format!("{STOCKS} --method {method} --window 500 --days 120 --confidence 95% --set refit=1"));
        let violations = run["violation_list"].as_array().unwrap();
        assert!(violations.len() > 2);
        for violation in violations {
            let before = dates[dates.iter().position(|date| violation["date"] == *date).unwrap() - 1];
            let fresh = var(&format!("{STOCKS} --method {method} --window 500 --confidence 95% --set to={before}"));
            assert_relative(&violation["var"], &fresh["var"], 1e-5);
        }
    }
}
