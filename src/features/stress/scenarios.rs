//! Stress scenarios side by side: a person's own, some usual ones, and the crises that the data covers.

use serde::Serialize;

use super::targets::{Impact, Targets};
use crate::{
    basics::{Date, Error, Note, Result, Text, Topic, format, text},
    features::analysis::Analysis,
    options::shock,
    risk::Case,
    stats::empirical::order_worst_first,
};

/// The scenarios shown until a person has their own, each only if the holdings respond to its first shock.
pub const USUAL: [(&str, &str); 8] = [
    ("Assets fall", "all -10%"),
    ("Crash", "all -25%; volatility +100%"),
    ("Assets rise", "all +10%"),
    ("Foreign currencies fall", "currencies -10%"),
    ("Foreign currencies rise", "currencies +10%"),
    ("Yields rise", "curve +100bp"),
    ("Yields fall", "curve -100bp"),
    ("The curve steepens", "twist +50bp"),
];

/// Past crises, each dated from the close before it to the close at its worst, mostly by US shares.
const CRISES: [(&str, &str, &str); 19] = [
    ("Black Monday", "1987-10-16", "1987-10-19"),
    ("The bond rout of 1994", "1994-02-02", "1994-04-04"),
    ("The Asian crisis", "1997-10-22", "1997-10-27"),
    ("Russia's default", "1998-07-17", "1998-08-31"),
    ("The dot-com bust", "2000-03-24", "2002-10-09"),
    ("11 September", "2001-09-10", "2001-09-21"),
    ("The financial crisis", "2007-10-09", "2009-03-09"),
    ("Lehman's collapse", "2008-09-12", "2008-10-10"),
    ("The US downgrade", "2011-07-22", "2011-08-08"),
    ("The taper tantrum", "2013-05-21", "2013-06-24"),
    ("The Swiss franc's peg", "2015-01-14", "2015-01-16"),
    ("China's devaluation", "2015-08-10", "2015-08-25"),
    ("The Brexit vote", "2016-06-23", "2016-06-27"),
    ("The volatility spike of 2018", "2018-01-26", "2018-02-08"),
    ("The sell-off of late 2018", "2018-09-20", "2018-12-24"),
    ("Covid-19", "2020-02-19", "2020-03-23"),
    ("The rate rises of 2022", "2022-01-03", "2022-10-12"),
    ("Silicon Valley Bank", "2023-03-08", "2023-03-13"),
    ("The tariff shock", "2025-04-02", "2025-04-08"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Origin {
    Own,
    Usual,
    Crisis,
}

#[derive(Debug, Serialize)]
pub struct Scenario {
    pub name: String,
    pub origin: Origin,
    /// The scenario's shocks or its dates, as text.
    pub definition: String,
    pub loss: Option<f64>,
    pub hardest_hit: Option<String>,
    /// Each holding's loss, in the order of the holdings.
    pub losses: Vec<f64>,
    /// The shocks that move nothing that is held.
    #[serde(rename = "idle")]
    pub unused: Vec<String>,
    #[serde(skip)]
    shared: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<Text>,
}

impl Scenario {
    fn new(name: &str, origin: Origin, definition: &str, outcome: Result<Impact>, case: &Case) -> Self {
        let (error, Impact { losses, unused, shared }) =
            (outcome.as_ref().err().map(Error::sentence), outcome.unwrap_or_default());
        let hardest = order_worst_first(&losses).first().copied().filter(|index| losses[*index] > 0.0);
        Self {
            name: name.to_owned(),
            origin,
            definition: definition.to_owned(),
            loss: error.is_none().then(|| losses.iter().sum::<f64>() + 0.0),
            hardest_hit: hardest.map(|index| case.book.holdings[index].name.clone()),
            losses,
            unused,
            shared,
            error,
        }
    }

    /// Returns why its loss may not be what was meant.
    pub fn warning(&self) -> Option<Note> {
        let unused = (self.origin == Origin::Own && !self.unused.is_empty())
            .then(|| format!("Nothing held responds to {}.", format::list(&self.unused)));
        let shared = (!self.shared.is_empty()).then(|| {
            format!("Series of {} are held outside it too, and move there as well.", format::list(&self.shared))
        });
        let cause = self.error.clone().or(unused.or(shared).map(Text::from))?;
        Some(Note::warning(Topic::Scenario, text!("Scenario \"{}\": {}", self.name, cause)))
    }
}

/// Works out every scenario. The worst comes first, and last those that cannot be worked out.
pub fn all(Analysis { session, options, case, .. }: &Analysis) -> Result<Vec<Scenario>> {
    let targets = Targets::new(&session.dataset, case, &session.dataset.roles(&options.holdings.roles))?;
    let typed = |name: &str, text: &str, origin: Origin| {
        let impact = shock::parse(text).and_then(|shocks| targets.strike(&shocks));
        Scenario::new(name, origin, text, impact, case)
    };
    let mut scenarios: Vec<Scenario> =
        options.scenarios.iter().map(|(name, text)| typed(name, text, Origin::Own)).collect();
    if scenarios.is_empty() {
        let bears = |usual: &Scenario| usual.unused.first().is_none_or(|unused| !usual.definition.starts_with(unused));
        scenarios.extend(USUAL.iter().map(|(name, text)| typed(name, text, Origin::Usual)).filter(bears));
    }
    scenarios.extend(CRISES.iter().filter_map(|crisis| replay(case, *crisis)));
    let loss = |scenario: &Scenario| scenario.loss.unwrap_or(f64::NEG_INFINITY);
    scenarios.sort_by(|left, right| loss(right).total_cmp(&loss(left)));
    Ok(scenarios)
}

/// Replays a crisis on today's holdings, or returns `None` unless the data has a price near each of its ends.
fn replay(case: &Case, (name, from, to): (&str, &str, &str)) -> Option<Scenario> {
    let (dates, (from, to)) = (case.market.dates.as_ref()?, Date::from_iso(from).zip(Date::from_iso(to))?);
    let slack = ((to.days() - from.days()) / 5).max(4);
    let row = |date: Date| {
        dates.partition_point(|own| *own <= date).checked_sub(1).filter(|row| date.days() - dates[*row].days() <= slack)
    };
    let periods = Some(row(from)?..row(to)?).filter(|periods| !periods.is_empty())?;
    let definition = format!("{} to {}", dates[periods.start], dates[periods.end]);
    let losses = case
        .exposure(case.conventions.basis)
        .and_then(|exposure| Ok(exposure.loss_by_holding(&exposure.moves_over(&case.market, periods)?)));
    Some(Scenario::new(
        name,
        Origin::Crisis,
        &definition,
        losses.map(|losses| Impact { losses, ..Impact::default() }),
        case,
    ))
}
