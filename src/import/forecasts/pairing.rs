//! Which columns are forecasts, and which outcome and ES go with each.

use std::ops::Range;

use super::{
    columns::{ForecastColumn, ForecastTable},
    headings::{self, ColumnRole},
};
use crate::basics::{Error, Note, Result, Topic, suggestion};

/// A column with no telling heading is a VaR only if its size is within these multiples of the outcome's.
const UNNAMED_VAR_SIZES: Range<f64> = 0.5..30.0;
/// A VaR goes best with an outcome if its size is within these multiples of that one's.
const VAR_SIZES: Range<f64> = 0.5..40.0;

/// The columns by what they hold.
pub struct Sorted<'a> {
    /// The likeliest first.
    pub outcomes: Vec<&'a ForecastColumn>,
    pub vars: Vec<&'a ForecastColumn>,
    pub shortfalls: Vec<&'a ForecastColumn>,
}

fn refusal() -> Error {
    Error::file(
        "A file of forecasts needs a column headed P&L and one headed VaR; Date and ES are optional. \
         Or set the column to those two or three, in that order.",
    )
}

/// Finds a column by heading or by number from 1.
pub fn find<'a>(table: &'a ForecastTable, wanted: &str) -> Result<&'a ForecastColumn> {
    let (columns, lower) = (|| table.columns.iter(), wanted.trim().to_lowercase());
    let found = columns()
        .find(|column| column.heading.to_lowercase() == lower)
        .or_else(|| columns().find(|column| column.place.to_string() == lower));
    found.ok_or_else(|| {
        let remedy = suggestion(wanted, columns().map(|column| column.heading.as_str()));
        Error::setting(format!("There is no column of numbers called \"{}\". {remedy}", wanted.trim()))
    })
}

/// Returns the columns that a person named. A heading may have a comma of its own, as "VaR 97,5%" has.
fn chosen<'a>(table: &'a ForecastTable, wanted: &str) -> Result<Vec<&'a ForecastColumn>> {
    let (parts, mut columns) = (wanted.split(',').collect::<Vec<_>>(), Vec::new());
    let mut rest = &parts[..];
    while !rest.is_empty() {
        let length =
            (2..=rest.len().min(3)).rfind(|length| find(table, &rest[..*length].join(",")).is_ok()).unwrap_or(1);
        columns.push(find(table, &rest[..length].join(","))?);
        rest = &rest[length..];
    }
    Ok(columns)
}

/// Sorts the columns by what they hold, among those of the `column` override if `wanted` gives one.
pub fn sort<'a>(table: &'a ForecastTable, wanted: Option<&str>, notes: &mut Vec<Note>) -> Result<Sorted<'a>> {
    let all: Vec<&ForecastColumn> = table.columns.iter().filter(|column| column.present().next().is_some()).collect();
    let Some(wanted) = wanted.filter(|wanted| *wanted != "all") else { return detect(&all, notes) };
    let chosen = chosen(table, wanted)?;
    let of = |test: fn(ColumnRole) -> bool| -> Vec<&ForecastColumn> {
        chosen.iter().copied().filter(|column| test(column.content)).collect()
    };
    let (vars, shortfalls) = (of(|content| content == ColumnRole::Var), of(|content| content == ColumnRole::Shortfall));
    let outcomes = of(|content| !matches!(content, ColumnRole::Var | ColumnRole::Shortfall));
    match chosen[..] {
        [outcome, var, ref rest @ ..] if vars.is_empty() && rest.len() < 2 => {
            Ok(Sorted { outcomes: vec![outcome], vars: vec![var], shortfalls: rest.to_vec() })
        }
        _ if !vars.is_empty() && !outcomes.is_empty() => Ok(Sorted { outcomes, vars, shortfalls }),
        _ => {
            let found = detect(&all, notes)?;
            let or = |own: Vec<&'a ForecastColumn>, found| if own.is_empty() { found } else { own };
            Ok(Sorted {
                outcomes: or(outcomes, found.outcomes),
                vars: or(vars, found.vars),
                shortfalls: or(shortfalls, found.shortfalls),
            })
        }
    }
}

fn detect<'a>(all: &[&'a ForecastColumn], notes: &mut Vec<Note>) -> Result<Sorted<'a>> {
    let of = |test: &dyn Fn(ColumnRole, &ForecastColumn) -> bool| -> Vec<&ForecastColumn> {
        all.iter().copied().filter(|column| !column.is_flags() && test(column.content, column)).collect()
    };
    let or = |first: Vec<&'a ForecastColumn>, second| if first.is_empty() { second } else { first };
    let leaps = |column: &ForecastColumn| !column.has_one_sign() && !column.wanders();
    let named = or(
        of(&|content, column| content.is_outcome() && leaps(column)),
        of(&|content, column| content.is_outcome() && !column.wanders()),
    );
    let mut outcomes = or(
        or(named, of(&|content, column| content == ColumnRole::Unknown && leaps(column))),
        of(&|content, _| content.is_outcome()),
    );
    outcomes.sort_by_key(|column| column.content == ColumnRole::Outcome);
    let mut vars = or(
        of(&|content, column| content == ColumnRole::Var && column.has_one_sign()),
        of(&|content, _| content == ColumnRole::Var),
    );
    let mut shortfalls = of(&|content, _| content == ColumnRole::Shortfall);
    let mut unnamed = of(&|content, column| content == ColumnRole::Unknown && column.has_one_sign());
    if let ([], [only], false) = (&outcomes[..], &unnamed[..], vars.is_empty()) {
        outcomes.push(only);
    }
    if vars.is_empty() {
        let [outcome] = outcomes[..] else { return Err(refusal()) };
        unnamed.retain(|column| UNNAMED_VAR_SIZES.contains(&(column.size() / outcome.size())));
        if unnamed.len() == 2 && unnamed.iter().all(|column| !column.is_headed) {
            unnamed.sort_by(|one, other| one.size().total_cmp(&other.size()));
            shortfalls.extend(unnamed.pop());
        }
        if unnamed.is_empty() || (unnamed.len() > 1 && !unnamed[0].is_headed) {
            return Err(refusal());
        }
        vars = unnamed;
        notes.push(Note::warning(
            Topic::Forecasts,
            "No heading says VaR, so the columns were told by their numbers: outcomes have both signs, VaR has one, \
             and ES is larger. If that is wrong, set the column to the P&L, the VaR and any ES, in that order.",
        ));
    }
    if outcomes.is_empty() { Err(refusal()) } else { Ok(Sorted { outcomes, vars, shortfalls }) }
}

/// Scores two headings by the owner's words that they share, less a little for those they do not.
fn name_similarity(one: &ForecastColumn, other: &ForecastColumn) -> i32 {
    let (own, theirs) = (headings::owner_words(&one.heading), headings::owner_words(&other.heading));
    let shared = theirs.iter().filter(|word| own.contains(word)).count() as i32;
    if shared == 0 { 0 } else { 10 * shared - (theirs.len() as i32 - shared).min(9) }
}

/// Picks, of candidates that nothing else tells apart, the one in the same block of columns: the n-th for the n-th
/// where they are as many, or else the nearest on the side where the file puts them.
fn beside<'a>(
    var: &ForecastColumn,
    vars: &[&ForecastColumn],
    tied: &[&'a ForecastColumn],
) -> Option<&'a ForecastColumn> {
    if tied.len() == vars.len() {
        return tied.get(vars.iter().position(|other| other.heading == var.heading)?).copied();
    }
    let is_before = tied.first()?.place < vars.first()?.place;
    let is_interleaved = vars.iter().any(|other| (tied[0].place..tied[tied.len() - 1].place).contains(&other.place));
    let on_side = tied.iter().filter(|column| is_interleaved && (column.place < var.place) == is_before);
    on_side.min_by_key(|column| column.place.abs_diff(var.place)).or(tied.first()).copied()
}

fn best<'a, Merit: Ord>(
    candidates: &[&'a ForecastColumn],
    merit: impl Fn(&ForecastColumn) -> Merit,
) -> Vec<&'a ForecastColumn> {
    let most = candidates.iter().map(|column| merit(column)).max();
    candidates.iter().copied().filter(|column| Some(merit(column)) == most).collect()
}

impl<'a> Sorted<'a> {
    /// Returns the outcome for a VaR, or both the actual and the hypothetical P&L.
    pub fn outcomes_of(&self, var: &ForecastColumn) -> Vec<&'a ForecastColumn> {
        let merit = |outcome: &ForecastColumn| {
            let fits = VAR_SIZES.contains(&(var.size() / outcome.size()));
            let is_unclaimed = self.vars.iter().all(|other| name_similarity(other, outcome) == 0);
            let is_whole =
                headings::owner_words(&outcome.heading).iter().any(|word| word.starts_with("port") || word == "total");
            (name_similarity(var, outcome), fits, is_unclaimed, is_whole)
        };
        let tied = best(&self.outcomes, merit);
        let (hypothetical, actual): (Vec<&ForecastColumn>, Vec<&ForecastColumn>) =
            tied.iter().partition(|column| headings::says_hypothetical(&column.heading));
        // Several models beside a return and a log return are all of one portfolio.
        let is_same = |other: &&ForecastColumn| {
            headings::owner_words(&other.heading)
                .iter()
                .all(|word| matches!(word.as_str(), "log" | "simple" | "actual"))
        };
        let choose = |tied: &[&'a ForecastColumn]| {
            let is_blocked = tied.iter().skip(1).any(|column| self.vars.iter().any(|var| var.place < column.place));
            if tied.iter().all(is_same) && !is_blocked { tied.first().copied() } else { beside(var, &self.vars, tied) }
        };
        choose(&actual).into_iter().chain(choose(&hypothetical)).collect()
    }

    /// Returns the VaR whose name the outcome shares, where this one's it does not.
    pub fn rival_for(&self, var: &ForecastColumn, outcome: &ForecastColumn) -> Option<&'a ForecastColumn> {
        self.vars
            .iter()
            .copied()
            .find(|other| name_similarity(other, outcome) > 0 && name_similarity(var, outcome) == 0)
    }

    /// Returns the ES for a VaR, from among those at its level.
    pub fn shortfall_of(
        &self,
        var: &ForecastColumn,
        is_at_level: &dyn Fn(&ForecastColumn) -> bool,
    ) -> Option<&'a ForecastColumn> {
        let vars: Vec<&ForecastColumn> = self.vars.iter().copied().filter(|other| is_at_level(other)).collect();
        let is_free = |shortfall: &&ForecastColumn| {
            is_at_level(shortfall)
                && vars.iter().all(|other| name_similarity(other, shortfall) <= name_similarity(var, shortfall))
        };
        let free: Vec<&ForecastColumn> = self.shortfalls.iter().copied().filter(is_free).collect();
        let tied = best(&free, |shortfall| name_similarity(var, shortfall));
        let rivals: Vec<&ForecastColumn> = vars
            .iter()
            .copied()
            .filter(|other| {
                tied.first().is_some_and(|first| name_similarity(other, first) == name_similarity(var, first))
            })
            .collect();
        if tied.len() >= rivals.len() {
            return beside(var, &rivals, &tied);
        }
        // Too few for all, so each belongs to the VaR just before it.
        tied.into_iter().find(|shortfall| {
            shortfall.place == var.place + 1 && rivals.iter().all(|other| other.place + 1 != var.place)
        })
    }
}
