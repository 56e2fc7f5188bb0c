//! The test of a series of VaR forecasts, ours or anyone's.

use super::{
    confidence::Confidence,
    message::{Error, Note},
};
use crate::{
    backtest::{Assessment, Depth, Forecasts, TestId},
    basics::{self, Topic},
    methods::conventions::Conventions,
    risk::Assessed,
};

/// Tests anyone's VaR forecasts against the losses that followed them. Both are amounts lost, so a gain is
/// negative and a VaR is normally positive.
///
/// # Errors
///
/// It refuses lists that are empty or differ in length, and a value that is no finite number.
#[doc = example!("assert_eq!(assess(&[3.0, -1.0, 12.0, 10.0], &[10.0; 4], level)?.violations(), 1);")]
pub fn assess(losses: &[f64], var: &[f64], confidence: Confidence) -> Result<Backtest, Error> {
    if losses.is_empty() || losses.len() != var.len() {
        let message = format!(
            "There are {} losses and {} forecasts. Give one of each for every period.",
            losses.len(),
            var.len()
        );
        return Err(Error(basics::Error::data(message)));
    } else if let Some(index) = losses.iter().zip(var).position(|(loss, var)| !loss.is_finite() || !var.is_finite()) {
        let message = format!("The loss or the forecast at index {index} is no finite number. Leave that period out.");
        return Err(Error(basics::Error::data(message)));
    }
    let forecasts = Forecasts { confidence: confidence.0, var: var.to_vec(), es: Vec::new() };
    let assessment = Assessment::new(losses, &forecasts, Depth::Coverage, Conventions::default().seed);
    let sign = "Every forecast is negative, which means a gain. If they are meant as losses, change their sign.";
    let notes = var.iter().all(|var| *var < 0.0).then(|| Note(basics::Note::warning(Topic::Backtest, sign)));
    Ok(Backtest {
        losses: losses.to_vec(),
        assessed: Assessed { forecasts, assessment },
        notes: notes.into_iter().collect(),
    })
}

/// A series of VaR forecasts beside the losses that followed, and how well they held.
#[doc = example!("let test: Backtest = model.backtest(&prices, &portfolio, level)?;" "assert_eq!(test.violations(), 0);")]
#[derive(Clone, Debug)]
pub struct Backtest {
    pub(super) losses: Vec<f64>,
    pub(super) assessed: Assessed,
    pub(super) notes: Vec<Note>,
}

impl Backtest {
    /// Returns the loss in each tested period, oldest first.
    #[doc = example!("assert!(model.backtest(&prices, &portfolio, level)?.losses().iter().map(|loss| loss.round()).eq([50.0, -200.0]));")]
    pub fn losses(&self) -> &[f64] {
        &self.losses
    }

    /// Returns the VaR that was forecast for each tested period.
    #[doc = example!("assert!(model.backtest(&prices, &portfolio, level)?.forecasts().iter().map(|var| var.round()).eq([100.0, 50.0]));")]
    pub fn forecasts(&self) -> &[f64] {
        &self.assessed.forecasts.var
    }

    /// Returns the number of periods whose loss was greater than VaR.
    #[doc = example!("assert_eq!(assess(&[1.0, 2.0, 3.0], &[1.5; 3], level)?.violations(), 2);")]
    pub fn violations(&self) -> usize {
        self.assessed.assessment.violations
    }

    /// Returns the number of violations that right forecasts have on average.
    #[doc = example!("assert_eq!(assess(&[0.0; 250], &[1.0; 250], Confidence::new(0.99)?)?.expected_violations(), 2.5);")]
    pub fn expected_violations(&self) -> f64 {
        self.assessed.assessment.expected
    }

    /// Tells whether the forecasts pass the exact binomial test and Christoffersen's test of conditional coverage,
    /// both at 5%. It is `None` if they pass but fewer than five violations are expected, as poor forecasts would pass too.
    #[doc = example!(
        "assert_eq!(assess(&[2.0; 250], &[1.0; 250], level)?.passes(), Some(false));"
        "assert_eq!(assess(&[0.0; 4], &[1.0; 4], level)?.passes(), None);"
    )]
    pub fn passes(&self) -> Option<bool> {
        let (assessment, passes) = (&self.assessed.assessment, self.assessed.assessment.passes_coverage());
        (!passes || !assessment.is_too_short()).then_some(passes)
    }

    /// Returns the p-value of Kupiec's test of the number of violations.
    #[doc = example!(
        "let test = assess(&[0.0; 250], &[1.0; 250], Confidence::new(0.99)?)?;"
        "assert!(test.kupiec_p_value().is_some_and(|p| (p - 0.025).abs() < 1e-4)); // The statistic is 5.0252."
    )]
    pub fn kupiec_p_value(&self) -> Option<f64> {
        self.assessed.assessment.tests.get(&TestId::Kupiec)?.p_value
    }

    /// Returns what a person should know of the data and of how the periods were tested.
    #[doc = example!("assert!(assess(&[1.0, 2.0], &[-5.0, -5.0], level)?.notes()[0].is_warning());")]
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}
