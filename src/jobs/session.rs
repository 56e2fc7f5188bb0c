//! The loaded files, with everything worked out from them that is worth keeping.

use std::{cell::RefCell, rc::Rc};

use super::{
    board::{Board, Progress, Ticket},
    recent::Recent,
};
use crate::{
    backtest::Schedule,
    basics::{Confidence, Result},
    dataset::{DataFile, Dataset},
    market::{Alignment, Market},
    matching::{Assembly, Holdings, Source, align},
    methods::FitCache,
    risk::{Backtest, Case, FittedBook, Setup},
};

/// The number of markets that are cached: enough for the current book and a variant of it.
const KEPT_MARKETS: usize = 3;
/// The number of books that are cached: enough for today's window and for a backtest's.
const KEPT_BOOKS: usize = 2;

type MarketKey = (Vec<Source>, Alignment);

/// A dataset with its caches. What was asked of it before never changes an answer.
#[derive(Default)]
pub struct Session {
    pub dataset: Dataset,
    markets: Recent<MarketKey, Result<Rc<Market>>, KEPT_MARKETS>,
    assemblies: Recent<Holdings, Result<Rc<Assembly>>, KEPT_BOOKS>,
    fits: FitCache,
    pub(super) board: RefCell<Board>,
}

impl Session {
    pub fn new(dataset: Dataset) -> Self {
        Self { dataset, ..Self::default() }
    }

    /// Reads `files` into a new session.
    pub fn load(files: Vec<DataFile>) -> Result<Self> {
        Dataset::load(files, &Dataset::default()).map(Self::new)
    }

    /// Replaces the files, or leaves them as they were if any of the new ones cannot be read.
    pub fn set_files(&mut self, files: Vec<DataFile>) -> Result<()> {
        let dataset = Dataset::load(files, &self.dataset)?;
        if dataset.fingerprint() != self.dataset.fingerprint() {
            *self = Self { fits: self.fits.clone(), ..Self::new(dataset) };
        }
        Ok(())
    }

    /// Returns the market and the book of the holdings that can be priced, whatever is left out.
    pub fn assemble_priced(&self, holdings: &Holdings) -> Result<Rc<Assembly>> {
        let mut key = holdings.clone();
        key.options.skips_unmatched = true;
        let aligned = |sources: &[Source]| {
            self.markets.of((sources.to_vec(), holdings.alignment), |(sources, alignment)| {
                align(&self.dataset, sources, alignment)
            })
        };
        self.assemblies.of(key, |holdings| Assembly::new(&self.dataset, holdings, &aligned).map(Rc::new))
    }

    /// Returns the market and the book. It refuses holdings that cannot all be priced, unless they may be skipped.
    pub fn assemble(&self, holdings: &Holdings) -> Result<Rc<Assembly>> {
        let assembly = self.assemble_priced(holdings)?;
        assembly.refusal.clone().filter(|_| !holdings.options.skips_unmatched).map_or(Ok(assembly), Err)
    }

    /// Returns the number of returns that the holdings share.
    pub fn periods(&self, holdings: &Holdings) -> Result<usize> {
        Ok(self.assemble(&Holdings { window: None, ..holdings.clone() })?.market.periods())
    }

    pub fn case(&self, setup: &Setup) -> Result<Case> {
        Case::new(self.assemble(&setup.holdings)?, setup.holdings.window, setup.model.clone(), self.fits.clone())
    }

    pub fn fitted_book(&self, setup: &Setup, confidence: Confidence) -> Result<FittedBook> {
        FittedBook::new(self.case(setup)?, confidence)
    }

    pub fn backtest(&self, setup: &Setup, schedule: &Schedule) -> Result<Backtest> {
        Backtest::new(setup, schedule, |setup| self.case(setup))
    }

    /// Runs `view`, and collects the jobs that it asks for instead of doing them.
    pub fn collecting<T>(&self, view: impl FnOnce() -> T) -> (T, Progress) {
        self.board.borrow_mut().start_collecting();
        (view(), self.board.borrow_mut().stop_collecting())
    }

    /// Takes in the result of a job that a worker has done. An empty one was done on other files.
    pub fn accept(&self, ticket: &Ticket, result: &[u8]) {
        if !result.is_empty() {
            self.board.borrow_mut().insert(ticket.clone(), result.to_vec());
        }
    }
}
