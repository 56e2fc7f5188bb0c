//! The periods that an analysis is tested on, and the job that tests a method on them.

use crate::{
    basics::{Confidence, Result, format},
    features::analysis::Analysis,
    jobs::BacktestJob,
    methods::{Entry, Method},
    risk::Backtest,
};

/// The backtest of an analysis, on which every method is tested alike.
pub struct TestBed<'a> {
    pub analysis: &'a Analysis<'a>,
    pub backtest: Backtest,
    /// The chosen method. Version 1's default depends on the window, which is shorter here.
    pub method: &'static Entry,
}

impl<'a> TestBed<'a> {
    pub fn new(analysis: &'a Analysis) -> Result<Self> {
        let backtest = analysis.session.backtest(&analysis.setup(), &analysis.options.schedule)?;
        Ok(Self { method: analysis.inputs.method_in_force(backtest.plan.window)?, analysis, backtest })
    }

    pub fn job(&self, method: &Entry, confidences: &[Confidence]) -> BacktestJob {
        let options = &self.analysis.options;
        BacktestJob {
            setup: options.setup(method).with(|setup| setup.holdings.window = Some(self.backtest.plan.window)),
            schedule: options.schedule,
            confidences: confidences.to_vec(),
            is_thorough: !options.backtest.is_coverage_only,
        }
    }
}

/// Says which forecasts are made, and from what.
pub fn description(backtest: &Backtest, method: &Entry) -> String {
    let (plan, market) = (&backtest.plan, &backtest.case.market);
    format!(
        "{} from {} to {}, each made from {} before it. Fitted parameters are renewed every {}.",
        format::counted(plan.days, "forecast"),
        market.label(plan.origin(1)),
        market.label(plan.origin(plan.days)),
        if plan.is_expanding {
            "all the returns".to_owned()
        } else {
            format!("the {}", format::counted(plan.window, "return"))
        },
        format::counted(
            plan.series_refit.filter(|_| Method::of(method).traits().filters_each_series).unwrap_or(plan.refit),
            market.frequency.period()
        )
    )
}
