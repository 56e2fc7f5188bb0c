//! What the reader has to say of a list of holdings. It is kept in the positions' terms, so that it is saved with them.

use crate::{
    basics::{Settings, Severity},
    portfolio::Position,
};

/// Adds a sentence to the terms of one position.
pub fn add_remark(terms: &mut Settings, severity: Severity, text: &str) {
    let key = if severity == Severity::Warning { Position::DOUBT } else { Position::REMARK };
    let said = terms.entry(key.to_owned()).or_default();
    *said = format!("{said} {text}").trim().to_owned();
}

/// Adds a sentence about the whole file, which its first position carries.
pub fn add_to_file(positions: &mut [Position], severity: Severity, text: &str) {
    if let Some(first) = positions.first_mut() {
        add_remark(&mut first.terms, severity, text);
    }
}
