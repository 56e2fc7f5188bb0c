//! Lessons on the tail of the distribution.

use super::lesson::{Lesson, LessonData};
use crate::{
    basics::{Confidence, Result, format},
    document::{Axis, Block, Chart, Colour, Layer, Mark, Scale, Tone},
    features::risk::view::distribution,
    options::lessons::{DEVIATIONS, LESSON_CONFIDENCE, STRETCH},
    stats::empirical::sorted_worst_first,
};

pub const VAR_AND_ES: Lesson = Lesson {
    idea: "Line up what your holdings would have lost in each past period, worst first. Value at Risk (VaR) is the loss at which the \
           worst few per cent begin, and the confidence says how few. Expected Shortfall (ES) is the average of those worst few.",
    knob: LESSON_CONFIDENCE,
    value: |options| options.confidence,
    step: 0.5,
    outcome: var_and_es,
};

fn var_and_es(data: &LessonData, per_cent: f64) -> Result<Vec<Block>> {
    let (losses, confidence, words) = (data.losses()?, Confidence::new(per_cent / 100.0)?, data.words);
    let found = losses.risk(confidence);
    let mut blocks = vec![Block::toned(
        Tone::Strong,
        format!(
            "The worst {} are {} of your {}. They begin at a loss of {} (VaR) and average {} (ES).",
            format::level(confidence.tail()),
            format::trimmed(confidence.tail_count(losses.0.len()), 1),
            format::counted(losses.0.len(), words.period),
            words.money(found.var),
            words.money(found.es.unwrap_or(found.var))
        ),
    )];
    let span = format!("one {}", words.period);
    blocks.extend(
        losses.histogram(found.var).map(|histogram| Block::Chart(distribution(&histogram, found, confidence, &span))),
    );
    Ok(blocks)
}

pub const FAT_TAILS: Lesson = Lesson {
    idea: "The standard deviation is the size of a typical move. On a bell curve, the normal distribution, a loss of four standard \
           deviations comes once in 125 years of trading days. Markets deliver them far more often: their tails are fat.",
    knob: DEVIATIONS,
    value: |options| options.deviations,
    step: 0.25,
    outcome: fat_tails,
};

fn fat_tails(data: &LessonData, deviations: f64) -> Result<Vec<Block>> {
    let losses = data.losses()?;
    let (seen, expected) = losses.beyond(deviations);
    let counts: Vec<(f64, (usize, f64))> =
        (4..=24).map(|step| f64::from(step) / 4.0).map(|size| (size, losses.beyond(size))).collect();
    let layers = vec![
        Layer::new(
            "A bell curve",
            Mark::DashedLine,
            Colour::Ink,
            counts.iter().map(|(size, (_, expected))| (*size, *expected)).filter(|point| point.1 > 1e-3),
        ),
        Layer::new(
            "Your data",
            Mark::Markers,
            Colour::Accent,
            counts.iter().map(|(size, (seen, _))| (*size, *seen as f64)).filter(|point| point.1 > 0.0),
        ),
        Layer::vertical("", Colour::Muted, deviations),
    ];
    Ok(vec![
        Block::toned(
            Tone::Strong,
            format!(
                "Of your {}, {} lost more than that. A bell curve expects {}.",
                format::counted(losses.0.len(), data.words.period),
                format::count(seen),
                if expected < 0.001 { "less than 0.001".to_owned() } else { format::significant(expected, 2) }
            ),
        ),
        Block::Chart(Chart::new(
            "How many losses were larger",
            "Where the dots lie above the line, a method built on the bell curve understates the risk.",
            Axis::new("Standard deviations", Scale::Number),
            Axis::new(format!("Number of {}s", data.words.period), Scale::Logarithmic),
            layers,
        )),
    ])
}

pub const LIMITS: Lesson = Lesson {
    idea: "VaR marks where the bad outcomes begin and is blind to all that lies beyond. Nor does it know of anything missing from its \
           data: a crash unlike any before, a market where nobody will buy, a borrower who fails. Stress tests are for those.",
    knob: STRETCH,
    value: |options| options.stretch,
    step: 0.25,
    outcome: limits,
};

fn limits(data: &LessonData, multiple: f64) -> Result<Vec<Block>> {
    let (losses, confidence, words) = (data.losses()?, Confidence::new(0.95)?, data.words);
    let before = losses.risk(confidence);
    let stretched = losses.stretched(before.var, multiple);
    let shown = losses.0.len() / 10;
    let ranked = |losses: &[f64]| (1..=shown).map(|rank| rank as f64).zip(sorted_worst_first(losses.to_vec()));
    let [es_before, es_after] =
        [before, stretched.risk(confidence)].map(|risk| words.money(risk.es.unwrap_or(risk.var)));
    Ok(vec![
        Block::toned(
            Tone::Strong,
            format!(
                "VaR at {confidence} stays at {}. ES goes from {es_before} to {es_after}.",
                words.money(before.var)
            ),
        ),
        Block::Chart(Chart::new(
            "The worst tenth of your losses",
            "Two books with the same VaR can hide very different disasters.",
            Axis::new("Rank, worst first", Scale::Number),
            Axis::new("Loss", Scale::Money),
            vec![
                Layer::new("Made worse", Mark::Bars(0.8), Colour::Bad, ranked(&stretched.0)),
                Layer::new("As they were", Mark::Bars(0.8), Colour::Muted, ranked(&losses.0)),
                Layer::horizontal("VaR", Colour::Accent, before.var),
            ],
        )),
    ])
}
