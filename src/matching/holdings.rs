//! What is held, as a person states it, and the options of matching it to the loaded series.

use serde::{Deserialize, Serialize};

use crate::{
    basics::{Domain, Setting, options},
    market::{Alignment, Assumptions, Currency, SeriesRole},
    portfolio::{Position, SIDE, Side},
};

/// The number of returns in the window, unless a person sets another or the history is shorter.
pub const DEFAULT_WINDOW: usize = 1000;

pub const HOME_CURRENCY: Setting = Setting {
    key: "home-currency",
    label: "Home currency",
    help: "The currency of the answer, such as EUR. Holdings in others are converted by the exchange rates that are loaded.",
    domain: Domain::Text,
    default: "",
};
pub const UNMATCHED: Setting = Setting {
    key: "unmatched",
    label: "Holdings that cannot be priced",
    help: "Whether the answer leaves them out, saying what share they are, or waits for them.",
    domain: Domain::Choice(&[("refuse", "Give no answer"), ("skip", "Answer for the rest")]),
    default: "refuse",
};
pub const MATCH_BY: Setting = Setting {
    key: "match-by",
    label: "Match holdings by",
    help: "By price, a holding whose name fits no series takes the one series that stands at the price in its file.",
    domain: Domain::Choice(&[("name", "Name"), ("price", "Name, or else price")]),
    default: "name",
};

options! {
    /// How holdings are matched and converted.
    pub struct MatchOptions {
        /// The home currency's code, as it was typed. An unknown code becomes a question beside the holdings.
        home_currency: Option<String> = HOME_CURRENCY,
        skips_unmatched: bool = UNMATCHED,
        matches_by_price: bool = MATCH_BY,
        side: Side = SIDE,
    }
}

/// The start of the key that gives a series its role.
pub const ROLE_PREFIX: &str = "role.";
pub const ROLE: Setting = Setting {
    key: "role.NAME",
    label: "Role",
    help: "What a series stands for. Where no holdings are given, the assets are held.",
    domain: Domain::Choice(SeriesRole::CHOICES),
    default: "",
};
/// The start of the key that names the two currencies of a rate.
pub const PAIR_PREFIX: &str = "pair.";
pub const PAIR: Setting = Setting {
    key: "pair.NAME",
    label: "Currencies of a rate",
    help: "What a series of exchange rates says: EURUSD means dollars for one euro.",
    domain: Domain::Text,
    default: "",
};

/// The positions, with every choice that decides the market and the book made from the loaded files.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Holdings {
    /// The person's positions. With none, the series that are assets are held in equal amounts.
    pub positions: Vec<Position>,
    /// The money that weights are fractions of.
    pub value: f64,
    /// Typed volatilities and correlations, which take the place of the files.
    pub assumptions: Option<Assumptions>,
    /// The window that was asked for. A history that is shorter may be filled in from a proxy.
    pub window: Option<usize>,
    pub alignment: Alignment,
    pub options: MatchOptions,
    /// The roles that a person has given to series, by name.
    pub roles: Vec<(String, SeriesRole)>,
    /// The currencies that a person has named for series of rates, such as `EURUSD`, by name.
    pub pairs: Vec<(String, String)>,
}

impl Holdings {
    /// Returns −1 where every position is reversed, and 1 otherwise.
    pub fn sign(&self) -> f64 {
        if self.options.side == Side::Short { -1.0 } else { 1.0 }
    }

    /// Fixes the home currency where one is known, so that a change of positions cannot change the guess of it.
    pub fn keep_home(&mut self, home: Option<Currency>) {
        self.options.home_currency = home.map(|home| home.to_string()).or(self.options.home_currency.take());
    }
}

/// The start of `holding.TERM.NAME`, the key of a term of the holdings of that name.
pub const TERM_PREFIX: &str = "holding.";

/// Returns the key that sets a term of the holdings called `name`.
pub fn term_key(term: &str, name: &str) -> String {
    format!("{TERM_PREFIX}{term}.{name}")
}
