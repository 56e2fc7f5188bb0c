//! Published figures, edge cases, and the driver's promises.

use super::{frequency::Counts, *};
use crate::{
    basics::{Confidence, Options, Settings},
    market::{Factor, Frequency, Market},
    methods::{self, CATALOGUE, Entry, Forecaster, Method, Model, Refit},
    portfolio::{Book, Holding, Size},
    stats::random::Random,
};

fn assess(days: usize, level: f64, is_hit: impl Fn(usize) -> bool) -> Assessment {
    let losses: Vec<f64> = (0..days).map(|day| if is_hit(day) { 2.0 + (day % 7) as f64 } else { 1.0 }).collect();
    let forecasts =
        Forecasts { confidence: Confidence::new(level).unwrap(), var: vec![1.0; days], es: vec![3.0; days] };
    let transforms: Vec<f64> = (0..days).map(|day| if is_hit(day) { 1.0 - 1e-15 } else { 0.3 }).collect();
    Assessment::new(&losses, &forecasts, Depth::Everything(Some((&transforms, &Transforms::new(&transforms)))), 1)
}

fn statistic(assessment: &Assessment, test: TestId) -> f64 {
    assessment.tests[&test].statistic.unwrap()
}

#[test]
fn stalmachs_coverage_table_is_reproduced() {
    for (count, kupiec, independence) in
        [(1, 18.497, 0.008), (2, 14.127, 0.032), (4, 8.185, 0.131), (13, 0.021, 1.433), (14, 0.183, 1.669)]
    {
        let found = assess(250, 0.95, |day| day % 10 == 5 && day / 10 < count);
        assert_eq!((found.violations, found.acceptance_range), (count, [6, 20]));
        assert!((statistic(&found, TestId::Kupiec) - kupiec).abs() < 0.0005);
        assert!((statistic(&found, TestId::Independence) - independence).abs() < 0.0005);
    }
}

#[test]
fn no_violations_have_a_statistic_and_the_light_has_basels_zones() {
    let none = assess(250, 0.99, |_| false);
    assert!((statistic(&none, TestId::Kupiec) - 5.0252).abs() < 0.00005);
    assert!(none.tests[&TestId::Independence].reason.is_some());
    let rare = Counts::new(503, 0.001).kupiec(0);
    assert!((rare.statistic.unwrap() - 1.0065).abs() < 0.00005 && (rare.p_value.unwrap() - 0.3157).abs() < 0.00005);
    let lights =
        [4, 5, 9, 10].map(|count| Light::new(count, 250, 0.01)).map(|light| (light.zone, light.multiplier.unwrap()));
    assert_eq!(lights, [(Zone::Green, 3.0), (Zone::Yellow, 3.4), (Zone::Yellow, 3.85), (Zone::Red, 4.0)]);
}

#[test]
fn extreme_records_give_a_finite_result_or_a_reason() {
    for (days, every) in
        [1, 3, 250, 10_000].into_iter().flat_map(|days| [1, 100, usize::MAX].map(|every| (days, every)))
    {
        for (test, finding) in assess(days, 0.99, |day| (day + 1) % every == 0).tests {
            let is_sound = finding.statistic.is_some_and(f64::is_finite)
                && finding.best_p_value().is_some_and(|p_value| (0.0..=1.0).contains(&p_value));
            assert!(is_sound != finding.reason.is_some(), "{days} days, every {every}: {test:?} {finding:?}");
        }
    }
    let all = assess(10_000, 0.99, |_| true);
    assert!((statistic(&all, TestId::Kupiec) - 20_000.0 * 100.0_f64.ln()).abs() < 1e-6 && !all.passes_coverage());
    assert!(statistic(&assess(10_000, 0.99, |day| day % 100 == 50), TestId::Kupiec) < 1e-9);
}

#[test]
fn the_model_confidence_set_agrees_with_arch() {
    let wanted: serde_json::Value = serde_json::from_str(include_str!("../../tests/expected/backtest.json")).unwrap();
    let rows: Vec<Vec<&str>> =
        include_str!("../../samples/us-stocks.csv").lines().map(|line| line.split(',').collect()).collect();
    let sizes = |column: usize| {
        let prices: Vec<f64> = rows[rows.len() - 126..].iter().map(|row| row[column].parse().unwrap()).collect();
        prices.windows(2).map(|pair| (pair[1] / pair[0] - 1.0).abs()).collect()
    };
    for (name, p_value) in
        rows[0][1..].iter().zip(selection::confidence_set(&(1..=5).map(sizes).collect::<Vec<_>>(), 1))
    {
        // Three standard errors of a p-value from 1,000 resamples, and at least two resamples.
        let wanted = wanted["confidence_set"][name].as_f64().unwrap();
        assert!(
            (p_value - wanted).abs() <= (3.0 * (wanted * (1.0 - wanted) / 1000.0).sqrt()).max(0.002),
            "{name}: {p_value}"
        );
    }
}

/// Prices in whole cents, so that losses tie, with volatility that clusters.
fn prices(seed: u64, count: usize) -> Vec<f64> {
    let (mut random, mut variance, mut price) = (Random::new(seed), 1e-4_f64, 20.0_f64);
    let next = |_| {
        let movement = variance.sqrt() * random.normal() * (0.3 * random.normal()).exp();
        (variance, price) = (5e-6 + 0.1 * movement * movement + 0.83 * variance, price * (1.0 + movement));
        (price * 100.0).round() / 100.0
    };
    (0..count).map(next).collect()
}

fn market(columns: Vec<Vec<f64>>) -> Market {
    let factors = columns.into_iter().map(|levels| Factor::from_prices("A", "", levels)).collect();
    Market { dates: None, frequency: Frequency::Undated, factors, notes: Vec::new(), is_assumed: false }
}

fn settings(pairs: &[(&str, &str)]) -> Settings {
    pairs.iter().map(|(key, value)| ((*key).to_owned(), (*value).to_owned())).collect()
}

fn forecaster(entry: &'static Entry, settings: &Settings) -> Forecaster {
    let mut model = Model::new(Method::of(entry));
    settings.iter().for_each(|(key, text)| model.set(key, text).unwrap());
    Forecaster::of(&model, &[Confidence::USUAL[1], Confidence::DEFAULT]).unwrap()
}

fn two_stocks() -> Book {
    Book::of(vec![Holding::asset("A", 0, Size::Units(100.0)), Holding::asset("B", 1, Size::Value(-700.0))])
}

#[test]
fn no_method_looks_ahead() {
    let (settings, crash) = (settings(&[("refit", "3"), ("paths", "1000")]), 5);
    let calm = market(vec![prices(1, 509), prices(2, 509)]);
    let mut crashed = prices(1, 509);
    crashed[501 + crash..].iter_mut().for_each(|price| *price *= 0.6);
    let crashed = market(vec![crashed, prices(2, 509)]);
    let plan = Plan::of(&calm, 500, 1, &Schedule::read(&settings).unwrap()).unwrap();
    for entry in CATALOGUE {
        let var = |market| {
            Track::run(&mut forecaster(entry, &settings), market, &two_stocks(), &plan, false)
                .unwrap()
                .levels
                .remove(0)
                .unwrap()
                .var
        };
        let (before, after) = (var(&calm), var(&crashed));
        assert_eq!(before[..=crash], after[..=crash], "{}", entry.id);
        assert_ne!(before[crash + 1], after[crash + 1], "{}", entry.id);
    }
}

#[test]
fn refitting_every_period_equals_starting_from_scratch() {
    for (seed, window_type) in [(3, "rolling"), (5, "expanding"), (7, "rolling")] {
        let settings = settings(&[("refit", "1"), ("paths", "1000"), ("window-type", window_type)]);
        let market = market(vec![prices(seed, 507), prices(seed + 1, 507)]);
        let plan = Plan::of(&market, 500, 1, &Schedule::read(&settings).unwrap()).unwrap();
        for entry in CATALOGUE {
            let rolled = Track::run(&mut forecaster(entry, &settings), &market, &two_stocks(), &plan, false)
                .unwrap()
                .levels
                .remove(0)
                .unwrap();
            for (day, var) in rolled.var.iter().enumerate() {
                let fresh = forecaster(entry, &settings)
                    .forecast(&market, &two_stocks(), plan.periods(day), Refit::Fresh)
                    .unwrap();
                // The optimisers' tolerance.
                assert!((fresh.var(rolled.confidence).unwrap() / var - 1.0).abs() < 1e-4, "{} on day {day}", entry.id);
            }
        }
    }
}

#[test]
fn sliding_equals_working_each_day_out_anew() {
    let (historical, mut random) = (methods::find("historical").unwrap(), Random::new(9));
    let mut slid = 0;
    for seed in 0..36 {
        let choices = [
            ("basis", ["simple", "log", "change"][seed % 3]),
            ("quantile", ["rank", "lower", "excel"][random.below(3)]),
        ];
        let (settings, count) = (settings(&choices), 1 + seed / 3 % 2);
        let size = [Size::Units(-3.0), Size::Value(50.0)][seed / 6 % 2];
        let market = market((0..count).map(|column| prices((2 * seed + column) as u64, 700)).collect());
        let book = Book::of((0..count).map(|factor| Holding::asset("A", factor, size)).collect());
        let plan = Plan::of(&market, 2 + random.below(300), 1, &Schedule::read(&settings).unwrap()).unwrap();
        let Some(quick) = sliding::run(&mut forecaster(historical, &settings), &market, &book, &plan, true).unwrap()
        else {
            continue;
        };
        let plain = Track::day_by_day(&mut forecaster(historical, &settings), &market, &book, &plan, true).unwrap();
        let numbers = |track: &Track| {
            let levels = track.levels.iter().flatten().flat_map(|level| [&level.var[..], &level.es[..]].concat());
            levels.chain(track.losses.iter().chain(&track.transforms).copied()).collect::<Vec<f64>>()
        };
        assert_eq!((numbers(&quick).len(), &quick.notes), (numbers(&plain).len(), &plain.notes));
        assert!(
            numbers(&quick).iter().zip(numbers(&plain)).all(|(quick, plain)| (quick - plain).abs() < 1e-9),
            "seed {seed}"
        );
        slid += 1;
    }
    assert_eq!(slid, 24);
}
