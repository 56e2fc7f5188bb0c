//! The sections of the Stress tab.

use super::{drawdown, drawdown_view, replays_view, reverse, reverse_view, scenarios_view, stressed, stressed_view};
use crate::{
    basics::Result,
    document::{Block, Section},
    features::{
        analysis::Analysis,
        words::{job_blocks, result_blocks},
    },
    options::portfolio::LOSS,
};

pub fn sections(analysis: &Analysis) -> Result<Vec<Section>> {
    let Analysis { case, options, words, .. } = analysis;
    let mut sections = scenarios_view::sections(analysis)?;
    // The Risk tab looks at its window alone, but a crisis before a late start is missing here.
    if let Some(first) = sections.first_mut() {
        first.blocks.extend(case.market.notes.iter().filter(|note| note.is_warning()).map(Block::note));
    }
    if !case.market.is_assumed {
        let blocks = match case.market.periods() < stressed::STRETCH {
            true => vec![Block::muted(format!("It takes a history of {} returns.", stressed::STRETCH))],
            false => job_blocks(stressed::of(analysis), "Looking for the worst stretch…", |found| {
                vec![Block::text(stressed_view::sentence(&found, analysis))]
            }),
        };
        sections.push(Section::new("stressed", "Stressed VaR", blocks));
    }
    let mut blocks = vec![Block::Controls(vec![analysis.control(&LOSS)])];
    blocks.extend(job_blocks(reverse::of(analysis), "Looking for the likeliest moves…", |found| {
        reverse_view::blocks(found, words)
    }));
    sections.push(Section::new("reverse", "What would it take?", blocks));
    if !case.market.is_assumed {
        let blocks = result_blocks(drawdown::drawdown(case, options.confidence), |found| {
            drawdown_view::blocks(&found, analysis)
        });
        sections.push(Section::new("drawdown", "Drawdown", blocks));
    }
    sections.extend(replays_view::sections(analysis)?);
    Ok(sections)
}
