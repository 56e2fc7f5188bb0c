//! Finds the tables, charts and text in a view's sections.

use crate::page::{Block, Chart, Mark, Math, Section, Table};

/// The hint of a cell whose job is not done.
pub const PENDING: &str = "Being worked out";

/// Returns every block in reading order, with those inside folds.
pub fn blocks(sections: &[Section]) -> Vec<&Block> {
    fn with_contents(block: &Block) -> Vec<&Block> {
        let inner = if let Block::Fold(_, inner) = block { &inner[..] } else { &[] };
        std::iter::once(block).chain(inner.iter().flat_map(with_contents)).collect()
    }
    sections.iter().flat_map(|section| &section.blocks).flat_map(with_contents).collect()
}

pub fn charts(sections: &[Section]) -> Vec<&Chart> {
    blocks(sections)
        .into_iter()
        .filter_map(|block| if let Block::Chart(chart) = block { Some(chart) } else { None })
        .collect()
}

/// Returns the first table with that title.
#[track_caller]
pub fn table<'a>(sections: &'a [Section], title: &str) -> &'a Table {
    let found = blocks(sections).into_iter().find_map(|block| match block {
        Block::Table(table) if table.title == title => Some(table),
        _ => None,
    });
    found.unwrap_or_else(|| panic!("there is no table \"{title}\""))
}

/// Returns the text and the number of the cell under `heading`, in the row that starts with `name`.
#[track_caller]
pub fn cell<'a>(table: &'a Table, name: &str, heading: &str) -> (&'a str, f64) {
    let row = table.rows.iter().find(|row| row[0].text == name).unwrap();
    let cell = &row[table.headings.iter().position(|own| own == heading).unwrap()];
    (&cell.text, cell.value.unwrap())
}

/// Returns everything that a person can read in a view.
pub fn text(sections: &[Section]) -> String {
    let of = |block: &Block| match block {
        Block::Lead(text) | Block::Text(_, text) | Block::Remark(_, text, _) => text.to_string(),
        Block::Fold(text, _) | Block::Pending(text) => text.clone(),
        Block::Figures(figures) => {
            figures.iter().map(|figure| format!("{} {} {} ", figure.label, figure.cell.text, figure.detail)).collect()
        }
        Block::Table(table) => {
            let cells = table.rows.iter().flatten();
            cells.map(|cell| format!("{} {} ", cell.text, cell.hint.as_deref().unwrap_or_default())).collect()
        }
        Block::Chart(chart) => {
            let legend: Vec<&str> = chart.layers.iter().map(|layer| layer.name.as_str()).collect();
            format!("{} {} {}", chart.title, chart.description, legend.join(" "))
        }
        Block::Formula(math) => symbols(math),
        Block::Problem(error) => error.to_string(),
        Block::Controls(_) | Block::Actions(_) | Block::Withheld => String::new(),
    };
    blocks(sections).into_iter().map(of).collect::<Vec<_>>().join(" ")
}

fn symbols(math: &Math) -> String {
    match math {
        Math::Name(text) | Math::Number(text) | Math::Operator(text) => format!("{text} "),
        Math::Row(parts) => parts.iter().map(symbols).collect(),
        Math::Fraction(parts) | Math::Subscript(parts) | Math::Superscript(parts) => {
            parts.iter().map(symbols).collect()
        }
        Math::Root(inner) => symbols(inner),
    }
}

/// Returns every number that a chart draws, with the ends of its axes.
pub fn drawn_numbers(chart: &Chart) -> Vec<f64> {
    let ends = [&chart.x, &chart.y].into_iter().filter_map(|axis| axis.range).flat_map(<[f64; 2]>::from);
    let points = chart.layers.iter().flat_map(|layer| {
        let more = match &layer.mark {
            Mark::Band(values) | Mark::Intervals(values) | Mark::Heat(values) => &values[..],
            Mark::Bars(width) => std::slice::from_ref(width),
            _ => &[],
        };
        [&layer.x, &layer.y, more].concat()
    });
    ends.chain(points).collect()
}

/// Asserts that a view says something, waits for nothing, and prints no NaN or infinity as Rust writes them.
#[track_caller]
pub fn assert_readable(sections: &[Section]) {
    let all = text(sections);
    assert!(!blocks(sections).iter().any(|block| matches!(block, Block::Pending(_) | Block::Withheld)), "{all}");
    assert!(all.len() > 50 && !all.contains(PENDING), "{all}");
    assert!(!all.split(|letter: char| !letter.is_alphabetic()).any(|word| ["NaN", "inf"].contains(&word)), "{all}");
}
