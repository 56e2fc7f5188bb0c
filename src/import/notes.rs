//! Notes gathered by topic, so that a file of 500 series does not give a wall of them.

use std::{cmp::Reverse, collections::HashMap};

pub use crate::basics::format::some_of;
use crate::basics::{Note, Severity, Topic, format};

/// This many notes on one topic are shown before the rest are counted.
const SHOWN: usize = 6;

/// Returns a few notes on each topic, each followed by a count of the others on it.
pub fn summarise<'a>(notes: impl IntoIterator<Item = &'a Note>) -> Vec<Note> {
    let mut topics: Vec<Vec<&Note>> = Vec::new();
    for note in notes {
        match topics.iter_mut().find(|same| same[0].topic == note.topic) {
            Some(same) => same.push(note),
            None => topics.push(vec![note]),
        }
    }
    let mut summary = Vec::new();
    for same in topics {
        let mut order = by_priority(&same);
        // A count of one would take as much room as the note itself.
        let (shown, rest) = order.split_at_mut(if same.len() > SHOWN + 1 { SHOWN } else { same.len() });
        shown.sort_unstable();
        rest.sort_unstable();
        summary.extend(shown.iter().map(|&place| same[place].clone()));
        summary.extend(count(&rest.iter().map(|&place| same[place]).collect::<Vec<_>>()));
    }
    summary
}

/// Returns the places of the notes in the order of showing. The series take turns, so that none crowds out another,
/// and each offers its latest event first. A long event counts as later by its own length.
fn by_priority(notes: &[&Note]) -> Vec<usize> {
    let lateness = |note: &Note| note.dates.last().map(|run| 2 * run.end().days() - run.start().days());
    let mut order: Vec<usize> = (0..notes.len()).collect();
    order.sort_by_key(|&place| Reverse(lateness(notes[place])));
    let mut turns = HashMap::new();
    order.sort_by_cached_key(|&place| {
        (*turns.entry(&notes[place].series).and_modify(|turn| *turn += 1).or_insert(0), place)
    });
    order
}

/// Returns one note that stands for several on one topic, and bears on the days that any of them does.
fn count(notes: &[&Note]) -> Option<Note> {
    let first = notes.first()?;
    let mut names: Vec<&str> = notes.iter().filter_map(|note| note.series.as_deref()).collect();
    names.dedup();
    let whose = if names.is_empty() { String::new() } else { format!(", for {}", some_of(&names)) };
    let message =
        format!("There are {} more notes about {}{whose}.", format::count(notes.len()), first.topic.subject());
    let severity = Severity::warning_if(notes.iter().any(|note| note.is_warning()));
    let are_all_dated = notes.iter().all(|note| !note.dates.is_empty());
    let dates = notes.iter().filter(|_| are_all_dated).flat_map(|note| note.dates.clone());
    Some(Note { file: first.file.clone(), ..Note::new(first.topic, severity, message).during(dates) })
}

/// Returns a warning that stands at the first of `lines` and lists the others, or none if there are no lines.
pub fn on_lines(topic: Topic, lines: impl IntoIterator<Item = usize>, message: &str) -> Option<Note> {
    let lines: Vec<usize> = lines.into_iter().collect();
    let others = match lines.split_first()?.1 {
        [] => String::new(),
        [second] => format!(" The same goes for line {second}."),
        rest => format!(" The same goes for lines {}.", some_of(rest)),
    };
    Some(Note::warning(topic, format!("{message}{others}")).at_line(lines[0]))
}
