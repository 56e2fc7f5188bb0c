//! The report for a committee: a first page that stands alone, and a few more behind it. Every list in it is
//! cut short, so that its length does not depend on the book's.

use super::{
    Block, Section, Tone, held,
    portfolio::{changes, groups, limits, sources},
    record, risk,
    stress::{self, scenarios},
    words::{self, Words, job_blocks},
};
use crate::{
    analysis::{
        self, Inputs, Session,
        portfolio::{self, stressed},
    },
    basics::{Note, Result, Topic, format},
};

const LARGEST_RISKS: usize = 5;
const DOUBTS_IN_FRONT: usize = 3;
const MOST_ROWS: usize = 10;
const LONGEST_DOUBT: usize = 260;

fn doubt(note: &Note) -> Block {
    let text = note.to_string();
    let cut = text.char_indices().nth(LONGEST_DOUBT).map(|(end, _)| format!("{}…", &text[..end]));
    Block::toned(if note.is_warning() { Tone::Warning } else { Tone::Muted }, cut.unwrap_or(text))
}

fn rest(count: usize, shown: usize, noun: &str) -> Option<Block> {
    (count > shown).then(|| Block::muted(format!("The first {shown} of {}.", format::counted(count, noun))))
}

pub fn sections(session: &Session, inputs: &Inputs) -> Result<Vec<Section>> {
    let case = &session.case(inputs)?;
    let (words, base, has_history) = (&Words::new(case, inputs), words::base_value(case)?, !case.market.is_assumed);
    // Every job is asked for before any is waited for, so that they run side by side.
    let (detail, interval) = (session.detail(case, inputs), session.level(&inputs.for_method(case.method, &[]), true));
    let (record, attribution) =
        (has_history.then(|| session.record(case, inputs)), sources::attribution(session, case, inputs));
    let changed = has_history.then(|| session.changes(case, inputs, true));
    let stressed = (has_history && case.market.periods() >= stressed::STRETCH).then(|| session.stressed(inputs));
    let (benchmark, all_limits, all_scenarios) =
        (session.benchmark(case, inputs), session.limits(case, inputs)?, session.scenarios(case, inputs)?);
    let Some(detail) = detail.transpose()? else { return Ok(Vec::new()) };
    let level = detail.estimate.levels[0].clone()?;

    let mut answer = vec![
        Block::lead(risk::sentence(level.risk, inputs.confidence, base, words)),
        Block::Figures(risk::figures(case, inputs, level.risk, base, words)?),
    ];
    answer.extend(held::statement(session, inputs, words).map(Block::text));
    let mut front = vec![Section::new("answer", "", answer)];
    let mut line =
        |id: &str, title: &str, blocks: Vec<Block>| front.push(Section::new(format!("summary-{id}"), title, blocks));
    if let Some(changed) = changed.clone() {
        line(
            "changes",
            "What changed",
            job_blocks(changed, "", |changed| vec![Block::text(changes::sentence(&changed, words))]),
        );
    }
    let verdict = limits::verdict(&all_limits)
        .map_or_else(|| Block::text("None is set."), |(tone, text)| Block::toned(tone, text));
    line("limits", "Limits", vec![verdict]);
    let largest = job_blocks(attribution.clone(), "", |attribution| {
        let ranked = groups::by_component(attribution.positions.iter());
        let table = groups::table(
            "The largest risks",
            "Holding",
            &ranked[..ranked.len().min(LARGEST_RISKS)],
            attribution.total.var,
            words,
        );
        [Block::text(sources::lead(&attribution, &ranked, words))]
            .into_iter()
            .chain((ranked.len() > 1).then_some(table))
            .collect()
    });
    line("risks", "Largest risks", largest);
    if !all_scenarios.is_empty() {
        line("scenario", "Worst scenario", vec![Block::text(scenarios::worst(&all_scenarios, base, words))]);
    }
    record.iter().for_each(|record| line("backtest", "Backtest", vec![record::sentence(record, words)]));
    let prominent = case.coverage.remarks.iter().filter(|remark| remark.is_prominent).map(|remark| remark.note.clone());
    let others = [level.notes, detail.estimate.notes.clone(), risk::notes_on_window(case)]
        .concat()
        .into_iter()
        .filter(|note| note.is_warning());
    let mut doubts: Vec<Note> = prominent.chain(case.proxy_note()).chain(others).collect();
    doubts.extend(
        all_scenarios.iter().filter_map(|scenario| scenario.doubt()).map(|doubt| Note::warning(Topic::Scenario, doubt)),
    );
    doubts.sort_by_key(|note| !note.is_warning());
    let further = doubts.split_off(doubts.len().min(DOUBTS_IN_FRONT));
    let mut told: Vec<Block> = doubts.iter().map(doubt).collect();
    told.extend(doubts.is_empty().then(|| Block::text("Nothing in the data looks doubtful.")));
    told.extend(
        (!further.is_empty()).then(|| Block::muted(format!("{} more are at the end.", format::count(further.len())))),
    );
    line("doubts", "Doubts", told);
    line("method", "Method", vec![Block::text(risk::conventions_line(case, inputs))]);

    let mut basis = vec![risk::sureness(interval, words)];
    basis.extend(
        stressed
            .flatten()
            .and_then(Result::ok)
            .map(|found| Block::text(stress::stressed_sentence(&found, inputs, words))),
    );
    let mut behind = vec![Section::new("basis", "Behind the figures", basis)];
    behind.extend(record.and_then(|record| record::section(&record, level.risk.var, words)));
    if let Some(Ok(attribution)) =
        attribution.filter(|found| found.as_ref().is_ok_and(|found| !found.groups.is_empty()))
    {
        let (ranked, column) = (
            groups::by_component(attribution.groups.iter()),
            analysis::groups::column(&case.positions, &inputs.settings),
        );
        let table = groups::table(
            "By group",
            &groups::heading(&column.unwrap_or_default()),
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
    if let Some(Ok(changed)) = changed.flatten() {
        behind.push(Section::new("changes", "What changed", changes::tables(&changed, LARGEST_RISKS, words)));
    }
    behind.extend(limits_behind(all_limits, inputs, words));
    behind.extend(
        benchmark
            .ok()
            .flatten()
            .flatten()
            .map(|found| Section::new("benchmark", "Against the benchmark", limits::benchmark(&found, words))),
    );
    if !all_scenarios.is_empty() {
        let table = scenarios::table(&all_scenarios[..all_scenarios.len().min(MOST_ROWS)], base, words);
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

fn limits_behind(mut all: Vec<portfolio::limits::Limit>, inputs: &Inputs, words: &Words) -> Option<Section> {
    all.sort_by(|left, right| right.used.unwrap_or(f64::INFINITY).total_cmp(&left.used.unwrap_or(f64::INFINITY)));
    let mut blocks = vec![limits::table(all.get(..all.len().min(MOST_ROWS)).filter(|shown| !shown.is_empty())?, words)];
    blocks.extend(rest(all.len(), MOST_ROWS, "limit"));
    blocks.extend(inputs.settings.contains_key(portfolio::limits::RULES.key).then(|| Block::muted(limits::DISCLAIMER)));
    Some(Section::new("limits", "Limits", blocks))
}
