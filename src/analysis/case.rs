//! Inputs made ready for a method: the aligned market, the book, the window.

use std::{ops::Range, rc::Rc};

use super::{Inputs, Session, settings};
use crate::{
    basics::{Confidence, Error, Note, Result, Setting, format},
    market::{self, Basis, Kind, Market},
    methods::{self, Entry, FitCache, Forecaster, conventions::Conventions},
    portfolio::{self, Book, Exposure, Position},
};

pub const DEFAULT_WINDOW: usize = 1000;
/// GARCH fits on fewer returns are too unsteady for a default.
pub const FEWEST_FOR_GARCH: usize = 250;
const FEWEST_FOR_TRUST: usize = 100;

pub struct Case {
    pub market: Rc<Market>,
    pub book: Book,
    /// The holdings in force, one for each of the book's.
    pub positions: Vec<Position>,
    pub window: usize,
    pub method: &'static Entry,
    pub conventions: Conventions,
    /// On the files, their alignment and the holdings.
    pub notes: Vec<Note>,
    fits: FitCache,
}

impl Session {
    /// The person's holdings, or equal weights where there are none.
    pub fn positions(&self, inputs: &Inputs) -> Vec<Position> {
        let series: Vec<(&str, Kind)> = match &inputs.assumptions {
            _ if !inputs.holdings.is_empty() => return inputs.holdings.clone(),
            Some(assumptions) => assumptions.assets.iter().map(|asset| (asset.name.as_str(), Kind::Price)).collect(),
            None => self.names().into_iter().zip(self.series().iter().map(|series| series.kind)).collect(),
        };
        portfolio::equal_weights(&series)
    }

    /// The market and book of `inputs`, with the notes on both.
    pub fn book(&self, inputs: &Inputs) -> Result<(Rc<Market>, Book, Vec<Note>)> {
        let positions = self.positions(inputs);
        let (market, mut notes) = match &inputs.assumptions {
            Some(assumptions) => (Rc::new(assumptions.market()?), Vec::new()),
            None => {
                let names = self.names();
                let used = if names.is_empty() { Vec::new() } else { portfolio::series_in_use(&positions, &names)? };
                (self.market(&used, &inputs.settings)?, self.reading_notes(&used))
            }
        };
        let book = Book::new(&positions, &market, inputs.value, &inputs.settings)?;
        notes.extend(market.notes.iter().chain(&book.notes).cloned());
        Ok((market, book, notes))
    }

    pub fn case(&self, inputs: &Inputs) -> Result<Case> {
        settings::check(&inputs.settings)?;
        let conventions = Conventions::new(&inputs.settings, inputs.horizon)?;
        let (market, book, notes) = self.book(inputs)?;
        let window = window(inputs.window, &market)?;
        let method = match &inputs.method {
            Some(id) => methods::find(id).map_err(|error| error.offer("Use the default method", "method", ""))?,
            None => default_method(window, &market)?,
        };
        Ok(Case {
            market,
            book,
            positions: self.positions(inputs),
            window,
            method,
            conventions,
            notes,
            fits: self.fits.clone(),
        })
    }
}

fn window(asked: Option<usize>, market: &Market) -> Result<usize> {
    let available = market.periods();
    match asked.filter(|_| !market.is_assumed) {
        None => Ok(available.min(DEFAULT_WINDOW)),
        Some(window) if (2..=available).contains(&window) => Ok(window),
        Some(window) => Err(Error::new(format!(
            "A window of {} does not fit the data, which has {}. Use a window from 2 to {}, or load a longer history.",
            format::counted(window, "return"),
            format::count(available),
            format::count(available)
        ))
        .offer("Use the default window", "window", "")),
    }
}

/// The method that stands in for none, on a window of this length.
pub fn default_method(window: usize, market: &Market) -> Result<&'static Entry> {
    methods::find(match window {
        _ if market.is_assumed => "normal",
        ..FEWEST_FOR_GARCH => "volatility-weighted",
        _ => "filtered",
    })
}

/// Why the default is not the usual one, if it is not.
pub fn default_method_note(window: usize, market: &Market) -> Option<Note> {
    (window < FEWEST_FOR_GARCH && !market.is_assumed).then(|| {
        Note::info(format!(
            "With under {FEWEST_FOR_GARCH} returns GARCH is unsteady, so the default method is volatility-weighted instead of filtered."
        ))
    })
}

impl Case {
    /// The periods of the window that ends today.
    pub fn periods(&self) -> Range<usize> {
        self.market.periods() - self.window..self.market.periods()
    }

    pub fn forecaster(&self, inputs: &Inputs, confidences: &[Confidence]) -> Result<Forecaster> {
        Ok(Forecaster::new(self.method, &inputs.settings, inputs.horizon, confidences)?.with_cache(self.fits.clone()))
    }

    /// Today's book, for moves that happen at once.
    pub fn exposure(&self, basis: Basis) -> Result<Exposure> {
        self.book.exposure(&self.market, self.market.periods(), basis, 0)
    }

    /// The window's moves of each factor, on the bases of `exposure`.
    pub fn moves(&self, exposure: &Exposure) -> Result<Vec<&[f64]>> {
        exposure
            .bases
            .iter()
            .enumerate()
            .map(|(factor, basis)| self.market.moves(factor, *basis, self.periods()))
            .collect()
    }

    pub fn short_window_note(&self) -> Option<Note> {
        (self.window < FEWEST_FOR_TRUST && !self.market.is_assumed).then(|| {
            Note::warning(format!(
                "The window holds only {}: too short a sample to trust any VaR. Use {FEWEST_FOR_GARCH} or more if you can.",
                format::counted(self.window, "return")
            ))
        })
    }
}

impl Inputs {
    /// These inputs for one method's job. Of the settings, only those stay that shape the market,
    /// the book or that method, and the `extra` ones.
    #[must_use]
    pub fn for_method(&self, method: &Entry, extra: &[Setting]) -> Self {
        let mut settings = method.resolve(&self.settings);
        for Setting { key, .. } in market::SETTINGS.iter().chain(portfolio::SETTINGS).chain(extra) {
            settings.extend(self.settings.get(*key).map(|value| ((*key).to_owned(), value.clone())));
        }
        Self { method: Some(method.id.to_owned()), settings, ..self.clone() }
    }

    #[must_use]
    pub fn with(mut self, setting: &Setting, value: &str) -> Self {
        self.settings.insert(setting.key.to_owned(), value.to_owned());
        self
    }
}
