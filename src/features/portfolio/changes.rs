//! Why the risk is not what it was. It goes from then to now in three steps, which therefore add up:
//! first the holdings change, then their prices, and last the history that the method learns from.

use serde::{Deserialize, Serialize};

use crate::{
    basics::{Confidence, Date, Error, Result},
    dataset::{DataFile, Role},
    features::analysis::{Analysis, as_on_the_page},
    jobs::{Job, Outcome, Session},
    market::Alignment,
    matching::Holdings,
    methods::Refit,
    options::{portfolio::SINCE, saved},
    portfolio::{Contract, Position},
    risk::{Case, FittedBook, Risk, Setup},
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

/// Asks for what has changed. Without `by_holding` it takes three forecasts, and with it four more for each holding.
pub fn of(analysis: &Analysis, by_holding: bool) -> Outcome<Changes> {
    let Analysis { session, options, .. } = analysis;
    ChangesJob {
        setup: analysis.setup(),
        confidence: options.confidence,
        since: options.desk.changed_since,
        by_holding,
    }
    .outcome(session)
}

/// Compares today's risk with that of an earlier day, or of the saved analysis among the files.
#[derive(Serialize, Deserialize)]
pub struct ChangesJob {
    setup: Setup,
    confidence: Confidence,
    since: Option<Date>,
    by_holding: bool,
}

impl Job for ChangesJob {
    type Output = Changes;

    fn run(&self, session: &Session) -> Result<Self::Output> {
        compare(session, self)
    }
}

impl ChangesJob {
    /// Fits today's model to other holdings, with as much of their window as there is.
    fn fitted(&self, session: &Session, holdings: Holdings) -> Result<FittedBook> {
        let available = session.periods(&holdings)?;
        let holdings = Holdings { window: holdings.window.map(|window| window.min(available)), ..holdings };
        session.fitted_book(&Setup { holdings, model: self.setup.model.clone() }, self.confidence)
    }

    /// Measures a saved analysis on its own files as today's is measured, and returns that with its holdings for today's files.
    fn saved(&self, file: &DataFile, case: &Case) -> Result<(FittedBook, Holdings)> {
        let (mut files, inputs) = saved::open(&file.name, &file.bytes)?;
        files.retain(|file| file.role == Role::History);
        let (session, today) = (Session::load(files)?, &self.setup.holdings);
        let old = as_on_the_page(&session, &inputs).parse_holdings();
        let mut old = Holdings { positions: old.in_force(&session.dataset), window: today.window, ..old };
        old.keep_home(case.coverage.matching.home);
        let fitted = self.fitted(&session, old.clone())?;
        let held =
            Holdings { value: old.value, positions: with_volatilities(&fitted.case, &old).positions, ..today.clone() };
        Ok((fitted, held))
    }
}

/// States each volatility that the case's prices imply, so that it is not implied anew from another day's.
fn with_volatilities(case: &Case, holdings: &Holdings) -> Holdings {
    let mut positions = case.positions.clone();
    for (position, holding) in positions.iter_mut().zip(&case.book.holdings) {
        if let (Contract::Option { volatility_scale, .. }, None) = (holding.contract, holding.factors[1]) {
            position.terms.insert("volatility".to_owned(), volatility_scale.to_string());
        }
    }
    if holdings.positions.is_empty() { holdings.clone() } else { Holdings { positions, ..holdings.clone() } }
}

/// Returns the last row that is not after `date`, or `otherwise` if there is no date or the data has none.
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

fn compare(session: &Session, job: &ChangesJob) -> Result<Changes> {
    let mut now = session.fitted_book(&job.setup, job.confidence)?;
    let (case, today) = (&now.case, now.case.market.periods());
    if case.market.is_assumed {
        return Err(Error::data("Typed volatilities have no earlier day to compare with. Load a price file."));
    }
    let file = session.dataset.attachment(Role::Earlier);
    let saved = file.map(|file| job.saved(file, case).map_err(|error| error.in_file(&file.name))).transpose()?;
    let row = match &saved {
        Some((fitted, _)) => row_on(case, fitted.case.market.date(fitted.case.market.periods()), today)?,
        None => row_on(case, job.since, today - 1)?,
    };
    // Holdings on today's files as they stood then, if every one of them can be priced there.
    let back_then = |holdings: &Holdings, count: usize| {
        let alignment = Alignment { to: Some(case.market.date(row)?), ..holdings.alignment };
        job.fitted(session, Holdings { alignment, ..holdings.clone() })
            .ok()
            .filter(|fitted| fitted.case.positions.len() == count)
    };
    let unmoved = back_then(&with_volatilities(case, &job.setup.holdings), case.positions.len());
    let window = unmoved.as_ref().map_or(case.window, |fitted| fitted.case.window).min(row);
    let valued_on = |valued: usize| {
        let mut forecaster = case.forecaster(&[job.confidence])?;
        let forecast = forecaster.forecast_for(&case.market, &case.book, (row - window..row, valued), Refit::Fresh)?;
        Risk::of(&forecast, job.confidence)
    };
    let traded = unmoved.as_ref().map_or_else(|| valued_on(row), |fitted| Ok(fitted.total))?;
    let repriced = if row == today { traded } else { valued_on(today)? };
    // Prices that were revised since are a change of history, and no trade.
    let untraded =
        saved.as_ref().map(|(old, held)| back_then(held, old.case.positions.len()).as_ref().unwrap_or(old).total);
    let earlier = saved.map(|(fitted, _)| fitted).or(unmoved);
    let (before, after, since) =
        (earlier.as_ref().map_or(traded, |fitted| fitted.total), now.total, case.market.label(row));
    let (trades, prices) = (traded.plus(-1.0, untraded.unwrap_or(traded)), repriced.plus(-1.0, traded));
    let positions = match earlier.filter(|_| job.by_holding) {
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

fn movers(earlier: &mut FittedBook, now: &mut FittedBook) -> Result<Vec<Mover>> {
    let mut movers: Vec<Mover> = Vec::new();
    for (fitted, sign) in [(now, 1.0), (earlier, -1.0)] {
        for (component, Position { name, .. }) in fitted.components()?.into_iter().zip(&fitted.case.positions) {
            match movers.iter_mut().find(|mover| mover.name == *name) {
                Some(mover) => mover.change = mover.change.plus(sign, component),
                None => movers.push(Mover { name: name.clone(), change: Risk::ZERO.plus(sign, component) }),
            }
        }
    }
    movers.sort_by(|left, right| right.change.var.abs().total_cmp(&left.change.var.abs()));
    Ok(movers)
}
