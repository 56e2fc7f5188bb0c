//! The ways in which people work one column out from others. Each is exact but for rounding, and
//! that is what tells a copy from a fund that merely tracks another.

use std::collections::HashSet;
use std::ops::Range;

use super::{
    fit::{Fit, Signal},
    profile::{Moves, Profile, Shape},
};
use crate::import::notes::some_of;

/// Two columns are fitted to each other only if their steps have a correlation above this.
const STEP_CORRELATION: f64 = 0.5;
/// Coarse rounding hides the steps, so a correlation of their levels above this will do too.
const LEVEL_CORRELATION: f64 = 0.995;
/// The changes in a volatility have a correlation above this with the squared returns.
const VOLATILITY_CORRELATION: f64 = 0.25;
/// The slope of a log or an inverse is within this share of what it should be.
const SLOPE_TOLERANCE: f64 = 0.03;
/// An exponential average leaves less than this share of its changes unexplained.
const SMOOTHING_NOISE: f64 = 0.2;
/// It gives the newest value at most this weight.
const FASTEST_SMOOTHING: f64 = 0.8;
/// A moving average or a band has a size within these multiples of its source's.
const FILTER_SIZES: Range<f64> = 0.7..1.4;
/// A moving average's moves have a correlation below this with its source's on the same row.
const FILTER_CORRELATION: f64 = 0.9;
/// It takes this many rows to show a moving average of unknown weights.
const FEWEST_TO_FILTER: usize = 40;
/// The source's moves leave less than this share of such an average's unexplained.
const FILTER_NOISE: f64 = 0.25;
/// The log of a band's ratio to its source is never further from zero than this.
const WIDEST_BAND: f64 = 0.7;
/// A band has a correlation above this with its source.
const BAND_CORRELATION: f64 = 0.3;
/// An oscillator is more than this many times as rough as its source.
const OSCILLATOR_MULTIPLE: f64 = 2.0;
/// Chance must give more than this many moves against the source for their absence to count.
const FEWEST_CONTRARY_MOVES: f64 = 5.0;
/// Each move against the source raises that number by this much.
const CONTRARY_MOVE_WEIGHT: f64 = 8.0;
/// Rounding must be below this share of a column's spread to prove a moving statistic.
const ROLLING_ROUNDING: f64 = 0.1;
/// A moving statistic is also proved by leaving less than this share unexplained.
const ROLLING_NOISE: f64 = 1e-3;
/// The returns of two funds that track each other have a slope within this of 1.
const TWIN_SLOPE: f64 = 0.05;
/// A column within this share of the rounding of another is a copy of it, and no fund that tracks it.
const UNROUNDED: f64 = 0.2;
/// Returns that are rounded this many times as coarsely as their source are a copy.
const COARSER_COPY: f64 = 2.0;
/// A transformed copy fits with less than this share of the noise of the plain one.
const TRANSFORM_GAIN: f64 = 0.3;
/// A fund's differences fit another's returns with more than this share of the noise of its own returns.
const TRACKING_NOISE: f64 = 0.5;
/// A copy that was rounded once lies within this many times its own rounding.
const ROUNDED_ONCE: f64 = 1.15;
/// An ask lies within these multiples of its bid.
const ASK_TO_BID: Range<f64> = 1.0..1.01;
/// A shifted copy is looked for up to this many rows away.
const LONGEST_SHIFT: isize = 60;
/// A rearranged copy has a size within these multiples of its source's.
const REARRANGED_SIZES: Range<f64> = 0.5..2.0;
/// At least this share of its values are the source's.
const REARRANGED_SHARE: f64 = 0.9;
/// A fund that tracks another leaves less than this share of its moves unexplained.
const TWIN_NOISE: f64 = 0.3;
/// What it leaves is less than this many times the rounding.
const TWIN_ROUNDING: f64 = 2.0;
/// A column headed as a portfolio is a sum if it leaves less than this share unexplained.
const NAMED_SUM_NOISE: f64 = 0.1;
/// A share of a whole, or a value beside returns, is a sum if it leaves less than this share unexplained.
const DRIFTING_SUM_NOISE: f64 = 0.25;
/// The weights of a share or ratio cancel to within this share of their sizes.
const SHARE_NET_WEIGHT: f64 = 0.1;
/// The coarsest rounding, as a share of a column's spread, that still proves a relation.
const COARSEST: f64 = 0.3;
/// Between two columns that may both be real, rounding must be below this share of a usual move to prove a relation.
const SHARP: f64 = 0.025;
/// A moving statistic is looked for over at most this many rows.
const LONGEST_WINDOW: usize = 260;

/// Fits a line, unless a cheap test rules one out, as it does for nearly every pair.
fn line(target: &Signal, term: &Signal) -> Option<Fit> {
    let steps = |signal: &Signal, row: usize| signal.values[row] - signal.values[row - 1];
    let pairs = (1..target.values.len()).map(|row| (steps(target, row), steps(term, row)));
    (super::fit::correlation(pairs).abs() > STEP_CORRELATION || target.correlation(term).abs() > LEVEL_CORRELATION)
        .then(|| Fit::new(target, &[term]))?
}

fn follows(target: &Signal, term: &Signal) -> bool {
    line(target, term).is_some_and(|fit| fit.is_exact(COARSEST))
}

/// Tells whether `column` is the returns or changes of the level `source`, perhaps a row out of step, or the scenarios
/// made from them.
pub fn returns_of(column: &Profile, source: &Profile) -> Option<String> {
    let is_it = |moves: &Signal| [0, 1, -1].into_iter().any(|lag| follows(column.signal(), &moves.lagged(lag)));
    let may_be = !source.is_changes() && (column.is_changes() || source.shape == Shape::Price);
    let what =
        ["returns", "returns", "changes"][may_be.then(|| source.moves().all().into_iter().position(is_it))??];
    Some(format!("the {what} of {}", source.name))
}

/// Looks for relations that run one way only, so that the order of the columns does not matter.
pub fn measure_of(column: &Profile, source: &Profile) -> Option<String> {
    let (own, theirs, returns) = (column.signal(), source.signal(), source.moves().returns());
    let squares: Vec<Signal> = returns.iter().map(|moves| moves.map(|value| value * value)).collect();
    // The searches below are costly, and what moves as a traded price does can only be a log or a volatility.
    let follows_squares = || {
        [0, 1]
            .into_iter()
            .any(|lag| column.moves().difference.correlation(&squares[0].lagged(lag)) > VOLATILITY_CORRELATION)
    };
    if column.is_efficient && (column.is_changes() || !(is_log(column, source) || follows_squares())) {
        return None;
    }
    let own_and_square = [own, &own.map(|value| value * value)];
    let with_squares = |test: fn(&Signal, &Signal) -> bool| {
        own_and_square.iter().any(|own| squares.iter().any(|squares| test(own, squares)))
    };
    let scatters =
        |values: &Signal| rolls(own, values, Statistic::Deviation) || rolls(own, values, Statistic::Variance);
    let what = match () {
        () if returns.iter().any(|moves| rolls(own, moves, Statistic::Mean)) => "a moving average of the returns",
        () if column.is_changes() => return None,
        () if is_log(column, source) => "the log",
        () if (is_smoothed(own, theirs) && (!source.is_changes() || column.shape == Shape::Signed))
            || rolls(own, theirs, Statistic::Mean) =>
        {
            "a moving average"
        }
        () if !source.is_changes() && follows(&own.changes(), theirs) => "the running total",
        () if with_squares(follows) => "the size of the moves",
        () if returns.into_iter().chain([theirs]).any(scatters) || with_squares(is_smoothed) => "a running volatility",
        () if !source.is_like_price() => return None,
        () if is_filtered(column, source) => "a moving average or band",
        () => return None,
    };
    Some(format!("{what} of {}", source.name))
}

/// Tells whether it is the source's log. Over a narrow range that is nearly a line, so slope and size count too.
fn is_log(column: &Profile, source: &Profile) -> bool {
    let is_it = |fit: Fit| {
        let has_slope = [1.0, 100.0, std::f64::consts::LOG10_E]
            .iter()
            .any(|scale| (fit.slopes[0] / scale - 1.0).abs() < SLOPE_TOLERANCE);
        let is_smaller = fit.slopes[0] < 2.0 && column.size < source.size / 2.0;
        fit.is_exact(COARSEST) && has_slope && (is_smaller || !follows(column.signal(), source.signal()))
    };
    source.is_like_price() && line(column.signal(), &source.signal().map(f64::ln)).is_some_and(is_it)
}

/// Tells whether each value follows from the last and the source's, as in an exponential average or GARCH.
fn is_smoothed(own: &Signal, source: &Signal) -> bool {
    let (changes, last) = (own.changes(), own.lagged(1));
    let is_it = |fit: Fit| {
        (fit.is_exact(COARSEST) || fit.noise() < SMOOTHING_NOISE)
            && fit.slopes[0] > 0.0
            && (-FASTEST_SMOOTHING..0.0).contains(&fit.slopes[1])
    };
    [0, 1].into_iter().any(|lag| Fit::new(&changes, &[&source.lagged(lag), &last]).is_some_and(is_it))
}

/// Tells whether it keeps near the source, and its moves follow from the source's on other rows. Those of a traded
/// price never do. Cash grows smoothly too, but never falls.
fn is_filtered(column: &Profile, source: &Profile) -> bool {
    let (own, theirs) = (&column.moves().difference, &source.moves().difference);
    let is_near = FILTER_SIZES.contains(&(column.size / source.size));
    if !is_near || source.shape != Shape::Price {
        return false;
    }
    let terms: Vec<Signal> = (-2..5).map(|lag| theirs.lagged(lag)).chain([own.lagged(1)]).collect();
    let is_foretold = own.correlation(theirs) < FILTER_CORRELATION
        && own.present().count() >= FEWEST_TO_FILTER
        && Fit::new(own, &terms.iter().collect::<Vec<_>>()).is_some_and(|fit| fit.noise() < FILTER_NOISE);
    let gaps =
        || column.signal().values.iter().zip(&source.signal().values).map(|(own, theirs)| (own / theirs).ln().abs());
    let is_band = column.shape == Shape::Smooth && !column.is_symbol() && !gaps().any(|gap| gap > WIDEST_BAND);
    own.present().any(|step| step < 0.0)
        && (is_foretold || (is_band && column.signal().correlation(source.signal()) > BAND_CORRELATION))
}

/// Tells whether it always moves the way that the source does, which two prices so loosely correlated would not.
fn is_oscillator(column: &Profile, source: &Profile) -> bool {
    let (own, theirs) = (&column.moves().log, &source.moves().log);
    let products = || {
        own.values.iter().zip(&theirs.values).map(|(own, theirs)| own * theirs).filter(|product| product.abs() > 0.0)
    };
    let against = products().filter(|product| *product < 0.0).count() as f64;
    let by_chance = products().count() as f64 * own.correlation(theirs).clamp(-1.0, 1.0).acos() / std::f64::consts::PI;
    column.pace > OSCILLATOR_MULTIPLE * source.pace
        && column.size < 100.0
        && by_chance > FEWEST_CONTRARY_MOVES + CONTRARY_MOVE_WEIGHT * against
}

#[derive(Clone, Copy, PartialEq)]
enum Statistic {
    Mean,
    Deviation,
    Variance,
}

/// Tells whether it is a multiple of a statistic of the source's last rows, for some number of them.
fn rolls(own: &Signal, source: &Signal, statistic: Statistic) -> bool {
    // The count, the sum and the sum of squares of the rows before each.
    let mut sums = vec![[0.0; 3]];
    for (row, value) in source.values.iter().enumerate() {
        let [count, sum, squares] = sums[row];
        sums.push(if value.is_finite() { [count + 1.0, sum + value, squares + value * value] } else { sums[row] });
    }
    let at = |row: usize, window: usize, lag: usize| {
        let Some(start) = (row + 1).checked_sub(window + lag) else { return f64::NAN };
        let [count, sum, squares] = [0, 1, 2].map(|part| sums[start + window][part] - sums[start][part]);
        let mean = if count < window as f64 { f64::NAN } else { sum / count };
        let variance = squares / count - mean * mean;
        [mean, variance.sqrt(), variance][statistic as usize]
    };
    let rows: Vec<usize> = (0..own.values.len()).filter(|row| own.values[*row].is_finite()).collect();
    let misfit = |&(window, lag): &(usize, usize)| {
        let usable = &rows[rows.partition_point(|row| *row < window + lag)..];
        let pairs = usable.iter().step_by(usable.len() / 8 + 1).map(|&row| (own.values[row], at(row, window, lag)));
        let (mut count, mut own_squares, mut squares, mut products) = (0, 0.0, 0.0, 0.0);
        for (own, value) in pairs.filter(|(_, value)| value.is_finite()) {
            (count, own_squares) = (count + 1, own_squares + own * own);
            (squares, products) = (squares + value * value, products + own * value);
        }
        Some((1.0 - products * products / (own_squares * squares), window, lag))
            .filter(|best| count > 4 && best.0 < 1e-3)
    };
    let windows = (2..=LONGEST_WINDOW.min(own.values.len())).flat_map(|window| [(window, 0), (window, 1)]);
    let best = windows.filter_map(|one| misfit(&one)).min_by(|one, other| one.0.total_cmp(&other.0));
    best.is_some_and(|(_, window, lag)| {
        let values = (0..own.values.len()).map(|row| at(row, window, lag)).collect();
        let rolled = Signal { values, error: if statistic == Statistic::Variance { 0.0 } else { source.error } };
        Fit::new(own, &[&rolled]).is_some_and(|fit| fit.is_exact(ROLLING_ROUNDING) || fit.noise() < ROLLING_NOISE)
    })
}

/// Looks for relations that run both ways, so that the earlier column is taken as the source.
pub fn copy_of(column: &Profile, source: &Profile) -> Option<String> {
    let theirs = source.signal();
    let what = if column.is_changes() {
        // Two funds' returns match to the rounding too, but no better once transformed.
        let twin = line(column.signal(), theirs)
            .filter(|fit| (fit.slopes[0] - 1.0).abs() < TWIN_SLOPE && !fit.is_within(UNROUNDED * theirs.error));
        let is_closer = |term: &Signal| {
            let is_told = column.heading.says_log()
                || column.is_about(source)
                || column.signal().error > COARSER_COPY * theirs.error;
            is_told
                || twin.as_ref().is_none_or(|twin| {
                    line(column.signal(), term).is_some_and(|fit| fit.noise() < TRANSFORM_GAIN * twin.noise())
                })
        };
        let is_it = |moves: &Signal| {
            [0, 1, -1].map(|lag| moves.lagged(lag)).iter().any(|term| follows(column.signal(), term) && is_closer(term))
        };
        match () {
            () if !source.is_changes() => return None,
            () if source.moves().all().into_iter().any(is_it) => "a rescaled copy of",
            () if source.moves().all().into_iter().any(|moves| is_it(&in_money(moves))) => "the gain or loss from",
            () => return None,
        }
    } else if source.is_changes() {
        let is_it = |moves: &Signal| {
            column.moves().all().into_iter().any(|own| follows(own, moves) || follows(own, &moves.lagged(1)))
        };
        match () {
            () if source.moves().all().into_iter().any(is_it) => "the running total of",
            () if source.moves().all().into_iter().any(|moves| follows(column.signal(), moves)) => "a rescaled copy of",
            () => return None,
        }
    } else if is_rescaled(column, source) {
        "a rescaled copy of"
    } else if source
        .moves()
        .returns()
        .iter()
        .any(|moves| follows(&column.moves().difference, moves) && !column.is_symbol() && !is_tracking(column, source))
    {
        "the running total of the returns of"
    } else if is_oscillator(column, source) {
        "an oscillator of"
    } else {
        let fit = line(&column.moves().log, &source.moves().log)?;
        let is_inverse = (fit.slopes[0] + 1.0).abs() < SLOPE_TOLERANCE
            && fit.is_exact(if column.is_symbol() { SHARP } else { COARSEST });
        match () {
            () if is_inverse => "a ratio to",
            () if (column.is_about(source) || source.is_about(column)) && fit.is_exact(COARSEST) => "a multiple of",
            () if is_other_side(column, source) => "the other side of the quote in",
            () => return None,
        }
    };
    Some(format!("{what} {}", source.name))
}

/// Returns what one unit of money, left to grow, gains on each row.
fn in_money(returns: &Signal) -> Signal {
    let (mut worth, mut most) = (1.0_f64, 1.0_f64);
    let gain = |change: &f64| {
        let gain = worth * change;
        worth += if gain.is_finite() { gain } else { 0.0 };
        most = most.max(worth);
        gain
    };
    let values = returns.values.iter().map(gain).collect();
    Signal { values, error: 2.0 * most * returns.error }
}

/// Tells whether their returns match, which for two funds at a coarse price fits a running total as well.
fn is_tracking(column: &Profile, source: &Profile) -> bool {
    let noise = |own: &Signal| {
        source.moves().returns().iter().filter_map(|moves| line(own, moves)).map(|fit| fit.noise()).fold(1.0, f64::min)
    };
    noise(&column.moves().difference) > TRACKING_NOISE * noise(&column.moves().log)
}

/// Tells whether it is a rescaled copy. Two funds at a coarse price may agree to within the rounding of both, but a
/// copy is rounded only once, or says what it is.
fn is_rescaled(column: &Profile, source: &Profile) -> bool {
    let own = column.signal();
    line(own, source.signal()).is_some_and(|fit| {
        let is_sharp = fit.tolerance <= SHARP * column.pace * column.size || fit.is_within(UNROUNDED * own.error);
        let is_told = column.is_about(source) || column.says_whole() || column.has_measure_word();
        fit.is_exact(COARSEST)
            && (is_sharp || is_told || (!column.is_symbol() && fit.is_within(ROUNDED_ONCE * own.error)))
    })
}

/// Tells whether an unheaded column is an ask, by lying just above its bid.
fn is_other_side(column: &Profile, source: &Profile) -> bool {
    let ratios = column.signal().values.iter().zip(&source.signal().values).map(|(ask, bid)| ask / bid);
    column.heading.text.is_empty() && ratios.filter(|ratio| ratio.is_finite()).all(|ratio| ASK_TO_BID.contains(&ratio))
}

/// Tells whether, each time it moves, it takes the source's value of so many rows before or after.
fn is_shifted(own: &Signal, source: &Signal) -> bool {
    let moved: Vec<usize> =
        (1..own.values.len()).filter(|&row| (own.values[row] - own.values[row - 1]).abs() > 0.0).collect();
    let is_lag = |lag: isize| {
        let pairs =
            moved.iter().filter_map(|&row| Some((own.values[row], *source.values.get(row.checked_add_signed(lag)?)?)));
        let mut known = pairs.filter(|(_, theirs)| theirs.is_finite());
        known.clone().all(|(own, theirs)| own == theirs) && known.nth(4).is_some()
    };
    (-LONGEST_SHIFT..=LONGEST_SHIFT).any(is_lag)
}

/// Tells whether all its values are the source's own: shifted, sorted, or its highest so far.
pub fn rearrangement_of(column: &Profile, source: &Profile) -> Option<String> {
    let distinct = |all: &[f64]| {
        all.iter().filter(|value| value.is_finite()).map(|value| value.to_bits()).collect::<HashSet<u64>>()
    };
    let near = column.size / source.size;
    if !REARRANGED_SIZES.contains(&near) {
        return None;
    }
    if is_shifted(column.signal(), source.signal()) {
        return Some(format!("made of the values of {}", source.name));
    }
    let (own, theirs) = (distinct(column.all), distinct(source.all));
    // Coarse numbers in a narrow range coincide anyway.
    let mut sorted: Vec<f64> = theirs.iter().map(|bits| f64::from_bits(*bits)).collect();
    sorted.sort_unstable_by(f64::total_cmp);
    let tick = sorted.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::MAX, f64::min);
    let neighbours = sorted.windows(2).filter(|pair| pair[1] - pair[0] < 1.5 * tick).count();
    let shared = own.intersection(&theirs).count();
    (own.len() >= 5 && neighbours * 2 < sorted.len() && shared as f64 >= REARRANGED_SHARE * own.len() as f64)
        .then(|| format!("made of the values of {}", source.name))
}

/// Looks for a portfolio, a spread, or a price in another currency.
pub fn combination_of(column: &Profile, sources: &[&Profile]) -> Option<String> {
    let levels: Vec<&Profile> = sources.iter().copied().filter(|source| !source.is_changes()).collect();
    let named = |fit: &Fit, among: &[&Profile], what: &str| {
        let least = (3.0 * fit.noise()).max(1e-4).min(0.1 / among.len() as f64);
        let parts = among.iter().zip(&fit.shares).filter(|(_, share)| **share > least);
        let names: Vec<&str> = parts.map(|(part, _)| part.name).collect();
        (names.len() > 1).then(|| format!("{what} of {}", some_of(&names)))
    };
    let coarsest = if column.is_symbol() && !column.says_whole() { SHARP } else { COARSEST };
    // Funds that track one index are each a mean of the others, to within the rounding.
    let is_twin = |source: &&Profile| {
        let fit = line(&column.moves().simple, &source.moves().simple);
        fit.is_some_and(|fit| fit.noise() < TWIN_NOISE && fit.noise() * fit.spread < TWIN_ROUNDING * fit.tolerance)
    };
    if sources.len() < 2 || (!column.says_whole() && sources.iter().any(is_twin)) {
        return None;
    }

    if !column.is_changes() && levels.len() > 1 {
        let forms = [(std::convert::identity as fn(f64) -> f64, "a weighted sum"), (f64::ln, "a product or ratio")];
        for (form, what) in forms {
            let terms: Vec<Signal> = levels.iter().map(|level| level.signal().map(form).changes()).collect();
            let fit = Fit::new(&column.signal().map(form).changes(), &terms.iter().collect::<Vec<_>>());
            if let Some(reason) = fit.filter(|fit| fit.is_exact(coarsest)).and_then(|fit| named(&fit, &levels, what)) {
                return Some(reason);
            }
        }
    }
    let Moves { simple, log, difference } = column.moves();
    // Each of its own moves is tried as a sum of the sources' simple returns, or of their logs.
    let pairs = if column.is_changes() {
        vec![(simple, false), (simple, true)]
    } else {
        vec![(simple, false), (log, true), (difference, false), (difference, true)]
    };
    // Scenarios of a portfolio's value are its returns, about a level.
    let scenarios = || {
        let moves: Vec<&Signal> = sources.iter().map(|source| &source.moves().simple).collect();
        let fit = Fit::new(column.signal(), &moves).filter(|fit| fit.is_exact(coarsest))?;
        named(&fit, sources, "a weighted sum of the returns")
    };
    let of_moves = pairs.iter().find_map(|&(own, of_logs)| {
        let terms: Vec<&Signal> = sources
            .iter()
            .map(|source| {
                if source.is_rate_beside(column) {
                    source.signal()
                } else if of_logs {
                    &source.moves().log
                } else {
                    &source.moves().simple
                }
            })
            .collect();
        let fit = Fit::new(own, &terms)?;
        // Weights drift where a portfolio is not rebalanced, so some sums are only near.
        let net: f64 = fit.slopes.iter().sum::<f64>() / fit.slopes.iter().map(|slope| slope.abs()).sum::<f64>();
        let is_share =
            column.size < 1.0 && !column.is_changes() && !std::ptr::eq(own, difference) && net.abs() < SHARE_NET_WEIGHT;
        let is_value_of_returns = levels.is_empty() && !column.is_changes();
        let is_near = (column.says_whole() && fit.noise() < NAMED_SUM_NOISE)
            || (!column.is_symbol() && (is_share || is_value_of_returns) && fit.noise() < DRIFTING_SUM_NOISE);
        (fit.is_exact(coarsest) || is_near)
            .then(|| named(&fit, sources, if is_share { "a share or ratio" } else { "a weighted sum" }))?
    });
    of_moves.or_else(|| (!column.is_changes()).then(scenarios)?)
}
