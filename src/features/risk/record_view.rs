//! Under the Risk tab's headline: has this method worked on this book, and is today's risk high for it?

use super::record::Record;
use crate::{
    basics::{format, text},
    document::{Axis, Block, Chart, Colour, Layer, Mark, Scale, Section, Tone},
    features::{
        backtest::{
            tested::Timeline,
            verdict::{judgement, ties_clause},
        },
        words::Words,
    },
    jobs::Outcome,
    stats::empirical::sorted_worst_first,
};

/// The fewest past forecasts against which today's can be called high or low.
const FEWEST_TO_COMPARE: usize = 20;

pub fn sentence(record: &Outcome<Record>, words: &Words) -> Block {
    let record = match record.result() {
        None => return Block::Pending("Checking how this method has done on these holdings…".to_owned()),
        Some(Err(error)) => {
            return Block::muted(text!("This method has no record on these holdings. {}", error.sentence()));
        }
        Some(Ok(record)) => record,
    };
    let (assessment, backtest) = (&record.assessed.assessment, &record.backtest);
    let (tone, verdict) = judgement(assessment);
    let tested = match backtest.plan.horizon {
        1 => format::counted(assessment.days, words.period),
        _ => format!("{} of {}", format::counted(assessment.days, "period"), words.horizon()),
    };
    Block::toned(
        if tone == Tone::Muted { Tone::Plain } else { tone },
        format!(
            "On these holdings, this method {verdict}: in {} since {}, the loss went beyond its VaR {}, against {} expected{}.",
            tested,
            backtest.case.market.label(backtest.plan.origin(0)),
            match assessment.violations {
                1 => "once".to_owned(),
                count => format::counted(count, "time"),
            },
            format::trimmed(assessment.expected, 1),
            ties_clause(assessment)
        ),
    )
}

/// Returns the section that sets `var`, today's VaR, against past ones. While the record is pending the section keeps
/// its place, so that its neighbour does not jump.
pub fn section(record: &Outcome<Record>, var: f64, words: &Words) -> Option<Section> {
    let blocks = match record.result() {
        None => vec![Block::Pending("Working out past VaRs…".to_owned())],
        Some(record) => {
            let record = record.as_ref().ok()?;
            let vars = Some(record.vars())
                .filter(|vars| vars.len() >= FEWEST_TO_COMPARE && vars.iter().any(|past| *past != 0.0))?;
            vec![Block::text(percentile(&vars, var, words)), Block::Chart(chart(record, &vars, var))]
        }
    };
    Some(Section::new("record", "Is that high or low?", blocks).half_width())
}

fn percentile(vars: &[f64], var: f64, words: &Words) -> String {
    let share = |counts: fn(f64, f64) -> bool| {
        vars.iter().filter(|past| counts(**past, var)).count() as f64 / vars.len() as f64
    };
    let (below, above) = (share(|past, today| past < today), share(|past, today| past > today));
    let level = match (below, above) {
        (0.95.., _) => "very high",
        (0.75.., _) => "high",
        (_, 0.95..) => "very low",
        (_, 0.75..) => "low",
        _ => "about usual",
    };
    let (word, share) = if below >= above { ("higher", below) } else { ("lower", above) };
    format!(
        "Today's risk is {level} for these holdings: VaR is {word} than {} of its past values, which were typically {}.",
        if share == 1.0 { "any".to_owned() } else { format::percent((100.0 * share).floor() / 100.0, 0) },
        words.money(sorted_worst_first(vars.to_vec())[vars.len() / 2])
    )
}

fn chart(record: &Record, vars: &[f64], var: f64) -> Chart {
    let timeline = Timeline::of(&record.backtest);
    let gain = |day: usize| (timeline.times[day], -record.losses[day] * record.resizing[day]);
    let violations = record.assessed.forecasts.violations(&record.losses);
    let layers = vec![
        Layer::new("Gain or loss", Mark::Dots, Colour::Muted, (0..vars.len()).map(gain)),
        Layer::new("VaR", Mark::Line, Colour::Accent, timeline.times.iter().zip(vars).map(|(time, var)| (*time, -var))),
        Layer::new("Beyond VaR", Mark::Markers, Colour::Bad, violations.into_iter().map(gain)),
        Layer::new(
            "Today's VaR",
            Mark::DashedLine,
            Colour::Ink,
            [0, vars.len() - 1].map(|day| (timeline.times[day], -var)),
        ),
    ];
    let is_resized = record.resizing.iter().any(|resizing| (resizing - 1.0).abs() > 0.01);
    Chart::new(
        "VaR against gains and losses",
        format!(
            "Each dot is a gain or loss, and the line is the VaR that was forecast for it{}.",
            if is_resized { ", both scaled to what the holdings are worth today" } else { "" }
        ),
        timeline.axis(),
        Axis::new("Gain or loss", Scale::Money),
        layers,
    )
}
