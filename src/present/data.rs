//! The Data tab: each file as it was understood.

use super::{Block, Section};
use crate::{analysis::DataFile, import::Reading};

pub fn sections(files: &[(&DataFile, &Reading)]) -> Vec<Section> {
    let section = |(file, reading): &(&DataFile, &Reading)| {
        Section::new(&file.name, &file.name, reading.notes.iter().map(Block::note).collect())
    };
    files.iter().map(section).collect()
}
