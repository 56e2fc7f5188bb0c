//! Whether the figures are right, and say so where they are not, on data whose truth is known.

mod adaptive;
mod figures;
mod intervals;
mod properties;
mod saved;
mod settings;

use rand::SeedableRng;
use rand_distr::{Distribution, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;

use crate::support::*;

/// The normal quantile at 99%.
const Z: f64 = 2.326_347_874;
const RATES: &str = "samples/euro-rates.csv";

fn normals(seed: u64, count: usize, deviation: f64) -> Vec<f64> {
    let draws = StandardNormal.sample_iter(Xoshiro256PlusPlus::seed_from_u64(seed));
    draws.take(count).map(|draw: f64| draw * deviation).collect()
}

fn compounded(returns: &[f64]) -> Vec<f64> {
    let mut prices = vec![100.0];
    returns.iter().for_each(|gain| prices.push(prices[prices.len() - 1] * (1.0 + gain)));
    prices
}

fn returns_of(prices: &[f64]) -> Vec<f64> {
    prices.windows(2).map(|pair| pair[1] / pair[0] - 1.0).collect()
}

/// The arguments that load these prices.
fn prices(columns: &[(&str, &[f64])]) -> String {
    // One series alone takes the name of its file.
    format!("{} --kind price", file(&format!("{}.csv", columns[0].0), dated_table(columns)))
}

fn positions(table: &str) -> String {
    format!("--positions {}", file("book.csv", table))
}

/// The arguments that hold a JSON object of names and amounts of money.
fn holding(book: &Value) -> String {
    let rows: String = book.as_object().unwrap().iter().map(|(name, value)| format!("{name},{value}\n")).collect();
    positions(&format!("name,value\n{rows}"))
}

fn report(arguments: &str) -> Value {
    json(&format!("var {arguments} --set bootstrap=0"))
}

#[track_caller]
fn assert_within(found: &Value, wanted: f64, share: f64) {
    assert_near(found, wanted, share * wanted.abs());
}
