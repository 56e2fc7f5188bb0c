//! What the diagnostic views share: the unit of moves, and the room for a chart.

use crate::{
    basics::format,
    document::{Block, Cell, Chart, Scale, Section},
    market::Basis,
};

/// The most series in the heat map. More make it unreadable, and slow.
pub const MOST_IN_HEAT_MAP: usize = 30;
pub const MOST_IN_MATRIX: usize = 12;

/// How moves of one basis are named and written.
#[derive(Clone, Copy)]
pub struct Unit {
    /// The name of one move, such as "Return".
    pub label: &'static str,
    /// The name of several within a sentence, such as "returns".
    pub plural: &'static str,
    pub is_relative: bool,
}

impl Unit {
    pub const MONEY: Self = Self { label: "Gain or loss", plural: "gains and losses", is_relative: false };

    pub fn of(basis: Basis) -> Self {
        match basis {
            Basis::Simple => Self { label: "Return", plural: "returns", is_relative: true },
            Basis::Log => Self { label: "Log return", plural: "log returns", is_relative: true },
            Basis::Change => Self::MONEY,
        }
    }

    pub fn scale(self) -> Scale {
        if self.is_relative { Scale::Percent } else { Scale::Money }
    }

    pub fn cell(self, value: f64) -> Cell {
        if self.is_relative { Cell::number(value, format::percent(value, 3)) } else { Cell::money(value) }
    }
}

/// Returns a half-width section with a chart under the question that it answers.
pub fn half(id: &str, question: &str, chart: Chart) -> Section {
    Section::new(id, question, vec![Block::Chart(chart)]).half_width()
}
