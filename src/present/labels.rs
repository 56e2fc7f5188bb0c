//! Messages are written once, with the ids that the command line takes. On the page those become labels.

use std::collections::HashSet;

use super::{Block, Cell, Section};
use crate::{
    analysis::settings,
    basics::{Domain, Error, Setting},
    methods::CATALOGUE,
};
use std::sync::Arc;

/// Ids of methods that are plain words too, and read well as they are.
const PLAIN_WORDS: [&str; 8] =
    ["adaptive", "filtered", "historical", "normal", "lognormal", "hyperbolic", "stable", "age-weighted"];

pub struct Labels<'a> {
    /// Names that a person gave, which stay as they are.
    pub names: HashSet<&'a str>,
}

fn setting(key: &str) -> Option<&'static Setting> {
    settings::shared().find(|setting| setting.key == key)
}

impl Labels<'_> {
    fn word(&self, word: &str, follows_setting: bool) -> Option<String> {
        if self.names.contains(word) {
            return None;
        }
        if let Some((key, value)) = word.split_once('=') {
            let setting = setting(key)?;
            let choices = if let Domain::Choice(choices) = setting.domain { choices } else { &[] };
            let label = choices.iter().find(|(id, _)| *id == value).map_or(value, |(_, label)| label);
            return Some(format!("\"{}: {label}\"", setting.label));
        }
        if follows_setting || (word.contains('-') && setting(word).is_some()) {
            return setting(word.rsplit('.').next()?).map(|setting| format!("\"{}\"", setting.label));
        }
        CATALOGUE
            .iter()
            .find(|entry| entry.id == word && !PLAIN_WORDS.contains(&word))
            .map(|entry| entry.name.to_owned())
    }

    pub fn text<T: std::ops::Deref<Target = str> + From<String>>(&self, text: &mut T) {
        let (mut before, mut changed) = ("", String::with_capacity(text.len()));
        for token in text.split_inclusive(' ') {
            let opened = token.trim_start_matches('(');
            let word = opened.trim_end_matches([' ', '.', ',', ';', ':', ')']);
            let is_candidate = word.starts_with(|first: char| first.is_ascii_lowercase());
            match is_candidate.then(|| self.word(word, before == "setting")).flatten() {
                Some(label) => changed.extend([&token[..token.len() - opened.len()], &label, &opened[word.len()..]]),
                None => changed.push_str(token),
            }
            before = word;
        }
        *text = changed.into();
    }

    pub fn error(&self, error: &mut Error) {
        self.text(&mut error.message);
        error.offers.iter_mut().for_each(|offer| self.text(&mut offer.label));
    }

    /// Only a sentence is changed, as a shorter cell may be a person's own text.
    fn cell(&self, cell: &mut Cell) {
        let sentences = cell.hint.iter_mut().chain(Some(&mut cell.text).filter(|text| text.ends_with('.')));
        sentences.for_each(|text| self.text(text));
    }

    fn blocks(&self, blocks: &mut [Block]) {
        for block in blocks {
            match block {
                Block::Lead(text) | Block::Text(_, text) | Block::Remark(_, text, _) => self.text(text),
                Block::Table(table) => {
                    Arc::make_mut(&mut table.rows).iter_mut().flatten().for_each(|cell| self.cell(cell))
                }
                Block::Chart(chart) => self.text(&mut chart.description),
                Block::Problem(error) => self.error(error),
                Block::Fold(_, inner) => self.blocks(inner),
                _ => {}
            }
        }
    }

    pub fn sections(&self, sections: &mut [Section]) {
        sections.iter_mut().for_each(|section| self.blocks(&mut section.blocks));
    }
}
