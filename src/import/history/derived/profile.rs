//! One column by itself: how its numbers behave, and what its heading lets on.

use std::cell::OnceCell;

use super::fit::{FEWEST_ROWS, Signal, correlation};
use crate::import::cell::{
    heading::{self, Heading},
    vocabulary::{self, Role, is_listed},
};

/// Words for what is worked out from a price.
const MEASURES: &str = "sma ema wma mavg ewma dma rolling moving rsi macd bollinger bband bbands obv stoch stochastic drawdown \
    cum cumul cumulative cumulated cumsum cumprod std stdev stddev deviation zscore sorted percentile quantile lag lagged \
    shifted squared normalized normalised rebased scaled predicted prediction pred simulated fitted residual residuals \
    corr bin bins frequency scenario garch";
/// The same, but found in the names of funds and companies too.
const LOOSE_MEASURES: &str = "ma bb band upper lower atr adx cci roc mfi williams signal dd peak running sd sigma variance dev z \
    score mean rank sq abs norm indexed forecast target label trend sharpe beta correlation weight weights ratio";
/// Words for a whole that is made of the other columns.
const WHOLES: &str = "portfolio port portafolio portefeuille cartera carteira portafoglio depot portfel портфель \
    组合 total sum weighted basket combined composite average avg index";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// Too short to judge.
    Unknown,
    Constant,
    /// Equal steps or ratios, or nothing but −1, 0 and 1.
    Count,
    /// Changes put in order of size.
    Sorted,
    /// Returns or P&L.
    Changes,
    /// Wanders as a price does.
    Price,
    /// Like a price, but each move foretells the next.
    Smooth,
    /// Wanders to zero or below.
    Signed,
    /// Never below zero, but leaps about.
    Wild,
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
    /// It stands still on most rows.
    pub is_stepwise: bool,
    /// It swings widely about a fixed level, as an oscillator does.
    pub reverts: bool,
    /// The whole column, in the file's order.
    pub all: &'a [f64],
    /// Its rows that are compared, oldest first.
    rows: &'a [Option<u32>],
    signal: OnceCell<Signal>,
    moves: OnceCell<Vec<Signal>>,
}

impl<'a> Profile<'a> {
    pub fn new(name: &'a str, heading: &'a Heading, all: &'a [f64], rows: &'a [Option<u32>]) -> Self {
        let recent = rows.iter().rev().flatten().map(|row| all[*row as usize]).filter(|value| value.is_finite());
        let mut values: Vec<f64> = recent.collect();
        values.reverse();
        let size = values.iter().map(|value| value.abs()).sum::<f64>() / values.len() as f64;
        let steps = || values.windows(2).map(|pair| (pair[1] - pair[0]).abs());
        let pace = steps().sum::<f64>() / steps().count() as f64 / size;
        let is_stepwise = steps().filter(|step| *step == 0.0).count() * 10 > values.len() * 6;
        let (shape, words) = (shape(&values, size, all), heading::words(&heading.text));
        let moves: Vec<f64> = if shape == Shape::Changes {
            values.clone()
        } else {
            values.windows(2).map(|pair| pair[1] - pair[0]).collect()
        };
        let memory = correlation(moves.iter().copied().zip(moves.iter().copied().skip(1)));
        let is_efficient = matches!(shape, Shape::Price | Shape::Changes) && memory.abs() < 0.25;
        let (signal, moves) = Default::default();
        Self {
            name,
            heading,
            words,
            name_words: heading::words(name),
            shape,
            size,
            pace,
            is_efficient,
            is_stepwise,
            reverts: reverts(&values, size),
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

    /// As the risk-free rate is beside returns.
    pub fn is_rate_beside(&self, other: &Self) -> bool {
        other.is_changes() && !self.is_changes() && self.size * 3.0 <= other.size
    }

    /// Its moves as simple returns, log returns and differences. A column of changes may be any of
    /// those already, so it stands as it is, as a log and as an exponential.
    pub fn moves(&self) -> &[Signal] {
        self.moves.get_or_init(|| {
            let own = self.signal();
            if self.is_changes() {
                let fraction = if self.size > 0.1 { own.map(|value| value / 100.0) } else { own.clone() };
                return vec![fraction.clone(), fraction.map(f64::ln_1p), fraction.map(f64::exp_m1)];
            }
            let logs = own.map(f64::ln).changes();
            vec![logs.map(f64::exp_m1), logs, own.changes()]
        })
    }

    /// "SPY", "BRK-B", "7203.T".
    pub fn is_symbol(&self) -> bool {
        let is_fit = |letter: u8| letter.is_ascii_uppercase() || letter.is_ascii_digit() || b".-=^".contains(&letter);
        (1..=12).contains(&self.name.len()) && self.name.bytes().all(is_fit) && !self.heading.text.is_empty()
    }

    /// Headed "Close" or the like, as the one subject of its table.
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

    /// Whether the heading names a measure, and otherwise only numbers, words of the trade and `others`.
    pub fn says_measure(&self, others: &[Self]) -> bool {
        let is_either = |word: &String| is_measure(word) || is_log(word);
        let is_idle = |word: &String| {
            word.chars().all(char::is_numeric)
                || is_listed("d day days w m n r", word)
                || is_listed(WHOLES, word)
                || vocabulary::role(word).is_some()
                || others.iter().take(200).any(|other| other.words.contains(word) && !other.words.iter().any(is_either))
        };
        // Log returns may well be all that a table has.
        let is_telling = |word: &String| is_measure(word) || (is_log(word) && !self.is_changes());
        self.words.iter().any(is_telling) && self.words.iter().all(|word| is_either(word) || is_idle(word))
    }

    /// Whether its heading names the other column, or another field of the same security.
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

/// `values` are the latest of `all`.
fn shape(values: &[f64], size: f64, all: &[f64]) -> Shape {
    let count = values.len();
    if count < FEWEST_ROWS + 2 {
        return Shape::Unknown;
    }
    let steps: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let share = |test: fn(&f64) -> bool| values.iter().filter(|value| test(value)).count() as f64 / count as f64;
    let (negative, positive) = (share(|value| *value < 0.0), share(|value| *value > 0.0));
    let mean = values.iter().sum::<f64>() / count as f64;
    let scatter = values.iter().map(|value| (value - mean).abs()).sum::<f64>();
    let travel = steps.iter().map(|step| step.abs()).sum::<f64>();
    let is_monotone = steps.iter().all(|step| *step >= 0.0) || steps.iter().all(|step| *step <= 0.0);
    match () {
        () if travel == 0.0 => Shape::Constant,
        () if steps.iter().all(|step| (step - steps[0]).abs() <= 1e-6 * steps[0].abs()) => Shape::Count,
        // Weights that decay with age.
        () if is_monotone
            && size < 0.05
            && correlation(values.iter().copied().zip(steps.iter().copied())).abs() > 0.999 =>
        {
            Shape::Count
        }
        () if values.iter().all(|value| [-1.0, 0.0, 1.0].contains(value)) => Shape::Count,
        () if is_monotone && all.iter().any(|value| *value < 0.0) && all.iter().any(|value| *value > 0.0) => {
            Shape::Sorted
        }
        // Independent numbers travel about 1.4 times their scatter, and a walk far less.
        () if negative.min(positive) > 0.03 && travel > 0.7 * scatter => Shape::Changes,
        () if positive < 0.95 => {
            if negative > 0.0 {
                Shape::Signed
            } else {
                Shape::Wild
            }
        }
        () if travel > 0.4 * size * count as f64 => Shape::Wild,
        () if correlation(steps.iter().copied().zip(steps[1..].iter().copied())) > 0.6 => Shape::Smooth,
        () => Shape::Price,
    }
}

/// Over twenty rows a price moves more than four times as far as over one.
fn reverts(values: &[f64], size: f64) -> bool {
    let mean_move = |rows: usize| {
        values.iter().zip(&values[rows..]).map(|(from, to)| (to - from).abs()).sum::<f64>()
            / (values.len() - rows) as f64
    };
    values.len() >= 100 && mean_move(1) > 0.04 * size && mean_move(20) < 3.3 * mean_move(1)
}
