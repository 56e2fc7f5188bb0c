//! What a lesson is made of.

use super::figures::Losses;
use crate::{
    basics::{Domain, Result, Setting, format},
    document::{Block, Control, Input},
    features::{analysis::Analysis, words::Words},
    options::lessons::LessonOptions,
    risk::Case,
};

/// What a lesson is given.
pub struct LessonData<'a> {
    pub case: &'a Case,
    pub words: &'a Words,
    pub losses: Result<Losses>,
}

impl LessonData<'_> {
    pub fn losses(&self) -> Result<&Losses> {
        self.losses.as_ref().map_err(Clone::clone)
    }
}

/// An idea, with a slider and what follows from it.
pub struct Lesson {
    pub idea: &'static str,
    pub knob: Setting,
    /// Reads the knob's value from the options.
    pub value: fn(&LessonOptions) -> f64,
    pub step: f64,
    /// Makes what is shown with the knob at a value.
    pub outcome: fn(&LessonData, f64) -> Result<Vec<Block>>,
}

impl Lesson {
    pub fn blocks(&self, data: &LessonData, analysis: &Analysis) -> Vec<Block> {
        let value = (self.value)(&analysis.options.lessons);
        let mut control =
            Control { value: format::trimmed(value, 4).replace('−', "-"), ..analysis.control(&self.knob) };
        if let Domain::Number(low, high) = self.knob.domain {
            control.input = Input::Slider { low, high, step: self.step };
        }
        let outcome = (self.outcome)(data, value).unwrap_or_else(|error| vec![Block::Problem(error)]);
        [vec![Block::text(self.idea), Block::Controls(vec![control])], outcome].concat()
    }
}
