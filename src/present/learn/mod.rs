//! The Learn tab: short lessons, each with something to move.

mod tails;
mod terms;
mod time;
mod trust;

use super::{Block, Control, Input, Section, words::Words};
use crate::{
    analysis::{
        Case, Inputs, Session,
        compare::choices,
        lessons::{LESSON, Losses},
    },
    basics::{Domain, Result, Setting, format},
};

/// What a lesson is given.
struct Desk<'a> {
    case: &'a Case,
    words: Words,
    losses: Result<Losses>,
}

impl Desk<'_> {
    fn losses(&self) -> Result<&Losses> {
        self.losses.as_ref().map_err(Clone::clone)
    }
}

struct Lesson {
    idea: &'static str,
    knob: Setting,
    step: f64,
    /// What is seen with the knob at a value.
    outcome: fn(&Desk, f64) -> Result<Vec<Block>>,
}

/// In the order of the choices of [`LESSON`].
const LESSONS: [Lesson; 7] = [
    tails::VAR_AND_ES,
    tails::FAT_TAILS,
    time::CLUSTERS,
    trust::SUBADDITIVITY,
    time::SQUARE_ROOT,
    trust::BACKTEST,
    tails::LIMITS,
];

pub fn sections(session: &Session, inputs: &Inputs) -> Result<Vec<Section>> {
    let case = session.case(inputs)?;
    let desk = Desk { case: &case, words: Words::new(&case, inputs), losses: Losses::of(&case) };
    let chosen = LESSON.checked(&inputs.settings)?;
    let mut opening = vec![Block::Controls(vec![Control::of(&LESSON, &inputs.settings)])];
    if chosen == LESSON.default {
        opening.insert(
            0,
            Block::lead(
                "Seven short lessons, worked on the holdings in use. Move each slider and see what follows.".to_owned(),
            ),
        );
    }
    let mut sections = vec![Section::new("lessons", "", opening)];
    for ((id, title), lesson) in choices(&LESSON)[1..].iter().zip(&LESSONS) {
        if chosen == LESSON.default || chosen == *id {
            sections.push(Section::new(*id, *title, lesson.blocks(&desk, inputs)?));
        }
    }
    sections.push(terms::section());
    Ok(sections)
}

impl Lesson {
    fn blocks(&self, desk: &Desk, inputs: &Inputs) -> Result<Vec<Block>> {
        let value = self.knob.number(&inputs.settings)?;
        let mut control = Control {
            value: format::trimmed(value, 4).replace('−', "-"),
            ..Control::of(&self.knob, &inputs.settings)
        };
        if let Domain::Number(low, high) = self.knob.domain {
            control.input = Input::Slider { low, high, step: self.step };
        }
        let outcome = (self.outcome)(desk, value).unwrap_or_else(|error| vec![Block::Problem(error)]);
        Ok([vec![Block::text(self.idea), Block::Controls(vec![control])], outcome].concat())
    }
}
