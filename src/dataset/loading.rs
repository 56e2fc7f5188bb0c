//! Reads a set of files, where a long one may show how a short one that continues it is to be read.

use std::rc::Rc;

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::file::{DataFile, FileLabel, Role};
use crate::{
    basics::Result,
    import::{self, Account, Reading, overrides},
};

/// The fewest rows that are sure to show a file's kind and the order of its dates. A file with fewer is short.
const FEWEST_TELLING_ROWS: usize = 20;
/// The size in bytes from which a file is not read a second time.
const LARGEST_SHORT_FILE: usize = 1 << 18;
/// The number of other files that a short one is tried against.
const MOST_MODELS: usize = 50;

/// A file as it was understood.
#[derive(Clone)]
pub struct LoadedFile {
    pub label: FileLabel,
    /// What was read from a history. It is empty for a file of any other role.
    pub reading: Rc<Reading>,
    pub fingerprint: u64,
}

/// Reads `files`. One that is among the `known` ones is reused, unless it is short.
pub fn load(files: &[DataFile], known: &[LoadedFile]) -> Result<Vec<LoadedFile>> {
    let by_itself = |file: &DataFile| {
        let fingerprint = fingerprint(file);
        match known.iter().find(|loaded| loaded.fingerprint == fingerprint && !loaded.is_short()) {
            Some(loaded) => Ok(loaded.clone()),
            None => LoadedFile::read(file, fingerprint, &[]),
        }
    };
    let alone: Vec<Result<LoadedFile>> = files.iter().map(by_itself).collect();
    let together = |(file, own): (&DataFile, &Result<LoadedFile>)| {
        let hinted =
            alone.iter().flatten().take(MOST_MODELS).find_map(|model| LoadedFile::read_after(file, own, model));
        hinted.map_or_else(|| own.clone(), Ok)
    };
    files.iter().zip(&alone).map(together).collect()
}

fn fingerprint(file: &DataFile) -> u64 {
    xxh3_64_with_seed(format!("{:?}", file.label()).as_bytes(), xxh3_64(&file.bytes))
}

impl LoadedFile {
    /// Reads a file with its own overrides, and with `hints` where it has none.
    fn read(file: &DataFile, fingerprint: u64, hints: &[(&str, &String)]) -> Result<Self> {
        let mut overrides = file.overrides.clone();
        for (key, value) in hints {
            overrides.entry((*key).to_owned()).or_insert_with(|| (*value).clone());
        }
        let reading = match file.role {
            Role::History => import::read(&file.name, &file.bytes, &overrides)?,
            Role::Forecasts | Role::Earlier => Reading::default(),
        };
        Ok(Self { label: file.label(), reading: Rc::new(reading), fingerprint })
    }

    fn account(&self) -> Option<&Account> {
        self.reading.accounts.first()
    }

    fn is_short(&self) -> bool {
        self.account().is_some_and(|account| account.rows < FEWEST_TELLING_ROWS)
    }

    /// Reads a short file with the choices of the longer `model`, if it has the same headings and follows on from it.
    /// A few new rows cannot show their own kind or the order of their dates.
    fn read_after(file: &DataFile, own: &Result<Self>, model: &Self) -> Option<Self> {
        let account = model.account().filter(|_| !model.is_short() && file.bytes.len() < LARGEST_SHORT_FILE)?;
        let mut keys = vec![overrides::KIND.key, overrides::DATE_ORDER.key];
        match own {
            Ok(own) if !own.is_short() => return None,
            Ok(_) => {}
            Err(error) if error.offers.is_empty() => return None,
            Err(_) => keys.push(overrides::DECIMAL.key),
        }
        let hints: Vec<_> = keys.into_iter().filter_map(|key| Some((key, account.detected.get(key)?))).collect();
        let hinted = Self::read(file, fingerprint(file), &hints).ok().filter(|hinted| hinted.is_short())?;
        let span =
            |loaded: &Self| loaded.reading.series[0].dates.as_deref().map(|dates| (dates[0], dates[dates.len() - 1]));
        let ((first, last), (_, end)) = span(&hinted).zip(span(model))?;
        let follows = last >= end && first.days() - end.days() < 100;
        (follows && hinted.account()?.choices == account.choices).then_some(hinted)
    }
}
