//! Which methods held up, and which of those to use.

use serde::Serialize;

use crate::{
    backtest::{Finding, SIGNIFICANCE, scores, selection},
    basics::{Confidence, format},
    methods::Entry,
    risk::{Assessed, Run},
};

#[derive(Debug, Serialize)]
pub struct Ranking {
    pub confidence: Confidence,
    /// A summary in words of which methods held up and which to use.
    pub summary: String,
    /// The method to use, or `None` where no method passed or the history is too short to tell.
    pub best: Option<&'static str>,
    /// The methods in order: those that pass coverage, then the rest, each group by pinball loss.
    pub methods: Vec<Place>,
}

#[derive(Debug, Serialize)]
pub struct Place {
    pub method: &'static str,
    pub passes_coverage: bool,
    pub pinball: f64,
    /// The method's p-value in the model confidence set of those that pass, if it passes itself.
    pub confidence_set_p_value: Option<f64>,
    /// Whether it passes and cannot be told apart from the best.
    pub is_among_best: bool,
    /// The Diebold–Mariano test of this method against the first in the list.
    pub diebold_mariano: Option<Finding>,
}

/// A method with its run, and that run's level at the confidence in question.
pub type Entrant<'a> = (&'static Entry, &'a Run, &'a Assessed);

impl Ranking {
    /// Ranks the entrants, or returns `None` if there are fewer than two.
    pub fn new(mut entrants: Vec<Entrant>, seed: u64) -> Option<Self> {
        let key =
            |(_, _, assessed): &Entrant| (!assessed.assessment.passes_coverage(), assessed.assessment.scores.pinball);
        entrants.sort_by(|left, right| key(left).0.cmp(&key(right).0).then(key(left).1.total_cmp(&key(right).1)));
        let [(leader, _, first), _, ..] = entrants[..] else { return None };
        let confidence = first.forecasts.confidence;
        let daily = |(_, run, assessed): &Entrant| {
            run.losses
                .iter()
                .zip(&assessed.forecasts.var)
                .map(|(loss, var)| scores::pinball(*loss, *var, confidence.tail()))
                .collect()
        };
        let daily: Vec<Vec<f64>> = entrants.iter().map(daily).collect();
        let passed = entrants.iter().filter(|entrant| !key(entrant).0).count();
        let p_values = selection::confidence_set(&daily[..passed], seed);
        let place = |(index, entrant): (usize, &Entrant)| Place {
            method: entrant.0.id,
            passes_coverage: index < passed,
            pinball: key(entrant).1,
            confidence_set_p_value: p_values.get(index).copied(),
            is_among_best: p_values.get(index).is_some_and(|p_value| *p_value >= SIGNIFICANCE),
            diebold_mariano: (index > 0).then(|| selection::diebold_mariano(&daily[index], &daily[0])),
        };
        let methods: Vec<Place> = entrants.iter().enumerate().map(place).collect();
        let best = (passed > 0 && !first.assessment.is_too_short()).then_some(leader.id);
        Some(Self { confidence, summary: summary(&methods, passed, leader, first), best, methods })
    }
}

fn summary(methods: &[Place], passed: usize, leader: &Entry, first: &Assessed) -> String {
    let (confidence, assessment, all) = (first.forecasts.confidence, &first.assessment, methods.len());
    if assessment.is_too_short() {
        return format!(
            "The history is too short to tell the methods apart at {confidence}: only {} violations are expected in {}, so \
             even a poor method can pass. Load a longer history, or judge at a lower confidence.",
            format::trimmed(assessment.expected, 1),
            format::counted(assessment.days, "period")
        );
    }
    if passed == 0 {
        return format!(
            "None of the {all} methods held up at {confidence}: each had too many, too few or bunched violations. {} scored \
             best, but treat its VaR with caution too.",
            leader.name
        );
    }
    let rivals = match methods[1..].iter().filter(|place| place.is_among_best).count() {
        0 => String::new(),
        count => format!(", though {} cannot be told apart from it", format::counted(count, "other")),
    };
    let caveat = if assessment.shows_bunching() { " Its violations do show signs of bunching." } else { "" };
    format!(
        "{passed} of {all} methods held up at {confidence}. Use {}: it scored best of those{rivals}.{caveat} It was picked on \
         this same history, so expect it to do a little less well in future.",
        leader.name
    )
}
