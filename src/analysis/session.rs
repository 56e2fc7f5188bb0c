//! The loaded files, and everything worked out from them that is worth keeping.

use std::{cell::RefCell, collections::HashSet, rc::Rc};

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::{DataFile, Role, inspect::Inspection, jobs::Board};
use crate::{
    basics::{Error, Note, Result, Settings},
    import::{self, Reading},
    market::{self, Market, Series},
    methods::FitCache,
};

/// Enough for the book in hand and a variant of it.
const KEPT_MARKETS: usize = 3;

type MarketKey = (Vec<usize>, Vec<String>);

#[derive(Default)]
pub struct Session {
    files: Vec<Loaded>,
    /// The names of all series, made unique.
    names: Vec<String>,
    /// Tells results for these files from results for others.
    pub(super) fingerprint: u64,
    markets: RefCell<Vec<(MarketKey, Rc<Market>)>>,
    pub(super) fits: FitCache,
    pub(super) board: RefCell<Board>,
}

#[derive(Clone)]
struct Loaded {
    file: DataFile,
    /// Empty for a file of forecasts.
    reading: Rc<Reading>,
    fingerprint: u64,
}

impl Loaded {
    fn read(file: DataFile) -> Result<Self> {
        let reading = match file.role {
            Role::History => {
                import::read(&file.name, &file.bytes, &file.overrides).map_err(|error| error.in_file(&file.name))?
            }
            Role::Forecasts => Reading::default(),
        };
        let label = format!("{}{:?}{:?}", file.name, file.overrides, file.role);
        let fingerprint = xxh3_64_with_seed(label.as_bytes(), xxh3_64(&file.bytes));
        Ok(Self { file, reading: Rc::new(reading), fingerprint })
    }
}

impl Session {
    /// Replaces the files, or leaves them as they were if any of the new ones cannot be read.
    pub fn set_files(&mut self, files: Vec<DataFile>) -> Result<()> {
        let load = |file: DataFile| {
            self.files.iter().find(|loaded| loaded.file == file).cloned().map_or_else(|| Loaded::read(file), Ok)
        };
        let files: Vec<Loaded> = files.into_iter().map(load).collect::<Result<_>>()?;
        import::check_totals(files.iter().flat_map(|loaded| &loaded.reading.series))?;
        self.fingerprint = files.iter().fold(0, |sum, loaded| sum.rotate_left(7) ^ loaded.fingerprint);
        self.files = files;
        self.names = unique_names(&self.series());
        self.markets.take();
        Ok(())
    }

    pub fn files(&self) -> impl Iterator<Item = &DataFile> {
        self.files.iter().map(|loaded| &loaded.file)
    }

    /// The history files, each as it was understood.
    pub fn readings(&self) -> Vec<(&DataFile, &Reading)> {
        let histories = self.files.iter().filter(|loaded| loaded.file.role == Role::History);
        histories.map(|loaded| (&loaded.file, loaded.reading.as_ref())).collect()
    }

    pub fn inspection(&self) -> Inspection {
        Inspection::new(&self.readings().into_iter().map(|(_, reading)| reading).collect::<Vec<_>>())
    }

    /// Every series of every file.
    pub fn series(&self) -> Vec<&Series> {
        self.files.iter().flat_map(|loaded| &loaded.reading.series).collect()
    }

    /// What holdings call each of [`Self::series`].
    pub fn names(&self) -> Vec<&str> {
        self.names.iter().map(String::as_str).collect()
    }

    /// The series at `indices`, aligned.
    pub fn market(&self, indices: &[usize], settings: &Settings) -> Result<Rc<Market>> {
        if indices.is_empty() {
            return Err(Error::new("There is no data yet. Load a price file."));
        }
        let key =
            (indices.to_vec(), market::SETTINGS.iter().map(|setting| setting.text(settings).to_owned()).collect());
        let mut markets = self.markets.borrow_mut();
        let market = match markets.iter().position(|(kept, _)| *kept == key) {
            Some(position) => markets.remove(position).1,
            None => {
                let all = self.series();
                let mut market = Market::join(&indices.iter().map(|index| all[*index]).collect::<Vec<_>>(), settings)?;
                for (factor, index) in market.factors.iter_mut().zip(indices) {
                    factor.name.clone_from(&self.names[*index]);
                }
                Rc::new(market)
            }
        };
        markets.truncate(KEPT_MARKETS - 1);
        markets.insert(0, (key, market.clone()));
        Ok(market)
    }

    /// What was noted while reading the series at `indices` and their files.
    pub(super) fn reading_notes(&self, indices: &[usize]) -> Vec<Note> {
        let (mut notes, mut first) = (Vec::new(), 0);
        for Loaded { reading, .. } in &self.files {
            let own = indices.iter().filter_map(|index| reading.series.get(index.checked_sub(first)?));
            let used: HashSet<&str> = own.map(|series| series.name.as_str()).collect();
            if !used.is_empty() {
                notes.extend(reading.findings.summary(&|name| used.contains(name)));
            }
            first += reading.series.len();
        }
        let all = self.series();
        for index in indices.iter().filter(|index| self.names[**index] != all[**index].name) {
            let message =
                format!("Another series is named {} too, so this one is \"{}\".", all[*index].name, self.names[*index]);
            notes.push(Note::warning(message).in_file(&all[*index].file));
        }
        notes
    }
}

/// The first series of a name keeps it; later ones add their file.
fn unique_names(series: &[&Series]) -> Vec<String> {
    let mut taken = HashSet::new();
    let name = |series: &&Series| {
        let candidates = (0..).map(|attempt| match attempt {
            0 => series.name.clone(),
            1 => format!("{} ({})", series.name, series.file),
            _ => format!("{} ({}, {attempt})", series.name, series.file),
        });
        candidates.into_iter().find(|name| taken.insert(name.clone())).unwrap_or_default()
    };
    series.iter().map(name).collect()
}
