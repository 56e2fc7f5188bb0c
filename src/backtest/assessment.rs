//! Every test and score of one series of forecasts.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{
    Finding, Forecasts, Light, Transforms,
    clustering::{self, DynamicQuantile},
    frequency::{self, Counts},
    hits::{Hits, Null},
    scores::Scores,
    shortfall, transform,
};

/// A test fails below this p-value.
pub const SIGNIFICANCE: f64 = 0.05;
const NO_HITS: &str = "It needs some periods with a violation and some without.";
const NO_DISTRIBUTION: &str = "It needs the whole forecast distribution, and only quantiles are given.";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TestId {
    Kupiec,
    Binomial,
    Z,
    ZOneSided,
    FirstFailure,
    Independence,
    ConditionalCoverage,
    Duration,
    DynamicQuantile,
    Uniformity,
    Berkowitz,
    BerkowitzTail,
    AcerbiSzekely,
    McneilFrey,
    DuEscanciano,
    DuEscancianoConditional,
}

/// How much to test.
#[derive(Clone, Copy, Debug)]
pub enum Depth<'a> {
    /// The count of violations, and Christoffersen's tests.
    Coverage,
    /// All the tests, with each period's probability transform and their own tests, where the forecasts have them.
    Everything(Option<(&'a [f64], &'a Transforms)>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Assessment {
    pub days: usize,
    pub violations: usize,
    /// The losses that equal VaR exactly, as whole numbers and stale prices often do.
    pub ties: usize,
    /// Whether every loss and every VaR is zero.
    pub is_riskless: bool,
    pub expected: f64,
    pub failure_rate: f64,
    pub failure_rate_interval: [f64; 2],
    /// The textbook's, which is too narrow where violations are few.
    pub wald_interval: [f64; 2],
    /// The ratio of the violations to those expected.
    pub violation_ratio: f64,
    /// The counts that the exact binomial test accepts.
    pub acceptance_range: [usize; 2],
    pub traffic_light: Light,
    pub tests: BTreeMap<TestId, Finding>,
    pub scores: Scores,
}

impl Assessment {
    /// Runs the tests on `losses`, which hold at least one period.
    pub fn new(losses: &[f64], forecasts: &Forecasts, depth: Depth, seed: u64) -> Self {
        let hits = forecasts.hits(losses);
        let (days, violations) = (hits.days, hits.places.len());
        let (counts, null) = (Counts::new(days, hits.tail), Null::new(days, hits.tail, seed));
        let [z, z_one_sided] = counts.z_tests(violations);
        let mut tests = BTreeMap::from([
            (TestId::Kupiec, counts.kupiec(violations)),
            (TestId::Binomial, counts.binomial(violations)),
            (TestId::Z, z),
            (TestId::ZOneSided, z_one_sided),
            (TestId::FirstFailure, null.chi_square(&hits, 1, "There is no violation.", &frequency::first_failure)),
            (TestId::Independence, null.chi_square(&hits, 1, NO_HITS, &clustering::independence)),
            (TestId::ConditionalCoverage, null.chi_square(&hits, 2, NO_HITS, &clustering::conditional_coverage)),
        ]);
        if let Depth::Everything(transforms) = depth {
            tests.extend(timing_tests(&hits, forecasts, &null));
            tests.extend(shortfall_tests(&hits, losses, forecasts, &null, seed));
            tests.extend(transform_tests(hits.tail, transforms, &null));
        }
        let ties = losses.iter().zip(&forecasts.var).filter(|(loss, var)| loss == var).count();
        allow_for_ties(
            &mut tests,
            &counts,
            violations,
            ties.min((hits.expected().round() as usize).saturating_sub(violations)),
        );
        Self {
            days,
            violations,
            ties,
            is_riskless: ties == days && losses.iter().all(|loss| *loss == 0.0),
            expected: forecasts.confidence.tail_count(days),
            failure_rate: hits.count() / days as f64,
            wald_interval: frequency::wald_interval(violations, days),
            failure_rate_interval: frequency::rate_interval(violations, days),
            violation_ratio: hits.count() / hits.expected(),
            acceptance_range: counts.acceptance_range(),
            traffic_light: Light::latest(&hits),
            scores: Scores::new(losses, forecasts, &hits.places),
            tests,
        }
    }

    pub fn fails(&self, test: TestId) -> bool {
        self.tests.get(&test).and_then(Finding::best_p_value).is_some_and(|p_value| p_value < SIGNIFICANCE)
    }

    /// Returns whether violations are about as many as they should be, and not bunched.
    pub fn passes_coverage(&self) -> bool {
        !self.fails(TestId::Binomial) && !self.fails(TestId::ConditionalCoverage)
    }

    pub fn shows_bunching(&self) -> bool {
        self.fails(TestId::Independence) || self.fails(TestId::Duration)
    }

    /// Returns whether under five violations are expected, so that twice the right rate would usually pass.
    pub fn is_too_short(&self) -> bool {
        self.expected < 5.0
    }
}

/// Allows for losses that equal VaR. With those, a right VaR has fewer violations than its confidence says: any lower
/// one would have too many. So `ties` of them may make up the count, and the tests that cannot allow for that are left
/// out.
fn allow_for_ties(tests: &mut BTreeMap<TestId, Finding>, counts: &Counts, violations: usize, ties: usize) {
    if ties == 0 || violations >= counts.acceptance_range()[0] {
        return;
    }
    let [z, _] = counts.z_tests(violations + ties);
    for (test, finding) in tests {
        match test {
            TestId::Kupiec => finding.finite_sample_p_value = counts.kupiec(violations + ties).best_p_value(),
            TestId::Binomial => finding.finite_sample_p_value = counts.binomial(violations + ties).best_p_value(),
            TestId::Z => finding.finite_sample_p_value = z.best_p_value(),
            TestId::ZOneSided
            | TestId::Independence
            | TestId::Duration
            | TestId::AcerbiSzekely
            | TestId::McneilFrey => {}
            _ if finding.reason.is_some() => {}
            _ => *finding = Finding::unsupported("It needs losses that seldom equal VaR exactly, and here many do."),
        }
    }
}

fn timing_tests(hits: &Hits, forecasts: &Forecasts, null: &Null) -> [(TestId, Finding); 2] {
    let regression = DynamicQuantile::new(&forecasts.var);
    let duration = if null.is_empty() {
        Finding::unsupported("With so many violations, counting gaps in whole periods would alone make it fail.")
    } else {
        null.chi_square(hits, 1, "It takes at least 3 violations.", &clustering::duration)
    };
    let reason = "It needs 20 periods, some with a violation and some without.";
    [
        (TestId::Duration, duration),
        (
            TestId::DynamicQuantile,
            null.chi_square(hits, regression.freedom(), reason, &|hits| regression.statistic(hits)),
        ),
    ]
}

fn shortfall_tests(
    hits: &Hits,
    losses: &[f64],
    forecasts: &Forecasts,
    null: &Null,
    seed: u64,
) -> impl Iterator<Item = (TestId, Finding)> {
    let findings = match forecasts.usable_es() {
        Ok(es) => [
            shortfall::acerbi_szekely(hits, losses, &forecasts.var, es, null),
            shortfall::mcneil_frey(hits, losses, es, seed),
        ],
        Err(reason) => [reason; 2].map(Finding::unsupported),
    };
    [TestId::AcerbiSzekely, TestId::McneilFrey].into_iter().zip(findings)
}

fn transform_tests(
    tail: f64,
    transforms: Option<(&[f64], &Transforms)>,
    null: &Null,
) -> impl Iterator<Item = (TestId, Finding)> {
    let findings = transforms.map_or([NO_DISTRIBUTION; 5].map(Finding::unsupported), |(transforms, whole)| {
        let hits = Hits::of_transforms(tail, transforms);
        [
            whole.uniformity.clone(),
            whole.berkowitz.clone(),
            null.chi_square(
                &hits,
                2,
                "It needs 2 losses in the tail, and some outside it.",
                &transform::berkowitz_tail,
            ),
            shortfall::du_escanciano(&hits, null),
            null.chi_square(
                &hits,
                shortfall::LAGS,
                "It needs over 20 periods and a loss in the tail.",
                &shortfall::du_escanciano_conditional,
            ),
        ]
    });
    [
        TestId::Uniformity,
        TestId::Berkowitz,
        TestId::BerkowitzTail,
        TestId::DuEscanciano,
        TestId::DuEscancianoConditional,
    ]
    .into_iter()
    .zip(findings)
}
