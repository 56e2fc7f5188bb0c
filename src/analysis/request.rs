//! The reports of `tailgauge var` and `backtest`, asked for in JSON. The benchmarks time the
//! shipped worker through this, and a test holds its figures equal to the command's.

use serde::Deserialize;

use super::{Inputs, Session};
use crate::basics::{Error, Result};

#[derive(Deserialize)]
struct Request {
    #[serde(default)]
    is_backtest: bool,
    methods: Vec<String>,
    inputs: Inputs,
}

impl Session {
    pub fn report_json(&self, request: &str) -> Result<String> {
        let unreadable = |error: serde_json::Error| Error::data(error.to_string());
        let Request { is_backtest, methods, inputs } = serde_json::from_str(request).map_err(unreadable)?;
        if is_backtest {
            serde_json::to_string(&self.backtest_report(&inputs, &methods, &[])?)
        } else {
            serde_json::to_string(&self.risk_report(&inputs, &methods, &[], false)?)
        }
        .map_err(unreadable)
    }
}
