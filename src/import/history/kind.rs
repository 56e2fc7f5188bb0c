//! Whether numbers are prices, returns or P&L, and their conversion to the engine's units.

use super::draft::Draft;
use crate::stats::moments;
use crate::{
    basics::{Note, Severity, Topic},
    import::{
        cell::vocabulary::Role,
        notes::some_of,
        overrides::Unit,
        table::movement::{FEWEST_TO_JUDGE, LARGEST_FRACTION, Movement, RATE_TO_RETURNS},
    },
    market::Kind,
};

/// Under a heading that says per cent, numbers of a mean size up to this are a spreadsheet's fractions.
const LEAST_PERCENT: f64 = 0.05;
/// A smooth series of a mean size above this is an index or a running total, and no returns.
const LEAST_INDEX: f64 = 0.5;
/// Numbers outvote a price's heading only if more than one in this many is negative.
const ROWS_PER_LOSS: usize = 4;
/// Returns as fractions have a mean size of at most this, for periods longer than a day.
const LARGEST_MONTHLY_FRACTION: f64 = 0.3;
/// Changes of a mean size above this are P&L, and no returns in per cent.
const LARGEST_PERCENT: f64 = 15.0;
/// Columns within this multiple of the table's usual size share its unit.
const SAME_UNIT_MULTIPLE: f64 = 30.0;
/// A value below −1 is a slip if it is more than this many times the size of the others.
const SLIP_MULTIPLE: f64 = 12.0;
/// A series may have one slip, and one more for each run of this many rows.
const ROWS_PER_SLIP: usize = 500;

impl Unit {
    pub fn kind(self) -> Kind {
        match self {
            Self::Price => Kind::Price,
            Self::Pnl => Kind::Pnl,
            _ => Kind::Return,
        }
    }

    fn words(self) -> &'static str {
        match self {
            Self::Price => "prices",
            Self::Fraction => "returns as fractions (0.01 is 1%)",
            Self::Percent => "returns in per cent (1 is 1%)",
            Self::LogFraction => "log returns as fractions, and converted to simple returns",
            Self::LogPercent => "log returns in per cent, and converted to simple returns",
            Self::Pnl => "profit and loss in money",
        }
    }

    fn convert(self, value: f64) -> f64 {
        match self {
            Self::Price | Self::Fraction | Self::Pnl => value,
            Self::Percent => value / 100.0,
            Self::LogFraction => value.exp_m1().min(f64::MAX),
            Self::LogPercent => (value / 100.0).exp_m1().min(f64::MAX),
        }
    }
}

/// Returns the movement and the lowest value of a series. A rare value far below all others is a slip, and is left out.
fn measure(values: &[f64]) -> (Movement, f64) {
    let (movement, lowest, count) = (Movement::of(values), moments::lowest(values), values.len());
    let size = (movement.size * count as f64 + lowest) / (count as f64 - 1.0);
    let is_rare = || values.iter().filter(|value| **value < -1.0).count() <= 1 + count / ROWS_PER_SLIP;
    if count >= FEWEST_TO_JUDGE && lowest < -1.0 && lowest < -SLIP_MULTIPLE * size && is_rare() {
        return (
            Movement { size, ..movement },
            values.iter().copied().filter(|value| *value >= -1.0).fold(0.0, f64::min),
        );
    }
    (movement, lowest)
}

/// What a series is, as far as it shows by itself.
#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Stated(Unit),
    /// It holds returns, on a scale yet to be judged.
    Returns,
    /// It holds returns or P&L.
    Changes,
    /// It holds prices, unless its neighbours show otherwise.
    Level,
}

fn verdict(draft: &Draft, movement: &Movement, lowest: f64) -> Verdict {
    let percent = if draft.heading.says_log() { Unit::LogPercent } else { Unit::Percent };
    let says_percent = draft.heading.says_percent();
    // A spreadsheet stores 1% as 0.01, whatever the heading says.
    let is_percent = draft.has_percent_signs || (says_percent && movement.size > LEAST_PERCENT);
    match draft.role {
        Role::Pnl | Role::Loss if !says_percent && !draft.has_percent_signs => Verdict::Stated(Unit::Pnl),
        Role::Return if lowest > 0.0 && movement.size > LEAST_INDEX && movement.is_level() => Verdict::Level,
        Role::Return | Role::Pnl | Role::Loss if is_percent => Verdict::Stated(percent),
        Role::Return | Role::Pnl | Role::Loss => Verdict::Returns,
        role if role.is_price()
            && !draft.has_percent_signs
            && !(movement.count >= FEWEST_TO_JUDGE
                && movement.negatives * ROWS_PER_LOSS > movement.count
                && movement.is_changes()) =>
        {
            Verdict::Stated(Unit::Price)
        }
        _ if draft.has_percent_signs && !movement.is_level() => Verdict::Stated(percent),
        _ if movement.is_changes() && is_percent => Verdict::Stated(percent),
        _ if movement.is_changes() && draft.has_currency => Verdict::Stated(Unit::Pnl),
        _ if movement.is_changes() => Verdict::Changes,
        _ => Verdict::Level,
    }
}

/// Returns the unit of changes of a typical size.
fn by_size(verdict: Verdict, size: f64, lowest: f64, is_daily: bool, is_log: bool) -> Unit {
    let is_percent =
        lowest < -1.0 && !is_log || size > if is_daily { LARGEST_FRACTION } else { LARGEST_MONTHLY_FRACTION };
    match (is_percent, is_log) {
        _ if verdict == Verdict::Changes && (size > LARGEST_PERCENT || lowest < -100.0) => Unit::Pnl,
        (true, true) => Unit::LogPercent,
        (true, false) => Unit::Percent,
        (false, true) => Unit::LogFraction,
        (false, false) => Unit::Fraction,
    }
}

/// Sets the unit of each series of a table and converts its values.
pub fn decide(drafts: &mut [&mut Draft], chosen: Option<Unit>, is_daily: bool, notes: &mut Vec<Note>) {
    for draft in drafts.iter_mut() {
        draft.drop_placeholders(notes);
        if chosen.is_none() {
            net_of_one(draft, notes);
        }
    }
    let movements: Vec<(Movement, f64)> = drafts.iter().map(|draft| measure(&draft.values)).collect();
    let verdicts: Vec<Verdict> =
        drafts.iter().zip(&movements).map(|(draft, (movement, lowest))| verdict(draft, movement, *lowest)).collect();
    let changes = || {
        movements.iter().zip(&verdicts).filter(|(_, verdict)| matches!(verdict, Verdict::Returns | Verdict::Changes))
    };
    let mut sizes: Vec<f64> = changes().map(|((movement, _), _)| movement.size).collect();
    sizes.sort_unstable_by(f64::total_cmp);
    let usual_size = sizes.get(sizes.len() / 2).copied().unwrap_or(0.0);
    let is_alike = |movement: &Movement| {
        (usual_size / SAME_UNIT_MULTIPLE..=usual_size * SAME_UNIT_MULTIPLE).contains(&movement.size)
    };
    let lowest =
        changes().filter(|((movement, _), _)| is_alike(movement)).map(|((_, lowest), _)| *lowest).fold(0.0, f64::min);
    let mut assumed: Vec<(Unit, bool, Vec<String>)> = Vec::new();
    for ((draft, (movement, own_lowest)), &verdict) in drafts.iter_mut().zip(&movements).zip(&verdicts) {
        let is_log = draft.heading.says_log();
        let shared = |verdict| by_size(verdict, usual_size, lowest, is_daily, is_log);
        draft.unit = chosen.unwrap_or(match verdict {
            Verdict::Stated(unit) => unit,
            // The risk-free rate in a table of returns never falls below zero.
            Verdict::Level
                if sizes.len() * 2 >= movements.len()
                    && movement.size * RATE_TO_RETURNS <= usual_size
                    && usual_size < LARGEST_PERCENT =>
            {
                shared(Verdict::Returns)
            }
            Verdict::Level => Unit::Price,
            _ if is_alike(movement) => shared(verdict),
            _ => by_size(verdict, movement.size, *own_lowest, is_daily, is_log),
        });
        if chosen.is_none() && draft.unit != Unit::Price {
            let (unit, is_guess) = (draft.unit, !matches!(verdict, Verdict::Stated(_)));
            match assumed.iter_mut().find(|(known, guessed, _)| (*known, *guessed) == (unit, is_guess)) {
                Some((.., names)) => names.push(draft.name.clone()),
                None => assumed.push((unit, is_guess, vec![draft.name.clone()])),
            }
        }
        convert(draft, movement, chosen.is_none(), notes);
    }
    for (unit, is_guess, names) in assumed {
        let how = if is_guess { "Judging by the numbers, " } else { "" };
        let verb = if names.len() == 1 { "was" } else { "were" };
        let message =
            format!("{how}{} {verb} read as {}. If that is wrong, set the kind.", some_of(&names), unit.words());
        notes.push(Note::new(Topic::Units, Severity::warning_if(is_guess), message));
    }
}

/// Takes 1 from gross returns, which scatter about 1: 1.01 is a gain of 1%.
fn net_of_one(draft: &mut Draft, notes: &mut Vec<Note>) {
    if draft.role != Role::Return || draft.has_percent_signs {
        return;
    }
    let net: Vec<f64> = draft.values.iter().map(|value| value - 1.0).collect();
    let movement = Movement::of(&net);
    if movement.size < LARGEST_FRACTION && movement.negatives > 0 && movement.is_independent() {
        let message =
            format!("{} scatters about 1 and was read as gross returns, so 1 was taken from each.", draft.name);
        notes.push(Note::warning(Topic::Units, message).about(&draft.name));
        draft.values = net;
    }
}

fn convert(draft: &mut Draft, movement: &Movement, is_detected: bool, notes: &mut Vec<Note>) {
    let mut note = |note: Note| notes.push(note.about(&draft.name));
    let name = &draft.name;
    if draft.unit == Unit::Price {
        if is_detected && (draft.has_percent_signs || draft.heading.exact_role() == Role::Return) {
            note(Note::warning(
                Topic::Units,
                format!(
                    "{name} moves like a level, such as a yield or an index, and was read as prices. If it holds returns, set the kind."
                ),
            ));
        }
        if draft.is_formatted {
            draft.values.iter_mut().for_each(|value| *value /= 100.0);
        }
        return;
    }
    // A per cent sign in the cell holds whatever kind was set.
    let unit = match draft.unit {
        Unit::Fraction if draft.has_percent_signs => Unit::Percent,
        Unit::LogFraction if draft.has_percent_signs => Unit::LogPercent,
        unit => unit,
    };
    let sign = if draft.role == Role::Loss { -1.0 } else { 1.0 };
    if sign < 0.0 {
        note(Note::info(
            Topic::Units,
            format!("{name} is headed as losses, so a positive number was read as money lost."),
        ));
    }
    if movement.is_level() && (unit == Unit::Pnl || draft.role == Role::Return || movement.size > LEAST_INDEX) {
        note(Note::warning(
            Topic::Units,
            format!(
                "{name} changes little from row to row, like a running total or a price. Each row must hold one period's gain or loss."
            ),
        ));
    }
    draft.values.iter_mut().for_each(|value| *value = unit.convert(sign * *value) + 0.0);
}
