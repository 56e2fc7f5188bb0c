//! What was lately worked out from the holdings. A view asks for it many times over, with other methods and levels.

use std::cell::RefCell;

use crate::{analysis::Inputs, basics::Confidence};

/// For today's window and for a backtest's.
const KEPT: usize = 2;

/// The latest first.
pub struct Recent<T>(RefCell<Vec<(Inputs, T)>>);

impl<T> Default for Recent<T> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<T: Clone> Recent<T> {
    /// `work` is given no method, level or horizon, and only the settings that `bears` names. So it cannot come to
    /// depend on something whose change would go unseen.
    pub fn of(&self, inputs: &Inputs, bears: fn(&str) -> bool, work: impl FnOnce(&Inputs) -> T) -> T {
        let mut key = Inputs { method: None, confidence: Confidence::DEFAULT, horizon: 1, ..inputs.clone() };
        key.settings.retain(|key, _| bears(key));
        let mut kept = self.0.take();
        let found = kept.iter().position(|(known, _)| *known == key).map(|place| kept.remove(place).1);
        kept.truncate(KEPT - 1);
        let result = found.unwrap_or_else(|| work(&key));
        kept.insert(0, (key, result.clone()));
        self.0.replace(kept);
        result
    }

    pub fn forget(&self) {
        self.0.take();
    }
}
