//! How much of each limit is used: a person's own, and those that regulators set on VaR.

use serde::Serialize;

use super::stressed;
use crate::{analysis::groups, basics::Settings};
use crate::{
    analysis::{Case, Inputs, Session, Task, estimate::Risk, groups::GROUP_BY},
    basics::{Confidence, Domain, Error, Result, Setting, format, suggestion},
    market::{Basis, Frequency},
};

pub const VAR_LIMIT: Setting = Setting {
    key: "limit",
    label: "Limit on VaR",
    help: "An amount of money, or a share of the net assets such as 2%.",
    domain: Domain::Number(1e-12, 1e18),
    default: "",
};
pub const ES_LIMIT: Setting = Setting { key: "limit-es", label: "Limit on ES", ..VAR_LIMIT };
/// Before a group's name, the key of the limit on its stand-alone VaR.
pub const GROUP_PREFIX: &str = "limit.";
pub const RULES: Setting = Setting {
    key: "rules",
    label: "Regulators' limits",
    help: "Any of ucits, sec and basel, with commas between.",
    domain: Domain::Text,
    default: "",
};
pub const NET_ASSETS: Setting = Setting {
    key: "net-assets",
    label: "Net assets or capital",
    help: "What limits in per cent are shares of. By default the holdings' value.",
    ..VAR_LIMIT
};
pub const SETTINGS: &[Setting] = &[VAR_LIMIT, ES_LIMIT, RULES, NET_ASSETS];

/// The id, name and source of each.
pub const PRESETS: [(&str, &str, &str); 3] = [
    ("ucits", "UCITS", "CESR/10-788: 99% over 20 days, from at least a year of history"),
    ("sec", "SEC rule 18f-4", "17 CFR 270.18f-4: 99% over 20 days, from at least three years of history"),
    (
        "basel",
        "Basel 2.5",
        "Revisions to the Basel II market risk framework, 2009: 99% over 10 days, plain and stressed. Today's figures stand in for \
         their 60-day averages, at the least multiplier, 3",
    ),
];
const YEAR: usize = 250;
const SHARE_OF_NET_ASSETS: f64 = 0.2;
const TIMES_THE_BENCHMARK: f64 = 2.0;
const BASEL_MULTIPLIER: f64 = 3.0;

/// With no figures and no `error`, it is being worked out.
#[derive(Debug, Default, Serialize)]
pub struct Limit {
    pub name: String,
    pub amount: Option<f64>,
    pub limit: Option<f64>,
    /// Above 1, the limit is broken.
    pub used: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
}

impl Limit {
    /// From the amount and the limit, which may be pending.
    fn new(name: impl Into<String>, outcome: Result<Option<(f64, f64)>>) -> Self {
        let (amount, limit) = outcome.clone().ok().flatten().unzip();
        let used = amount.zip(limit.filter(|limit| *limit > 0.0)).map(|(amount, limit)| amount / limit);
        Self { name: name.into(), amount, limit, used, error: outcome.err().map(|error| error.to_string()) }
    }

    pub fn is_broken(&self) -> bool {
        self.used.is_some_and(|used| used > 1.0)
    }
}

pub fn are_set(inputs: &Inputs) -> bool {
    inputs
        .settings
        .keys()
        .any(|key| key.starts_with(GROUP_PREFIX) || [VAR_LIMIT.key, ES_LIMIT.key, RULES.key].contains(&key.as_str()))
}

/// The presets that are asked for.
pub fn presets(inputs: &Inputs) -> Result<Vec<(&'static str, &'static str, &'static str)>> {
    let find = |id: &str| {
        PRESETS.into_iter().find(|preset| preset.0.eq_ignore_ascii_case(id)).ok_or_else(|| {
            let remedy = suggestion(id, PRESETS.map(|preset| preset.0));
            Error::data(format!("There are no rules named \"{id}\". {remedy}")).offer("Clear them", RULES.key, "")
        })
    };
    RULES.text(&inputs.settings).split(',').map(str::trim).filter(|id| !id.is_empty()).map(find).collect()
}

struct Desk<'a> {
    session: &'a Session,
    case: &'a Case,
    inputs: &'a Inputs,
}

impl Session {
    pub fn limits(&self, case: &Case, inputs: &Inputs) -> Result<Vec<Limit>> {
        let (desk, mut limits) = (Desk { session: self, case, inputs }, Vec::new());
        for (setting, name, pick) in
            [(VAR_LIMIT, "VaR", (|risk| Some(risk.var)) as fn(Risk) -> _), (ES_LIMIT, "ES", |risk| risk.es)]
        {
            let text = setting.text(&inputs.settings);
            if !text.is_empty() {
                let amount = |risk| pick(risk).ok_or_else(|| Error::data("This method gives no ES. Choose another."));
                let risk = self.risk(&inputs.for_method(case.method, &[]));
                limits
                    .push(Limit::new(format!("Your limit on {name}"), desk.own(risk.map(|risk| amount(risk?)), text)));
            }
        }
        for (key, text) in &inputs.settings {
            let group = key.strip_prefix(GROUP_PREFIX);
            limits.extend(
                group.map(|group| Limit::new(format!("Your limit on {group}"), desk.own(desk.of_group(group), text))),
            );
        }
        for (id, name, _) in presets(inputs)? {
            match id {
                "basel" => limits.push(Limit::new(format!("{name}, capital"), desk.basel())),
                _ => limits.extend(desk.of_fund(name, if id == "sec" { 3 * YEAR } else { YEAR })),
            }
        }
        Ok(limits)
    }
}

impl Desk<'_> {
    fn net_assets(&self) -> Result<f64> {
        let value =
            NET_ASSETS.optional_number(&self.inputs.settings)?.unwrap_or(self.case.exposure(Basis::Simple)?.value);
        Some(value)
            .filter(|value| *value > 0.0)
            .ok_or_else(|| Error::data("The holdings are worth nothing on balance. Give the net assets."))
    }

    fn own(&self, amount: Option<Result<f64>>, text: &str) -> Result<Option<(f64, f64)>> {
        let unit = if text.contains('%') { self.net_assets()? } else { 1.0 };
        Ok(amount.transpose()?.zip(format::typed_number(text).map(|limit| limit * unit)))
    }

    fn of_group(&self, name: &str) -> Option<Result<f64>> {
        // A limit holds whichever column the page is grouped by.
        let (positions, mut inputs) = (&self.case.positions, self.inputs.for_method(self.case.method, &[GROUP_BY]));
        let has_it = |column: &str| {
            let groups = self.case.groups(&Settings::from([(GROUP_BY.key.to_owned(), column.to_owned())]));
            groups.is_ok_and(|groups| groups.iter().any(|group| group.name.eq_ignore_ascii_case(name)))
        };
        let shown = groups::column(positions, &inputs.settings);
        if let Some(column) =
            shown.as_deref().into_iter().chain(groups::columns(positions)).find(|column| has_it(column))
        {
            inputs = inputs.with(&GROUP_BY, column);
        }
        let var = |groups: Vec<(String, Option<Risk>)>| match groups
            .iter()
            .find(|(own, _)| own.eq_ignore_ascii_case(name))
        {
            Some((_, risk)) => {
                risk.map(|risk| risk.var).ok_or_else(|| Error::data("The method cannot be fitted to it alone."))
            }
            None if groups.is_empty() => Err(Error::data("The holdings are not grouped. Choose a column to group by.")),
            None => Err(Error::data(format!(
                "There is no such group. {}",
                suggestion(name, groups.iter().map(|(own, _)| own.as_str()))
            ))),
        };
        Some(self.session.outcome(Task::GroupsAlone, &inputs)?.and_then(var))
    }

    /// The inputs at 99% over `days`, with a window of at least `history`.
    fn as_required(&self, days: usize, history: usize) -> Result<Inputs> {
        let market = &self.case.market;
        if market.is_assumed || market.frequency != Frequency::Daily || market.periods() < history {
            let has = if market.is_assumed { 0 } else { market.periods() };
            return Err(Error::data(format!(
                "It takes {} daily returns, and the data has {} {} ones. Load a longer daily history.",
                format::count(history),
                format::count(has),
                market.frequency.adjective()
            )));
        }
        Ok(Inputs {
            confidence: Confidence::new(0.99)?,
            horizon: days,
            window: Some(self.case.window.max(history)),
            ..self.inputs.clone()
        })
    }

    fn var(&self, inputs: &Inputs) -> Result<Option<f64>> {
        Ok(self.session.risk(&inputs.for_method(self.case.method, &[])).transpose()?.map(|risk| risk.var))
    }

    /// The absolute test and, where there is a benchmark, the relative one. A fund is held to one of them.
    fn of_fund(&self, name: &str, history: usize) -> Vec<Limit> {
        let inputs = self.as_required(20, history);
        let absolute = |inputs: Inputs| Ok(self.var(&inputs)?.zip(Some(SHARE_OF_NET_ASSETS * self.net_assets()?)));
        let relative = |inputs: Inputs| {
            let Some((_, [alone, _])) = self.session.against_benchmark(&self.session.case(&inputs)?, &inputs)? else {
                return Ok(None);
            };
            let [own, benchmark] = [self.var(&inputs)?, self.var(&alone)?];
            Ok(Some(own.zip(benchmark.map(|var| TIMES_THE_BENCHMARK * var))))
        };
        let mut limits = vec![Limit::new(format!("{name}, 20% of net assets"), inputs.clone().and_then(absolute))];
        let outcome = inputs.ok().and_then(|inputs| relative(inputs).transpose());
        limits.extend(outcome.map(|outcome| Limit::new(format!("{name}, twice the benchmark"), outcome)));
        limits
    }

    fn basel(&self) -> Result<Option<(f64, f64)>> {
        let inputs = self.as_required(10, YEAR)?;
        let stressed =
            self.session.stressed(&inputs).transpose()?.map(|stressed: stressed::Stressed| stressed.risk.var);
        let charge = self.var(&inputs)?.zip(stressed).map(|(var, stressed)| BASEL_MULTIPLIER * (var + stressed));
        Ok(charge.zip(Some(self.net_assets()?)))
    }
}
