//! Files that arrive together, sorted by what they hold, and what they do to an analysis.

use super::{
    analysis::{Analysis, SourceFile},
    platform::Platform,
};
use crate::{basics::Offer, portfolio::Position};

/// A batch holds files that arrived together, which make an analysis or join one.
#[derive(Clone, Default)]
pub struct FileBatch<P: Platform> {
    pub histories: Vec<SourceFile<P>>,
    pub positions: Vec<Position>,
    /// This holds forecasts or an analysis to compare with, of which an analysis has one each at most.
    pub extra: Option<SourceFile<P>>,
    pub scenarios: Vec<(String, String)>,
    /// Each saved analysis has its name if its file tells that.
    pub saved: Vec<(Option<String>, Analysis<P>)>,
    /// No file replaces one of the same name.
    pub keeps_namesakes: bool,
    pub is_restricted: bool,
}

impl<P: Platform> FileBatch<P> {
    /// Returns whether it makes an analysis by itself.
    pub fn stands_alone(&self) -> bool {
        !(self.saved.is_empty() && self.histories.is_empty())
    }

    /// Returns whether it has positions with a broker's own prices or values.
    pub fn is_statement(&self) -> bool {
        self.positions.iter().any(|held| ["price", "stated-units"].iter().any(|term| held.terms.contains_key(*term)))
    }

    /// Returns the batch with the positions that were dropped on a sample before it, which were waiting for these prices.
    pub fn after(&self, earlier: &Analysis<P>) -> Self {
        let takes_them = self.saved.is_empty()
            && self.positions.is_empty()
            && earlier.sample.is_some()
            && earlier.has_holdings_from_file();
        Self {
            positions: if takes_them { earlier.inputs.holdings.clone() } else { self.positions.clone() },
            ..self.clone()
        }
    }

    /// Returns the analysis that it makes by itself, or else `base` with its positions and forecasts.
    pub fn on(&self, base: Analysis<P>) -> Analysis<P> {
        let mut analysis = match self.saved.last() {
            Some((_, saved)) => saved.clone(),
            None if self.stands_alone() => Analysis::default(),
            None => base,
        };
        self.add_to(&mut analysis);
        analysis
    }

    /// Returns whether `file` is a newer copy that takes the place of its namesakes.
    /// A much smaller one has the latest days alone, and joins them.
    pub fn replaces(&self, file: &SourceFile<P>, analysis: &Analysis<P>) -> bool {
        let largest = analysis
            .files
            .iter()
            .filter(|old| old.label.name == file.label.name)
            .map(SourceFile::size)
            .reduce(f64::max);
        !self.keeps_namesakes && largest.is_some_and(|largest| 2.0 * file.size() > largest)
    }

    pub fn add_to(&self, analysis: &mut Analysis<P>) {
        let replaced: Vec<&SourceFile<P>> =
            self.histories.iter().filter(|file| self.replaces(file, analysis)).collect();
        let is_older = |old: &SourceFile<P>| replaced.iter().any(|file| file.label.name == old.label.name);
        // The first of a name keeps its place, which is that of its series.
        let place = analysis.files.iter().position(is_older);
        analysis.files.retain(|old| !is_older(old));
        let place = place.filter(|_| replaced.len() == self.histories.len()).unwrap_or(analysis.files.len());
        analysis.files.splice(place..place, self.histories.iter().cloned());
        if let Some(extra) = &self.extra {
            analysis.files.retain(|file| file.label.role != extra.label.role);
            analysis.files.push(extra.clone());
        }
        analysis.inputs.add_scenarios(&self.scenarios);
        if !self.positions.is_empty() {
            analysis.inputs.holdings.clone_from(&self.positions);
        }
        analysis.is_restricted |= self.is_restricted;
    }

    /// Returns the same files, with those of this name read as `offer` says.
    pub fn taking(&self, offer: &Offer, name: Option<&str>) -> Self {
        let mut answered = self.clone();
        for file in answered.histories.iter_mut().filter(|file| Some(file.label.name.as_str()) == name) {
            file.label.overrides.insert(offer.key.clone(), offer.value.clone());
        }
        answered
    }
}
