//! From the holdings to the scale of a parametric method: the variance formula, and the root of the horizon.

use crate::{
    basics::format,
    document::{Block, Cell, Table},
    features::words::Words,
    methods::{Ewma, Method, conventions::Conventions},
    portfolio::Revaluation,
    risk::Case,
    stats::{ewma, matrix::Matrix, moments},
};

/// The most series for which the variance is written out. With more, the sum has too many terms.
const MOST_SPELLED_OUT: usize = 5;
const MOST_IN_TABLE: usize = 12;

pub fn blocks(case: &Case, [shift, scale]: [f64; 2], words: &Words) -> Option<Vec<Block>> {
    let Conventions { basis, horizon: periods, is_one_series, .. } = case.model.in_force();
    let exposure = case.exposure(basis).ok().filter(|_| scale > 0.0 && (!is_one_series || case.market.is_assumed))?;
    let moves = case.moves(&exposure).ok()?;
    let losses = exposure.losses(&moves, Revaluation::Delta);
    let (deviation, root) = (moments::standard_deviation(&losses), (periods as f64).sqrt());
    let period = words.period;
    let mut blocks = vec![Block::text(format!(
        "Each series has an exposure a, which is the money gained for each unit of its move, and a standard deviation σ over one {period}. \
         With their correlations ρ, these give that of the book."
    ))];
    let number = |value: f64| format::significant(value, 5);
    let covariance = (moves.len() <= MOST_IN_TABLE).then(|| Matrix::covariance(&moves));
    let mut sum = vec![Block::formula("σ^2 = ∑_i ∑_j ρ_ij · a_i σ_i · a_j σ_j", &[])];
    if let Some(covariance) = &covariance {
        let (correlation, count) = (covariance.correlation(), moves.len());
        let own = |factor: usize| exposure.deltas[factor] * covariance.get(factor, factor).sqrt();
        let names = || case.market.factors.iter().map(|factor| factor.name.as_str());
        let row = |(factor, name): (usize, &str)| {
            let deviation = covariance.get(factor, factor).sqrt();
            let cells = [
                Cell::text(name),
                Cell::number(exposure.deltas[factor], format::fixed(exposure.deltas[factor], 2)),
                Cell::number(deviation, format::fixed(deviation, 6)),
                words.money_cell(own(factor)),
            ];
            let correlations = (0..count).filter(|_| count > 1).map(|other| correlation.get(factor, other));
            cells.into_iter().chain(correlations.map(|value| Cell::number(value, format::fixed(value, 4)))).collect()
        };
        let headings: Vec<String> = ["Series", "a", "σ", "a·σ"]
            .map(str::to_owned)
            .into_iter()
            .chain(names().filter(|_| count > 1).map(|name| format!("ρ with {name}")))
            .collect();
        blocks.push(Block::Table(Table::new(
            "Exposures and correlations",
            &headings,
            names().enumerate().map(row).collect(),
        )));
        let bracketed = |value: f64, text: String| if value < 0.0 { format!("({text})") } else { text };
        let amount = |factor: usize| bracketed(own(factor), words.digits(own(factor)));
        if count <= MOST_SPELLED_OUT {
            sum.push(Block::formula(
                &format!("= {}", vec!["#^2"; count].join(" + ")),
                &(0..count).map(amount).collect::<Vec<_>>(),
            ));
            let pairs = (0..count).flat_map(|factor| (0..factor).map(move |other| (other, factor)));
            let numbers = |(one, other)| {
                let together = correlation.get(one, other);
                [bracketed(together, format::trimmed(together, 4)), amount(one), amount(other)]
            };
            // Two to a line, so that none is cut off.
            let pairs: Vec<[String; 3]> = pairs.map(numbers).collect();
            sum.extend(
                pairs
                    .chunks(2)
                    .map(|line| Block::formula(&vec!["+ 2 × # × # × #"; line.len()].join(" "), line.as_flattened())),
            );
        }
    }
    blocks.append(&mut sum);
    blocks.push(Block::formula("σ = √# = #", &[words.digits(deviation * deviation), words.digits(deviation)]));
    let mut one_period = deviation;
    if let Method::Ewma(Ewma { lambda, mean }) = case.model.method {
        let mean = if mean.is_estimated() { moments::mean(&losses) } else { 0.0 };
        let variances = ewma::variances(&losses, mean, lambda);
        let [before, last, next] =
            [variances[losses.len() - 1], (losses[losses.len() - 1] - mean).powi(2), variances[losses.len()]];
        one_period = next.sqrt();
        blocks.push(Block::text(format!("From that start, the variance is updated by each {period}'s loss L. The last step gives the σ that is used.")));
        let numbers = [
            format::trimmed(lambda, 4),
            words.digits(before),
            format::trimmed(1.0 - lambda, 4),
            words.digits(last),
            words.digits(one_period),
        ];
        blocks.push(Block::formula("σ^2 ← λ · σ^2 + ( 1 − λ ) · L^2 = # × # + # × # = #^2", &numbers));
    }
    let (width, [horizon, stretch]) = (scale / (one_period * root), [format::count(periods), words.digits(one_period)]);
    if (width - 1.0).abs() < 1e-9 {
        blocks.push(Block::formula("s = σ · √h = # × √# = #", &[stretch, horizon.clone(), words.digits(scale)]));
    } else {
        blocks.push(Block::text(match case.model.method {
Method::StudentT(_) => "The fitted curve has a centre of its own, and a scale that is k times that.",
_ => "The method's own scale, from its fitted curve, today's volatility or the horizon rule, is k times that.",
}));
        blocks.push(Block::formula(
            "s = k · σ · √h = # × # × √# = #",
            &[number(width), stretch, horizon.clone(), words.digits(scale)],
        ));
    }
    let mean = [horizon, words.digits(shift / periods as f64), words.digits(shift)];
    blocks.extend((shift != 0.0 && periods > 1).then(|| Block::formula("m = h · μ = # × # = #", &mean)));
    Some(blocks)
}
