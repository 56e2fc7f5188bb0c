//! Whether numbers are prices, returns or P&L, and their conversion to the engine's units.

use super::draft::Draft;
use crate::stats::moments;
use crate::{
    basics::{Note, Severity, Topic},
    import::{cell::vocabulary::Role, notes::some_of, overrides::Unit},
    market::Kind,
};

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

/// The few figures that tell a level from a change.
struct Shape {
    count: usize,
    negatives: usize,
    /// But for one slip.
    lowest: f64,
    /// The mean absolute value, but for that slip.
    size: f64,
    /// The mean step over the size: near 0 for prices, about 1.4 for independent returns.
    roughness: f64,
}

impl Shape {
    fn of(values: &[f64]) -> Self {
        let sum: f64 = values.iter().map(|value| value.abs()).sum();
        let steps: f64 = values.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum();
        let mut lowest = moments::lowest(values);
        let negatives = if lowest < 0.0 { values.iter().filter(|value| **value < 0.0).count() } else { 0 };
        let (count, mut size) = (values.len(), sum / values.len() as f64);
        let roughness = steps / (count as f64 - 1.0) / size;
        // A rare value far below all the others says nothing of their scale.
        if count >= 20 && lowest < -1.0 {
            let rest = (sum + lowest) / (count as f64 - 1.0);
            let slips = values.iter().filter(|value| **value < -1.0).count();
            if lowest < -12.0 * rest && slips <= 1 + count / 500 {
                (size, lowest) = (rest, values.iter().copied().filter(|value| *value >= -1.0).fold(0.0, f64::min));
            }
        }
        Self { count, negatives, lowest, size, roughness }
    }

    fn is_changes(&self) -> bool {
        // One negative among a few sizeable numbers is more likely a price that went below zero.
        let has_both_signs = self.negatives * 10 >= self.count && (self.negatives > 1 || self.size < 3.0);
        (has_both_signs && self.roughness > 0.4) || (self.count < 20 && self.size < 0.1 && self.roughness > 0.4)
    }

    fn is_level(&self) -> bool {
        self.count >= 20 && self.roughness < 0.15
    }
}

/// What a series is, as far as it shows by itself.
#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Stated(Unit),
    /// Returns, on a scale yet to be judged.
    Returns,
    /// Returns or P&L.
    Changes,
    /// Prices, unless its neighbours show otherwise.
    Level,
}

fn verdict(draft: &Draft, shape: &Shape) -> Verdict {
    let percent = if draft.heading.says_log() { Unit::LogPercent } else { Unit::Percent };
    let says_percent = draft.heading.says_percent();
    // A spreadsheet stores 1% as 0.01, whatever the heading says.
    let is_percent = draft.has_percent_signs || (says_percent && shape.size > 0.05);
    match draft.role {
        Role::Pnl | Role::Loss if !says_percent && !draft.has_percent_signs => Verdict::Stated(Unit::Pnl),
        Role::Return if shape.lowest > 0.0 && shape.size > 0.5 && shape.is_level() => Verdict::Level,
        Role::Return | Role::Pnl | Role::Loss if is_percent => Verdict::Stated(percent),
        Role::Return | Role::Pnl | Role::Loss => Verdict::Returns,
        role if role.is_price()
            && !draft.has_percent_signs
            && !(shape.count >= 20 && shape.negatives * 4 > shape.count && shape.is_changes()) =>
        {
            Verdict::Stated(Unit::Price)
        }
        _ if draft.has_percent_signs && !shape.is_level() => Verdict::Stated(percent),
        _ if shape.is_changes() && is_percent => Verdict::Stated(percent),
        _ if shape.is_changes() && draft.has_currency => Verdict::Stated(Unit::Pnl),
        _ if shape.is_changes() => Verdict::Changes,
        _ => Verdict::Level,
    }
}

/// The unit of changes of a typical size. No daily return averages 12%, and none in per cent 0.1%
/// unless it is that of cash.
fn by_size(verdict: Verdict, size: f64, lowest: f64, is_daily: bool, is_log: bool) -> Unit {
    let is_percent = lowest < -1.0 && !is_log || size > if is_daily { 0.1 } else { 0.3 };
    match (is_percent, is_log) {
        _ if verdict == Verdict::Changes && (size > 15.0 || lowest < -100.0) => Unit::Pnl,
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
    let shapes: Vec<Shape> = drafts.iter().map(|draft| Shape::of(&draft.values)).collect();
    let verdicts: Vec<Verdict> = drafts.iter().zip(&shapes).map(|(draft, shape)| verdict(draft, shape)).collect();
    let changes =
        || shapes.iter().zip(&verdicts).filter(|(_, verdict)| matches!(verdict, Verdict::Returns | Verdict::Changes));
    let mut sizes: Vec<f64> = changes().map(|(shape, _)| shape.size).collect();
    sizes.sort_unstable_by(f64::total_cmp);
    let usual_size = sizes.get(sizes.len() / 2).copied().unwrap_or(0.0);
    let is_alike = |shape: &Shape| (usual_size / 30.0..=usual_size * 30.0).contains(&shape.size);
    let lowest = changes().filter(|(shape, _)| is_alike(shape)).map(|(shape, _)| shape.lowest).fold(0.0, f64::min);
    let mut assumed: Vec<(Unit, bool, Vec<String>)> = Vec::new();
    for ((draft, shape), &verdict) in drafts.iter_mut().zip(&shapes).zip(&verdicts) {
        let is_log = draft.heading.says_log();
        let shared = |verdict| by_size(verdict, usual_size, lowest, is_daily, is_log);
        draft.unit = chosen.unwrap_or(match verdict {
            Verdict::Stated(unit) => unit,
            // The risk-free rate in a table of returns never falls below zero.
            Verdict::Level
                if sizes.len() * 2 >= shapes.len() && shape.size * 3.0 <= usual_size && usual_size < 15.0 =>
            {
                shared(Verdict::Returns)
            }
            Verdict::Level => Unit::Price,
            _ if is_alike(shape) => shared(verdict),
            _ => by_size(verdict, shape.size, shape.lowest, is_daily, is_log),
        });
        if chosen.is_none() && draft.unit != Unit::Price {
            let (unit, is_guess) = (draft.unit, !matches!(verdict, Verdict::Stated(_)));
            match assumed.iter_mut().find(|(known, guessed, _)| (*known, *guessed) == (unit, is_guess)) {
                Some((.., names)) => names.push(draft.name.clone()),
                None => assumed.push((unit, is_guess, vec![draft.name.clone()])),
            }
        }
        convert(draft, shape, chosen.is_none(), notes);
    }
    for (unit, is_guess, names) in assumed {
        let how = if is_guess { "Judging by the numbers, " } else { "" };
        let verb = if names.len() == 1 { "was" } else { "were" };
        let message =
            format!("{how}{} {verb} read as {}. If that is wrong, set the kind.", some_of(&names), unit.words());
        notes.push(Note::new(Topic::Units, Severity::warning_if(is_guess), message));
    }
}

/// Returns that scatter about 1 are gross: 1.01 for a gain of 1%.
fn net_of_one(draft: &mut Draft, notes: &mut Vec<Note>) {
    if draft.role != Role::Return
        || draft.has_percent_signs
        || !draft.values.iter().all(|value| (0.4..2.0).contains(value))
    {
        return;
    }
    let net: Vec<f64> = draft.values.iter().map(|value| value - 1.0).collect();
    let shape = Shape::of(&net);
    if shape.size < 0.1 && shape.negatives > 0 && shape.roughness > 0.8 {
        let message =
            format!("{} scatters about 1 and was read as gross returns, so 1 was taken from each.", draft.name);
        notes.push(Note::warning(Topic::Units, message).about(&draft.name));
        draft.values = net;
    }
}

fn convert(draft: &mut Draft, shape: &Shape, is_detected: bool, notes: &mut Vec<Note>) {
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
    if shape.is_level() && (unit == Unit::Pnl || draft.role == Role::Return || shape.size > 0.5) {
        note(Note::warning(
            Topic::Units,
            format!(
                "{name} changes little from row to row, like a running total or a price. Each row must hold one period's gain or loss."
            ),
        ));
    }
    draft.values.iter_mut().for_each(|value| *value = unit.convert(sign * *value) + 0.0);
}
