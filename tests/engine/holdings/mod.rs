//! Holdings as people have them: brokers' exports, currencies, and series that do not quite fit.

mod brokers;
mod currencies;
mod matching;
mod terms;

use serde_json::Value;

use crate::support::*;

const RATES: &str = "samples/euro-rates.csv";
const CASES: &str = "tests/fixtures/cases";
const BROKERS: &str = "tests/fixtures/brokers";
const PLAIN: &str = "--method historical --set bootstrap=0";

fn report(arguments: &str) -> Value {
    json(&format!("var {arguments} {PLAIN}"))
}

fn positions(text: &str) -> String {
    format!("--positions {}", file("held.csv", text))
}

fn risk(report: &Value) -> &Value {
    &report["results"][0]["var"]
}
