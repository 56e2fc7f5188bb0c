//! Checks on the quality of a series. Each finding is a question for the reader; nothing here changes a value.

use std::ops::RangeInclusive;

use super::{draft::Draft, timeline::Timeline};
use crate::{
    basics::{Note, Topic, format},
    market::{Frequency, Kind, SeriesRole},
};

/// One series gets at most this many notes on a topic, of which the first stands for all its earlier events.
const MOST_NOTES: usize = 20;
/// This many equal prices in a row are called stale.
const STALE_RUN: usize = 5;
/// A return above this is asked about.
const LARGEST_RETURN: f64 = 3.0;
/// A move by more than this factor is asked about even if it is like no split.
const LARGEST_MOVE: f64 = 2.0;
/// Over a quarter or a year doubling is ordinary, so a move by less than this factor is never asked about.
const LEAST_QUARTERLY_JUMP: f64 = 3.7;
/// The usual numbers of new shares for one old share.
const SPLIT_RATIOS: [f64; 14] = [2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 10.0, 15.0, 20.0, 25.0, 30.0, 40.0, 50.0];
/// A move within this share of a split's ratio looks like that split.
const SPLIT_TOLERANCE: f64 = 0.12;
/// Real prices sometimes halve, so a move must be within this share of 2 for 1 to look like it.
const TWO_FOR_ONE_TOLERANCE: f64 = 0.07;
/// Real prices often fall by a third, so a day's move must be within this share of 3 for 2 to look like it.
const THREE_FOR_TWO_TOLERANCE: f64 = 0.02;

/// The places in a series of the values that one finding concerns.
type Event = RangeInclusive<usize>;

/// Returns the notes on the values of a series and on the gaps between its dates.
pub fn check(draft: &Draft, timeline: Option<&Timeline>) -> Vec<Note> {
    let frequency = timeline.map_or(Frequency::Undated, |timeline| timeline.frequency);
    let mut notes = match draft.unit.kind() {
        Kind::Price if draft.series_role != SeriesRole::Yield => {
            [non_positive_prices(draft), jumps(draft, frequency), stale_prices(draft)].concat()
        }
        Kind::Return => extreme_returns(draft),
        Kind::Price | Kind::Pnl => Vec::new(),
    };
    notes.extend(timeline.into_iter().flat_map(|timeline| gaps(draft, timeline)));
    notes
}

/// Gives each event a note that bears on its days. The note stands at the event's place `anchor`.
fn report(
    draft: &Draft,
    topic: Topic,
    events: &[Event],
    anchor: fn(&Event) -> &usize,
    describe: &dyn Fn(&Event) -> String,
) -> Vec<Note> {
    let (earlier, latest) = events.split_at(events.len().saturating_sub(MOST_NOTES - 1));
    let note = |alike: &[Event]| {
        let longest = alike.iter().rev().max_by_key(|event| event.end() - event.start())?;
        let mut message = describe(longest);
        if let [_, .., last] = alike {
            let (more, last) = (format::count(alike.len() - 1), *anchor(last));
            message += &format!(" There are {more} more like it up to line {}{}.", draft.line(last), draft.on(last));
        }
        Some(draft.warning(topic, *anchor(longest), &message).during(draft.days(alike.iter().cloned())))
    };
    [earlier].into_iter().chain(latest.chunks(1)).filter_map(note).collect()
}

/// Returns the places whose value passes `test`, each as an event of its own.
fn places_where(values: &[f64], test: impl Fn(f64) -> bool) -> Vec<Event> {
    values.iter().enumerate().filter(|(_, value)| test(**value)).map(|(index, _)| index..=index).collect()
}

fn shown(value: f64) -> String {
    format::trimmed(value, if value.abs() < 1.0 { 6 } else { 4 })
}

fn non_positive_prices(draft: &Draft) -> Vec<Note> {
    let events = places_where(&draft.values, |price| price <= 0.0);
    report(draft, Topic::NonPositivePrices, &events, Event::start, &|event| {
        let (price, on) = (shown(draft.values[*event.start()]), draft.on(*event.start()));
        format!("the price is {price}{on}. A price at or below zero has no percentage return.")
    })
}

fn jumps(draft: &Draft, frequency: Frequency) -> Vec<Note> {
    let values = &draft.values;
    // Nearly every move is smaller than the smallest split, which is quick to see.
    let least = 1.5 * (1.0 - THREE_FOR_TWO_TOLERANCE);
    let is_large = |from: f64, to: f64| (to > least * from || from > least * to) && from > 0.0 && to > 0.0;
    let question = |index: usize| suspected_cause(values[index] / values[index - 1], frequency);
    let is_jump = |&index: &usize| is_large(values[index - 1], values[index]) && question(index).is_some();
    let events: Vec<Event> = (1..values.len()).filter(is_jump).map(|index| index..=index).collect();
    report(draft, Topic::Jumps, &events, Event::start, &|event| {
        let index = *event.start();
        let verb = if values[index] > values[index - 1] { "jumps" } else { "falls" };
        let (from, to, question) =
            (shown(values[index - 1]), shown(values[index]), question(index).unwrap_or_default());
        format!("the price {verb} from {from} to {to}{}. {question} It is counted as a real move.", draft.on(index))
    })
}

/// Returns the usual ratio of a split that is nearest to `ratio`, or to its inverse if it is below 1.
pub fn nearest_split(ratio: f64) -> f64 {
    let distance = |split: &f64| (ratio.ln().abs() - split.ln()).abs();
    SPLIT_RATIOS.into_iter().min_by(|left, right| distance(left).total_cmp(&distance(right))).unwrap_or(1.0)
}

/// Asks what a move by this ratio might be, unless it looks real.
fn suspected_cause(ratio: f64, frequency: Frequency) -> Option<String> {
    let (factor, split) = (ratio.max(1.0 / ratio), nearest_split(ratio));
    let is_near = |target: f64, tolerance: f64| (factor / target - 1.0).abs() < tolerance;
    if frequency > Frequency::Monthly && factor < LEAST_QUARTERLY_JUMP {
        return None;
    }
    Some(match (is_near(split, if split == 2.0 { TWO_FOR_ONE_TOLERANCE } else { SPLIT_TOLERANCE }), ratio < 1.0) {
        (true, true) => format!("Is that a {split}-for-1 split that the prices are not adjusted for?"),
        (true, false) => format!("Is that a 1-for-{split} reverse split that the prices are not adjusted for?"),
        (false, true) if is_near(1.5, THREE_FOR_TWO_TOLERANCE) && frequency <= Frequency::Daily => {
            "Is that a 3-for-2 split that the prices are not adjusted for?".to_owned()
        }
        _ if factor > LARGEST_MOVE => "Is that a split, a change of unit or a slip?".to_owned(),
        _ => return None,
    })
}

fn stale_prices(draft: &Draft) -> Vec<Note> {
    let (mut events, mut start) = (Vec::new(), 0);
    for run in draft.values.chunk_by(|one, next| one == next) {
        if run.len() >= STALE_RUN {
            events.push(start..=start + run.len() - 1);
        }
        start += run.len();
    }
    report(draft, Topic::StalePrices, &events, Event::start, &|event| {
        let (price, rows) = (shown(draft.values[*event.start()]), format::counted(event.clone().count(), "row"));
        format!(
            "the price stays at {price} for {rows}, starting{}. Stale prices understate risk.",
            draft.on_or_here(*event.start())
        )
    })
}

fn extreme_returns(draft: &Draft) -> Vec<Note> {
    let events = places_where(&draft.values, |value| value <= -1.0 || value > LARGEST_RETURN);
    report(draft, Topic::ExtremeReturns, &events, Event::start, &|event| {
        let (on, size) = (draft.on(*event.start()), format::percent(draft.values[*event.start()], 1));
        format!("the return{on} is {size}. Is the kind right, or is it a slip?")
    })
}

fn gaps(draft: &Draft, timeline: &Timeline) -> Vec<Note> {
    let events: Vec<Event> = timeline.gaps.iter().map(|&after| after - 1..=after).collect();
    report(draft, Topic::Gaps, &events, Event::end, &|event| {
        let (from, to) = (timeline.dates[*event.start()], timeline.dates[*event.end()]);
        let (days, period) =
            (format::counted(to.days().abs_diff(from.days()) as usize, "day"), timeline.frequency.period());
        format!("there is a gap of {days}, from {from} to {to}. The step across it counts as one {period}.")
    })
}
