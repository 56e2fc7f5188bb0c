//! Tests of Expected Shortfall.

use super::{
    Finding,
    hits::{Hits, Null},
};
use crate::stats::{
    distributions::{Distribution, Normal},
    hypothesis::{self, Critical, Test},
    moments::{self, dot},
    random::Random,
};

const FEWEST_FOR_RESIDUALS: usize = 5;
const RESAMPLES: usize = 999;
/// The lags of Du and Escanciano's conditional test.
pub const LAGS: usize = 5;

/// Returns Acerbi and Székely's Z₂, which is negative where ES is too low, and is tested on that side. Its null needs a
/// tail for each day: the exponential one with that day's VaR and ES.
pub fn acerbi_szekely(hits: &Hits, losses: &[f64], var: &[f64], es: &[f64], null: &Null) -> Finding {
    let observed = hits.places.iter().map(|day| losses[*day] / es[*day]).sum::<f64>() / hits.expected();
    let reach = |day: usize| 1.0 - var[day] / es[day];
    let simulated = |hits: &Hits| {
        let ratios =
            hits.places.iter().zip(&hits.depths).map(|(day, depth)| 1.0 - reach(*day) * (1.0 + (-depth).ln_1p()));
        Some(ratios.sum::<f64>() / hits.expected())
    };
    let spread = (0..hits.days).map(|day| reach(day).powi(2)).sum::<f64>() / hits.days as f64;
    let deviation = ((1.0 - hits.tail + spread) / hits.expected()).sqrt();
    let critical = Critical { below: Critical::one_sided_normal().above.map(|score| -score * deviation), above: None };
    let test =
        Test { statistic: 1.0 - observed, p_value: Normal::STANDARD.survival((observed - 1.0) / deviation), critical };
    Finding::from(test).in_finite_sample(null.p_value(observed, &simulated))
}

/// Returns McNeil and Frey's test that losses beyond VaR are on average no larger than ES, each measured as a share of
/// its ES. Those shares are skewed, so their t statistic is also bootstrapped.
pub fn mcneil_frey(hits: &Hits, losses: &[f64], es: &[f64], seed: u64) -> Finding {
    let residuals: Vec<f64> = hits.places.iter().map(|day| losses[*day] / es[*day] - 1.0).collect();
    let Some(test) = hypothesis::zero_mean(&residuals).ok().filter(|_| residuals.len() >= FEWEST_FOR_RESIDUALS) else {
        return Finding::unsupported("It takes at least 5 violations of different sizes.");
    };
    let one_sided = if test.statistic > 0.0 { 0.5 * test.p_value } else { 1.0 - 0.5 * test.p_value };
    let (mean, count, mut random) = (moments::mean(&residuals), residuals.len(), Random::new(seed));
    let resamples = RESAMPLES.min(200_000 / count);
    let is_as_large = |_: &usize| {
        let drawn: Vec<f64> = (0..count).map(|_| residuals[random.below(count)] - mean).collect();
        moments::mean(&drawn) * (count as f64).sqrt() >= test.statistic * moments::standard_deviation(&drawn)
    };
    let bootstrapped =
        (resamples >= 199).then(|| ((0..resamples).filter(is_as_large).count() + 1) as f64 / (resamples + 1) as f64);
    Finding::from(Test { p_value: one_sided, critical: Critical::one_sided_student(count as f64 - 1.0), ..test })
        .in_finite_sample(bootstrapped)
}

/// Returns Du and Escanciano's test of the mean cumulative violation, which is a hit's depth and else zero.
pub fn du_escanciano(hits: &Hits, null: &Null) -> Finding {
    let standardised = |hits: &Hits| {
        (hits.depths.iter().sum::<f64>() - 0.5 * hits.expected())
            / (hits.expected() * (1.0 / 3.0 - hits.tail / 4.0)).sqrt()
    };
    let observed = standardised(hits);
    Finding::from(Test::of_normal(observed))
        .in_finite_sample(null.p_value(observed.abs(), &|hits| Some(standardised(hits).abs())))
}

/// Returns Du and Escanciano's Box–Pierce statistic of the autocorrelation of cumulative violations.
pub fn du_escanciano_conditional(hits: &Hits) -> Option<f64> {
    let (days, centre, total) = (hits.days as f64, 0.5 * hits.tail, hits.depths.iter().sum::<f64>());
    if hits.places.is_empty() || hits.days <= 4 * LAGS {
        return None;
    }
    let mut products = [0.0; LAGS + 1];
    products[0] = dot(&hits.depths, &hits.depths);
    for (early, late) in hits.pairs_within(LAGS) {
        products[hits.places[late] - hits.places[early]] += hits.depths[early] * hits.depths[late];
    }
    let covariance = |lag: usize| {
        let placed = || hits.places.iter().zip(&hits.depths);
        let ends = placed()
            .take_while(|(day, _)| **day < lag)
            .chain(placed().rev().take_while(|(day, _)| **day + lag >= hits.days));
        (products[lag] - centre * (2.0 * total - ends.map(|(_, depth)| depth).sum::<f64>())) / (days - lag as f64)
            + centre * centre
    };
    Some(days * (1..=LAGS).map(|lag| covariance(lag).powi(2)).sum::<f64>() / covariance(0).powi(2))
}
