//! The Stress tab: what if it goes badly?

mod replays;
pub mod scenarios;

use super::{
    Axis, Block, Cell, Chart, Colour, Control, Layer, Mark, Scale, Section, Table,
    words::{self, Words, job_blocks},
};
use crate::{
    analysis::{
        Case, Inputs, Session,
        portfolio::{
            drawdown::{self, Drawdown},
            reverse::{self, Move, Reverse},
            stressed::{self, Stressed},
        },
    },
    basics::{Result, format},
};

pub fn sections(session: &Session, inputs: &Inputs) -> Result<Vec<Section>> {
    let case = session.case(inputs)?;
    let words = Words::new(&case, inputs);
    let mut sections = scenarios::sections(session, &case, inputs, &words)?;
    // The Risk tab looks at its window alone, but a crisis before a late start is missing here.
    if let Some(first) = sections.first_mut() {
        first.blocks.extend(case.market.notes.iter().filter(|note| note.is_warning()).map(Block::note));
    }
    if !case.market.is_assumed {
        let blocks = match case.market.periods() < stressed::STRETCH {
            true => vec![Block::muted(format!("It takes a history of {} returns.", stressed::STRETCH))],
            false => job_blocks(session.stressed(inputs), "Looking for the worst stretch…", |found| {
                vec![Block::text(stressed_sentence(&found, inputs, &words))]
            }),
        };
        sections.push(Section::new("stressed", "Stressed VaR", blocks));
    }
    let mut blocks = vec![Block::Controls(vec![Control::of(&reverse::LOSS, &inputs.settings)])];
    blocks.extend(job_blocks(session.reverse(&case, inputs), "Looking for the likeliest moves…", |found| {
        likeliest(found, &words)
    }));
    sections.push(Section::new("reverse", "What would it take?", blocks));
    if !case.market.is_assumed {
        let blocks = job_blocks(Some(drawdown::drawdown(&case, inputs.confidence)), "", |found| {
            falls(&found, &case, inputs, &words)
        });
        sections.push(Section::new("drawdown", "Drawdown", blocks));
    }
    sections.extend(replays::sections(&case, inputs, &words)?);
    Ok(sections)
}

pub fn stressed_sentence(Stressed { risk, from, to }: &Stressed, inputs: &Inputs, words: &Words) -> String {
    format!(
        "In the worst {} of your data, {from} to {to}, today's holdings have a plain historical {} VaR of {} over {}, and an ES of {}.",
        format::counted(stressed::STRETCH, words.period),
        inputs.confidence,
        words.money(risk.var),
        words.horizon(),
        words.money(risk.es.unwrap_or(f64::NAN))
    )
}

fn likeliest(Reverse { loss, deviations, mut moves }: Reverse, words: &Words) -> Vec<Block> {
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

fn falls(found: &Drawdown, case: &Case, inputs: &Inputs, words: &Words) -> Vec<Block> {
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
    blocks.extend(found.over_horizon.as_ref().map(|ahead| match inputs.horizon {
        1 => Block::muted(format!("With a horizon of more than one {}, this also gives the deepest fall to expect within it, at {}.", words.period, inputs.confidence)),
        _ => Block::text(format!(
            "Within {}, at {} confidence, the deepest fall from a peak is at most {}, and the longest spell below one {}.",
            words.horizon(),
            inputs.confidence,
            words.money(ahead.loss),
            format::counted(ahead.periods, words.period)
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
