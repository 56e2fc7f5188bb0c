//! The checks that every method's figures go through, beside the method's own notes.

use super::{case::Case, measure::Risk};
use crate::{
    basics::{Confidence, Error, Note, Result, Text, Topic, format, text},
    market::Basis,
    methods::{
        DEFAULT, Interval, Refit,
        conventions::{BASIS, Conventions, HORIZON_RULE, HorizonRule},
    },
    portfolio::{Exposure, Revaluation},
    stats::autocorrelation,
};

/// The factor by which autocorrelation must change the horizon's risk to be worth a warning.
const NOTABLE_WIDENING: f64 = 1.2;
/// The multiple of the gross holdings beyond which a loss must come from dividing by a rate of nearly zero.
const ABSURD_MULTIPLE: f64 = 100.0;

pub struct SanityChecks<'a> {
    case: &'a Case,
    /// The method's own conventions, which may differ from the case's.
    conventions: Conventions,
    exposure: Exposure,
    /// The loss of today's holdings in each period of the window. It is empty for typed volatilities.
    losses: Vec<f64>,
}

impl<'a> SanityChecks<'a> {
    pub fn new(case: &'a Case) -> Result<Self> {
        let conventions = case.model.in_force();
        let exposure = case.exposure(conventions.basis)?;
        let moves = case.moves(&exposure).ok().filter(|_| !case.market.is_assumed);
        let moves = moves.filter(|moves| !exposure.is_flat(moves));
        let losses = moves.map(|moves| exposure.losses(&moves, Revaluation::Full)).unwrap_or_default();
        Ok(Self { case, conventions, exposure, losses })
    }

    fn remedy(&self, own: impl Into<Text>) -> Text {
        let suits = self.case.method().id != DEFAULT.id && !self.case.market.is_assumed;
        if suits { "Use adaptive, the default.".into() } else { own.into() }
    }

    /// Refuses a figure that has no meaning, and warns of one that is doubtful.
    pub fn of_level(&self, risk: Risk, confidence: Confidence) -> Result<Vec<Note>> {
        let mut notes = Vec::new();
        if risk.es == Some(f64::INFINITY) {
            notes.push(Note::warning(
                Topic::Sample,
                "ES is infinite: the fitted tail is so heavy that its losses have no mean.",
            ));
        }
        let (name, largest) = match risk.es.filter(|es| es.is_finite()) {
            Some(es) => ("ES", es),
            None => ("VaR", risk.var),
        };
        let is_inverted =
            self.exposure.holdings.iter().any(|holding| holding.exchange.is_some_and(|rate| rate.is_inverse));
        if is_inverted && self.exposure.gross > 0.0 && largest > ABSURD_MULTIPLE * self.exposure.gross {
            let error = Error::model(text!(
                "This method takes an exchange rate to zero in its worst scenarios, where the loss has no meaning. {}",
                self.remedy("Use log returns, or a shorter horizon.")
            ));
            return Err(error.offer("Use the default method", "method", "").offer("Use log returns", BASIS.key, "log"));
        }
        if let Some(ceiling) = self.exposure.most_that_can_be_lost().filter(|ceiling| largest > ceiling * (1.0 + 1e-9))
        {
            let remedy = match self.conventions.basis {
                Basis::Change => {
                    text!(
                        "Price changes let a price fall below zero. If it cannot, use returns ({}).",
                        BASIS.set_to("simple")
                    )
                }
                Basis::Simple | Basis::Log => text!(
                    "The method is stretched too far. {}",
                    self.remedy(text!("Use log returns ({}), or a shorter horizon.", BASIS.set_to("log")))
                ),
            };
            notes.push(Note::warning(
                Topic::Sample,
                text!(
                    "{} is more than the holdings are worth: they can lose {} at most. {}",
                    if risk.var > ceiling { "VaR" } else { name },
                    format::money(ceiling),
                    remedy
                ),
            ));
        }
        notes.extend(self.fall_after_record(risk.var, confidence));
        Ok(notes)
    }

    /// Caps the upper end of an interval at the most that the holdings can lose, though never below `var`.
    pub fn bounded(&self, interval: Interval, var: f64) -> Interval {
        let ceiling = self.exposure.most_that_can_be_lost().filter(|_| self.conventions.basis != Basis::Change);
        Interval { high: ceiling.map_or(interval.high, |ceiling| interval.high.min(ceiling.max(var))), ..interval }
    }

    /// Warns if VaR fell just after the window's worst loss, which a method that follows volatility should not allow.
    fn fall_after_record(&self, var: f64, confidence: Confidence) -> Option<Note> {
        let (case, (last, before)) = (self.case, self.losses.split_last()?);
        let is_record = *last > 0.0 && before.iter().all(|loss| loss < last);
        if !is_record || !case.model.method.traits().follows_volatility {
            return None;
        }
        let yesterday = case.periods().start.saturating_sub(1)..case.periods().end - 1;
        let mut forecaster = case.forecaster(&[confidence]).ok()?;
        let earlier =
            forecaster.forecast(&case.market, &case.book, yesterday, Refit::Fresh).ok()?.var(confidence).ok()?;
        (var < earlier - 1e-9 * earlier.abs()).then(|| {
            Note::warning(Topic::Sample, format!(
                "The last period brought the worst loss of the window, yet VaR at {confidence} is lower than the {} of the \
                 period before. It is likely to be too low. {}",
                format::money(earlier),
                self.remedy("Compare it with other methods.")
            ))
        })
    }

    /// Warns if the losses are autocorrelated while the horizon rule takes periods as independent. Only the
    /// overlapping rule allows for that, and the default method with any rule but the square root.
    pub fn of_horizon(&self) -> Option<Note> {
        let Conventions { horizon, rule, .. } = self.conventions;
        let is_counted = rule == HorizonRule::Overlapping
            || (self.case.method().id == DEFAULT.id && rule != HorizonRule::SquareRoot);
        if horizon == 1 || is_counted || self.losses.is_empty() {
            return None;
        }
        let correlation = autocorrelation::if_clear(&self.losses)?;
        let widening = autocorrelation::widening(correlation, horizon as f64);
        (widening.max(widening.recip()) > NOTABLE_WIDENING).then(|| {
            Note::warning(Topic::Sample, text!(
                "This horizon rule takes periods as independent, but the book's gains have an autocorrelation of {}. The \
                 risk over the horizon is likely to be about {} times that shown. Use adaptive, the default, with its own \
                 horizon rule, or {}.",
                format::fixed(correlation, 2),
                format::fixed(widening, 1), HORIZON_RULE.set_to("overlapping")
            ))
        })
    }
}
