//! Which columns of numbers are the series, and what each is called.

use std::collections::{HashMap, HashSet};

use super::extremes::Place;
use crate::{
    basics::{Error, Note, Result, Topic, suggestion},
    import::{
        cell::{heading::Heading, vocabulary::Role},
        container::grid::quoted,
        limits,
        notes::some_of,
        overrides::COLUMN,
        table::{
            layout::Content,
            patterns,
            survey::{Field, Survey},
        },
    },
};

/// Among more tickers than this, HIGH and LOW are tickers even if they lie like a day's range.
const MANY_TICKERS: usize = 12;

/// A column to read.
#[derive(Clone)]
pub struct Pick {
    pub column: usize,
    pub role: Role,
    /// What tells it from the table's other series.
    pub name: String,
    /// The name is a ticker, which even a lone series keeps.
    pub is_ticker: bool,
    /// Whether it holds returns, changes or another field beside a price, read only in case they are wanted.
    pub is_spare: bool,
    /// The columns of its high and low, where the numbers alone showed them.
    pub extremes: Option<Place>,
}

impl Pick {
    fn whole(field: &Field) -> Self {
        let Heading { text, owner, is_stacked, .. } = &field.heading;
        let name = if *is_stacked { format!("{owner} {text}") } else { field.title() };
        Self { column: field.column, role: field.heading.role, name, is_ticker: false, is_spare: false, extremes: None }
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

/// Returns the columns named by the `column` setting.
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
                return Err(Error::setting(format!(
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

/// Takes the role from headings that only look like words of the trade: in a table of stocks LOW is
/// Lowe's, prices headed "Fund" or "Asset 1" are not names, and a spread beside no price is a credit spread.
pub fn relabel(survey: &mut Survey, numeric: &[usize]) {
    let has_tickers = headings_are_tickers(survey, numeric);
    let has_price = numeric.iter().any(|&column| survey.fields[column].heading.role.is_price());
    for &column in numeric {
        let heading = &survey.fields[column].heading;
        let is_credit_spread = !has_price && heading.text.eq_ignore_ascii_case("spread");
        let is_label = heading.role.is_calendar() || heading.role > Role::Value;
        let has_fractions = || survey.opening(column).iter().any(|value| value.fract().abs() > 0.0);
        let is_ticker = has_tickers && heading.is_ticker_like();
        if is_ticker || is_credit_spread || heading.role == Role::Name || (is_label && has_fractions()) {
            survey.fields[column].heading.role = Role::Unknown;
        }
    }
    // A band such as "Stock data" says nothing, so the numbers under it must.
    let headings = || numeric.iter().map(|&column| &survey.fields[column].heading);
    let priced: HashSet<String> =
        headings().filter(|heading| heading.role.is_price()).map(|heading| heading.owner.clone()).collect();
    let has_unpriced = |column: &usize| {
        let Heading { role, owner, is_stacked, .. } = &survey.fields[*column].heading;
        *is_stacked && *role == Role::Unknown && !priced.contains(owner) && patterns::is_steady(survey, *column)
    };
    for column in numeric.iter().copied().filter(has_unpriced).collect::<Vec<_>>() {
        survey.fields[column].heading.role = Role::Price;
    }
}

fn headings_are_tickers(survey: &Survey, numeric: &[usize]) -> bool {
    let headings = || numeric.iter().map(|&column| &survey.fields[column].heading);
    let with_role = |role| numeric.iter().copied().find(|&column| survey.fields[column].heading.exact_role() == role);
    let has_range = with_role(Role::High)
        .zip(with_role(Role::Low))
        .is_some_and(|(high, low)| patterns::is_range(survey, high, low));
    let is_field =
        |heading: &Heading| heading.is_stacked || (heading.exact_role().is_price() && !heading.is_ticker_like());
    let tickers = headings().filter(|heading| heading.is_ticker_like() && heading.role == Role::Unknown);
    let least = if tickers.clone().all(|heading| heading.text == heading.text.to_uppercase()) { 1 } else { 2 };
    let count = tickers.count();
    let is_mostly_tickers = count > MANY_TICKERS && count * 2 > numeric.len();
    count >= least
        && !headings().any(is_field)
        && with_role(Role::Pnl).is_none_or(|_| count > 2)
        && (is_mostly_tickers || !has_range)
}

/// The columns about one security, and the best of them.
struct Record<'a> {
    fields: Vec<&'a Field>,
    best: Vec<&'a Field>,
}

impl Record<'_> {
    /// Tells whether it is the table's one subject, with an open, a high, a low or a volume beside its price.
    fn is_whole_table(&self) -> bool {
        let has_bars = self.fields.iter().any(|field| field.heading.role.is_beside_price());
        has_bars && is_level(self.best[0]) && self.best[0].heading.owner.is_empty()
    }
}

pub fn detect(
    survey: &Survey,
    numeric: &[usize],
    is_newest_first: bool,
    is_long: bool,
    notes: &mut Vec<Note>,
) -> Result<Vec<Pick>> {
    let is_count = |field: &&Field| numeric.len() > 1 && patterns::is_row_number(survey, field);
    let fields: Vec<&Field> =
        numeric.iter().map(|&column| &survey.fields[column]).filter(|field| !is_count(field)).collect();
    let (records, mut unread) = records(&fields);
    let mut picks: Vec<Pick> =
        records.iter().flat_map(|record| record.best.iter().map(|field| Pick::of_owner(field))).collect();
    if records.iter().any(Record::is_whole_table) || (is_long && !records.is_empty()) {
        unread.retain(|field| field.heading.role == Role::Unknown || is_level(field));
    } else if let Some((price, [high, low, close])) =
        patterns::find_close(survey, &fields, is_newest_first).filter(|_| picks.is_empty())
    {
        let title = quoted(&price.title());
        let message = format!("The numbers run as open, high, low and close, so {title} was taken as the price.");
        notes.push(Note::info(Topic::Columns, message + " If that is wrong, set the column."));
        let extremes = Some(Place { high, low, close: (close != price.column).then_some(close) });
        return Ok(vec![Pick { role: Role::Close, extremes, ..Pick::whole(price) }]);
    } else {
        let others = loose_series(survey, &mut unread, !records.is_empty());
        // Returns worked out beside a price are not another asset.
        if others.iter().any(|pick| patterns::is_steady(survey, pick.column)) {
            picks.retain(|pick| is_level(&survey.fields[pick.column]) || survey.fields[pick.column].heading.is_stacked);
        }
        picks.extend(others);
        let is_passed_over =
            |field: &&&Field| field.heading.role == Role::Value && picks.iter().all(|pick| pick.column != field.column);
        unread.extend(records.iter().flat_map(|record| &record.fields).filter(is_passed_over));
        if !is_long && !picks.is_empty() && fields.len() <= limits::MAX_SERIES {
            let picked: HashSet<usize> = picks.iter().map(|pick| pick.column).collect();
            let is_spare = |field: &Field| {
                let Heading { role, text, owner, is_stacked } = &field.heading;
                let is_detail = *role == Role::Other && !owner.is_empty() && !is_stacked;
                let is_moves = matches!(role, Role::Return | Role::Change | Role::Pnl | Role::Loss);
                (is_moves || is_detail || field.heading.says_log())
                    && !text.contains("VaR")
                    && !picked.contains(&field.column)
            };
            let spares = fields.iter().filter(|field| is_spare(field));
            picks.extend(spares.map(|field| Pick { is_spare: true, ..Pick::whole(field) }));
            unread.retain(|field| !is_spare(field));
        }
    }
    if picks.is_empty() {
        return last_resort(&fields, notes);
    }
    let titles: Vec<String> = unread.iter().map(|field| quoted(&field.title())).collect();
    if !titles.is_empty() {
        let message = format!("Not read as a series: {}. To choose for yourself, set the column.", some_of(&titles));
        notes.push(Note::info(Topic::Columns, message));
    }
    picks.sort_by_key(|pick| pick.column);
    Ok(picks)
}

fn is_level(field: &Field) -> bool {
    field.heading.role.is_price() || field.heading.role == Role::Value
}

/// Groups the columns by whose they are, and returns beside the groups those that belong to none.
fn records<'a>(fields: &[&'a Field]) -> (Vec<Record<'a>>, Vec<&'a Field>) {
    let (known, mut loose): (Vec<&Field>, Vec<&Field>) =
        fields.iter().partition(|field| field.heading.role != Role::Unknown);
    let mut groups: Vec<Vec<&Field>> = Vec::new();
    let mut places = HashMap::new();
    for field in known {
        let place = *places.entry(&field.heading.owner).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(field);
    }
    let mut records = Vec::new();
    for fields in groups {
        let (best, first) = (best_of(&fields), &fields[0].heading);
        // "Europe Value" and "Europe Min Vol" are two indices, where "X Close" and "X Low" are one stock.
        let is_one = |best: &&Field| {
            best.heading.role != Role::Value && fields.iter().any(|field| field.heading.role != first.role)
        };
        if best.first().is_some_and(|best| first.is_stacked || first.owner.is_empty() || is_one(best)) {
            records.push(Record { fields, best });
        } else {
            loose.extend(fields);
        }
    }
    loose.sort_by_key(|field| field.column);
    (records, loose)
}

/// Returns the columns of the best role among one owner's.
fn best_of<'a>(group: &[&'a Field]) -> Vec<&'a Field> {
    // "Log close" is no better a price than "Price".
    let is_log_price = |field: &&Field| field.heading.role.is_price() && field.heading.says_log();
    let has_plain = group.iter().any(|field| field.heading.role.is_price() && !is_log_price(field));
    let group: Vec<&Field> = group.iter().copied().filter(|field| !has_plain || !is_log_price(field)).collect();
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

/// Takes from `loose` the columns that are each a series, and leaves those that are plainly something else.
fn loose_series(survey: &Survey, loose: &mut Vec<&Field>, has_records: bool) -> Vec<Pick> {
    let titles: HashSet<&str> = loose.iter().map(|field| field.heading.text.as_str()).collect();
    let is_something_else = |field: &Field| {
        let Heading { role, owner, is_stacked, text } = &field.heading;
        let is_forecast = *role == Role::Change && text.contains("VaR");
        let is_about_another = owner.is_empty() || (titles.contains(owner.as_str()) && !is_level(field));
        *is_stacked
            || *role == Role::Volume
            || is_forecast
            || (*role != Role::Unknown && is_about_another)
            || (has_records && patterns::is_code(survey, field.column))
    };
    let mut kept: Vec<&Field> = loose.extract_if(.., |field| !is_something_else(field)).collect();
    let is_volume = |field: &Field| !field.heading.is_ticker_like() && patterns::is_volume(survey, field.column);
    if has_records || !kept.iter().all(|field| is_volume(field)) {
        loose.extend(kept.extract_if(.., |field| is_volume(field)));
    }
    let are_all_prices =
        kept.iter().all(|field| field.heading.role == kept[0].heading.role && field.heading.role.is_price());
    kept.into_iter().map(if are_all_prices { Pick::of_owner } else { Pick::whole }).collect()
}

/// Picks the nearest thing to a closing price, where there is none.
fn last_resort(fields: &[&Field], notes: &mut Vec<Note>) -> Result<Vec<Pick>> {
    let with_role =
        |role| fields.iter().find(|field| field.heading.role == role && !field.heading.text.contains("VaR"));
    let Some(field) = [Role::Quote, Role::Open, Role::Change].into_iter().find_map(with_role) else {
        let titles: Vec<String> = fields.iter().map(|field| quoted(&field.title())).collect();
        let among = if titles.is_empty() { "row numbers".to_owned() } else { some_of(&titles) };
        let error = Error::file(format!(
            "There is no column of prices, returns or P&L, only {among}. Add one, or set the column to read."
        ));
        let offer =
            |error: Error, field: &&Field| error.offer(format!("Read {}", field.title()), COLUMN.key, field.title());
        return Err(fields.iter().take(4).fold(error, offer));
    };
    let message =
        format!("There is no closing price, so {} was read. If that is wrong, set the column.", quoted(&field.title()));
    notes.push(Note::warning(Topic::Columns, message));
    let same = fields.iter().filter(|other| other.heading.text == field.heading.text);
    Ok(same.map(|field| Pick::of_owner(field)).collect())
}

/// Reports columns that look meant as series but hold nothing that can be read.
pub fn note_unusable(survey: &Survey, picks: &[Pick], notes: &mut Vec<Note>) {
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
            notes.push(Note::warning(Topic::Columns, message));
        }
    }
    if !empty.is_empty() {
        notes.push(Note::info(Topic::Columns, format!("There are no numbers under {}.", some_of(&empty))));
    }
}
