//! Why the risk is not what it was. It goes from then to now in three steps, which therefore add up:
//! first the holdings change, then their prices, and last the history that the method learns from.

use serde::{Deserialize, Serialize};

use super::attribution::Gauge;
use crate::{
    analysis::{Case, Inputs, Role, Session, Task, estimate::Risk, holdings::HOME_CURRENCY, saved},
    basics::{Date, Domain, Error, Result, Setting},
    market::TO,
    methods::Refit,
    portfolio::{Contract, Position},
};

pub const SINCE: Setting = Setting {
    key: "changed-since",
    label: "Compare with",
    help: "The date to compare today's risk with, on the same holdings. By default the one before the last.",
    domain: Domain::Date,
    default: "",
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Changes {
    /// The file of the saved analysis that is compared with, if one is.
    pub analysis: Option<String>,
    pub since: String,
    pub before: Risk,
    pub after: Risk,
    pub trades: Risk,
    pub prices: Risk,
    pub volatility: Risk,
    /// The change in each holding's component, the largest first. These too add up.
    pub positions: Vec<Mover>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Mover {
    pub name: String,
    pub change: Risk,
}

impl Session {
    pub fn earlier_file(&self) -> Option<&crate::analysis::DataFile> {
        self.files().filter(|file| file.role == Role::Earlier).last()
    }

    /// As a job. Without `by_holding` it takes three forecasts, and with it four more for each holding.
    pub fn changes(&self, case: &Case, inputs: &Inputs, by_holding: bool) -> Option<Result<Changes>> {
        self.outcome(Task::Changes { by_holding }, &inputs.for_method(case.method, &[SINCE]))
    }
}

/// The analysis as it stood on `date`, with as much of its window as there was.
fn gauge_on(session: &Session, inputs: &Inputs, date: Date) -> Result<Gauge> {
    let dated = Inputs { window: None, ..inputs.clone() }.with(&TO, &date.to_string());
    let available = session.case(&dated)?.market.periods();
    Gauge::new(session, &Inputs { window: inputs.window.map(|window| window.min(available)), ..dated })
}

/// A volatility that today's price implies must not be implied anew from another day's.
fn with_volatilities(case: &Case, inputs: &Inputs) -> Inputs {
    let mut positions = case.positions.clone();
    for (position, holding) in positions.iter_mut().zip(&case.book.holdings) {
        if let (Contract::Option { volatility_scale, .. }, None) = (holding.contract, holding.factors[1]) {
            position.terms.insert("volatility".to_owned(), volatility_scale.to_string());
        }
    }
    if inputs.holdings.is_empty() { inputs.clone() } else { Inputs { holdings: positions, ..inputs.clone() } }
}

/// The saved analysis on its own files, measured as today's is.
fn saved_gauge(name: &str, bytes: &[u8], case: &Case, inputs: &Inputs) -> Result<(Gauge, Inputs)> {
    let (mut files, own) = saved::open(name, bytes)?;
    files.retain(|file| file.role == Role::History);
    let mut session = Session::default();
    session.set_files(files)?;
    let mut settings = session.as_on_the_page(&own).for_method(case.method, &[]).settings;
    let measure = case.method.resolve(&settings);
    settings.retain(|key, _| !measure.contains_key(key));
    settings.extend(case.method.resolve(&inputs.settings));
    settings.extend(case.coverage.matching.home.map(|home| (HOME_CURRENCY.key.to_owned(), home.to_string())));
    let old = Inputs {
        holdings: session.positions(&own),
        value: own.value,
        settings,
        assumptions: own.assumptions,
        ..inputs.clone()
    };
    let available = session.case(&Inputs { window: None, ..old.clone() })?.market.periods();
    let gauge =
        Gauge::new(&session, &Inputs { window: inputs.window.map(|window| window.min(available)), ..old.clone() })?;
    let held = Inputs { value: old.value, holdings: with_volatilities(&gauge.case, &old).holdings, ..inputs.clone() };
    Ok((gauge, held))
}

/// The last row that is not after `date`; with none, `otherwise`.
fn row_on(case: &Case, date: Option<Date>, otherwise: usize) -> Result<usize> {
    let (Some(dates), Some(date)) = (&case.market.dates, date) else { return Ok(otherwise) };
    let (rows, last) = (dates.partition_point(|own| *own <= date), dates[dates.len() - 1]);
    if rows < 3 || date > last {
        let message = format!(
            "There is no comparing with {date}: the data runs from {} to {last}. Choose a date within that.",
            dates[0]
        );
        return Err(Error::data(message).offer("Clear the date", SINCE.key, ""));
    }
    Ok(rows - 1)
}

pub fn run(session: &Session, inputs: &Inputs, by_holding: bool) -> Result<Changes> {
    let mut now = Gauge::new(session, inputs)?;
    let (case, today) = (&now.case, now.case.market.periods());
    if case.market.is_assumed {
        return Err(Error::data("Typed volatilities have no earlier day to compare with. Load a price file."));
    }
    let file = session.earlier_file();
    let saved =
        file.map(|file| saved_gauge(&file.name, &file.bytes, case, inputs).map_err(|error| error.in_file(&file.name)));
    let saved = saved.transpose()?;
    let row = match &saved {
        Some((gauge, _)) => row_on(case, gauge.case.market.date(gauge.case.market.periods()), today)?,
        None => row_on(case, SINCE.date(&inputs.settings)?, today - 1)?,
    };
    // Holdings on today's files as they stood then, if every one of them can be priced there.
    let back_then = |inputs: &Inputs, count: usize| {
        gauge_on(session, inputs, case.market.date(row)?).ok().filter(|gauge| gauge.case.positions.len() == count)
    };
    let unmoved = back_then(&with_volatilities(case, inputs), case.positions.len());
    let window = unmoved.as_ref().map_or(case.window, |gauge| gauge.case.window).min(row);
    let valued_on = |valued: usize| {
        let mut forecaster = case.forecaster(inputs, &[inputs.confidence])?;
        let forecast = forecaster.forecast_for(&case.market, &case.book, (row - window..row, valued), Refit::Fresh)?;
        Risk::of(&forecast, inputs.confidence)
    };
    let traded = unmoved.as_ref().map_or_else(|| valued_on(row), |gauge| Ok(gauge.total))?;
    let repriced = if row == today { traded } else { valued_on(today)? };
    // Prices that were revised since are a change of history, and no trade.
    let untraded =
        saved.as_ref().map(|(old, held)| back_then(held, old.case.positions.len()).as_ref().unwrap_or(old).total);
    let earlier = saved.map(|(gauge, _)| gauge).or(unmoved);
    let (before, after, since) =
        (earlier.as_ref().map_or(traded, |gauge| gauge.total), now.total, case.market.label(row));
    let (trades, prices) = (traded.plus(-1.0, untraded.unwrap_or(traded)), repriced.plus(-1.0, traded));
    let positions = match earlier.filter(|_| by_holding) {
        Some(mut earlier) => movers(&mut earlier, &mut now)?,
        None => Vec::new(),
    };
    let volatility = after.plus(-1.0, before).plus(-1.0, trades).plus(-1.0, prices);
    Ok(Changes {
        analysis: file.map(|file| file.name.clone()),
        since,
        before,
        after,
        trades,
        prices,
        volatility,
        positions,
    })
}

fn movers(earlier: &mut Gauge, now: &mut Gauge) -> Result<Vec<Mover>> {
    let mut movers: Vec<Mover> = Vec::new();
    for (gauge, sign) in [(now, 1.0), (earlier, -1.0)] {
        for (component, Position { name, .. }) in gauge.components()?.into_iter().zip(&gauge.case.positions) {
            match movers.iter_mut().find(|mover| mover.name == *name) {
                Some(mover) => mover.change = mover.change.plus(sign, component),
                None => movers.push(Mover { name: name.clone(), change: Risk::ZERO.plus(sign, component) }),
            }
        }
    }
    movers.sort_by(|left, right| right.change.var.abs().total_cmp(&left.change.var.abs()));
    Ok(movers)
}
