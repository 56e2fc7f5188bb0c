//! Turns holdings, as a person states them, into a book on a market.
//!
//! | Step | Job |
//! |---|---|
//! | `holdings`, `guess` | What is held, or what stands in for no holdings |
//! | `candidates`, `rows`, `matcher`, `short` | Each row's terms, and the series that price it or fill it in |
//! | `rates`, `currencies` | The currency of the answer, and each row's way into it |
//! | `sources`, `proxy` | Series made from others: cross rates, and histories filled in |
//! | `assembly`, `refusal` | The market and the book, from the rows that can be priced |
//! | `coverage`, `remarks` | What a person should know, each with its remedy |

mod assembly;
mod candidates;
mod coverage;
mod currencies;
pub mod grouping;
mod guess;
mod holdings;
mod matcher;
mod proxy;
mod rates;
mod refusal;
mod remarks;
mod rows;
mod settling;
mod short;
mod sources;

pub use assembly::{Assembly, align};
pub use coverage::Uncovered;
pub use guess::{Guess, bond_words};
pub use holdings::{
    DEFAULT_WINDOW, HOME_CURRENCY, Holdings, MATCH_BY, MatchOptions, PAIR, PAIR_PREFIX, ROLE, ROLE_PREFIX, TERM_PREFIX,
    UNMATCHED,
};
pub use rows::{Matching, Need, Row};
pub use sources::Source;
