//! The reports of `tailgauge var` and `backtest`, asked for in JSON. The benchmarks time the
//! shipped worker through this, and a test holds its figures equal to the command's.

use serde::Deserialize;

use super::{backtest::command::BacktestReport, risk::command::RiskReport};
use crate::{
    basics::{Error, Result},
    jobs::Session,
    options::Inputs,
};

#[derive(Deserialize)]
struct Request {
    #[serde(default)]
    is_backtest: bool,
    methods: Vec<String>,
    inputs: Inputs,
}

pub fn report_json(session: &Session, request: &str) -> Result<String> {
    let unreadable = |error: serde_json::Error| Error::system(error.to_string());
    let Request { is_backtest, methods, inputs } = serde_json::from_str(request).map_err(unreadable)?;
    if is_backtest {
        serde_json::to_string(&BacktestReport::new(session, &inputs, &methods, &[])?)
    } else {
        serde_json::to_string(&RiskReport::new(session, &inputs, &methods, &[], false)?)
    }
    .map_err(unreadable)
}
