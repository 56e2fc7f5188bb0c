//! Several series together: their roles, their names, and files that continue each other.

use serde_json::Value;

use crate::support::{
    STOCKS, assert_mentions, assert_near, dated_table, file, json, number, refusal, stock_prices, var,
};

const CURVE: &str = "tests/fixtures/cases/05-yield-curve.csv";

fn historical(arguments: &str) -> Value {
    var(&format!("{arguments} --method historical"))["var"].take()
}

/// The heading and these rows of the stock sample, in the given columns.
fn part(rows: std::ops::Range<usize>, columns: usize) -> String {
    let sample = std::fs::read_to_string(STOCKS).unwrap();
    let lines = sample.lines().take(1).chain(sample.lines().skip(1 + rows.start).take(rows.len()));
    lines.map(|line| line.split(',').take(1 + columns).collect::<Vec<_>>().join(",") + "\n").collect()
}

fn counts(files: &str) -> Vec<u64> {
    json(&format!("inspect {files}"))["series"]
        .as_array()
        .unwrap()
        .iter()
        .map(|one| one["count"].as_u64().unwrap())
        .collect()
}

#[test]
fn names_give_roles_where_the_numbers_bear_them_out() {
    let cases = [
        ("x", "3 Mo|DGS10|US10Y|^TNX|Euribor|Bund yield", 3.0, "yield"),
        ("United States 10-Year Bond Yield", "Price", 3.0, "yield"),
        ("x", "EURUSD=X|USD/JPY|DEXUSEU|JPY=X|GBP", 1.2, "exchange-rate"),
        ("x", "^VIX|VIXCLS|Implied volatility", 18.0, "volatility"),
        ("x", "3M|High Yield|BTC-USD|NOK|VIXY|Min Volatility|Dollar Tree|Treasury 20 Year ETF", 18.0, "asset"),
        ("F_5y", "Close", 12.0, "asset"),
        ("gold", "USD|10 Yr", 1800.0, "asset"),
    ];
    for (stem, headings, level, role) in cases {
        let values: Vec<f64> = stock_prices(3)[..30].iter().map(|price| price * level / 55.0).collect();
        for heading in headings.split('|') {
            let path = file(&format!("{}.csv", stem.replace(' ', "_")), dated_table(&[(heading, &values)]));
            assert_eq!(json(&format!("inspect {path}"))["series"][0]["role"], role, "{stem}: {heading}");
        }
    }
}

#[test]
fn yields_and_rates_beside_prices_are_not_held_until_asked_for() {
    let beside = format!("{STOCKS} {CURVE} samples/euro-rates.csv");
    assert_eq!(historical(&beside), historical(STOCKS));
    let notes = json(&format!("var {beside} --method historical"))["notes"].take();
    assert_mentions(notes, &["Left out: 3 Mo, 2 Yr, 10 Yr and 30 Yr (yield); USD, GBP, JPY and CHF (exchange rate)"]);
    let weights = file("weights.csv", "name,weight\nAAPL,0.2\nJPM,0.2\nJNJ,0.2\nWMT,0.2\nGBP,0.2");
    let changed = historical(&format!("{beside} --set role.gbp=asset --set role.XOM=unused"));
    assert_eq!(changed, historical(&format!("{beside} --positions {weights}")));
    assert_mentions(refusal(&format!("var {STOCKS} --set role.XOM=bond")), &["exchange-rate"]);
    assert_mentions(&json(&format!("var {STOCKS} --method normal --set role.XON=unused"))["notes"], &["Did you mean"]);
}

#[test]
fn a_curve_alone_is_held_through_a_bond() {
    let report = json(&format!("var {CURVE} --method historical"));
    assert_mentions(&report["notes"], &["look like yields", "10-year bond", "Bond,1000,bond,10 Yr,4%,10"]);
    let own = file("bond.csv", "name,value,type,underlying,coupon,maturity\nBond,100000,bond,10 Yr,4%,10");
    assert_eq!(report["results"][0]["var"], historical(&format!("{CURVE} --positions {own}")));
}

#[test]
fn a_renamed_series_answers_to_both_names() {
    let renamed = format!("{STOCKS} --set name.AAPL=Apple");
    let wanted = historical(&format!("{STOCKS} --hold AAPL=10"));
    assert_eq!(
        [historical(&format!("{renamed} --hold Apple=10")), historical(&format!("{renamed} --hold AAPL=10"))],
        [wanted.clone(), wanted]
    );
    assert_eq!(json(&format!("inspect {renamed}"))["series"][0]["name"], "Apple");
    assert_mentions(refusal(&format!("inspect {STOCKS} --set name.APL=Apple")), &["Did you mean \"AAPL\""]);
}

#[test]
fn files_that_continue_each_other_are_one_history() {
    let bare = |text: String| text.replace("AAPL", "Close");
    let cases = [
        (5, vec![file("old.csv", part(0..200, 5)), file("new.csv", part(190..300, 5))]),
        (5, vec![file("today.csv", part(299..300, 5)), file("so-far.csv", part(0..299, 5))]),
        (1, vec![file("a.csv", part(0..100, 1)), file("c.csv", part(200..300, 1)), file("b.csv", part(100..200, 1))]),
        (1, vec![file("AAPL_2013.csv", bare(part(0..252, 1))), file("AAPL_2014.csv", bare(part(252..300, 1)))]),
        (1, vec![file("apple.csv", bare(part(0..299, 1))), file("download.csv", bare(part(299..300, 1)))]),
    ];
    for (columns, files) in cases {
        let files = files.join(" ");
        assert_eq!(counts(&files), vec![300; columns], "{files}");
        assert_eq!(historical(&files), historical(&file("whole.csv", part(0..300, columns))));
    }
}

#[test]
fn where_files_disagree_the_later_wins_and_that_is_said() {
    let old = file("old.csv", "Date,AAA,BBB\n2024-01-15,10,40\n2024-01-16,11,44\n2024-01-17,12,42\n2024-01-18,13,48");
    let new = file("new.csv", "Date,AAA,BBB\n2024-01-16,11,22\n2024-01-17,12,21\n2024-01-18,13.5,24\n2024-01-19,14,25");
    for files in [format!("{old} {new}"), format!("{new} {old}")] {
        let report = json(&format!("var {files} --method historical --hold AAA=1 --set to=2024-01-18"));
        assert_near(&report["value"], 13.5, 0.0);
        assert_mentions(
            &report["notes"],
            &["disagree on 1 of the 3 dates", "2024-01-18 (13 and 13.5)", "later file, new.csv"],
        );
        let read = json(&format!("inspect {files}"));
        assert_near(&read["series"][1]["first"]["value"], 20.0, 1e-12);
        assert_mentions(&read["notes"], &["multiplied by 0.5"]);
    }
    assert_eq!(counts(&format!("{old} {new} --join no")), [4; 4]);
}

#[test]
fn one_new_day_is_read_as_the_file_that_it_continues() {
    let rows: String =
        (1..=28).map(|day| format!("{day:02}/02/2024,{}\n", f64::from(day * 7 % 11 - 5) / 4.0)).collect();
    let files =
        [file("fund.csv", format!("Date,Fund A\n{rows}")), file("new.csv", "Date,Fund A\n01/03/2024,0.05")].join(" ");
    let last = json(&format!("inspect {files}"))["series"][0]["last"].take();
    assert_eq!((&last["date"], number(&last["value"])), (&"2024-03-01".into(), 0.0005));
}

#[test]
fn different_securities_stay_apart_however_they_are_named() {
    let table = |heading: &str, stock: usize, days: usize| dated_table(&[(heading, &stock_prices(stock)[..days])]);
    for (names, heading, days) in
        [(["stock1", "stock2"], "Close", 100), (["stock_1", "stock_2"], "Close", 40), (["a", "b"], "Kurz", 100)]
    {
        let [one, other] = names.map(|name| format!("{name}.csv"));
        let files = [file(&one, table(heading, 3, 100)), file(&other, table(heading, 4, days))].join(" ");
        assert_eq!(counts(&files), [100, days as u64]);
    }
}

#[test]
fn an_analysis_of_version_1_opens_by_the_names_that_it_had() {
    let analysis = |holdings: Value, files: &[(&str, String)]| {
        let files: Vec<Value> = files
            .iter()
            .map(|(name, text)| serde_json::json!({"name": name, "role": "history", "text": text}))
            .collect();
        let saved = serde_json::json!({"format": "tailgauge-analysis", "version": 1, "inputs": {"holdings": holdings, "method": "historical"}, "files": files});
        json(&format!("run {}", file("saved.json", saved.to_string())))["value"].take()
    };
    let holding = |name: &str| serde_json::json!([{"name": name, "size": {"units": 1.0}}]);
    let (last, nothing) = (stock_prices(1)[59], serde_json::json!([]));
    assert_near(&analysis(holding("apple"), &[("apple.csv", part(0..60, 1))]), last, 0.0);
    assert_near(
        &analysis(holding("AAPL (b.csv)"), &[("a.csv", part(0..30, 2)), ("b.csv", part(20..60, 2))]),
        last,
        0.0,
    );
    for path in [CURVE, "samples/euro-rates.csv", "tests/fixtures/cases/01a-derived-columns.csv"] {
        assert_near(&analysis(nothing.clone(), &[("x.csv", std::fs::read_to_string(path).unwrap())]), 1e5, 1e-6);
    }
}
