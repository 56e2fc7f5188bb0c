//! Every method's backtest side by side.

use super::{
    ranking::{Entrant, Place, Ranking},
    tested::Timeline,
    verdict::{TESTS, judgement, p_value_cell},
};
use crate::{
    backtest::Assessment,
    basics::{Topic, format, text},
    document::{
        Action, Axis, Block, Cell, Chart, Colour, Control, Effect, Input, Layer, Mark, Scale, Section, Table, Tone,
        View,
    },
    features::{
        analysis::Analysis,
        words::{self, optional},
    },
    jobs::Outcome,
    methods::Entry,
    options::{Edit, backtest::STATISTIC},
    risk::{Assessed, Run, level_of},
};

/// The most methods that may still be running while the others are ranked without them.
const MOST_AWAITED: usize = 6;

/// Each method of the catalogue with its run.
pub type Runs = [(&'static Entry, Outcome<Run>)];

pub fn sections(runs: &Runs, analysis: &Analysis, chosen: &Entry, timeline: &Timeline) -> Vec<Section> {
    let finished =
        runs.iter().filter_map(|(entry, run)| Some((*entry, run.value()?, level_of(run.result()?, 0).ok()?)));
    let mut entrants: Vec<Entrant> = finished.collect();
    let awaited: Vec<&str> = runs.iter().filter(|(_, run)| run.is_pending()).map(|(entry, _)| entry.name).collect();
    let is_complete = awaited.is_empty();
    let ranking = (awaited.len() <= MOST_AWAITED)
        .then(|| Ranking::new(entrants.clone(), analysis.options.conventions.seed))
        .flatten();
    let place =
        |entry: &Entry| ranking.as_ref()?.methods.iter().enumerate().find(|(_, place)| place.method == entry.id);
    entrants.sort_by_key(|(entry, ..)| place(entry).map(|(index, _)| index));

    let mut blocks = match &ranking {
        Some(ranking) => {
            let rest = (!is_complete)
                .then(|| Block::Pending(format!("That is without {}, still being tested…", format::list(&awaited))));
            [Block::toned(Tone::Strong, ranking.summary.clone())].into_iter().chain(rest).collect()
        }
        None if is_complete => Vec::new(),
        None => vec![Block::Pending("Testing every method. The ranking follows when most are in…".to_owned())],
    };
    let best = ranking.as_ref().and_then(|ranking| ranking.best);
    if let Some((entry, ..)) = entrants.first().filter(|_| best.is_some()) {
        let is_in_use = entry.id == chosen.id;
        let label = if is_in_use { "It is in use: see its VaR".to_owned() } else { format!("Use {}", entry.name) };
        blocks.push(Block::Actions(vec![adopt(entry, &label)]));
    }
    let mut rows: Vec<Vec<Cell>> =
        entrants.iter().map(|entrant| row(entrant, place(entrant.0).map(|(_, place)| place), best)).collect();
    rows.extend(runs.iter().filter_map(|(entry, run)| {
        let cell = match run.result() {
            None => words::pending_cell(),
            Some(run) => analysis.words.sentence_cell(&level_of(run, 0).err()?.sentence(), Tone::Muted),
        };
        Some(vec![Cell::text(entry.name), cell])
    }));
    blocks.push(Block::Table(Table::new(
        "Ranking",
        &["Method", "Verdict", "Violations", "Excess", "Score", "Standing", "Choose"],
        rows,
    )));
    blocks.push(Block::muted(
        "A method holds up if it passes the exact binomial and conditional coverage tests. The score is the pinball loss, which punishes a VaR \
         that is too high as well as too low; lower is better. \"Too close to call\" means inside the 95% model confidence set.",
    ));
    for (entry, run) in runs {
        let notes = run.value().into_iter().flat_map(|run| &run.notes).filter(|note| note.topic == Topic::Shortcut);
        blocks.extend(notes.map(|note| Block::muted(text!("{}: {}", entry.name, note.sentence()))));
    }
    let mut sections = vec![Section::new("ranking", "Which method can you trust?", blocks)];
    if !entrants.is_empty() {
        sections.push(
            Section::new("strips", "When each method failed", vec![Block::Chart(strips(&entrants, timeline))]).folded(),
        );
        // Drawing so large a table again for each method would hold the page up.
        let grids = if is_complete {
            grids(&entrants)
        } else {
            vec![Block::Pending("This follows when all are in…".to_owned())]
        };
        sections.push(Section::new("grid", "Methods against tests", grids).folded());
        sections.push(
            Section::new(
                "statistics",
                "One statistic, by method",
                statistic(&entrants, &analysis.options.backtest_tab.statistic),
            )
            .folded(),
        );
    }
    sections
}

fn adopt(entry: &Entry, label: &str) -> Action {
    Action::new(label, Effect::Change { edits: vec![Edit::method(entry.id)], view: Some(View::Risk) })
}

fn row((entry, _, assessed): &Entrant, place: Option<&Place>, best: Option<&str>) -> Vec<Cell> {
    let assessment = &assessed.assessment;
    let (tone, verdict) = judgement(assessment);
    let standing = match place {
        _ if best == Some(entry.id) => Cell::text("Best").tone(Tone::Strong),
        Some(place) if best.is_some() && place.passes_coverage => {
            let against_best = place.diebold_mariano.as_ref().and_then(|finding| finding.p_value);
            Cell::text(if place.is_among_best { "Too close to call" } else { "Behind" }).hint(format!(
                "Confidence set p-value {}; Diebold–Mariano against the best {}.",
                optional(place.confidence_set_p_value, Cell::p_value).text,
                optional(against_best, Cell::p_value).text
            ))
        }
        _ => Cell::missing(),
    };
    vec![
        Cell::text(entry.name).hint(entry.explanation),
        Cell::text(verdict[..1].to_uppercase() + &verdict[1..]).tone(tone),
        Cell::count(assessment.violations).test_id(format!("violations-{}", entry.id)),
        Cell::money(assessment.scores.excess),
        Cell::significant(assessment.scores.pinball),
        standing,
        Cell::button(adopt(entry, "Use")),
    ]
}

fn strips(entrants: &[Entrant], timeline: &Timeline) -> Chart {
    let ticks = entrants.iter().enumerate().flat_map(|(place, (_, run, assessed))| {
        assessed.forecasts.violations(&run.losses).into_iter().map(move |day| (timeline.times[day], place as f64))
    });
    let (first, last) = (timeline.times[0], timeline.times[timeline.times.len() - 1]);
    Chart::new(
        "Violations by method",
        "Each stroke is a violation. They should be scattered: a thicket shows a method that was slow to react.",
        timeline.axis().between(first, last),
        Axis::new("", Scale::Categories(entrants.iter().map(|(entry, ..)| entry.name.to_owned()).collect())),
        vec![Layer::new("", Mark::Ticks, Colour::Bad, ticks)],
    )
}

fn statistic(entrants: &[Entrant], wanted: &str) -> Vec<Block> {
    type Score = fn(&Assessment) -> Option<f64>;
    const SCORES: [(&str, Score); 4] = [
        ("Failure rate", |one| Some(one.failure_rate)),
        ("Excess", |one| Some(one.scores.excess)),
        ("Pinball loss", |one| Some(one.scores.pinball)),
        ("Fissler–Ziegel loss", |one| one.scores.fissler_ziegel),
    ];
    let names: Vec<&str> = TESTS.iter().map(|test| test.1).chain(SCORES.map(|(name, _)| name)).collect();
    let chosen = names.iter().position(|name| *name == wanted).unwrap_or(0);
    let finding = |assessed: &Assessed| assessed.assessment.tests.get(&TESTS.get(chosen)?.0).cloned();
    let value = |assessed: &Assessed| match chosen.checked_sub(TESTS.len()) {
        Some(score) => SCORES[score].1(&assessed.assessment),
        None => finding(assessed)?.statistic,
    };
    let bars =
        entrants.iter().enumerate().filter_map(|(place, (_, _, assessed))| Some((value(assessed)?, place as f64)));
    let critical =
        entrants.iter().filter_map(|(_, _, assessed)| finding(assessed)).find(|finding| finding.statistic.is_some());
    let bounds = critical.iter().flat_map(|finding| [finding.critical.below, finding.critical.above]).flatten();
    let mut layers = vec![Layer::new("", Mark::HorizontalBars, Colour::Accent, bars)];
    layers.extend(bounds.map(|bound| Layer::vertical("Rejects at 5%", Colour::Bad, bound)));
    let options = names.iter().map(|name| ((*name).to_owned(), (*name).to_owned())).collect();
    vec![
        Block::Controls(vec![Control::new(STATISTIC.key, STATISTIC.label, names[chosen], Input::Select(options))]),
        Block::Chart(Chart::new(
            format!("{}, by method", names[chosen]),
            "In the order of the ranking. With no bar, the figure is near zero or the test could not be run: the table tells which.",
            Axis::new(names[chosen], if names[chosen] == SCORES[0].0 { Scale::Percent } else { Scale::Number }),
            Axis::new("", Scale::Categories(entrants.iter().map(|(entry, ..)| entry.name.to_owned()).collect())),
            layers,
        )),
    ]
}

fn grids(entrants: &[Entrant]) -> Vec<Block> {
    let by_test = |title: &str, is_whole: bool| {
        let tests: Vec<_> = TESTS.iter().filter(|(_, _, short, ..)| is_whole || !short.is_empty()).collect();
        let headings: Vec<&str> =
            std::iter::once("Method").chain(tests.iter().map(|test| if is_whole { test.1 } else { test.2 })).collect();
        let row = |(entry, _, assessed): &Entrant| {
            let cell = |(test, name, _, passed, failed): &&(_, &str, &str, &str, &str)| match p_value_cell(
                &assessed.assessment,
                *test,
            ) {
                cell if is_whole || cell.value.is_none() => cell,
                cell => {
                    let (word, meaning) = if cell.tone == Tone::Bad { ("Fail", failed) } else { ("Pass", passed) };
                    Cell::text(word).tone(cell.tone).hint(format!("{meaning} {name}, p-value {}.", cell.text))
                }
            };
            std::iter::once(Cell::text(entry.name)).chain(tests.iter().map(cell)).collect()
        };
        Block::Table(Table::new(title, &headings, entrants.iter().map(row).collect()))
    };
    vec![
        Block::text(
            "The first five tests ask about the number and timing of violations, the next two about the forecast's shape, and the last two about ES.",
        ),
        by_test("Verdicts", false),
        Block::Fold("The p-value of every test".to_owned(), vec![by_test("p-values", true)]),
        Block::Fold("Violations at each confidence level".to_owned(), vec![by_level(entrants)]),
    ]
}

fn by_level(entrants: &[Entrant]) -> Block {
    let levels = &entrants
        .iter()
        .map(|(_, run, _)| run)
        .max_by_key(|run| run.levels.iter().flatten().count())
        .map_or(&[][..], |run| &run.levels);
    let heading = |assessed: &Assessed| {
        format!("{} ({} expected)", assessed.forecasts.confidence, format::trimmed(assessed.assessment.expected, 1))
    };
    let headings: Vec<String> = std::iter::once("Method".to_owned())
        .chain(levels.iter().map(|level| level.as_ref().map(heading).unwrap_or_default()))
        .collect();
    let row = |(entry, run, _): &Entrant| {
        let cells = run.levels.iter().map(|level| match level {
            Ok(assessed) => {
                let (tone, verdict) = judgement(&assessed.assessment);
                Cell::count(assessed.assessment.violations).tone(tone).hint(format!("It {verdict}."))
            }
            Err(error) => Cell::missing().hint(error.to_string()),
        });
        std::iter::once(Cell::text(entry.name)).chain(cells).collect()
    };
    Block::Table(Table::new("Violations by confidence", &headings, entrants.iter().map(row).collect()))
}
