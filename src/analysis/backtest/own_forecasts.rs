//! A person's own VaR forecasts, put through the same tests.

use serde::{Deserialize, Serialize};

use super::{Run, TESTS};
use crate::{
    analysis::{DataFile, Inputs, Role, Session, Task},
    backtest::{Forecasts, Track},
    basics::{Confidence, Date, Error, Note, Result, format},
    import::forecasts::{self, Column, Columns, Content, content},
    methods::conventions::SEED,
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct OwnForecasts {
    pub file: String,
    pub dates: Option<Vec<Date>>,
    /// The heading of each level's VaR column.
    pub headings: Vec<String>,
    pub run: Run,
}

impl Session {
    /// None where no such file is loaded, and within that, none while its job is pending.
    pub fn own_forecasts(&self, inputs: &Inputs) -> Option<Option<Result<OwnForecasts>>> {
        self.forecast_file()?;
        let kept = inputs.settings.iter().filter(|(key, _)| [TESTS.key, SEED.key].contains(&key.as_str()));
        let settings = kept.map(|(key, value)| (key.clone(), value.clone())).collect();
        Some(self.outcome(Task::OwnForecasts, &Inputs { confidence: inputs.confidence, settings, ..Inputs::default() }))
    }

    pub fn forecast_file(&self) -> Option<&DataFile> {
        self.files().filter(|file| file.role == Role::Forecasts).last()
    }
}

pub fn run(session: &Session, inputs: &Inputs) -> Result<OwnForecasts> {
    let file = session.forecast_file().ok_or_else(|| Error::new("No file of forecasts is loaded."))?;
    let table = forecasts::read_columns(&file.name, &file.bytes, &file.overrides)?;
    let (dates, headings, mut track) = read(&table, inputs.confidence).map_err(|error| error.in_file(&file.name))?;
    track.notes = table.notes.into_iter().chain(track.notes).map(|note| note.in_file(&file.name)).collect();
    let run = Run::judge(track, TESTS.checked(&inputs.settings)? == "all", SEED.whole(&inputs.settings)? as u64);
    Ok(OwnForecasts { file: file.name.clone(), dates, headings, run })
}

/// The columns by what they hold: by their headings, or else in the order P&L, VaR, ES.
fn sort_columns<'a>(
    table: &'a Columns,
    notes: &mut Vec<Note>,
) -> Result<(&'a Column, Vec<&'a Column>, Vec<&'a Column>)> {
    let of = |wanted: &[Content]| -> Vec<&Column> {
        table
            .columns
            .iter()
            .filter(|column| content(&column.heading).is_some_and(|content| wanted.contains(&content)))
            .collect()
    };
    let (vars, shortfalls) = (of(&[Content::Var]), of(&[Content::Shortfall]));
    let unnamed: Vec<&Column> = table.columns.iter().filter(|column| content(&column.heading).is_none()).collect();
    match (&of(&[Content::Gain, Content::Loss])[..], &unnamed[..]) {
        ([outcome, ..], _) | ([], [outcome]) if !vars.is_empty() => Ok((outcome, vars, shortfalls)),
        ([], [outcome, var, shortfall @ ..]) if vars.is_empty() && shortfall.len() < 2 => {
            notes.push(Note::warning(
                "No heading says which column is which, so they are taken in the order P&L, VaR, ES.",
            ));
            Ok((outcome, vec![var], shortfall.to_vec()))
        }
        _ => Err(Error::new(
            "A file of forecasts needs a column headed P&L and one headed VaR; Date and ES are optional.",
        )),
    }
}

fn read(table: &Columns, confidence: Confidence) -> Result<(Option<Vec<Date>>, Vec<String>, Track)> {
    let mut notes = Vec::new();
    let (outcome, vars, shortfalls) = sort_columns(table, &mut notes)?;
    let is_whole = |row: &usize| vars.iter().chain([&outcome]).all(|column| column.values[*row].is_some());
    let (rows, gaps): (Vec<usize>, Vec<usize>) = (0..table.lines.len()).partition(is_whole);
    if rows.is_empty() {
        return Err(Error::new(
            "No row has both a P&L and a VaR. Put each forecast on the row of the period that it is for.",
        ));
    }
    notes.extend(gaps.first().map(|first| {
        let message =
            format!("Left out for want of a P&L or a VaR: {}, from this one.", format::counted(gaps.len(), "row"));
        Note::warning(message).at_line(table.lines[*first])
    }));
    let values = |column: &Column, sign: f64| {
        rows.iter().filter_map(|row| column.values[*row]).map(|value| sign * value).collect::<Vec<f64>>()
    };
    let is_loss = content(&outcome.heading) == Some(Content::Loss);
    notes.push(Note::info(format!(
        "In \"{}\" a {} number is taken as a loss. Each VaR is taken as the forecast for its own row.",
        outcome.heading,
        if is_loss { "positive" } else { "negative" }
    )));
    let mut as_losses = |column: &Column| {
        let is_negative = 2 * values(column, 1.0).iter().filter(|value| **value < 0.0).count() > rows.len();
        let (word, sign) = if is_negative { ("negative", -1.0) } else { ("positive", 1.0) };
        notes.push(Note::info(format!(
            "\"{}\" is mostly {word}, so there a {word} number is taken as a loss.",
            column.heading
        )));
        values(column, sign)
    };
    let mut levels = Vec::new();
    for column in &vars {
        let stated = stated_confidence(&column.heading);
        let is_its_own = |es: &&&Column| {
            stated_confidence(&es.heading).map_or(vars.len() == 1, |own| own == stated.unwrap_or(confidence))
        };
        let es = shortfalls.iter().find(is_its_own);
        levels.push(Forecasts {
            confidence: stated.unwrap_or(confidence),
            var: as_losses(column),
            es: es.map_or_else(Vec::new, |es| as_losses(es)),
        });
    }
    for (column, level) in vars.iter().zip(&levels) {
        let source =
            if stated_confidence(&column.heading).is_some() { "as its heading says" } else { "the chosen confidence" };
        notes.push(Note::info(format!("\"{}\" is tested at {}, {source}.", column.heading, level.confidence)));
    }
    let losses = values(outcome, if is_loss { 1.0 } else { -1.0 });
    let dates = table.dates.as_ref().map(|dates| rows.iter().map(|row| dates[*row]).collect());
    let track = Track { losses, levels: levels.into_iter().map(Ok).collect(), transforms: Vec::new(), notes };
    Ok((dates, vars.iter().map(|column| column.heading.clone()).collect(), track))
}

/// The level in a heading such as "VaR 97.5%" or "VaR_0.99".
fn stated_confidence(heading: &str) -> Option<Confidence> {
    let numbers = heading.split(|character: char| !character.is_ascii_digit() && character != '.');
    numbers.filter_map(|number| number.parse::<Confidence>().ok()).find(|confidence| confidence.level() >= 0.9)
}
