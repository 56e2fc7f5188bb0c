//! The sweep, and each series by itself.

use super::verdict::p_value_cell;
use crate::{
    analysis::{
        Inputs, Session,
        backtest::{
            Trial,
            extras::{EACH_SERIES, SWEEP, Variant},
            level,
        },
    },
    backtest::{Assessment, TestId},
    basics::{Confidence, format},
    present::{
        Axis, Block, Cell, Chart, Colour, Control, Layer, Mark, Scale, Section, Table, Tone,
        words::{self, job_blocks},
    },
};

pub fn sections(session: &Session, trial: &Trial, inputs: &Inputs, levels: &[Confidence]) -> Vec<Section> {
    let (method, control) =
        (trial.case.method, |setting| Block::Controls(vec![Control::of(setting, &inputs.settings)]));
    let label = if SWEEP.text(&inputs.settings) == "lambda" { "λ" } else { "Window" };
    let swept = job_blocks(Some(session.sweep(trial, method, levels[0])), "", |variants| sweep(&variants, label));
    let mut rising = levels.to_vec();
    rising.sort_by(|left, right| left.level().total_cmp(&right.level()));
    let series = session.each_series(trial, method, inputs.window, &rising);
    let mut alone = vec![control(&EACH_SERIES)];
    alone.extend((!series.is_empty()).then(|| grid(&series, &rising)));
    vec![
        Section {
            is_folded: swept.is_empty(),
            ..Section::new("sweep", "How much does a setting matter?", [vec![control(&SWEEP)], swept].concat())
        },
        Section { is_folded: series.is_empty(), ..Section::new("series", "Series by series", alone) },
    ]
}

fn sweep(variants: &[Variant<f64>], label: &str) -> Vec<Block> {
    if variants.iter().any(|(_, run)| run.is_none()) {
        return vec![Block::Pending("Trying each value…".to_owned())];
    }
    let outcomes = || variants.iter().filter_map(|(value, run)| Some((*value, level(run.as_ref()?, 0))));
    let found: Vec<(f64, &Assessment)> =
        outcomes().filter_map(|(value, judged)| Some((value, &judged.ok()?.assessment))).collect();
    let failures =
        outcomes().filter_map(|(value, judged)| Some(Block::muted(format!("{label} {value}: {}", judged.err()?))));
    let by_score = |left: &&(f64, &Assessment), right: &&(f64, &Assessment)| {
        left.1.scores.pinball.total_cmp(&right.1.scores.pinball)
    };
    let Some(((value, best), (_, worst))) = found.iter().min_by(by_score).zip(found.iter().max_by(by_score)) else {
        return failures.collect();
    };
    let line = |name: &str, of: &dyn Fn(&Assessment) -> f64| {
        [Mark::Line, Mark::Markers]
            .map(|mark| Layer::new(name, mark, Colour::Accent, found.iter().map(|(value, one)| (*value, of(one)))))
    };
    let [fewest, most] = best.acceptance_range.map(|count| count as f64);
    let band = Layer::new(
        "Plausible",
        Mark::Band(vec![most; found.len()]),
        Colour::Muted,
        found.iter().map(|(value, _)| (*value, fewest)),
    );
    let chart = |title: &str, description: &str, layers| {
        Block::Chart(Chart::new(
            title,
            description,
            Axis::new(label, Scale::Number),
            Axis::new(title, Scale::Number),
            layers,
        ))
    };
    let mut blocks = vec![
        Block::text(format!(
            "The best score is at {}, and the worst is {} higher. A value picked this way is fitted to this history.",
            format::trimmed(*value, 3),
            format::percent(worst.scores.pinball / best.scores.pinball - 1.0, 1)
        )),
        chart(
            "Violations",
            "Inside the band, the count is plausible.",
            [vec![band], line("Violations", &|one| one.violations as f64).into()].concat(),
        ),
        chart("Score", "The pinball loss; lower is better.", line("", &|one| one.scores.pinball).into()),
    ];
    blocks.extend(failures);
    blocks
}

fn grid(series: &[Variant<String>], levels: &[Confidence]) -> Block {
    let pairs = levels.iter().flat_map(|level| [format!("Failure rate at {level}"), format!("Count p at {level}")]);
    let headings: Vec<String> = std::iter::once("Series".to_owned()).chain(pairs).collect();
    let row = |(name, run): &Variant<String>| {
        let mut cells = vec![Cell::text(name)];
        match run {
            None => cells.push(words::pending_cell()),
            Some(Err(error)) => cells.push(Cell::text(error.to_string()).tone(Tone::Muted)),
            Some(Ok(run)) => cells.extend(run.levels.iter().flat_map(|level| match level {
                Ok(judged) => {
                    [Cell::percent(judged.assessment.failure_rate), p_value_cell(&judged.assessment, TestId::Binomial)]
                }
                Err(error) => [(); 2].map(|()| Cell::missing().hint(error.to_string())),
            })),
        }
        cells
    };
    Block::Table(Table::new("Failure rates by series", &headings, series.iter().map(row).collect()))
}
