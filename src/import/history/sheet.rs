//! One table to its series: the steps of this module in their order.

use std::{borrow::Cow, rc::Rc};

use super::{
    account::{Account, Purpose},
    choice::{self, Pick},
    doubts,
    draft::Draft,
    extremes, kind,
    names::Names,
    timeline::Timelines,
};
use crate::{
    basics::{Error, Note, Result},
    import::{
        cell::{date::Stamp, number},
        container::grid::Table,
        findings::{Findings, some_of},
        limits,
        overrides::{self, Overrides, Unit},
        table::{
            Outcome,
            calendar::{Calendar, DateSource},
            decimal::{self, Judge, Numbers, Style},
            grouping::{self, Group},
            numeric_columns,
            survey::Survey,
            with_survey,
        },
    },
    market::{Extremes, Frequency, Kind, Series},
};

pub struct History {
    /// At least one.
    pub series: Vec<Series>,
    pub findings: Findings,
    pub account: Account,
}

/// The rows that one column of dates gives to each series.
struct Block {
    calendar: Option<Calendar>,
    groups: Vec<Group>,
}

impl Block {
    fn stamps(&self) -> Option<&[Option<Stamp>]> {
        self.calendar.as_ref().map(|calendar| &calendar.stamps[..])
    }
}

/// `stem` names a lone series that has no ticker.
pub fn read(table: &Table, stem: &str, overrides: &Overrides, timelines: &mut Timelines) -> Outcome<History> {
    with_survey(table, overrides, |mut survey, sources, mut findings| {
        if survey.body.len() == 1 {
            return Ok(Err(too_short().at_line(survey.table.line(survey.body.start))));
        }
        let (mut blocks, names) = blocks(&survey, &sources, overrides, &mut findings)?;
        let numeric: Vec<usize> =
            numeric_columns(&survey).into_iter().filter(|column| Some(*column) != names).collect();
        choice::relabel(&mut survey, &numeric);
        let is_newest_first =
            blocks[0].stamps().is_some_and(|stamps| grouping::runs_backwards(&blocks[0].groups[0].rows, stamps));
        let picks = match overrides.column {
            Some(wanted) => choice::chosen(&survey, &numeric, wanted),
            None => choice::detect(&survey, &numeric, is_newest_first, blocks[0].groups.len() > 1, &mut findings),
        };
        let picks = match picks {
            Ok(picks) => picks,
            Err(error) => return Ok(Err(error)),
        };
        limits::check_series(picks.len().saturating_mul(blocks[0].groups.len()))?;
        if overrides.column.is_none() {
            choice::note_unusable(&survey, &picks, &mut findings);
        }
        let owners = owners(&picks, &sources, &numeric);
        order_rows(&survey, &sources, &mut blocks, &picks, &owners, &mut findings);
        let mut judge = Judge::new(survey.table, survey.body.clone(), &numeric, overrides.decimal);
        let styles =
            picks.iter().map(|pick| judge.style(pick.column, &mut findings)).collect::<Result<Vec<Style>>>()?;
        let numbers = decimal::read_numbers(survey.table, survey.body.clone(), &styles)?;
        let mut drafts = Vec::new();
        let mut taken = Names::default();
        let candidates = extremes::Candidates::new(&survey, &numeric);
        let siblings = blocks[0].stamps().and_then(|stamps| grouping::siblings(&survey, stamps, names));
        for (((pick, style), numbers), &owner) in picks.iter().zip(&styles).zip(numbers).zip(&owners) {
            let name = |group: &Group| taken.unique(&series_name(group, pick, picks.len(), stem));
            let extremes = match pick.extremes.or_else(|| candidates.beside(pick.column)) {
                Some(place) => extremes::of_columns(&survey, place, *style, &numbers.values),
                None => siblings.as_ref().map(|siblings| extremes::of_rows(siblings, &numbers.values)),
            };
            add_drafts(
                &survey,
                &blocks[owner],
                (pick, style, numbers, extremes.map(Rc::from)),
                name,
                &mut drafts,
                &mut findings,
            );
        }
        let mut account = Account::new(&survey, &purposes(&survey, &sources, names, &picks));
        account.is_newest_first = is_newest_first;
        account.names = names.map(|column| survey.fields[column].title());
        account.choices = numeric.iter().map(|&column| survey.fields[column].title()).collect();
        account.record(&overrides::DECIMAL, styles.first().map(|style| style.mark.id()));
        account.record(
            &overrides::DATE_ORDER,
            blocks.iter().find_map(|block| block.calendar.as_ref()?.order).map(|order| order.id()),
        );
        let mut titles: Vec<String> = picks.iter().map(|pick| survey.fields[pick.column].title()).collect();
        titles.dedup();
        account.record(&overrides::COLUMN, Some(some_of(&titles)));
        let series = finish(drafts, overrides.unit, timelines, &mut account, &mut findings)?;
        Ok(if series.is_empty() { Err(too_short()) } else { Ok(History { series, findings, account }) })
    })
}

fn too_short() -> Error {
    Error::new(
        "There is only one row or one date of data, and risk is measured from changes. Give a history with one row for each date.",
    )
}

/// One block for each column of dates, or one for an undated table; and the column of names.
fn blocks(
    survey: &Survey,
    sources: &[DateSource],
    overrides: &Overrides,
    findings: &mut Findings,
) -> Result<(Vec<Block>, Option<usize>)> {
    let mut calendars: Vec<Result<Calendar>> =
        sources.iter().map(|source| source.read(survey, overrides.date_order, None, findings)).collect();
    // A short column of dates may need a longer one beside it to settle day and month.
    if let Some(hint) = calendars.iter().find_map(|calendar| calendar.as_ref().ok()?.order) {
        for (calendar, source) in calendars.iter_mut().zip(sources).filter(|(calendar, _)| calendar.is_err()) {
            *calendar = source.read(survey, overrides.date_order, Some(hint), findings);
        }
    }
    let mut calendars = calendars.into_iter().collect::<Result<Vec<Calendar>>>()?;
    if calendars.len() > 1 {
        let block = |calendar: Calendar| {
            let rows = grouping::usable_rows(survey, Some(&calendar.stamps));
            Block { groups: vec![Group { name: String::new(), rows }], calendar: Some(calendar) }
        };
        return Ok((calendars.into_iter().map(block).collect(), None));
    }
    let calendar = calendars.pop();
    let (groups, names) = grouping::split(survey, calendar.as_ref().map(|calendar| &calendar.stamps[..]), findings)?;
    Ok((vec![Block { calendar, groups }], names))
}

/// The block of each pick: that of the dates to its left, or to its right if numbers come first.
fn owners(picks: &[Pick], sources: &[DateSource], numeric: &[usize]) -> Vec<usize> {
    let dates_follow = sources.last().zip(numeric.last()).is_some_and(|(source, last)| source.column > *last);
    let owner = |pick: &Pick| {
        let before = sources.partition_point(|source| source.column < pick.column);
        if dates_follow { before } else { before.saturating_sub(1) }
    };
    picks.iter().map(owner).collect()
}

fn order_rows(
    survey: &Survey,
    sources: &[DateSource],
    blocks: &mut [Block],
    picks: &[Pick],
    owners: &[usize],
    findings: &mut Findings,
) {
    if sources.is_empty() {
        findings.add(
            "dates",
            Note::info("There are no dates, so the rows were taken as consecutive periods, oldest first."),
        );
    }
    for (index, (source, block)) in sources.iter().zip(blocks).enumerate() {
        let Some(calendar) = &block.calendar else { continue };
        let own = owners.partition_point(|owner| *owner < index)..owners.partition_point(|owner| *owner <= index);
        let columns: Vec<usize> = picks[own].iter().map(|pick| pick.column).collect();
        source.note_undated(survey, calendar, &columns, findings);
        let strays = block.groups.iter_mut().filter_map(|group| grouping::sort(&mut group.rows, &calendar.stamps));
        if let Some(stray) = strays.min() {
            findings.add("dates", grouping::disorder_note(survey.table.line(survey.body.start + stray as usize)));
        }
    }
}

fn series_name(group: &Group, pick: &Pick, pick_count: usize, stem: &str) -> String {
    match (group.name.is_empty(), pick_count) {
        (false, 1) => group.name.clone(),
        (false, _) => format!("{} {}", group.name, pick.name),
        (true, 1) if !pick.is_ticker => stem.to_owned(),
        (true, _) => pick.name.clone(),
    }
}

/// One draft for each group of rows in a column.
fn add_drafts<'a>(
    survey: &'a Survey,
    block: &'a Block,
    (pick, style, mut numbers, extremes): (&Pick, &Style, Numbers, Option<Rc<[Extremes]>>),
    mut name: impl FnMut(&Group) -> String,
    drafts: &mut Vec<Draft<'a>>,
    findings: &mut Findings,
) {
    let first_cell = survey.body.clone().find_map(|row| number::guess(survey.table.cell(row, pick.column)));
    let is_formatted = style.is_percent && survey.body.clone().any(|row| survey.table.is_exact(row, pick.column));
    for group in &block.groups {
        let is_whole_column = group.rows.len() == numbers.values.len() && group.rows.is_sorted();
        let values = if is_whole_column {
            std::mem::take(&mut numbers.values)
        } else {
            group.rows.iter().map(|&row| numbers.values[row as usize]).collect()
        };
        let mut draft = Draft {
            survey,
            name: name(group),
            column: pick.column,
            heading: &survey.fields[pick.column].heading,
            role: pick.role,
            has_percent_signs: style.is_percent,
            is_formatted,
            has_currency: first_cell.is_some_and(|number| number.is_money),
            unit: Unit::Price,
            stamps: block.stamps(),
            rows: Cow::Borrowed(&group.rows),
            values,
            extremes: extremes.clone(),
        };
        if !numbers.misfits.is_empty() {
            let rows = group.rows.iter().map(|row| row + survey.body.start as u32);
            let mut own: Vec<u32> = rows.filter(|row| numbers.misfits.binary_search(row).is_ok()).collect();
            own.sort_unstable();
            if let Some(note) = decimal::misfit_note(survey.table, pick.column, &draft.name, &own) {
                findings.add("cells that are not numbers", note.about(&draft.name));
            }
        }
        draft.drop_missing(&numbers.misfits, findings);
        drafts.push(draft);
    }
}

fn purposes(survey: &Survey, sources: &[DateSource], names: Option<usize>, picks: &[Pick]) -> Vec<Purpose> {
    let mut purposes = vec![Purpose::Unused; survey.fields.len()];
    sources.iter().flat_map(DateSource::columns).for_each(|column| purposes[column] = Purpose::Dates);
    names.into_iter().for_each(|column| purposes[column] = Purpose::Names);
    picks.iter().for_each(|pick| purposes[pick.column] = Purpose::Values);
    purposes
}

fn finish(
    mut drafts: Vec<Draft>,
    unit: Option<Unit>,
    timelines: &mut Timelines,
    account: &mut Account,
    findings: &mut Findings,
) -> Result<Vec<Series>> {
    let frequency = drafts.first().and_then(|first| {
        let stamps = first.stamps?;
        let dates: Vec<_> = first.rows.iter().filter_map(|&row| Some(stamps[row as usize]?.date)).collect();
        Some(Frequency::of(Some(&dates)))
    });
    kind::decide(&mut drafts, unit, frequency.is_none_or(|frequency| frequency == Frequency::Daily), findings);
    account.record(
        &overrides::KIND,
        drafts
            .first()
            .map(|first| first.unit)
            .filter(|unit| drafts.iter().all(|draft| draft.unit == *unit))
            .map(Unit::id),
    );
    let mut series = Vec::new();
    // The columns of a wide table mostly share their rows, whose dates need looking at only once.
    let (mut known_rows, mut timeline): (&[u32], _) = (&[], None);
    for mut draft in drafts {
        let extremes = extremes::by_day(&draft).filter(|_| draft.unit.kind() == Kind::Price);
        if !std::ptr::eq(known_rows, &*draft.rows) {
            draft.reduce_to_days(findings)?;
            timeline = timelines.of(&draft);
            known_rows = if let Cow::Borrowed(rows) = draft.rows { rows } else { &[] };
        }
        if draft.values.len() < 2 {
            findings.add(
                "series left out",
                Note::warning(format!("{} has fewer than two values and was left out.", draft.name)),
            );
            continue;
        }
        doubts::check_values(&draft, timeline.map_or(Frequency::Undated, |timeline| timeline.frequency), findings);
        if let Some(timeline) = timeline {
            doubts::report_gaps(&draft, &timeline.dates, &timeline.gaps, timeline.frequency, findings);
        }
        if draft.seems_a_day_early() {
            let message = "the dates run from Sunday to Thursday, late in the day. If they are local midnights written in UTC, each is one day early.";
            findings.add("dates", draft.warning(0, message));
        }
        let (column, dates) =
            (draft.survey.fields[draft.column].title(), timeline.map(|timeline| timeline.dates.clone()));
        series.push(Series {
            name: draft.name,
            file: String::new(),
            column,
            kind: draft.unit.kind(),
            dates,
            values: draft.values,
            extremes,
        });
    }
    Ok(series)
}
