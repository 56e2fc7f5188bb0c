//! What every method must meet or else warn of, on books with hedges, jumps, stale prices and levels near zero.
//! The default must meet them.

use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

use super::*;

#[derive(Clone, Copy, Debug)]
enum Trait {
    Plain,
    Jumps,
    Stale,
    NearZero,
}

const TRAITS: [Trait; 4] = [Trait::Plain, Trait::Jumps, Trait::Stale, Trait::NearZero];
const FOLLOWERS: &str =
    "adaptive,filtered,age-weighted,volatility-weighted,correlation-weighted,ewma,garch,garch-evt,caviar";

fn series(seed: u64, length: usize, kind: Trait) -> Vec<f64> {
    let start = (seed % 1900) as usize;
    let mut returns = returns_of(&stock_prices(1 + seed as usize % 5)[start..=start + length]);
    for (gain, luck) in returns.iter_mut().zip(normals(seed, length, 1.0)) {
        *gain = match kind {
            Trait::Jumps if luck.abs() > 2.5 => 0.1 * luck,
            Trait::Stale if luck < 0.3 => 0.0,
            Trait::NearZero => (15.0 * *gain).exp_m1(),
            _ => *gain,
        };
    }
    compounded(&returns)
}

fn tracking(levels: &[f64], seed: u64) -> Vec<f64> {
    levels.iter().zip(normals(seed, levels.len(), 0.001)).map(|(level, error)| level * error.exp()).collect()
}

/// Each row, with whether a warning or refusal qualifies it.
fn rows(arguments: &str) -> (Value, Vec<(Value, bool)>) {
    let arguments = format!("{arguments} --set paths=2000");
    let (found, said) = (report(&arguments), printed(&format!("var {arguments} --set bootstrap=0")));
    let qualified = |row: &Value| {
        let is_warned = said.contains(&format!("Warning: {}: ", row["method"].as_str().unwrap()));
        (row.clone(), row["method"] != "adaptive" && (is_warned || row["error"].is_string()))
    };
    (found["value"].clone(), found["results"].as_array().unwrap().iter().map(qualified).collect())
}

proptest! {
    #![proptest_config(Config { cases: 6, rng_seed: RngSeed::Fixed(2), max_shrink_iters: 0, failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_book_that_never_gains_or_loses_has_no_risk(
        seed in 0..10_000_u64,
        horizon in prop::sample::select(vec![1, 10]),
        basis in prop::sample::select(vec!["simple", "log"]),
    ) {
        for kind in TRAITS {
            let [first, second] = [seed, seed + 1].map(|seed| series(seed, 300, kind));
            let mix: Vec<f64> = returns_of(&first).iter().zip(returns_of(&second)).map(|(one, other)| 0.25 * one + 0.75 * other).collect();
            let files = prices(&[("A", &first), ("B", &second), ("Mix", &compounded(&mix))]);
            let book = positions("name,value\nA,25000\nB,75000\nMix,-100000");
            for (row, _) in rows(&format!("{files} {book} --method all --horizon {horizon} --set basis={basis}")).1 {
                prop_assert!(row["var"] == 0.0 && row["es"] == 0.0, "{kind:?} {row}");
            }
        }
    }

    #[test]
    fn es_never_exceeds_what_the_book_can_lose(
        seed in 0..10_000_u64,
        horizon in prop::sample::select(vec![1, 10, 250]),
        confidence in prop::sample::select(vec![0.975, 0.99, 0.999]),
    ) {
        for kind in TRAITS {
            let files = prices(&[("A", &series(seed, 300, kind)), ("B", &series(seed + 1, 300, kind))]);
            // The short is covered, so the book is still all paid for.
            let book = positions("name,value\nA,70000\nB,40000\nA,-10000");
            let (value, rows) = rows(&format!("{files} {book} --method all --horizon {horizon} --confidence {confidence}"));
            for (row, is_qualified) in rows {
                let largest = row["es"].as_f64().or(row["var"].as_f64());
                prop_assert!(is_qualified || largest.is_some_and(|largest| largest <= number(&value) * (1.0 + 1e-9)), "{kind:?} {row}");
            }
        }
    }

    #[test]
    fn a_record_loss_does_not_lower_the_var_of_a_method_that_follows_volatility(
        seed in 0..10_000_u64,
        length in 120..500_usize,
        excess in prop::sample::select(vec![1.05, 1.5, 8.0]),
        is_hedged: bool,
    ) {
        for kind in TRAITS {
            let mut own = series(seed, length, kind);
            let mut hedge = tracking(&own, seed);
            let losses = returns_of(&own).into_iter().zip(returns_of(&hedge));
            let worst = losses.map(|(own, hedge)| if is_hedged { hedge - own } else { -own }).fold(0.0, f64::max);
            let book = positions(if is_hedged { "name,value\nA,1e5\nB,-1e5" } else { "name,value\nA,1e5" });
            let figures = |own: &[f64], hedge: &[f64]| rows(&format!("{} {book} --method {FOLLOWERS}", prices(&[("A", own), ("B", hedge)]))).1;
            let before = figures(&own, &hedge);
            own.push(own[length] * (1.0 - (excess * worst).min(0.5 + 0.5 * worst)));
            hedge.push(hedge[length]);
            for ((before, _), (after, is_qualified)) in before.iter().zip(figures(&own, &hedge)) {
                prop_assert!(is_qualified || before["var"].is_null() || number(&after["var"]) >= number(&before["var"]), "{kind:?} {before} {after}");
            }
        }
    }

    #[test]
    fn splitting_a_holding_in_two_changes_nothing(
        seed in 0..10_000_u64,
        part in 1..99_i32,
        options in prop::sample::select(vec!["", "--horizon 10", "--horizon 10 --set basis=log", "--set basis=change"]),
    ) {
        for kind in TRAITS {
            let own = series(seed, 300, kind);
            let files = prices(&[("A", &own), ("B", &tracking(&own, seed)), ("C", &series(seed + 1, 300, kind))]);
            let [whole, split] = ["A,100000".to_owned(), format!("A,{}\nA,{}", 1000 * part, 1000 * (100 - part))].map(|held| {
                let book = positions(&format!("name,value\nB,-80000\n{held}\nC,20000"));
                report(&format!("{files} {book} --method all --set paths=2000 {options}"))["results"].take()
            });
            for (whole, split) in whole.as_array().unwrap().iter().zip(split.as_array().unwrap()) {
                for measure in ["var", "es"] {
                    let gap = |whole: f64| (number(&split[measure]) - whole).abs() / whole.abs().max(1.0);
                    prop_assert!(whole[measure].as_f64().map_or(split[measure].is_null(), |whole| gap(whole) < 1e-4), "{kind:?} {whole} {split}");
                }
            }
        }
    }
}
