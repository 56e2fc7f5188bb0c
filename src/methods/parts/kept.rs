//! Fits that outlive one forecast.

use std::{
    cell::RefCell,
    collections::HashMap,
    hash::{DefaultHasher, Hash, Hasher},
    rc::Rc,
};

use super::refit::Refit;
use crate::{
    basics::Result,
    stats::{
        distributions::Fit,
        garch::{Garch, Specification},
    },
};

/// The last fit of one model.
pub struct Kept<Model>(Option<Fit<Model>>);

impl<Model> Default for Kept<Model> {
    fn default() -> Self {
        Self(None)
    }
}

impl<Model> Kept<Model> {
    /// Returns the fit to use now. `fit` is given the model to start from.
    pub fn update(
        &mut self,
        refit: Refit,
        fit: impl FnOnce(Option<&Model>) -> Result<Fit<Model>>,
    ) -> Result<&Fit<Model>> {
        let current = match (self.0.take(), refit) {
            (Some(last), Refit::Keep | Refit::Advance | Refit::SameWindow) => last,
            (Some(last), Refit::Warm) => fit(Some(&last.model))?,
            _ => fit(None)?,
        };
        Ok(self.0.insert(current))
    }
}

/// Fresh GARCH fits of single series, so that a change of holdings fits nothing again.
#[derive(Clone, Default)]
pub struct FitCache(Rc<RefCell<HashMap<u64, Result<Fit<Garch>>>>>);

impl FitCache {
    const CAPACITY: usize = 20_000;

    pub fn garch(&self, returns: &[f64], specification: Specification) -> Result<Fit<Garch>> {
        let mut hasher = DefaultHasher::new();
        specification.hash(&mut hasher);
        returns.iter().for_each(|value| hasher.write_u64(value.to_bits()));
        let mut fits = self.0.borrow_mut();
        if fits.len() >= Self::CAPACITY {
            fits.clear();
        }
        fits.entry(hasher.finish()).or_insert_with(|| Garch::fit(returns, specification, None)).clone()
    }
}
