//! The worst stretches of history, a shock to single series, and the shape of an option book.

use super::replays::{self, Episode, Ladder, Replay, Shocked, Shocks};
use crate::{
    basics::{Options, Result, format},
    document::{Axis, Block, Cell, Chart, Colour, Control, Input, Layer, Mark, Scale, Section, Table},
    features::{
        analysis::Analysis,
        words::{self, Words, optional, result_blocks},
    },
    market::Basis,
    options::stress::{REPLAY_FROM, REPLAY_TO, ReplayOptions, SHOCK_PREFIX},
    risk::Case,
};

/// The most shock fields that are shown without being folded away.
const MOST_FIELDS: usize = 8;
const MOST_LADDERS: usize = 6;

pub fn sections(analysis: &Analysis) -> Result<Vec<Section>> {
    let case = &analysis.case;
    let mut sections = Vec::new();
    if !case.market.is_assumed {
        sections.push(Section::new("history", "If history struck again", history(analysis)));
    }
    let is_folded = analysis.options.shocks.is_empty();
    sections.push(Section { is_folded, ..Section::new("shocks", "A shock that spreads", shocks(analysis)?) });
    for ladder in replays::ladders(case)?.iter().take(MOST_LADDERS) {
        let title = format!("If {} moves", ladder.series);
        sections.push(
            Section::new(format!("ladder-{}", ladder.series), title, vec![Block::Chart(ladder_chart(ladder))])
                .half_width(),
        );
    }
    Ok(sections)
}

fn history(analysis: &Analysis) -> Vec<Block> {
    let Analysis { case, options, words, .. } = analysis;
    let is_dated = case.market.dates.is_some();
    let row = |episode: &Episode| {
        let mut cells = vec![
            Cell::text(format::counted(episode.periods, words.period)),
            Cell::text(&episode.from),
            Cell::text(&episode.to),
            Cell::money(episode.loss),
            Cell::text(&episode.hardest_hit),
        ];
        cells.extend(is_dated.then(|| {
            Cell::button(words::action("Replay", &[(&REPLAY_FROM, &episode.from), (&REPLAY_TO, &episode.to)]))
        }));
        cells
    };
    let mut blocks = result_blocks(replays::worst_runs(case), |episodes| {
        let headings = &["Worst", "From", "To", "Loss", "Hardest hit", "Look closer"][..5 + usize::from(is_dated)];
        vec![
            Block::text(
                "The worst stretches in all the history that your holdings share, as they would hit today's holdings.",
            ),
            Block::Table(Table::new("Worst stretches", headings, episodes.iter().map(row).collect())),
        ]
    });
    if is_dated {
        blocks.push(Block::Controls(
            ReplayOptions::SETTINGS
                .iter()
                .map(|setting| Control { help: String::new(), ..analysis.control(setting) })
                .collect(),
        ));
    }
    if let Some(outcome) = replays::replay(case, &options.replay).transpose() {
        blocks.extend(result_blocks(outcome, |outcome| replay(&outcome, case, words)));
    }
    blocks
}

fn replay(replay: &Replay, case: &Case, words: &Words) -> Vec<Block> {
    let Episode { from, to, loss, .. } = &replay.episode;
    let path = Layer::new("", Mark::Line, Colour::Accent, replay.path.iter().map(|(time, loss)| (*time, -loss)));
    let rows = case
        .positions
        .iter()
        .zip(&replay.losses)
        .map(|(position, loss)| vec![Cell::text(&position.name), Cell::money(*loss)]);
    vec![
        Block::text(format!("In a repeat of {from} to {to}, today's holdings would {}.", words.gain_or_loss(*loss))),
        Block::Chart(Chart::new(
            "The replay",
            "The gain or loss since its start, with no trading and no time passing for options.",
            Axis::new("", words::time_scale(&case.market)),
            Axis::new("Gain or loss", Scale::Money),
            vec![Layer::horizontal("", Colour::Muted, 0.0), path],
        )),
        Block::Fold(
            "By holding".to_owned(),
            vec![Block::Table(Table::new("The replay by holding", &["Holding", "Loss"], rows.collect()))],
        ),
    ]
}

fn shocks(Analysis { case, inputs, options, words, .. }: &Analysis) -> Result<Vec<Block>> {
    let field = |(name, basis): (&String, Basis)| {
        let key = format!("{SHOCK_PREFIX}{name}");
        let placeholder = if basis == Basis::Change { "change, e.g. 0.5" } else { "e.g. -20%" }.to_owned();
        Control::new(
            &key,
            format!("Shock to {name}"),
            inputs.settings.get(&key).cloned().unwrap_or_default(),
            Input::Text { placeholder },
        )
    };
    let names = case.market.factors.iter().map(|factor| &factor.name);
    let mut fields: Vec<Control> = names.zip(case.exposure(Basis::Simple)?.bases).map(field).collect();
    let more = fields.split_off(MOST_FIELDS.min(fields.len()));
    let mut blocks = vec![Block::Controls(fields)];
    if !more.is_empty() {
        blocks.push(Block::Fold("The other series".to_owned(), vec![Block::Controls(more)]));
    }
    blocks.extend(match replays::shocks(case, &options.shocks).transpose() {
        None => vec![Block::muted("Type a move for one or more series to see what it would cost.")],
        Some(outcome) => result_blocks(outcome, |shocks| shock_result(&shocks, words)),
    });
    Ok(blocks)
}

fn shock_result(shocks: &Shocks, words: &Words) -> Vec<Block> {
    let row = |series: &Shocked| {
        let cell = if series.is_change { Cell::significant } else { Cell::percent };
        vec![Cell::text(&series.name), optional(series.typed, cell), cell(series.expected)]
    };
    vec![
        Block::text(format!(
            "If nothing else moved, you would {}. If the other series followed as their correlations suggest, you would {}.",
            words.gain_or_loss(shocks.loss_with_others_still),
            words.gain_or_loss(shocks.loss_with_others_correlated)
        )),
        Block::Table(Table::new(
            "The shock",
            &["Series", "Typed move", "Expected move"],
            shocks.series.iter().map(row).collect(),
        )),
    ]
}

fn ladder_chart(ladder: &Ladder) -> Chart {
    let line = |name: &str, mark: Mark, colour: Colour, gains: &[f64]| {
        Layer::new(name, mark, colour, ladder.moves.iter().copied().zip(gains.iter().copied()))
    };
    Chart::new(
        format!("Gain or loss against {}", ladder.series),
        "The approximations hold for small moves and drift off for large ones.",
        Axis::new("Move", Scale::Percent),
        Axis::new("Gain or loss", Scale::Money),
        vec![
            line("Delta", Mark::DashedLine, Colour::Muted, &ladder.delta),
            line("Delta-gamma", Mark::DashedLine, Colour::Series(1), &ladder.delta_gamma),
            line("In full", Mark::Line, Colour::Accent, &ladder.full),
        ],
    )
}
