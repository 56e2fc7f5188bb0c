//! Phrases and cells that several views share.

use crate::{
    basics::{Audience, Note, Result, Setting, Text, Wording, format},
    document::{Action, Block, Cell, Scale, Tone},
    jobs::Outcome,
    market::{Frequency, Market},
    options::{AnalysisOptions, Edit},
    portfolio::Revaluation,
    risk::{Case, Risk},
    stats::{hypothesis::Critical, moments},
};

/// A writer of money and time in the terms of one analysis.
pub struct Words {
    pub audience: Audience,
    label: String,
    /// The name of one period, such as "day" or "week".
    pub period: &'static str,
    horizon: usize,
    /// The decimals of all amounts, so that no sentence mixes two. With `None`, each amount has its own.
    decimals: Option<usize>,
}

impl Words {
    pub fn new(case: &Case, options: &AnalysisOptions, audience: Audience) -> Self {
        let deviation = || {
            let exposure = case.exposure(case.conventions.basis).ok()?;
            let losses = exposure.losses(&case.moves(&exposure).ok()?, Revaluation::DeltaGamma);
            Some(moments::standard_deviation(&losses) * (options.conventions.horizon as f64).sqrt())
                .filter(|size| *size > 1e-9 * exposure.gross)
        };
        // Whole amounts where VaR is in the high hundreds or more.
        let decimals = deviation().map_or(2, |deviation| format::decimals_for(5.0 * deviation));
        Self { decimals: Some(decimals), ..Self::for_periods(case.market.frequency, options, audience) }
    }

    /// Writes an amount with no sign of its currency.
    pub fn digits(&self, amount: f64) -> String {
        self.decimals.map_or_else(|| format::money(amount), |decimals| format::fixed(amount, decimals))
    }

    /// Words a loss as "lose 1,200", or a negative one as "gain 300".
    pub fn gain_or_loss(&self, loss: f64) -> String {
        format!("{} {}", if loss < 0.0 { "gain" } else { "lose" }, self.money(loss.abs()))
    }

    /// Makes the words for figures that have no case, such as a person's own forecasts.
    pub fn for_periods(frequency: Frequency, options: &AnalysisOptions, audience: Audience) -> Self {
        let (label, horizon) = (options.currency_label.clone(), options.conventions.horizon);
        Self { audience, label, period: frequency.period(), horizon, decimals: None }
    }

    /// Returns a cell with a whole sentence in it, such as the reason why a row has no figures.
    pub fn sentence_cell(&self, sentence: &Text, tone: Tone) -> Cell {
        Cell::text(sentence.words(self.audience)).tone(tone)
    }

    /// Writes an amount with its currency: a sign such as $ goes before it, and a code such as EUR after it.
    pub fn money(&self, amount: f64) -> String {
        let digits = self.digits(amount);
        match self.label.chars().last() {
            Some(last) if amount.is_finite() && last.is_alphanumeric() => format!("{digits} {}", self.label),
            Some(_) if amount.is_finite() => match digits.strip_prefix('−') {
                Some(size) => format!("−{}{size}", self.label),
                None => format!("{}{digits}", self.label),
            },
            _ => digits,
        }
    }

    pub fn money_cell(&self, amount: f64) -> Cell {
        Cell::number(amount, self.money(amount))
    }

    /// Words the horizon, as in "one day" or "10 days".
    pub fn horizon(&self) -> String {
        if self.horizon == 1 { format!("one {}", self.period) } else { format::counted(self.horizon, self.period) }
    }

    /// Words a count of horizons, as in "20 days" or "20 periods of 10 days".
    pub fn spans(&self, count: usize) -> String {
        match self.horizon {
            1 => format::counted(count, self.period),
            horizon => format!("{} of {}", format::counted(count, "period"), format::counted(horizon, self.period)),
        }
    }

    /// Names a period as long as the horizon, as in "day" or "10-day period".
    pub fn span(&self) -> String {
        if self.horizon == 1 { self.period.to_owned() } else { format!("{}-{} period", self.horizon, self.period) }
    }
}

/// Returns the value of which a loss is a meaningful share. A book that nets to nearly nothing has none.
pub fn base_value(case: &Case) -> Result<Option<f64>> {
    let exposure = case.exposure(case.conventions.basis)?;
    Ok(exposure.has_value().then_some(exposure.value))
}

pub fn time_scale(market: &Market) -> Scale {
    if market.dates.is_some() { Scale::Date } else { Scale::Period }
}

/// Returns the cell that stands where a figure is being worked out.
pub fn pending_cell() -> Cell {
    Cell::text("…").tone(Tone::Muted).hint("Being worked out")
}

/// Returns a job's cell: pending, failed with its reason on hover, or made by `cell`.
pub fn job_cell<T>(outcome: &Outcome<T>, cell: impl Fn(&T) -> Cell) -> Cell {
    match outcome {
        Outcome::Pending => pending_cell(),
        Outcome::Ready(Err(error)) => Cell::missing().hint(error.sentence()),
        Outcome::Ready(Ok(value)) => cell(value),
    }
}

/// Returns the blocks that `blocks` makes of a result, or its failure.
pub fn result_blocks<T>(result: Result<T>, blocks: impl FnOnce(T) -> Vec<Block>) -> Vec<Block> {
    result.map_or_else(|error| vec![Block::Problem(error)], blocks)
}

/// Returns the blocks of a job's result, or the words `waiting` while it is pending.
pub fn job_blocks<T>(outcome: Outcome<T>, waiting: &str, blocks: impl FnOnce(T) -> Vec<Block>) -> Vec<Block> {
    outcome.ready().map_or_else(|| vec![Block::Pending(waiting.to_owned())], |result| result_blocks(result, blocks))
}

pub fn optional(value: Option<f64>, cell: impl Fn(f64) -> Cell) -> Cell {
    value.map_or_else(Cell::missing, cell)
}

pub fn var_cell(risk: &Risk) -> Cell {
    Cell::money(risk.var)
}

pub fn es_cell(risk: &Risk) -> Cell {
    optional(risk.es, Cell::money)
}

/// Returns the first few warnings in the open, and the other notes folded away.
pub fn note_blocks(notes: &[Note]) -> Vec<Block> {
    const SHOWN: usize = 3;
    let (mut shown, notes): (Vec<&Note>, Vec<&Note>) = notes.iter().partition(|note| note.is_warning());
    let warnings = shown.split_off(SHOWN.min(shown.len()));
    let mut blocks: Vec<Block> = shown.into_iter().map(Block::note).collect();
    for (folded, noun) in [(warnings, "more warning"), (notes, "note")] {
        if !folded.is_empty() {
            blocks
                .push(Block::Fold(format::counted(folded.len(), noun), folded.into_iter().map(Block::note).collect()));
        }
    }
    blocks
}

/// Returns a button that changes several settings at once.
pub fn action(label: &str, changes: &[(&Setting, &str)]) -> Action {
    Action::edit(label, changes.iter().map(|(setting, value)| Edit::setting(setting.key, *value)))
}

/// Returns a cell with the values of a statistic at which its test rejects.
pub fn critical_cell(Critical { below, above }: Critical) -> Cell {
    let side = |word: &str, value: Option<f64>| {
        value.map(|value| format!("{word} {}", format::fixed(value, if value.abs() < 100.0 { 3 } else { 0 })))
    };
    let sides: Vec<String> = side("below", below).into_iter().chain(side("above", above)).collect();
    if sides.is_empty() { Cell::missing() } else { Cell::text(sides.join(", ")) }
}
