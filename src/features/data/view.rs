//! The Data tab: each file as it was understood.

use std::collections::HashSet;

use super::series_view::Listing;
use crate::{
    basics::{Audience, Domain, Note, Setting, Wording, format},
    dataset::{Dataset, FileLabel, Role},
    document::{Block, Cell, Control, Input, Section, Table, Tone},
    import::{self, Account, Purpose, Reading, overrides},
    market::{Series, SeriesRole},
    options::Inputs,
};

/// A zip of hundreds of files shows this many of them.
const PREVIEWS: usize = 3;

pub fn sections(dataset: &Dataset, inputs: &Inputs, audience: Audience) -> Vec<Section> {
    let (files, listing) = (dataset.readings(), Listing::new(dataset, inputs));
    let joining = dataset.joining_notes(0..listing.series.len());
    let mut overview = vec![Block::lead(lead(&files, &listing.series, &joining))];
    overview.extend(joining.iter().map(Block::note));
    let places = dataset.labels().enumerate().filter(|(_, file)| file.role == Role::History).map(|(place, _)| place);
    let each = places.zip(&files).map(|(place, (file, reading))| {
        file_section(file, reading, listing.blocks(place, file, reading), files.len(), audience)
    });
    [Section::new("data", "", overview)].into_iter().chain(each).collect()
}

fn lead(files: &[(&FileLabel, &Reading)], series: &[&Series], joining: &[Note]) -> String {
    if files.is_empty() {
        return "No file has been read. Drop a file of prices, returns or P&L.".to_owned();
    }
    let dates = || series.iter().filter_map(|series| series.dates.as_deref());
    let span = match (dates().filter_map(<[_]>::first).min(), dates().filter_map(<[_]>::last).max()) {
        (Some(first), Some(last)) => format!(", covering {first} to {last}"),
        _ => String::new(),
    };
    let warnings = |(_, reading): &(&FileLabel, &Reading)| {
        let unused = reading.series.iter().filter(|series| series.role == SeriesRole::Unused);
        let unused: HashSet<&String> = unused.map(|series| &series.name).collect();
        let bears = |note: &&Note| note.is_warning() && note.series.as_ref().is_none_or(|name| !unused.contains(name));
        reading.all_notes.iter().filter(bears).count()
    };
    let doubts =
        match files.iter().map(warnings).sum::<usize>() + joining.iter().filter(|note| note.is_warning()).count() {
            0 => "Nothing looks doubtful.".to_owned(),
            1 => "One thing is worth checking.".to_owned(),
            count => format!("{} things are worth checking.", format::count(count)),
        };
    format!("{} from {}{span}. {doubts}", format::counted(series.len(), "series"), format::counted(files.len(), "file"))
}

fn file_section(
    file: &FileLabel,
    reading: &Reading,
    series: Vec<Block>,
    file_count: usize,
    audience: Audience,
) -> Section {
    let mut blocks: Vec<Block> =
        reading.accounts.first().map(|account| Block::text(description(account, reading))).into_iter().collect();
    blocks.extend(reading.notes.iter().map(|note| Block::note(&Note { file: None, ..note.clone() })));
    let all: Vec<&Note> = reading.all_notes.iter().collect();
    if all.len() > reading.notes.len() {
        blocks.push(Block::Fold(
            format!("All {}", format::counted(all.len(), "note")),
            vec![notes_table(&all, audience)],
        ));
    }
    blocks.extend(series);
    for account in reading.accounts.iter().take(PREVIEWS) {
        blocks.extend(preview(account));
    }
    blocks.push(override_controls(file, reading, file_count));
    Section::new(format!("data-{}", file.name), &file.name, blocks)
}

fn description(account: &Account, reading: &Reading) -> String {
    let detected = |setting: &Setting| account.detected.get(setting.key).map(String::as_str);
    let rows = format::counted(account.rows, if account.is_transposed { "column" } else { "row" });
    let source = match (reading.accounts.len(), account.part.as_str()) {
        (_, "") => format!("{rows} of data"),
        (1, part) => format!("{rows} of data in \"{part}\""),
        (count, part) => {
            format!("{} were read. The first, \"{part}\", has {rows} of data", format::counted(count, "table"))
        }
    };
    let mut facts = vec![source];
    facts.extend(account.is_newest_first.then(|| "newest first".to_owned()));
    facts.extend(detected(&overrides::ENCODING).map(|encoding| format!("in {} text", encoding.to_uppercase())));
    facts.extend(detected(&overrides::DELIMITER).filter(|id| *id != "none").map(|id| format!("separated by {id}s")));
    facts.extend(detected(&overrides::DECIMAL).map(|mark| format!("with a decimal {mark}")));
    let mut text = facts.join(", ") + ".";
    text += &match detected(&overrides::HEADER_ROW) {
        _ if account.is_transposed => " The dates run across, with one series to a row.".to_owned(),
        Some("0") | None => " There are no headings.".to_owned(),
        Some(line) => format!(" The headings are on line {line}."),
    };
    if let Some(order) = detected(&overrides::DATE_ORDER) {
        text += &format!(" Dates are written {}.", overrides::label(&overrides::DATE_ORDER, order).to_lowercase());
    }
    text += &format!(" The values come from {}", detected(&overrides::COLUMN).unwrap_or_default());
    text + &account.names.as_ref().map_or(".".to_owned(), |names| format!(", and the names from {names}."))
}

fn notes_table(notes: &[&Note], audience: Audience) -> Block {
    let row = |note: &&Note| {
        let line = note.line.map_or_else(Cell::missing, |line| Cell::number(line as f64, line.to_string()));
        vec![
            line,
            Cell::text(note.message.words(audience)).tone(if note.is_warning() { Tone::Warning } else { Tone::Plain }),
        ]
    };
    Block::Table(Table::new("Notes", &["Line", "Note"], notes.iter().map(row).collect()))
}

fn preview(account: &Account) -> Vec<Block> {
    let heading = |&(column, purpose): &(usize, Purpose)| {
        let purpose = match purpose {
            Purpose::Dates => ": dates",
            Purpose::Names => ": names",
            Purpose::Values => ": values",
            Purpose::Unused => "",
        };
        format!("{}{purpose}", column + 1)
    };
    let headings: Vec<String> = ["Line".to_owned()].into_iter().chain(account.columns.iter().map(heading)).collect();
    let mut rows = Vec::new();
    for row in &account.preview {
        rows.extend(row.follows_gap.then(|| vec![Cell::text("…").tone(Tone::Muted)]));
        let cell = |(text, (_, purpose)): (&String, &(usize, Purpose))| {
            Cell::text(text).tone(match purpose {
                Purpose::Values if row.is_data => Tone::Strong,
                Purpose::Dates | Purpose::Names if row.is_data => Tone::Plain,
                _ => Tone::Muted,
            })
        };
        let line = Cell::number(row.line as f64, row.line.to_string()).tone(Tone::Muted);
        rows.push([line].into_iter().chain(row.cells.iter().zip(&account.columns).map(cell)).collect());
    }
    let title = if account.part.is_empty() { "The file".to_owned() } else { format!("\"{}\"", account.part) };
    let turned = if account.is_transposed { ", with its rows turned into columns" } else { " as it stands" };
    let shown = match account.columns.len() {
        count if count < account.column_count => {
            format!(" ({count} of its {} columns)", format::count(account.column_count))
        }
        _ => String::new(),
    };
    vec![
        Block::muted(format!("{title}{turned}{shown}:")),
        Block::Table(Table::new(format!("Preview: {title}"), &headings, rows)),
    ]
}

fn override_controls(file: &FileLabel, reading: &Reading, file_count: usize) -> Block {
    let account = reading.accounts.first();
    let control = |setting: &Setting| {
        let value = setting.text(&file.overrides);
        let detected = account.and_then(|account| account.detected.get(setting.key)).map(String::as_str);
        let is_text_only = [overrides::DELIMITER.key, overrides::ENCODING.key].contains(&setting.key);
        let is_idle = (is_text_only && detected.is_none())
            || (*setting == overrides::SHEET && reading.parts.is_empty())
            || (*setting == overrides::JOIN && file_count == 1);
        if is_idle && value.is_empty() {
            return None;
        }
        let automatic = match detected.filter(|_| value.is_empty()) {
            Some(detected) => format!("Detected: {}", overrides::label(setting, detected)),
            None => "Automatic".to_owned(),
        };
        let mut choices = choices(setting, reading);
        let input = if choices.is_empty() {
            Input::Text { placeholder: automatic }
        } else {
            if !value.is_empty() && choices.iter().all(|(id, _)| id != value) {
                choices.push((value.to_owned(), value.to_owned()));
            }
            Input::Select([(String::new(), automatic)].into_iter().chain(choices).collect())
        };
        Some(Control {
            file: Some(file.name.clone()),
            help: setting.help.to_owned(),
            ..Control::new(setting.key, setting.label, value, input)
        })
    };
    Block::Controls(import::SETTINGS.iter().filter_map(control).collect())
}

/// Empty where the value is better typed.
fn choices(setting: &Setting, reading: &Reading) -> Vec<(String, String)> {
    if let Domain::Choice(choices) = setting.domain {
        return choices.iter().map(|&(id, label)| (id.to_owned(), label.to_owned())).collect();
    }
    if *setting == overrides::ENCODING {
        let names = ["UTF-8", "UTF-16LE", "UTF-16BE"].into_iter().chain(import::CODE_PAGES.map(|page| page.name()));
        return names.map(|name| (name.to_lowercase(), name.to_owned())).collect();
    }
    let names: &[String] = match reading.accounts.first() {
        Some(account) if *setting == overrides::COLUMN => &account.choices,
        _ if *setting == overrides::SHEET => &reading.parts,
        _ => &[],
    };
    let mut seen = HashSet::new();
    let mut choices: Vec<(String, String)> =
        names.iter().filter(|name| seen.insert(*name)).map(|name| (name.clone(), name.clone())).collect();
    choices.extend((!names.is_empty()).then(|| ("all".to_owned(), "All".to_owned())));
    choices
}
