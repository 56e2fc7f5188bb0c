//! All the inputs of an analysis as typed options, parsed once.

use super::{
    backtest::{BacktestOptions, BacktestTabOptions},
    diagnostics::{DiagnosticOptions, DiagnosticTabOptions},
    display::CURRENCY_LABEL,
    inputs::Inputs,
    lessons::LessonOptions,
    method,
    portfolio::{DeskOptions, GROUP_PREFIX, LimitOptions, Threshold, TradeOptions, VAR_LIMIT},
    registry::check_settings,
    stress::{ReplayOptions, SCENARIO_PREFIX, SHOCK_PREFIX},
};
use crate::{
    backtest::Schedule,
    basics::{Confidence, Options, Result},
    matching::Holdings,
    methods::{
        CATALOGUE, Entry, Model,
        conventions::{Conventions, LAMBDA},
    },
    risk::Setup,
};

/// The typed form of [`Inputs`]. Figures read these, and never the text.
pub struct AnalysisOptions {
    pub holdings: Holdings,
    pub confidence: Confidence,
    /// The conventions that apply where no method is at work.
    pub conventions: Conventions,
    /// Every method of the catalogue, with the options that it would have.
    models: Vec<Model>,
    /// The label of amounts of money, which may be empty.
    pub currency_label: String,
    pub schedule: Schedule,
    pub backtest: BacktestOptions,
    pub backtest_tab: BacktestTabOptions,
    pub trade: TradeOptions,
    pub desk: DeskOptions,
    pub limits: LimitOptions,
    /// The limits on groups' stand-alone VaR, by group.
    pub group_limits: Vec<(String, Threshold)>,
    pub replay: ReplayOptions,
    /// The shocks to single series, by series. What the text means depends on the series.
    pub shocks: Vec<(String, String)>,
    /// The person's scenarios, by name. A fault in the text is told where its result would stand.
    pub scenarios: Vec<(String, String)>,
    pub diagnostics: DiagnosticOptions,
    pub diagnostics_tab: DiagnosticTabOptions,
    pub lessons: LessonOptions,
    /// The decay of the EWMA charts, which is that of the methods unless they have their own.
    pub lambda: f64,
}

impl AnalysisOptions {
    /// Parses the inputs, and refuses any setting that is unknown or out of its range.
    pub fn parse(inputs: &Inputs) -> Result<Self> {
        let settings = &inputs.settings;
        check_settings(settings)?;
        let holdings = inputs.parse_holdings();
        let named = |prefix| inputs.named(prefix).map(|(name, text)| (name.to_owned(), text.to_owned())).collect();
        let group_limits = inputs
            .named(GROUP_PREFIX)
            .filter_map(|(group, text)| Some((group.to_owned(), VAR_LIMIT.parse(text).ok()?)));
        Ok(Self {
            confidence: inputs.confidence,
            conventions: method::conventions(settings, inputs.horizon)?,
            models: CATALOGUE
                .iter()
                .map(|entry| method::model(entry, settings, inputs.horizon))
                .collect::<Result<_>>()?,
            currency_label: holdings
                .options
                .home_currency
                .as_deref()
                .map_or(CURRENCY_LABEL.read(settings)?, str::to_uppercase),
            holdings,
            schedule: Schedule::read(settings)?,
            backtest: BacktestOptions::read(settings)?,
            backtest_tab: BacktestTabOptions::read(settings)?,
            trade: TradeOptions::read(settings)?,
            desk: DeskOptions::read(settings)?,
            limits: LimitOptions::read(settings)?,
            group_limits: group_limits.collect(),
            replay: ReplayOptions::read(settings)?,
            shocks: named(SHOCK_PREFIX),
            scenarios: named(SCENARIO_PREFIX),
            diagnostics: DiagnosticOptions::read(settings)?,
            diagnostics_tab: DiagnosticTabOptions::read(settings)?,
            lessons: LessonOptions::read(settings)?,
            lambda: LAMBDA.read(settings)?,
        })
    }

    /// Returns the method of `entry` with its options and conventions.
    pub fn model(&self, entry: &Entry) -> &Model {
        let model = self.models.iter().find(|model| model.method.entry().id == entry.id);
        model.expect("every entry is in the catalogue")
    }

    /// Returns the holdings with the method of `entry`.
    pub fn setup(&self, entry: &Entry) -> Setup {
        Setup { holdings: self.holdings.clone(), model: self.model(entry).clone() }
    }
}
