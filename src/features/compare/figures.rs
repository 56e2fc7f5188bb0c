//! The same book under every method, convention and horizon rule.

use crate::{
    basics::Confidence,
    features::analysis::Analysis,
    jobs::{EstimateJob, Job, Outcome},
    market::Basis,
    methods::{
        Entry, Interval,
        conventions::{Conventions, HorizonRule},
    },
    portfolio::Side,
    risk::{Estimate, Risk},
};

const CURVE: [f64; 9] = [0.9, 0.925, 0.95, 0.975, 0.98, 0.99, 0.995, 0.998, 0.999];
const HORIZONS: [usize; 6] = [1, 2, 5, 10, 15, 20];
/// The number of paths of a simulated horizon, unless a person sets it. It is enough to draw a line.
const CHART_PATHS: usize = 20_000;

type ByHorizon = Vec<(usize, Outcome<Risk>)>;

pub struct Comparison {
    /// The chosen confidence, then those of the curve.
    pub confidences: Vec<Confidence>,
    pub methods: Vec<MethodRow>,
    /// Each basis' label, with the chosen method's risk under each approach.
    pub conventions: Vec<(&'static str, Vec<Outcome<Risk>>)>,
    /// Each horizon rule's label, with the chosen method's risk at several horizons.
    pub horizons: Vec<(&'static str, ByHorizon)>,
}

pub struct MethodRow {
    pub entry: &'static Entry,
    pub estimate: Outcome<Estimate>,
    pub opposite_side: Outcome<Risk>,
    pub interval: Outcome<Option<Interval>>,
}

impl Comparison {
    pub fn new(analysis: &Analysis) -> Self {
        let Analysis { session, options, .. } = analysis;
        let curve = CURVE.iter().filter_map(|level| Confidence::new(*level).ok());
        let confidences: Vec<Confidence> = std::iter::once(options.confidence).chain(curve).collect();
        let row = |entry: &'static Entry| {
            let job =
                EstimateJob { setup: options.setup(entry), confidences: confidences.clone(), with_intervals: false };
            MethodRow {
                entry,
                estimate: job.outcome(session),
                opposite_side: Outcome::Pending,
                interval: Outcome::Pending,
            }
        };
        // Jobs are done in the order asked, so the figures come before what qualifies them.
        let mut methods: Vec<MethodRow> = analysis.usable_methods().map(row).collect();
        let opposite = if options.holdings.options.side == Side::Short { Side::Long } else { Side::Short };
        for row in &mut methods {
            row.opposite_side =
                analysis.risk(options.setup(row.entry).with(|setup| setup.holdings.options.side = opposite));
        }
        let by_approach = |basis: Basis| {
            let risk = |is_one_series| {
                let conventions = Conventions { basis, is_one_series, ..analysis.case.model.conventions };
                analysis.risk(analysis.setup().with(|setup| setup.model.conventions = conventions))
            };
            [false, true].map(risk).into()
        };
        let conventions = Basis::ALL.iter().map(|basis| (basis.label(), by_approach(*basis))).collect();
        let horizons = HorizonRule::ALL.iter().map(|rule| (rule.label(), by_horizon(analysis, *rule))).collect();
        for row in &mut methods {
            let level = EstimateJob::level(session, options.setup(row.entry), options.confidence, true);
            row.interval = level.map(|level| level.interval);
        }
        Self { confidences, methods, conventions, horizons }
    }
}

fn by_horizon(analysis: &Analysis, rule: HorizonRule) -> ByHorizon {
    let own = analysis.case.model.conventions;
    let paths =
        if rule == HorizonRule::Paths && own.paths == Conventions::default().paths { CHART_PATHS } else { own.paths };
    let beyond = Some(own.horizon).filter(|horizon| HORIZONS.iter().all(|usual| usual < horizon));
    let risk = |horizon| {
        analysis
            .risk(analysis.setup().with(|setup| setup.model.conventions = Conventions { rule, paths, horizon, ..own }))
    };
    HORIZONS.into_iter().chain(beyond).map(|horizon| (horizon, risk(horizon))).collect()
}
