//! Doubtful data. Each finding is a question for the reader; nothing here changes a value.

use super::draft::Draft;
use crate::stats::lanes::{self, Lanes};
use crate::{
    basics::{Date, format},
    import::findings::Findings,
    market::{Frequency, Kind, SeriesRole},
};

/// The most notes that one series gets on one topic.
const PER_SERIES: usize = 3;
/// This many equal prices in a row are called stale.
const STALE_RUN: usize = 5;

/// A smaller ratio of two prices is never asked about.
const LEAST_JUMP: f64 = 1.45;
const NO_PRICE: &str = "prices at or below zero";
const JUMPS: &str = "jumps that may be splits";
const STALE: &str = "stale prices";
/// Doubts that do not apply to a series that serves as a rate.
pub const PRICE_TOPICS: [&str; 3] = [NO_PRICE, JUMPS, STALE];

fn shown(value: f64) -> String {
    format::trimmed(value, if value.abs() < 1.0 { 6 } else { 4 })
}

/// Reports the first few of `places`, and counts the rest in the last note.
fn report(
    draft: &Draft,
    topic: &'static str,
    places: &[usize],
    describe: &dyn Fn(usize) -> String,
    findings: &mut Findings,
) {
    for (rank, &index) in places.iter().take(PER_SERIES).enumerate() {
        let mut message = describe(index);
        if rank + 1 == PER_SERIES && places.len() > PER_SERIES {
            let last = places[places.len() - 1];
            message += &format!(
                " There are {} more like it, the last{} (line {}).",
                format::count(places.len() - PER_SERIES),
                draft.on(last),
                draft.line(last)
            );
        }
        findings.add(topic, draft.warning(index, &message));
    }
}

pub fn check_values(draft: &Draft, frequency: Frequency, findings: &mut Findings) {
    match draft.unit.kind() {
        // A yield may double, stand still or go below zero.
        Kind::Price if draft.series_role == SeriesRole::Yield => {}
        Kind::Price => check_prices(draft, frequency, findings),
        Kind::Return => check_returns(draft, findings),
        Kind::Pnl => {}
    }
}

/// How many of the first prices are above zero, with no jump and no three equal. Most series pass whole.
fn uneventful(values: &[f64]) -> usize {
    let (room, count) = lanes::fold_threes(
        values,
        Lanes::splat(1.0),
        #[inline(always)]
        |room, [first, second, third]| {
            let movement = (second - first).abs() + (third - second).abs();
            room.min(first * LEAST_JUMP - second).min(second * LEAST_JUMP - first).min(movement)
        },
    );
    if room.least() > 0.0 { count } else { 0 }
}

fn check_prices(draft: &Draft, frequency: Frequency, findings: &mut Findings) {
    let values = &draft.values;
    // A stale run may begin on the last price that passed.
    let first = uneventful(values).saturating_sub(1);
    let (mut at_or_below_zero, mut moves) = (Vec::new(), Vec::new());
    let (mut run, mut longest, mut previous) = (0, (0, 0), values[first]);
    for (index, &value) in values.iter().enumerate().skip(first) {
        if value <= 0.0 {
            at_or_below_zero.push(index);
        } else if previous > 0.0 && (value > LEAST_JUMP * previous || previous > LEAST_JUMP * value) {
            moves.push(index);
        }
        run = if value == previous { run + 1 } else { 1 };
        if run > longest.0 {
            longest = (run, index);
        }
        previous = value;
    }
    let describe = |index: usize| {
        format!(
            "the price is {}{}. A price at or below zero has no percentage return.",
            shown(values[index]),
            draft.on(index)
        )
    };
    report(draft, NO_PRICE, &at_or_below_zero, &describe, findings);
    moves.retain(|&index| suspicion(values[index] / values[index - 1], frequency).is_some());
    let describe = |index: usize| {
        let (before, after) = (values[index - 1], values[index]);
        let question = suspicion(after / before, frequency).unwrap_or_default();
        let verb = if after > before { "jumps" } else { "falls" };
        format!(
            "the price {verb} from {} to {}{}. {question} It is counted as a real move.",
            shown(before),
            shown(after),
            draft.on(index)
        )
    };
    report(draft, JUMPS, &moves, &describe, findings);
    let (length, end) = longest;
    if length >= STALE_RUN {
        let start = end + 1 - length;
        let (price, length) = (shown(values[end]), format::counted(length, "row"));
        let message = format!(
            "the price stays at {price} for {length}, starting{}. Stale prices understate risk.",
            draft.on(start)
        );
        findings.add(STALE, draft.warning(start, &message.replace("starting.", "starting here.")));
    }
}

/// What a move by this ratio might be, other than real.
fn suspicion(ratio: f64, frequency: Frequency) -> Option<String> {
    const SPLITS: [f64; 14] = [2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 10.0, 15.0, 20.0, 25.0, 30.0, 40.0, 50.0];
    let factor = ratio.max(1.0 / ratio);
    let is_near = |target: f64, tolerance: f64| (factor / target - 1.0).abs() < tolerance;
    // Over a quarter or a year, doubling and halving are ordinary.
    if frequency > Frequency::Monthly && factor < 3.7 {
        return None;
    }
    let nearest =
        SPLITS.into_iter().min_by(|left, right| (factor / left).ln().abs().total_cmp(&(factor / right).ln().abs()))?;
    Some(match (is_near(nearest, if nearest > 2.0 { 0.12 } else { 0.07 }), ratio < 1.0) {
        (true, true) => format!("Is that a {nearest}-for-1 split that the prices are not adjusted for?"),
        (true, false) => format!("Is that a 1-for-{nearest} reverse split that the prices are not adjusted for?"),
        (false, true) if is_near(1.5, 0.02) && frequency <= Frequency::Daily => {
            "Is that a 3-for-2 split that the prices are not adjusted for?".to_owned()
        }
        _ if factor > 2.0 => "Is that a split, a change of unit or a slip?".to_owned(),
        _ => return None,
    })
}

fn check_returns(draft: &Draft, findings: &mut Findings) {
    let values = &draft.values;
    let extreme: Vec<usize> = (0..values.len()).filter(|&index| values[index] <= -1.0 || values[index] > 3.0).collect();
    let describe = |index: usize| {
        format!(
            "the return{} is {}. Is the kind right, or is it a slip?",
            draft.on(index),
            format::percent(values[index], 1)
        )
    };
    report(draft, "extreme returns", &extreme, &describe, findings);
}

pub fn report_gaps(draft: &Draft, dates: &[Date], gaps: &[usize], frequency: Frequency, findings: &mut Findings) {
    let describe = |index: usize| {
        let (from, to) = (dates[index - 1], dates[index]);
        let days = format::counted(to.days().abs_diff(from.days()) as usize, "day");
        format!(
            "there is a gap of {days}, from {from} to {to}. The step across it counts as one {}.",
            frequency.period()
        )
    };
    report(draft, "long gaps", gaps, &describe, findings);
}
