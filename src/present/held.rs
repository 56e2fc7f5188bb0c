//! The opening of an answer whose holdings were guessed: what is held, and what was left out.

use super::Tone;
use super::{Action, Block, View, words::Words};
use crate::analysis::Edit;
use crate::{
    analysis::{
        Inputs, Session,
        held::{Guess, ROLE_PREFIX, bond_words},
    },
    import::some_of,
    market::SeriesRole,
    portfolio::Size,
};

/// Of each sort of button. The Data tab has them all.
const MOST_BUTTONS: usize = 6;

/// A file of prices says nothing of how much is held, so the amount must not pass for the person's own.
pub fn opening(session: &Session, inputs: &Inputs, words: &Words) -> Vec<Block> {
    let Some(statement) = statement(session, inputs, words) else { return Vec::new() };
    let guess = inputs.assumptions.is_none().then(|| session.guess(&inputs.settings));
    let rest = match &guess {
        Some(guess) if guess.bond.is_some() => " Enter your own bond under Holdings.".to_owned(),
        _ => {
            let left_out = guess.as_ref().and_then(|guess| session.left_out(guess));
            format!(
                "{} Enter your own amounts under Holdings.",
                left_out.map(|text| format!(" {text}")).unwrap_or_default()
            )
        }
    };
    vec![Block::remark(Tone::Plain, statement + &rest, guess.map(|guess| actions(session, &guess)).unwrap_or_default())]
}

/// What is held, where the person did not say.
pub fn statement(session: &Session, inputs: &Inputs, words: &Words) -> Option<String> {
    let positions = inputs.holdings.is_empty().then(|| session.positions(inputs))?;
    let (money, guess) = (words.money(inputs.value), session.guess(&inputs.settings));
    if let Some(years) = guess.bond.filter(|_| inputs.assumptions.is_none()) {
        let (bond, name) = (bond_words(years), session.names()[guess.held[0]]);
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

/// The change that gives a series a role. Its own needs no setting.
fn change(session: &Session, index: usize, role: SeriesRole) -> Edit {
    let entry = &session.library.entries[index];
    Edit::setting(format!("{ROLE_PREFIX}{}", entry.key), if role == entry.role { "" } else { role.id() })
}

/// Holds a series that is left out, or leaves out one that is held.
pub fn toggle(session: &Session, guess: &Guess, index: usize, label: String) -> Action {
    let is_held = |index: usize| guess.bond.is_none() && guess.held.binary_search(&index).is_ok();
    // Where rates are held for want of assets, one more joins them, and must not oust them.
    let company =
        guess.held.first().filter(|first| is_held(**first)).map_or(SeriesRole::Asset, |first| guess.roles[*first]);
    let role = match session.library.entries[index].role {
        _ if !is_held(index) => company,
        own if own != company && own != SeriesRole::Asset => own,
        _ => SeriesRole::Unused,
    };
    Action::edit(label, [change(session, index, role)])
}

fn actions(session: &Session, guess: &Guess) -> Vec<Action> {
    let names = session.names();
    let others: Vec<usize> = (0..names.len()).filter(|index| guess.held.binary_search(index).is_err()).collect();
    let mut actions = Vec::new();
    if guess.bond.is_some() {
        let yields = || (0..names.len()).filter(|index| guess.roles[*index] == SeriesRole::Yield);
        for index in yields().filter(|index| *index != guess.held[0]).take(2 * MOST_BUTTONS) {
            let chosen =
                Edit::setting(format!("{ROLE_PREFIX}{}", session.library.entries[index].key), SeriesRole::Yield.id());
            let edits = [change(session, guess.held[0], SeriesRole::Yield), chosen];
            actions.push(Action::edit(format!("A bond on {}", names[index]), edits));
        }
        actions.push(Action::edit("These are prices", yields().map(|index| change(session, index, SeriesRole::Asset))));
        return actions;
    }
    let held = &guess.held[..if guess.held.len() > 1 { guess.held.len() } else { 0 }];
    for (indices, verb) in [(&others[..], "Hold"), (held, "Leave out")] {
        let button = |&index: &usize| toggle(session, guess, index, format!("{verb} {}", names[index]));
        actions.extend(indices.iter().take(MOST_BUTTONS).map(button));
    }
    if others.len().max(held.len()) > MOST_BUTTONS {
        actions.push(Action::open("All the series", View::Data));
    }
    actions
}
