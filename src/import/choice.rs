//! Which columns of numbers are the series, and what each is called.

use std::collections::HashMap;

use super::{
    bars,
    findings::{Findings, some_of},
    heading::{Heading, Role},
    layout::Content,
    overrides::COLUMN,
    survey::{Field, Survey},
    table::quoted,
};
use crate::basics::{Error, Note, Result, suggestion};

/// A column to read.
#[derive(Clone)]
pub struct Pick {
    pub column: usize,
    pub role: Role,
    /// What tells it from the table's other series.
    pub name: String,
    /// The name is a ticker, which even a lone series keeps.
    pub is_ticker: bool,
}

impl Pick {
    fn whole(field: &Field) -> Self {
        let Heading { text, owner, is_stacked, .. } = &field.heading;
        let name = if *is_stacked { format!("{owner} {text}") } else { field.title() };
        Self { column: field.column, role: field.heading.role, name, is_ticker: false }
    }

    fn of_owner(field: &Field) -> Self {
        let Heading { owner, is_stacked, .. } = &field.heading;
        if owner.is_empty() {
            Self::whole(field)
        } else {
            Self { name: owner.clone(), is_ticker: *is_stacked, ..Self::whole(field) }
        }
    }
}

/// The columns named by the `column` setting.
pub fn chosen(survey: &Survey, numeric: &[usize], wanted: &str) -> Result<Vec<Pick>> {
    let fields = || numeric.iter().map(|&column| &survey.fields[column]);
    let matching = |wanted: &str| -> Vec<&Field> {
        let is = |text: &str| text.to_lowercase() == wanted.trim().to_lowercase();
        let mut found: Vec<&Field> =
            fields().filter(|field| is(&field.title()) || is(&Pick::whole(field).name)).collect();
        if found.is_empty() {
            found.extend(fields().filter(|field| is(&(field.column + 1).to_string()) || is("all")));
        }
        found
    };
    let mut picked = matching(wanted);
    if picked.is_empty() {
        for part in wanted.split(',') {
            let found = matching(part);
            if found.is_empty() {
                let titles: Vec<String> = fields().map(Field::title).collect();
                let remedy = suggestion(part, titles.iter().map(String::as_str));
                return Err(Error::new(format!(
                    "There is no column of numbers called {}. {remedy}",
                    quoted(part.trim())
                )));
            }
            picked.extend(found);
        }
    }
    picked.sort_by_key(|field| field.column);
    picked.dedup_by_key(|field| field.column);
    let has_one_role =
        picked.iter().all(|field| field.heading.role == picked[0].heading.role && field.heading.role.is_price());
    Ok(picked.into_iter().map(if has_one_role { Pick::of_owner } else { Pick::whole }).collect())
}

pub fn detect(survey: &Survey, numeric: &[usize], runs_backwards: bool, findings: &mut Findings) -> Result<Vec<Pick>> {
    let is_count = |field: &&Field| numeric.len() > 1 && bars::is_row_number(survey, field);
    let fields: Vec<&Field> =
        numeric.iter().map(|&column| &survey.fields[column]).filter(|field| !is_count(field)).collect();
    let has_tickers = headings_are_tickers(&fields);
    let (mut records, mut loose) = (Vec::new(), Vec::new());
    for group in by_owner(&fields, has_tickers) {
        let best = best_of(&group);
        let is_record = group[0].heading.is_stacked
            || group[0].heading.owner.is_empty()
            || group.iter().any(|field| field.heading.role != group[0].heading.role);
        if is_record && !best.is_empty() { records.push((group, best)) } else { loose.extend(group) }
    }
    loose.extend(
        fields
            .iter()
            .filter(|field| has_tickers && field.heading.is_ticker_like() || field.heading.role == Role::Unknown),
    );
    loose.sort_by_key(|field| field.column);
    let has_bars = records
        .iter()
        .any(|(group, best)| is_level(best[0]) && group.iter().any(|field| field.heading.role.is_beside_price()));
    let mut picks: Vec<Pick> =
        records.iter().flat_map(|(_, best)| best.iter().map(|field| Pick::of_owner(field))).collect();
    if has_bars {
        note_unread(loose.iter().filter(|field| field.heading.role == Role::Unknown), findings);
    } else if let Some(close) = bars::find_close(survey, &fields, runs_backwards).filter(|_| picks.is_empty()) {
        let message = format!(
            "The numbers run as open, high, low and close, so {} was taken as the price. If that is wrong, set the column.",
            quoted(&close.title())
        );
        findings.add("columns", Note::info(message));
        return Ok(vec![Pick { role: Role::Close, ..Pick::whole(close) }]);
    } else {
        let others = loose_series(survey, &loose, has_tickers, findings);
        // Returns worked out beside a price are not another asset.
        if others.iter().any(|pick| bars::is_steady(survey, pick.column)) {
            picks.retain(|pick| is_level(&survey.fields[pick.column]) || survey.fields[pick.column].heading.is_stacked);
        }
        picks.extend(others);
    }
    picks.sort_by_key(|pick| pick.column);
    if picks.is_empty() { last_resort(&fields, findings) } else { Ok(picks) }
}

fn is_level(field: &Field) -> bool {
    field.heading.role.is_price() || field.heading.role == Role::Value
}

/// In a table of stocks, LOW is Lowe's and not the day's low.
fn headings_are_tickers(fields: &[&Field]) -> bool {
    let has = |role| fields.iter().any(|field| field.heading.exact_role() == role);
    let tickers =
        fields.iter().filter(|field| field.heading.is_ticker_like() && field.heading.role == Role::Unknown).count();
    let has_field = fields.iter().any(|field| {
        field.heading.is_stacked || field.heading.exact_role().is_price() && !field.heading.is_ticker_like()
    });
    tickers > 0 && !has_field && (tickers * 2 > fields.len() || !(has(Role::High) && has(Role::Low)))
}

/// The columns with a known role, grouped by whose they are.
fn by_owner<'a>(fields: &[&'a Field], has_tickers: bool) -> Vec<Vec<&'a Field>> {
    let mut groups: Vec<Vec<&Field>> = Vec::new();
    let mut places = HashMap::new();
    for field in fields
        .iter()
        .filter(|field| field.heading.role != Role::Unknown && !(has_tickers && field.heading.is_ticker_like()))
    {
        let place = *places.entry(&field.heading.owner).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(field);
    }
    groups
}

/// The columns of the best role among one owner's.
fn best_of<'a>(group: &[&'a Field]) -> Vec<&'a Field> {
    let has_open = group.iter().any(|field| field.heading.role == Role::Open);
    // Beside an open price, "value" is the money traded.
    let others =
        [Role::Value, Role::Return, Role::Pnl, Role::Loss].into_iter().filter(|role| *role != Role::Value || !has_open);
    let best =
        Role::PRICES.into_iter().chain(others).find(|role| group.iter().any(|field| field.heading.role == *role));
    let mut fields: Vec<&Field> = group.iter().copied().filter(|field| Some(field.heading.role) == best).collect();
    // "Return" beside "Log return", or "Last" beside "Settle", is one asset twice.
    if let [first, second] = fields[..]
        && matches!(best, Some(Role::Return | Role::Last))
        && first.heading.text != second.heading.text
    {
        fields = vec![if first.heading.says_log() || second.heading.text.to_lowercase().contains("settle") {
            second
        } else {
            first
        }];
    }
    fields
}

/// Columns that belong to no record are each a series, unless they are plainly something else.
fn loose_series(survey: &Survey, loose: &[&Field], has_tickers: bool, findings: &mut Findings) -> Vec<Pick> {
    let is_ticker = |field: &Field| has_tickers && field.heading.is_ticker_like();
    let is_something_else = |field: &Field| {
        let Heading { role, owner, is_stacked, text } = &field.heading;
        let is_forecast = *role == Role::Change && text.contains("VaR");
        !is_ticker(field)
            && (*is_stacked || *role == Role::Volume || is_forecast || (*role != Role::Unknown && owner.is_empty()))
    };
    let (mut kept, mut dropped): (Vec<&Field>, Vec<&Field>) = loose.iter().partition(|field| !is_something_else(field));
    let (volumes, others): (Vec<&Field>, Vec<&Field>) =
        kept.iter().partition(|field| !is_ticker(field) && bars::is_volume(survey, field.column));
    if !others.is_empty() {
        kept = others;
        dropped.extend(volumes);
    }
    if !kept.is_empty() {
        note_unread(dropped.iter(), findings);
    }
    let has_one_role = kept.iter().all(|field| field.heading.role == kept[0].heading.role && !is_ticker(field));
    let pick = |field: &&Field| match field.heading.role {
        Role::Adjusted | Role::Close | Role::Last | Role::Price if has_one_role => Pick::of_owner(field),
        _ if is_ticker(field) => Pick { role: Role::Unknown, ..Pick::whole(field) },
        _ => Pick::whole(field),
    };
    kept.iter().map(pick).collect()
}

fn note_unread<'a>(fields: impl Iterator<Item = &'a &'a Field>, findings: &mut Findings) {
    let titles: Vec<String> = fields.map(|field| quoted(&field.title())).collect();
    if !titles.is_empty() {
        let message = format!("Not read as a series: {}. To choose for yourself, set the column.", some_of(&titles));
        findings.add("columns", Note::info(message));
    }
}

/// With no closing price, the nearest thing to one.
fn last_resort(fields: &[&Field], findings: &mut Findings) -> Result<Vec<Pick>> {
    let with_role =
        |role| fields.iter().find(|field| field.heading.role == role && !field.heading.text.contains("VaR"));
    let Some(field) = [Role::Quote, Role::Open, Role::Change].into_iter().find_map(with_role) else {
        let titles: Vec<String> = fields.iter().map(|field| quoted(&field.title())).collect();
        let among = if titles.is_empty() { "row numbers".to_owned() } else { some_of(&titles) };
        let error = Error::new(format!(
            "There is no column of prices, returns or P&L, only {among}. Add one, or set the column to read."
        ));
        let offer =
            |error: Error, field: &&Field| error.offer(format!("Read {}", field.title()), COLUMN.key, field.title());
        return Err(fields.iter().take(4).fold(error, offer));
    };
    let message =
        format!("There is no closing price, so {} was read. If that is wrong, set the column.", quoted(&field.title()));
    findings.add("columns", Note::warning(message));
    let same = fields.iter().filter(|other| other.heading.text == field.heading.text);
    Ok(same.map(|field| Pick::of_owner(field)).collect())
}

/// Reports columns that look meant as series but hold nothing that can be read.
pub fn note_unusable(survey: &Survey, picks: &[Pick], findings: &mut Findings) {
    let is_wide = picks.iter().all(|pick| pick.role == Role::Unknown);
    let is_wanted = |field: &&Field| {
        let role = field.heading.role;
        let outranks =
            |pick: &Pick| role.is_price() && (role < pick.role || !pick.role.is_price() || field.heading.is_stacked);
        !field.heading.text.is_empty() && ((is_wide && role == Role::Unknown) || picks.iter().take(1).any(outranks))
    };
    let mut empty = Vec::new();
    for field in survey.fields.iter().filter(is_wanted) {
        let has_digits = |cell: &&str| cell.bytes().filter(u8::is_ascii_digit).count() * 3 >= cell.len();
        if field.content == Content::Missing {
            empty.push(quoted(&field.title()));
        } else if field.content == Content::Text
            && let Some(cell) = survey.sample(field.column).into_iter().find(has_digits)
        {
            let message = format!(
                "The column {} was not read, because most of its cells are not numbers. One is {}.",
                quoted(&field.title()),
                quoted(cell)
            );
            findings.add("columns", Note::warning(message));
        }
    }
    if !empty.is_empty() {
        findings.add("columns", Note::info(format!("There are no numbers under {}.", some_of(&empty))));
    }
}
