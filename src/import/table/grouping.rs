//! The rows of each series in time order: all of them in a wide table, one ticker's in a long one.

use std::collections::HashMap;

use super::{
    layout::Content,
    survey::{Field, Survey},
};
use crate::{
    basics::{Note, Result, Topic},
    import::{
        cell::{date::Stamp, heading::Heading, letters::fold, vocabulary::Role},
        limits,
        notes::on_lines,
    },
};

/// Repeated dates are slips until there is one in this many rows.
const ROWS_PER_REPEAT: usize = 5;

/// The rows of one ticker, as places in the body.
pub struct Group {
    /// The name, which is empty where the table has no column of names.
    pub name: String,
    pub rows: Vec<u32>,
}

/// Splits the rows by the column that names their series, if there is one, and returns that column.
pub fn split(
    survey: &Survey,
    stamps: Option<&[Option<Stamp>]>,
    notes: &mut Vec<Note>,
) -> Result<(Vec<Group>, Option<usize>)> {
    let mut rows = usable_rows(survey, stamps);
    keep_price_rows(survey, &mut rows, notes);
    let is_candidate = |field: &&Field| match (field.content, field.heading.role) {
        (Content::Text | Content::Number, Role::Ticker | Role::Name) => {
            field.content == Content::Text || is_code(survey, field)
        }
        // NA and NAN are tickers too.
        (Content::Missing, Role::Ticker) => true,
        (content, _) => content == Content::Text,
    };
    let mut candidates: Vec<&Field> = survey.fields.iter().filter(is_candidate).collect();
    candidates.sort_by_key(|field| rank(field));
    let mut repeats = stamps.map_or(0, |stamps| count_repeats(&rows, stamps));
    let mut best = None;
    for field in candidates.into_iter().take(6) {
        let is_ticker = field.heading.role == Role::Ticker && best.is_none();
        if repeats == 0 && !is_ticker && (best.is_some() || field.heading.role != Role::Name) {
            break;
        }
        let groups = by_name(survey, field.column, &rows);
        // The tickers of a side table name only a few rows.
        let is_blank = |&&row: &&u32| survey.table.cell(survey.body.start + row as usize, field.column).is_empty();
        if stamps.is_some()
            && repeats == 0
            && groups.len() > 1
            && rows.iter().filter(is_blank).count() * 2 > rows.len()
            && groups.iter().any(|group| group.rows.len() == 1)
        {
            continue;
        }
        let is_plausible = groups.len() == 1 || groups.len() * 2 <= rows.len();
        let left = stamps.map_or(0, |stamps| groups.iter().map(|group| count_repeats(&group.rows, stamps)).sum());
        // With no repeated dates to explain, only a ticker divides the rows or names them.
        let names_them = is_ticker
            || (best.is_none() && groups.len() == 1 && field.heading.role == Role::Name && is_symbol(&groups[0].name));
        let divides_undated = stamps.is_none() && field.heading.role == Role::Name && best.is_none();

        let may_divide = repeats * ROWS_PER_REPEAT >= rows.len() || rank(field).0 != Role::Unknown;
        if (may_divide && left * 2 < repeats && groups.len() < rows.len())
            || (is_plausible && (names_them || divides_undated))
        {
            (repeats, best) = (left, Some((groups, field.column)));
        }
    }
    let Some((mut groups, column)) = best.filter(|(groups, _)| !groups.is_empty()) else {
        return Ok((vec![Group { name: String::new(), rows }], None));
    };
    limits::check_series(groups.len())?;
    if let Some(unnamed) = groups.iter().position(|group| group.name.is_empty()).filter(|_| groups.len() > 1) {
        let line = |row: u32| survey.table.line(survey.body.start + row as usize);
        let message = format!("The row has no name under \"{}\" and was left out.", survey.fields[column].title());
        notes.extend(on_lines(Topic::RowsLeftOut, groups.remove(unnamed).rows.into_iter().map(line), &message));
    }
    Ok((groups, Some(column)))
}

fn column_of_fields<'a>(survey: &'a Survey) -> Option<&'a Field> {
    survey.fields.iter().find(|field| {
        let is_known = |cell: &&str| Heading::new(cell).exact_role() <= Role::Price;
        field.content == Content::Text
            && field.heading.role != Role::Ticker
            && survey.sample(field.column).iter().all(is_known)
    })
}

/// Finds for each row those of the high, low and close of its name and date, where each row holds one field.
pub fn siblings(survey: &Survey, stamps: &[Option<Stamp>], names: Option<usize>) -> Option<Vec<[Option<u32>; 3]>> {
    let rows = usable_rows(survey, Some(stamps));
    let groups = by_name(survey, column_of_fields(survey)?.column, &rows);
    let key = |row: usize| (stamps[row], names.map(|column| survey.table.cell(survey.body.start + row, column)));
    let places = [Role::High, Role::Low, Role::Close].map(|role| {
        let group = groups.iter().find(|group| Heading::new(&group.name).exact_role() == role);
        group.iter().flat_map(|group| &group.rows).map(|&row| (key(row as usize), row)).collect::<HashMap<_, _>>()
    });
    let of_row = |row: usize| places.each_ref().map(|places| places.get(&key(row)).copied());
    (!places[0].is_empty()).then(|| (0..stamps.len()).map(of_row).collect())
}

/// Keeps the rows of the best price, where each row holds one field such as a close or a volume.
fn keep_price_rows(survey: &Survey, rows: &mut Vec<u32>, notes: &mut Vec<Note>) {
    let Some(field) = column_of_fields(survey) else { return };
    let mut groups = by_name(survey, field.column, rows);
    let with_role = |role| groups.iter().position(|group| Heading::new(&group.name).exact_role() == role);
    if let Some(best) = Role::PRICES.into_iter().find_map(with_role).filter(|_| groups.len() > 1) {
        let group = groups.swap_remove(best);
        let message = format!("Only the rows with \"{}\" under \"{}\" were read.", group.name, field.title());
        notes.push(Note::info(Topic::Columns, message));
        *rows = group.rows;
    }
}

pub fn usable_rows(survey: &Survey, stamps: Option<&[Option<Stamp>]>) -> Vec<u32> {
    let is_usable = |&index: &u32| match stamps {
        Some(stamps) => stamps[index as usize].is_some(),
        None => survey.misaligned.binary_search(&(survey.body.start + index as usize)).is_err(),
    };
    (0..survey.body.len() as u32).filter(is_usable).collect()
}

/// Ranks permanent ids before tickers, those before other codes, and those before names.
fn rank(field: &Field) -> (Role, bool, bool) {
    let text = field.heading.text.to_lowercase();
    let role = if matches!(field.heading.role, Role::Ticker | Role::Name) { field.heading.role } else { Role::Unknown };
    (role, !field.heading.is_permanent_id(), !(text.contains("tic") || text.contains("symbol")))
}

/// Tells whether a column has whole numbers under a heading that says nothing but "code" or the like.
fn is_code(survey: &Survey, field: &Field) -> bool {
    let cells = survey.sample(field.column);
    let repeats = cells.iter().enumerate().any(|(index, cell)| cells[..index].contains(cell));
    let is_price_like = field.heading.role == Role::Name && !repeats;
    field.heading.owner.is_empty()
        && !is_price_like
        && cells.iter().all(|cell| cell.bytes().all(|byte| byte.is_ascii_digit()))
        && survey.fields.iter().any(|other| other.content == Content::Number && other.column != field.column)
}

fn is_symbol(name: &str) -> bool {
    name.len() <= 12
        && name.contains(|letter: char| letter.is_ascii_uppercase())
        && !name.contains(|letter: char| letter.is_lowercase() || letter == ' ')
}

fn count_repeats(rows: &[u32], stamps: &[Option<Stamp>]) -> usize {
    let mut own: Vec<Option<Stamp>> = rows.iter().map(|&row| stamps[row as usize]).collect();
    own.sort_unstable();
    own.windows(2).filter(|pair| pair[0] == pair[1]).count()
}

/// Groups rows by name, whatever the letter case. It stops early beyond the limit on series.
fn by_name(survey: &Survey, column: usize, rows: &[u32]) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    let (mut by_bytes, mut by_lower_case) = (HashMap::new(), HashMap::new());
    let mut previous: Option<(&[u8], usize)> = None;
    let is_merged = survey.is_mostly_blank(column) && survey.fields[column].heading.role != Role::Unknown;
    for &index in rows {
        let row = survey.body.start + index as usize;
        let bytes = survey.table.bytes(row, column);
        let place = previous
            .filter(|(last, _)| *last == bytes || (is_merged && survey.table.cell(row, column).is_empty()))
            .map(|(_, place)| place)
            .unwrap_or_else(|| {
                *by_bytes.entry(bytes).or_insert_with(|| {
                    let name = survey.table.label(row, column);
                    *by_lower_case.entry(fold(&name)).or_insert_with(|| {
                        groups.push(Group { name, rows: Vec::new() });
                        groups.len() - 1
                    })
                })
            });
        groups[place].rows.push(index);
        previous = Some((bytes, place));
        if groups.len() > limits::MAX_SERIES + 1 {
            break;
        }
    }
    groups
}

/// Tells whether most steps go back in time.
pub fn runs_backwards(rows: &[u32], stamps: &[Option<Stamp>]) -> bool {
    let direction = |pair: &[u32]| stamps[pair[1] as usize].cmp(&stamps[pair[0] as usize]) as i64;
    rows.windows(2).map(direction).sum::<i64>() < 0
}

/// Puts rows oldest first, and returns the first that was out of step with the file's own direction.
pub fn sort(rows: &mut [u32], stamps: &[Option<Stamp>]) -> Option<u32> {
    if runs_backwards(rows, stamps) {
        rows.reverse();
    }
    let stray = rows
        .windows(2)
        .find(|pair| stamps[pair[1] as usize] < stamps[pair[0] as usize])
        .map(|pair| pair[0].max(pair[1]))?;
    rows.sort_by_key(|&row| stamps[row as usize]);
    Some(stray)
}

/// Tells whether repeated dates are too many to be slips.
pub fn are_many_repeats(repeats: usize, rows: usize) -> bool {
    repeats > 2 && repeats * ROWS_PER_REPEAT > rows
}

pub fn disorder_note(line: usize) -> Note {
    Note::warning(
        Topic::Dates,
        "The dates are out of order here, and the rows were sorted. Check that no date is mistyped.",
    )
    .at_line(line)
}
