//! The hypothesis tests of one sample.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use crate::{
    basics::Result,
    options::diagnostics::DiagnosticOptions,
    stats::hypothesis::{self, Class, Test},
};

/// The p-value below which a test rejects.
pub const SIGNIFICANCE: f64 = 0.05;
const USUAL_LAGS: usize = 10;
const CORRELOGRAM_LAGS: usize = 25;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Check {
    ZeroMean,
    Wilcoxon,
    Skewness,
    Kurtosis,
    JarqueBera,
    ShapiroWilk,
    AndersonDarling,
    Lilliefors,
    ChiSquare,
    EqualVariance,
    LjungBox,
    LjungBoxSquares,
}

/// Each test's result, or why the sample cannot support it.
#[derive(Debug)]
pub struct Tests(pub BTreeMap<Check, Result<Test>>);

impl Tests {
    /// Returns the result of `check`, if it rejects.
    pub fn rejection(&self, check: Check) -> Option<Test> {
        self.0.get(&check)?.as_ref().ok().copied().filter(|test| test.p_value < SIGNIFICANCE)
    }
}

impl Serialize for Tests {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        #[serde(untagged)]
        enum Written<'a> {
            Done(&'a Test),
            Refused { error: &'a str },
        }
        serializer.collect_map(self.0.iter().map(|(check, result)| {
            (check, result.as_ref().map_or_else(|error| Written::Refused { error: &error.message }, Written::Done))
        }))
    }
}

#[derive(Debug, Serialize)]
pub struct Checks {
    pub tests: Tests,
    /// The number of lags in the Ljung–Box tests.
    pub lags: usize,
    /// The classes into which the chi-square test sorts the sample.
    pub classes: Vec<Class>,
    /// The autocorrelations from lag 1, where the next two lists also start.
    pub autocorrelations: Vec<f64>,
    pub partial_autocorrelations: Vec<f64>,
    pub autocorrelations_of_squares: Vec<f64>,
}

impl Checks {
    pub fn new(moves: &[f64], options: &DiagnosticOptions) -> Self {
        let (Tests(mut tests), classes) = normality(moves, options);
        let (lags, squares) = (options.lags.unwrap_or(usual_lags(moves.len())), squares(moves));
        tests.extend([
            (Check::ZeroMean, hypothesis::zero_mean(moves)),
            (Check::Wilcoxon, hypothesis::wilcoxon(moves)),
            (Check::Skewness, hypothesis::skewness(moves)),
            (Check::Kurtosis, hypothesis::kurtosis(moves)),
            (Check::EqualVariance, hypothesis::equal_variance(moves)),
            (Check::LjungBox, hypothesis::ljung_box(moves, lags)),
            (Check::LjungBoxSquares, hypothesis::ljung_box(&squares, lags)),
        ]);
        let correlogram = |sample: &[f64]| {
            hypothesis::autocorrelations(sample, CORRELOGRAM_LAGS.min(sample.len() / 4).max(lags)).unwrap_or_default()
        };
        let autocorrelations = correlogram(moves);
        Self {
            tests: Tests(tests),
            lags,
            classes,
            partial_autocorrelations: hypothesis::partial_autocorrelations(&autocorrelations),
            autocorrelations,
            autocorrelations_of_squares: correlogram(&squares),
        }
    }
}

/// Runs the tests of normality, and returns them with the classes of the chi-square test.
pub fn normality(sample: &[f64], options: &DiagnosticOptions) -> (Tests, Vec<Class>) {
    let count = options.classes.unwrap_or(1 + sample.len().max(1).ilog2() as usize);
    let classes = hypothesis::equally_likely_classes(sample, count);
    let tests = [
        (Check::JarqueBera, hypothesis::jarque_bera(sample)),
        (Check::ShapiroWilk, hypothesis::shapiro_wilk(sample)),
        (Check::AndersonDarling, hypothesis::anderson_darling(sample)),
        (Check::Lilliefors, hypothesis::lilliefors(sample)),
        (Check::ChiSquare, classes.clone().map(|classes| hypothesis::chi_square(&classes))),
    ];
    (Tests(tests.into()), classes.unwrap_or_default())
}

pub fn usual_lags(count: usize) -> usize {
    (count / 5).clamp(1, USUAL_LAGS)
}

pub fn squares(values: &[f64]) -> Vec<f64> {
    values.iter().map(|value| value * value).collect()
}

/// Runs the two tests that say most and cost least, for a table of many series: Jarque–Bera, and Ljung–Box on the
/// squares.
pub fn screen(moves: &[f64], options: &DiagnosticOptions) -> [Result<Test>; 2] {
    [
        hypothesis::jarque_bera(moves),
        hypothesis::ljung_box(&squares(moves), options.lags.unwrap_or(usual_lags(moves.len()))),
    ]
}
