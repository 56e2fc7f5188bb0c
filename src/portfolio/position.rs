//! Holdings as a person states them, before they are matched to series.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{
    basics::{Error, Note, Result, Severity, Topic, format, suggestion, text},
    market::{Currency, Kind},
};

/// The cells of a row as a person wrote them, by lower-case heading.
pub type WrittenTerms = BTreeMap<String, String>;

/// One row of the holdings editor or of a position file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "SavedPosition", into = "SavedPosition")]
pub struct Position {
    /// The series held or, for a derivative or bond, any label.
    pub name: String,
    pub size: Size,
    /// The other columns by lower-case heading (`type`, `underlying`, `strike`, …). Numbers are
    /// written with a decimal point and no thousands marks, dates as ISO.
    pub terms: WrittenTerms,
    pub remarks: FileRemarks,
}

/// What the reader of a position file had to say of a row. The first row also carries what it said of the whole file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FileRemarks {
    /// Whether the row was hidden in its sheet.
    pub is_hidden: bool,
    pub note: Option<String>,
    pub warning: Option<String>,
}

impl FileRemarks {
    /// Adds a sentence to the note or to the warning.
    pub fn add(&mut self, severity: Severity, sentence: &str) {
        let said = if severity == Severity::Warning { &mut self.warning } else { &mut self.note };
        *said = Some(said.take().map_or_else(|| sentence.to_owned(), |before| format!("{before} {sentence}")));
    }
}

/// A position as it is saved, where its remarks stand among its terms under the keys of [`SAVED_REMARKS`].
#[derive(Serialize, Deserialize)]
struct SavedPosition {
    name: String,
    size: Size,
    #[serde(default)]
    terms: WrittenTerms,
}

const SAVED_REMARKS: [&str; 3] = ["hidden-row", "file-remark", "file-doubt"];

impl From<SavedPosition> for Position {
    fn from(SavedPosition { name, size, mut terms }: SavedPosition) -> Self {
        let [hidden, note, warning] = SAVED_REMARKS.map(|key| terms.remove(key));
        Self { name, size, terms, remarks: FileRemarks { is_hidden: hidden.is_some(), note, warning } }
    }
}

impl From<Position> for SavedPosition {
    fn from(Position { name, size, mut terms, remarks }: Position) -> Self {
        let texts = [remarks.is_hidden.then(|| "yes".to_owned()), remarks.note, remarks.warning];
        terms.extend(SAVED_REMARKS.into_iter().zip(texts).filter_map(|(key, text)| Some((key.to_owned(), text?))));
        Self { name, size, terms }
    }
}

impl Position {
    /// The term for the currency of a size in money, where that may not be the home currency.
    pub const SIZE_CURRENCY: &str = "size-currency";

    /// Makes a position with no terms.
    pub fn new(name: impl Into<String>, size: Size) -> Self {
        Self { name: name.into(), size, terms: WrittenTerms::new(), remarks: FileRemarks::default() }
    }

    pub fn size_currency(&self) -> Option<Currency> {
        let code = self.terms.get(Self::SIZE_CURRENCY).filter(|_| matches!(self.size, Size::Value(_)))?;
        Currency::of_price(code).map(|(currency, _)| currency)
    }
}

/// How much is held. Short positions are negative.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Size {
    Units(f64),
    /// An amount of money.
    Value(f64),
    /// A fraction of the portfolio's stated value.
    Weight(f64),
}

impl Size {
    pub fn amount(self) -> f64 {
        let (Self::Units(amount) | Self::Value(amount) | Self::Weight(amount)) = self;
        amount
    }

    #[must_use]
    pub fn times(self, multiple: f64) -> Self {
        match self {
            Self::Units(units) => Self::Units(units * multiple),
            Self::Value(money) => Self::Value(money * multiple),
            Self::Weight(weight) => Self::Weight(weight * multiple),
        }
    }
}

/// Returns the index of the name that matches, exactly or else whatever the letter case.
pub fn find(wanted: &str, names: &[&str]) -> Result<usize> {
    let wanted = wanted.trim();
    let exact = names.iter().position(|name| *name == wanted);
    exact.or_else(|| names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase())).ok_or_else(|| {
        Error::holding(format!("There is no series named \"{wanted}\". {}", suggestion(wanted, names.iter().copied())))
    })
}

/// Returns what stands in for no holdings: equal amounts of each series, and P&L series as they are.
pub fn equal_weights(series: &[(&str, Kind)]) -> Vec<Position> {
    let weight = (series.iter().filter(|(_, kind)| *kind != Kind::Pnl).count() as f64).recip();
    let position = |(name, kind): &(&str, Kind)| {
        Position::new(*name, if *kind == Kind::Pnl { Size::Units(1.0) } else { Size::Weight(weight) })
    };
    series.iter().map(position).collect()
}

/// Names the position that an error is about.
pub fn blame(position: &Position, error: Error) -> Error {
    let line =
        position.terms.get("line").map(|line| format!(" (line {line} of the position file)")).unwrap_or_default();
    error.reworded(|cause| text!("Holding \"{}\"{line}: {}", position.name, cause))
}

pub fn weights_note<'a>(positions: impl Iterator<Item = &'a Position>, total: f64) -> Option<Note> {
    let weight = |position: &Position| if let Size::Weight(weight) = position.size { Some(weight) } else { None };
    let sum: f64 = positions.map(weight).sum::<Option<f64>>()?;
    ((sum - 1.0).abs() > 0.001).then(|| {
        Note::warning(
            Topic::Holdings,
            format!(
                "The weights add up to {}, not 100%. They are used as given, each as a share of {}.",
                format::level(sum),
                format::money(total)
            ),
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_remarks_of_a_file_are_saved_among_the_terms_as_version_2_saved_them() {
        let saved =
            r#"{"name":"A","size":{"units":1.0},"terms":{"file-doubt":"Check it.","hidden-row":"yes","line":"3"}}"#;
        let position: Position = serde_json::from_str(saved).unwrap();
        assert_eq!(
            position.remarks,
            FileRemarks { is_hidden: true, note: None, warning: Some("Check it.".to_owned()) }
        );
        assert!(position.terms.keys().eq(["line"]));
        assert_eq!(serde_json::to_string(&position).unwrap(), saved);
    }
}
