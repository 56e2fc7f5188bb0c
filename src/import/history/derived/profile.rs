//! One column by itself: how its numbers behave, and what its heading lets on.

use std::cell::OnceCell;

use super::fit::{FEWEST_ROWS, Signal, correlation};
use crate::import::cell::{
    heading::{self, Heading},
    vocabulary::{self, Role, is_listed},
};
use crate::import::table::movement::{LARGEST_FRACTION, LEAST_NEGATIVE_SHARE, Movement, RATE_TO_RETURNS};

/// A column that stands still on more than this share of its rows is stepwise.
const STEPWISE_SHARE: f64 = 0.6;
/// The autocorrelation of a traded price's moves is below this.
const TRADED_AUTOCORRELATION: f64 = 0.25;
/// A level whose moves have an autocorrelation above this is smooth.
const SMOOTH_AUTOCORRELATION: f64 = 0.6;
/// A price is above zero on at least this share of its rows.
const LEAST_POSITIVE_SHARE: f64 = 0.95;
/// Weights that decay with age have a mean size below this.
const LARGEST_AGE_WEIGHT: f64 = 0.05;
/// Their steps have a correlation above this with their values.
const GEOMETRIC_CORRELATION: f64 = 0.999;

/// It takes this many rows to show that a level reverts.
const FEWEST_TO_REVERT: usize = 100;
/// An oscillator moves by more than this share of its size on each row.
const OSCILLATOR_ROUGHNESS: f64 = 0.04;
/// Over twenty rows it moves less than this many times as far as over one. A price moves 4.5 times as far.
const REVERTING_GROWTH: f64 = 3.3;
/// The words for what is worked out from a price.
const MEASURES: &str = "sma ema wma mavg ewma dma rolling moving rsi macd bollinger bband bbands obv stoch stochastic drawdown \
    cum cumul cumulative cumulated cumsum cumprod std stdev stddev deviation zscore sorted percentile quantile lag lagged \
    shifted squared normalized normalised rebased scaled predicted prediction pred simulated fitted residual residuals \
    corr bin bins frequency scenario garch";
/// The words for a measure that are found in the names of funds and companies too.
const LOOSE_MEASURES: &str = "ma bb band upper lower atr adx cci roc mfi williams signal dd peak running sd sigma variance dev z \
    score mean rank sq abs norm indexed forecast target label trend sharpe beta correlation weight weights ratio";
/// The words for a whole that is made of the other columns.
const WHOLES: &str = "portfolio port portafolio portefeuille cartera carteira portafoglio depot portfel портфель \
    组合 total sum weighted basket combined composite average avg index";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// It is too short to judge.
    Unknown,
    Constant,
    /// It has equal steps or ratios, or nothing but −1, 0 and 1.
    Count,
    /// It holds changes put in order of size.
    Sorted,
    /// It holds returns or P&L.
    Changes,
    /// It wanders as a price does.
    Price,
    /// It is like a price, but each move foretells the next.
    Smooth,
    /// It wanders to zero or below.
    Signed,
    /// It is never below zero, but leaps about.
    Wild,
}

/// A column's moves from row to row. A column of changes may be any of these already, so it stands as it is, as a
/// log and as an exponential.
pub struct Moves {
    pub simple: Signal,
    pub log: Signal,
    pub difference: Signal,
}

impl Moves {
    pub fn returns(&self) -> [&Signal; 2] {
        [&self.simple, &self.log]
    }

    pub fn all(&self) -> [&Signal; 3] {
        [&self.simple, &self.log, &self.difference]
    }
}

pub struct Profile<'a> {
    pub name: &'a str,
    pub heading: &'a Heading,
    words: Vec<String>,
    name_words: Vec<String>,
    pub shape: Shape,
    /// The mean absolute value.
    pub size: f64,
    /// The mean step, over the size.
    pub pace: f64,
    /// A price or return of which no move foretells the next, as a traded one's never does.
    pub is_efficient: bool,
    /// Whether it stands still on most rows.
    pub is_stepwise: bool,
    /// Whether it swings widely about a fixed level, as an oscillator does.
    pub reverts: bool,
    /// The whole column, in the file's order.
    pub all: &'a [f64],
    /// The rows that are compared, oldest first.
    rows: &'a [Option<u32>],
    signal: OnceCell<Signal>,
    moves: OnceCell<Moves>,
}

impl<'a> Profile<'a> {
    pub fn new(name: &'a str, heading: &'a Heading, all: &'a [f64], rows: &'a [Option<u32>]) -> Self {
        let recent = rows.iter().rev().flatten().map(|row| all[*row as usize]).filter(|value| value.is_finite());
        let mut values: Vec<f64> = recent.collect();
        values.reverse();
        let movement = Movement::of(&values);
        let standstills = values.windows(2).filter(|pair| pair[0] == pair[1]).count();
        let is_stepwise = standstills as f64 > STEPWISE_SHARE * values.len() as f64;
        let (shape, words) = (shape(&values, movement, all), heading::words(&heading.text));
        let moves: Vec<f64> = if shape == Shape::Changes {
            values.clone()
        } else {
            values.windows(2).map(|pair| pair[1] - pair[0]).collect()
        };
        let memory = correlation(moves.iter().copied().zip(moves.iter().copied().skip(1)));
        let is_efficient = matches!(shape, Shape::Price | Shape::Changes) && memory.abs() < TRADED_AUTOCORRELATION;
        let (signal, moves) = Default::default();
        Self {
            name,
            heading,
            words,
            name_words: heading::words(name),
            shape,
            size: movement.size,
            pace: movement.roughness,
            is_efficient,
            is_stepwise,
            reverts: reverts(&values, movement.size),
            all,
            rows,
            signal,
            moves,
        }
    }

    pub fn signal(&self) -> &Signal {
        let value = |row: &Option<u32>| row.map_or(f64::NAN, |row| self.all[row as usize]);
        self.signal.get_or_init(|| Signal::written(self.rows.iter().map(value).collect()))
    }

    pub fn is_changes(&self) -> bool {
        self.shape == Shape::Changes
    }

    pub fn is_like_price(&self) -> bool {
        matches!(self.shape, Shape::Price | Shape::Smooth)
    }

    /// Tells whether it is small and steady, as the risk-free rate is beside returns.
    pub fn is_rate_beside(&self, other: &Self) -> bool {
        other.is_changes() && !self.is_changes() && self.size * RATE_TO_RETURNS <= other.size
    }

    /// Returns its moves from row to row.
    pub fn moves(&self) -> &Moves {
        self.moves.get_or_init(|| {
            let own = self.signal();
            if self.is_changes() {
                let fraction = if self.size > LARGEST_FRACTION { own.map(|value| value / 100.0) } else { own.clone() };
                return Moves {
                    log: fraction.map(f64::ln_1p),
                    difference: fraction.map(f64::exp_m1),
                    simple: fraction,
                };
            }
            let logs = own.map(f64::ln).changes();
            Moves { simple: logs.map(f64::exp_m1), log: logs, difference: own.changes() }
        })
    }

    /// Tells whether its name is a symbol such as "SPY", "BRK-B" or "7203.T".
    pub fn is_symbol(&self) -> bool {
        let is_fit = |letter: u8| letter.is_ascii_uppercase() || letter.is_ascii_digit() || b".-=^".contains(&letter);
        (1..=12).contains(&self.name.len()) && self.name.bytes().all(is_fit) && !self.heading.text.is_empty()
    }

    /// Tells whether it is headed "Close" or the like, as the one subject of its table.
    pub fn is_subject(&self) -> bool {
        self.heading.exact_role().is_price() && !self.heading.says_log()
    }

    pub fn says_whole(&self) -> bool {
        self.words.iter().any(|word| is_listed(WHOLES, word))
    }

    pub fn has_measure_word(&self) -> bool {
        self.words.iter().any(|word| is_measure(word))
    }

    pub fn has_sure_measure_word(&self) -> bool {
        self.words.iter().any(|word| is_listed(MEASURES, word) || is_log(word))
    }

    /// Tells whether the heading names a measure, and otherwise only numbers, words of the trade and `others`.
    pub fn says_measure(&self, others: &[Self]) -> bool {
        let is_either = |word: &String| is_measure(word) || is_log(word);
        let is_filler = |word: &String| {
            word.chars().all(char::is_numeric)
                || is_listed("d day days w m n r", word)
                || is_listed(WHOLES, word)
                || vocabulary::role(word).is_some()
                || others.iter().take(200).any(|other| other.words.contains(word) && !other.words.iter().any(is_either))
        };
        // Log returns may well be all that a table has.
        let is_telling = |word: &String| is_measure(word) || (is_log(word) && !self.is_changes());
        self.words.iter().any(is_telling) && self.words.iter().all(|word| is_either(word) || is_filler(word))
    }

    /// Tells whether its heading names the other column, or another field of the same security.
    pub fn is_about(&self, other: &Self) -> bool {
        let name = &other.name_words;
        let is_field = |one: &Self| one.heading.role != Role::Unknown;
        let names_it = !name.is_empty()
            && self.words.len() > name.len()
            && self.words.windows(name.len()).any(|part| part == &name[..]);
        names_it || (is_field(self) && is_field(other) && self.heading.owner == other.heading.owner)
    }
}

fn is_measure(word: &str) -> bool {
    is_listed(MEASURES, word) || is_listed(LOOSE_MEASURES, word)
}

fn is_log(word: &str) -> bool {
    matches!(word, "log" | "ln")
}

/// Classifies `values`, which are the latest of `all`.
fn shape(values: &[f64], movement: Movement, all: &[f64]) -> Shape {
    if values.len() < FEWEST_ROWS + 2 {
        return Shape::Unknown;
    }
    let steps: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let with_steps = |others: &[f64]| correlation(steps.iter().copied().zip(others.iter().copied()));
    let is_monotone = steps.iter().all(|step| *step >= 0.0) || steps.iter().all(|step| *step <= 0.0);
    let positive_share = values.iter().filter(|value| **value > 0.0).count() as f64 / values.len() as f64;
    let is_often_not_positive = positive_share < LEAST_POSITIVE_SHARE;
    // A column of nothing but losses is a measure of risk, and no asset.
    let has_both_signs = movement.negatives > 0 && positive_share > LEAST_NEGATIVE_SHARE;
    match () {
        () if steps.iter().all(|step| *step == 0.0) => Shape::Constant,
        () if steps.iter().all(|step| (step - steps[0]).abs() <= 1e-6 * steps[0].abs()) => Shape::Count,
        () if is_monotone && movement.size < LARGEST_AGE_WEIGHT && with_steps(values).abs() > GEOMETRIC_CORRELATION => {
            Shape::Count
        }
        () if values.iter().all(|value| [-1.0, 0.0, 1.0].contains(value)) => Shape::Count,
        () if is_monotone && all.iter().any(|value| *value < 0.0) && all.iter().any(|value| *value > 0.0) => {
            Shape::Sorted
        }
        () if has_both_signs && movement.is_changes() && movement.is_independent() => Shape::Changes,
        () if is_often_not_positive && movement.negatives > 0 => Shape::Signed,
        () if is_often_not_positive || movement.is_rough() => Shape::Wild,
        () if with_steps(&steps[1..]) > SMOOTH_AUTOCORRELATION => Shape::Smooth,
        () => Shape::Price,
    }
}

/// Tells whether the values swing about a fixed level.
fn reverts(values: &[f64], size: f64) -> bool {
    let mean_move = |rows: usize| {
        values.iter().zip(&values[rows..]).map(|(from, to)| (to - from).abs()).sum::<f64>()
            / (values.len() - rows) as f64
    };
    values.len() >= FEWEST_TO_REVERT
        && mean_move(1) > OSCILLATOR_ROUGHNESS * size
        && mean_move(20) < REVERTING_GROWTH * mean_move(1)
}
