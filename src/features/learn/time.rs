//! Lessons on how risk moves through time.

use super::{
    figures,
    lesson::{Lesson, LessonData},
};
use crate::{
    basics::{Result, format},
    document::{Axis, Block, Chart, Colour, Layer, Mark, Scale, Tone},
    features::words,
    options::lessons::{LESSON_LAMBDA, TREND},
};

const LONGEST_HORIZON: usize = 20;

pub const CLUSTERS: Lesson = Lesson {
    idea: "Volatility is how much prices swing. It comes in spells: a wild day tends to follow a wild day. A VaR that weighs the recent \
           past more, letting each older period fade by a factor λ, widens in a storm and narrows in a calm.",
    knob: LESSON_LAMBDA,
    value: |options| options.lambda,
    step: 0.005,
    outcome: clusters,
};

fn clusters(data: &LessonData, lambda: f64) -> Result<Vec<Block>> {
    let (losses, market) = (data.losses()?, &data.case.market);
    let var = losses.moving_var(lambda);
    let times: Vec<f64> = data.case.periods().map(|period| market.time(period + 1)).collect();
    let broken: Vec<usize> = (0..var.len()).filter(|period| losses.0[*period] > var[*period]).collect();
    let excess: f64 = broken.iter().map(|period| losses.0[*period] - var[*period]).sum();
    let below_zero =
        |amounts: &[f64]| times.iter().zip(amounts).map(|(time, amount)| (*time, -amount)).collect::<Vec<_>>();
    Ok(vec![
        Block::toned(
            Tone::Strong,
            format!(
                "This VaR ranges from {} to {}. Losses broke through it {}, by {} in all.",
                data.words.money(var.iter().copied().fold(f64::INFINITY, f64::min)),
                data.words.money(var.iter().copied().fold(0.0, f64::max)),
                format::counted(broken.len(), "time"),
                data.words.money(excess)
            ),
        ),
        Block::Chart(Chart::new(
            "Gains and losses against a moving VaR",
            "At λ = 1 the line is flat, and the breaks bunch together in the worst weeks.",
            Axis::new("", words::time_scale(market)),
            Axis::new("Gain or loss", Scale::Money),
            vec![
                Layer::new("Gain or loss", Mark::Dots, Colour::Muted, below_zero(&losses.0)),
                Layer::new("99% VaR", Mark::Line, Colour::Accent, below_zero(&var)),
                Layer::new(
                    "Beyond VaR",
                    Mark::Markers,
                    Colour::Bad,
                    broken.iter().map(|period| (times[*period], -losses.0[*period])),
                ),
            ],
        )),
    ])
}

pub const SQUARE_ROOT: Lesson = Lesson {
    idea: "Over several periods, gains and losses partly cancel, so risk grows with the square root of time: ten days carry 3.2 times \
           the risk of one, not ten times. That holds only if each period is independent of the last. Trends add risk, and rebounds remove it.",
    knob: TREND,
    value: |options| options.trend,
    step: 0.05,
    outcome: square_root,
};

fn square_root(data: &LessonData, correlation: f64) -> Result<Vec<Block>> {
    let (losses, period) = (data.losses()?, data.words.period);
    let line = |name: &str, mark: Mark, colour: Colour, growth: &dyn Fn(usize) -> f64| {
        Layer::new(name, mark, colour, (1..=LONGEST_HORIZON).map(|horizon| (horizon as f64, growth(horizon))))
    };
    Ok(vec![
        Block::toned(
            Tone::Strong,
            format!(
                "With this correlation, ten {period}s carry {} times the risk of one. The rule says 3.16, and your data {}.",
                format::fixed(figures::trending_growth(correlation, 10), 2),
                format::fixed(losses.growth(10), 2)
            ),
        ),
        Block::Chart(Chart::new(
            "How risk grows with the horizon",
            "Risk here is the standard deviation of the summed losses.",
            Axis::new(format!("Horizon in {period}s"), Scale::Number),
            Axis::new(format!("Multiple of one {period}"), Scale::Number).between(0.0, 8.0),
            vec![
                line("Square-root rule", Mark::DashedLine, Colour::Ink, &|horizon| {
                    figures::trending_growth(0.0, horizon)
                }),
                line("With this correlation", Mark::Line, Colour::Accent, &|horizon| {
                    figures::trending_growth(correlation, horizon)
                }),
                line("Your data", Mark::Markers, Colour::Series(1), &|horizon| losses.growth(horizon)),
            ],
        )),
    ])
}
