//! How much of each limit is used, and the fields that set them.

use super::limits::{self, Limit, Rules};
use crate::{
    basics::format,
    document::{Action, Block, Cell, Control, Input, Section, Table, Tone, View},
    features::{
        analysis::Analysis,
        words::{Words, optional, pending_cell, result_blocks},
    },
    options::portfolio::{ES_LIMIT, GROUP_PREFIX, NET_ASSETS, RULES, VAR_LIMIT},
};

/// The share of a limit from which it counts as nearly used.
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

/// Says whether the limits are kept. Returns `None` with no limits, or while any is being worked out.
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

/// Returns the verdict on the limits as a remark for the Risk tab.
pub fn remark(analysis: &Analysis) -> Option<Block> {
    let (tone, text) = verdict(&limits::all(analysis).ok()?)?;
    let tone = if tone == Tone::Good { Tone::Muted } else { Tone::Warning };
    Some(Block::remark(tone, text, vec![Action::open("See the limits", View::Portfolio)]))
}

pub fn table(limits: &[Limit], words: &Words) -> Block {
    let row = |limit: &Limit| {
        let rest = match (&limit.error, limit.amount.zip(limit.limit)) {
            (Some(error), _) => vec![words.sentence_cell(error, Tone::Warning)],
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

fn controls(Analysis { case, inputs, options, .. }: &Analysis) -> Vec<Block> {
    let field = |setting| Control::of(setting, &inputs.settings);
    let presets = Rules::ALL.iter().map(|rules| (rules.id().to_owned(), rules.label().to_owned())).collect();
    let rules = Control::new(RULES.key, RULES.label, &options.limits.rules, Input::Toggles(presets));
    let mut blocks = vec![Block::Controls(vec![
        field(&VAR_LIMIT),
        Control { help: String::new(), ..field(&ES_LIMIT) },
        field(&NET_ASSETS),
        rules,
    ])];
    let groups = case.groups(&options.desk.group_by).unwrap_or_default();
    let set = options.group_limits.iter().map(|(group, _)| group.as_str());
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

pub fn section(analysis: &Analysis) -> Section {
    let Analysis { options, words, .. } = analysis;
    let mut blocks = controls(analysis);
    blocks.extend(result_blocks(limits::all(analysis), |limits| {
        let verdict = verdict(&limits).map(|(tone, text)| Block::toned(tone, text));
        verdict.into_iter().chain((!limits.is_empty()).then(|| table(&limits, words))).collect()
    }));
    let sources: Vec<String> = Rules::list(&options.limits.rules)
        .iter()
        .flatten()
        .map(|rules| format!("{} ({}).", rules.label(), rules.source()))
        .collect();
    blocks.extend((!sources.is_empty()).then(|| Block::muted(format!("{} {DISCLAIMER}", sources.join(" ")))));

    Section { is_folded: !limits::are_set(options), ..Section::new("limits", "Limits", blocks) }
}
