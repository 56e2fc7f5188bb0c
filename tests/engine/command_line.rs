//! The command's contract: defaults, holdings, and what it says to bad input.

use crate::support::*;

#[test]
fn the_defaults_are_those_of_the_contract() {
    let report = json(&format!("var {STOCKS}"));
    assert_near(&report["value"], 100_000.0, 1e-6);
    let row = &report["results"][0];
    assert_eq!(
        (row["method"].as_str(), row["confidence"].as_f64(), row["horizon"].as_u64()),
        (Some("adaptive"), Some(0.99), Some(1))
    );
    assert_eq!(report["window"], 1000);
}

#[test]
fn units_money_and_weights_state_the_same_book() {
    let by_units = var(&format!("{STOCKS} --method normal --hold AAPL=1000 --hold xom=-1000"));
    for (table, value) in
        [("name,value\nAAPL,125674\nXOM,-106627", ""), ("name,weight\nAAPL,0.62837\nXOM,-0.533135", "--value 200000")]
    {
        assert_relative(
            &var(&format!("{STOCKS} --method normal --positions {} {value}", file("book.csv", table)))["var"],
            &by_units["var"],
            1e-12,
        );
    }
}

#[test]
fn bad_input_gets_one_message_with_a_remedy() {
    let cases: [(&str, &[&str]); 10] = [
        ("--confidence 150%", &["150%", "below 100%"]),
        ("--window 5000", &["5,000", "2,515"]),
        ("--horizon 0", &["horizon", "1 or more"]),
        ("--horizon 5000", &["1,000"]),
        ("--hold APPL=1", &["Did you mean \"AAPL\"?"]),
        ("--hold AAPL", &["NAME=UNITS"]),
        ("--method historic", &["Did you mean \"historical\"?"]),
        ("--set lambda=2", &["from 0.5 to 1"]),
        ("--set paths=1e12", &["10,000,000"]),
        ("--horizon 1000 --set horizon-rule=paths --set paths=1e7", &["limit", "paths=200000"]),
    ];
    for (arguments, parts) in cases {
        assert_mentions(refusal(&format!("var {STOCKS} {arguments}")), parts);
    }
    assert_mentions(refusal("var absent.csv"), &["absent.csv", "Check its path"]);
}

#[test]
fn a_method_that_fails_stops_no_other() {
    let short = format!("var {STOCKS} --window 30 --method evt");
    let report = json(&format!("{short} --method normal"));
    assert_mentions(&report["results"][0]["error"], &["longer window"]);
    assert!(report["results"][0]["var"].is_null() && report["results"][1]["var"].is_number());
    assert_mentions(refusal(&short), &["longer window"]);
}

#[test]
fn a_setting_reaches_all_methods_or_one_and_never_none_in_silence() {
    let report = json(&format!(
        "var {STOCKS} --method ewma --method age-weighted --set lambda=0.9 --set ewma.lambda=0.97 --set dof=4"
    ));
    assert_eq!([0, 1].map(|row| report["results"][row]["settings"]["lambda"].as_str()), [Some("0.97"), Some("0.9")]);
    assert_mentions(&report["notes"], &["dof has no effect"]);
}

#[test]
fn the_table_shows_the_figure_and_its_conventions() {
    let text = printed(&format!("var {STOCK_BOOK} --method historical --portfolio"));
    let var = number(&expected("risk")["methods"][0]["var"]);
    let wanted = format!("{},{:06.2}", (var / 1000.0).floor(), var % 1000.0);
    assert_mentions(text, &[&wanted, "Simple returns", "1,000 daily returns", "Diversification"]);
}
