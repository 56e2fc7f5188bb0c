//! The loaded files, and the series in them.

use std::{collections::HashMap, rc::Rc};

use super::{
    file::{DataFile, FileLabel, Role},
    index::SeriesIndex,
    loading::{self, LoadedFile},
};
use crate::{
    basics::{Note, Result, Settings},
    import::{self, Reading, overrides},
    market::{Series, SeriesRole},
};

/// Everything that was read from a person's files. It keeps the series of a history, and not its bytes.
#[derive(Default)]
pub struct Dataset {
    files: Vec<LoadedFile>,
    /// The files that are no histories. They are read when a figure needs them.
    attachments: Vec<DataFile>,
    pub index: SeriesIndex,
}

impl Dataset {
    /// Reads `files`. Those that `previous` has read already are not read again.
    pub fn load(files: Vec<DataFile>, previous: &Self) -> Result<Self> {
        let loaded = loading::load(&files, &previous.files)?;
        let attachments = files.into_iter().filter(|file| file.role != Role::History).collect();
        Ok(Self { attachments, ..Self::of(loaded)? })
    }

    /// Makes a dataset of series that have been read already, or that come from no file.
    pub fn of_reading(reading: Reading) -> Result<Self> {
        let label = FileLabel { name: String::new(), overrides: Settings::new(), role: Role::History };
        Self::of(vec![LoadedFile { label, reading: Rc::new(reading), fingerprint: 0 }])
    }

    fn of(files: Vec<LoadedFile>) -> Result<Self> {
        import::check_totals(files.iter().flat_map(|loaded| &loaded.reading.series))?;
        let index =
            SeriesIndex::new(&files.iter().map(|loaded| (&loaded.label, &*loaded.reading)).collect::<Vec<_>>())?;
        Ok(Self { files, attachments: Vec::new(), index })
    }

    /// Returns a number that tells these files from any others.
    pub fn fingerprint(&self) -> u64 {
        self.files.iter().fold(0, |sum: u64, loaded| sum.rotate_left(7) ^ loaded.fingerprint)
    }

    pub fn labels(&self) -> impl Iterator<Item = &FileLabel> {
        self.files.iter().map(|loaded| &loaded.label)
    }

    /// Returns the last file of forecasts, or the last saved analysis to compare with.
    pub fn attachment(&self, role: Role) -> Option<&DataFile> {
        self.attachments.iter().rfind(|file| file.role == role)
    }

    /// Returns the history files, each with how it was understood.
    pub fn readings(&self) -> Vec<(&FileLabel, &Reading)> {
        let histories = self.files.iter().filter(|loaded| loaded.label.role == Role::History);
        histories.map(|loaded| (&loaded.label, loaded.reading.as_ref())).collect()
    }

    /// Returns every series, once those that continue each other are joined.
    pub fn series(&self) -> Vec<&Series> {
        let piece = |(file, place): (usize, usize)| &self.files[file].reading.series[place];
        self.index.entries.iter().map(|entry| entry.joined.as_ref().unwrap_or(piece(entry.sources[0]))).collect()
    }

    /// Returns what holdings call each of [`Self::series`].
    pub fn names(&self) -> Vec<&str> {
        self.index.entries.iter().map(|entry| entry.name.as_str()).collect()
    }

    /// Returns the role of each series: the one that is `stated` for its name, or else the detected one.
    pub fn roles(&self, stated: &[(String, SeriesRole)]) -> Vec<SeriesRole> {
        let mut roles: Vec<SeriesRole> = self.index.entries.iter().map(|entry| entry.role).collect();
        for (name, role) in stated {
            self.index.find(name).into_iter().for_each(|series| roles[series] = *role);
        }
        roles
    }

    /// Returns a name that is to be changed, but that no series has.
    pub fn unused_renaming(&self) -> Option<&str> {
        let keys = self.labels().flat_map(|file| file.overrides.keys());
        let has =
            |name: &str| self.files.iter().flat_map(|loaded| &loaded.reading.series).any(|series| series.name == name);
        keys.filter_map(|key| key.strip_prefix(overrides::NAME_PREFIX)).find(|name| !has(name))
    }

    /// Returns, file by file, what was noted on the series at `indices` and on their files. Notes on
    /// prices do not bear on the `rates` among them.
    pub fn reading_notes(&self, indices: &[usize], rates: &[usize]) -> Vec<Vec<Note>> {
        let mut used = vec![HashMap::new(); self.files.len()];
        for index in indices {
            for &(file, place) in &self.index.entries[*index].sources {
                used[file].insert(self.files[file].reading.series[place].name.as_str(), rates.contains(index));
            }
        }
        let of_file = |(loaded, used): (&LoadedFile, HashMap<&str, bool>)| {
            let bears = |note: &&Note| {
                let is_wanted =
                    |name| used.get(name).is_some_and(|is_rate| !(*is_rate && note.topic.concerns_prices()));
                note.series.as_deref().is_none_or(is_wanted)
            };
            loaded.reading.all_notes.iter().filter(bears).cloned().collect()
        };
        self.files.iter().zip(used).filter(|(_, used)| !used.is_empty()).map(of_file).collect()
    }

    /// Returns the notes on how the series at `indices` were joined and named.
    pub fn joining_notes(&self, indices: impl Iterator<Item = usize>) -> Vec<Note> {
        let entries = indices.map(|index| &self.index.entries[index]);
        let own: Vec<Note> =
            entries.flat_map(|entry| entry.notes.iter().map(|note| note.clone().about(&entry.name))).collect();
        import::summarise(own.iter().chain(&self.index.notes))
    }
}
