use super::*;
use crate::page::is_taken_for_positions;

#[test]
fn each_layout_gives_the_same_book() {
    let with_cash = [
        "fidelity",
        "schwab",
        "vanguard",
        "interactive-brokers",
        "merrill",
        "merrill-summary",
        "ishares",
        "spdr",
        "ark",
    ];
    for name in with_cash.into_iter().chain(["trading-212-pie", "trading-212-history", "zerodha", "zerodha-console"]) {
        let path = format!("{BROKERS}/{name}.csv");
        assert!(is_taken_for_positions(&std::fs::read(&path).unwrap()), "{name}");
        let found = report(&format!("{STOCKS} --positions {path} --window 500"));
        let cash = if with_cash.contains(&name) { 500.0 } else { 0.0 };
        assert!((number(&found["value"]) - 6361.72 - cash).abs() < 0.005, "{name}: {found}");
        assert_relative(risk(&found), &expected("holdings")["american"], 1e-9);
        assert!(!found["notes"].to_string().contains("position file states"), "{name}: {}", found["notes"]);
    }
}

#[test]
fn a_european_export_gives_its_risk_in_euros() {
    let files = ["ALFA", "BRK-X", "DELT.AS", "NOVA.AS"].map(|name| format!("{BROKERS}/{name}.csv")).join(" ");
    let arguments = format!("{files} {RATES} --positions {BROKERS}/degiro.csv --window 500");
    assert_mentions(refusal(&format!("var {arguments}")), &["OBSCURE MINING PLC", "unmatched=skip"]);
    let (found, wanted) =
        (report(&format!("{arguments} --set unmatched=skip")), expected("holdings")["european"].take());
    assert_relative(risk(&found), &wanted["var"], 1e-9);
    assert_relative(&found["value"], &wanted["value"], 1e-9);
    assert_eq!(found["currency"], "EUR");
    assert_eq!(found["uncovered"], serde_json::json!([{"name": "OBSCURE MINING PLC", "value": 950.0}]));
    let share = format!("{:.1}% of the value is not covered", 100.0 * number(&wanted["uncovered_share"]));
    assert_mentions(&found["notes"], &[&share, "proxy, DELT.AS", "of the risk"]);
}

#[test]
fn the_small_cases_give_their_values() {
    for (prices, name, value, note) in [
        ("prices", "11a-money-market-row", 43_922.10, "Taken as cash: MMFXX**"),
        ("prices", "11b-cash-row", 43_922.10, "totals"),
        ("prices", "13a-transactions-below", 43_422.10, "line 14"),
        ("prices", "13b-two-accounts", 43_422.10, "account"),
        ("prices", "15-local-currency", 43_422.10, "in EUR, at 34,738"),
        ("prices-by-product", "15-local-currency", 43_422.10, "in EUR, at 34,738"),
        ("prices", "16-no-headings", 43_422.10, "column 6 as the units"),
    ] {
        let found = report(&format!("{CASES}/{prices}.csv --positions {CASES}/{name}.csv"));
        assert_near(&found["value"], value, 0.005);
        assert_mentions(&found["notes"], &[note]);
    }
    let found = report(&format!("{CASES}/prices.csv --positions {CASES}/12-currency-column.csv"));
    assert_near(&found["value"], 43_422.10, 0.005);
    assert_eq!(found["currency"], "USD");
}

#[test]
fn an_option_symbol_is_priced_at_the_volatility_that_its_price_implies() {
    let held = positions("Symbol,Quantity,Last Price,Current Value\n -AAPL230317C135,-2,$5.20,-$1040.00");
    let found = report(&format!("{STOCKS} {held} --portfolio --set paths=100"));
    assert_near(&found["value"], -1040.0, 1e-6);
    assert_near(
        &found["portfolio"]["holdings"][0]["delta"],
        -200.0 * number(&expected("holdings")["implied_delta"]),
        1e-6,
    );
    let bare = positions("Symbol,Quantity\nAAPL 03/17/2023 135.00 C,1");
    assert_mentions(refusal(&format!("var {STOCKS} {bare}")), &["volatility is missing"]);
}

#[test]
fn every_fault_is_told_at_once() {
    let unread = positions("name,units\nAAPL,ten\nJPM,\nXOM,3");
    assert_mentions(refusal(&format!("var {STOCKS} {unread}")), &["line 2", "Line 3"]);
    let unpriced = positions("name,units,type,strike\nONE,1,,\nAAPL,1,call,-5\nTWO,2,,\nJPM,3,swop,\nXOM,1,,");
    assert_mentions(refusal(&format!("var {STOCKS} {unpriced}")), &["ONE and TWO", "strike", "swop"]);
}
