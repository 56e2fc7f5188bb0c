//! Remarks on holdings that are not covered, and on values far from the position file's.

use super::remark::{MOST_SINGLED_OUT, Remark, names_of};
use crate::{
    basics::{
        Text,
        format::{self, some_of},
        text,
    },
    import::nearest_split,
    market::Currency,
    matching::{
        candidates::Candidates,
        coverage::Coverage,
        holdings::MATCH_BY,
        rows::{Matching, Need, Row},
    },
    portfolio::{self, Size},
};

pub fn uncovered(coverage: &Coverage, candidates: &Candidates) -> Option<Remark> {
    let mut rows: Vec<(&Row, Option<f64>)> =
        coverage.matching.rows.iter().zip(coverage.values.iter().copied()).collect();
    rows.retain(|(row, _)| row.pricing.is_err() && !row.is_zero());
    rows.sort_by(|left, right| right.1.unwrap_or(0.0).abs().total_cmp(&left.1.unwrap_or(0.0).abs()));
    let names = names_of(rows.iter().map(|(row, _)| *row))?;
    let unknown = rows.iter().filter(|(_, value)| value.is_none()).count();
    let extent = match coverage.uncovered_share().map(|share| format::percent(share, 1)) {
        Some(share) if unknown == 0 => format!("{share} of the value is not covered"),
        Some(share) => {
            format!("{share} of the value is not covered, nor {} of unknown value", format::counted(unknown, "holding"))
        }
        None => format!(
            "{} of unknown value {} not covered",
            format::counted(unknown, "holding"),
            if unknown == 1 { "is" } else { "are" }
        ),
    };
    let open: Vec<&Row> = rows
        .iter()
        .map(|(row, _)| *row)
        .filter(|row| row.obstacle().is_some_and(|obstacle| obstacle.need != Need::Nothing))
        .collect();
    let reason = |row: &&Row| match row.obstacle()? {
        obstacle if obstacle.need == Need::Series && open.len() > 1 => None,
        obstacle if rows.len() == 1 => Some(text!(" {}", obstacle.error.message)),
        obstacle => Some(text!(" {}: {}", row.position.name, obstacle.error.full_message())),
    };
    let mut reasons: Vec<Text> = open.iter().filter_map(reason).take(MOST_SINGLED_OUT).collect();
    let unpriced = open.iter().copied().filter(|row| reason(row).is_none());
    reasons.extend(names_of(unpriced).map(|names| format!(" No series fits {names}.").into()));
    let mut remark = Remark::warning(text!("{extent}: the figures leave out {names}.{}", Text::join(&reasons, "")));
    let alike: Vec<String> = open
        .iter()
        .filter_map(|row| Some(format!("{} to {}", row.position.name, candidates.names.all[row.lookalike?])))
        .collect();
    if !alike.is_empty() {
        remark = remark.offer(
            format!("Match by price: {}", some_of(&alike.iter().map(String::as_str).collect::<Vec<_>>())),
            MATCH_BY.key,
            "price",
        );
    }
    if let [only] = open[..] {
        if only.stated_worth().is_some() || !matches!(only.position.size, Size::Units(_)) {
            remark = remark.offer_term("Count it as cash".to_owned(), only, portfolio::TREAT_AS.key, "cash");
        }
        remark = remark.offer_term("Leave it out".to_owned(), only, portfolio::TREAT_AS.key, "skip");
    }
    Some(remark)
}

/// Guesses why our price is `ratio` times the file's, and returns that with the label, term and value of a remedy.
fn cause(
    ratio: f64,
    row: &Row,
    matching: &Matching,
    candidates: &Candidates,
) -> (String, Option<(String, &'static str, String)>) {
    let is_near = |wanted: f64, tolerance: f64| (ratio / wanted - 1.0).abs() < tolerance;
    let scale = row.pricing.as_ref().map_or(1.0, |pricing| pricing.scale);
    let is_its_currency = |currency: &Currency| {
        let rate = matching.at_home(1.0, Some(*currency), candidates, candidates.last_date);
        row.currency.is_none()
            && Some(*currency) != matching.home
            && rate.is_some_and(|rate| is_near(rate.recip(), 0.02))
    };
    let split = Some(nearest_split(ratio)).filter(|times| is_near(*times, 0.06) || is_near(times.recip(), 0.06));
    if is_near(100.0, 0.25) || is_near(0.01, 0.25) {
        let mended = scale * if ratio > 1.0 { 0.01 } else { 100.0 };
        (
            "One is likely to be in pence and the other in pounds".to_owned(),
            Some(("Take the file's unit".to_owned(), portfolio::PRICE_SCALE.key, mended.to_string())),
        )
    } else if let Some(currency) = Currency::all().filter(|_| matching.home.is_some()).find(is_its_currency) {
        (
            format!("Its prices may be in another currency, {currency}"),
            Some((format!("Its prices are in {currency}"), "currency", currency.to_string())),
        )
    } else if let Some(times) = split {
        (format!("That looks like a split of {times} to 1"), None)
    } else {
        ("That may be another currency, a split, a wrong match, or prices of another day".to_owned(), None)
    }
}

pub fn gaps(coverage: &Coverage, candidates: &Candidates) -> Vec<Remark> {
    let mut rows: Vec<(&Row, f64)> =
        coverage.matching.rows.iter().zip(&coverage.gaps).filter_map(|(row, gap)| Some((row, (*gap)?))).collect();
    rows.sort_by(|left, right| right.1.abs().ln().abs().total_cmp(&left.1.abs().ln().abs()));
    rows.dedup_by_key(|(row, _)| row.position.name.clone());
    let single = |(row, ratio): &(&Row, f64)| {
        let distance = match *ratio {
            1.5.. => format!("{} times", format::significant(*ratio, 3)),
            1.0.. => format!("{} above", format::percent(ratio - 1.0, 0)),
            _ => format!("{} below", format::percent(1.0 - ratio, 0)),
        };
        let (cause, remedy) = cause(*ratio, row, &coverage.matching, candidates);
        let remark = Remark::warning(format!(
            "The value of {} here is {distance} what the position file states. {cause}.",
            row.position.name
        ));
        remedy.into_iter().fold(remark, |remark, (label, term, value)| remark.offer_term(label, row, term, &value))
    };
    let shown = if rows.len() > MOST_SINGLED_OUT { 1 } else { rows.len() };
    let rest = names_of(rows.iter().skip(shown).map(|(row, _)| *row)).map(|names| {
        Remark::warning(format!("The values of {names} are far from the position file's too. Check that the prices end on the day of that file."))
    });
    rows.iter().take(shown).map(single).chain(rest).collect()
}
