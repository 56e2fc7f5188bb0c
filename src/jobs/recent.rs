//! The last few results of one kind of work. A view asks for the same ones many times over.

use std::cell::RefCell;

/// A cache of the last `KEPT` results with their keys, the latest first.
pub struct Recent<Key, Value, const KEPT: usize>(RefCell<Vec<(Key, Value)>>);

impl<Key, Value, const KEPT: usize> Default for Recent<Key, Value, KEPT> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<Key: PartialEq, Value: Clone, const KEPT: usize> Recent<Key, Value, KEPT> {
    pub fn of(&self, key: Key, work: impl FnOnce(&Key) -> Value) -> Value {
        let mut kept = self.0.take();
        let found = kept.iter().position(|(known, _)| *known == key).map(|place| kept.remove(place).1);
        kept.truncate(KEPT - 1);
        let result = found.unwrap_or_else(|| work(&key));
        kept.insert(0, (key, result.clone()));
        self.0.replace(kept);
        result
    }
}
