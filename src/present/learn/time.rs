//! Lessons on how risk moves through time.

use super::{Desk, Lesson};
use crate::{
    analysis::lessons,
    basics::{Result, format},
    present::{Axis, Block, Chart, Colour, Layer, Mark, Scale, Tone, words},
};

const LONGEST_HORIZON: usize = 20;

pub const CLUSTERS: Lesson = Lesson {
    idea: "Volatility is how much prices swing. It comes in spells: a wild day tends to follow a wild day. A VaR that weighs the recent \
           past more, letting each older period fade by a factor λ, widens in a storm and narrows in a calm.",
    knob: lessons::LAMBDA,
    step: 0.005,
    outcome: clusters,
};

fn clusters(desk: &Desk, lambda: f64) -> Result<Vec<Block>> {
    let (losses, market) = (desk.losses()?, &desk.case.market);
    let var = losses.moving_var(lambda);
    let times: Vec<f64> = desk.case.periods().map(|period| market.time(period + 1)).collect();
    let broken: Vec<usize> = (0..var.len()).filter(|period| losses.0[*period] > var[*period]).collect();
    let excess: f64 = broken.iter().map(|period| losses.0[*period] - var[*period]).sum();
    let below_zero =
        |amounts: &[f64]| times.iter().zip(amounts).map(|(time, amount)| (*time, -amount)).collect::<Vec<_>>();
    Ok(vec![
        Block::toned(
            Tone::Strong,
            format!(
                "This VaR ranges from {} to {}. Losses broke through it {}, by {} in all.",
                desk.words.money(var.iter().copied().fold(f64::INFINITY, f64::min)),
                desk.words.money(var.iter().copied().fold(0.0, f64::max)),
                format::counted(broken.len(), "time"),
                desk.words.money(excess)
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
    knob: lessons::TREND,
    step: 0.05,
    outcome: square_root,
};

fn square_root(desk: &Desk, correlation: f64) -> Result<Vec<Block>> {
    let (losses, period) = (desk.losses()?, desk.words.period);
    let line = |name: &str, mark: Mark, colour: Colour, growth: &dyn Fn(usize) -> f64| {
        Layer::new(name, mark, colour, (1..=LONGEST_HORIZON).map(|horizon| (horizon as f64, growth(horizon))))
    };
    Ok(vec![
        Block::toned(
            Tone::Strong,
            format!(
                "With this correlation, ten {period}s carry {} times the risk of one. The rule says 3.16, and your data {}.",
                format::fixed(lessons::trending_growth(correlation, 10), 2),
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
                    lessons::trending_growth(0.0, horizon)
                }),
                line("With this correlation", Mark::Line, Colour::Accent, &|horizon| {
                    lessons::trending_growth(correlation, horizon)
                }),
                line("Your data", Mark::Markers, Colour::Series(1), &|horizon| losses.growth(horizon)),
            ],
        )),
    ])
}
