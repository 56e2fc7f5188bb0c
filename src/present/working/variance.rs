//! From the holdings to the scale of a parametric method: the variance formula, and the root of the horizon.

use super::formula;
use crate::{
    analysis::{Case, Inputs},
    basics::format,
    market::Basis,
    portfolio::Revaluation,
    present::{Block, Cell, Table, words::Words},
    stats::{ewma, matrix::Matrix, moments},
};

/// With more series, the sum has too many terms to write out.
const MOST_SPELLED_OUT: usize = 5;
const MOST_IN_TABLE: usize = 12;

pub fn blocks(case: &Case, inputs: &Inputs, [shift, scale]: [f64; 2], words: &Words) -> Option<Vec<Block>> {
    let settings = case.method.resolve(&inputs.settings);
    let value = |key: &str| case.method.value(key, &settings);
    let basis = if value("basis") == "log" { Basis::Log } else { case.conventions.basis };
    let exposure = case
        .exposure(basis)
        .ok()
        .filter(|_| scale > 0.0 && (!case.conventions.is_one_series || case.market.is_assumed))?;
    let moves = case.moves(&exposure).ok()?;
    let losses = exposure.losses(&moves, Revaluation::Delta);
    let (deviation, root) = (moments::standard_deviation(&losses), (inputs.horizon as f64).sqrt());
    let period = words.period;
    let mut blocks = vec![Block::text(format!(
        "Each series has an exposure a, which is the money gained for each unit of its move, and a standard deviation σ over one {period}. \
         With their correlations ρ, these give that of the book."
    ))];
    let number = |value: f64| format::significant(value, 5);
    let covariance = (moves.len() <= MOST_IN_TABLE).then(|| Matrix::covariance(&moves));
    let mut sum = vec![formula("σ^2 = ∑_i ∑_j ρ_ij · a_i σ_i · a_j σ_j", &[])];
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
            sum.push(formula(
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
                    .map(|line| formula(&vec!["+ 2 × # × # × #"; line.len()].join(" "), line.as_flattened())),
            );
        }
    }
    blocks.append(&mut sum);
    blocks.push(formula("σ = √# = #", &[words.digits(deviation * deviation), words.digits(deviation)]));
    let mut one_period = deviation;
    if case.method.id == "ewma" {
        let (lambda, mean) = (
            format::typed_number(value("lambda"))?,
            if value("mean") == "zero" { 0.0 } else { moments::mean(&losses) },
        );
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
        blocks.push(formula("σ^2 ← λ · σ^2 + ( 1 − λ ) · L^2 = # × # + # × # = #^2", &numbers));
    }
    let (width, [horizon, stretch]) =
        (scale / (one_period * root), [format::count(inputs.horizon), words.digits(one_period)]);
    if (width - 1.0).abs() < 1e-9 {
        blocks.push(formula("s = σ · √h = # × √# = #", &[stretch, horizon.clone(), words.digits(scale)]));
    } else {
        blocks.push(Block::text(match case.method.id {
"student-t" => "The fitted curve has a centre of its own, and a scale that is k times that.",
_ => "The method's own scale, from its fitted curve, today's volatility or the horizon rule, is k times that.",
}));
        blocks.push(formula(
            "s = k · σ · √h = # × # × √# = #",
            &[number(width), stretch, horizon.clone(), words.digits(scale)],
        ));
    }
    let mean = [horizon, words.digits(shift / inputs.horizon as f64), words.digits(shift)];
    blocks.extend((shift != 0.0 && inputs.horizon > 1).then(|| formula("m = h · μ = # × # = #", &mean)));
    Some(blocks)
}
