//! What changed since the day before, or since a saved analysis.

use super::changes::{self, Changes};
use crate::{
    basics::format,
    dataset::Role,
    document::{Action, Block, Cell, Control, Input, Section, Table, Tone, View},
    features::{
        analysis::Analysis,
        words::{Words, job_blocks, optional},
    },
    options::portfolio::SINCE,
    risk::Risk,
};

fn movement(before: f64, after: f64, words: &Words) -> String {
    let share = Some((after / before - 1.0).abs()).filter(|_| before > 0.0);
    match after - before {
        change if words.digits(change.abs()) == words.digits(0.0) => "is unchanged".to_owned(),
        change => format!(
            "has {} by {}{}",
            if change > 0.0 { "risen" } else { "fallen" },
            words.money(change.abs()),
            share.map(|share| format!(" ({})", format::percent(share, 1))).unwrap_or_default()
        ),
    }
}

pub fn sentence(changes: &Changes, words: &Words) -> String {
    let Changes { before, after, since, .. } = changes;
    let causes = [(changes.trades, "trades"), (changes.prices, "prices"), (changes.volatility, "volatility")];
    let cause = causes.into_iter().max_by(|left, right| left.0.var.abs().total_cmp(&right.0.var.abs()));
    let cause = cause
        .filter(|_| words.digits(after.var) != words.digits(before.var))
        .map(|(_, name)| format!(" The largest cause is {name}."));
    format!(
        "Since {}, VaR {}{}.{}",
        changes.analysis.as_ref().map_or_else(|| since.clone(), |_| format!("the saved analysis of {since}")),
        movement(before.var, after.var, words),
        before
            .es
            .zip(after.es)
            .map(|(before, after)| format!(", and ES {}", movement(before, after, words)))
            .unwrap_or_default(),
        cause.unwrap_or_default()
    )
}

/// Returns the Risk tab's remark on what changed, for someone who keeps an analysis up: they have added a day to it, or
/// set an earlier one beside it.
pub fn remark(analysis: &Analysis) -> Option<Block> {
    let Analysis { session, inputs, case, words, .. } = analysis;
    let is_kept_up = session.dataset.attachment(Role::Earlier).is_some()
        || (!inputs.holdings.is_empty() && session.dataset.index.entries.iter().any(|entry| entry.joined.is_some()))
        || (case.positions.len() > 1 && case.positions.iter().any(|held| held.terms.contains_key("line")));
    let changes = (is_kept_up && !case.market.is_assumed).then(|| changes::of(analysis, false))?.ready()?.ok()?;
    Some(Block::remark(Tone::Muted, sentence(&changes, words), vec![Action::open("See what changed", View::Portfolio)]))
}

fn row(name: &str, risk: Risk, words: &Words) -> Vec<Cell> {
    vec![Cell::text(name), words.money_cell(risk.var), optional(risk.es, |es| words.money_cell(es))]
}

/// Returns the tables of the change in risk, listing at most `most` of the holdings that moved it.
pub fn tables(changes: &Changes, most: usize, words: &Words) -> Vec<Block> {
    let strong = |row: Vec<Cell>| row.into_iter().map(|cell| cell.tone(Tone::Strong)).collect();
    let mut rows = vec![
        strong(row(&changes.since, changes.before, words)),
        row("Trades", changes.trades, words),
        row("Prices", changes.prices, words),
        row("Volatility", changes.volatility, words),
        strong(row("Now", changes.after, words)),
    ];
    for (row, id) in rows.iter_mut().zip(["before", "trades", "prices", "volatility", "after"]) {
        row[1].test_id = Some(format!("change-{id}"));
    }
    let mut blocks = vec![Block::Table(Table::new("What changed", &["Step", "VaR", "ES"], rows))];
    if changes.positions.len() > 1 {
        let rows = changes.positions.iter().take(most).map(|mover| row(&mover.name, mover.change, words)).collect();
        blocks.push(Block::Table(Table::new("Change by holding", &["Moved it most", "VaR", "ES"], rows)));
    }
    blocks
}

pub fn section(analysis: &Analysis) -> Option<Section> {
    let Analysis { session, case, words, .. } = analysis;
    const MOST_MOVERS: usize = 5;
    if case.market.is_assumed {
        return None;
    }
    let mut blocks = job_blocks(changes::of(analysis, true), "Comparing…", |changes| {
        let mut blocks = [vec![Block::text(sentence(&changes, words))], tables(&changes, MOST_MOVERS, words)].concat();
        let all = tables(&changes, usize::MAX, words).pop().filter(|_| changes.positions.len() > MOST_MOVERS);
        blocks.extend(all.map(|table| Block::Fold("Every holding".to_owned(), vec![table])));
        blocks.push(Block::muted(
            "The holdings change first, at the old prices. Then come the new prices, and last the new history, which sets volatility and correlations.",
        ));
        blocks
    });
    let loaded = session.dataset.attachment(Role::Earlier).map(|file| file.name.as_str());
    let picker = Control {
        help: "A file made by Save. Only this shows trades.".to_owned(),
        ..Control::new(
            "earlier",
            "Compare with a saved analysis",
            loaded.unwrap_or_default(),
            Input::File(Some(Role::Earlier)),
        )
    };
    let date = (loaded.is_none() && case.market.dates.is_some())
        .then(|| Control { help: String::new(), ..analysis.control(&SINCE) });
    blocks.push(Block::Controls([picker].into_iter().chain(date).collect()));
    Some(Section::new("changes", "What changed", blocks))
}
