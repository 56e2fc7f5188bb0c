//! How the holdings were taken, as it stands beside the figure.

use crate::{
    document::{Action, Block, Tone},
    matching::Assembly,
    risk::Case,
};

/// Returns remarks on the doubts and guesses that change the figure, each with its other reading.
pub fn blocks(case: &Case) -> Vec<Block> {
    let mut blocks = Vec::new();
    for (index, remark) in case.remarks.iter().filter(|remark| remark.is_prominent).enumerate() {
        let mut actions: Vec<Action> = remark.offers.iter().map(Action::offer).collect();
        actions.extend((index == 0 && remark.note.is_warning()).then(Action::show_holdings));
        blocks.push(Block::remark(
            if remark.note.is_warning() { Tone::Warning } else { Tone::Muted },
            remark.note.sentence(),
            actions,
        ));
    }
    blocks.extend(case.proxy_note().map(|note| Block::muted(note.sentence())));
    blocks
}

/// Returns the warning that some holdings are left out, for the tabs other than Risk, which leave out the same.
pub fn reminder(assembly: &Assembly) -> Option<Block> {
    let remark = assembly.remarks.first().filter(|_| !assembly.coverage.uncovered.is_empty())?;
    Some(Block::remark(Tone::Warning, remark.note.sentence(), vec![Action::show_holdings()]))
}
