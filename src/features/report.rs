//! The report for a committee: a first page that stands alone, and a few more behind it. Every list in it is
//! cut short, so that its length does not depend on the book's.

use super::{
    analysis::Analysis,
    guess,
    portfolio::{
        attribution, attribution_view, benchmark, benchmark_view, changes, changes_view, groups_view,
        limits::{self, Limit},
        limits_view,
    },
    risk::{self, detail, record, record_view},
    stress::{
        scenarios::{self, Scenario},
        scenarios_view, stressed, stressed_view,
    },
    words::{self, Words, job_blocks},
};
use crate::{
    basics::{Audience, Note, Result, Wording, format},
    document::{Block, Section, Tone},
    jobs::{EstimateJob, Outcome},
    options::portfolio::LimitOptions,
    risk::group_column,
};

const LARGEST_RISKS: usize = 5;
const DOUBTS_IN_FRONT: usize = 3;
const MOST_ROWS: usize = 10;
const LONGEST_DOUBT: usize = 260;

fn doubt(note: &Note) -> Block {
    let text = note.sentence().words(Audience::Page).to_owned();
    let cut = text.char_indices().nth(LONGEST_DOUBT).map(|(end, _)| format!("{}…", &text[..end]));
    Block::toned(if note.is_warning() { Tone::Warning } else { Tone::Muted }, cut.unwrap_or(text))
}

fn rest(count: usize, shown: usize, noun: &str) -> Option<Block> {
    (count > shown).then(|| Block::muted(format!("The first {shown} of {}.", format::counted(count, noun))))
}

pub fn sections(analysis: &Analysis) -> Result<Vec<Section>> {
    let Analysis { session, inputs, options, case, words } = analysis;
    let (base, has_history) = (words::base_value(case)?, !case.market.is_assumed);
    // Every job is asked for before any is waited for, so that they run side by side.
    let (detail, interval) =
        (detail::of(analysis), EstimateJob::level(session, analysis.setup(), options.confidence, true));
    let (record, attribution) = (has_history.then(|| record::of(analysis)), attribution::of(analysis));
    let changed = has_history.then(|| changes::of(analysis, true));
    let stressed = stressed::fits(case).then(|| stressed::of(analysis));
    let (benchmark, all_limits, all_scenarios) =
        (benchmark::of(analysis), limits::all(analysis)?, scenarios::all(analysis)?);
    let Some(detail) = detail.ready().transpose()? else { return Ok(Vec::new()) };
    let level = detail.estimate.levels[0].clone()?;

    let mut answer = vec![
        Block::lead(risk::view::sentence(level.risk, inputs.confidence, base, words)),
        Block::Figures(risk::view::figures(case, inputs, level.risk, base, words)?),
    ];
    answer.extend(guess::statement(analysis).map(Block::text));
    let mut front = vec![Section::new("answer", "", answer)];
    let mut line =
        |id: &str, title: &str, blocks: Vec<Block>| front.push(Section::new(format!("summary-{id}"), title, blocks));
    if let Some(changed) = changed.clone() {
        line(
            "changes",
            "What changed",
            job_blocks(changed, "", |changed| vec![Block::text(changes_view::sentence(&changed, words))]),
        );
    }
    let verdict = limits_view::verdict(&all_limits)
        .map_or_else(|| Block::text("None is set."), |(tone, text)| Block::toned(tone, text));
    line("limits", "Limits", vec![verdict]);
    let largest = job_blocks(attribution.clone(), "", |attribution| {
        let ranked = groups_view::by_component(attribution.positions.iter());
        let table = groups_view::table(
            "The largest risks",
            "Holding",
            &ranked[..ranked.len().min(LARGEST_RISKS)],
            attribution.total.var,
            words,
        );
        [Block::text(attribution_view::lead(&attribution, &ranked, words))]
            .into_iter()
            .chain((ranked.len() > 1).then_some(table))
            .collect()
    });
    line("risks", "Largest risks", largest);
    if !all_scenarios.is_empty() {
        line("scenario", "Worst scenario", vec![Block::text(scenarios_view::worst(&all_scenarios, base, words))]);
    }
    record.iter().for_each(|record| line("backtest", "Backtest", vec![record_view::sentence(record, words)]));
    let others = [level.notes, detail.estimate.notes.clone(), case.notes_on_window()].concat();
    let mut doubts = case.prominent_notes();
    doubts
        .extend(others.into_iter().filter(Note::is_warning).chain(all_scenarios.iter().filter_map(Scenario::warning)));
    doubts.sort_by_key(|note| !note.is_warning());
    let further = doubts.split_off(doubts.len().min(DOUBTS_IN_FRONT));
    let mut told: Vec<Block> = doubts.iter().map(doubt).collect();
    told.extend(doubts.is_empty().then(|| Block::text("Nothing in the data looks doubtful.")));
    told.extend(
        (!further.is_empty()).then(|| Block::muted(format!("{} more are at the end.", format::count(further.len())))),
    );
    line("doubts", "Doubts", told);
    line("method", "Method", vec![Block::text(risk::view::conventions_line(analysis, case.method()))]);

    let mut basis = vec![risk::view::sureness(interval, words)];
    basis.extend(
        stressed.iter().filter_map(Outcome::value).map(|found| Block::text(stressed_view::sentence(found, analysis))),
    );
    let mut behind = vec![Section::new("basis", "Behind the figures", basis)];
    behind.extend(record.and_then(|record| record_view::section(&record, level.risk.var, words)));
    if let Some(attribution) = attribution.value().filter(|found| !found.groups.is_empty()) {
        let (ranked, column) = (
            groups_view::by_component(attribution.groups.iter()),
            group_column(&case.positions, &options.desk.group_by),
        );
        let table = groups_view::table(
            "By group",
            &groups_view::heading(&column.unwrap_or_default()),
            &ranked[..ranked.len().min(MOST_ROWS)],
            attribution.total.var,
            words,
        );
        behind.push(Section::new(
            "groups",
            "By group",
            [table].into_iter().chain(rest(ranked.len(), MOST_ROWS, "group")).collect(),
        ));
    }
    if let Some(changed) = changed.as_ref().and_then(Outcome::value) {
        behind.push(Section::new("changes", "What changed", changes_view::tables(changed, LARGEST_RISKS, words)));
    }
    behind.extend(limits_behind(all_limits, &options.limits, words));
    behind.extend(
        benchmark
            .iter()
            .filter_map(Outcome::value)
            .map(|found| Section::new("benchmark", "Against the benchmark", benchmark_view::blocks(found, words))),
    );
    if !all_scenarios.is_empty() {
        let table = scenarios_view::table(&all_scenarios[..all_scenarios.len().min(MOST_ROWS)], base, words);
        behind.push(Section::new(
            "scenarios",
            "Scenarios",
            [table].into_iter().chain(rest(all_scenarios.len(), MOST_ROWS, "scenario")).collect(),
        ));
    }
    if !further.is_empty() {
        let blocks =
            further.iter().take(MOST_ROWS / 2).map(doubt).chain(rest(further.len(), MOST_ROWS / 2, "further doubt"));
        behind.push(Section::new("doubts", "Further doubts", blocks.collect()));
    }
    Ok([front, behind].concat())
}

fn limits_behind(mut all: Vec<Limit>, options: &LimitOptions, words: &Words) -> Option<Section> {
    all.sort_by(|left, right| right.used.unwrap_or(f64::INFINITY).total_cmp(&left.used.unwrap_or(f64::INFINITY)));
    let mut blocks =
        vec![limits_view::table(all.get(..all.len().min(MOST_ROWS)).filter(|shown| !shown.is_empty())?, words)];
    blocks.extend(rest(all.len(), MOST_ROWS, "limit"));
    blocks.extend((!options.rules.is_empty()).then(|| Block::muted(limits_view::DISCLAIMER)));
    Some(Section::new("limits", "Limits", blocks))
}
