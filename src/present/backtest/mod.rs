//! The Backtest tab: would it have worked?

mod charts;
mod extras;
mod own;
mod ranking;
mod report;
mod verdict;

pub use report::backtest_report_sections;

use self::verdict::Subject;
pub(super) use self::{
    charts::Timeline,
    verdict::{judgement, ties_clause},
};
use super::{
    Block, Control, Input, Section,
    words::{self, Words},
};
use crate::{
    analysis::{
        Inputs, Session,
        backtest::{self, LEVELS, OVERLAY, Run, Trial, level},
        risk::case_notes,
    },
    backtest::{DAYS, REFIT, WINDOW_TYPE},
    basics::{Confidence, Result, format},
    methods::{CATALOGUE, Entry},
    portfolio::SIDE,
};

/// With so many, the methods that filter each would keep all the others waiting.
const MANY_SERIES: usize = 100;

/// Each method of the catalogue with its run, which may be pending.
type Runs = [(&'static Entry, Option<Result<Run>>)];

pub fn sections(session: &Session, inputs: &Inputs) -> Result<Vec<Section>> {
    let own = own::sections(session, inputs);
    let methods = method_sections(session, inputs);
    Ok(match session.forecast_file() {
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

fn method_sections(session: &Session, inputs: &Inputs) -> Result<Vec<Section>> {
    let (trial, levels) = (session.trial(inputs)?, backtest::levels(inputs)?);
    let (chosen, words) = (trial.case.method, Words::new(&trial.case, inputs));
    // Jobs are done in the order asked: the chosen method, what was asked for, then the rest.
    let is_slow = |entry: &Entry| entry.filters_each_series() && trial.case.market.factors.len() >= MANY_SERIES;
    let (slow, quick): (Vec<&Entry>, _) =
        CATALOGUE.iter().filter(|entry| entry.id != chosen.id).partition(|entry| is_slow(entry));
    let order = std::iter::once(chosen).chain(quick).chain(slow);
    let mut runs = order.map(|entry| (entry, session.backtest(&trial.inputs_for(entry), &levels)));
    let first = runs.next();
    let asked_for = extras::sections(session, &trial, inputs, &levels);
    let runs: Vec<_> = first.into_iter().chain(runs).collect();
    let timeline = Timeline::of(&trial);
    let (mut opening, mut details) = match &runs[0].1 {
        None => (vec![Block::Pending(format!("Testing {}…", chosen.name))], Vec::new()),
        Some(outcome) => match outcome.as_ref().map_err(Clone::clone).and_then(|run| Ok((run, level(outcome, 0)?))) {
            Err(error) => (vec![Block::Problem(error)], Vec::new()),
            Ok((run, judged)) => {
                let subject = Subject { id: "", name: chosen.name, run, judged, timeline: &timeline, words: &words };
                let mut blocks = subject.opening();
                blocks.push(Block::Chart(charts::record(&subject, &overlaid(&runs, inputs))));
                blocks
                    .extend(words::note_blocks(&[run.notes.clone(), trial.notes(), case_notes(&trial.case)].concat()));
                (blocks, subject.details())
            }
        },
    };
    opening.push(Block::muted(description(&trial)));
    if let Some((entry, _)) = runs.iter().find(|(_, run)| run.is_none()).filter(|(entry, _)| is_slow(entry)) {
        opening.push(Block::muted(format!(
            "{} works on each of the {} series by itself, which can take minutes. To shorten it, open \"Change the test\" and lower \"{}\".",
            entry.name,
            format::count(trial.case.market.factors.len()),
            DAYS.label
        )));
    }
    opening.push(Block::Fold("Change the test, or draw other methods".to_owned(), controls(inputs, chosen)));
    let mut sections = vec![Section::new("verdict", "", opening)];
    sections.extend(ranking::sections(&runs, &trial, &timeline));
    sections.append(&mut details);
    sections.extend(asked_for);
    Ok(sections)
}

fn overlaid<'a>(runs: &'a Runs, inputs: &Inputs) -> Vec<(&'static str, &'a [f64])> {
    let wanted = |entry: &Entry| OVERLAY.text(&inputs.settings).split(',').any(|id| id == entry.id);
    let others = runs[1..].iter().filter(|(entry, _)| wanted(entry));
    others.filter_map(|(entry, run)| Some((entry.name, &level(run.as_ref()?, 0).ok()?.forecasts.var[..]))).collect()
}

pub(super) fn description(trial: &Trial) -> String {
    let (plan, market) = (&trial.plan, &trial.case.market);
    format!(
        "{} from {} to {}, each made from {} before it. Fitted parameters are renewed every {}.",
        format::counted(plan.days, "forecast"),
        market.label(plan.origin(1)),
        market.label(plan.origin(plan.days)),
        if plan.is_expanding {
            "all the returns".to_owned()
        } else {
            format!("the {}", format::counted(plan.window, "return"))
        },
        format::counted(plan.refit, market.frequency.period())
    )
}

fn controls(inputs: &Inputs, chosen: &Entry) -> Vec<Block> {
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
            &LEVELS,
            Confidence::USUAL.iter().map(|level| (level.level().to_string(), level.to_string())).collect(),
        ),
        toggles(&OVERLAY, others.map(|entry| (entry.id.to_owned(), entry.name.to_owned())).collect()),
    ]
}
