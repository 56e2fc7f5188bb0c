//! Prints the engine's sections as plain text.

use tailgauge::internal::{Block, Cell, Error, Section, Table, Tone};

/// Writes sections as plain text, without charts, formulas or controls. Folds are opened only `with_details`.
pub fn sections(sections: &[Section], with_details: bool) -> String {
    let mut paragraphs = Vec::new();
    for section in sections {
        let body: Vec<String> = section.blocks.iter().flat_map(|block| paragraphs_of(block, with_details)).collect();
        if !section.title.is_empty() && !body.is_empty() {
            paragraphs.push(format!("{}\n{}", harmless(&section.title), "=".repeat(width(&section.title))));
        }
        paragraphs.extend(body);
    }
    paragraphs.join("\n\n") + "\n"
}

fn paragraphs_of(block: &Block, with_details: bool) -> Vec<String> {
    let one = |text: &str| vec![harmless(text)];
    match block {
        Block::Text(Tone::Warning, text) | Block::Remark(Tone::Warning, text, _) => one(&format!("Warning: {text}")),
        Block::Lead(text) | Block::Text(_, text) | Block::Remark(_, text, _) => one(text),
        Block::Figures(figures) => {
            let lines = figures.iter().map(|figure| {
                harmless(format!("{}: {}  {}", figure.label, figure.cell.text, figure.detail).trim_end())
            });
            vec![lines.collect::<Vec<_>>().join("\n")]
        }
        Block::Table(table) => vec![aligned(table)],
        Block::Problem(error) => vec![problem(error)],
        Block::Fold(_, blocks) if blocks.iter().all(|block| matches!(block, Block::Controls(_))) => Vec::new(),
        Block::Fold(title, blocks) if with_details => {
            [one(&format!("{title}:")), blocks.iter().flat_map(|block| paragraphs_of(block, true)).collect()].concat()
        }
        Block::Fold(title, _) => one(&format!("[{title}: see --details]")),
        Block::Chart(_)
        | Block::Formula(_)
        | Block::Controls(_)
        | Block::Actions(_)
        | Block::Pending(_)
        | Block::Withheld => Vec::new(),
    }
}

/// Writes an error, with each of its offers as a `--set` option to add.
pub fn problem(error: &Error) -> String {
    let offers = error.offers.iter().filter(|offer| !offer.value.is_empty()).map(|offer| {
        let pair = format!("{}={}", offer.key, offer.value);
        format!(
            " {}: --set {}.",
            offer.label,
            if pair.contains([' ', ';', '&', '(', ')']) { format!("'{pair}'") } else { pair }
        )
    });
    harmless(&offers.fold(error.to_string(), |text, offer| text + &offer))
}

/// Replaces control characters by spaces, so that a file's text cannot steer the terminal.
fn harmless(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn width(text: &str) -> usize {
    text.chars().count()
}

fn aligned(table: &Table) -> String {
    let count = table.headings.len();
    let whole_rows = || table.rows.iter().filter(|row| row.len() == count);
    let is_shown =
        |column: &usize| !whole_rows().any(|row| row[*column].action.is_some() || row[*column].sparkline.is_some());
    // The last cell of a short row spans the rest, so it sets no width.
    let fitted = |column: usize| {
        table.rows.iter().filter(move |row| column + 1 < row.len() || row.len() == count).map(move |row| &row[column])
    };
    let layout = |column: usize| {
        let widest = fitted(column).map(|cell| width(&cell.text)).fold(width(&table.headings[column]), usize::max);
        (column, widest, fitted(column).any(|cell| cell.value.is_some()))
    };
    let columns: Vec<(usize, usize, bool)> = (0..count).filter(is_shown).map(layout).collect();
    let line = |cells: &[Cell]| {
        let pad = |(column, width, is_numeric): &(usize, usize, bool)| {
            let text = harmless(&cells.get(*column)?.text);
            Some(if *is_numeric { format!("{text:>width$}") } else { format!("{text:<width$}") })
        };
        columns.iter().filter_map(pad).collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    let headings: Vec<Cell> = table.headings.iter().map(Cell::text).collect();
    std::iter::once(&headings).chain(table.rows.iter()).map(|row| line(row)).collect::<Vec<_>>().join("\n")
}
