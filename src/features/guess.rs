//! The opening of an answer whose holdings were guessed: what is held, and what was left out.

use super::analysis::Analysis;
use crate::{
    basics::{Text, format::some_of, text},
    dataset::Dataset,
    document::{Action, Block, Tone, View},
    market::SeriesRole,
    matching::{Guess, ROLE_PREFIX, bond_words},
    options::Edit,
    portfolio::Size,
};

/// The most buttons of each sort that are shown. The Data tab has them all.
const MOST_BUTTONS: usize = 6;

/// Says what is supposed to be held, with buttons to change it. A file of prices says nothing of how
/// much is held, so the amount must not pass for the person's own.
pub fn opening(analysis: &Analysis) -> Option<Block> {
    let (dataset, statement) = (&analysis.session.dataset, statement(analysis)?);
    let guess = analysis.options.holdings.guess(dataset);
    let (left_out, what) = match &guess {
        Some(Guess { bond: Some(_), .. }) => (None, "bond"),
        guess => (guess.as_ref().and_then(|guess| guess.left_out(dataset)), "amounts"),
    };
    let left_out = left_out.map(|text| format!(" {text}")).unwrap_or_default();
    let text =
        text!("{statement}{left_out}{}", Text::unless_embedded(format!(" Enter your own {what} under Holdings.")));
    Some(Block::remark(Tone::Plain, text, guess.map(|guess| actions(dataset, &guess)).unwrap_or_default()))
}

/// Says what is held, where the person did not say.
pub fn statement(analysis: &Analysis) -> Option<String> {
    let (dataset, holdings) = (&analysis.session.dataset, &analysis.options.holdings);
    let positions = holdings.positions.is_empty().then(|| holdings.in_force(dataset))?;
    let money = analysis.words.money(holdings.value);
    if let Some(Guess { bond: Some(years), held, .. }) = holdings.guess(dataset) {
        let (bond, name) = (bond_words(years), dataset.names()[held[0]]);
        return Some(format!("Yields are held through a bond, so this supposes {money} in {bond} priced on {name}."));
    }
    let names = |is_weighted: bool| -> Vec<&str> {
        let held = positions.iter().filter(|held| matches!(held.size, Size::Weight(_)) == is_weighted);
        held.map(|held| held.name.as_str()).collect()
    };
    let mut sentences = match &names(true)[..] {
        [] => Vec::new(),
        [only] => vec![format!("This supposes {money} held in {only}.")],
        several => vec![format!("This supposes {money} held in equal parts in {}.", some_of(several))],
    };
    let whole = names(false);
    sentences.extend((!whole.is_empty()).then(|| format!("The P&L of {} is taken as it stands.", some_of(&whole))));
    Some(sentences.join(" "))
}

/// Returns the edit that gives a series a role. The role that it was read with needs no setting.
fn change(dataset: &Dataset, index: usize, role: SeriesRole) -> Edit {
    let entry = &dataset.index.entries[index];
    Edit::setting(format!("{ROLE_PREFIX}{}", entry.key), if role == entry.role { "" } else { role.id() })
}

/// Returns a button that holds a series that is left out, or leaves out one that is held.
pub fn toggle(dataset: &Dataset, guess: &Guess, index: usize, label: String) -> Action {
    let is_held = |index: usize| guess.bond.is_none() && guess.held.binary_search(&index).is_ok();
    // Where rates are held for want of assets, one more joins them, and must not oust them.
    let company =
        guess.held.first().filter(|first| is_held(**first)).map_or(SeriesRole::Asset, |first| guess.roles[*first]);
    let role = match dataset.index.entries[index].role {
        _ if !is_held(index) => company,
        own if own != company && own != SeriesRole::Asset => own,
        _ => SeriesRole::Unused,
    };
    Action::edit(label, [change(dataset, index, role)])
}

fn actions(dataset: &Dataset, guess: &Guess) -> Vec<Action> {
    let names = dataset.names();
    let others: Vec<usize> = (0..names.len()).filter(|index| guess.held.binary_search(index).is_err()).collect();
    let mut actions = Vec::new();
    if guess.bond.is_some() {
        let yields = || (0..names.len()).filter(|index| guess.roles[*index] == SeriesRole::Yield);
        for index in yields().filter(|index| *index != guess.held[0]).take(2 * MOST_BUTTONS) {
            let chosen =
                Edit::setting(format!("{ROLE_PREFIX}{}", dataset.index.entries[index].key), SeriesRole::Yield.id());
            let edits = [change(dataset, guess.held[0], SeriesRole::Yield), chosen];
            actions.push(Action::edit(format!("A bond on {}", names[index]), edits));
        }
        actions.push(Action::edit("These are prices", yields().map(|index| change(dataset, index, SeriesRole::Asset))));
        return actions;
    }
    let held = &guess.held[..if guess.held.len() > 1 { guess.held.len() } else { 0 }];
    for (indices, verb) in [(&others[..], "Hold"), (held, "Leave out")] {
        let button = |&index: &usize| toggle(dataset, guess, index, format!("{verb} {}", names[index]));
        actions.extend(indices.iter().take(MOST_BUTTONS).map(button));
    }
    if others.len().max(held.len()) > MOST_BUTTONS {
        actions.push(Action::open("All the series", View::Data));
    }
    actions
}
