//! Notes gathered by topic, so that a file of 500 series does not give a wall of them.

pub use crate::basics::format::some_of;
use crate::basics::{Note, Severity, Topic, format};

/// How many notes on one topic are shown before the rest are counted.
const SHOWN: usize = 6;

#[derive(Clone, Debug, Default)]
pub struct Findings(Vec<(&'static str, Note)>);

impl Findings {
    /// `topic` completes "more notes about …".
    pub fn add(&mut self, topic: &'static str, note: Note) {
        self.0.push((topic, note));
    }

    pub(super) fn append(&mut self, mut other: Self) {
        self.0.append(&mut other.0);
    }

    pub(super) fn notes_mut(&mut self) -> impl Iterator<Item = &mut Note> {
        self.0.iter_mut().map(|(_, note)| note)
    }

    pub fn all(&self) -> impl Iterator<Item = &Note> {
        self.0.iter().map(|(_, note)| note)
    }

    /// The notes on the file, and those on series that `bears` passes by name and topic: the first
    /// few on each topic, then a count.
    pub fn summary(&self, bears: &dyn Fn(&str, &str) -> bool) -> Vec<Note> {
        self.summary_where(bears, &|_| true)
    }

    /// Like [`Self::summary`], of the notes that `is_wanted` passes.
    pub fn summary_where(&self, bears: &dyn Fn(&str, &str) -> bool, is_wanted: &dyn Fn(&Note) -> bool) -> Vec<Note> {
        let mut notes = Vec::new();
        let mut topics: Vec<(&str, Vec<&Note>)> = Vec::new();
        for (topic, note) in self
            .0
            .iter()
            .filter(|(topic, note)| note.series.as_deref().is_none_or(|name| bears(name, topic) && is_wanted(note)))
        {
            match topics.iter_mut().find(|(known, _)| known == topic) {
                Some((_, same)) => same.push(note),
                None => topics.push((topic, vec![note])),
            }
        }
        for (topic, same) in topics {
            let (shown, rest) = same.split_at(if same.len() > SHOWN + 1 { SHOWN } else { same.len() });
            notes.extend(shown.iter().map(|note| (*note).clone()));
            if let Some(first) = rest.first() {
                let mut names: Vec<&str> = rest.iter().filter_map(|note| note.series.as_deref()).collect();
                names.dedup();
                let whose = if names.is_empty() { String::new() } else { format!(", for {}", some_of(&names)) };
                let message = format!("There are {} more notes about {topic}{whose}.", format::count(rest.len()));
                let is_warning = rest.iter().any(|note| note.is_warning());
                notes.push(Note {
                    severity: Severity::warning_if(is_warning),
                    file: first.file.clone(),
                    ..Note::info(Topic::Reading, message)
                });
            }
        }
        notes
    }
}

/// The sentence that follows a note on the first of several lines; empty if there is only one.
pub fn likewise(all: &[usize]) -> String {
    match all {
        [] | [_] => String::new(),
        [_, second] => format!(" The same goes for line {second}."),
        [_, rest @ ..] => format!(" The same goes for lines {}.", some_of(rest)),
    }
}
