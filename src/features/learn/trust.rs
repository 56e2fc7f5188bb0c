//! Lessons on when a VaR figure misleads, and how to find out.

use super::{
    figures::{self, LOAN},
    lesson::{Lesson, LessonData},
};
use crate::{
    basics::{Confidence, Result, format},
    document::{Axis, Block, Cell, Chart, Colour, Layer, Mark, Scale, Table, Tone},
    features::words,
    options::lessons::{DEFAULT_CHANCE, VIOLATIONS},
};

pub const SUBADDITIVITY: Lesson = Lesson {
    idea: "Lend 100 to one borrower, or 50 to each of two who fail independently. Spreading the money is safer, and a measure that \
           always agrees is called subadditive. VaR is not: it can hide one rare loss beyond its cut-off, but not two. ES is.",
    knob: DEFAULT_CHANCE,
    value: |options| options.default_chance,
    step: 0.5,
    outcome: subadditivity,
};

fn subadditivity(_: &LessonData, per_cent: f64) -> Result<Vec<Block>> {
    let (chance, confidence) = (per_cent / 100.0, Confidence::new(0.95)?);
    let [one, two] = figures::loans(chance, confidence);
    let any_default = 1.0 - (1.0 - chance).powi(2);
    let verdict = if two.var > one.var {
        "VaR calls the two loans riskier: only with two does the chance of a loss pass 5%. ES is not fooled."
    } else {
        "Here VaR does not punish the two loans. Try a chance between 3% and 4.5%."
    };
    let rows =
        [(format!("One loan of {LOAN}"), chance, one), (format!("Two loans of {}", LOAN / 2.0), any_default, two)].map(
            |(name, chance, risk)| {
                vec![Cell::text(name), Cell::percent(chance), words::var_cell(&risk), words::es_cell(&risk)]
            },
        );
    Ok(vec![
        Block::toned(Tone::Strong, verdict.to_owned()),
        Block::Table(Table::new(
            "One loan or two",
            &["Book", "Chance of a loss", "VaR at 95%", "ES at 95%"],
            rows.into(),
        )),
    ])
}

pub const BACKTEST: Lesson = Lesson {
    idea: "A backtest makes each past day's VaR from the days before it, and counts the violations: losses beyond VaR. At 99%, a year \
           of 250 days should bring 2.5. Luck adds or removes a few, so ask how often a correct method would do this badly. That is the p-value.",
    knob: VIOLATIONS,
    value: |options| options.violations,
    step: 1.0,
    outcome: backtest,
};

fn backtest(_: &LessonData, violations: f64) -> Result<Vec<Block>> {
    let (chances, violations) = (figures::violation_chances(14), violations as usize);
    let as_bad = 1.0 - chances[..violations].iter().sum::<f64>();
    let (tone, zone) = match violations {
        0..=4 => (Tone::Good, "That is the green zone of the Basel traffic light: no evidence that VaR is too low."),
        5..=9 => (
            Tone::Warning,
            "That is the yellow zone of the Basel traffic light: it could be bad luck, but doubt is in order.",
        ),
        _ => (Tone::Bad, "That is the red zone of the Basel traffic light: the method understates the risk."),
    };
    let bars = |name: &str, colour: Colour, counts: std::ops::Range<usize>| {
        Layer::new(name, Mark::Bars(0.8), colour, counts.map(|count| (count as f64, chances[count])))
    };
    let share = if as_bad < 0.0001 {
        "under 0.01%".to_owned()
    } else {
        format::percent(as_bad, if as_bad < 0.01 { 2 } else { 1 })
    };
    Ok(vec![
        Block::toned(tone, format!("A correct method has {violations} or more in {share} of years. {zone}")),
        Block::Chart(Chart::new(
            "Violations in a year, for a correct method",
            "Count is not all: violations that come in bunches show a method that is slow to react.",
            Axis::new("Violations", Scale::Number),
            Axis::new("Chance", Scale::Percent),
            vec![
                bars("Fewer", Colour::Muted, 0..violations),
                bars("As many or more", Colour::Accent, violations..chances.len()),
            ],
        )),
    ])
}
