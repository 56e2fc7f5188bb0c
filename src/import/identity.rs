//! Which kind of file this is.

use super::scenarios::{self, Scenarios};
use super::{container, forecasts, positions};
use crate::{basics::Result, portfolio::Position};

/// Only a history is ever larger, so a larger file need not be opened to tell.
pub const LARGEST_LIST: usize = 2 << 20;

#[derive(Clone, Debug, PartialEq)]
pub enum Identity {
    /// A history, or whatever cannot be opened: reading it as one says why.
    History,
    Forecasts,
    Positions(Vec<Position>),
    Scenarios(Scenarios),
}

/// Tells which kind of file this is. It fails only on a list of holdings or scenarios with a fault in it.
pub fn identify(name: &str, bytes: &[u8]) -> Result<Identity> {
    let overrides = scenarios::overrides(bytes);
    let opened = (bytes.len() <= LARGEST_LIST).then(|| container::open(name, bytes, &overrides));
    let Some(Ok(contents)) = opened else { return Ok(Identity::History) };
    let Some(table) = contents.tables().next() else { return Ok(Identity::History) };
    if scenarios::lists_scenarios(table) || (scenarios::lists_shocks(table) && !positions::lists_holdings(table)) {
        return scenarios::of_table(table).map(Identity::Scenarios).map_err(|error| error.in_file(name));
    }
    if (contents.parts.len() == 1 || !contents.is_archive) && positions::lists_holdings(table) {
        return positions::read_parts(&contents, &overrides)
            .map(Identity::Positions)
            .map_err(|error| error.in_file(name));
    }
    Ok(if forecasts::name_forecasts(table) { Identity::Forecasts } else { Identity::History })
}
