//! A whole file to its series: one table, the sheets of a workbook or the files of a zip.
//!
//! For each table, `sheet` runs the steps: the columns to read (`choice`), which of them are assets
//! (`sorting`, `derived`, `roles`), their numbers (`plan`, `research`, `draft`, `kind`, `extremes`), their dates
//! (`timeline`), the `checks` and the `account` of it all.

mod account;
mod checks;
mod choice;
mod derived;

mod draft;
mod extremes;
mod kind;
mod names;
mod plan;
mod research;
mod roles;
mod sheet;
mod sorting;
mod timeline;

use std::collections::{HashMap, HashSet};

pub use account::{Account, Purpose};
pub use checks::nearest_split;
pub use names::stem;

use self::{names::Names, sheet::History, timeline::Timelines};
use crate::{
    basics::{Error, Note, Result, Settings, Text, Topic, text},
    import::{
        container::{self, Contents, Part},
        limits,
        notes::{some_of, summarise},
        overrides::Overrides,
        table::Outcome,
    },
    market::{
        Series, SeriesRole,
        continuation::{self, Chain, Piece},
    },
};

/// A sheet is a summary beside one more than this many times as long.
const SUMMARY_MULTIPLE: usize = 5;
/// A sheet of this many rows is no summary.
const LONG_SHEET: usize = 100;

/// One file as it was understood.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    /// The series: at least one, each with a name of its own. One with a single value can only continue another.
    pub series: Vec<Series>,
    /// The summary of the notes, without those on series that are not used.
    pub notes: Vec<Note>,
    /// Every note.
    pub all_notes: Vec<Note>,
    /// How each table was read.
    pub accounts: Vec<Account>,
    /// The names of all sheets, or of the files in a zip.
    pub parts: Vec<String>,
}

/// Reads the prices, returns or P&L in a file of any supported kind.
pub fn read(name: &str, bytes: &[u8], settings: &Settings) -> Result<Reading> {
    let read = || {
        let overrides = Overrides::new(settings)?;
        read_parts(name, container::open(name, bytes, &overrides)?, &overrides)
    };
    read().map_err(|error| error.in_file(name))
}

fn read_parts(file: &str, contents: Contents, overrides: &Overrides) -> Result<Reading> {
    let Contents { is_archive, names, parts } = contents;
    let is_one_of_several = is_archive || names.len() > 1;
    let takes_all = is_archive || overrides.sheet.is_some();
    let mut timelines = Timelines::default();
    let mut read = |part: &Part, stem: &str| -> Outcome<History> {
        let locate = |error: Error| {
            if is_one_of_several { error.reworded(|cause| within(&part.name, cause)) } else { error }
        };
        let outcome = part
            .table
            .as_ref()
            .map_or_else(|error| Ok(Err(error.clone())), |table| sheet::read(table, stem, overrides, &mut timelines));
        let mut history = outcome.map_err(locate)?.map_err(locate);
        history.iter_mut().for_each(|history| history.account.part.clone_from(&part.name));
        Ok(history)
    };
    let (mut histories, mut skipped) = (Vec::new(), Vec::new());
    let (mut series_count, mut value_count) = (0, 0);
    for part in &parts {
        let stem = if is_archive {
            stem(&part.name)
        } else if is_one_of_several {
            &part.name
        } else {
            stem(file)
        };
        match read(part, stem) {
            Ok(Ok(history)) => {
                series_count += history.series.len();
                value_count += history.series.iter().map(|series| series.values.len()).sum::<usize>();
                histories.push(history);
            }
            // A question about the first table of data must be answered; later sheets can wait.
            Err(error) if takes_all || (histories.is_empty() && !error.offers.is_empty()) => return Err(error),
            Err(error) => skipped.push((true, error)),
            Ok(Err(error)) => skipped.push((false, error)),
        }
        limits::check_series(series_count).and(limits::check_values(value_count))?;
    }
    let Some(main) = main_sheet(&histories) else {
        return Err(skipped.swap_remove(skipped.iter().position(|(is_fault, _)| *is_fault).unwrap_or(0)).1);
    };
    let mut reading = Reading { parts: if is_one_of_several { names } else { Vec::new() }, ..Reading::default() };
    for (_, error) in skipped.into_iter().filter(|(is_fault, _)| *is_fault || is_archive) {
        let note = Note::warning(Topic::PartsNotRead, text!("{} That part was not read.", error.message));
        reading.all_notes.push(Note { line: error.line, ..note });
    }
    if !takes_all {
        keep_alike(&mut histories, main, &mut reading.all_notes);
    }
    // A workbook's one sheet of data is seldom named after its security, but the file often is.
    if let ([only], false) = (&histories[..], is_archive)
        && is_one_of_several
        && overrides.sheet.is_none()
        && only.series.iter().any(|series| series.is_named_by_file)
        && let Some(part) = parts.iter().find(|part| part.name == only.account.part)
    {
        histories[0] = read(part, stem(file))??;
    }
    Ok(merge(reading, histories, file))
}

/// Finds the first sheet with dates, unless it is only a summary beside a far longer one.
fn main_sheet(histories: &[History]) -> Option<usize> {
    let length = |history: &History| history.series.iter().map(|series| series.values.len()).max().unwrap_or(0);
    let is_dated = |history: &History| history.series[0].dates.is_some() && length(history) > 1;
    let has_dated = histories.iter().any(is_dated);
    let longest = histories.iter().filter(|history| is_dated(history) == has_dated).map(length).max()?;
    let is_main = |history: &History| {
        is_dated(history) == has_dated
            && (length(history) * SUMMARY_MULTIPLE >= longest || length(history) >= LONG_SHEET)
    };
    let has_assets = |history: &History| history.series.iter().any(|series| series.role == SeriesRole::Asset);
    histories.iter().position(|history| is_main(history) && has_assets(history)).or(histories.iter().position(is_main))
}

/// Returns the error for a file of one date that continues no other.
pub fn too_short(file: &str) -> Error {
    sheet::too_short().in_file(file)
}

fn within(part: &str, message: &Text) -> Text {
    text!("In \"{part}\": {}", message)
}

/// Keeps a workbook's main sheet and those laid out like it, where each has one security or other dates.
fn keep_alike(histories: &mut Vec<History>, main: usize, notes: &mut Vec<Note>) {
    let layout = |history: &History| {
        let used = history.series.iter().filter(|series| series.role != SeriesRole::Unused);
        (history.account.choices.clone(), used.map(|series| series.kind).collect::<Vec<_>>())
    };
    let span = |history: &History| history.series[0].dates.as_deref().map(|dates| (dates[0], dates[dates.len() - 1]));
    let (main_layout, main_part) = (layout(&histories[main]), histories[main].account.part.clone());
    let main_span = span(&histories[main]);
    let is_unread = |history: &mut History| {
        let continues = span(history).zip(main_span).is_some_and(|(own, main)| own.0 >= main.1 || own.1 <= main.0);
        history.account.part != main_part && ((main_layout.1.len() > 1 && !continues) || layout(history) != main_layout)
    };
    let unread: Vec<String> =
        histories.extract_if(.., is_unread).map(|history| format!("\"{}\"", history.account.part)).collect();
    if !unread.is_empty() {
        let message = format!(
            "The sheet \"{main_part}\" was read, and not {}. To read another, or all, set the sheet.",
            some_of(&unread)
        );
        notes.push(Note::info(Topic::PartsNotRead, message));
    }
}

fn merge(mut reading: Reading, mut histories: Vec<History>, file: &str) -> Reading {
    let has_several = histories.len() > 1;
    for History { series, notes, account } in &mut histories {
        // Until they are joined, each part stands for a file.
        series.iter_mut().for_each(|one| one.file.clone_from(&account.part));
        for note in &mut *notes {
            if let [only] = &series[..] {
                note.series = Some(only.name.clone());
            }
            if has_several {
                note.message = within(&account.part, &note.message);
            }
        }
    }
    let (mut all, mut tables) = (Vec::new(), Vec::new());
    for (table, history) in histories.iter_mut().enumerate() {
        tables.extend(history.series.iter().map(|_| table));
        all.append(&mut history.series);
    }
    let pieces: Vec<Piece> = all.iter().zip(&tables).map(|(series, &table)| Piece { series, table }).collect();
    let (mut names, mut renamed, mut joins) = (Names::default(), HashMap::new(), Vec::new());
    for Chain { members, joined, notes } in continuation::chains(&pieces) {
        let name = names.unique(&joined.as_ref().unwrap_or(&all[members[0]]).name);
        renamed.extend(members.iter().map(|&member| ((tables[member], all[member].name.clone()), name.clone())));
        let parts: Vec<&str> = members.iter().map(|&member| all[member].file.as_str()).collect();
        if joined.is_some() {
            joins.push(
                Note::info(Topic::JoinedParts, format!("{name} is joined from {}.", some_of(&parts))).about(&name),
            );
        }
        joins.extend(notes.into_iter().map(|note| Note { topic: Topic::JoinedParts, ..note.about(&name) }));
        let series = joined.unwrap_or_else(|| std::mem::take(&mut all[members[0]]));
        reading.series.push(Series { name, file: file.to_owned(), ..series });
    }
    for (table, History { mut notes, account, .. }) in histories.into_iter().enumerate() {
        for note in &mut *notes {
            note.series = note.series.take().map(|name| renamed.get(&(table, name.clone())).cloned().unwrap_or(name));
        }
        reading.all_notes.extend(notes);
        reading.accounts.push(account);
    }
    reading.all_notes.extend(joins);
    reading.all_notes.iter_mut().for_each(|note| note.file = Some(file.to_owned()));
    let unused: HashSet<&str> =
        reading.series.iter().filter(|one| one.role == SeriesRole::Unused).map(|one| one.name.as_str()).collect();
    reading.notes = summarise(
        reading.all_notes.iter().filter(|note| note.series.as_deref().is_none_or(|name| !unused.contains(name))),
    );
    reading
}
