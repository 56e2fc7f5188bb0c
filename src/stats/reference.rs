//! For tests: the samples and the results of the scripts in `scripts/reference`.

use serde_json::Value;

use super::fitting::Fit;

pub fn expected(name: &str) -> Value {
    serde_json::from_slice(&std::fs::read(format!("tests/expected/{name}.json")).unwrap()).unwrap()
}

pub fn sample(name: &str) -> Vec<f64> {
    numbers(&expected("samples")[name])
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().filter(|list| !list.is_empty()).unwrap()
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

pub fn numbers(value: &Value) -> Vec<f64> {
    list(value).iter().map(number).collect()
}

pub fn values(parameters: Vec<(&str, f64)>) -> Vec<f64> {
    parameters.into_iter().map(|(_, value)| value).collect()
}

pub fn scaled(sample: &[f64], factor: f64) -> Vec<f64> {
    sample.iter().map(|value| value * factor).collect()
}

#[track_caller]
pub fn assert_near(found: f64, wanted: f64, tolerance: f64, context: impl std::fmt::Debug) {
    assert!((found - wanted).abs() <= tolerance, "{found} is not within {tolerance} of {wanted}: {context:?}");
}

#[track_caller]
pub fn assert_relative(found: f64, wanted: f64, tolerance: f64, context: impl std::fmt::Debug) {
    assert_near(found, wanted, tolerance * wanted.abs(), context);
}

#[track_caller]
pub fn assert_all_near(found: &[f64], wanted: &[f64], tolerance: f64, context: impl std::fmt::Debug) {
    assert_eq!(found.len(), wanted.len(), "{context:?}");
    for (found, wanted) in found.iter().zip(wanted) {
        assert_near(*found, *wanted, tolerance, &context);
    }
}

/// A fit must reach the reference's likelihood. One far above it would be of another model.
#[track_caller]
pub fn assert_reaches<Model: std::fmt::Debug>(fit: &Fit<Model>, wanted: &Value) {
    let gain = fit.log_likelihood - number(wanted);
    assert!((-1e-6..0.05).contains(&gain), "{fit:?} against {wanted}");
}
