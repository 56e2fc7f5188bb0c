//! Stress tests: past episodes and typed shocks, striking today's holdings at once, so that nothing ages.

use std::ops::Range;

use serde::Serialize;

use crate::{
    basics::{Error, Result, format},
    market::Basis,
    options::stress::{ReplayOptions, SHOCK_PREFIX},
    portfolio::{self, Exposure, Revaluation},
    risk::Case,
    stats::{empirical::order_worst_first, matrix::Matrix, moments::dot},
};

const RUNS: [usize; 4] = [1, 5, 10, 20];

#[derive(Debug, Serialize)]
pub struct Episode {
    pub periods: usize,
    pub from: String,
    pub to: String,
    pub loss: f64,
    /// The holding that lost most.
    pub hardest_hit: String,
}

#[derive(Debug, Serialize)]
pub struct Replay {
    #[serde(flatten)]
    pub episode: Episode,
    /// Each holding's loss, in the order of the holdings.
    pub losses: Vec<f64>,
    /// Each row's place in time, with the loss up to it.
    #[serde(skip)]
    pub path: Vec<(f64, f64)>,
}

#[derive(Debug, Serialize)]
pub struct Shocks {
    pub series: Vec<Shocked>,
    pub loss_with_others_still: f64,
    pub loss_with_others_correlated: f64,
}

#[derive(Debug, Serialize)]
pub struct Shocked {
    pub name: String,
    /// Whether the move is a change in the series' own units, and not a simple return.
    pub is_change: bool,
    pub typed: Option<f64>,
    /// The typed move, or the one to expect given those typed.
    pub expected: f64,
}

/// The book's gain against the move of one underlying.
#[derive(Debug, Serialize)]
pub struct Ladder {
    pub series: String,
    pub moves: Vec<f64>,
    pub full: Vec<f64>,
    pub delta_gamma: Vec<f64>,
    pub delta: Vec<f64>,
}

fn exposure(case: &Case) -> Result<Exposure> {
    case.exposure(case.conventions.basis)
}

/// Returns the book's loss between each pair of rows.
fn losses_between(
    case: &Case,
    exposure: &Exposure,
    within: Range<usize>,
    pairs: &[(usize, usize)],
) -> Result<Vec<f64>> {
    let column = |(index, basis): (usize, &Basis)| {
        case.market.moves(index, *basis, within.clone())?;
        let levels = &case.market.factors[index].levels;
        Ok(pairs.iter().map(|(from, to)| basis.between(levels[*from], levels[*to])).collect())
    };
    let columns: Vec<Vec<f64>> = exposure.bases.iter().enumerate().map(column).collect::<Result<_>>()?;
    Ok(exposure.losses(&columns.iter().map(Vec::as_slice).collect::<Vec<_>>(), Revaluation::Full))
}

fn episode(case: &Case, exposure: &Exposure, periods: Range<usize>) -> Result<(Episode, Vec<f64>)> {
    let losses = exposure.loss_by_holding(&exposure.moves_over(&case.market, periods.clone())?);
    let episode = Episode {
        periods: periods.len(),
        from: case.market.label(periods.start),
        to: case.market.label(periods.end),
        loss: losses.iter().sum(),
        hardest_hit: case.book.holdings[order_worst_first(&losses)[0]].name.clone(),
    };
    Ok((episode, losses))
}

/// Returns the `count` worst single periods of the window.
pub fn worst_periods(case: &Case, count: usize) -> Result<Vec<Episode>> {
    let exposure = exposure(case)?;
    let losses = exposure.losses(&case.moves(&exposure)?, Revaluation::Full);
    let periods = order_worst_first(&losses).into_iter().take(count).map(|index| case.periods().start + index);
    periods.map(|period| Ok(episode(case, &exposure, period..period + 1)?.0)).collect()
}

/// Returns the worst runs of several lengths in the whole history.
pub fn worst_runs(case: &Case) -> Result<Vec<Episode>> {
    let (exposure, all) = (exposure(case)?, case.market.periods());
    let worst = |length: usize| {
        let pairs: Vec<_> = (0..=all - length).map(|start| (start, start + length)).collect();
        let start = order_worst_first(&losses_between(case, &exposure, 0..all, &pairs)?)[0];
        Ok(episode(case, &exposure, start..start + length)?.0)
    };
    RUNS.into_iter().filter(|length| *length <= all && !case.market.is_assumed).map(worst).collect()
}

/// Replays the chosen dates on today's holdings, if a start is set. With no end, it runs to the last price.
pub fn replay(case: &Case, options: &ReplayOptions) -> Result<Option<Replay>> {
    let Some(from) = options.from else { return Ok(None) };
    let dates = case.market.dates.as_ref().ok_or_else(|| Error::data("A replay needs data with dates."))?;
    let rows_through = |date| dates.partition_point(|other| *other <= date);
    let (first, last) = (dates[0], dates[dates.len() - 1]);
    let periods = rows_through(from).saturating_sub(1)..options.to.map_or(dates.len(), rows_through).saturating_sub(1);
    if from < first || periods.is_empty() {
        return Err(Error::data(format!(
            "A replay needs a start and a later end within the data, which runs from {first} to {last}."
        )));
    }
    let exposure = exposure(case)?;
    let pairs: Vec<_> = (periods.start..=periods.end).map(|row| (periods.start, row)).collect();
    let path = pairs
        .iter()
        .map(|(_, row)| case.market.time(*row))
        .zip(losses_between(case, &exposure, periods.clone(), &pairs)?)
        .collect();
    let (episode, losses) = episode(case, &exposure, periods)?;
    Ok(Some(Replay { episode, losses, path }))
}

/// Works out what the typed shocks do to the holdings, or returns `None` if no shock is set.
pub fn shocks(case: &Case, stated: &[(String, String)]) -> Result<Option<Shocks>> {
    let names: Vec<&str> = case.market.factors.iter().map(|factor| factor.name.as_str()).collect();
    let exposure = case.exposure(Basis::Simple)?;
    let mut typed = vec![None; names.len()];
    for (name, text) in stated {
        let shock =
            portfolio::find(name, &names).and_then(|index| Ok((index, shock(name, text, exposure.bases[index])?)));
        let (index, shock) =
            shock.map_err(|error| error.offer("Clear that shock", &format!("{SHOCK_PREFIX}{name}"), ""))?;
        typed[index] = Some(shock);
    }
    let (shocked, sizes): (Vec<usize>, Vec<f64>) =
        typed.iter().enumerate().filter_map(|(index, shock)| Some((index, (*shock)?))).unzip();
    if shocked.is_empty() {
        return Ok(None);
    }
    // The regression of every series on the shocked ones.
    let covariance = Matrix::covariance(&case.moves(&exposure)?);
    let loadings =
        Matrix::symmetric(shocked.len(), |row, column| covariance.get(shocked[row], shocked[column])).solve(&sizes);
    let expect = |index: usize| {
        let with_shocked: Vec<f64> = shocked.iter().map(|other| covariance.get(index, *other)).collect();
        let (is_change, regressed) = (exposure.bases[index] == Basis::Change, dot(&with_shocked, &loadings));
        let expected = typed[index].unwrap_or(if is_change { regressed } else { regressed.max(-1.0) });
        Shocked { name: names[index].to_owned(), is_change, typed: typed[index], expected }
    };
    let series: Vec<Shocked> = (0..names.len()).map(expect).collect();
    Ok(Some(Shocks {
        loss_with_others_still: exposure.loss(&typed.iter().map(|shock| shock.unwrap_or(0.0)).collect::<Vec<_>>()),
        loss_with_others_correlated: exposure.loss(&series.iter().map(|series| series.expected).collect::<Vec<_>>()),
        series,
    }))
}

/// Parses a typed shock. A price's must have a % sign: a bare number could be per cent, a fraction or a price.
fn shock(name: &str, text: &str, basis: Basis) -> Result<f64> {
    let (number, is_per_cent) = (format::typed_number(text), text.contains('%'));
    let (valid, remedy) = if basis == Basis::Change {
        (number.filter(|_| !is_per_cent), "a change in the units of that series, such as 0.5")
    } else {
        (
            number.filter(|number| (is_per_cent || *number == 0.0) && (-1.0..=100.0).contains(number)),
            "a move in per cent, such as -20%",
        )
    };
    valid.ok_or_else(|| Error::setting(format!("The shock to {name} cannot be \"{text}\". Give {remedy}.")))
}

/// Returns a ladder for each series that an option is written on.
pub fn ladders(case: &Case) -> Result<Vec<Ladder>> {
    let exposure = case.exposure(Basis::Simple)?;
    let moves: Vec<f64> = (-30..=30).map(|step| f64::from(step) / 100.0).collect();
    let still = vec![0.0; moves.len()];
    let is_underlying = |factor: &usize| {
        let is_written_on =
            exposure.holdings.iter().any(|holding| holding.contract.is_curved() && holding.factors[0] == Some(*factor));
        is_written_on && exposure.bases[*factor] == Basis::Simple
    };
    let ladder = |factor: usize| {
        let mut scenarios = vec![still.as_slice(); exposure.bases.len()];
        scenarios[factor] = &moves;
        let [full, delta_gamma, delta] = [Revaluation::Full, Revaluation::DeltaGamma, Revaluation::Delta]
            .map(|revaluation| exposure.losses(&scenarios, revaluation).iter().map(|loss| -loss).collect());
        Ladder { series: case.market.factors[factor].name.clone(), moves: moves.clone(), full, delta_gamma, delta }
    };
    Ok((0..exposure.bases.len()).filter(is_underlying).map(ladder).collect())
}
