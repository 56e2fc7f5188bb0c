//! The loaded files, and everything worked out from them that is worth keeping.

use std::{cell::RefCell, collections::HashMap, rc::Rc, sync::Arc};

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::{
    DataFile, Inputs, Role,
    holdings::{Assembly, Matching, Source},
    jobs::Board,
    library::Library,
    recent::Recent,
};
use crate::{
    basics::{Note, Result, Settings},
    import::{self, Account, Findings, PRICE_TOPICS, Reading, overrides},
    market::{self, Market, Series},
    methods::FitCache,
};

/// Enough for the book in hand and a variant of it.
const KEPT_MARKETS: usize = 3;
/// For today's window and for a backtest's.
const KEPT_BOOKS: usize = 2;

const FEWEST_TELLING_ROWS: usize = 20;
const LARGEST_SHORT_FILE: usize = 1 << 18;
const MOST_MODELS: usize = 50;

type MarketKey = (Vec<Source>, Vec<String>);

#[derive(Default)]
pub struct Session {
    files: Vec<Loaded>,
    pub(crate) library: Library,
    /// Tells results for these files from results for others.
    pub(super) fingerprint: u64,
    markets: Recent<MarketKey, Result<Rc<Market>>, KEPT_MARKETS>,
    pub(super) matchings: Recent<Inputs, Matching, KEPT_BOOKS>,
    pub(super) assemblies: Recent<Inputs, Result<Assembly>, KEPT_BOOKS>,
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

fn fingerprint(file: &DataFile) -> u64 {
    let label = format!("{}{:?}{:?}", file.name, file.overrides, file.role);
    xxh3_64_with_seed(label.as_bytes(), xxh3_64(&file.bytes))
}

impl Loaded {
    /// `hints` are overrides that the person did not set.
    fn read(file: &DataFile, fingerprint: u64, hints: &[(&str, &String)]) -> Result<Self> {
        let mut overrides = file.overrides.clone();
        for (key, value) in hints {
            overrides.entry((*key).to_owned()).or_insert_with(|| (*value).clone());
        }
        let reading = match file.role {
            Role::History => import::read(&file.name, &file.bytes, &overrides)?,
            Role::Forecasts | Role::Earlier => Reading::default(),
        };
        Ok(Self { file: file.clone(), reading: Rc::new(reading), fingerprint })
    }

    fn account(&self) -> Option<&Account> {
        self.reading.accounts.first()
    }

    fn is_short(&self) -> bool {
        self.account().is_some_and(|account| account.rows < FEWEST_TELLING_ROWS)
    }

    /// A few new rows cannot show their kind or the order of their dates, but a longer file with
    /// the same headings that they follow on from can.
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

impl Session {
    /// Replaces the files, or leaves them as they were if any of the new ones cannot be read.
    pub fn set_files(&mut self, files: Vec<DataFile>) -> Result<()> {
        let load = |file: &DataFile| {
            let fingerprint = fingerprint(file);
            match self.files.iter().find(|loaded| loaded.fingerprint == fingerprint && !loaded.is_short()) {
                Some(kept) => Ok(Loaded { file: file.clone(), ..kept.clone() }),
                None => Loaded::read(file, fingerprint, &[]),
            }
        };
        let alone: Vec<Result<Loaded>> = files.iter().map(load).collect();
        let together = |(file, own): (&DataFile, &Result<Loaded>)| {
            let hinted =
                alone.iter().flatten().take(MOST_MODELS).find_map(|model| Loaded::read_after(file, own, model));
            hinted.map_or_else(|| own.clone(), Ok)
        };
        let files: Vec<Loaded> = files.iter().zip(&alone).map(together).collect::<Result<_>>()?;
        import::check_totals(files.iter().flat_map(|loaded| &loaded.reading.series))?;
        self.library = Library::new(&files.iter().map(|loaded| (&loaded.file, &*loaded.reading)).collect::<Vec<_>>())?;
        let fingerprint = files.iter().fold(0, |sum: u64, loaded| sum.rotate_left(7) ^ loaded.fingerprint);
        if std::mem::replace(&mut self.fingerprint, fingerprint) != fingerprint {
            self.board.take();
        }
        self.files = files;
        self.markets.forget();
        self.matchings.forget();
        self.assemblies.forget();
        Ok(())
    }

    /// Frees the bytes of the histories, which are as large as their series and no longer needed.
    /// [`Self::files`] gives them as empty from then on.
    pub fn forget_bytes(&mut self) {
        for loaded in self.files.iter_mut().filter(|loaded| loaded.file.role == Role::History) {
            loaded.file.bytes = Arc::default();
        }
    }

    pub fn files(&self) -> impl Iterator<Item = &DataFile> {
        self.files.iter().map(|loaded| &loaded.file)
    }

    /// The history files, each as it was understood.
    pub fn readings(&self) -> Vec<(&DataFile, &Reading)> {
        let histories = self.files.iter().filter(|loaded| loaded.file.role == Role::History);
        histories.map(|loaded| (&loaded.file, loaded.reading.as_ref())).collect()
    }

    /// Every series, once those that continue each other are joined.
    pub fn series(&self) -> Vec<&Series> {
        let piece = |(file, place): (usize, usize)| &self.files[file].reading.series[place];
        self.library.entries.iter().map(|entry| entry.joined.as_ref().unwrap_or(piece(entry.sources[0]))).collect()
    }

    /// What holdings call each of [`Self::series`].
    pub fn names(&self) -> Vec<&str> {
        self.library.entries.iter().map(|entry| entry.name.as_str()).collect()
    }

    /// A name that is to be changed, but that no series has.
    pub fn idle_renaming(&self) -> Option<&str> {
        let keys = self.files().flat_map(|file| file.overrides.keys());
        let has =
            |name: &str| self.files.iter().flat_map(|loaded| &loaded.reading.series).any(|series| series.name == name);
        keys.filter_map(|key| key.strip_prefix(overrides::NAME_PREFIX)).find(|name| !has(name))
    }

    /// The series at `indices`, aligned.
    pub fn market(&self, indices: &[usize], settings: &Settings) -> Result<Rc<Market>> {
        self.market_from(&indices.iter().copied().map(Source::Loaded).collect::<Vec<_>>(), settings)
    }

    pub(super) fn market_from(&self, sources: &[Source], settings: &Settings) -> Result<Rc<Market>> {
        if sources.is_empty() {
            return Err(self.nothing_held(0));
        }
        let key =
            (sources.to_vec(), market::SETTINGS.iter().map(|setting| setting.text(settings).to_owned()).collect());
        self.markets.of(key, |_| {
            let (all, today) = (self.series(), market::TO.date(settings)?);
            let series: Vec<_> = sources.iter().map(|source| source.series(&all, today)).collect();
            let mut market = Market::join(&series.iter().map(AsRef::as_ref).collect::<Vec<_>>(), settings)?;
            for (factor, source) in market.factors.iter_mut().zip(sources) {
                source.name(&self.library.names.all).clone_into(&mut factor.name);
            }
            Ok(Rc::new(market))
        })
    }

    /// What was noted while reading the series at `indices` and their files. Doubts about prices
    /// do not bear on the `rates` among them.
    pub(super) fn reading_notes(&self, indices: &[usize], rates: &[usize], market: &Market) -> Vec<Note> {
        let entries = &self.library.entries;
        let mut used = vec![HashMap::new(); self.files.len()];
        for index in indices {
            for &(file, place) in &entries[*index].sources {
                used[file].insert(self.files[file].reading.series[place].name.as_str(), rates.contains(index));
            }
        }
        let mut notes = Vec::new();
        for (Loaded { reading, .. }, used) in self.files.iter().zip(used).filter(|(_, used)| !used.is_empty()) {
            let bears = |name: &str, topic: &str| {
                used.get(name).is_some_and(|is_rate| !is_rate || !PRICE_TOPICS.contains(&topic))
            };
            notes.extend(reading.findings.summary_where(&bears, &|note| market.bears(note, 0)));
        }
        notes.extend(self.joining_notes(indices.iter().copied()));
        notes
    }

    /// On how the series at `indices` were joined and named.
    pub fn joining_notes(&self, indices: impl Iterator<Item = usize>) -> Vec<Note> {
        let mut findings = Findings::default();
        for entry in indices.map(|index| &self.library.entries[index]) {
            for note in &entry.notes {
                let topic =
                    if note.is_warning() { "series in several files" } else { "files that continue each other" };
                findings.add(topic, note.clone().about(&entry.name));
            }
        }
        self.library.notes.iter().for_each(|note| findings.add("series left out", note.clone()));
        findings.summary(&|_, _| true)
    }
}
