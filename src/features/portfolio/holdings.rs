//! Each holding's value and sensitivities, in the base currency.

use serde::Serialize;

use crate::{
    basics::{Result, format},
    features::analysis::Analysis,
    jobs::Outcome,
    market::{Basis, Currency, Market},
    methods::{Entry, Method, MonteCarlo, conventions::REVALUATION},
    portfolio::{Contract, Exposure, Flows, Holding, Priced, Revaluation},
    risk::{Case, Risk},
};

#[derive(Debug, Default, Serialize)]
pub struct HoldingRow {
    pub name: String,
    #[serde(rename = "type")]
    pub kind: &'static str,
    pub units: f64,
    /// The price of one unit, in its own currency.
    pub price: f64,
    pub value: f64,
    /// How its exchange rate is read.
    pub quote: Option<String>,
    /// The delta, in units of the underlying.
    pub delta: Option<f64>,
    /// The change of delta per unit rise of the underlying's price.
    pub gamma: Option<f64>,
    /// The vega, in money per point of volatility.
    pub vega: Option<f64>,
    /// The theta, in money per calendar day.
    pub theta: Option<f64>,
    /// The modified duration, in years.
    pub duration: Option<f64>,
    pub convexity: Option<f64>,
}

pub fn rows(case: &Case) -> Result<Vec<HoldingRow>> {
    let exposure = case.exposure(Basis::Simple)?;
    Ok(case
        .book
        .holdings
        .iter()
        .zip(&exposure.holdings)
        .map(|(holding, priced)| row(holding, priced, &exposure, case))
        .collect())
}

fn row(holding: &Holding, priced: &Priced, exposure: &Exposure, case: &Case) -> HoldingRow {
    let Priced { units, price, value, rate, greeks, .. } = *priced;
    let theta = Some(units * rate * greeks.theta / 365.0);
    let (delta, gamma) = (Some(units * greeks.slopes[0]), Some(units * greeks.curvatures[0]));
    let kind = if holding.kind.is_empty() { "asset" } else { holding.kind };
    let row = HoldingRow {
        name: holding.name.clone(),
        kind,
        units,
        price,
        value,
        quote: quote(case.coverage.matching.home, holding, priced, &case.market),
        ..HoldingRow::default()
    };
    match priced.contract {
        Contract::Cash => row,
        Contract::OnCurve => on_curve(row, priced, exposure),
        Contract::Asset | Contract::Future { .. } => HoldingRow { delta, ..row },
        Contract::Forward { .. } => HoldingRow { delta, theta, ..row },
        Contract::Sensitivities { .. } => HoldingRow { delta, gamma, ..row },
        Contract::Option { volatility_scale, .. } => HoldingRow {
            delta,
            gamma,
            theta,
            vega: Some(units * rate * greeks.slopes[1] / volatility_scale / 100.0),
            ..row
        },
        Contract::Bond { scales: [scale, _], .. } => HoldingRow {
            duration: Some(-greeks.slopes[0] / scale / price),
            convexity: Some(greeks.curvatures[0] / (scale * scale) / price),
            theta,
            ..row
        },
    }
}

/// Fills in the sensitivities of a holding that is priced on a curve. Duration and convexity are for a parallel move of
/// the par yields, and a swap's are per unit of its face.
fn on_curve(row: HoldingRow, priced: &Priced, exposure: &Exposure) -> HoldingRow {
    const STEP: f64 = 1e-4;
    let Some((flows, _)) = &priced.flows else { return row };
    let price = |margin: f64, elapsed: f64| {
        Flows { margin: flows.margin + margin, ..Flows::clone(flows) }.pricer(elapsed)(&exposure.levels_of(flows))
    };
    let (up, down, size) =
        (price(STEP, 0.0), price(-STEP, 0.0), if priced.is_swap() { flows.floating } else { priced.price });
    HoldingRow {
        duration: Some((down - up) / (2.0 * STEP * size)),
        convexity: Some((up + down - 2.0 * priced.price) / (STEP * STEP * size)),
        theta: Some(priced.units * priced.rate * (price(0.0, 1.0 / 365.0) - priced.price)),
        ..row
    }
}

/// The book's sensitivity to one tenor of a curve.
#[derive(Debug, Serialize)]
pub struct TenorRow {
    pub curve: String,
    pub series: String,
    pub years: f64,
    /// The par yield, as a fraction.
    pub par_yield: f64,
    /// The loss when this yield alone rises by a basis point.
    pub basis_point_value: f64,
}

pub fn tenors(case: &Case) -> Result<Vec<TenorRow>> {
    let (exposure, mut rows) = (case.exposure(Basis::Simple)?, Vec::<TenorRow>::new());
    for Flows { curve, .. } in case.book.holdings.iter().filter_map(|holding| holding.flows.as_deref()) {
        if rows.iter().all(|row| row.curve != curve.name) {
            rows.extend(curve.tenors.iter().map(|&(years, factor)| TenorRow {
                curve: curve.name.clone(),
                series: case.market.factors[factor].name.clone(),
                years,
                par_yield: exposure.levels[factor] * curve.scale,
                basis_point_value: 0.0 - exposure.deltas[factor] * 1e-4 / curve.scale,
            }));
        }
    }
    Ok(rows)
}

pub fn quote(home: Option<Currency>, holding: &Holding, priced: &Priced, market: &Market) -> Option<String> {
    let exchange = priced.exchange?;
    let (foreign, own) = holding
        .currency
        .zip(home)
        .map_or(("foreign unit", "of your currency"), |(foreign, home)| (foreign.code(), home.code()));
    Some(format!(
        "1 {foreign} = {} {own}, {} {}",
        format::significant(priced.rate / priced.scale, 5),
        if exchange.is_inverse { "the inverse of" } else { "from" },
        market.factors[exchange.factor].name
    ))
}

/// One method's risk under each of [`Revaluation::ALL`].
pub type Revaluations = (&'static Entry, Vec<Outcome<Risk>>);

/// Asks for the risk by the chosen method if it revalues, and by Monte Carlo, in each way of revaluing.
pub fn revaluations(analysis: &Analysis) -> Vec<Revaluations> {
    if analysis.case.book.holdings.iter().all(|holding| holding.is_plain()) {
        return Vec::new();
    }
    let simulation = Method::MonteCarlo(MonteCarlo::default()).entry();
    let own = Some(analysis.case.method()).filter(|own| own.settings.contains(&REVALUATION) && own.id != simulation.id);
    let row = |entry: &'static Entry| {
        let risk = |revaluation: &Revaluation| {
            let mut setup = analysis.options.setup(entry);
            Outcome::after(|| setup.model.set(REVALUATION.key, revaluation.id()).map(|()| analysis.risk(setup)))
        };
        (entry, Revaluation::ALL.iter().map(risk).collect())
    };
    own.into_iter().chain([simulation]).map(row).collect()
}
