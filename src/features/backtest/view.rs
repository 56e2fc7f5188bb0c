//! The sections of the Backtest tab.

use super::{
    charts, own_view,
    ranking_view::{self, Runs},
    test_bed::{TestBed, description},
    tested::{Tested, Timeline},
    variants_view,
};
use crate::{
    backtest::{DAYS, REFIT, WINDOW_TYPE},
    basics::{Audience, Confidence, Error, Result, Setting},
    dataset::Role,
    document::{Block, Control, Input, Section},
    features::{
        analysis::Analysis,
        words::{self, Words},
    },
    jobs::{Job, Session},
    methods::{CATALOGUE, Entry},
    options::{
        AnalysisOptions, Inputs,
        backtest::{LEVELS, OVERLAY},
    },
    portfolio::SIDE,
    risk::level_of,
};

pub fn sections(session: &Session, inputs: &Inputs, audience: Audience) -> Result<Vec<Section>> {
    let own = own_view::sections(session, inputs, &AnalysisOptions::parse(inputs)?, audience);
    let methods =
        Analysis::new(session, inputs, audience).and_then(|analysis| method_sections(&TestBed::new(&analysis)?));
    Ok(match session.dataset.attachment(Role::Forecasts) {
        Some(_) => {
            [own, methods.unwrap_or_else(|error| vec![Section::new("verdict", "", vec![Block::Problem(error)])])]
                .concat()
        }
        None => {
            let mut sections = methods?;
            // After the verdict and the ranking, and before all that is folded.
            let place = sections.iter().position(|section| section.is_folded).unwrap_or(sections.len());
            sections.splice(place..place, own);
            sections
        }
    })
}

/// Returns the chosen confidence, and then the other levels that are to be tested.
fn levels(options: &AnalysisOptions) -> Result<Vec<Confidence>> {
    let mut levels = vec![options.confidence];
    for text in options.backtest_tab.levels.split(',').filter(|text| !text.trim().is_empty()) {
        let level = text.parse().map_err(|error: Error| error.offer("Use the usual levels", LEVELS.key, ""))?;
        if !levels.contains(&level) {
            levels.push(level);
        }
    }
    Ok(levels)
}

fn method_sections(bed: &TestBed) -> Result<Vec<Section>> {
    let &TestBed { analysis, ref backtest, method: chosen } = bed;
    let (levels, words) =
        (levels(&analysis.options)?, Words::new(&backtest.case, &analysis.options, analysis.words.audience));
    // Jobs are done in the order asked: the chosen method, what was asked for, then the rest.
    let order = std::iter::once(chosen).chain(CATALOGUE.iter().filter(|entry| entry.id != chosen.id));
    let mut runs = order.map(|entry| (entry, bed.job(entry, &levels).outcome(analysis.session)));
    let first = runs.next();
    let asked_for = variants_view::sections(bed, &levels);
    let runs: Vec<_> = first.into_iter().chain(runs).collect();
    let timeline = Timeline::of(backtest);
    let (mut opening, mut details) = match runs[0].1.result() {
        None => (vec![Block::Pending(format!("Testing {}…", chosen.name))], Vec::new()),
        Some(outcome) => {
            match outcome.as_ref().map_err(Clone::clone).and_then(|run| Ok((run, level_of(outcome, 0)?))) {
                Err(error) => (vec![Block::Problem(error)], Vec::new()),
                Ok((run, assessed)) => {
                    let tested =
                        Tested { id: "", name: chosen.name, run, assessed, timeline: &timeline, words: &words };
                    let mut blocks = tested.opening();
                    blocks.push(Block::Chart(charts::record(
                        &tested,
                        &overlaid(&runs, &analysis.options.backtest_tab.overlay),
                    )));
                    blocks.extend(words::note_blocks(
                        &[run.notes.clone(), backtest.notes(), backtest.case.all_notes()].concat(),
                    ));
                    (blocks, tested.details())
                }
            }
        }
    };
    opening.push(Block::muted(description(backtest, chosen)));
    opening.push(Block::Fold("Change the test, or draw other methods".to_owned(), controls(analysis, chosen)));
    let mut sections = vec![Section::new("verdict", "", opening)];
    sections.extend(ranking_view::sections(&runs, analysis, chosen, &timeline));
    sections.append(&mut details);
    sections.extend(asked_for);
    Ok(sections)
}

fn overlaid<'a>(runs: &'a Runs, ids: &str) -> Vec<(&'static str, &'a [f64])> {
    let wanted = |entry: &Entry| ids.split(',').any(|id| id == entry.id);
    let others = runs[1..].iter().filter(|(entry, _)| wanted(entry));
    others.filter_map(|(entry, run)| Some((entry.name, &level_of(run.result()?, 0).ok()?.forecasts.var[..]))).collect()
}

fn controls(Analysis { inputs, words, .. }: &Analysis, chosen: &Entry) -> Vec<Block> {
    let toggles = |setting, options: Vec<(String, String)>| {
        let control = Control::of(setting, &inputs.settings);
        Block::Controls(vec![Control {
            value: setting.text(&inputs.settings).to_owned(),
            input: Input::Toggles(options),
            ..control
        }])
    };
    let others = CATALOGUE.iter().filter(|entry| entry.id != chosen.id);
    vec![
        Block::Controls(
            [WINDOW_TYPE, SIDE, DAYS, REFIT].iter().map(|setting| Control::of(setting, &inputs.settings)).collect(),
        ),
        toggles(
            // An embed has no side panel for the help to point to.
            if words.audience == Audience::Embed { &Setting { help: "", ..LEVELS } } else { &LEVELS },
            Confidence::USUAL.iter().map(|level| (level.level().to_string(), level.to_string())).collect(),
        ),
        toggles(&OVERLAY, others.map(|entry| (entry.id.to_owned(), entry.name.to_owned())).collect()),
    ]
}
