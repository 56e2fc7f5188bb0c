//! Positions, their prices, and what they lose under a scenario.
//!
//! A `Position` is a row as a person wrote it, and is what gets saved. `Terms` parses that once
//! into an `Instrument`, which on a market becomes a `Holding`'s `Contract`.

mod bond;
mod book;
mod contract;
mod contracting;
mod curve;
mod exposure;
mod forms;
mod greeks;
mod history;
mod instrument;
mod netting;
mod option;
mod option_symbol;
mod position;
mod revalue;
mod schedule;

mod statement;
pub mod synonyms;
mod terms;

pub use book::{Book, Exchange, Holding, SIDE, Side};
pub use contract::Contract;
pub use contracting::{PricingInputs, needs_level};
pub use curve::{Curve, Flows};
pub use exposure::{Exposure, Priced};
pub use forms::{GROUP, INSTRUMENTS, PRICE_SCALE, PROXY, TREAT_AS};
pub use instrument::Instrument;
pub use position::{FileRemarks, Position, Size, WrittenTerms, blame, equal_weights, find, weights_note};
pub use revalue::Revaluation;
pub use statement::Statement;
pub use terms::{Terms, bears_on_price, is_known_term};
