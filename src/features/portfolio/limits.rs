//! How much of each limit is used: a person's own, and those that regulators set on VaR.

use serde::Serialize;

use super::{attribution::GroupsAloneJob, benchmark::Reference};
use crate::{
    basics::{Confidence, Error, Result, Text, choices, format, suggestion},
    features::{analysis::Analysis, stress::stressed},
    jobs::{EstimateJob, Job, Outcome},
    market::{Basis, Frequency},
    matching::grouping,
    options::{
        AnalysisOptions,
        portfolio::{LimitOptions, RULES, Threshold},
    },
    risk::{Risk, Setup, group_column},
};

choices! {
    /// A regulator's rules on VaR.
    pub enum Rules { Ucits = ("ucits", "UCITS"), Sec = ("sec", "SEC rule 18f-4"), Basel = ("basel", "Basel 2.5") }
}

impl Rules {
    /// Parses a list of ids with commas between them.
    pub fn list(text: &str) -> Result<Vec<Self>> {
        let find = |id: &str| {
            Self::from_id(&id.to_lowercase()).ok_or_else(|| {
                let remedy = suggestion(id, Self::ALL.iter().map(|rules| rules.id()));
                Error::setting(format!("There are no rules named \"{id}\". {remedy}")).offer(
                    "Clear them",
                    RULES.key,
                    "",
                )
            })
        };
        text.split(',').map(str::trim).filter(|id| !id.is_empty()).map(find).collect()
    }

    /// Returns the legal text that sets these rules, and what it asks for.
    pub fn source(self) -> &'static str {
        match self {
            Self::Ucits => "CESR/10-788: 99% over 20 days, from at least a year of history",
            Self::Sec => "17 CFR 270.18f-4: 99% over 20 days, from at least three years of history",
            Self::Basel => {
                "Revisions to the Basel II market risk framework, 2009: 99% over 10 days, plain and stressed. Today's figures stand in for \
                 their 60-day averages, at the least multiplier, 3"
            }
        }
    }
}

/// The confidence at which all these rules take VaR: 99%.
const REQUIRED_CONFIDENCE: Confidence = Confidence::DEFAULT;
const YEAR: usize = 250;
const SHARE_OF_NET_ASSETS: f64 = 0.2;
const TIMES_THE_BENCHMARK: f64 = 2.0;
const BASEL_MULTIPLIER: f64 = 3.0;

/// A limit and how much of it is used. With no figures and no `error`, it is still being worked out.
#[derive(Debug, Default, Serialize)]
pub struct Limit {
    pub name: String,
    pub amount: Option<f64>,
    pub limit: Option<f64>,
    /// The share of the limit that is used. Above 1, the limit is broken.
    pub used: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<Text>,
}

impl Limit {
    /// Makes a limit from the amount at risk and the most that is allowed.
    fn new(name: impl Into<String>, outcome: Outcome<(f64, f64)>) -> Self {
        let (amount, limit) = outcome.value().copied().unzip();
        let used = amount.zip(limit.filter(|limit| *limit > 0.0)).map(|(amount, limit)| amount / limit);
        Self {
            name: name.into(),
            amount,
            limit,
            used,
            error: outcome.ready().and_then(Result::err).map(|error| error.sentence()),
        }
    }

    pub fn is_broken(&self) -> bool {
        self.used.is_some_and(|used| used > 1.0)
    }
}

pub fn are_set(options: &AnalysisOptions) -> bool {
    let LimitOptions { var, es, rules, .. } = &options.limits;
    var.or(*es).is_some() || !rules.is_empty() || !options.group_limits.is_empty()
}

/// Asks for the use of every limit that is set.
pub fn all(analysis: &Analysis) -> Result<Vec<Limit>> {
    let (options, mut limits) = (&analysis.options, Vec::new());
    if let Some(limit) = options.limits.var {
        limits.push(own(analysis, "VaR", analysis.risk(analysis.setup()).map(|risk| risk.var), limit));
    }
    if let Some(limit) = options.limits.es {
        let es = |risk: Risk| risk.es.ok_or_else(|| Error::model("This method gives no ES. Choose another."));
        limits.push(own(analysis, "ES", analysis.risk(analysis.setup()).and_then(es), limit));
    }
    limits.extend(
        options.group_limits.iter().map(|(group, limit)| own(analysis, group, group_var(analysis, group), *limit)),
    );
    for rules in Rules::list(&options.limits.rules)? {
        match rules {
            Rules::Ucits => limits.extend(of_fund(analysis, rules, YEAR)),
            Rules::Sec => limits.extend(of_fund(analysis, rules, 3 * YEAR)),
            Rules::Basel => limits.push(Limit::new(format!("{}, capital", rules.label()), basel(analysis))),
        }
    }
    Ok(limits)
}

fn net_assets(analysis: &Analysis) -> Result<f64> {
    let value = analysis.options.limits.net_assets.unwrap_or(analysis.case.exposure(Basis::Simple)?.value);
    Some(value)
        .filter(|value| *value > 0.0)
        .ok_or_else(|| Error::holding("The holdings are worth nothing on balance. Give the net assets."))
}

fn own(analysis: &Analysis, name: &str, amount: Outcome<f64>, limit: Threshold) -> Limit {
    let most = match limit {
        Threshold::Money(most) => Ok(most),
        Threshold::Share(share) => net_assets(analysis).map(|assets| share * assets),
    };
    Limit::new(format!("Your limit on {name}"), Outcome::after(|| Ok(amount.zip(Ok(most?).into()))))
}

/// Asks for a group's stand-alone VaR. Its limit holds whichever column the page is grouped by.
fn group_var(analysis: &Analysis, name: &str) -> Outcome<f64> {
    let Analysis { session, options, case, .. } = analysis;
    let has_it = |column: &&str| {
        case.groups(column).is_ok_and(|groups| groups.iter().any(|group| group.name.eq_ignore_ascii_case(name)))
    };
    let shown = group_column(&case.positions, &options.desk.group_by);
    let column = shown.as_deref().into_iter().chain(grouping::columns(&case.positions)).find(has_it);
    let group_by = column.unwrap_or(&options.desk.group_by).to_owned();
    let groups = GroupsAloneJob { setup: analysis.setup(), confidence: options.confidence, group_by }.outcome(session);
    groups.and_then(|groups| match groups.iter().find(|(own, _)| own.eq_ignore_ascii_case(name)) {
        Some((_, risk)) => {
            risk.map(|risk| risk.var).ok_or_else(|| Error::model("The method cannot be fitted to it alone."))
        }
        None if groups.is_empty() => Err(Error::setting("The holdings are not grouped. Choose a column to group by.")),
        None => {
            Err(Error::setting("There is no such group.").suggesting(name, groups.iter().map(|(own, _)| own.as_str())))
        }
    })
}

/// Returns the setup over `days`, with a window of at least `history`.
fn as_required(analysis: &Analysis, days: usize, history: usize) -> Result<Setup> {
    let market = &analysis.case.market;
    if market.is_assumed || market.frequency != Frequency::Daily || market.periods() < history {
        let has = if market.is_assumed { 0 } else { market.periods() };
        return Err(Error::data(format!(
            "It takes {} daily returns, and the data has {} {} ones. Load a longer daily history.",
            format::count(history),
            format::count(has),
            market.frequency.adjective()
        )));
    }
    Ok(analysis.setup().with(|setup| {
        setup.model.conventions.horizon = days;
        setup.holdings.window = Some(analysis.case.window.max(history));
    }))
}

fn required_var(analysis: &Analysis, setup: Setup) -> Outcome<f64> {
    EstimateJob::risk(analysis.session, setup, REQUIRED_CONFIDENCE).map(|risk| risk.var)
}

/// Makes the absolute test and, where there is a benchmark, the relative one. A fund is held to one of them.
fn of_fund(analysis: &Analysis, rules: Rules, history: usize) -> Vec<Limit> {
    let (name, setup) = (rules.label(), as_required(analysis, 20, history));
    let absolute = || {
        let most = net_assets(analysis).map(|assets| SHARE_OF_NET_ASSETS * assets);
        Ok(required_var(analysis, setup.clone()?).zip(most.into()))
    };
    let mut limits = vec![Limit::new(format!("{name}, 20% of net assets"), Outcome::after(absolute))];
    if let (Ok(setup), Some(typed)) = (setup, &analysis.options.desk.benchmark) {
        let relative = || {
            let alone = Reference::new(analysis, typed, &setup)?.alone;
            Ok(required_var(analysis, setup).zip(required_var(analysis, alone).map(|var| TIMES_THE_BENCHMARK * var)))
        };
        limits.push(Limit::new(format!("{name}, twice the benchmark"), Outcome::after(relative)));
    }
    limits
}

fn basel(analysis: &Analysis) -> Outcome<(f64, f64)> {
    Outcome::after(|| {
        let setup = as_required(analysis, 10, YEAR)?;
        let both = stressed::as_required(analysis, &setup, REQUIRED_CONFIDENCE).zip(required_var(analysis, setup));
        Ok(both.map(|(stressed, var)| BASEL_MULTIPLIER * (var + stressed.risk.var)).zip(net_assets(analysis).into()))
    })
}
