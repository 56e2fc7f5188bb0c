//! Research databases such as CRSP and Compustat, whose prices are raw and whose returns are adjusted.

use std::ops::Range;

use crate::{
    basics::{Note, Topic, format},
    import::{
        cell::{
            heading::words,
            vocabulary::{Role, is_listed},
        },
        table::{
            decimal::{self, MarkDetector, Numbers, Style},
            grouping::Group,
            layout::Content,
            survey::{Field, Survey},
        },
    },
};

/// A stated return matches a price's move if it is within this share of it.
const RETURN_TOLERANCE: f64 = 0.1;
/// A price's move outside this range may be a split.
const ORDINARY_MOVES: Range<f64> = -0.3..0.45;
/// It is one if the stated return is smaller than this.
const LARGEST_SPLIT_RETURN: f64 = 0.15;
/// Outside a database, returns are a price's own if at least this percentage of them match.
const MATCHING_PERCENT: usize = 80;
const PRICES: &str = "prc dlyprc mthprc prccd prccm clsprc";
/// The factors that raw prices are divided by.
const FACTORS: &str = "cfacpr ajexdi ajexm dlycumfacpr mthcumfacpr";

fn is_headed(field: &Field, list: &str) -> bool {
    field.heading.text.len() < 16 && is_listed(list, &words(&field.heading.text).concat())
}

pub fn is_database(survey: &Survey) -> bool {
    let has = |test: &dyn Fn(&Field) -> bool| survey.fields.iter().any(test);
    let has_companion =
        |field: &Field| is_headed(field, FACTORS) || matches!(field.heading.exact_role(), Role::Return | Role::Ticker);
    has(&|field| field.heading.is_permanent_id()) || (has(&|field| is_headed(field, PRICES)) && has(&has_companion))
}

/// Applies a database's codes. Letters and returns of −66 to −99 are missing, and a negative price is a quote.
pub fn decode(survey: &Survey, field: &Field, numbers: &mut Numbers, notes: &mut Vec<Note>) {
    numbers.unreadable.retain(|&row| survey.table.cell(row as usize, field.column).trim_start_matches('.').len() > 1);
    let (is_price, mut quotes) = (field.heading.role.is_price(), 0);
    for value in &mut numbers.values {
        if (is_price && *value == 0.0)
            || (field.heading.role == Role::Return && [-44.0, -55.0, -66.0, -77.0, -88.0, -99.0].contains(value))
        {
            *value = f64::NAN;
        } else if is_price && *value < 0.0 {
            (*value, quotes) = (-*value, quotes + 1);
        }
    }
    if quotes > 0 {
        let message = format!(
            "A minus sign under \"{}\" marks a quote on a day with no trade, so it was dropped from {}.",
            field.title(),
            format::counted(quotes, "price")
        );
        notes.push(Note::info(Topic::Units, message));
    }
}

/// Rebuilds raw prices, back from the last, so that they move as the adjusted return beside them
/// does. Outside a database, that takes a jump in the price that the return does not have.
pub fn adjust(
    survey: &Survey,
    style: Style,
    groups: &[Group],
    is_database: bool,
    prices: &mut [f64],
    notes: &mut Vec<Note>,
) -> bool {
    let price = &survey.fields[style.column];
    if !price.heading.role.is_price() || price.heading.role == Role::Adjusted || !price.heading.owner.is_empty() {
        return false;
    }
    let numeric = || survey.fields.iter().filter(|field| field.content == Content::Number);
    let read = |field: &Field| {
        let mut detector =
            MarkDetector::new(survey.table, survey.body.clone(), std::slice::from_ref(&style.column), None);
        let style = detector.style(field.column, &mut Vec::new()).unwrap_or(Style { column: field.column, ..style });
        let mut numbers = decimal::read_numbers(survey.table, survey.body.clone(), &[style]).ok()?.pop()?;
        decode(survey, field, &mut numbers, &mut Vec::new());
        Some(numbers.values)
    };
    // RETX leaves dividends out.
    let returns = numeric()
        .filter(|field| field.heading.exact_role() == Role::Return)
        .min_by_key(|field| field.heading.text.ends_with(['x', 'X']));
    let returns =
        returns.and_then(|field| Some((field, as_fractions(read(field)?, field, groups, prices, is_database)?)));
    let factors = numeric().find(|field| is_headed(field, FACTORS)).and_then(|field| Some((field, read(field)?)));
    let Some((source, _)) = returns.as_ref().or(factors.as_ref()) else { return false };
    for group in groups {
        // The raw and the rebuilt price of the next row that has one, with its factor and the growth up to it.
        let (mut next, mut growth) = (None::<(f64, f64, f64)>, 1.0);
        for &row in group.rows.iter().rev() {
            let row = row as usize;
            let own = returns.as_ref().map_or(f64::NAN, |(_, returns)| 1.0 + returns[row]);
            let factor = factors.as_ref().map(|(_, factors)| factors[row]).filter(|factor| *factor > 0.0);
            if prices[row].is_nan() {
                growth *= if own > 0.0 { own } else { 1.0 };
                continue;
            }
            let (raw, factor) = (prices[row], factor.or(next.map(|next| next.2)).unwrap_or(1.0));
            if let Some((next_raw, next_rebuilt, next_factor)) = next {
                let by_price = (next_raw / next_factor) / (raw / factor);
                let rebuilt = next_rebuilt / if growth > 0.0 { growth } else { by_price };
                prices[row] = if rebuilt.is_finite() { rebuilt } else { f64::NAN };
            }
            (next, growth) = (Some((raw, prices[row], factor)), own);
        }
    }
    let message = format!(
        "\"{0}\" is not adjusted for splits{2}, so its history was rebuilt from \"{1}\", back from the last price. \
         For the raw prices, set the column to {0}.",
        price.title(),
        source.title(),
        if returns.is_some() && is_database { " or dividends" } else { "" },
    );
    notes.push(Note::info(Topic::Columns, message));
    true
}

/// Gives the returns as simple fractions, if they are these prices' returns and know better than the prices do.
fn as_fractions(
    returns: Vec<f64>,
    field: &Field,
    groups: &[Group],
    prices: &[f64],
    is_database: bool,
) -> Option<Vec<f64>> {
    let steps = groups.iter().flat_map(|group| group.rows.windows(2)).map(|pair| (pair[0] as usize, pair[1] as usize));
    let pairs: Vec<(f64, f64)> = steps
        .map(|(from, to)| (prices[to] / prices[from] - 1.0, returns[to]))
        .filter(|(moved, stated)| (moved + stated).is_finite())
        .collect();
    let is_log = field.heading.says_log();
    let simple = |stated: f64, scale: f64| if is_log { (stated / scale).exp_m1() } else { stated / scale };
    let matches = |scale: f64| {
        pairs
            .iter()
            .filter(|(moved, stated)| (simple(*stated, scale) - moved).abs() <= RETURN_TOLERANCE * moved.abs() + 1e-4)
            .count()
    };
    let scale = if matches(100.0) > matches(1.0) { 100.0 } else { 1.0 };
    let is_split = |(moved, stated): &(f64, f64)| {
        !ORDINARY_MOVES.contains(moved) && simple(*stated, scale).abs() < LARGEST_SPLIT_RETURN && *stated != 0.0
    };
    let is_better = if is_database {
        matches(scale) * 2 >= pairs.len()
    } else {
        matches(scale) * 100 >= pairs.len() * MATCHING_PERCENT && pairs.iter().any(is_split)
    };
    (is_better && !pairs.is_empty()).then(|| returns.into_iter().map(|stated| simple(stated, scale)).collect())
}
