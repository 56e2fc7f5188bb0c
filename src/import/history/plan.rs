//! From the columns and rows that were chosen to a named draft of each series.

use std::{borrow::Cow, rc::Rc};

use super::{
    choice::Pick,
    draft::Draft,
    extremes::{self, Place},
    names::Names,
    research,
    sorting::{self, Candidate, Rows},
};
use crate::{
    basics::{Note, Result},
    import::{
        cell::{date::Stamp, number, vocabulary::Role},
        overrides::Unit,
        table::{
            calendar::Calendar,
            decimal::{self, Numbers, Style},
            grouping::{self, Group},
            layout::Content,
            survey::Survey,
        },
    },
    market::{Extremes, SeriesRole},
};

/// The rows that one column of dates gives to each series.
pub struct Block {
    pub calendar: Option<Calendar>,
    pub groups: Vec<Group>,
}

impl Block {
    pub fn stamps(&self) -> Option<&[Option<Stamp>]> {
        self.calendar.as_ref().map(|calendar| &calendar.stamps[..])
    }
}

pub struct Plan<'a> {
    pub survey: &'a Survey<'a>,
    pub stem: &'a str,
    pub blocks: &'a [Block],
    /// The column of names.
    pub names: Option<usize>,
    pub picks: &'a [Pick],
    /// The block and the style of each pick.
    pub owners: &'a [usize],
    pub styles: &'a [Style],
    pub is_database: bool,
    /// Whether no one chose the columns.
    pub is_detected: bool,
}

/// A pick as it was read.
struct ParsedColumn {
    place: usize,
    numbers: Numbers,
    extremes: Option<Rc<[Extremes]>>,
    reason: Option<String>,
    /// Whether it needs no name to tell it from the table's other columns.
    is_lone: bool,
    is_only_one_held: bool,
    /// Whether each group of its rows runs from the top down.
    is_in_order: bool,
}

impl<'a> Plan<'a> {
    pub fn drafts(&self, numeric: &[usize], notes: &mut Vec<Note>) -> Result<Vec<Draft<'a>>> {
        let survey = self.survey;
        let mut all = decimal::read_numbers(survey.table, survey.body.clone(), self.styles)?;
        let ordinary = self.picks.iter().filter(|pick| !pick.is_spare).count();
        let mut is_rebuilt = vec![false; all.len()];
        for (place, numbers) in all.iter_mut().enumerate() {
            if self.is_database {
                research::decode(survey, &survey.fields[self.picks[place].column], numbers, notes);
            }
            let (style, groups) = (self.styles[place], &self.blocks[self.owners[place]].groups);
            is_rebuilt[place] = self.is_detected
                && ordinary == 1
                && research::adjust(survey, style, groups, self.is_database, &mut numbers.values, notes);
        }
        let reasons = self.reasons(&all);
        let held = reasons.iter().filter(|reason| reason.is_none()).count();
        let candidates = extremes::Candidates::new(survey, numeric);
        let siblings = self.blocks[0].stamps().and_then(|stamps| grouping::siblings(survey, stamps, self.names));
        let in_order: Vec<bool> =
            self.blocks.iter().map(|block| block.groups.iter().all(|group| group.rows.is_sorted())).collect();
        let (mut drafts, mut taken) = (Vec::new(), Names::default());
        for (place, (numbers, reason)) in all.into_iter().zip(reasons).enumerate() {
            let pick = &self.picks[place];
            let extremes = match pick.extremes.or_else(|| candidates.beside(pick.column)) {
                Some(found) => {
                    let found = Place { close: found.close.or(is_rebuilt[place].then_some(pick.column)), ..found };
                    extremes::of_columns(survey, found, self.styles[place], &numbers.values)
                }
                None => siblings.as_ref().map(|siblings| extremes::of_rows(siblings, &numbers.values)),
            };
            let is_only_one_held = held == 1 && reason.is_none();
            let is_lone = is_only_one_held && (ordinary == 1 || survey.fields[pick.column].heading.text.is_empty());
            let column = ParsedColumn {
                place,
                numbers,
                extremes: extremes.map(Rc::from),
                reason,
                is_lone,
                is_only_one_held,
                is_in_order: in_order[self.owners[place]],
            };
            self.add_drafts(column, &mut taken, &mut drafts, notes);
        }
        Ok(drafts)
    }

    fn reasons(&self, all: &[Numbers]) -> Vec<Option<String>> {
        if !self.is_detected {
            return vec![None; all.len()];
        }
        let longest = |block: &'a Block| -> Rows {
            let rows = block.groups.iter().map(|group| &group.rows[..]).max_by_key(|rows| rows.len());
            (rows.unwrap_or_default(), block.stamps())
        };
        let columns = self.picks.iter().zip(all).zip(self.owners);
        let candidates: Vec<Candidate> =
            columns.map(|((pick, numbers), &block)| Candidate { pick, values: &numbers.values, block }).collect();
        sorting::reasons(self.survey, self.stem, &candidates, &self.blocks.iter().map(longest).collect::<Vec<_>>())
    }

    /// Returns the name of a series, the others that it answers to, and whether the first is its file's.
    fn names(&self, group: &Group, column: &ParsedColumn) -> (String, Vec<String>, bool) {
        let pick = &self.picks[column.place];
        let is_named_by_file = group.name.is_empty() && column.is_lone && !pick.is_ticker;
        let full = format!("{} {}", group.name, pick.name).trim().to_owned();
        let name = match () {
            () if is_named_by_file => self.stem.to_owned(),
            () if column.is_lone && !group.name.is_empty() => group.name.clone(),
            () => full.clone(),
        };
        let mut aliases = Vec::new();
        if column.is_only_one_held {
            aliases.extend(self.labels(group));
            if self.blocks[self.owners[column.place]].groups.len() == 1 {
                aliases.extend([pick.name.clone(), self.survey.fields[pick.column].title(), self.stem.to_owned()]);
            }
            aliases.extend([group.name.clone(), full]);
        }
        let mut seen = Names::default();
        seen.unique(&name);
        aliases.retain(|alias| !alias.is_empty() && seen.unique(alias) == *alias);
        (name, aliases, is_named_by_file)
    }

    /// Returns what the other columns of codes and names call a group: lately or, in a database, at any time.
    fn labels(&self, group: &Group) -> Vec<String> {
        let (survey, mut labels) = (self.survey, Vec::new());
        let rows = || group.rows.iter().rev().take(if self.is_database { usize::MAX } else { 1 });
        for field in survey.fields.iter().filter(|field| field.content == Content::Text).take(8) {
            let is_unheaded_code = || {
                let cells = survey.sample(field.column);
                field.heading.text.is_empty() && cells.iter().all(|cell| *cell == cells[0] && cell.len() > 2)
            };
            if matches!(field.heading.exact_role(), Role::Ticker | Role::Name)
                || (group.name.is_empty() && is_unheaded_code())
            {
                let mut rows: Vec<usize> = rows().map(|&row| survey.body.start + row as usize).collect();
                rows.dedup_by_key(|row| survey.table.bytes(*row, field.column));
                labels.extend(rows.into_iter().take(8).map(|row| survey.table.label(row, field.column)));
            }
        }
        labels
    }

    /// Adds one draft for each group of rows in a column.
    fn add_drafts(
        &self,
        mut column: ParsedColumn,
        taken: &mut Names,
        drafts: &mut Vec<Draft<'a>>,
        notes: &mut Vec<Note>,
    ) {
        let (survey, pick, style) = (self.survey, &self.picks[column.place], self.styles[column.place]);
        let block = &self.blocks[self.owners[column.place]];
        let first_cell = survey.body.clone().find_map(|row| number::guess(survey.table.cell(row, pick.column)));
        let is_formatted = style.is_percent && survey.body.clone().any(|row| survey.table.is_exact(row, pick.column));
        for group in &block.groups {
            let (name, aliases, is_named_by_file) = self.names(group, &column);
            let numbers = &mut column.numbers;
            let is_whole_column = group.rows.len() == numbers.values.len() && column.is_in_order;
            let values = if is_whole_column {
                std::mem::take(&mut numbers.values)
            } else {
                group.rows.iter().map(|&row| numbers.values[row as usize]).collect()
            };
            let mut draft = Draft {
                survey,
                name: taken.unique(&name),
                aliases,
                is_named_by_file,
                reason: column.reason.clone(),
                series_role: SeriesRole::Asset,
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
                extremes: column.extremes.clone(),
            };
            if !numbers.unreadable.is_empty() {
                let rows = group.rows.iter().map(|row| row + survey.body.start as u32);
                let mut own: Vec<u32> = rows.filter(|row| numbers.unreadable.binary_search(row).is_ok()).collect();
                own.sort_unstable();
                if let Some(note) = decimal::unreadable_note(survey.table, pick.column, &draft.name, &own) {
                    notes.push(note.about(&draft.name));
                }
            }
            draft.drop_missing(&numbers.unreadable, notes);
            drafts.push(draft);
        }
    }
}
