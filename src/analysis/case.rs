//! Inputs made ready for a method: the aligned market, the book, the window.

use std::{ops::Range, rc::Rc};

use super::{
    Inputs, Session,
    holdings::{self, Assembly, Coverage},
    settings,
};
use crate::{
    basics::{Confidence, Date, Error, Note, Result, Setting, Topic, format},
    market::{Basis, Frequency, Kind, Market},
    methods::{self, Entry, FitCache, Forecaster, conventions::Conventions},
    portfolio::{self, Book, Exposure, Position, Revaluation},
    stats::moments::dot,
};

pub const DEFAULT_WINDOW: usize = 1000;
/// Stands for the method that version 1 took where none was named, which depends on the window.
pub const VERSION_1_DEFAULT: &str = "version-1-default";
/// The default method for typed volatilities.
const FOR_TYPED: &str = "normal";
/// A year of days, below which version 1 did without GARCH.
const YEAR: usize = 250;
/// In trading days. The holidays of several markets together stay below it.
const LONGEST_MEAN_DAY: f64 = 1.2;
const FEWEST_FOR_TRUST: usize = 100;

pub struct Case {
    pub market: Rc<Market>,
    pub book: Book,
    /// The holdings that are priced, one for each of the book's.
    pub positions: Vec<Position>,
    pub window: usize,
    pub method: &'static Entry,
    pub conventions: Conventions,
    /// On the files, their alignment and the holdings.
    pub notes: Vec<Note>,
    pub coverage: Rc<Coverage>,
    fits: FitCache,
}

impl Session {
    /// The person's holdings, or those that stand in for none.
    pub fn positions(&self, inputs: &Inputs) -> Vec<Position> {
        match (&inputs.assumptions, inputs.holdings.is_empty()) {
            (None, true) => self.guess(&inputs.settings).positions,
            (_, false) => inputs.holdings.clone(),
            (Some(typed), true) => portfolio::equal_weights(
                &typed.assets.iter().map(|asset| (asset.name.as_str(), Kind::Price)).collect::<Vec<_>>(),
            ),
        }
    }

    pub fn case(&self, inputs: &Inputs) -> Result<Case> {
        settings::check(&inputs.settings)?;
        let conventions = Conventions::new(&inputs.settings, inputs.horizon)?;
        let Assembly { market, book, positions, notes, coverage } = self.assemble(inputs)?;
        let window = window(inputs.window, &market)?;
        let method = inputs.method_in_force(window)?;
        let mut case =
            Case { market, book, positions, window, method, conventions, notes, coverage, fits: self.fits.clone() };
        case.notes.extend(case.long_periods_note());
        Ok(case)
    }
}

fn window(asked: Option<usize>, market: &Market) -> Result<usize> {
    let available = market.periods();
    match asked.filter(|_| !market.is_assumed) {
        None => Ok(available.min(DEFAULT_WINDOW)),
        Some(window) if (2..=available).contains(&window) => Ok(window),
        Some(window) => Err(Error::data(format!(
            "A window of {} does not fit the data, which has {}. Use a window from 2 to {}, or load a longer history.",
            format::counted(window, "return"),
            format::count(available),
            format::count(available)
        ))
        .offer("Use the default window", "window", "")),
    }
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
        self.moves_in(exposure, self.periods())
    }

    pub fn moves_in(&self, exposure: &Exposure, periods: Range<usize>) -> Result<Vec<&[f64]>> {
        exposure
            .bases
            .iter()
            .enumerate()
            .map(|(factor, basis)| self.market.moves(factor, *basis, periods.clone()))
            .collect()
    }

    /// Where dates are missing so often that a day is really several.
    fn long_periods_note(&self) -> Option<Note> {
        let dates =
            &self.market.dates.as_ref().filter(|_| self.market.frequency == Frequency::Daily)?[self.periods().start..];
        // Day 0 was a Thursday.
        let weekdays = |date: &Date| 5 * (date.days() + 3).div_euclid(7) + date.weekday().min(4);
        let (mut previous, mut total, mut long) = (weekdays(&dates[0]), 0, 0);
        for date in &dates[1..] {
            let day = weekdays(date);
            let span = (day - std::mem::replace(&mut previous, day)).max(1);
            (total, long) = (total + span, long + usize::from(span > 1));
        }
        let mean = f64::from(total) / self.window as f64;
        (long > 2 && 8 * long > self.window && mean > LONGEST_MEAN_DAY).then(|| {
            Note::warning(Topic::Sample, format!(
                "So many dates are missing that a \"day\" here is {} trading days on average, and the figures are for that long. \
                 Leave out the series with the gaps, or work by the week (resample=weekly).",
                format::fixed(mean, 1)
            ))
        })
    }

    /// How much of the risk rests on moves that a proxy has filled in.
    pub fn proxy_note(&self) -> Option<Note> {
        let periods = self.periods();
        let filled: Vec<&(usize, usize)> =
            self.coverage.proxied.iter().filter(|(_, real)| *real > periods.start).collect();
        let last_filled = filled.iter().map(|(_, real)| *real).max()?;
        let exposure = self.exposure(self.conventions.basis).ok()?;
        let moves = self.moves(&exposure).ok()?;
        let losses = exposure.losses(&moves, Revaluation::Delta);
        let part = |(factor, _): &&(usize, usize)| -exposure.deltas[*factor] * dot(moves[*factor], &losses);
        let share =
            Some(filled.iter().map(part).sum::<f64>() / dot(&losses, &losses)).filter(|share| share.is_finite())?;
        Some(Note::info(
            Topic::Sample,
            format!(
                "About {} of the risk, as a share of the variance, rests on holdings with a proxy, which fills in up to {} of the window's {} returns.",
                format::percent(share, 0),
                format::count(last_filled - periods.start),
                format::count(self.window)
            ),
        ))
    }

    pub fn short_window_note(&self) -> Option<Note> {
        (self.window < FEWEST_FOR_TRUST && !self.market.is_assumed).then(|| {
            Note::warning(
                Topic::Sample,
                format!(
                    "The window holds only {}: too short a sample to trust any VaR. Use {YEAR} or more if you can.",
                    format::counted(self.window, "return")
                ),
            )
        })
    }
}

impl Inputs {
    /// The method that is named, or else the default, on a window of this length.
    pub fn method_in_force(&self, window: usize) -> Result<&'static Entry> {
        match self.method.as_deref() {
            None | Some(VERSION_1_DEFAULT) if self.assumptions.is_some() => methods::find(FOR_TYPED),
            None => Ok(methods::DEFAULT),
            Some(VERSION_1_DEFAULT) => methods::find(if window < YEAR { "volatility-weighted" } else { "filtered" }),
            Some(id) => methods::find(id).map_err(|error| error.offer("Use the default method", "method", "")),
        }
    }

    /// For inputs from a file, link or store of version 1. Where they name no method, they keep the one
    /// that version 1 computed them with.
    #[must_use]
    pub fn of_version_1(mut self) -> Self {
        if self.assumptions.is_none() {
            self.method.get_or_insert_with(|| VERSION_1_DEFAULT.to_owned());
        }
        self
    }

    /// For saving: with the method named, so that a later default cannot change the figures.
    #[must_use]
    pub fn naming_method(mut self) -> Self {
        // The page calls this, and must not carry the catalogue's code for the sake of two names.
        const DEFAULT_ID: &str = methods::DEFAULT.id;
        self.method.get_or_insert_with(|| if self.assumptions.is_some() { FOR_TYPED } else { DEFAULT_ID }.to_owned());
        self
    }

    pub fn keeps_version_1_default(&self) -> bool {
        self.method.as_deref() == Some(VERSION_1_DEFAULT) && self.assumptions.is_none()
    }

    /// These inputs for one method's job. Of the settings, only those stay that shape the market,
    /// the book or that method, and the `extra` ones.
    #[must_use]
    pub fn for_method(&self, method: &Entry, extra: &[Setting]) -> Self {
        let mut settings = method.resolve(&self.settings);
        let stays = |key: &str| holdings::shapes_book(key) || extra.iter().any(|setting| setting.key == key);
        settings.extend(
            self.settings.iter().filter(|(key, _)| stays(key)).map(|(key, value)| (key.clone(), value.clone())),
        );
        Self { method: Some(method.id.to_owned()), settings, ..self.clone() }
    }

    #[must_use]
    pub fn with(mut self, setting: &Setting, value: &str) -> Self {
        self.settings.insert(setting.key.to_owned(), value.to_owned());
        self
    }
}
