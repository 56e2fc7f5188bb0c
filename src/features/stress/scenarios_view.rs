//! Stress scenarios side by side, and the fields that write them.

use super::scenarios::{self, Origin, Scenario};
use crate::{
    basics::{Result, format},
    document::{Action, Block, Cell, Control, Input, Section, Table, Tone},
    features::{
        analysis::Analysis,
        words::{self, Words, optional},
    },
    options::{Edit, Inputs, stress::scenario_key},
    risk::Case,
};

/// The most scenarios in the table by holding, which has a column for each.
const MOST_COLUMNS: usize = 8;
const GRAMMAR: &str = "Shocks stand between semicolons. Each names a series, a group, a currency, or one of all, currencies, volatility, \
                       curve, twist and spreads. Prices move in per cent and yields in basis points. What is not named stands still.";

pub fn sections(analysis: &Analysis) -> Result<Vec<Section>> {
    let Analysis { case, options, words, .. } = analysis;
    let (all, base) = (scenarios::all(analysis)?, words::base_value(case)?);
    let mut blocks = vec![Block::lead(worst(&all, base, words))];
    blocks.extend(all.iter().filter_map(Scenario::warning).map(|note| Block::note(&note)));
    if !all.is_empty() {
        blocks.push(table(&all, base, words));
        blocks.push(Block::Fold("By holding".to_owned(), vec![by_holding(&all, case)]));
    }
    Ok(vec![
        Section::new("scenarios", "", blocks),
        Section::new("own-scenarios", "Your own scenarios", editor(&all, &options.scenarios)),
    ])
}

pub fn worst(all: &[Scenario], base: Option<f64>, words: &Words) -> String {
    let Some((first, loss)) = all.first().and_then(|first| Some((first, first.loss?))) else {
        return "No scenario applies to these holdings yet. Write one below.".to_owned();
    };
    format!(
        "The worst of {} is \"{}\", in which you would {}{}.",
        format::counted(all.iter().filter(|one| one.loss.is_some()).count(), "scenario"),
        first.name,
        words.gain_or_loss(loss),
        base.map(|value| format!(", or {} of the value", format::percent(loss.abs() / value, 1))).unwrap_or_default()
    )
}

pub fn table(all: &[Scenario], base: Option<f64>, words: &Words) -> Block {
    let row = |(place, scenario): (usize, &Scenario)| {
        let is_worst = place == 0 && scenario.loss.is_some();
        let name = Cell::text(format!("{}{}", scenario.name, if is_worst { " ◂ worst" } else { "" }));
        let loss = optional(scenario.loss, |loss| words.money_cell(loss));
        let cells = [
            name,
            if is_worst { loss.test_id("worst-scenario") } else { loss },
            optional(scenario.loss.zip(base).map(|(loss, value)| loss / value), Cell::percent),
            Cell::text(&scenario.definition),
            scenario.hardest_hit.as_ref().map_or_else(Cell::missing, Cell::text),
        ];
        cells.map(|cell| if is_worst { cell.tone(Tone::Strong) } else { cell }).to_vec()
    };
    let headings = ["Scenario", "Loss", "Of the value", "Shocks or dates", "Hardest hit"];
    Block::Table(Table::new("Scenarios", &headings, all.iter().enumerate().map(row).collect()))
}

fn by_holding(all: &[Scenario], case: &Case) -> Block {
    let shown: Vec<&Scenario> = all.iter().filter(|one| one.loss.is_some()).take(MOST_COLUMNS).collect();
    let headings: Vec<&str> = ["Loss of"].into_iter().chain(shown.iter().map(|one| one.name.as_str())).collect();
    let row = |(index, held): (usize, &crate::portfolio::Position)| {
        [Cell::text(&held.name)].into_iter().chain(shown.iter().map(|one| Cell::money(one.losses[index]))).collect()
    };
    Block::Table(Table::new("Scenarios by holding", &headings, case.positions.iter().enumerate().map(row).collect()))
}

fn editor(all: &[Scenario], stated: &[(String, String)]) -> Vec<Block> {
    let text = |placeholder: &str| Input::Text { placeholder: placeholder.to_owned() };
    let own = |(name, shocks): &(String, String)| Control::new(scenario_key(name), name, shocks, text(""));
    let mut controls: Vec<Control> = stated.iter().map(own).collect();
    controls.last_mut().into_iter().for_each(|last| last.help = "Empty a field to remove its scenario.".to_owned());
    // The count in its key makes it a fresh, empty field once a scenario has been added.
    let key = format!("{}.{}", Inputs::NEW_SCENARIO, controls.len());
    let new = Control {
        help: GRAMMAR.to_owned(),
        ..Control::new(key, "New scenario", "", text("Slump: all -20%; volatility +50%; curve -75bp"))
    };
    let file = Control {
        help: "A table with the headings scenario, target and shock.".to_owned(),
        ..Control::new("scenarios", "Or a file of them", "", Input::File(None))
    };
    let usual = all.iter().filter(|one| one.origin == Origin::Usual);
    let changes: Vec<_> = usual.map(|one| Edit::setting(scenario_key(&one.name), &one.definition)).collect();
    let adopt = (!changes.is_empty()).then(|| Block::Actions(vec![Action::edit("Start from the usual ones", changes)]));
    [Block::Controls([controls, vec![new, file]].concat())].into_iter().chain(adopt).collect()
}
