//! Series from several files that are one history: last year's and this year's, or one new day.

use std::{cmp::Ordering, collections::HashMap};

use super::{Extremes, Kind, Series};
use crate::basics::{Date, Note, Topic, format};

/// Beyond this many lone series, only their names can bring them together.
const MOST_COMPARED: usize = 50;

/// A series with the table that it came from. Those of one table are never joined.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub series: &'a Series,
    pub table: usize,
}

/// One history.
pub struct Chain {
    /// The indices of its pieces.
    pub members: Vec<usize>,
    /// The joined series, unless there is only one piece.
    pub joined: Option<Series>,
    pub notes: Vec<Note>,
}

/// Groups the pieces into histories. They come in the order in which they were given.
pub fn chains(pieces: &[Piece]) -> Vec<Chain> {
    let mut chains: Vec<Chain> = Vec::new();
    let (mut by_key, mut lone) = (HashMap::<String, Vec<usize>>::new(), Vec::new());
    let mut order: Vec<usize> = (0..pieces.len()).collect();
    // A file's name says little, so such series are taken by date, and each meets its neighbour.
    order.sort_by_key(|&place| pieces[place].series.is_named_by_file.then(|| first_date(pieces[place].series)));
    for place in order {
        let Piece { series, table } = pieces[place];
        let keys = keys(series);
        let is_open = |index: &usize| chains[*index].members.iter().all(|member| pieces[*member].table != table);
        let so_far = |index: usize| chains[index].joined.as_ref().unwrap_or(pieces[chains[index].members[0]].series);
        let named = keys.iter().find_map(|(key, likeness)| {
            let known = by_key.get(key)?.iter().rev().take(MOST_COMPARED).copied().filter(is_open);
            known.into_iter().find(|index| continues(so_far(*index), series, *likeness))
        });
        let by_numbers = || {
            let others = lone.iter().copied().filter(|_| series.is_named_by_file && lone.len() <= MOST_COMPARED);
            let mut fitting = others.filter(is_open).filter(|index| continues(so_far(*index), series, Likeness::None));
            fitting.next().filter(|_| fitting.next().is_none())
        };
        match named.or_else(by_numbers) {
            Some(index) => {
                let is_later = chains[index].members.iter().all(|member| *member < place);
                let (first, second) = if is_later { (so_far(index), series) } else { (series, so_far(index)) };
                let mut notes = Vec::new();
                let joined = join(first, second, &mut notes);
                let chain = &mut chains[index];
                chain.joined = Some(joined);
                chain.notes.append(&mut notes);
                chain.members.push(place);
                chain.members.sort_unstable();
            }
            None => {
                keys.into_iter().for_each(|(key, _)| by_key.entry(key).or_default().push(chains.len()));
                lone.extend(series.is_named_by_file.then_some(chains.len()));
                chains.push(Chain { members: vec![place], joined: None, notes: Vec::new() });
            }
        }
    }
    chains.sort_by_key(|chain| chain.members[0]);
    chains
}

fn first_date(series: &Series) -> Option<Date> {
    series.dates.as_deref()?.first().copied()
}

/// How far the names of two series say that they are one.
#[derive(Clone, Copy, PartialEq)]
enum Likeness {
    Same,
    /// The names are the same but for a year, a number or a word such as "new".
    Similar,
    None,
}

fn keys(series: &Series) -> Vec<(String, Likeness)> {
    const MARKS: [&str; 10] =
        ["new", "old", "update", "updated", "latest", "today", "part", "copy", "history", "recent"];
    let name = series.name.to_lowercase();
    let is_unheaded = series.name == series.column && name.starts_with("column ");
    let mut keys = vec![(name.clone(), if is_unheaded { Likeness::Similar } else { Likeness::Same })];
    if series.is_named_by_file {
        keys.extend(series.own_heading.iter().map(|heading| (heading.to_lowercase(), Likeness::Same)));
        let is_mark = |word: &&str| {
            MARKS.contains(&word.trim_end_matches(char::is_numeric)) || word.chars().all(char::is_numeric)
        };
        let words: Vec<&str> =
            name.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !is_mark(word)).collect();
        keys.extend((!words.is_empty()).then(|| (format!("~{}", words.join(" ")), Likeness::Similar)));
    }
    keys
}

/// Returns each date of either series, with its place in each.
fn merged(one: &[Date], other: &[Date]) -> Vec<(Date, Option<usize>, Option<usize>)> {
    let (mut left, mut right, mut rows) = (0, 0, Vec::new());
    loop {
        let (date, order) = match (one.get(left), other.get(right)) {
            (Some(date), Some(next)) => (*date.min(next), date.cmp(next)),
            (Some(date), None) => (*date, Ordering::Less),
            (None, Some(date)) => (*date, Ordering::Greater),
            (None, None) => return rows,
        };
        rows.push((date, order.is_le().then_some(left), order.is_ge().then_some(right)));
        (left, right) = (left + usize::from(order.is_le()), right + usize::from(order.is_ge()));
    }
}

fn overlap(one: &Series, other: &Series) -> Vec<(Date, f64, f64)> {
    let rows = merged(one.dates.as_deref().unwrap_or_default(), other.dates.as_deref().unwrap_or_default());
    rows.into_iter().filter_map(|(date, left, right)| Some((date, one.values[left?], other.values[right?]))).collect()
}

/// Returns whether two values are the same, allowing for exports that round differently.
fn agree(kind: Kind, one: f64, other: f64) -> bool {
    (one - other).abs() <= 1e-4 * one.abs() + if kind == Kind::Return { 1e-6 } else { 0.0 }
}

/// Returns the one factor between two sets of prices, as after a split or a dividend.
fn common_factor(shared: &[(Date, f64, f64)]) -> Option<f64> {
    let factor = shared.first().map(|(_, old, new)| new / old).filter(|factor| factor.is_normal() && *factor > 0.0)?;
    let varies = shared.iter().any(|(_, old, _)| (old / shared[0].1 - 1.0).abs() > 0.003);
    (shared.len() >= 3 && varies && shared.iter().all(|(_, old, new)| (new / old / factor - 1.0).abs() < 5e-4))
        .then_some(factor)
}

fn continues(one: &Series, other: &Series, likeness: Likeness) -> bool {
    let (Some(dates), Some(others)) = (one.dates.as_deref(), other.dates.as_deref()) else { return false };
    let step = |dates: &[Date]| (dates.len() >= 5).then(|| super::Frequency::of(Some(dates)));
    if one.kind != other.kind || step(dates).zip(step(others)).is_some_and(|(one, other)| one != other) {
        return false;
    }
    let shared = overlap(one, other);
    let agreeing = shared.iter().filter(|(_, one_value, value)| agree(one.kind, *one_value, *value)).count();
    let is_near = |(_, old, new): &&(Date, f64, f64)| one.kind != Kind::Price || (new / old - 1.0).abs() < 0.1;
    let is_restated = one.kind == Kind::Price && common_factor(&shared).is_some();
    let is_corrected = shared.len() < 20 && shared.iter().filter(is_near).count() * 2 > shared.len();
    let (count, longer, mostly_agree) = (shared.len(), dates.len().max(others.len()), agreeing * 2 > shared.len());
    // Two series on the same dates under names of their own are meant as two.
    let extends = count * 10 < longer * 9;
    match likeness {
        Likeness::Same => count < 3 || mostly_agree || is_restated || (is_corrected && extends),
        // One company's last price can happen to lie near another's first.
        Likeness::None
            if count == 0
                && [one, other].iter().all(|series| {
                    series.values.len() >= 20 && keys(series).iter().any(|(key, _)| key.starts_with('~'))
                }) =>
        {
            false
        }
        _ if count == 0 => meets(one, other, likeness),
        Likeness::Similar => {
            extends && (mostly_agree || is_restated || (is_corrected && count < 6 && count * 4 < longer))
        }
        Likeness::None => {
            let is_sequel = count < dates.len().min(others.len()) && count * 2 < longer;
            // Two pegs agree on any dates.
            let varies = count == 1 || shared.iter().any(|(_, value, _)| *value != shared[0].1);
            one.kind == Kind::Price && is_sequel && varies && mostly_agree && (count <= 20 || agreeing * 10 > count * 9)
        }
    }
}

/// Returns whether one begins as the other ends, at a price that could be the next.
fn meets(one: &Series, other: &Series, likeness: Likeness) -> bool {
    let (early, late) = if first_date(one) < first_date(other) { (one, other) } else { (other, one) };
    let longer = if one.values.len() > other.values.len() { one } else { other };
    let (Some([.., end]), Some([start, ..])) = (early.dates.as_deref(), late.dates.as_deref()) else { return false };
    let Some([first, .., last]) = longer.dates.as_deref() else { return likeness == Likeness::Similar };
    let steps = longer.values.len() as f64 - 1.0;
    let periods = f64::from(start.days() - end.days()) * steps / f64::from(last.days() - first.days());
    if one.kind != Kind::Price {
        return likeness == Likeness::Similar && periods > 0.0;
    }
    let usual = longer.values.windows(2).map(|pair| (pair[1] / pair[0] - 1.0).abs()).sum::<f64>() / steps;
    let jump = (late.values[0] / early.values[early.values.len() - 1] - 1.0).abs();
    let (longest_gap, least_room) = if likeness == Likeness::Similar { (400.0, 0.25) } else { (8.0, 0.0) };
    periods > 0.0 && periods <= longest_gap && jump <= (6.0 * usual * periods.max(1.0).sqrt()).max(least_room)
}

/// Joins two series. `second` was given later and wins where they overlap, unless `first` carries on from it.
fn join(first: &Series, second: &Series, notes: &mut Vec<Note>) -> Series {
    let span = |series: &Series| series.dates.as_deref().map(|dates| (dates[0], dates[dates.len() - 1]));
    let is_sequel = span(first).zip(span(second)).is_some_and(|(one, other)| one.0 >= other.0 && one.1 > other.1);
    let (old, new) = if is_sequel { (second, first) } else { (first, second) };
    let shared = overlap(old, new);
    let clashes: Vec<_> = shared.iter().filter(|(_, one, other)| !agree(old.kind, *one, *other)).collect();
    let factor = common_factor(&shared).filter(|_| old.kind == Kind::Price && clashes.len() == shared.len());
    let (name, scale) = (&first.name, factor.unwrap_or(1.0));
    if let Some((date, one, other)) = clashes.first() {
        let remedy = match factor {
            Some(factor) => format!(
                " They differ by one factor, as after a dividend or a split, so the earlier prices were \
                 multiplied by {}.",
                format::significant(factor, 5)
            ),
            None => String::new(),
        };
        notes.push(
            Note::warning(
                Topic::Continuation,
                format!(
                    "{name}: {} and {} disagree on {} of the {} they share, first on {date} ({} and {}). The \
                     later file, {}, is used.{remedy}",
                    old.file,
                    new.file,
                    format::count(clashes.len()),
                    format::counted(shared.len(), "date"),
                    format::trimmed(*one, 6),
                    format::trimmed(*other, 6),
                    new.file,
                ),
            )
            .during(clashes.iter().map(|(date, ..)| *date..=*date)),
        );
    }
    let rows = merged(old.dates.as_deref().unwrap_or_default(), new.dates.as_deref().unwrap_or_default());
    let sources =
        || rows.iter().map(|(_, left, right)| right.map_or((old, left.unwrap_or(0), scale), |row| (new, row, 1.0)));
    let extremes = |(series, row, scale): (&Series, usize, f64)| {
        let own = series.extremes.as_ref().map_or(Extremes::UNKNOWN, |extremes| extremes[row]);
        Extremes::new(scale * own.high, scale * own.low)
    };
    let main = if first.values.len() * 10 < second.values.len() { second } else { first };
    let others = [first, second].into_iter().flat_map(|series| series.aliases.iter().chain([&series.name]).cloned());
    // Version 1 kept a namesake apart under the name of its file.
    let mut aliases: Vec<String> = others
        .chain((first.aliases.len() < MOST_COMPARED).then(|| format!("{} ({})", second.name, second.file)))
        .collect();
    aliases.retain(|alias| *alias != main.name);
    aliases.sort_unstable();
    aliases.dedup();
    let joined = Series {
        dates: Some(rows.iter().map(|(date, ..)| *date).collect()),
        values: sources()
            .map(|(series, row, scale)| (scale * series.values[row]).clamp(f64::MIN, f64::MAX))
            .collect::<Vec<_>>()
            .into(),
        extremes: old.extremes.as_ref().or(new.extremes.as_ref()).map(|_| sources().map(extremes).collect()),
        aliases,
        ..main.clone()
    };
    let seam = rows.windows(2).position(|pair| pair[0].2.is_some() != pair[1].2.is_some());
    notes.extend(seam.and_then(|row| seam_note(&joined, rows[row].0, rows[row + 1].0, row)));
    joined
}

/// Warns of a jump or a gap where two files meet, which the checks of each file cannot see.
fn seam_note(joined: &Series, from: Date, to: Date, row: usize) -> Option<Note> {
    let dates = joined.dates.as_deref()?;
    let usual = (dates[dates.len() - 1].days() - dates[0].days()) / (dates.len() as i32 - 1);
    let (before, after) = (joined.values[row], joined.values[row + 1]);
    let is_jump = joined.kind == Kind::Price && !(0.7..1.45).contains(&(after / before));
    (is_jump || to.days() - from.days() > 12.max(3 * usual)).then(|| {
        Note::warning(
            Topic::Continuation,
            format!(
                "{}: where its files meet, it goes from {} on {from} to {} on {to}. That counts as one period's move.",
                joined.name,
                format::trimmed(before, 6),
                format::trimmed(after, 6)
            ),
        )
        .during([from..=to])
    })
}
