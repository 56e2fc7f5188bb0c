//! A note on doubtful data stands beside the figures whose window has any of its days.

use serde_json::Value;

use crate::support::{STOCKS, dated_table, file, json, stock_prices};

/// Returns the notes of a VaR that have these words.
fn notes(arguments: &str, words: &str) -> Vec<String> {
    let report = json(&format!("var {arguments} --method historical --set bootstrap=0"));
    let all = report["notes"].as_array().unwrap().iter().filter_map(Value::as_str);
    all.filter(|note| note.contains(words)).map(str::to_owned).collect()
}

/// Returns the date of a row of the stock sample, from 0.
fn date(row: usize) -> String {
    std::fs::read_to_string(STOCKS).unwrap().lines().nth(row + 1).unwrap()[..10].to_owned()
}

#[test]
fn frozen_prices_are_named_in_a_window_that_opens_within_the_run() {
    let frozen = "tests/fixtures/cases/figures-12-frozen.csv";
    let wanted = "figures-12-frozen.csv, line 292: ONE: the price stays at 77.995 for 810 rows, starting on 2021-02-17. \
        Stale prices understate risk.";
    assert_eq!(notes(frozen, "Stale"), [wanted]);
    assert_eq!(notes(&format!("{frozen} --set from=2021-03-04"), "Stale"), [wanted]);
    assert_eq!(notes(&format!("{frozen} --set from=2024-04-01"), "Stale"), [""; 0]);
}

#[test]
fn old_runs_jumps_and_gaps_do_not_hide_current_ones() {
    let mut prices = stock_prices(1)[..1500].to_vec();
    let starts = (0..30).map(|count| 20 + 30 * count).chain([1400]);
    for start in starts.clone() {
        let frozen = prices[start];
        prices[start..start + if start < 1400 { 9 } else { 5 }].fill(frozen);
        prices[start + 10] *= 4.0;
    }
    let is_kept = |(line, _): &(usize, &str)| !starts.clone().any(|start| (start + 14..start + 26).contains(line));
    let table = dated_table(&[("A", &prices)]);
    let lines: Vec<&str> = table.lines().enumerate().filter(is_kept).map(|(_, line)| line).collect();
    let path = file("x.csv", lines.join("\n"));
    let events = [
        ("Stale prices", format!("5 rows, starting on {}", date(1400)), 1),
        ("real move", format!("on {}", date(1410)), 2),
        ("a gap of", format!("from {} to {}", date(1412), date(1425)), 1),
    ];
    for (words, current, count) in events {
        let recent = notes(&format!("{path} --set from={}", date(1100)), words);
        assert!(recent.len() == count && recent[0].contains(&current), "{recent:?}");
        let all = notes(&path, words);
        assert!(all.iter().any(|note| note.contains(&current)), "{all:?}");
    }
}

#[test]
fn missing_values_bear_on_each_of_their_days() {
    let mut prices = stock_prices(1)[..600].to_vec();
    (prices[10], prices[300]) = (f64::NAN, f64::NAN);
    let path = file("x.csv", dated_table(&[("A", &prices)]));
    let count = |row: usize| notes(&format!("{path} --set from={}", date(row)), "there is no value").len();
    assert_eq!([count(0), count(200), count(301)], [1, 1, 0]);
}
