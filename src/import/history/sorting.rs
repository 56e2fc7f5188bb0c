//! Which of a table's columns are assets, and what the others are instead.

use std::collections::HashMap;

use super::{
    choice::Pick,
    derived::{self, Prior, Profile},
    draft::Draft,
    roles::RoleClassifier,
};
use crate::{
    basics::format,
    import::{cell::date::Stamp, overrides::Unit, table::survey::Survey},
    market::{Frequency, Series, SeriesRole},
};

/// Fewer than one in this many of the risk-free rate's returns are negative.
const RETURNS_PER_LOSS: usize = 5;
/// A series may be a scrap beside one more than this many times as long.
const SCRAP_MULTIPLE: usize = 3;
/// A scrap has fewer values than this, or a coarser step.
const FEWEST_VALUES: usize = 12;

/// A column that was picked, with its numbers by place in the body.
pub struct Candidate<'a> {
    pub pick: &'a Pick,
    pub values: &'a [f64],
    /// The place of its dates among the table's columns of them.
    pub block: usize,
}

/// The rows of a block's longest series, oldest first, with the block's dates.
pub type Rows<'a> = (&'a [u32], Option<&'a [Option<Stamp>]>);

/// Says, for each column, why it is not held.
pub fn reasons(survey: &Survey, stem: &str, candidates: &[Candidate], blocks: &[Rows]) -> Vec<Option<String>> {
    if candidates.len() < 2 {
        return vec![None; candidates.len()];
    }
    let rows = aligned(blocks, derived::compared_rows(candidates.len()));
    let heading = |candidate: &Candidate| &survey.fields[candidate.pick.column].heading;
    let profiles: Vec<Profile> =
        candidates.iter().map(|one| Profile::new(&one.pick.name, heading(one), one.values, &rows[one.block])).collect();
    let ordinary = candidates.iter().filter(|one| !one.pick.is_spare);
    let classifier = RoleClassifier::new(stem, ordinary.map(|one| one.pick.name.as_str()));
    let prior = |(one, profile): (&Candidate, &Profile)| match () {
        () if one.pick.is_spare => Prior::Spare,
        () if profile.is_changes() || (!profile.is_symbol() && profile.says_measure(&profiles)) => Prior::Open,
        () => match classifier.role(&one.pick.name, &heading(one).text, one.values, false) {
            SeriesRole::Asset => Prior::Open,
            SeriesRole::ExchangeRate => Prior::Currency,
            _ => Prior::Rate,
        },
    };
    derived::reasons(&profiles, &candidates.iter().zip(&profiles).map(prior).collect::<Vec<_>>())
}

/// Returns, for each block, its rows on the latest dates of the longest.
fn aligned(blocks: &[Rows], count: usize) -> Vec<Vec<Option<u32>>> {
    let (longest, stamps) = blocks.iter().copied().rev().max_by_key(|(rows, _)| rows.len()).unwrap_or_default();
    let latest = &longest[longest.len().saturating_sub(count)..];
    let align = |&(rows, own): &Rows| match own.zip(stamps).filter(|_| !std::ptr::eq(rows, longest)) {
        Some((own, stamps)) => {
            let places: HashMap<_, u32> = rows.iter().map(|&row| (own[row as usize], row)).collect();
            latest.iter().map(|&row| places.get(&stamps[row as usize]).copied()).collect()
        }
        None => latest.iter().copied().map(Some).collect(),
    };
    blocks.iter().map(align).collect()
}

/// Tells whether returns are the risk-free rate. RF is a ticker too, but a share's returns are often below zero.
fn is_risk_free(name: &str, returns: &[f64]) -> bool {
    let bare: String = name.chars().filter(|letter| letter.is_alphabetic()).flat_map(char::to_lowercase).collect();
    ["rf", "rfr", "riskfree", "riskfreerate"].contains(&bare.as_str())
        && returns.iter().filter(|value| **value < 0.0).count() * RETURNS_PER_LOSS < returns.len()
}

/// Gives the drafts that have no reason to be left out the role that their names show.
pub fn name_roles(drafts: &mut [Draft], stem: &str) {
    let in_use = drafts.iter().filter(|draft| draft.reason.is_none());
    let classifier = RoleClassifier::new(stem, in_use.map(|draft| draft.name.as_str()));
    let returns = drafts.iter().filter(|draft| draft.reason.is_none() && draft.unit != Unit::Price).count();
    for draft in drafts {
        if returns > 1 && draft.unit != Unit::Price && is_risk_free(&draft.name, &draft.values) {
            draft.reason.get_or_insert_with(|| "the risk-free rate".to_owned());
        }
        draft.series_role = match draft.reason {
            Some(_) => SeriesRole::Unused,
            None if draft.unit != Unit::Price => SeriesRole::Asset,
            None => classifier.role(
                &draft.name,
                &draft.heading.text,
                &draft.values,
                draft.has_percent_signs && (!draft.is_formatted || draft.values.iter().all(|value| *value < 0.3)),
            ),
        };
    }
}

/// Marks as unused a scrap of a series, or a monthly summary beside daily data, which would cut the others short.
pub fn leave_out_scraps(series: &mut [Series]) {
    let is_asset = |one: &&Series| one.role == SeriesRole::Asset;
    let Some(longest) = series.iter().filter(is_asset).max_by_key(|one| one.values.len()) else { return };
    let (most, step) = (longest.values.len(), Frequency::of(longest.dates.as_deref()));
    for one in series.iter_mut().filter(|one| one.role == SeriesRole::Asset && one.values.len() * SCRAP_MULTIPLE < most)
    {
        let own = Frequency::of(one.dates.as_deref());
        one.reason = match one.values.len() {
            count if count < FEWEST_VALUES => format!("only {} long", format::counted(count, "value")),
            _ if own > step => format!("{} beside {} data", own.adjective(), step.adjective()),
            _ => continue,
        };
        one.role = SeriesRole::Unused;
    }
}
