//! The series of all the files together: joined where they continue each other, and named.

use std::collections::{HashMap, HashSet};

use super::{curves::CurveFile, file::FileLabel, names::Names};
use crate::{
    basics::{Note, Result, Topic, format::some_of},
    import::{
        self, Reading,
        overrides::{JOIN, NAME_PREFIX},
    },
    market::{
        Kind, Series, SeriesRole,
        continuation::{self, Chain, Piece},
    },
};

pub struct IndexEntry {
    /// The name that holdings call the series by. No other series has the same.
    pub name: String,
    /// The series' name before any renaming, by which settings know it.
    pub key: String,
    /// The pieces of the series, each as the index of its file and its place among that file's series.
    pub sources: Vec<(usize, usize)>,
    pub joined: Option<Series>,
    /// The role that the files suggest for the series. `reason` says why.
    pub role: SeriesRole,
    pub reason: String,
    /// The other names that this series, and no other, answers to.
    pub aliases: Vec<String>,
    pub notes: Vec<Note>,
}

#[derive(Default)]
pub struct SeriesIndex {
    pub entries: Vec<IndexEntry>,
    /// The index of the entry that each alias names. The aliases are in lower case.
    aliases: HashMap<String, usize>,
    /// The lookup that finds the series which a holding's name means.
    pub names: Names,
    pub curves: Vec<CurveFile>,
    /// The notes on series that could not be used.
    pub notes: Vec<Note>,
}

impl SeriesIndex {
    pub fn new(files: &[(&FileLabel, &Reading)]) -> Result<Self> {
        let series = |(file, place): (usize, usize)| &files[file].1.series[place];
        let (mut all, mut keys) = (Self::default(), HashSet::new());
        for (sources, joined, mut notes) in chains(files) {
            let own = joined.as_ref().unwrap_or(series(sources[0]));
            if own.values.len() < 2 {
                let message = format!("{} has fewer than two values and was left out.", own.name);
                all.notes.push(Note::warning(Topic::SeriesLeftOut, message).in_file(&own.file));
                continue;
            }
            let key = unique(&own.name, &own.file, &mut keys);
            if joined.is_some() {
                let names: Vec<&str> = sources.iter().map(|(file, _)| files[*file].0.name.as_str()).collect();
                notes.insert(
                    0,
                    Note::info(
                        Topic::Continuation,
                        format!("{key} is joined from {}, which continue each other.", some_of(&names)),
                    ),
                );
            }
            let (role, reason, aliases) = (own.role, own.reason.clone(), own.aliases.clone());
            all.entries.push(IndexEntry { name: key.clone(), key, sources, joined, role, reason, aliases, notes });
        }
        let used: HashSet<usize> = all.entries.iter().flat_map(|entry| &entry.sources).map(|(file, _)| *file).collect();
        if let Some(unused) = (0..files.len()).find(|file| !used.contains(file) && !files[*file].1.series.is_empty()) {
            return Err(import::too_short(&files[unused].0.name));
        }
        let prices = all
            .entries
            .iter()
            .map(|entry| series(entry.sources[0]))
            .filter(|one| one.kind == Kind::Price && one.role == SeriesRole::Asset);
        let prices: HashMap<&str, &str> = prices.map(|one| (one.name.as_str(), one.file.as_str())).collect();
        for entry in &mut all.entries {
            let own = series(entry.sources[0]);
            let renamed = |&source: &(usize, usize)| {
                files[source.0].0.overrides.get(&format!("{NAME_PREFIX}{}", series(source).name))
            };
            match entry.sources.iter().find_map(renamed).map(|name| name.trim()).filter(|name| !name.is_empty()) {
                Some(name) if name != entry.key => {
                    entry.name = unique(name, &own.file, &mut keys);
                    entry.aliases.push(entry.key.clone());
                }
                _ if entry.joined.is_none() && entry.key != own.name => {
                    let message =
                        format!("Another series is named {} too, so this one is \"{}\".", own.name, entry.key);
                    entry.notes.push(Note::warning(Topic::Namesakes, message).in_file(&own.file));
                }
                _ => {}
            }
            if let Some(file) = prices
                .get(own.name.as_str())
                .filter(|_| own.kind == Kind::Return && !own.is_named_by_file && !own.name.starts_with("Column "))
            {
                (entry.role, entry.reason) = (SeriesRole::Unused, format!("the returns of {} in {file}", own.name));
            }
        }
        let mut owned = vec![Vec::new(); files.len()];
        for (index, entry) in all.entries.iter().enumerate() {
            entry.sources.iter().for_each(|source| owned[source.0].push((index, series(*source))));
        }
        let curve = |((file, _), own): (&(&FileLabel, _), Vec<_>)| CurveFile::new(&file.name, own.into_iter());
        all.curves = files.iter().zip(owned).filter_map(curve).collect();
        all.index_aliases();
        let entries = || all.entries.iter();
        let aliases = entries()
            .enumerate()
            .flat_map(|(series, entry)| entry.aliases.iter().map(move |alias| (series, alias.clone())));
        all.names = Names::new(entries().map(|entry| entry.name.clone()).collect(), aliases.collect());
        Ok(all)
    }

    /// Indexes the aliases, and drops any that is a series' name or that two series share.
    fn index_aliases(&mut self) {
        let mut owners: HashMap<String, Option<usize>> =
            self.entries.iter().map(|entry| (entry.name.to_lowercase(), None)).collect();
        for (index, entry) in self.entries.iter().enumerate() {
            for alias in &entry.aliases {
                let owner = owners.entry(alias.to_lowercase()).or_insert(Some(index));
                *owner = owner.filter(|owner| *owner == index);
            }
        }
        self.aliases = owners.into_iter().filter_map(|(alias, owner)| Some((alias, owner?))).collect();
        for entry in &mut self.entries {
            entry.aliases.retain(|alias| self.aliases.contains_key(&alias.to_lowercase()));
        }
    }

    /// Finds a series by its exact key, or else by its name or an alias in any letter case.
    pub fn find(&self, name: &str) -> Option<usize> {
        let (entries, lower) = (|| self.entries.iter(), name.trim().to_lowercase());
        let exact = entries().position(|entry| entry.key == name);
        exact
            .or_else(|| entries().position(|entry| entry.name.to_lowercase() == lower))
            .or(self.aliases.get(&lower).copied())
    }
}

type Sources = Vec<(usize, usize)>;

/// Joins the series that continue each other, and returns every history in the order of its first piece.
fn chains(files: &[(&FileLabel, &Reading)]) -> Vec<(Sources, Option<Series>, Vec<Note>)> {
    let all = files
        .iter()
        .enumerate()
        .flat_map(|(file, (_, reading))| (0..reading.series.len()).map(move |place| (file, place)));
    let (apart, open): (Sources, Sources) =
        all.partition(|(file, _)| files.len() == 1 || JOIN.text(&files[*file].0.overrides) == "no");
    let pieces: Vec<Piece> =
        open.iter().map(|&(file, place)| Piece { series: &files[file].1.series[place], table: file }).collect();
    let resolve =
        |Chain { members, joined, notes }| (members.iter().map(|member| open[*member]).collect(), joined, notes);
    let mut chains: Vec<(Sources, _, _)> = continuation::chains(&pieces).into_iter().map(resolve).collect();
    chains.extend(apart.into_iter().map(|source| (vec![source], None, Vec::new())));
    chains.sort_by_key(|(sources, ..)| sources[0]);
    chains
}

/// Returns a name that is not yet taken, and takes it. The first series of a name keeps it; later ones add their file.
fn unique(name: &str, file: &str, taken: &mut HashSet<String>) -> String {
    let candidates = (0..).map(|attempt| match attempt {
        0 => name.to_owned(),
        1 => format!("{name} ({file})"),
        _ => format!("{name} ({file}, {attempt})"),
    });
    candidates.into_iter().find(|name| taken.insert(name.clone())).unwrap_or_default()
}
