//! Joins series on their common dates before any return is taken, and says what that cost.

use std::sync::Arc;

use super::{
    Basis, Extremes, Factor, Frequency, Kind, Market, Series, SeriesRole,
    calendar::{Overlap, Track},
};
use crate::basics::{Date, Domain, Error, Note, Result, Setting, Severity, Topic, choices, format, options, text};

pub const FROM: Setting =
    Setting { key: "from", label: "From", help: "The first date to use.", domain: Domain::Date, default: "" };
pub const TO: Setting = Setting {
    key: "to",
    label: "To",
    help: "The last date to use. Holdings are valued on it.",
    domain: Domain::Date,
    default: "",
};

choices! {
    /// The periods that series are reduced to.
    pub enum Resample {
        None = ("none", "As in the files"),
        Weekly = ("weekly", "Weekly"),
        Monthly = ("monthly", "Monthly"),
    }
}

pub const RESAMPLE: Setting = Setting {
    key: "resample",
    label: "Resample",
    help: "Keep the last price of each week or month. Returns are compounded and P&L is summed.",
    domain: Resample::DOMAIN,
    default: "none",
};
const FILL: Setting = Setting {
    key: "fill",
    label: "Dates that a series lacks",
    help: "Carrying a price forward keeps more dates, but invents returns of zero, which understate risk.",
    domain: Domain::Choice(&[("none", "Leave them out"), ("forward", "Carry the last price forward")]),
    default: "none",
};

options! {
    /// Which dates of the series are used, and how they are matched.
    #[derive(Copy)]
    pub struct Alignment {
        from: Option<Date> = FROM,
        to: Option<Date> = TO,
        resample: Resample = RESAMPLE,
        /// Whether a series' last price is carried over the dates that it lacks.
        is_filled: bool = FILL,
    }
}

impl Market {
    /// Aligns `series`, which become the factors in the same order.
    pub fn align(series: &[&Series], alignment: &Alignment) -> Result<Self> {
        let Alignment { from, to, resample, is_filled } = *alignment;
        check_datedness(series, alignment)?;
        let mut notes = Vec::new();
        let step = step(series, resample, &mut notes);

        let tracks: Vec<Track> = series.iter().map(|series| Track::new(series, from, to, step)).collect();
        if let Some(empty) = tracks.iter().find(|track| track.rows.is_empty()) {
            return Err(outside_range(empty.series));
        }
        let overlap = Overlap::of(&tracks);

        let slots = if is_filled { &overlap.any } else { &overlap.common };
        // The first return of a return series needs no earlier row, unless a price sets the start.
        let keeps_first = series.iter().all(|series| series.kind != Kind::Price);
        if slots.len() + usize::from(keeps_first) < 3 {
            return Err(too_little(&tracks, slots.len()));
        }
        notes.extend(shortening_notes(&tracks));
        notes.extend(gap_note(&tracks, &overlap, is_filled));

        let mut latest: Vec<Date> = Vec::new();
        let mut factors = Vec::with_capacity(tracks.len());
        for alike in tracks.chunk_by(Track::is_like) {
            let track = &alike[0];
            let ends = track.ends(slots);
            if let Some(dates) = track.series.dates.as_deref() {
                latest.resize(ends.len(), dates[0]);
                for (date, end) in latest.iter_mut().zip(&ends) {
                    *date = dates[end - 1].max(*date);
                }
            }
            let is_whole = ends.iter().copied().eq(1..track.series.values.len() + 1);
            factors.extend(alike.iter().map(|track| factor(track, &ends, is_whole, keeps_first)));
        }
        let mut dates = series[0].dates.is_some().then_some(latest);
        let frequency = Frequency::of(dates.as_deref()).max(if dates.is_some() { step } else { Frequency::Undated });
        if let Some(dates) = dates.as_mut().filter(|_| keeps_first) {
            dates.insert(0, Date::from_days(i64::from(dates[0].days()) - 1).unwrap_or(dates[0]));
        }
        Ok(Self { dates, frequency, factors, notes, is_assumed: false })
    }
}

/// Makes a track's factor. `is_whole` says that each of the series' rows is a slot of its own.
fn factor(track: &Track, ends: &[usize], is_whole: bool, keeps_first: bool) -> Factor {
    let Series { name, file, kind, values, extremes, .. } = track.series;
    if *kind == Kind::Price {
        let levels = if is_whole { values.clone() } else { Arc::new(ends.iter().map(|end| values[end - 1]).collect()) };
        let mut factor = Factor::from_prices(name, file, levels);
        factor.ranges = extremes.as_ref().map(|extremes| {
            ends.windows(2).map(|pair| Extremes::over(extremes[pair[0]..pair[1]].iter().copied()).range()).collect()
        });
        return factor;
    }
    if is_whole {
        return Factor::from_flows(name, file, *kind, values[usize::from(!keeps_first)..].to_vec());
    }
    let basis = if *kind == Kind::Pnl { Basis::Change } else { Basis::Simple };
    let total = |start: usize, end: usize| values[start..end].iter().fold(0.0, |sum, flow| basis.chain(sum, *flow));
    let first = keeps_first.then(|| {
        let slot = track.slot(ends[0] - 1);
        total(track.rows.clone().find(|row| track.slot(*row) == slot).unwrap_or(ends[0] - 1), ends[0])
    });
    let flows = first.into_iter().chain(ends.windows(2).map(|pair| total(pair[0], pair[1])));
    Factor::from_flows(name, file, *kind, flows.collect())
}

/// Refuses what needs dates where a series has none. Undated series can only be laid side by side, row for row.
fn check_datedness(series: &[&Series], alignment: &Alignment) -> Result<()> {
    let Some(undated) = series.iter().find(|series| series.dates.is_none()) else { return Ok(()) };
    let misfit = series.iter().find(|other| other.dates.is_some() || other.values.len() != undated.values.len());
    if let Some(other) = misfit {
        return Err(Error::data(format!(
            "{} has no dates, so its {} cannot be lined up with the {} of {}. Add a date column, or hold \
             one of them alone.",
            undated.name,
            format::counted(undated.values.len(), "value"),
            format::count(other.values.len()),
            other.name
        ))
        .in_file(&undated.file));
    }
    let dated = [
        (FROM, alignment.from.is_some()),
        (TO, alignment.to.is_some()),
        (RESAMPLE, alignment.resample != Resample::None),
    ];
    let Some((setting, _)) = dated.into_iter().find(|(_, is_set)| *is_set) else { return Ok(()) };
    let message = text!("{} has no dates, so the setting {} cannot apply. Clear it.", undated.name, setting.named());
    Err(Error::setting(message).in_file(&undated.file).offer("Clear it", setting.key, ""))
}

/// Returns the slots to join on: days, unless resampling or a coarser series calls for more.
fn step(series: &[&Series], resample: Resample, notes: &mut Vec<Note>) -> Frequency {
    let asked = match resample {
        Resample::Weekly => Frequency::Weekly,
        Resample::Monthly => Frequency::Monthly,
        Resample::None => Frequency::Daily,
    };
    let alike = series.chunk_by(|one, other| one.shares_dates(other));
    let mut frequencies: Vec<_> =
        alike.map(|alike| (Frequency::of(alike[0].dates.as_deref()), &alike[0].name)).collect();
    frequencies.sort_by_key(|(frequency, _)| *frequency);
    match frequencies[..] {
        [(finest, fine), .., (coarsest, coarse)] if finest < coarsest && asked < coarsest => {
            notes.push(Note::warning(
                Topic::Alignment,
                format!(
                    "{coarse} is {} and {fine} is {}, so all series were reduced to their last value in each {}.",
                    coarsest.adjective(),
                    finest.adjective(),
                    coarsest.period()
                ),
            ));
            coarsest
        }
        _ => asked,
    }
}

fn span(series: &Series) -> String {
    match series.dates.as_deref() {
        Some([first, .., last]) => format!("{} runs from {first} to {last}", series.name),
        _ => format!("{} has {}", series.name, format::counted(series.values.len(), "value")),
    }
}

fn outside_range(series: &Series) -> Error {
    Error::data(format!("The date range holds no data: {}. Widen the range (from, to).", span(series)))
        .in_file(&series.file)
        .offer("Clear the start", FROM.key, "")
        .offer("Clear the end", TO.key, "")
}

fn too_little(tracks: &[Track], count: usize) -> Error {
    let late = tracks.iter().max_by_key(|track| track.first_slot());
    let early = tracks.iter().min_by_key(|track| track.last_slot());
    match late.zip(early) {
        Some((late, early)) if tracks.len() > 1 && !std::ptr::eq(late, early) => {
            let error = Error::data(format!(
                "The series have {} in common, and VaR needs at least two returns: {}, and {}. \
                 Use series that cover the same dates, or hold fewer of them.",
                format::counted(count, "date"),
                span(early.series),
                span(late.series)
            ));
            if late.first_slot() < early.last_slot() {
                error.offer("Match by month", RESAMPLE.key, Resample::Monthly.id())
            } else {
                error
            }
        }
        Some((only, _)) => Error::data(format!(
            "VaR needs at least two returns, and only {} of {} can be used. Give a longer history or \
             widen the date range.",
            format::counted(count, "value"),
            only.series.name
        ))
        .in_file(&only.series.file),
        None => Error::data("There is no series to work on. Load a price file."),
    }
}

fn shortening_notes(tracks: &[Track]) -> Vec<Note> {
    let mut notes = Vec::new();
    let mut name = |short: Option<&Track>, long: Option<&Track>, is_start: bool| {
        let (short, long) = short.zip(long)?;
        let edge = |track: &Track| if is_start { track.rows.start } else { track.rows.end - 1 };
        let limit = short.slot(edge(short));
        let lost = match is_start {
            true => long.rows.clone().position(|row| long.slot(row) >= limit),
            false => long.rows.clone().rev().position(|row| long.slot(row) <= limit),
        };
        let lost = Some(lost.unwrap_or(long.rows.len())).filter(|lost| *lost > 0)?;
        let message = format!(
            "{} shortens the history: it {} on {}, so {} of {} {} left out{}.",
            short.series.name,
            if is_start { "starts" } else { "ends" },
            short.date(edge(short))?,
            format::counted(lost, if is_start { "earlier value" } else { "later value" }),
            long.series.name,
            if lost == 1 { "is" } else { "are" },
            if is_start { "" } else { " and holdings are valued no later than that date" },
        );
        // A new day that one file lacks would otherwise pass unseen.
        let is_warning = lost > 5 || (!is_start && short.series.file != long.series.file);
        // A late start bears only on a window that reaches back to it, and an early end on all.
        let start = short.date(edge(short)).filter(|_| is_start).map(|date| date..=date);
        notes.push(Note::new(Topic::Alignment, Severity::warning_if(is_warning), message).during(start));
        Some(())
    };
    // A table of rates is there to convert, and what it has to spare is no loss.
    let is_rate = |track: &&Track| track.series.role == SeriesRole::ExchangeRate;
    let is_all_rates = tracks.iter().all(|track| is_rate(&track));
    let wanted = || tracks.iter().filter(|track| is_all_rates || !is_rate(track));
    name(tracks.iter().max_by_key(|track| track.first_slot()), wanted().min_by_key(|track| track.first_slot()), true);
    name(tracks.iter().min_by_key(|track| track.last_slot()), wanted().max_by_key(|track| track.last_slot()), false);
    notes
}

fn gap_note(tracks: &[Track], overlap: &Overlap, is_filled: bool) -> Option<Note> {
    let gaps = overlap.any.len() - overlap.common.len();
    let (sparsest, count) = tracks.iter().zip(&overlap.counts).min_by_key(|(_, count)| **count).filter(|_| gaps > 0)?;
    let cause = format!(
        "The series do not all have a value on {} ({} lacks {}).",
        format::counted(gaps, "date"),
        sparsest.series.name,
        format::count(overlap.any.len() - count)
    );
    Some(if is_filled {
        Note::warning(
            Topic::Alignment,
            format!("{cause} Its last price was carried forward, which counts as a return of zero."),
        )
    } else {
        Note::info(
            Topic::Alignment,
            format!("{cause} Those dates are left out, and each return runs from one common date to the next."),
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::basics::Options;

    /// Observations are days after Monday 2024-01-01 with their values.
    fn series(name: &str, kind: Kind, observations: &[(i64, f64)]) -> Series {
        Series {
            name: name.to_owned(),
            file: "test.csv".to_owned(),
            column: name.to_owned(),
            kind,
            dates: observations.iter().map(|(day, _)| Date::from_days(19_723 + day)).collect(),
            values: Arc::new(observations.iter().map(|(_, value)| *value).collect()),
            ..Series::default()
        }
    }

    fn set(key: &str, value: &str) -> Alignment {
        let mut alignment = Alignment::default();
        alignment.set(key, value).unwrap();
        alignment
    }

    #[test]
    fn returns_are_taken_after_the_join() {
        let full = series("A", Kind::Price, &[(0, 10.0), (1, 11.0), (2, 12.0), (3, 15.0)]);
        let gappy = series("B", Kind::Price, &[(0, 4.0), (2, 5.0), (3, 6.0)]);
        let market = Market::align(&[&full, &gappy], &Alignment::default()).unwrap();
        assert_eq!(market.moves(0, Basis::Change, 0..2).unwrap(), [2.0, 3.0]);
        assert_eq!(
            market.notes[0].message,
            "The series do not all have a value on 1 date (B lacks 1). Those dates are left out, and each return runs \
             from one common date to the next."
        );

        let filled = Market::align(&[&full, &gappy], &set("fill", "forward")).unwrap();
        assert_eq!(filled.moves(1, Basis::Change, 0..3).unwrap(), [0.0, 1.0, 1.0]);
        assert!(filled.notes[0].is_warning());
    }

    #[test]
    fn returns_compound_across_a_date_that_a_price_lacks() {
        let price = series("A", Kind::Price, &[(0, 4.0), (2, 5.0), (3, 6.0)]);
        let returns = series("B", Kind::Return, &[(0, 0.9), (1, 0.5), (2, 0.5), (3, -0.25)]);
        let market = Market::align(&[&price, &returns], &Alignment::default()).unwrap();
        assert_eq!(market.moves(1, Basis::Simple, 0..2).unwrap(), [1.25, -0.25]);
    }

    #[test]
    fn resampling_keeps_last_prices_and_sums_profits() {
        let observations = [(0, 1.0), (4, 2.0), (7, 3.0), (10, 4.0), (14, 5.0)];
        let weekly = |kind| Market::align(&[&series("A", kind, &observations)], &set("resample", "weekly")).unwrap();
        assert_eq!(*weekly(Kind::Price).factors[0].levels, [2.0, 4.0, 5.0]);
        assert_eq!(weekly(Kind::Price).frequency, Frequency::Weekly);
        assert_eq!(weekly(Kind::Pnl).moves(0, Basis::Change, 0..3).unwrap(), [3.0, 7.0, 5.0]);
    }

    #[test]
    fn a_range_spans_every_row_of_its_period() {
        let mut prices = series("A", Kind::Price, &[(0, 10.0), (1, 11.0), (2, 12.0), (3, 12.0), (7, 13.0)]);
        let bars = [(99.0, 1.0), (11.5, 8.0), (16.0, 11.0), (13.0, 0.0), (15.0, 12.0)];
        prices.extremes = Some(bars.map(|(high, low)| Extremes::new(high, low)).into());
        let gappy = series("B", Kind::Price, &[(0, 4.0), (2, 5.0), (3, 6.0), (7, 6.0)]);
        let market = Market::align(&[&prices, &gappy], &Alignment::default()).unwrap();
        let ranges = market.factors[0].ranges.as_deref().unwrap();
        assert_eq!((ranges.len(), ranges[0], ranges[1].is_nan(), ranges[2]), (3, 2_f64.ln(), true, 1.25_f64.ln()));
        assert_eq!(market.factors[1].ranges, None);
    }

    #[test]
    fn prices_that_lose_no_row_are_not_copied() {
        let full = series("A", Kind::Price, &[(0, 10.0), (1, 11.0), (2, 12.0), (3, 15.0)]);
        let gappy = series("B", Kind::Price, &[(0, 4.0), (2, 5.0), (3, 6.0)]);
        let market = Market::align(&[&full, &gappy], &Alignment::default()).unwrap();
        assert_eq!(*market.factors[0].levels, [10.0, 12.0, 15.0]);
        assert!(Arc::ptr_eq(&market.factors[1].levels, &gappy.values));
    }

    #[test]
    fn a_date_range_includes_its_ends() {
        let prices = series("A", Kind::Price, &[(0, 1.0), (1, 2.0), (2, 3.0), (3, 4.0), (4, 5.0)]);
        let range = Alignment { to: Date::new(2024, 1, 4), ..set("from", "2024-01-02") };
        assert_eq!(*Market::align(&[&prices], &range).unwrap().factors[0].levels, [2.0, 3.0, 4.0]);
        let error = Market::align(&[&prices], &set("from", "2025-01-01")).unwrap_err();
        assert_eq!(
            error.message,
            "The date range holds no data: A runs from 2024-01-01 to 2024-01-05. Widen the range (from, to)."
        );
    }

    #[test]
    fn a_late_start_bears_only_on_a_window_that_reaches_back_to_it() {
        let long = series("A", Kind::Price, &[(0, 1.0), (1, 2.0), (2, 3.0), (3, 4.0), (4, 5.0)]);
        let short = series("B", Kind::Price, &[(1, 1.0), (2, 2.0), (3, 3.0)]);
        let market = Market::align(&[&long, &short], &Alignment::default()).unwrap();
        let bearing = |first| market.notes.iter().map(|note| market.bears(note, first)).collect::<Vec<_>>();
        assert_eq!([bearing(0), bearing(1)], [[true, true], [false, true]]);
    }

    #[test]
    fn series_that_never_meet_are_both_named() {
        let early = series("Early", Kind::Price, &[(0, 1.0), (1, 2.0), (2, 3.0)]);
        let late = series("Late", Kind::Price, &[(7, 1.0), (8, 2.0), (9, 3.0)]);
        let message = Market::align(&[&early, &late], &Alignment::default()).unwrap_err().to_string();
        assert!(message.contains("Early runs from 2024-01-01") && message.contains("Late runs from 2024-01-08"));
    }
}
