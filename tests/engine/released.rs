//! What a release accepted and answered still holds. `scripts/reference/released.py` records it.

use serde_json::{Value, json};

use crate::support::*;

/// The recording has this in place of a sentence, which may be reworded.
const ANY_TEXT: &str = "*";

/// Lists where `found` departs from `released`. It may have more fields, and longer lists, as only their starts
/// are recorded. The tolerance is relative, but for numbers that are next to nothing.
fn departures(path: &str, found: Option<&Value>, released: &Value, tolerance: f64) -> Vec<String> {
    let Some(found) = found else { return vec![format!("{path} is missing")] };
    let within =
        |key: &dyn std::fmt::Display, found, released| departures(&format!("{path}/{key}"), found, released, tolerance);
    let is_kept = match (found, released) {
        (Value::Object(found), Value::Object(released)) => {
            return released.iter().flat_map(|(key, field)| within(key, found.get(key), field)).collect();
        }
        (Value::Array(found), Value::Array(released)) => {
            return released.iter().enumerate().flat_map(|(at, item)| within(&at, found.get(at), item)).collect();
        }
        (Value::String(_), _) if released == ANY_TEXT => true,
        _ if found.is_f64() && released.is_f64() => {
            (number(found) - number(released)).abs() <= tolerance * number(released).abs() + 1e-9
        }
        _ => found == released,
    };
    if is_kept { Vec::new() } else { vec![format!("{path} is {found}, and was {released}")] }
}

#[test]
fn every_released_json_field_keeps_its_type_and_value() {
    let mut faults = Vec::new();
    for case in items(&expected("released")["answers"]) {
        let arguments = case["arguments"].as_str().unwrap();
        let found = json(arguments);
        assert!(found["notes"].as_array().unwrap().iter().all(Value::is_string), "{arguments}");
        faults.extend(departures(&format!("{arguments}: "), Some(&found), &case["answer"], number(&case["tolerance"])));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn every_released_flag_and_setting_is_accepted() {
    let released = expected("released");
    // An unknown flag is refused before the help is printed.
    for flag in items(&released["flags"]) {
        assert_mentions(printed(&format!("{} --help", flag.as_str().unwrap())), &["Usage"]);
    }
    for setting in items(&released["settings"]) {
        let found = json(&format!("inspect {STOCKS} --set {}", setting.as_str().unwrap()));
        assert_eq!(found["series"][0]["name"], "AAPL");
    }
}

#[test]
fn a_lost_field_or_another_type_or_value_is_a_departure_and_an_addition_is_not() {
    let released = json!({"days": 5, "es": null, "rows": [{"var": 2.0, "error": ANY_TEXT}]});
    let against = |found: Value| departures("", Some(&found), &released, 1e-6);
    let kept = json!({"days": 5, "es": null, "new": 1, "rows": [{"var": 2.000_001, "error": "Reworded."}, {}]});
    assert_eq!(against(kept), [""; 0]);
    assert_eq!(
        against(json!({"days": 5.0, "rows": [{"var": 2.001, "error": null}]})),
        [
            "/days is 5.0, and was 5",
            "/es is missing",
            "/rows/0/error is null, and was \"*\"",
            "/rows/0/var is 2.001, and was 2.0"
        ]
    );
}
