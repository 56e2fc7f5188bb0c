//! Inputs made ready for a method: the aligned market, the book, the window.

use std::{
    ops::{Deref, Range},
    rc::Rc,
};

use serde::{Deserialize, Serialize};

use crate::{
    basics::{Confidence, Date, Note, Result, Topic, format, text},
    market::{Basis, Frequency, Kind, RESAMPLE},
    matching::{Assembly, Holdings},
    methods::{Circumstances, Entry, FitCache, Forecaster, Historical, Method, Model, conventions::Conventions},
    portfolio::{Exposure, Revaluation},
    stats::moments::dot,
};

/// The number of returns that is advised where a window is too short.
const YEAR: usize = 250;
/// The most trading days that a period of daily data may span on average. The holidays of several markets together stay below it.
const LONGEST_MEAN_DAY: f64 = 1.2;
/// A window with fewer returns gets a warning.
const FEWEST_FOR_TRUST: usize = 100;

/// What is held and how its risk is modelled. With the loaded files, it decides a [`Case`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    pub holdings: Holdings,
    pub model: Model,
}

impl Setup {
    /// Makes the setup of a figure that no method has a part in: plain history, with moves on `basis`.
    pub fn plain(holdings: &Holdings, basis: Basis) -> Self {
        let mut model = Model::new(Method::Historical(Historical::default()));
        model.conventions.basis = basis;
        Self { holdings: holdings.clone(), model }
    }

    /// Returns a copy with a change made to it.
    #[must_use]
    pub fn with(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut changed = self.clone();
        change(&mut changed);
        changed
    }
}

/// A book on a market, with the window and the model that its risk is estimated by.
pub struct Case {
    pub assembly: Rc<Assembly>,
    pub window: usize,
    pub model: Model,
    /// The conventions of figures that are read from the history directly. They start as the model's.
    pub conventions: Conventions,
    fits: FitCache,
}

/// A case dereferences to its assembly, as the market and the book are needed everywhere.
impl Deref for Case {
    type Target = Assembly;

    fn deref(&self) -> &Assembly {
        &self.assembly
    }
}

impl Case {
    /// Makes the case for the window that was `asked` for. Its fits of single series are shared through `fits`.
    pub fn new(assembly: Rc<Assembly>, asked: Option<usize>, model: Model, fits: FitCache) -> Result<Self> {
        Ok(Self { window: assembly.window(asked)?, assembly, conventions: model.in_force(), model, fits })
    }

    pub fn method(&self) -> &'static Entry {
        self.model.method.entry()
    }

    /// Returns the periods of the window that ends today.
    pub fn periods(&self) -> Range<usize> {
        self.market.periods() - self.window..self.market.periods()
    }

    pub fn forecaster(&self, confidences: &[Confidence]) -> Result<Forecaster> {
        Ok(Forecaster::of(&self.model, confidences)?.with_cache(self.fits.clone()))
    }

    /// Returns the exposure of today's book to moves that happen at once.
    pub fn exposure(&self, basis: Basis) -> Result<Exposure> {
        self.book.exposure(&self.market, self.market.periods(), basis, 0)
    }

    /// Returns each factor's moves in the window, on the bases of `exposure`.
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

    /// Returns what the book and its market are like, which decides whether a setting has any effect.
    pub fn circumstances(&self) -> Circumstances {
        let has = |kind: Kind| self.market.factors.iter().any(|factor| factor.kind == kind);
        Circumstances {
            series: self.market.factors.len(),
            is_assumed: self.market.is_assumed,
            is_plain: self.book.holdings.iter().all(|holding| holding.is_plain()),
            is_curved: self.book.holdings.iter().any(|holding| holding.contract.is_curved()),
            has_prices: has(Kind::Price),
            has_returns: has(Kind::Return),
        }
    }

    /// Returns the notes that stand beside the figure: on guesses that change it, and on proxies.
    pub fn prominent_notes(&self) -> Vec<Note> {
        let remarks = self.remarks.iter().filter(|remark| remark.is_prominent);
        remarks.map(|remark| remark.note.clone()).chain(self.proxy_note()).collect()
    }

    fn background_notes(&self, first: usize) -> impl Iterator<Item = Note> {
        let asides = self.remarks.iter().filter(|remark| !remark.is_prominent).map(|remark| remark.note.clone());
        self.short_window_note().into_iter().chain(self.notes(first)).chain(self.long_periods_note()).chain(asides)
    }

    /// Returns the notes that are not prominent, leaving out those that concern only days before the window.
    pub fn notes_on_window(&self) -> Vec<Note> {
        let first = self.periods().start;
        self.background_notes(first).filter(|note| self.market.bears(note, first)).collect()
    }

    /// Returns every note that holds whatever the method, the prominent ones first.
    pub fn all_notes(&self) -> Vec<Note> {
        self.prominent_notes().into_iter().chain(self.background_notes(0)).collect()
    }

    /// Warns where dates are missing so often that a day is really several.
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
            Note::warning(Topic::Alignment, text!("So many dates are missing that a \"day\" here is {} trading days on average, and the figures are for that long. \
                 Leave out the series with the gaps, or work by the week ({}).", format::fixed(mean, 1), RESAMPLE.set_to("weekly")
            ))
        })
    }

    /// Returns a note on how much of the risk rests on moves that a proxy has filled in.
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
            Topic::Proxies,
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
                Topic::SampleSize,
                format!(
                    "The window holds only {}: too short a sample to trust any VaR. Use {YEAR} or more if you can.",
                    format::counted(self.window, "return")
                ),
            )
        })
    }
}
