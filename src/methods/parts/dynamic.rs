//! Tomorrow's covariances from a GARCH model of each series, and a DCC model of their correlations.

use super::{kept::Kept, refit::Refit, situation::Situation};
use crate::{
    basics::{Note, Result, Topic, text},
    stats::{
        dcc::Dcc,
        garch::{Errors, Garch, Specification},
        matrix::Matrix,
        moments::varies,
    },
};

const MOST_NOTES: usize = 3;

#[derive(Default)]
pub struct Dynamic {
    margins: Vec<Kept<Garch>>,
    correlations: Kept<Dcc>,
    last: Option<DccForecast>,
}

pub struct DccForecast {
    pub covariance: Matrix,
    pub model: Dcc,
    /// The mean β of the series' own models.
    pub memory: f64,
    pub notes: Vec<Note>,
}

impl Dynamic {
    pub fn update(&mut self, has_mean: bool, situation: &Situation) -> Result<&DccForecast> {
        let kept = self.last.take().filter(|_| matches!(situation.refit, Refit::SameWindow | Refit::OtherBook));
        let forecast = kept.map_or_else(|| self.fit(has_mean, situation), Ok)?;
        Ok(self.last.insert(forecast))
    }

    fn fit(&mut self, has_mean: bool, situation: &Situation) -> Result<DccForecast> {
        let specification =
            Specification { is_asymmetric: false, is_exponential: false, errors: Errors::Normal, has_mean };
        self.margins.resize_with(situation.moves.len(), Kept::default);
        let (mut residuals, mut deviations, mut betas, mut notes) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (factor, (moves, kept)) in situation.moves.iter().zip(&mut self.margins).enumerate() {
            if !varies(moves) {
                residuals.push(vec![0.0; moves.len()]);
                deviations.push(0.0);
                continue;
            }
            let name = situation.name(factor);
            let fit = kept.update(situation.refit, |start| match start {
                None => situation.cache.garch(moves, specification),
                start => Garch::fit(moves, specification, start),
            });
            let fit = fit.map_err(|error| error.reworded(|cause| text!("{name}: {}", cause)))?;
            notes.extend(
                fit.diagnostic.iter().map(|diagnostic| Note::info(Topic::Fit, text!("{name}: {}", diagnostic))),
            );
            let (variances, mean) = (fit.model.variances(moves), fit.model.mean());
            residuals
                .push(moves.iter().zip(&variances).map(|(value, variance)| (value - mean) / variance.sqrt()).collect());
            deviations.push(variances[moves.len()].sqrt());
            betas.push(fit.model.beta());
        }
        notes.truncate(MOST_NOTES);
        let fit = self.correlations.update(situation.refit, |start| Ok(Dcc::fit(&residuals, start)))?;
        notes.extend(fit.diagnostic.iter().map(|diagnostic| Note::warning(Topic::Fit, diagnostic)));
        let correlation = fit.model.next_correlation(&residuals);
        let covariance = Matrix::symmetric(deviations.len(), |row, column| {
            correlation.get(row, column) * deviations[row] * deviations[column]
        });
        Ok(DccForecast {
            covariance,
            model: fit.model,
            memory: betas.iter().sum::<f64>() / betas.len().max(1) as f64,
            notes,
        })
    }
}
