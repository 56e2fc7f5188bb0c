//! Where formulas cannot start from the prices: the engine's scenarios as values, with the last step live.

use super::{
    calculation::Calculation,
    draft::{Content, Draft, Look, Sheet},
    ranked,
};
use crate::{
    basics::{Confidence, format},
    methods::{Outlook, Weighting},
    stats::empirical::{QuantileRule, sorted_worst_first},
};

const MOST_PATHS: usize = 200_000;
/// The most scenarios that are sorted by formula, which takes a time that grows with the square of their number.
const MOST_SORTED_LIVE: usize = 5000;

pub fn write(calculation: &Calculation, draft: &mut Draft, reason: &str) {
    draft.say(format!("Only the last step is live here, because {reason}."));
    draft.say(
        "The losses are values from Tailgauge. The answer follows the confidence; to change a holding, do so there.",
    );
    let forecast = &calculation.forecast;
    let rule = calculation.quantile_rule();
    match (&forecast.outlook, &forecast.simulated) {
        _ if rule == QuantileRule::Kernel => quantiles(calculation, draft),
        (Outlook::Scenarios(scenarios), _) if scenarios.losses.len() <= MOST_SORTED_LIVE => {
            let (count, today) = (scenarios.losses.len(), calculation.case.market.periods());
            let mut table = Sheet::new("Scenarios", "What today's holdings lose in each scenario.", count);
            table.add("", "From", Look::Plain, &|row| calculation.date(today + 1 + row - count));
            table.add("Losses", "Loss", Look::Money, &|row| Content::Number(scenarios.losses[row]));
            if let Weighting::Unequal { weights, is_interpolated } = &scenarios.weighting {
                let total: f64 = weights.iter().sum();
                table.add("Weights", "Weight", Look::Tiny, &|row| Content::Number(weights[row] / total));
                draft.tables.push(table);
                return ranked::weighted(draft, count, *is_interpolated);
            }
            draft.tables.extend([table, ranked::sorted("Losses", "Loss", Look::Money, count)]);
            ranked::equal(draft, count, rule, Some("Losses"));
        }
        (Outlook::Scaled(scaled), Some(simulated))
            if scaled.log_base.is_none()
                && scaled.legs.is_none()
                && calculation.inputs.confidence.tail_count(simulated.losses.len()) < MOST_PATHS as f64 / 2.0 =>
        {
            let losses = sorted_worst_first(simulated.losses.iter().map(|outcome| scaled.at(*outcome)).collect());
            let kept = losses.len().min(MOST_PATHS);
            let about =
                format!("The worst {} of the {} simulated losses.", format::count(kept), format::count(losses.len()));
            let mut table = Sheet::new("Ranking", about, kept);
            table.add("Ranks", "Rank", Look::Plain, &|row| Content::Number(row as f64 + 1.0));
            table.add("Ranked", "Loss", Look::Money, &|row| Content::Number(losses[row]));
            draft.tables.push(table);
            ranked::equal(draft, losses.len(), rule, (kept == losses.len()).then_some("Ranked"));
        }
        _ => quantiles(calculation, draft),
    }
}

/// Adds a table of the tail to read VaR from. It is exact at the chosen and the usual levels, and close between.
fn quantiles(calculation: &Calculation, draft: &mut Draft) {
    let grid =
        std::iter::successors(Some(0.5), |tail| Some(tail * 0.95)).map_while(|tail| Confidence::new(1.0 - tail).ok());
    let mut levels: Vec<Confidence> = grid.chain(Confidence::USUAL).chain([calculation.inputs.confidence]).collect();
    levels.sort_by(|left, right| left.tail().total_cmp(&right.tail()));
    levels.dedup();
    let row = |level: Confidence| {
        let area = calculation.forecast.es(level).map_or(f64::NAN, |es| es * level.tail());
        Some([level.tail(), calculation.forecast.var(level).ok()?, area])
    };
    let rows: Vec<[f64; 3]> = levels.into_iter().filter_map(row).collect();
    let mut table =
        Sheet::new("Tail", "The method's distribution: the loss that is exceeded with each chance.", rows.len());
    let columns = [
        ("Tails", "Chance of a worse loss", Look::Percent),
        ("TailLosses", "Loss", Look::Money),
        ("Areas", "Area up to here", Look::Fine),
    ];
    for (index, (key, heading, look)) in columns.into_iter().enumerate() {
        table.add(key, heading, look, &|row| Content::Number(rows[row][index]));
    }
    draft.tables.push(table);
    ranked::from_quantiles(draft, "TailShare", rows.iter().all(|[_, _, area]| area.is_finite()));
}
