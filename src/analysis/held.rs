//! What is held: the guess from the series' roles that stands in for a person's own holdings.

use super::{Inputs, Session};
use crate::{
    basics::{Domain, Error, Note, Setting, Settings, Topic, format, suggestion},
    import::{forecasts, some_of},
    market::{Kind, Series, SeriesRole, yields},
    portfolio::{self, Position, Size},
};

/// Before a series' name, the key of its role.
pub const ROLE_PREFIX: &str = "role.";
pub const ROLE: Setting = Setting {
    key: "role.NAME",
    label: "Role",
    help: "What a series stands for. Where no holdings are given, the assets are held.",
    domain: Domain::Choice(SeriesRole::CHOICES),
    default: "",
};
/// The maturity of the bond that stands in where there are only yields, if they allow it.
const USUAL_YEARS: f64 = 10.0;

/// The declaration of a key that ends in the name of a series or a column.
pub fn named_setting(key: &str) -> Option<&'static Setting> {
    let (prefix, _) = key.split_once('.')?;
    [&ROLE, &super::holdings::PAIR]
        .into_iter()
        .chain(forecasts::SETTINGS)
        .find(|setting| setting.key.split('.').next() == Some(prefix))
}

/// The holdings that stand in for none.
pub struct Guess {
    pub roles: Vec<SeriesRole>,
    /// The series held, or the one yield that a bond is priced on.
    pub held: Vec<usize>,
    pub positions: Vec<Position>,
    /// The years that the bond runs, where one is held.
    pub bond: Option<f64>,
}

impl Session {
    /// One for each series.
    pub fn roles(&self, settings: &Settings) -> Vec<SeriesRole> {
        let mut roles: Vec<SeriesRole> = self.library.entries.iter().map(|entry| entry.role).collect();
        self.set_roles(settings).for_each(|(index, role)| roles[index] = role);
        roles
    }

    fn set_roles(&self, settings: &Settings) -> impl Iterator<Item = (usize, SeriesRole)> {
        settings.iter().filter_map(|(key, value)| {
            Some((self.library.find(key.strip_prefix(ROLE_PREFIX)?)?, SeriesRole::named(value.trim())?))
        })
    }

    /// The assets in equal parts; with none, the exchange rates, a bond on a yield, or the volatilities.
    pub fn guess(&self, settings: &Settings) -> Guess {
        let (roles, series, names) = (self.roles(settings), self.series(), self.names());
        let order = [SeriesRole::Asset, SeriesRole::ExchangeRate, SeriesRole::Yield, SeriesRole::Volatility];
        let role = order.into_iter().find(|role| roles.contains(role));
        let held: Vec<usize> = (0..roles.len()).filter(|index| Some(roles[*index]) == role).collect();
        let years = |index: usize| {
            [names[index], &series[index].column].into_iter().find_map(yields::tenor).unwrap_or(USUAL_YEARS)
        };
        // A yield that a person has named as one comes before those that were only detected.
        let is_detected = |index: usize| self.set_roles(settings).all(|(set, _)| set != index);
        let distance = |index: &usize| (is_detected(*index), ((years(*index) - USUAL_YEARS).abs() * 100.0) as u32);
        if role == Some(SeriesRole::Yield)
            && let Some(index) = held.iter().copied().min_by_key(distance)
        {
            let positions = vec![par_bond(names[index], series[index], years(index))];
            return Guess { roles, held: vec![index], positions, bond: Some(years(index)) };
        }
        let kinds: Vec<(&str, Kind)> = held.iter().map(|index| (names[*index], series[*index].kind)).collect();
        Guess { positions: portfolio::equal_weights(&kinds), roles, held, bond: None }
    }

    /// Why there is nothing to work on, where none of these `rows` needs a series.
    pub(super) fn nothing_held(&self, rows: usize) -> Error {
        if self.library.entries.is_empty() {
            return Error::data("There is no data yet. Load a price file.");
        } else if rows > 0 {
            return Error::data(
                "Nothing is at risk: all that is held is cash in your own currency, or is left out. Add a holding.",
            );
        }
        let error = Error::data("No series is in use, so nothing is held. Make one an asset, or give your holdings.");
        let offer = |error: Error, entry: &super::library::Entry| {
            error.offer(format!("Hold {}", entry.name), &format!("{ROLE_PREFIX}{}", entry.key), SeriesRole::Asset.id())
        };
        self.library.entries.iter().take(4).fold(error, offer)
    }

    /// The notes on the series that are `used`, of which some are `rates`, and on how `positions` came to be held.
    pub(super) fn holding_notes(
        &self,
        inputs: &Inputs,
        positions: &[Position],
        used: &[usize],
        rates: &[usize],
        market: &crate::market::Market,
    ) -> Vec<Note> {
        let (names, mut notes) = (self.names(), self.reading_notes(used, rates, market));
        notes.extend(hidden_note(positions));
        for name in inputs.settings.keys().filter_map(|key| key.strip_prefix(ROLE_PREFIX)) {
            notes.extend(self.library.find(name).is_none().then(|| {
                let remedy = suggestion(name, names.iter().copied());
                Note::warning(
                    Topic::Holdings,
                    format!("A role is set for \"{name}\", and there is no such series. {remedy}"),
                )
            }));
        }
        notes.extend(self.guess_note(inputs));
        notes
    }

    /// What was left out of guessed holdings, and how a command changes that.
    pub fn guess_note(&self, inputs: &Inputs) -> Option<Note> {
        let guess =
            (inputs.holdings.is_empty() && inputs.assumptions.is_none()).then(|| self.guess(&inputs.settings))?;
        let Some(years) = guess.bond else {
            let left_out = self.left_out(&guess)?;
            return Some(Note::info(
                Topic::Holdings,
                format!("{left_out} To hold one, name it as a holding or set {ROLE_PREFIX}NAME=asset."),
            ));
        };
        let name = self.names()[guess.held[0]];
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

    /// "Left out: X (the log of Y) and VIX (a volatility)."
    pub fn left_out(&self, guess: &Guess) -> Option<String> {
        let mut groups: Vec<(&str, Vec<&str>)> = Vec::new();
        let entries = self.library.entries.iter().zip(&guess.roles).enumerate();
        for (_, (entry, role)) in entries.filter(|(index, _)| guess.held.binary_search(index).is_err()) {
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
        name: format!("Bond on {name}"),
        size: Size::Weight(1.0),
        terms: terms.map(|(key, value)| (key.to_owned(), value)).into(),
    }
}

fn hidden_note(positions: &[Position]) -> Option<Note> {
    let place = |position: &Position| match position.terms.get("line") {
        Some(line) => format!("{} (line {line})", position.name),
        None => position.name.clone(),
    };
    let hidden: Vec<String> =
        positions.iter().filter(|position| position.terms.contains_key(Position::HIDDEN)).map(place).collect();
    (!hidden.is_empty()).then(|| {
        Note::warning(
            Topic::Holdings,
            format!(
                "Held, though hidden in the sheet of positions: {}. Remove any that you do not hold.",
                some_of(&hidden)
            ),
        )
    })
}
