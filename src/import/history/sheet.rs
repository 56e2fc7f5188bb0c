//! One table to its series: the steps of this module in their order.

use std::borrow::Cow;

use super::{
    account::{Account, Purpose},
    checks,
    choice::{self, Pick},
    draft::Draft,
    extremes, kind,
    plan::{Block, Plan},
    research, sorting,
    timeline::Timelines,
};
use crate::{
    basics::{Error, Note, Result, Topic},
    import::{
        cell::vocabulary::{Role, is_currency},
        container::grid::{Grid, quoted},
        limits,
        notes::some_of,
        overrides::{self, Overrides, Unit},
        table::{
            Outcome,
            calendar::{Calendar, DateSource},
            decimal::{MarkDetector, Style},
            grouping::{self, Group},
            numeric_columns,
            survey::Survey,
            with_survey,
        },
    },
    market::{Frequency, Kind, Series},
};

pub struct History {
    /// The series: at least one.
    pub series: Vec<Series>,
    pub notes: Vec<Note>,
    pub account: Account,
}

/// Reads one table. A lone series that has no ticker is named `stem`.
pub fn read(table: &Grid, stem: &str, overrides: &Overrides, timelines: &mut Timelines) -> Outcome<History> {
    with_survey(table, overrides, true, |mut survey, sources, mut notes| {
        // One dated row may continue another file.
        if survey.body.len() == 1 && sources.is_empty() {
            return Ok(Err(too_short().at_line(survey.table.line(survey.body.start))));
        }
        let (mut blocks, names) = blocks(&survey, &sources, overrides, &mut notes)?;
        let numeric: Vec<usize> =
            numeric_columns(&survey).into_iter().filter(|column| Some(*column) != names).collect();
        let is_database = research::is_database(&survey);
        if !is_database {
            choice::relabel(&mut survey, &numeric);
        }
        let is_newest_first =
            blocks[0].stamps().is_some_and(|stamps| grouping::runs_backwards(&blocks[0].groups[0].rows, stamps));
        let is_long = blocks[0].groups.len() > 1 || is_database;
        let picks = match overrides.column {
            Some(wanted) => choice::chosen(&survey, &numeric, wanted),
            None => choice::detect(&survey, &numeric, is_newest_first, is_long, &mut notes),
        };
        let mut picks = match picks {
            Ok(picks) => picks,
            Err(error) => return Ok(Err(table.hidden.formula_error().unwrap_or(error))),
        };
        limits::check_series(picks.len().saturating_mul(blocks[0].groups.len()))?;
        let mut detector = MarkDetector::new(survey.table, survey.body.clone(), &numeric, overrides.decimal);
        picks.retain(|pick| !pick.is_spare || detector.clone().style(pick.column, &mut Vec::new()).is_ok());
        if overrides.column.is_none() {
            choice::note_unusable(&survey, &picks, &mut notes);
        }
        note_hidden_columns(&survey, &picks, &mut notes);
        let owners = owners(&picks, &sources, &numeric);
        order_rows(&survey, &sources, &mut blocks, &picks, &owners, &mut notes);
        let styles =
            picks.iter().map(|pick| detector.style(pick.column, &mut notes)).collect::<Result<Vec<Style>>>()?;
        let is_detected = overrides.column.is_none();
        let plan = Plan {
            survey: &survey,
            stem,
            blocks: &blocks,
            names,
            picks: &picks,
            owners: &owners,
            styles: &styles,
            is_database,
            is_detected,
        };
        let drafts = plan.drafts(&numeric, &mut notes)?;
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
        let mut series = finish(drafts, stem, overrides.unit, timelines, &mut account, &mut notes)?;
        if is_detected && !is_long {
            sorting::leave_out_scraps(&mut series);
        }
        Ok(if series.is_empty() { Err(too_short()) } else { Ok(History { series, notes, account }) })
    })
}

fn note_hidden_columns(survey: &Survey, picks: &[Pick], notes: &mut Vec<Note>) {
    let hidden = picks.iter().filter(|pick| survey.table.hidden.hides_column(pick.column));
    let titles: Vec<String> = hidden.map(|pick| quoted(&survey.fields[pick.column].title())).collect();
    if !titles.is_empty() {
        let message = format!("Hidden in the sheet, and read like the other columns: {}.", some_of(&titles));
        notes.push(Note::warning(Topic::HiddenCells, message));
    }
}

pub fn too_short() -> Error {
    Error::data(
        "There is only one row or one date of data, and risk is measured from changes. Give a history with one row for each date.",
    )
}

/// Returns one block for each column of dates, or one for an undated table; and the column of names.
fn blocks(
    survey: &Survey,
    sources: &[DateSource],
    overrides: &Overrides,
    notes: &mut Vec<Note>,
) -> Result<(Vec<Block>, Option<usize>)> {
    let mut calendars: Vec<Result<Calendar>> =
        sources.iter().map(|source| source.read(survey, overrides.date_order, None, notes)).collect();
    // A short column of dates may need a longer one beside it to settle day and month.
    if let Some(hint) = calendars.iter().find_map(|calendar| calendar.as_ref().ok()?.order) {
        for (calendar, source) in calendars.iter_mut().zip(sources).filter(|(calendar, _)| calendar.is_err()) {
            *calendar = source.read(survey, overrides.date_order, Some(hint), notes);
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
    let (groups, names) = grouping::split(survey, calendar.as_ref().map(|calendar| &calendar.stamps[..]), notes)?;
    Ok((vec![Block { calendar, groups }], names))
}

/// Returns the block of each pick: that of the dates to its left, or to its right if numbers come first.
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
    notes: &mut Vec<Note>,
) {
    if sources.is_empty() {
        notes.push(Note::info(
            Topic::Dates,
            "There are no dates, so the rows were taken as consecutive periods, oldest first.",
        ));
    }
    for (index, (source, block)) in sources.iter().zip(blocks).enumerate() {
        let Some(calendar) = &block.calendar else { continue };
        let own = owners.partition_point(|owner| *owner < index)..owners.partition_point(|owner| *owner <= index);
        let columns: Vec<usize> = picks[own].iter().map(|pick| pick.column).collect();
        source.note_undated(survey, calendar, &columns, notes);
        let strays = block.groups.iter_mut().filter_map(|group| grouping::sort(&mut group.rows, &calendar.stamps));
        if let Some(stray) = strays.min() {
            notes.push(grouping::disorder_note(survey.table.line(survey.body.start + stray as usize)));
        }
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
    stem: &str,
    unit: Option<Unit>,
    timelines: &mut Timelines,
    account: &mut Account,
    notes: &mut Vec<Note>,
) -> Result<Vec<Series>> {
    let in_use = |draft: &&Draft| draft.reason.is_none();
    let frequency = drafts.iter().find(in_use).and_then(|first| {
        let stamps = first.stamps?;
        let dates: Vec<_> = first.rows.iter().filter_map(|&row| Some(stamps[row as usize]?.date)).collect();
        Some(Frequency::of(Some(&dates)))
    });
    let is_daily = frequency.is_none_or(|frequency| frequency == Frequency::Daily);
    // The columns that are not held have no say in the kind of the others.
    let (mut held, mut others): (Vec<&mut Draft>, Vec<&mut Draft>) =
        drafts.iter_mut().partition(|draft| draft.reason.is_none());
    kind::decide(&mut held, unit, is_daily, notes);
    for other in others.chunks_mut(1) {
        let mut own = Vec::new();
        kind::decide(other, unit, is_daily, &mut own);
        own.iter_mut().for_each(|note| note.series = Some(other[0].name.clone()));
        notes.extend(own);
    }
    let shared_unit = held.first().map(|first| first.unit).filter(|unit| held.iter().all(|draft| draft.unit == *unit));
    account.record(&overrides::KIND, shared_unit.map(Unit::id));
    sorting::name_roles(&mut drafts, stem);
    let mut series = Vec::new();
    // The columns of a wide table mostly share their rows, whose dates need looking at only once.
    let (mut known_rows, mut timeline): (&[u32], _) = (&[], None);
    for mut draft in drafts {
        let extremes = extremes::by_day(&draft).filter(|_| draft.unit.kind() == Kind::Price);
        if !std::ptr::eq(known_rows, &*draft.rows) {
            draft.reduce_to_days(notes)?;
            timeline = timelines.of(&draft);
            known_rows = if let Cow::Borrowed(rows) = draft.rows { rows } else { &[] };
        }
        if draft.values.len() < if timeline.is_some() { 1 } else { 2 } {
            notes.push(Note::warning(
                Topic::SeriesLeftOut,
                format!("{} has fewer than two values and was left out.", draft.name),
            ));
            continue;
        }
        notes.extend(checks::check(&draft, timeline));
        if draft.seems_a_day_early() {
            let message = "the dates run from Sunday to Thursday, late in the day. If they are local midnights written in UTC, each is one day early.";
            notes.push(draft.warning(Topic::Dates, 0, message));
        }
        let (column, dates) =
            (draft.survey.fields[draft.column].title(), timeline.map(|timeline| timeline.dates.clone()));
        let is_name = draft.heading.role == Role::Unknown && !draft.heading.text.is_empty() && !is_currency(&column);
        series.push(Series {
            name: draft.name,
            aliases: draft.aliases,
            is_named_by_file: draft.is_named_by_file,
            own_heading: Some(column.clone()).filter(|_| draft.is_named_by_file && is_name),
            role: draft.series_role,
            reason: draft.reason.unwrap_or_default(),
            file: String::new(),
            column,
            kind: draft.unit.kind(),
            dates,
            values: draft.values.into(),
            extremes,
        });
    }
    Ok(series)
}
