//! Real files from brokers, data sites and spreadsheets, read with no option set.

use serde_json::Value;

use crate::support::{assert_mentions, assert_near, assert_relative, json};

const DATA: &str = "../shared/data";

#[test]
#[ignore = "needs the reference data"]
fn every_export_gives_its_known_series() {
    let expected: Value =
        serde_json::from_slice(&std::fs::read(format!("{DATA}/exports-expected.json")).unwrap()).unwrap();
    let files = expected.as_object().unwrap();
    assert_eq!(files.len(), 25);
    for (file, wanted) in files {
        let report = json(&format!("inspect {DATA}/exports/{file}"));
        let all = report["series"].as_array().unwrap();
        for wanted in wanted.as_array().unwrap() {
            let found = all
                .iter()
                .find(|series| series["name"] == wanted["name"] || (wanted["name"].is_null() && all.len() == 1));
            let found = found.unwrap_or_else(|| panic!("{file} gives {report}"));
            let column = if wanted["column"] == "fifth column" { &"Column 5".into() } else { &wanted["column"] };
            assert_eq!(
                (&found["column"], &found["kind"], &found["count"]),
                (column, &wanted["kind"], &wanted["count"]),
                "{file}"
            );
            for end in ["first", "last"] {
                assert_eq!(found[end]["date"], wanted[end]["date"], "{file}");
                assert_relative(&found[end]["value"], &wanted[end]["value"], 1e-11);
            }
        }
    }
}

#[test]
#[ignore = "needs the reference data"]
fn the_study_files_are_read_as_published() {
    let read = |file: &str| json(&format!("inspect {DATA}/studies/{file}.csv"));
    let returns = read("dem2gbp");
    let series = &returns["series"][0];
    assert_eq!(
        (&series["kind"], &series["count"], &series["first"]["date"]),
        (&"return".into(), &1974.into(), &Value::Null)
    );
    assert_near(&series["first"]["value"], 0.001_253_328_6, 1e-15);
    assert_mentions(&returns["notes"], &["returns in per cent", "no dates"]);
    for (file, count, frequency) in [
        ("four-stocks-2017-2021", 4, "daily"),
        ("nasdaq-2014-2017", 6, "daily"),
        ("mcd-monthly-2000-2015", 1, "monthly"),
    ] {
        let report = read(file);
        let all = report["series"].as_array().unwrap();
        let rows = std::fs::read_to_string(format!("{DATA}/studies/{file}.csv")).unwrap().lines().count() - 1;
        assert_eq!(all.len(), count);
        assert!(
            all.iter()
                .all(|series| series["kind"] == "price" && series["frequency"] == frequency && series["count"] == rows)
        );
    }
}

#[test]
#[ignore = "needs the reference data"]
fn the_negative_oil_price_is_kept_and_reported() {
    let report = json(&format!("inspect {DATA}/exports/fred-wti-dot.csv"));
    assert_mentions(&report["notes"], &["−36.98 on 2020-04-20"]);
    let options = "--hold fred-wti-dot=1 --method historical --set basis=change --set to=2020-04-20";
    assert_near(&json(&format!("var {DATA}/exports/fred-wti-dot.csv {options}"))["value"], -36.98, 1e-12);
}
