//! The sections of the Learn tab.

use super::{
    figures::Losses,
    lesson::{Lesson, LessonData},
    tails, terms, time, trust,
};
use crate::{
    basics::Result,
    document::{Block, Section},
    features::analysis::Analysis,
    options::lessons::LESSON,
};

/// The lessons, in the order of the choices of [`LESSON`].
const LESSONS: [Lesson; 7] = [
    tails::VAR_AND_ES,
    tails::FAT_TAILS,
    time::CLUSTERS,
    trust::SUBADDITIVITY,
    time::SQUARE_ROOT,
    trust::BACKTEST,
    tails::LIMITS,
];

pub fn sections(analysis: &Analysis) -> Result<Vec<Section>> {
    let Analysis { case, words, options, .. } = analysis;
    let (data, chosen) = (LessonData { case, words, losses: Losses::of(case) }, options.lessons.lesson.as_str());
    let mut opening = vec![Block::Controls(vec![analysis.control(&LESSON)])];
    if chosen == LESSON.default {
        opening.insert(
            0,
            Block::lead(
                "Seven short lessons, worked on the holdings in use. Move each slider and see what follows.".to_owned(),
            ),
        );
    }
    let mut sections = vec![Section::new("lessons", "", opening)];
    for ((id, title), lesson) in LESSON.choices()[1..].iter().zip(&LESSONS) {
        if chosen == LESSON.default || chosen == *id {
            sections.push(Section::new(*id, *title, lesson.blocks(&data, analysis)));
        }
    }
    sections.push(terms::section());
    Ok(sections)
}
