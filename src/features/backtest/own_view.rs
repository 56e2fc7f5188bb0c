//! A person's own forecasts on the Backtest tab: how their file was read, and the verdict on each.

use super::{
    charts,
    own::{self, OwnForecasts},
    tested::{Tested, Timeline},
};
use crate::{
    backtest::DAYS,
    basics::{Audience, Domain, Setting, Settings},
    dataset::Role,
    document::{Block, Control, Input, Section},
    features::words::{self, Words},
    import::forecasts::{self, LEVEL, LOSSES, OUTCOME, Pairing, SHORTFALL},
    jobs::Session,
    market::{FROM, TO},
    options::{AnalysisOptions, Inputs},
};

pub fn sections(session: &Session, inputs: &Inputs, options: &AnalysisOptions, audience: Audience) -> Vec<Section> {
    let loaded = session.dataset.attachment(Role::Forecasts).map(|file| file.name.as_str()).unwrap_or_default();
    let picker = Control {
        help: "A table of date, P&L and VaR, with ES if you have it. Either sign will do.".to_owned(),
        ..Control::new("forecasts", "A file of your own forecasts", loaded, Input::File(Some(Role::Forecasts)))
    };
    let (mut blocks, mut details) = (vec![Block::Controls(vec![picker])], Vec::new());
    if let Some(outcome) = own::of(session, inputs, options) {
        blocks.extend(words::job_blocks(outcome, "Testing your forecasts…", |own: OwnForecasts| {
            let warnings = own.notes.iter().filter(|note| note.is_warning());
            let mut blocks: Vec<Block> = warnings.map(Block::note).collect();
            for (index, test) in own.tests.iter().enumerate() {
                let timeline = Timeline::new(test.dates.clone(), test.run.losses.len());
                let words = Words::for_periods(timeline.frequency(), options, audience);
                let (id, name) = (format!("own-{}-", index + 1), format!("Your \"{}\"", test.name));
                for assessed in test.run.levels.iter().flatten() {
                    let tested =
                        Tested { id: &id, name: &name, run: &test.run, assessed, timeline: &timeline, words: &words };
                    blocks.extend(tested.opening());
                    blocks.push(Block::text(reading(&test.pairing)));
                    blocks.push(Block::Controls(controls(&own, index, &inputs.settings)));
                    blocks.push(Block::Chart(charts::record(&tested, &[])));
                    details.extend(tested.details());
                }
            }
            let range = [DAYS, FROM, TO].map(|setting| Control::of(&setting, &inputs.settings));
            blocks
                .push(Block::Fold("Test only some of your forecasts".to_owned(), vec![Block::Controls(range.into())]));
            blocks.extend(words::note_blocks(
                &own.notes.iter().filter(|note| !note.is_warning()).cloned().collect::<Vec<_>>(),
            ));
            blocks
        }));
    }
    details.insert(0, Section::new("own", "Test your own forecasts", blocks));
    details
}

fn reading(Pairing { var, outcome, are_losses_positive, shortfall, confidence }: &Pairing) -> String {
    let sign = if *are_losses_positive { "positive" } else { "negative" };
    let es = shortfall.as_ref().map(|heading| format!(", with the ES in \"{heading}\"")).unwrap_or_default();
    format!("\"{var}\" is read as a {confidence} VaR of \"{outcome}\", where a loss is {sign}{es}.")
}

/// Returns the controls for the columns of one test, except those that an earlier test has shown.
fn controls(own: &OwnForecasts, index: usize, settings: &Settings) -> Vec<Control> {
    let pairing = &own.tests[index].pairing;
    let control = |setting: &Setting, heading: &str, found: &str, choices: Vec<(String, String)>| {
        let key = forecasts::key(setting, heading);
        let value = settings.get(&key).cloned().unwrap_or_default();
        let automatic = if value.is_empty() { format!("Detected: {found}") } else { "Automatic".to_owned() };
        let input = match choices.is_empty() {
            true => Input::Text { placeholder: automatic },
            false => Input::Select([(String::new(), automatic)].into_iter().chain(choices).collect()),
        };
        Control {
            help: setting.help.to_owned(),
            ..Control::new(key, format!("{} {heading}", setting.label), value, input)
        }
    };
    let columns = || {
        own.headings.iter().filter(|heading| **heading != pairing.var).map(|heading| (heading.clone(), heading.clone()))
    };
    let earlier = || own.tests[..index].iter().map(|test| &test.pairing);
    let mut controls = Vec::new();
    if let (Domain::Choice(signs), false) = (LOSSES.domain, earlier().any(|other| other.outcome == pairing.outcome)) {
        let choices = signs.iter().map(|(id, label)| ((*id).to_owned(), (*label).to_owned())).collect();
        controls.push(control(&LOSSES, &pairing.outcome, signs[usize::from(pairing.are_losses_positive)].0, choices));
    }
    if earlier().all(|other| other.var != pairing.var) {
        controls.push(control(&LEVEL, &pairing.var, &pairing.confidence.to_string(), Vec::new()));
        if own.headings.len() > 2 {
            controls.push(control(&OUTCOME, &pairing.var, &pairing.outcome, columns().collect()));
            let choices = columns().chain([("none".to_owned(), "None".to_owned())]).collect();
            controls.push(control(&SHORTFALL, &pairing.var, pairing.shortfall.as_deref().unwrap_or("none"), choices));
        }
    }
    controls
}
