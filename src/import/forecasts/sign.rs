//! Whether a column of outcomes writes a loss as a positive or a negative number.

use super::{LOSSES, columns::Column, headings::Content, key};
use crate::basics::{Error, Note, Result, Settings, Severity, Topic, format};

/// The chance of a split at least as uneven, if both sides were alike.
fn chance(more: usize, fewer: usize) -> f64 {
    let count = (more + fewer) as f64;
    let term = |(sum, log): (f64, f64), taken: usize| {
        (sum + log.exp(), log + ((count - taken as f64) / (taken as f64 + 1.0)).ln())
    };
    (0..=fewer).fold((0.0, -count * std::f64::consts::LN_2), term).0
}

/// Whether losses are positive. `pairs` are the outcome and the size of VaR on each row.
pub fn of(
    outcome: &Column,
    var: &Column,
    pairs: &[(f64, f64)],
    settings: &Settings,
    notes: &mut Vec<Note>,
) -> Result<bool> {
    let (heading, key) = (&outcome.heading, key(&LOSSES, &outcome.heading));
    let word = |is_positive: bool| if is_positive { "positive" } else { "negative" };
    let beyond = |is_positive: bool| {
        pairs.iter().filter(|(outcome, var)| if is_positive { outcome > var } else { -outcome > *var }).count()
    };
    // Losses have the heavier tail, and are what a forecast of VaR is breached by.
    let favours =
        |side: bool, odds: f64| beyond(side) >= 3 * beyond(!side) && chance(beyond(side), beyond(!side)) < odds;
    let never = |side: bool| {
        pairs.len() >= 20 && pairs.iter().all(|(outcome, _)| if side { *outcome <= 0.0 } else { *outcome >= 0.0 })
    };
    let is_var_negative = var.negative_share() > 0.5;
    let counts = |side: bool| {
        format!(
            "Taking {} numbers as losses gives {}, and {} ones {}",
            word(side),
            format::counted(beyond(side), "violation"),
            word(!side),
            format::count(beyond(!side))
        )
    };
    let headed = match outcome.content {
        Content::Loss => Some(true),
        Content::Gain => Some(false),
        _ => None,
    };
    let (side, why, is_doubtful) = match (settings.get(&key).map(|value| value.trim()), headed) {
        (Some(set @ ("positive" | "negative")), _) => (set == "positive", "as you set".to_owned(), false),
        (_, Some(side))
            if favours(!side, 0.01) || never(side) || (side && is_var_negative && beyond(!side) > beyond(side)) =>
        {
            let error = Error::file(format!(
                "The heading \"{heading}\" says that a loss is {}, but the numbers suggest the opposite. {}. Say which it is.",
                word(side),
                counts(side)
            ));
            let offer = |error: Error, side: bool| error.offer(format!("Losses are {}", word(side)), &key, word(side));
            return Err([side, !side].into_iter().fold(error, offer));
        }
        (_, Some(side)) if favours(!side, 0.1) => (side, format!("as its heading says. {}", counts(side)), true),
        (_, Some(side)) => (side, "as its heading says".to_owned(), false),
        _ if is_var_negative && !favours(true, 0.01) => (false, "as in the column of VaR".to_owned(), false),
        _ => {
            let side = favours(true, 0.07) || (never(false) && !never(true));
            (side, format!("which its heading does not say. {}", counts(side)), true)
        }
    };
    let remedy = if is_doubtful { format!(" If that is wrong, set {key}={}.", word(!side)) } else { String::new() };
    let message = format!("In \"{heading}\" a {} number is taken as a loss, {why}.{remedy}", word(side));
    notes.push(Note::new(Topic::Forecasts, Severity::warning_if(is_doubtful), message));
    Ok(side)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chance_is_the_binomial_tail() {
        // 1/16, and (1 + 10 + 45)/1024.
        assert!((chance(4, 0) - 0.0625).abs() < 1e-12 && (chance(8, 2) - 56.0 / 1024.0).abs() < 1e-12);
    }
}
