//! What a sheet holds beyond the values that a person sees in it.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::basics::{Error, Note, Topic, format};

#[derive(Default, Serialize, Deserialize)]
pub struct HiddenContent {
    /// The whole sheet.
    pub is_hidden: bool,
    /// The hidden rows, from 1 and in order.
    pub lines: Vec<Range<usize>>,
    /// The hidden columns, from 0.
    pub columns: Vec<Range<usize>>,
    /// The first line with a formula that was never worked out, and how many such cells there are.
    pub formulas: Option<(usize, usize)>,
}

impl HiddenContent {
    pub fn hides_line(&self, line: usize) -> bool {
        self.lines.get(self.lines.partition_point(|lines| lines.end <= line)).is_some_and(|lines| lines.contains(&line))
    }

    pub fn hides_column(&self, column: usize) -> bool {
        self.columns.iter().any(|columns| columns.contains(&column))
    }

    pub fn add_formula(&mut self, line: usize) {
        self.formulas.get_or_insert((line, 0)).1 += 1;
    }

    /// Returns the likely cause of any lack of numbers.
    pub fn formula_error(&self) -> Option<Error> {
        let (line, count) = self.formulas?;
        let message = format!(
            "The formulas hold no values ({}, from this line), as when a program wrote the workbook. Open it in a \
             spreadsheet and save it, so that they are worked out.",
            format::counted(count, "cell")
        );
        Some(Error::file(message).at_line(line))
    }

    /// Returns notes on the formulas, and on the hidden ones among the `lines` that were read.
    pub fn notes(&self, lines: impl Iterator<Item = usize>) -> Vec<Note> {
        let formulas = self
            .formula_error()
            .map(|error| Note { line: error.line, ..Note::warning(Topic::HiddenCells, &error.message) });
        let mut hidden = lines.take_while(|_| !self.lines.is_empty()).filter(|line| self.hides_line(*line));
        let rows = hidden.next().map(|line| {
            let which = match hidden.count() {
                0 => "This row is hidden in the sheet, and was".to_owned(),
                more => format!("This row and {} more are hidden in the sheet, and were", format::count(more)),
            };
            Note::info(Topic::HiddenCells, format!("{which} read like the others.")).at_line(line)
        });
        formulas.into_iter().chain(rows).collect()
    }
}
