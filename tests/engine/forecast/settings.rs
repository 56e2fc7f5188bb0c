//! A setting either changes the answer or is said not to.

use super::*;
use crate::page::method_ids;

fn is_called_unused(found: &Value, key: &str) -> bool {
    found["notes"].to_string().contains(&format!("The setting {key} has no effect"))
}

#[test]
fn a_method_s_setting_is_called_unused_exactly_when_it_changes_nothing() {
    let changes = [
        "lambda=0.9",
        "dof=6",
        "t-scale=raw",
        "copula-dof=3",
        "jump-threshold=2.5",
        "covariance=ewma",
        "mean=zero",
        "errors=normal",
        "revaluation=delta",
        "paths=700",
        "seed=2",
        "bootstrap=300",
        "horizon-rule=term-structure",
        "basis=change",
        "tail-share=0.2",
        "correlation-lambda=0.95",
    ];
    let simulations = ["t", "t-copula", "jumps"].map(|process| format!("monte-carlo --set process={process}"));
    let others =
        ["student-t --set dof=5", "delta-gamma --set covariance=ewma", "volatility-weighted --set volatility=garch"];
    // The slowest fits have no settings of their own but the mean.
    let plain = method_ids().into_iter().filter(|id| !["stable", "nig", "hyperbolic"].contains(id));
    for method in plain.chain(others).chain(simulations.iter().map(String::as_str)) {
        let base = format!(
            "var {STOCKS} --hold AAPL=10 --hold JPM=10 --window 150 --confidence 95% --horizon 4 --method {method} \
             --set mean=sample --set paths=500 --set bootstrap=20"
        );
        let figures = |found: &Value| ["var", "es", "interval"].map(|field| found["results"][0][field].to_string());
        let before = figures(&json(&base));
        for change in changes.iter().filter(|change| !method.contains(**change)) {
            let key = change.split('=').next().unwrap();
            // The default's own rule is the term structure.
            let change = if method == "adaptive" && key == "horizon-rule" { "horizon-rule=sqrt" } else { change };
            let found = json(&format!("{base} --set {change}"));
            assert_eq!(is_called_unused(&found, key), figures(&found) == before, "{method}: {change}");
        }
    }
}

#[test]
fn a_setting_of_another_command_or_method_is_called_unused() {
    let cases = [
        ("var", "shock.AAPL=-5%", true),
        ("var --portfolio", "shock.AAPL=-5%", false),
        ("var --portfolio", "trade=AAPL", true),
        ("var", "refit=5", true),
        ("var", "lags=5", true),
        ("var", "ewma.lambda=0.9", true),
        ("var --method ewma --set ewma.lambda=0.9", "lambda=0.8", true),
        ("var", "horizon-rule=paths", true),
        ("backtest --days 20", "refit=5", false),
        ("backtest --days 20 --method ewma", "refit=5", true),
        ("backtest --days 20", "bootstrap=50", true),
        ("describe --set series=AAPL", "covariance=ewma", true),
        ("describe --set series=AAPL", "approach=portfolio", true),
        ("describe --set series=AAPL", "basis=log", false),
    ];
    for (command, setting, is_unused) in cases {
        let found = json(&format!("{command} {STOCKS} --window 100 --set {setting}"));
        assert_eq!(is_called_unused(&found, setting.split('=').next().unwrap()), is_unused, "{command} {setting}");
    }
}

#[test]
fn the_small_print_names_a_seed_only_where_the_figure_is_drawn() {
    assert!(!printed(&format!("var {STOCKS}")).contains("seed"));
    assert_mentions(printed(&format!("var {STOCKS} --method monte-carlo")), &["Random seed: 1", "Sampling error"]);
}
