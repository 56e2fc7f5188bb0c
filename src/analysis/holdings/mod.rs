//! From holdings as a person states them to a book on a market.
//!
//! | Step | Job |
//! |---|---|
//! | `names`, `rows`, `curves`, `short` | Each row's terms, and the series that price it or fill it in |
//! | `rates`, `currencies` | The currency of the answer, and each row's way into it |
//! | `sources`, `proxy` | Series made from others: cross rates, and histories filled in |
//! | `assembly` | The market and the book, from the rows that can be priced |
//! | `reconcile`, `remarks` | What a person should know, each with its remedy |
//! | `settling` | The same, written back into the inputs for saving and sharing |

mod assembly;
mod currencies;
mod curves;
mod names;
mod proxy;
mod rates;
mod reconcile;
mod remarks;
mod rows;
mod settling;
mod short;
mod sources;

pub use assembly::{Assembly, Coverage, Uncovered};
pub use curves::CurveFile;
pub use names::Names;
pub use rows::{Matching, Need, Row};
pub use sources::Source;

use super::{Inputs, held::ROLE_PREFIX};
use crate::{
    basics::{Confidence, Domain, Setting},
    market,
    portfolio::SIDE,
};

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
pub const SETTINGS: &[Setting] = &[HOME_CURRENCY, UNMATCHED, MATCH_BY, SIDE];

/// Before a series' name, the key of its two currencies.
pub const PAIR_PREFIX: &str = "pair.";
pub const PAIR: Setting = Setting {
    key: "pair.NAME",
    label: "Currencies of a rate",
    help: "What a series of exchange rates says: EURUSD means dollars for one euro.",
    domain: Domain::Text,
    default: "",
};

/// Whether a setting shapes the market or the book.
pub fn shapes_book(key: &str) -> bool {
    market::SETTINGS.iter().chain(SETTINGS).any(|setting| setting.key == key)
        || key.starts_with(ROLE_PREFIX)
        || key.starts_with(PAIR_PREFIX)
}

/// With no method, level or horizon, and only the settings that `bears` names. Work that is kept under these inputs
/// is also done on them, so it cannot come to depend on something whose change would go unseen.
fn narrowed(inputs: &Inputs, bears: fn(&str) -> bool) -> Inputs {
    let mut narrow = Inputs { method: None, confidence: Confidence::DEFAULT, horizon: 1, ..inputs.clone() };
    narrow.settings.retain(|key, _| bears(key));
    narrow
}
