//! Whether a column's dates put the day, the month or the year first, and which century they are in.

use crate::{
    basics::{Date, Error, Note, Result, Topic},
    import::{
        cell::date::{Order, Written},
        container::grid::quoted,
        overrides::DATE_ORDER,
    },
};

/// An order that was set may fail on one date, and on one more for each run of this many rows.
const ROWS_PER_MISFIT: usize = 50;
/// Dates are in mixed orders if every order fails on more than one in this many.
const ROWS_PER_MIXED_DATE: usize = 100;
/// A steady calendar's longest gap is at most this many usual ones.
const STEADY_GAP_MULTIPLE: u32 = 5;
/// With day and month swapped, the longest gap is more than this many usual ones.
const BROKEN_GAP_MULTIPLE: u32 = 100;
/// An order loses to another if it goes backwards more than this many times as often.
const REVERSAL_MULTIPLE: usize = 4;
/// A usual gap of more days than this suggests that a day was taken for the year.
const YEARLY_GAP: u32 = 300;
/// The year comes first only if that gives a usual gap of at most this many days.
const WEEKLY_GAP: u32 = 7;

/// The text and line of the cell at an index.
pub type Place<'a> = &'a dyn Fn(usize) -> (&'a str, usize);

pub struct Resolved {
    pub dates: Vec<Option<Date>>,
    /// The order of day and month, or none where no cell leaves it open.
    pub order: Option<Order>,
}

/// Reads the order from a pattern such as "Date (DD/MM/YYYY)".
pub fn in_heading(heading: &str) -> Option<Order> {
    let letters = heading.to_lowercase().replace(['/', '-', '.'], "");
    let patterns = [("yymmdd", Order::Ymd), ("ddmmyy", Order::Dmy), ("mmddyy", Order::Mdy)];
    patterns.into_iter().find(|(pattern, _)| letters.contains(pattern)).map(|(_, order)| order)
}

pub fn resolve(
    written: &[Option<Written>],
    place: Place,
    chosen: Option<Order>,
    hint: Option<Order>,
    notes: &mut Vec<Note>,
) -> Result<Resolved> {
    refuse_yearless(written, place)?;
    let first_open = written.iter().position(|one| one.is_some_and(|one| one.is_open()));
    let order = match (chosen, first_open) {
        (_, None) => None,
        (Some(order), Some(_)) => Some(check_chosen(written, place, order)?),
        (None, Some(first)) => Some(decide(written, first, place, hint, notes)?),
    };
    Ok(Resolved { dates: dates(written, order.unwrap_or(Order::Ymd)), order })
}

/// Reads expiries and maturities, which lie ahead and come in no order.
pub fn of_deadlines(written: &[Option<Written>], place: Place, chosen: Option<Order>) -> Result<Vec<Option<Date>>> {
    let order = match (chosen, written.iter().position(|one| one.is_some_and(|one| one.is_open()))) {
        (_, None) => Order::Ymd,
        (Some(order), _) => order,
        (None, Some(first)) => {
            let orders = fitting(written, place)?;
            let likely = orders.iter().copied().filter(|order| *order != Order::Ymd || orders.len() == 1);
            one_of(likely.collect(), written, first, place)?
        }
    };
    Ok(written.iter().map(|one| one.as_ref()?.date_from(order, 1990)).collect())
}

/// Refuses days with no year, such as "Jan 02" and "Jan 03", which are not the Januaries of 2002 and 2003.
fn refuse_yearless(written: &[Option<Written>], place: Place) -> Result<()> {
    let short_month = |one: &Option<Written>| {
        one.filter(|one| one.is_month() && one.has_short_year(Order::Ymd))?.date(Order::Ymd).map(Date::year_month_day)
    };
    let months: Vec<_> = written.iter().filter_map(short_month).collect();
    let same_month = months.windows(2).filter(|pair| pair[0].1 == pair[1].1 && pair[0].0 != pair[1].0).count();
    if same_month * 2 < months.len().max(1) {
        return Ok(());
    }
    let (cell, line) = place(written.iter().position(|one| short_month(one).is_some()).unwrap_or(0));
    Err(Error::file(format!("The date {} has no year. Write dates in full, as 2024-01-31.", quoted(cell)))
        .at_line(line))
}

/// Reads the dates, keeping a history that runs from "12/31/39" to "01/02/40" in one century.
fn dates(written: &[Option<Written>], order: Order) -> Vec<Option<Date>> {
    let mut dates: Vec<Option<Date>> = written.iter().map(|one| one.as_ref()?.date(order)).collect();
    let short = || {
        written
            .iter()
            .zip(&dates)
            .filter(|(one, _)| one.is_some_and(|one| one.has_short_year(order)))
            .filter_map(|(_, date)| *date)
    };
    if !short().zip(short().skip(1)).any(|(one, next)| one.days().abs_diff(next.days()) > 98 * 365) {
        return dates;
    }
    let mut is_seen = [false; 100];
    short().for_each(|date| is_seen[date.year_month_day().0 as usize % 100] = true);
    let earliest = (1900..1940).rev().take_while(|year| is_seen[*year as usize % 100]).last().unwrap_or(1940);
    for (date, one) in dates.iter_mut().zip(written) {
        *date = one.and_then(|one| one.date_from(order, earliest));
    }
    dates
}

/// Returns the cells that are dates in some order, but not in this one.
fn unreadable(written: &[Option<Written>], order: Order) -> impl Iterator<Item = usize> {
    let is_misfit = move |one: &Written| one.is_open() && one.date(order).is_none();
    (0..written.len()).filter(move |&index| written[index].as_ref().is_some_and(is_misfit))
}

fn words(order: Order) -> &'static str {
    ["day first", "month first", "year first"][order as usize]
}

fn check_chosen(written: &[Option<Written>], place: Place, order: Order) -> Result<Order> {
    let Some(index) = unreadable(written, order)
        .next()
        .filter(|_| unreadable(written, order).count() > 1 + written.len() / ROWS_PER_MISFIT)
    else {
        return Ok(order);
    };
    let (cell, line) = place(index);
    let error =
        Error::setting(format!("{} is not a date with the {}. Change the date order.", quoted(cell), words(order)));
    let fitting = Order::ALL.iter().copied().filter(|&other| unreadable(written, other).next().is_none());
    Err(fitting.fold(error.at_line(line), |error, other| {
        error.offer(format!("Read {}", words(other)), DATE_ORDER.key, other.id())
    }))
}

/// How like a calendar the dates are under one order.
struct Regularity {
    order: Order,
    /// The count of steps against the main direction.
    reversals: usize,
    usual_gap: u32,
    longest_gap: u32,
}

impl Regularity {
    fn new(written: &[Option<Written>], order: Order) -> Self {
        let days: Vec<i32> = dates(written, order).into_iter().flatten().map(Date::days).collect();
        let steps: Vec<i32> = days.windows(2).map(|pair| pair[1] - pair[0]).filter(|step| *step != 0).collect();
        let rising = steps.iter().filter(|step| **step > 0).count();
        let mut gaps: Vec<u32> = steps.iter().map(|step| step.unsigned_abs()).collect();
        gaps.sort_unstable();
        let gap = |index: usize| gaps.get(index).copied().unwrap_or(1);
        let last = gaps.len().saturating_sub(1);
        Self { order, reversals: rising.min(steps.len() - rising), usual_gap: gap(last / 2), longest_gap: gap(last) }
    }

    fn beats(&self, other: &Self) -> bool {
        let is_steady = self.reversals == 0 && self.longest_gap <= STEADY_GAP_MULTIPLE * self.usual_gap;
        (other.reversals > 0 && other.reversals > REVERSAL_MULTIPLE * self.reversals && self.usual_gap <= YEARLY_GAP)
            || (is_steady && self.usual_gap <= YEARLY_GAP && other.longest_gap > BROKEN_GAP_MULTIPLE * other.usual_gap)
            || (other.order == Order::Ymd && other.usual_gap > YEARLY_GAP && self.usual_gap <= YEARLY_GAP)
            || (self.order == Order::Ymd && other.usual_gap > YEARLY_GAP && self.usual_gap <= WEEKLY_GAP)
    }
}

/// Returns the orders under which the most cells are dates.
fn fitting(written: &[Option<Written>], place: Place) -> Result<Vec<Order>> {
    let counts: Vec<usize> = Order::ALL.iter().map(|&order| unreadable(written, order).count()).collect();
    let fewest = counts.iter().copied().min().unwrap_or(0);
    let orders: Vec<Order> = Order::ALL.iter().copied().filter(|&order| counts[order as usize] == fewest).collect();
    if fewest > written.len() / ROWS_PER_MIXED_DATE { Err(mixed(written, place, orders[0])) } else { Ok(orders) }
}

fn decide(
    written: &[Option<Written>],
    first: usize,
    place: Place,
    hint: Option<Order>,
    notes: &mut Vec<Note>,
) -> Result<Order> {
    let orders = fitting(written, place)?;
    if let Some(order) = hint.filter(|hint| orders.contains(hint)).or((orders.len() == 1).then(|| orders[0])) {
        return Ok(order);
    }
    let shapes: Vec<Regularity> = orders.iter().map(|&order| Regularity::new(written, order)).collect();
    let unbeaten = shapes.iter().filter(|shape| !shapes.iter().any(|other| other.beats(shape)));
    let left: Vec<Order> = unbeaten.map(|shape| shape.order).collect();
    let order = one_of(if left.is_empty() { orders.clone() } else { left }, written, first, place)?;
    if let Some(index) = first_difference(written, &orders) {
        let (cell, line) = place(index);
        let reading = format!("{} is {}", quoted(cell), shown(written[index], order));
        let message = format!(
            "Dates were read {}, which fits the file best: {reading}. If that is wrong, set the date order.",
            words(order)
        );
        notes.push(Note::info(Topic::Dates, message).at_line(line));
    }
    Ok(order)
}

fn first_difference(written: &[Option<Written>], orders: &[Order]) -> Option<usize> {
    written
        .iter()
        .position(|one| one.is_some_and(|one| orders.iter().any(|&order| one.date(order) != one.date(orders[0]))))
}

fn shown(written: Option<Written>, order: Order) -> String {
    written.and_then(|one| one.date(order)).map_or("no date".to_owned(), |date| date.to_string())
}

/// Returns the order, if the choice among those left makes no difference; otherwise a question.
fn one_of(orders: Vec<Order>, written: &[Option<Written>], first: usize, place: Place) -> Result<Order> {
    // Where dates are written with points, the day comes first.
    if orders.contains(&Order::Dmy) && written[first].is_some_and(|one| one.is_dotted()) {
        return Ok(Order::Dmy);
    }
    let Some(index) = first_difference(written, &orders) else { return Ok(orders[0]) };
    let (cell, line) = place(index);
    let readings: Vec<String> = orders.iter().map(|&order| shown(written[index], order)).collect();
    let message = format!(
        "The date {} could be {}: nothing in the file tells the day from the month. Say which order it uses.",
        quoted(cell),
        readings.join(" or ")
    );
    let offer = |error: Error, (order, reading): (Order, &String)| {
        error.offer(format!("Read {}: {reading}", words(order)), DATE_ORDER.key, order.id())
    };
    Err(orders.into_iter().zip(&readings).fold(Error::file(message).at_line(line), offer))
}

/// Returns the error for dates in several orders, as when a spreadsheet has converted half of them.
fn mixed(written: &[Option<Written>], place: Place, best: Order) -> Error {
    let (cell, line) = place(unreadable(written, best).next().unwrap_or(0));
    let message = format!(
        "{} is not a date with the {}, as others in its column are. Write all dates one way, such as 2024-01-31.",
        quoted(cell),
        words(best)
    );
    Error::file(message).at_line(line)
}
