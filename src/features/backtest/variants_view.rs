//! The sweep, and each series by itself.

use super::{
    test_bed::TestBed,
    variants::{self, Variant},
    verdict::p_value_cell,
};
use crate::{
    backtest::{Assessment, TestId},
    basics::{
        Confidence, Result,
        format::{self},
        text,
    },
    document::{Axis, Block, Cell, Chart, Colour, Layer, Mark, Scale, Section, Table, Tone},
    features::words::{self, Words, result_blocks},
    jobs::Outcome,
    options::backtest::{EACH_SERIES, SWEEP, Sweep},
    risk::{Assessed, level_of},
};

pub fn sections(bed: &TestBed, levels: &[Confidence]) -> Vec<Section> {
    let control = |setting| Block::Controls(vec![bed.analysis.control(setting)]);
    let label = if bed.analysis.options.backtest.sweep == Sweep::Lambda { "λ" } else { "Window" };
    let swept = result_blocks(variants::sweep(bed, bed.method, levels[0]), |variants| sweep(&variants, label));
    let mut rising = levels.to_vec();
    rising.sort_by(|left, right| left.level().total_cmp(&right.level()));
    let series = variants::each_series(bed, bed.method, &rising);
    let mut alone = vec![control(&EACH_SERIES)];
    alone.extend((!series.is_empty()).then(|| grid(&series, &rising, &bed.analysis.words)));
    vec![
        Section {
            is_folded: swept.is_empty(),
            ..Section::new("sweep", "How much does a setting matter?", [vec![control(&SWEEP)], swept].concat())
        },
        Section { is_folded: series.is_empty(), ..Section::new("series", "Series by series", alone) },
    ]
}

fn sweep(variants: &[Variant<f64>], label: &str) -> Vec<Block> {
    if variants.iter().any(|(_, run)| run.is_pending()) {
        return vec![Block::Pending("Trying each value…".to_owned())];
    }
    let outcomes = || variants.iter().filter_map(|(value, run)| Some((*value, level_of(run.result()?, 0))));
    let found: Vec<(f64, &Assessment)> =
        outcomes().filter_map(|(value, assessed)| Some((value, &assessed.ok()?.assessment))).collect();
    let failure = |(value, assessed): (f64, Result<&Assessed>)| {
        assessed.err().map(|error| Block::muted(text!("{label} {value}: {}", error.sentence())))
    };
    let failures = outcomes().filter_map(failure);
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

fn grid(series: &[Variant<String>], levels: &[Confidence], words: &Words) -> Block {
    let pairs = levels.iter().flat_map(|level| [format!("Failure rate at {level}"), format!("Count p at {level}")]);
    let headings: Vec<String> = std::iter::once("Series".to_owned()).chain(pairs).collect();
    let row = |(name, run): &Variant<String>| {
        let mut cells = vec![Cell::text(name)];
        match run {
            Outcome::Pending => cells.push(words::pending_cell()),
            Outcome::Ready(Err(error)) => cells.push(words.sentence_cell(&error.sentence(), Tone::Muted)),
            Outcome::Ready(Ok(run)) => cells.extend(run.levels.iter().flat_map(|level| match level {
                Ok(assessed) => [
                    Cell::percent(assessed.assessment.failure_rate),
                    p_value_cell(&assessed.assessment, TestId::Binomial),
                ],
                Err(error) => [(); 2].map(|()| Cell::missing().hint(error.sentence())),
            })),
        }
        cells
    };
    Block::Table(Table::new("Failure rates by series", &headings, series.iter().map(row).collect()))
}
