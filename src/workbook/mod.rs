//! The working as a workbook of live formulas, from prices and holdings to VaR and ES.
//!
//! Each method's part defines the names `Result` and `TailResult`, which the answer at the top shows.

mod adaptive;
mod backtest;
mod calculation;
mod draft;
mod given;
mod historical;
mod market;
mod parametric;
mod ranked;
#[cfg(all(feature = "worker", target_arch = "wasm32"))]
pub mod unpacker;
mod xlsx;

#[cfg(all(feature = "worker", target_arch = "wasm32"))]
use self::unpacker::bytes;
#[cfg(not(all(feature = "worker", target_arch = "wasm32")))]
use self::xlsx::bytes;
use self::{calculation::Calculation, draft::Draft};
use crate::{
    basics::{Audience, Confidence, Result},
    features::analysis::Analysis,
    jobs::Session,
    methods::{Outlook, Refit},
    options::Inputs,
    risk::Risk,
};

/// Writes the working of the inputs' method, at their confidence, as an .xlsx file.
pub fn workbook(session: &Session, inputs: &Inputs) -> Result<Vec<u8>> {
    let analysis = &Analysis::new(session, inputs, Audience::CommandLine)?;
    let (case, levels) = (&analysis.case, [&[inputs.confidence], &Confidence::USUAL[..]].concat());
    let forecast = case.forecaster(&levels)?.forecast(&case.market, &case.book, case.periods(), Refit::Fresh)?;
    let (risk, conventions) = (Risk::of(&forecast, inputs.confidence)?, case.model.in_force());
    let mut calculation =
        Calculation { analysis, case, inputs, conventions, forecast, first_row: case.periods().start };
    let mut draft = Draft::default();
    calculation.opening(&mut draft, risk);
    if let Some(reason) = calculation.obstacle() {
        given::write(&calculation, &mut draft, reason);
    } else {
        let plan = backtest::plan(&calculation);
        calculation.first_row =
            plan.map_or(calculation.first_row, |plan| plan.periods(0).start.min(calculation.first_row));
        market::write(&calculation, &mut draft)?;
        match &calculation.forecast.outlook {
            Outlook::Blended(blended) => adaptive::write(&calculation, &mut draft, &blended.fitted())?,
            Outlook::Scaled(scaled) => parametric::write(&calculation, &mut draft, scaled)?,
            _ => historical::write(&calculation, &mut draft)?,
        }
        plan.iter().for_each(|plan| backtest::write(&calculation, &mut draft, plan));
    }
    bytes(&draft)
}
