//! The quadratic model: P&L = δ′x + ½x′Γx on normal moves, with its quantile from three moments.

use super::{
    conventions::{Conventions, LAMBDA, Mean, ZERO_MEAN},
    monte_carlo::MonteCarlo,
    parts::{
        Circumstances, Continuous, Definition, Estimator, Forecast, Needs, Outlook, Projection, Scaled, Situation,
        Traits,
        covariance::{COVARIANCE, Covariance, CovarianceModel},
    },
};
use crate::{
    basics::{Note, Result, Text, Topic, format, options, text},
    stats::{
        distributions::{CornishFisher, Normal},
        matrix::Matrix,
        moments::dot,
    },
};

/// Beyond this skewness, three moments no longer pin the quantile down.
const STRAINED_SKEWNESS: f64 = 1.5;

options! {
    /// The options of the delta-gamma method.
    pub struct DeltaGamma {
        covariance: Covariance = COVARIANCE,
        lambda: f64 = LAMBDA,
        mean: Mean = ZERO_MEAN,
    }
}

impl Definition for DeltaGamma {
    const ID: &str = "delta-gamma";
    const NAME: &str = "Delta-gamma";
    const EXPLANATION: &str =
        "Adds the curvature of options and bonds to the normal method, through the skewness that it causes.";
    const NEEDS: Needs = Needs::Covariance;

    fn estimator(&self) -> Box<dyn Estimator> {
        Box::new(DeltaGammaEstimator(CovarianceModel::new(self.covariance, self.lambda, self.mean)))
    }

    fn traits(&self) -> Traits {
        self.covariance.traits()
    }

    fn why_unused(&self, key: &str, _: &Conventions, _: Circumstances) -> Option<Text> {
        (key == LAMBDA.key && self.covariance != Covariance::Ewma)
            .then(|| Self::ENTRY.only_with(&COVARIANCE, Covariance::Ewma.id()))
    }
}

struct DeltaGammaEstimator(CovarianceModel);

impl Estimator for DeltaGammaEstimator {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        let (projection, exposure) = (Projection::one_period(situation), situation.exposure);
        let blend = self.0.blend(&projection, situation)?;
        let (periods, stretch) =
            (situation.conventions.horizon as f64, projection.stretch(&blend.volatility, situation)?);
        let is_plain = exposure.holdings.iter().all(|holding| holding.is_plain);
        let (mean, variance, third) = if is_plain {
            (-periods * blend.mean(&projection.losses), blend.variance(&projection.losses) * stretch * stretch, 0.0)
        } else {
            let means: Vec<f64> = situation.moves.iter().map(|moves| periods * blend.mean(moves)).collect();
            let one_period = blend.matrix(&situation.moves);
            let covariance =
                Matrix::symmetric(means.len(), |row, column| one_period.get(row, column) * stretch * stretch);
            moments(&exposure.deltas, &exposure.gammas(), &means, &covariance)
        };
        let scale = variance.max(0.0).sqrt();
        let skewness = if scale > 0.0 { -third / scale.powi(3) } else { 0.0 };
        let shape = if skewness == 0.0 {
            Continuous::shape(Normal::STANDARD)
        } else {
            Continuous::shape(CornishFisher::skewness_only(0.0, 1.0, skewness)?)
        };
        let scaled = Scaled::linear(shape, -mean, scale);
        let scaled = if is_plain { scaled.in_money(situation) } else { scaled };
        let uncertainty = blend.uncertainty(!exposure.is_curved(), situation);
        let mut forecast = Forecast::new(Outlook::Scaled(scaled), uncertainty);
        forecast.parameters = [vec![("skewness of losses", skewness)], blend.parameters].concat();
        forecast.notes = blend.notes;
        if skewness.abs() > STRAINED_SKEWNESS {
            forecast.notes.push(Note::warning(
                Topic::Fit,
                text!(
                    "Gamma dominates this book (the loss has a skewness of {}), and the expansion is rough there. Use \
                     {}, which revalues in full.",
                    format::fixed(skewness, 1),
                    MonteCarlo::ENTRY.named()
                ),
            ));
        }
        Ok(forecast)
    }
}

/// Returns the mean, variance and third central moment of δ′x + ½x′Γx for normal x.
fn moments(deltas: &[f64], gammas: &Matrix, means: &[f64], covariance: &Matrix) -> (f64, f64, f64) {
    let bent = gammas.times(means);
    let drift = dot(deltas, means) + 0.5 * dot(means, &bent);
    let deltas: Vec<f64> = deltas.iter().zip(bent).map(|(delta, bent)| delta + bent).collect();
    // Rows of ΓΣ are zero for factors with no gamma, which in a large book is most of them.
    let curved: Vec<usize> =
        (0..deltas.len()).filter(|row| gammas.row(*row).iter().any(|gamma| *gamma != 0.0)).collect();
    let row_of_product =
        |row: &usize| curved.iter().map(|column| dot(gammas.row(*row), covariance.row(*column))).collect();
    let product: Vec<Vec<f64>> = curved.iter().map(row_of_product).collect();
    let mut traces = [0.0; 3];
    for (first, row) in product.iter().enumerate() {
        traces[0] += row[first];
        let column: Vec<f64> = product.iter().map(|other| other[first]).collect();
        traces[1] += dot(row, &column);
        traces[2] += row.iter().zip(&product).map(|(entry, other)| entry * dot(other, &column)).sum::<f64>();
    }
    let spread = covariance.times(&deltas);
    (
        drift + 0.5 * traces[0],
        dot(&deltas, &spread) + 0.5 * traces[1],
        3.0 * dot(&spread, &gammas.times(&spread)) + traces[2],
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::{moments as sample, random::Random};

    #[test]
    fn the_moments_agree_with_simulation() {
        let (deltas, means) = ([1.0, -2.0, 0.5], [0.1, 0.0, -0.2]);
        let gammas = Matrix::symmetric(3, |row, column| [[-1.5, 0., 0.], [0.6, 0.4, 0.], [0., 0., 0.]][row][column]);
        let covariance =
            Matrix::symmetric(3, |row, column| [[1.0, 0., 0.], [0.3, 0.5, 0.], [-0.2, 0.1, 0.8]][row][column]);
        let (root, mut random) = (covariance.root(), Random::new(7));
        let gain = |_| {
            let shocks = root.times(&[random.normal(), random.normal(), random.normal()]);
            let moves: Vec<f64> = shocks.iter().zip(means).map(|(shock, mean)| shock + mean).collect();
            dot(&deltas, &moves) + 0.5 * dot(&moves, &gammas.times(&moves))
        };
        let gains: Vec<f64> = (0..400_000).map(gain).collect();
        let (mean, variance, third) = moments(&deltas, &gammas, &means, &covariance);
        assert!((sample::mean(&gains) - mean).abs() < 0.01);
        assert!((sample::variance(&gains) / variance - 1.0).abs() < 0.015);
        assert!((sample::skewness_and_kurtosis(&gains).0 - third / variance.powf(1.5)).abs() < 0.03);
    }
}
