//! The same book under every method, convention and horizon rule. None stands for a pending job.

use super::{
    Case, Inputs, Session, Task,
    estimate::{Estimate, Risk},
};
use crate::{
    basics::{Confidence, Domain, Result, Setting},
    methods::{
        CATALOGUE, Entry, Interval, Needs,
        conventions::{APPROACH, BASIS, HORIZON_RULE, PATHS},
    },
    portfolio::SIDE,
};

const CURVE: [f64; 9] = [0.9, 0.925, 0.95, 0.975, 0.98, 0.99, 0.995, 0.998, 0.999];
const HORIZONS: [usize; 6] = [1, 2, 5, 10, 15, 20];
/// Enough to draw a line.
const CHART_PATHS: &str = "20000";

type Pending<T> = Option<Result<T>>;
type ByHorizon = Vec<(usize, Pending<Risk>)>;

pub struct Comparison {
    /// The chosen confidence, then those of the curve.
    pub confidences: Vec<Confidence>,
    pub methods: Vec<MethodRow>,
    /// By the chosen method: each basis' label, with the risk under each approach.
    pub conventions: Vec<(&'static str, Vec<Pending<Risk>>)>,
    /// By the chosen method: each rule's label, with the risk at several horizons.
    pub horizons: Vec<(&'static str, ByHorizon)>,
}

pub struct MethodRow {
    pub entry: &'static Entry,
    pub estimate: Pending<Estimate>,
    pub opposite_side: Pending<Risk>,
    pub interval: Pending<Option<Interval>>,
}

pub fn choices(setting: &Setting) -> &'static [(&'static str, &'static str)] {
    if let Domain::Choice(choices) = setting.domain { choices } else { &[] }
}

impl Session {
    pub fn comparison(&self, case: &Case, inputs: &Inputs) -> Comparison {
        let curve = CURVE.iter().filter_map(|level| Confidence::new(*level).ok());
        let confidences: Vec<Confidence> = std::iter::once(inputs.confidence).chain(curve).collect();
        let usable = CATALOGUE.iter().filter(|entry| entry.needs == Needs::Covariance || !case.market.is_assumed);
        let row = |entry: &'static Entry| {
            let task = Task::Estimate { confidences: confidences.clone(), with_intervals: false };
            MethodRow {
                entry,
                estimate: self.outcome(task, &inputs.for_method(entry, &[])),
                opposite_side: None,
                interval: None,
            }
        };
        // Jobs are done in the order asked, so the figures come before what qualifies them.
        let mut methods: Vec<MethodRow> = usable.map(row).collect();
        let opposite = if SIDE.text(&inputs.settings) == "short" { "long" } else { "short" };
        for row in &mut methods {
            row.opposite_side = self.risk(&inputs.for_method(row.entry, &[]).with(&SIDE, opposite));
        }
        let own = inputs.for_method(case.method, &[]);
        let by_approach = |basis: &str| {
            let risk =
                |(approach, _): &(&str, &str)| self.risk(&own.clone().with(&BASIS, basis).with(&APPROACH, approach));
            choices(&APPROACH).iter().map(risk).collect()
        };
        let conventions = choices(&BASIS).iter().map(|(basis, label)| (*label, by_approach(basis))).collect();
        let horizons =
            choices(&HORIZON_RULE).iter().map(|(rule, label)| (*label, self.by_horizon(&own, rule))).collect();
        for row in &mut methods {
            row.interval =
                self.level(&inputs.for_method(row.entry, &[]), true).map(|level| level.map(|level| level.interval));
        }
        Comparison { confidences, methods, conventions, horizons }
    }

    fn by_horizon(&self, inputs: &Inputs, rule: &str) -> ByHorizon {
        let mut inputs = inputs.clone().with(&HORIZON_RULE, rule);
        if rule == "paths" {
            inputs.settings.entry(PATHS.key.to_owned()).or_insert_with(|| CHART_PATHS.to_owned());
        }
        let beyond = Some(inputs.horizon).filter(|horizon| HORIZONS.iter().all(|usual| usual < horizon));
        HORIZONS
            .into_iter()
            .chain(beyond)
            .map(|horizon| (horizon, self.risk(&Inputs { horizon, ..inputs.clone() })))
            .collect()
    }
}
