//! Whether a column of outcomes writes a loss as a positive or a negative number.

use statrs::distribution::{Binomial, DiscreteCDF};

use super::{
    columns::ForecastColumn,
    headings::ColumnRole,
    settings::{LOSSES, key},
};
use crate::basics::{Error, Note, Result, Settings, Severity, Text, Topic, format, text};
use crate::import::table::movement::FEWEST_TO_JUDGE;

/// The numbers favour one sign for losses only if it has at least this many times the other's violations.
const VIOLATION_MULTIPLE: usize = 3;
/// They overrule a heading or the sign of VaR if so uneven a split has a chance below this.
const CERTAIN: f64 = 0.01;
/// They cast doubt on a heading if that chance is below this.
const DOUBTFUL: f64 = 0.1;
/// With nothing else to go by, they make losses positive if it is below this.
const LIKELY: f64 = 0.07;

/// Returns the chance of a split at least as uneven, if both sides were alike.
fn chance(more: usize, fewer: usize) -> f64 {
    Binomial::new(0.5, (more + fewer) as u64).map_or(1.0, |binomial| binomial.cdf(fewer as u64))
}

/// Tells whether losses are positive. `pairs` are the outcome and the size of VaR on each row.
pub fn of(
    outcome: &ForecastColumn,
    var: &ForecastColumn,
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
    let favours = |side: bool, odds: f64| {
        beyond(side) >= VIOLATION_MULTIPLE * beyond(!side) && chance(beyond(side), beyond(!side)) < odds
    };
    let never = |side: bool| {
        pairs.len() >= FEWEST_TO_JUDGE
            && pairs.iter().all(|(outcome, _)| if side { *outcome <= 0.0 } else { *outcome >= 0.0 })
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
        ColumnRole::Loss => Some(true),
        ColumnRole::Gain => Some(false),
        _ => None,
    };
    let (side, why, is_doubtful) = match (settings.get(&key).map(|value| value.trim()), headed) {
        (Some(set @ ("positive" | "negative")), _) => (set == "positive", "as you set".to_owned(), false),
        (_, Some(side))
            if favours(!side, CERTAIN) || never(side) || (side && is_var_negative && beyond(!side) > beyond(side)) =>
        {
            let error = Error::file(format!(
                "The heading \"{heading}\" says that a loss is {}, but the numbers suggest the opposite. {}. Say which it is.",
                word(side),
                counts(side)
            ));
            let offer = |error: Error, side: bool| error.offer(format!("Losses are {}", word(side)), &key, word(side));
            return Err([side, !side].into_iter().fold(error, offer));
        }
        (_, Some(side)) if favours(!side, DOUBTFUL) => (side, format!("as its heading says. {}", counts(side)), true),
        (_, Some(side)) => (side, "as its heading says".to_owned(), false),
        _ if is_var_negative && !favours(true, CERTAIN) => (false, "as in the column of VaR".to_owned(), false),
        _ => {
            let side = favours(true, LIKELY) || (never(false) && !never(true));
            (side, format!("which its heading does not say. {}", counts(side)), true)
        }
    };
    let on_page = format!("\"{} {heading}\" to {} numbers", LOSSES.label, word(!side));
    let remedy = text!(" If that is wrong, set {}.", Text::named(&format!("{key}={}", word(!side)), &on_page));
    let remedy = if is_doubtful { remedy } else { Text::default() };
    let message = text!("In \"{heading}\" a {} number is taken as a loss, {why}.{}", word(side), remedy);
    notes.push(Note::new(Topic::Forecasts, Severity::warning_if(is_doubtful), message));
    Ok(side)
}
