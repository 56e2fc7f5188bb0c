//! A saved analysis opens on the method that it was computed with.

use super::*;
use crate::page::{Page, saved_again};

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
        let again = saved_again(&std::fs::read(path).unwrap());
        assert_eq!((again["version"].as_u64(), again["inputs"]["method"].as_str()), (Some(2), Some(method)));
    }
}

#[test]
fn version_2_names_its_method() {
    let path = format!("{FOLDER}/version-2.json");
    assert_eq!(json(&format!("run {path}"))["results"][0]["method"], "adaptive");
    let bytes = std::fs::read(path).unwrap();
    let saved: Value = serde_json::from_slice(&bytes).unwrap();
    assert_eq!(saved_again(&bytes), saved);
    // No method was chosen on this page.
    assert_eq!(Page::of(saved["files"][0]["text"].as_str().unwrap()).saved()["inputs"], saved["inputs"]);
}
