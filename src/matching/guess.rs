//! What is held: the guess from the series' roles that stands in for a person's own holdings.

use super::holdings::{Holdings, ROLE_PREFIX};
use crate::{
    basics::{
        Note, Topic,
        format::{self, some_of},
    },
    dataset::Dataset,
    market::{Kind, Series, SeriesRole, yields},
    portfolio::{self, Position, Size},
};

/// The maturity of the bond that stands in where there are only yields, if they allow it.
const USUAL_YEARS: f64 = 10.0;

/// The holdings that stand in for none.
pub struct Guess {
    pub roles: Vec<SeriesRole>,
    /// The series held, or the one yield that a bond is priced on.
    pub held: Vec<usize>,
    pub positions: Vec<Position>,
    /// The years that the bond runs, where one is held.
    pub bond: Option<f64>,
}

impl Holdings {
    /// Returns the person's positions, or those that stand in for none.
    pub fn in_force(&self, dataset: &Dataset) -> Vec<Position> {
        match (&self.assumptions, self.positions.is_empty()) {
            (_, false) => self.positions.clone(),
            (None, true) => Guess::new(dataset, &self.roles).positions,
            (Some(typed), true) => portfolio::equal_weights(
                &typed.assets.iter().map(|asset| (asset.name.as_str(), Kind::Price)).collect::<Vec<_>>(),
            ),
        }
    }

    /// Returns the guess of what is held, where the person has given neither positions nor volatilities.
    pub fn guess(&self, dataset: &Dataset) -> Option<Guess> {
        (self.positions.is_empty() && self.assumptions.is_none()).then(|| Guess::new(dataset, &self.roles))
    }
}

impl Guess {
    /// Holds the assets in equal parts; with none, the exchange rates, a bond on a yield, or the volatilities.
    pub fn new(dataset: &Dataset, stated: &[(String, SeriesRole)]) -> Self {
        let (roles, series, names) = (dataset.roles(stated), dataset.series(), dataset.names());
        let order = [SeriesRole::Asset, SeriesRole::ExchangeRate, SeriesRole::Yield, SeriesRole::Volatility];
        let role = order.into_iter().find(|role| roles.contains(role));
        let held: Vec<usize> = (0..roles.len()).filter(|index| Some(roles[*index]) == role).collect();
        let years = |index: usize| {
            [names[index], &series[index].column].into_iter().find_map(yields::tenor).unwrap_or(USUAL_YEARS)
        };
        // A yield that a person has named as one comes before those that were only detected.
        let is_detected = |index: usize| stated.iter().all(|(name, _)| dataset.index.find(name) != Some(index));
        let distance = |index: &usize| (is_detected(*index), ((years(*index) - USUAL_YEARS).abs() * 100.0) as u32);
        if role == Some(SeriesRole::Yield)
            && let Some(index) = held.iter().copied().min_by_key(distance)
        {
            let positions = vec![par_bond(names[index], series[index], years(index))];
            return Self { roles, held: vec![index], positions, bond: Some(years(index)) };
        }
        let kinds: Vec<(&str, Kind)> = held.iter().map(|index| (names[*index], series[*index].kind)).collect();
        Self { positions: portfolio::equal_weights(&kinds), roles, held, bond: None }
    }

    /// Returns the note on what was left out, and on how a command changes that.
    pub fn note(&self, dataset: &Dataset) -> Option<Note> {
        let Some(years) = self.bond else {
            let left_out = self.left_out(dataset)?;
            return Some(Note::info(
                Topic::Holdings,
                format!("{left_out} To hold one, name it as a holding or set {ROLE_PREFIX}NAME=asset."),
            ));
        };
        let name = dataset.names()[self.held[0]];
        Some(Note::info(
            Topic::Holdings,
            format!(
                "The series look like yields, which cannot be held as prices, so the figures are for {} priced on {name}. \
             To hold your own, give a position file with the headings name,units,type,underlying,coupon,maturity \
             and a row such as Bond,1000,bond,{name},4%,{}. If they are prices, set {ROLE_PREFIX}NAME=asset.",
                bond_words(years),
                format::trimmed(years, 2)
            ),
        ))
    }

    /// Words what is not held: "Left out: X (the log of Y) and VIX (a volatility)."
    pub fn left_out(&self, dataset: &Dataset) -> Option<String> {
        let mut groups: Vec<(&str, Vec<&str>)> = Vec::new();
        let entries = dataset.index.entries.iter().zip(&self.roles).enumerate();
        for (_, (entry, role)) in entries.filter(|(index, _)| self.held.binary_search(index).is_err()) {
            let why = match role {
                SeriesRole::Unused if entry.role == *role => entry.reason.as_str(),
                SeriesRole::Unused => "set as not used",
                SeriesRole::Yield => "yield",
                SeriesRole::ExchangeRate => "exchange rate",
                SeriesRole::Volatility | SeriesRole::Asset => "volatility",
            };
            match groups.iter_mut().find(|(known, _)| *known == why) {
                Some((_, names)) => names.push(&entry.name),
                None => groups.push((why, vec![&entry.name])),
            }
        }
        let mut phrases: Vec<String> =
            groups.iter().take(6).map(|(why, names)| format!("{} ({why})", some_of(names))).collect();
        let rest: usize = groups.iter().skip(6).map(|(_, names)| names.len()).sum();
        phrases.extend((rest > 0).then(|| format!("and {} more", format::count(rest))));
        (!phrases.is_empty()).then(|| format!("Left out: {}.", phrases.join("; ")))
    }
}

/// "a 10-year bond", "a 3-month bond".
pub fn bond_words(years: f64) -> String {
    let (count, unit) = if years < 1.0 { (12.0 * years, "month") } else { (years, "year") };
    let count = format::trimmed(count, 1);
    format!(
        "{} {count}-{unit} bond",
        if count.starts_with('8') || ["11", "18"].contains(&count.as_str()) { "an" } else { "a" }
    )
}

/// Its coupon is the last yield, to an eighth of a per cent.
fn par_bond(name: &str, series: &Series, years: f64) -> Position {
    let scale = if yields::are_in_percent(&series.values) { 1.0 } else { 100.0 };
    let coupon = (8.0 * scale * series.values[series.values.len() - 1]).round().clamp(0.0, 8.0 * 48.0) / 8.0;
    let terms = [
        ("type", "bond".to_owned()),
        ("underlying", name.to_owned()),
        ("coupon", format!("{coupon}%")),
        ("maturity", format::trimmed(years, 4)),
    ];
    Position {
        terms: terms.map(|(key, value)| (key.to_owned(), value)).into(),
        ..Position::new(format!("Bond on {name}"), Size::Weight(1.0))
    }
}
