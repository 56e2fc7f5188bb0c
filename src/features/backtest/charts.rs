//! The charts of one series of forecasts.

use super::tested::Tested;
use crate::{
    backtest::LIGHT_DAYS,
    document::{Axis, Chart, Colour, Layer, Mark, Scale},
    risk::Run,
};

/// Draws vaR and ES against what happened, with the VaR of `others` beside them.
pub fn record(tested: &Tested, others: &[(&str, &[f64])]) -> Chart {
    let (times, losses, forecasts) = (&tested.timeline.times, &tested.run.losses, &tested.assessed.forecasts);
    let layer = |name: &str, mark: Mark, colour: Colour, losses: &[f64]| {
        Layer::new(name, mark, colour, times.iter().zip(losses).map(|(time, loss)| (*time, -loss)))
    };
    let mut layers = vec![layer("Gain or loss", Mark::Dots, Colour::Muted, losses)];
    if forecasts.es.len() == losses.len() && others.is_empty() {
        layers.push(layer("ES", Mark::DashedLine, Colour::Ink, &forecasts.es));
    }
    layers
        .extend(others.iter().zip(1..).map(|((name, var), index)| layer(name, Mark::Line, Colour::Series(index), var)));
    layers.push(layer(if others.is_empty() { "VaR" } else { tested.name }, Mark::Line, Colour::Accent, &forecasts.var));
    layers.push(Layer::new(
        "Violation",
        Mark::Markers,
        Colour::Bad,
        forecasts.violations(losses).into_iter().map(|day| (times[day], -losses[day])),
    ));
    Chart::new(
        format!("{} against what happened", tested.name),
        "Each dot is one period's gain or loss, and the line is the VaR forecast the period before. A dot below it is a violation.",
        tested.timeline.axis(),
        Axis::new("Gain or loss", Scale::Money),
        layers,
    )
}

pub fn counts(run: &Run) -> Option<Chart> {
    let mut levels: Vec<_> = run.levels.iter().flatten().collect();
    levels.sort_by(|left, right| left.forecasts.confidence.level().total_cmp(&right.forecasts.confidence.level()));
    let placed = || levels.iter().enumerate().map(|(place, assessed)| (place as f64, &assessed.assessment));
    let highs = placed().map(|(_, assessment)| assessment.acceptance_range[1] as f64).collect();
    let layers = vec![
        Layer::new(
            "Plausible",
            Mark::Intervals(highs),
            Colour::Muted,
            placed().map(|(place, one)| (one.acceptance_range[0] as f64, place)),
        ),
        Layer::new("Expected", Mark::Ticks, Colour::Ink, placed().map(|(place, one)| (one.expected, place))),
        Layer::new(
            "Observed",
            Mark::Markers,
            Colour::Accent,
            placed().map(|(place, one)| (one.violations as f64, place)),
        ),
    ];
    let names = levels.iter().map(|assessed| assessed.forecasts.confidence.to_string()).collect();
    let description = "A method can be right at one level and wrong at another. Each dot should lie on its bar.";
    let (x, y) = (Axis::new("Violations", Scale::Number), Axis::new("", Scale::Categories(names)));
    (levels.len() > 1).then(|| Chart::new("Violations, observed and expected", description, x, y, layers))
}

pub fn transforms(run: &Run) -> Option<Chart> {
    let histogram = &run.transforms.as_ref()?.histogram;
    let width = (histogram.len() as f64).recip();
    let bars = histogram.iter().enumerate().map(|(bin, count)| ((bin as f64 + 0.5) * width, *count as f64));
    Some(Chart::new(
        "Where each loss fell in its forecast",
        "For a correct method the bars are level. Tall ends mean that it is too narrow, and a hump that it is too wide.",
        Axis::new("From the best outcomes to the worst", Scale::Percent).between(0.0, 1.0),
        Axis::new("Periods", Scale::Number),
        vec![
            Layer::new("", Mark::Bars(width), Colour::Accent, bars),
            Layer::horizontal("Expected", Colour::Ink, run.losses.len() as f64 * width),
        ],
    ))
}

pub fn light(tested: &Tested) -> Option<Chart> {
    let (times, light) = (&tested.timeline.times, &tested.assessed.assessment.traffic_light);
    let violations = tested.assessed.forecasts.violations(&tested.run.losses);
    let before = |end: usize| violations.partition_point(|day| *day < end);
    let counts =
        (LIGHT_DAYS..=times.len()).map(|end| (times[end - 1], (before(end) - before(end - LIGHT_DAYS)) as f64));
    let line = Layer::new("", Mark::Line, Colour::Accent, counts);
    let top = line.y.iter().fold(light.red_from as f64, |top, count| top.max(*count)) * 1.15;
    let layers = vec![
        Layer::horizontal("Yellow", Colour::Warning, light.yellow_from as f64),
        Layer::horizontal("Red", Colour::Bad, light.red_from as f64),
        line,
    ];
    let (title, y) = (
        format!("Violations in the last {LIGHT_DAYS} periods"),
        Axis::new("Violations", Scale::Number).between(0.0, top),
    );
    let description = "Bank supervisors question a method in the yellow zone and reject it in the red.";
    (times.len() > LIGHT_DAYS).then(|| Chart::new(title, description, tested.timeline.axis(), y, layers))
}
