//! The short cut on a large book, against forecasts that are each worked out in full.

use super::{plan::MOST_SERIES_IN_FULL, *};
use crate::{
    basics::{Confidence, Options, Settings, Topic},
    market::{Basis, Factor, Frequency, Market},
    methods::{self, Forecaster, Method, Model},
    portfolio::{Book, Holding, Size},
    stats::{
        empirical::{Empirical, QuantileRule},
        moments,
        random::Random,
    },
};

const METHODS: [&str; 3] = ["filtered", "volatility-weighted", "correlation-weighted"];
const WINDOW: usize = 400;

/// Returns prices with a common factor and volatility that clusters. `jump` multiplies the first from a row on.
fn market(series: usize, periods: usize, jump: Option<(usize, f64)>) -> Market {
    let mut random = Random::new(4);
    let mut shock = move || random.normal() * (0.25 * random.normal()).exp();
    let common: Vec<f64> = (0..=periods).map(|_| shock()).collect();
    let factor = |index: usize| {
        let (mut variance, mut price) = (1e-4_f64, 100.0);
        let next = |(row, common): (usize, &f64)| {
            let movement = (0.5 * variance).sqrt() * (common + shock());
            variance = 3e-6 + 0.08 * movement * movement + 0.88 * variance;
            price *= (1.0 + movement) * jump.filter(|(at, _)| index == 0 && row == *at).map_or(1.0, |(_, ratio)| ratio);
            price
        };
        Factor::from_prices("A", "", common.iter().enumerate().map(next).collect::<Vec<_>>())
    };
    let factors = (0..series).map(factor).collect();
    Market { dates: None, frequency: Frequency::Undated, factors, notes: Vec::new(), is_assumed: false }
}

fn settings(pairs: &[(&str, &str)]) -> Settings {
    pairs.iter().map(|(key, value)| ((*key).to_owned(), (*value).to_owned())).collect()
}

fn plan(market: &Market, horizon: usize, settings: &Settings) -> Plan {
    Plan::of(market, WINDOW, horizon, &Schedule::read(settings).unwrap()).unwrap()
}

/// Backtests one unit of each series at 95% and 99%.
fn run(method: &str, market: &Market, plan: &Plan, settings: &Settings) -> Track {
    let mut model = Model::new(Method::of(methods::find(method).unwrap()));
    model.conventions.horizon = plan.horizon;
    settings.iter().for_each(|(key, text)| model.set(key, text).unwrap());
    let mut forecaster = Forecaster::of(&model, &[Confidence::USUAL[1], Confidence::DEFAULT]).unwrap();
    let holdings = (0..market.factors.len()).map(|factor| Holding::asset("A", factor, Size::Units(1.0)));
    Track::run(&mut forecaster, market, &Book::of(holdings.collect()), plan, false).unwrap()
}

/// Returns the plan that a small book would get.
fn in_full(market: &Market, horizon: usize, settings: &Settings) -> Plan {
    let mut plan = plan(market, horizon, settings);
    plan.series_refit = None;
    plan
}

fn mean_gap(quick: &[f64], full: &[f64]) -> f64 {
    quick.iter().zip(full).map(|(quick, full)| (quick / full - 1.0).abs()).sum::<f64>() / full.len() as f64
}

fn var(track: &Track) -> &[f64] {
    &track.levels[0].as_ref().unwrap().var
}

#[test]
fn refits_grow_rarer_with_the_series_unless_they_are_set() {
    let refits = |series: usize, pairs| plan(&market(series, WINDOW + 1, None), 1, &settings(pairs)).series_refit;
    let by_default = [20, 21, 200, 600].map(|series| refits(series, &[]));
    assert_eq!(by_default, [None, Some(25), Some(50), Some(125)]);
    assert_eq!(refits(600, &[("refit", "25")]), Some(25));
}

#[test]
fn the_rarest_refits_give_the_verdicts_of_forecasts_in_full() {
    let (market, usual) = (market(MOST_SERIES_IN_FULL + 1, WINDOW + 750, None), Settings::new());
    // At its default decay, the last method refuses any book that is refitted less often than this.
    for (method, refit) in METHODS.into_iter().zip(["125", "125", "25"]) {
        let quick = run(method, &market, &plan(&market, 1, &settings(&[("refit", refit)])), &usual);
        let full = run(method, &market, &in_full(&market, 1, &usual), &usual);
        assert_eq!(quick.losses, full.losses);
        for (quick_level, full_level) in quick.levels.iter().flatten().zip(full.levels.iter().flatten()) {
            let [found, wanted] =
                [quick_level, full_level].map(|level| Assessment::new(&full.losses, level, Depth::Coverage, 1));
            assert_eq!(found.passes_coverage(), wanted.passes_coverage(), "{method}");
            assert!(
                found.violations.abs_diff(wanted.violations) <= 3,
                "{method}: {} and {}",
                found.violations,
                wanted.violations
            );
            assert!((found.scores.pinball / wanted.scores.pinball - 1.0).abs() < 0.03, "{method}");
            let gap = mean_gap(&quick_level.var, &full_level.var);
            assert!(gap < 0.04, "{method}: {gap}");
        }
        let has_note = |track: &Track| track.notes.iter().any(|note| note.topic == Topic::Shortcut);
        assert_eq!((has_note(&quick), has_note(&full)), (true, false), "{method}");
    }
}

/// Works out Hull and White's 95% VaR on one day of a plan, with an EWMA that starts in the window of day `fitted`.
fn hull_white(market: &Market, plan: &Plan, basis: Basis, day: usize, fitted: usize) -> f64 {
    let (window, start) = (plan.periods(day), plan.periods(fitted));
    let mut losses = vec![0.0; window.len()];
    for Factor { levels, .. } in &market.factors {
        let moves = |basis: Basis| levels.windows(2).map(|pair| basis.between(pair[0], pair[1])).collect::<Vec<_>>();
        let (moves, returns) = (moves(basis), moves(if basis == Basis::Change { Basis::Simple } else { basis }));
        let mut deviations = vec![moments::standard_deviation(&returns[start.clone()]); window.end + 1];
        for period in start.start..window.end {
            deviations[period + 1] = (0.94 * deviations[period].powi(2) + 0.06 * returns[period].powi(2)).sqrt();
        }
        for (loss, period) in losses.iter_mut().zip(window.clone()) {
            let ratio = deviations[window.end] / deviations[period];
            let is_held = returns[period].abs() > 25.0 * deviations[period] && ratio > 2.0;
            let movement = moves[period] * if is_held { 1.0 } else { ratio } * (plan.horizon as f64).sqrt();
            *loss += levels[window.end] - basis.apply(levels[window.end], movement);
        }
    }
    Empirical::new(losses, QuantileRule::Rank).var(Confidence::USUAL[1])
}

#[test]
fn an_ewma_that_is_carried_forward_follows_its_formula() {
    // The jump is an outlier, which is held at its own size.
    let market = market(MOST_SERIES_IN_FULL + 1, WINDOW + 60, Some((WINDOW + 10, 1.6)));
    let cases = [(Basis::Simple, "rolling", 1), (Basis::Change, "rolling", 5), (Basis::Log, "expanding", 1)];
    for (basis, window_type, horizon) in cases {
        let settings = settings(&[("basis", basis.id()), ("window-type", window_type)]);
        let plan = plan(&market, horizon, &settings);
        let track = run("volatility-weighted", &market, &plan, &settings);
        assert_eq!(var(&track).len(), 60 / horizon);
        for (day, found) in var(&track).iter().enumerate() {
            let wanted = hull_white(&market, &plan, basis, day, day - day % (25 / horizon));
            assert!((found / wanted - 1.0).abs() < 1e-10, "{basis:?}, day {day}: {found} and {wanted}");
        }
    }
}

#[test]
fn refitting_every_period_takes_no_short_cut() {
    let (market, settings) = (market(MOST_SERIES_IN_FULL + 1, WINDOW + 4, None), settings(&[("refit", "1")]));
    for method in METHODS {
        let plans = [plan(&market, 1, &settings), in_full(&market, 1, &settings)];
        let [found, wanted] = plans.map(|plan| run(method, &market, &plan, &settings));
        assert_eq!(found, wanted, "{method}");
    }
}

#[test]
fn no_filter_that_is_carried_forward_looks_ahead() {
    let (settings, crash) = (Settings::new(), 7);
    for method in METHODS {
        let [calm, crashed] = [None, Some((WINDOW + crash + 1, 0.9))].map(|jump| {
            let market = market(MOST_SERIES_IN_FULL + 1, WINDOW + 12, jump);
            run(method, &market, &plan(&market, 1, &settings), &settings)
        });
        assert_eq!(var(&calm)[..=crash], var(&crashed)[..=crash], "{method}");
        assert!(var(&crashed)[crash + 1] > var(&calm)[crash + 1], "{method}");
    }
}
