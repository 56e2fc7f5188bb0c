//! A file on either side of each threshold by which files are read.

mod recipe;

use serde_json::Value;
use tailgauge::internal::{Identity, Position, Size, identify};

use crate::support::{file, run};

/// Says in sentences how the file of a recipe is read.
fn reading(recipe: &str) -> String {
    let text = recipe::text(recipe);
    let path = file(&format!("{}.csv", recipe::option(recipe, "file").unwrap_or("x")), &text);
    if recipe::option(recipe, "forecasts").is_some() {
        return report(&format!("backtest --forecasts {path} --set tests=coverage"));
    }
    match identify(&path, text.as_bytes()) {
        Ok(Identity::History) => report(&format!("inspect {path}")),
        Ok(Identity::Forecasts) => "a file of forecasts".to_owned(),
        Ok(Identity::Scenarios(_)) => "a file of scenarios".to_owned(),
        Ok(Identity::Positions(positions)) => positions.iter().map(holding).collect(),
        Err(error) => error.to_string(),
    }
}

fn holding(position: &Position) -> String {
    let measure = match position.size {
        Size::Units(_) => "units",
        Size::Value(_) => "value",
        Size::Weight(_) => "weight",
    };
    let expiry = position.terms.get("expiry").map_or("never", String::as_str);
    format!("{} is held in {measure} and expires {expiry}\n", position.name)
}

/// Returns a command's series and notes, or its refusal.
fn report(arguments: &str) -> String {
    let output = run(&format!("{arguments} --json"));
    if output.status.code() == Some(2) {
        return String::from_utf8(output.stderr).unwrap();
    }
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let series = report["series"].as_array().into_iter().flatten().map(|series| {
        let [name, role, kind] = ["name", "role", "kind"].map(|field| series[field].as_str().unwrap());
        let article = if role.starts_with(['a', 'e']) { "an" } else { "a" };
        format!("{name} is {}\n", series["reason"].as_str().unwrap_or(&format!("{article} {role} of kind {kind}")))
    });
    let notes = report["notes"].as_array().unwrap().iter().map(|note| format!("{}\n", note.as_str().unwrap()));
    series.chain(notes).collect()
}

#[test]
fn files_on_either_side_of_a_threshold_are_read_differently() {
    let mut faults = String::new();
    for block in include_str!("pairs.txt").split("\n\n").skip(1) {
        let [name, recipe, below, above] = block.lines().collect::<Vec<_>>()[..] else { panic!("{block} is no pair") };
        let [below, above] = [below, above].map(|side| side.split_once(": ").unwrap());
        assert_ne!(below.1, above.1, "{name}");
        for ((number, own), (_, other)) in [(below, above), (above, below)] {
            let reading = reading(&recipe.replace("{}", number));
            if (own != "-" && !reading.contains(own)) || (other != "-" && reading.contains(other)) {
                faults += &format!("{name} at {number} should say <{own}> and not <{other}>:\n{reading}\n");
            }
        }
    }
    assert!(faults.is_empty(), "{faults}");
}
