//! Limits, and the benchmark that some of them are set against.

use crate::{
    analysis::{
        Case, Inputs, Session,
        portfolio::{
            benchmark::{BENCHMARK, Benchmark},
            limits::{self, ES_LIMIT, GROUP_PREFIX, Limit, NET_ASSETS, PRESETS, RULES, VAR_LIMIT},
        },
    },
    basics::format,
    present::{
        Action, Block, Cell, Control, Input, Section, Table, Tone, View,
        words::{Words, job_blocks, optional, pending_cell},
    },
};

/// From this share on, a limit is nearly used.
const NEAR: f64 = 0.9;
const MOST_GROUP_FIELDS: usize = 40;
pub const DISCLAIMER: &str =
    "Funds' rules take 99% over 20 days, and Basel 99% over 10. This is a calculation, not a compliance opinion.";

fn tone(limit: &Limit) -> Tone {
    match limit.used {
        _ if limit.is_broken() => Tone::Bad,
        Some(NEAR..) | None => Tone::Warning,
        _ => Tone::Good,
    }
}

/// None with no limits, or while any is being worked out.
pub fn verdict(limits: &[Limit]) -> Option<(Tone, String)> {
    if limits.is_empty() || limits.iter().any(|limit| limit.amount.is_none() && limit.error.is_none()) {
        return None;
    }
    let told = |limit: &Limit| format!("{} ({} used)", limit.name, format::percent(limit.used.unwrap_or(f64::NAN), 0));
    let broken: Vec<String> = limits.iter().filter(|limit| limit.is_broken()).map(told).collect();
    let unknown = limits.iter().filter(|limit| limit.used.is_none()).count();
    let rest = if unknown > 0 {
        format!(" {} could not be worked out.", format::counted(unknown, "limit"))
    } else {
        String::new()
    };
    let fullest = limits
        .iter()
        .filter(|limit| limit.used.is_some())
        .max_by(|left, right| left.used.unwrap_or(0.0).total_cmp(&right.used.unwrap_or(0.0)));
    Some(match fullest {
        _ if !broken.is_empty() => (Tone::Bad, format!("Over the limit: {}.{rest}", format::some_of(&broken))),
        Some(fullest) if unknown == 0 => {
            (tone(fullest), format!("Within every limit. The fullest: {}.", told(fullest)))
        }
        _ => (Tone::Warning, rest.trim().to_owned()),
    })
}

/// For the Risk tab.
pub fn remark(session: &Session, case: &Case, inputs: &Inputs) -> Option<Block> {
    if !limits::are_set(inputs) {
        return None;
    }
    let (tone, text) = verdict(&session.limits(case, inputs).ok()?)?;
    let tone = if tone == Tone::Good { Tone::Muted } else { Tone::Warning };
    Some(Block::remark(tone, text, vec![Action::open("See the limits", View::Portfolio)]))
}

pub fn table(limits: &[Limit], words: &Words) -> Block {
    let row = |limit: &Limit| {
        let rest = match (&limit.error, limit.amount.zip(limit.limit)) {
            (Some(error), _) => vec![Cell::text(error).tone(Tone::Warning)],
            (None, None) => vec![pending_cell()],
            (None, Some((amount, most))) => {
                let used = optional(limit.used, |used| Cell::number(used, format::percent(used, 1)).tone(tone(limit)));
                vec![words.money_cell(amount), words.money_cell(most), used]
            }
        };
        [vec![Cell::text(&limit.name)], rest].concat()
    };
    Block::Table(Table::new("Limits", &["Limit", "Risk", "Allowed", "Used"], limits.iter().map(row).collect()))
}

fn controls(case: &Case, inputs: &Inputs) -> Vec<Block> {
    let field = |setting| Control::of(setting, &inputs.settings);
    let presets = PRESETS.iter().map(|(id, name, _)| ((*id).to_owned(), (*name).to_owned())).collect();
    let rules = Control::new(RULES.key, RULES.label, RULES.text(&inputs.settings), Input::Toggles(presets));
    let mut blocks = vec![Block::Controls(vec![
        field(&VAR_LIMIT),
        Control { help: String::new(), ..field(&ES_LIMIT) },
        field(&NET_ASSETS),
        rules,
    ])];
    let groups = case.groups(&inputs.settings).unwrap_or_default();
    let set = inputs.settings.keys().filter_map(|key| key.strip_prefix(GROUP_PREFIX));
    let gone = set.filter(|name| groups.iter().all(|group| group.name != *name));
    let of_group = |name: &str| {
        let key = format!("{GROUP_PREFIX}{name}");
        Control::new(
            &key,
            format!("Limit on {name}"),
            inputs.settings.get(&key).cloned().unwrap_or_default(),
            Input::Text { placeholder: String::new() },
        )
    };
    let fields: Vec<Control> =
        groups.iter().take(MOST_GROUP_FIELDS).map(|group| group.name.as_str()).chain(gone).map(of_group).collect();
    blocks.extend(
        (!fields.is_empty())
            .then(|| Block::Fold("Limits on each group's stand-alone VaR".to_owned(), vec![Block::Controls(fields)])),
    );
    blocks
}

pub fn sections(session: &Session, case: &Case, inputs: &Inputs, words: &Words) -> [Section; 2] {
    let mut blocks = controls(case, inputs);
    blocks.extend(job_blocks(Some(session.limits(case, inputs)), "", |limits| {
        let verdict = verdict(&limits).map(|(tone, text)| Block::toned(tone, text));
        verdict.into_iter().chain((!limits.is_empty()).then(|| table(&limits, words))).collect()
    }));
    let sources: Vec<String> =
        limits::presets(inputs).iter().flatten().map(|(_, name, source)| format!("{name} ({source}).")).collect();
    blocks.extend((!sources.is_empty()).then(|| Block::muted(format!("{} {DISCLAIMER}", sources.join(" ")))));

    let chosen = BENCHMARK.text(&inputs.settings);
    let names = if case.market.is_assumed { session.tradable(case) } else { session.names() };
    let stray = Some(chosen).filter(|name| !name.is_empty() && !names.contains(name));
    let control = Control::among(
        &BENCHMARK,
        chosen,
        ("", "None"),
        names.into_iter().chain(stray).map(|name| (name.to_owned(), name.to_owned())),
    );
    let mut against = vec![Block::Controls(vec![Control { help: BENCHMARK.help.to_owned(), ..control }])];
    if let Some(outcome) = session.benchmark(case, inputs).transpose() {
        against.extend(job_blocks(outcome.transpose(), "Measuring the benchmark…", |found| benchmark(&found, words)));
    }
    [
        Section { is_folded: !limits::are_set(inputs), ..Section::new("limits", "Limits", blocks) },
        Section { is_folded: chosen.is_empty(), ..Section::new("benchmark", "Against a benchmark", against) },
    ]
}

pub fn benchmark(Benchmark { series, risk, ratio, tracking }: &Benchmark, words: &Words) -> Vec<Block> {
    let rows = [(format!("The same money in {series}"), risk), (format!("The difference from {series}"), tracking)]
        .map(|(name, risk)| {
            vec![Cell::text(name), words.money_cell(risk.var), optional(risk.es, |es| words.money_cell(es))]
        });
    let ratio = ratio.map(|ratio| {
        format!("The holdings' VaR is {} times that of the same money in {series}. ", format::fixed(ratio, 2))
    });
    vec![
        Block::text(format!(
            "{}The VaR of falling behind {series} is {}.",
            ratio.unwrap_or_default(),
            words.money(tracking.var)
        )),
        Block::Table(Table::new("Against the benchmark", &["Held", "VaR", "ES"], rows.into())),
    ]
}
