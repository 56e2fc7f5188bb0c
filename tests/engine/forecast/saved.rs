//! A saved analysis opens on the method that it was computed with.

use tailgauge::internal::{Inputs, saved};

use super::*;

const FOLDER: &str = "tests/fixtures/saved";

#[test]
fn version_1_with_no_method_keeps_its_figures_and_is_told_of_the_default() {
    // What the released command gives for these files.
    for (name, method, wanted) in [("long", "filtered", 5_656.533_329), ("short", "volatility-weighted", 7_042.666_283)]
    {
        let path = format!("{FOLDER}/version-1-{name}.json");
        let found = json(&format!("run {path}"));
        assert_eq!(found["results"][0]["method"], method);
        assert_within(&found["results"][0]["var"], wanted, 1e-9);
        assert_mentions(&found["notes"], &["The default is now adaptive"]);
        let (files, inputs) = saved::open("old.json", &std::fs::read(path).unwrap()).unwrap();
        let again: Value = serde_json::from_slice(&saved::write(files.iter(), &inputs).unwrap()).unwrap();
        assert_eq!((again["version"].as_u64(), again["inputs"]["method"].as_str()), (Some(2), Some(method)));
    }
}

#[test]
fn version_2_names_its_method() {
    let bytes = std::fs::read(format!("{FOLDER}/version-2.json")).unwrap();
    let (files, inputs) = saved::open("new.json", &bytes).unwrap();
    assert_eq!(json(&format!("run {FOLDER}/version-2.json"))["results"][0]["method"], "adaptive");
    let unnamed = saved::write(files.iter(), &Inputs { method: None, ..inputs.clone() }).unwrap();
    assert_eq!(saved::open("again.json", &unnamed).unwrap().1, inputs);
}
