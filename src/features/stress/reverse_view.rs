//! The likeliest moves that lose a given amount.

use super::reverse::{Move, Reverse};
use crate::{
    basics::format,
    document::{Block, Cell, Table},
    features::words::Words,
};

pub fn blocks(Reverse { loss, deviations, mut moves }: Reverse, words: &Words) -> Vec<Block> {
    moves.sort_by(|left, right| right.loss.abs().total_cmp(&left.loss.abs()));
    let row = |one: &Move| {
        let size =
            if one.is_change { Cell::number(one.size, format::fixed(one.size, 4)) } else { Cell::percent(one.size) };
        vec![Cell::text(&one.name), size, Cell::money(one.loss)]
    };
    let units = moves
        .iter()
        .any(|one| one.is_change)
        .then(|| Block::muted("A move with no per cent sign is a change in the series' own units."));
    let mut blocks = vec![
        Block::text(format!(
            "By the window's covariances, these are the likeliest moves that lose {}. Together they are {} standard deviations of {}.",
            words.money(loss),
            format::fixed(deviations, 1),
            words.horizon()
        )),
        Block::Table(Table::new(
            "The likeliest moves",
            &["Series", "Move", "Loss by itself"],
            moves.iter().map(row).collect(),
        )),
    ];
    blocks.extend(units);
    blocks
}
