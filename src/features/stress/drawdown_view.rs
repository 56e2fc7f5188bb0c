//! The deepest fall from a peak, in words and as a chart.

use super::drawdown::Drawdown;
use crate::{
    basics::format,
    document::{Axis, Block, Chart, Colour, Layer, Mark, Scale},
    features::{analysis::Analysis, words},
};

pub fn blocks(found: &Drawdown, Analysis { case, inputs, words, .. }: &Analysis) -> Vec<Block> {
    let length = format::counted(found.periods, words.period);
    let ending = match &found.recovery {
        Some(date) => format!("They were back at that peak on {date}, after {length}."),
        None => format!("They are still below that peak, after {length}."),
    };
    let mut blocks = vec![Block::text(match found.loss {
        0.0 => "Today's mix of holdings never fell below an earlier peak.".to_owned(),
        loss => format!(
            "At worst, today's mix of holdings fell by {}{} from a peak on {} to {}. {ending}",
            words.money(loss),
            found.share.map(|share| format!(" ({})", format::percent(share, 1))).unwrap_or_default(),
            found.peak,
            found.trough
        ),
    })];
    blocks.extend(found.over_horizon.as_ref().map(|within| match inputs.horizon {
        1 => Block::muted(format!("With a horizon of more than one {}, this also gives the deepest fall to expect within it, at {}.", words.period, inputs.confidence)),
        _ => Block::text(format!(
            "Within {}, at {} confidence, the deepest fall from a peak is at most {}, and the longest spell below one {}.",
            words.horizon(),
            inputs.confidence,
            words.money(within.loss),
            format::counted(within.periods, words.period)
        )),
    }));
    blocks.push(Block::Chart(Chart::new(
        "Below the last peak",
        "On today's value, with the mix of holdings kept up throughout.",
        Axis::new("", words::time_scale(&case.market)),
        Axis::new("Gain or loss", Scale::Money),
        vec![Layer::new("", Mark::Line, Colour::Bad, found.path.iter().map(|(time, depth)| (*time, -depth)))],
    )));
    blocks
}
