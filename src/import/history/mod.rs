//! A whole file to its series: one table, the sheets of a workbook or the files of a zip.
//!
//! For each table, `sheet` runs the steps: the columns to read (`choice`), their numbers (`draft`,
//! `kind`, `extremes`), their dates (`timeline`), the checks (`doubts`) and the `account` of it all.

mod account;
mod choice;
mod doubts;
mod draft;
mod extremes;
mod kind;
mod names;
mod sheet;
mod timeline;

pub use account::{Account, Purpose};

use self::{
    names::{Names, stem},
    sheet::History,
    timeline::Timelines,
};
use crate::{
    basics::{Error, Note, Result, Settings},
    import::{
        container::{self, Contents, Part},
        findings::{Findings, some_of},
        limits,
        overrides::Overrides,
        table::Outcome,
    },
    market::Series,
};

/// One file as it was understood.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    /// At least one, each with at least two values and a name of its own.
    pub series: Vec<Series>,
    /// The first few notes on each topic, and a count of the rest.
    pub notes: Vec<Note>,
    /// Every note.
    pub findings: Findings,
    /// One for each table that was read.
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
            if is_one_of_several { Error { message: within(&part.name, &error.message), ..error } } else { error }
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
    let Some(main) =
        histories.iter().position(|history| history.series[0].dates.is_some()).or(histories.first().map(|_| 0))
    else {
        return Err(skipped.swap_remove(skipped.iter().position(|(is_fault, _)| *is_fault).unwrap_or(0)).1);
    };
    let mut reading = Reading { parts: if is_one_of_several { names } else { Vec::new() }, ..Reading::default() };
    for (is_fault, error) in skipped.into_iter().filter(|(is_fault, _)| *is_fault || is_archive) {
        let note = Note {
            is_warning: is_fault || is_archive,
            line: error.line,
            ..Note::info(format!("{} That part was not read.", error.message))
        };
        reading.findings.add("parts not read", note);
    }
    if !takes_all {
        keep_alike(&mut histories, main, &mut reading.findings);
    }
    // A workbook's one sheet of data is seldom named after its security, but the file often is.
    if let ([only], false) = (&histories[..], is_archive)
        && is_one_of_several
        && overrides.sheet.is_none()
        && let Some(part) = parts.iter().find(|part| part.name == only.account.part && only.series[0].name == part.name)
    {
        histories[0] = read(part, stem(file))??;
    }
    Ok(merge(reading, histories, file))
}

fn within(part: &str, message: &str) -> String {
    format!("In \"{part}\": {message}")
}

/// Keeps a workbook's main sheet and, where there is one security to a sheet, those laid out like it.
fn keep_alike(histories: &mut Vec<History>, main: usize, findings: &mut Findings) {
    let layout = |history: &History| {
        (history.account.choices.clone(), history.series.iter().map(|series| series.kind).collect::<Vec<_>>())
    };
    let (main_layout, main_part) = (layout(&histories[main]), histories[main].account.part.clone());
    let is_unread = |history: &mut History| {
        history.account.part != main_part && (main_layout.1.len() > 1 || layout(history) != main_layout)
    };
    let unread: Vec<String> =
        histories.extract_if(.., is_unread).map(|history| format!("\"{}\"", history.account.part)).collect();
    if !unread.is_empty() {
        let message = format!(
            "The sheet \"{main_part}\" was read, and not {}. To read another, or all, set the sheet.",
            some_of(&unread)
        );
        findings.add("parts not read", Note::info(message));
    }
}

fn merge(mut reading: Reading, histories: Vec<History>, file: &str) -> Reading {
    let mut names = Names::default();
    let has_several = histories.len() > 1;
    for History { mut series, mut findings, account } in histories {
        for one in &mut series {
            let name = names.unique(&one.name);
            if name != one.name {
                findings
                    .notes_mut()
                    .filter(|note| note.series.as_ref() == Some(&one.name))
                    .for_each(|note| note.series = Some(name.clone()));
            }
            (one.name, one.file) = (name, file.to_owned());
        }
        for note in findings.notes_mut() {
            if let [only] = &series[..] {
                note.series = Some(only.name.clone());
            }
            if has_several {
                note.message = within(&account.part, &note.message);
            }
        }
        reading.series.append(&mut series);
        reading.findings.append(findings);
        reading.accounts.push(account);
    }
    reading.findings.notes_mut().for_each(|note| note.file = Some(file.to_owned()));
    reading.notes = reading.findings.summary(&|_| true);
    reading
}
