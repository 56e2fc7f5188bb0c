//! A workbook as plain values: a first sheet of named steps, and tables whose formulas name their columns.
//!
//! In a column's formula, `[key]` is that column's cell in the same row, `[key-]` the one above, and
//! `[key^]` the one over its heading. A key with a capital is also a defined name for the whole column.

use rust_xlsxwriter::utility::column_number_to_name;
use serde::{Deserialize, Serialize};

use crate::basics::Date;

/// A table's first row of data, as a spreadsheet counts. Above it stand a sentence, one row of figures and the headings.
pub const FIRST_ROW: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Look {
    Plain,
    Money,
    Percent,
    Fine,
    Tiny,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Content {
    Empty,
    /// Never read as a formula.
    Text(String),
    Date(Date),
    Number(f64),
    /// A number that is meant to be changed.
    Input(f64),
    Formula(String),
    /// One that works on arrays inside.
    Array(String),
}

pub fn formula(text: impl Into<String>) -> Content {
    Content::Formula(text.into())
}

#[derive(Serialize, Deserialize)]
pub struct SheetColumn {
    pub key: String,
    pub heading: String,
    pub look: Look,
    pub top: Content,
    pub cells: Vec<Content>,
}

#[derive(Serialize, Deserialize)]
pub struct Sheet {
    pub name: String,
    pub about: String,
    pub height: usize,
    pub columns: Vec<SheetColumn>,
}

pub fn letter(column: usize) -> String {
    column_number_to_name(column as u16)
}

impl Sheet {
    pub fn new(name: &str, about: impl Into<String>, height: usize) -> Self {
        Self { name: name.to_owned(), about: about.into(), height, columns: Vec::new() }
    }

    pub fn add(&mut self, key: &str, heading: &str, look: Look, cell: &dyn Fn(usize) -> Content) -> &mut SheetColumn {
        let cells = (0..self.height).map(cell).collect();
        self.columns.push_mut(SheetColumn {
            key: key.to_owned(),
            heading: heading.to_owned(),
            look,
            top: Content::Empty,
            cells,
        })
    }

    /// A column with one formula all the way down.
    pub fn fill(&mut self, key: &str, heading: &str, look: Look, text: &str) {
        self.add(key, heading, look, &|_| formula(text));
    }

    /// A column whose first cell starts a recursion.
    pub fn recur(&mut self, key: &str, heading: &str, look: Look, [first, then]: [&str; 2]) {
        self.add(key, heading, look, &|row| formula(if row == 0 { first } else { then }));
    }

    /// A formula of `row` with its columns' keys turned into references.
    pub fn resolve(&self, text: &str, row: usize) -> String {
        let mut parts = text.split('[');
        let mut resolved = parts.next().unwrap_or_default().to_owned();
        for (key, rest) in parts.filter_map(|part| part.split_once(']')) {
            let column = self.columns.iter().position(|column| column.key == key.trim_end_matches(['-', '^']));
            let letter = letter(column.expect("a formula names a column of its own table"));
            resolved += &match key.chars().last() {
                Some('-') => format!("{letter}{}{rest}", FIRST_ROW + row - 1),
                Some('^') => format!("{letter}${}{rest}", FIRST_ROW - 2),
                _ => format!("{letter}{}{rest}", FIRST_ROW + row),
            };
        }
        resolved
    }
}

#[derive(Serialize, Deserialize)]
pub enum Line {
    Heading(String),
    Sentence(String),
    Step { label: String, name: String, entry: Content, look: Look, why: String },
}

#[derive(Default, Serialize, Deserialize)]
pub struct Draft {
    pub lines: Vec<Line>,
    pub tables: Vec<Sheet>,
    /// Defined names other than those of steps and columns.
    pub names: Vec<(String, String)>,
}

impl Draft {
    pub fn heading(&mut self, text: &str) {
        self.lines.push(Line::Heading(text.to_owned()));
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.lines.push(Line::Sentence(text.into()));
    }

    /// `name` may be empty.
    pub fn put(&mut self, label: &str, name: &str, entry: Content, look: Look, why: &str) {
        self.lines.push(Line::Step {
            label: label.to_owned(),
            name: name.to_owned(),
            entry,
            look,
            why: why.to_owned(),
        });
    }

    pub fn step(&mut self, label: &str, name: &str, text: &str, look: Look, why: &str) {
        self.put(label, name, formula(text), look, why);
    }

    pub fn input(&mut self, label: &str, name: &str, value: f64, why: &str) {
        self.put(label, name, Content::Input(value), if value.fract() == 0.0 { Look::Plain } else { Look::Fine }, why);
    }
}
