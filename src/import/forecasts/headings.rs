//! What the headings of a file of forecasts say.

use crate::import::{
    cell::{
        heading::Heading,
        letters::fold,
        number,
        vocabulary::{self, Role, is_listed},
    },
    container::grid::{Grid, spread},
};

/// A column of VaR has a number on more than one row in this many.
const ROWS_PER_FORECAST: usize = 5;
/// At most one of its values in this many has the other sign.
const VALUES_PER_ODD_SIGN: usize = 10;
const SHORTFALLS: &str = "es cvar tvar avar etl cte shortfall";
/// The stems that name a VaR, as German and Chinese join their words.
const VAR_STEMS: &str = "atrisk enriesgo emrisco arisque arischio 风险价值 在险价值 風險值";
const LOSS_STEMS: &str = "loss verlust perdid perdit verlies forlust убыт потер 损失 損失 亏损 손실";
const GAIN_STEMS: &str = "pnl profit gewinn gananc guadagn lucro winst zysk return rendi rendem retorno rentab прибыл доходн \
    盈亏 损益 損益 收益 収益 손익 수익";
const GAINS: &str = "gain gains pl pandl gl kar";
/// The words that name what happened, but not its sign.
const OUTCOMES: &str = "actual actuals realised realized result results outcome observed real reel resultado resultat risultato \
    ergebnis hypothetical";
/// The words for what is worked out from the outcomes or the forecasts.
const OTHERS: &str = "violation violations breach breaches breached exceedance exceedances exceeded exceed exception exceptions \
    hit hits flag indicator excess vol volatility sigma std stdev sd variance cumulative cum cumul ytd mtd squared abs ratio limit";
const FORECASTS: &str = "expected predicted forecast fitted mean mu";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnRole {
    Gain,
    Loss,
    /// A gain or a loss.
    Outcome,
    Var,
    Shortfall,
    Other,
    Unknown,
}

impl ColumnRole {
    pub fn is_outcome(self) -> bool {
        matches!(self, Self::Gain | Self::Loss | Self::Outcome)
    }
}

/// Returns a heading's words folded, and parted at humps other than those of VaR and PnL.
fn words(heading: &str) -> Vec<String> {
    let spaced = heading
        .replace("Va R", "VaR")
        .replace("CVaR", " cvar ")
        .replace("TVaR", " tvar ")
        .replace("VaR", " var ")
        .replace("PnL", " pnl ");
    let joined = spaced
        .replace(" & ", "&")
        .replace("P&L", " pnl ")
        .replace("P/L", " pnl ")
        .replace("p&l", " pnl ")
        .replace("p/l", " pnl ");
    crate::import::cell::heading::words(&joined)
}

/// Tells whether a word is "var", also run together with a model's name, but not "variance" or "covar".
fn is_var(word: &str) -> bool {
    (word.starts_with("var") && !word.starts_with("vari")) || (word.ends_with("var") && !word.ends_with("covar"))
}

/// Tells whether a heading is that of a column that gives each row's confidence.
pub fn names_level(heading: &str) -> bool {
    words(heading).first().is_some_and(|first| is_listed("confidence conf level alpha quantile", first))
}

pub fn content(heading: &str) -> ColumnRole {
    let words = words(heading);
    let whole = words.concat();
    let has = |list: &str| words.iter().any(|word| is_listed(list, word));
    let has_stem = |stems: &str| stems.split(' ').any(|stem| whole.contains(&fold(stem)));
    let has_role = |role: Role| words.iter().chain([&whole]).any(|word| vocabulary::role(word) == Some(role));
    let is_gain = has(GAINS) || has_stem(GAIN_STEMS) || has_role(Role::Pnl) || has_role(Role::Return);
    let is_forecast = has(SHORTFALLS) || words.iter().any(|word| is_var(word)) || has_stem(VAR_STEMS);
    match () {
        // "Vol-weighted VaR" is a VaR still, and "Excess return" a return.
        () if is_forecast
            && (heading.contains(['<', '>'])
                || words.last().is_some_and(|last| is_listed(OTHERS, last) && !is_listed("vol volatility", last))) =>
        {
            ColumnRole::Other
        }
        () if has(SHORTFALLS) || whole.contains("conditionalva") || whole.contains("tailloss") => ColumnRole::Shortfall,
        () if is_forecast => ColumnRole::Var,
        () if (has(OTHERS) && !(is_gain && has("excess"))) || has(FORECASTS) => ColumnRole::Other,
        () if is_gain
            && (has("negative neg minus negated") || heading.starts_with(['-', '−']))
            && !has("loss losses") =>
        {
            ColumnRole::Loss
        }
        () if is_gain => ColumnRole::Gain,
        () if has_stem(LOSS_STEMS) || has_role(Role::Loss) => ColumnRole::Loss,
        () if has(OUTCOMES) => ColumnRole::Outcome,
        () => ColumnRole::Unknown,
    }
}

/// Returns the words that say whose a column is: "Bold" in "Bold_VaR".
pub fn owner_words(heading: &str) -> Vec<String> {
    let mut words = words(heading);
    words.retain(|word| {
        content(word) == ColumnRole::Unknown && !is_listed("value at risk daily of the", word)
            || is_listed("actual hypothetical", word)
    });
    words
}

/// Tells whether a heading is that of the P&L that the rules for banks test beside the actual one.
pub fn says_hypothetical(heading: &str) -> bool {
    words(heading).iter().any(|word| word.starts_with("hypo") || is_listed("clean theoretical hpl rtpl", word))
}

/// Tells whether a table has a column of VaR beside one of outcomes, by its headings and its numbers.
pub fn name_forecasts(table: &Grid) -> bool {
    (0..table.height().min(10)).filter(|&row| table.filled_width(row) <= 60).any(|row| {
        let below = spread(row + 1..table.height(), 60);
        let numbers = |column: usize| -> Vec<f64> {
            below.clone().filter_map(|row| Some(number::guess(table.cell(row, column))?.value)).collect()
        };
        let headed = |test: fn(ColumnRole) -> bool| {
            table.cells(row).enumerate().filter(move |(_, cell)| test(content(cell))).map(|(column, _)| numbers(column))
        };
        let has_price = table.cells(row).any(|cell| Heading::new(cell).exact_role().is_price());
        // In prices, "Var" is a variation, a ticker, or one figure in a side table.
        let is_forecast = |values: Vec<f64>| {
            let negative = values.iter().filter(|value| **value < 0.0).count();
            let is_constant = values.iter().all(|value| *value == values[0]);
            values.len() * ROWS_PER_FORECAST > below.clone().count()
                && negative.min(values.len() - negative) * VALUES_PER_ODD_SIGN <= values.len()
                && !(has_price && is_constant)
        };
        let is_outcome = |values: Vec<f64>| table.filled_width(row) <= 12 || values.iter().any(|value| *value < 0.0);
        // "AAPL" beside "VaR AAPL".
        let is_forecast_for = |(column, cell): (usize, &str)| {
            let names_it =
                |other: &str| cell.len() > 1 && other.contains("VaR") && other.contains(cell) && other != cell;
            table.cells(row).any(names_it)
                && content(cell) == ColumnRole::Unknown
                && numbers(column).iter().any(|value| *value < 0.0)
        };
        headed(|content| content == ColumnRole::Var).any(is_forecast)
            && (headed(ColumnRole::is_outcome).any(is_outcome) || table.cells(row).enumerate().any(is_forecast_for))
    })
}
