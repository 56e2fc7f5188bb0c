//! Bytes to series, holdings or forecasts, with a note for everything assumed or left out.
//!
//! Each step uses only those before it, and the shared `limits`, `notes` and `overrides`:
//!
//! | Step | Job |
//! |---|---|
//! | `cell` | One cell as a number, date or heading. It comes first, as delimiters and encodings are told by it |
//! | `container` | Bytes to tables |
//! | `table` | Where the data lies, and what each column holds |
//! | `history`, `positions`, `forecasts`, `assumptions`, `scenarios` | What the table means |
//! | `identity` | Which of those a file is |

mod assumptions;
mod cell;
mod container;

pub mod forecasts;
mod history;
mod identity;
mod limits;
mod notes;
pub mod overrides;
mod positions;
mod scenarios;
mod table;

pub use assumptions::read_assumptions;
pub use cell::date::SERIAL_OF_1970;
pub use container::CODE_PAGES;
#[cfg(all(feature = "worker", target_arch = "wasm32"))]
pub use container::unpacker;

pub use history::{Account, Purpose, Reading, nearest_split, read, stem, too_short};
pub use identity::{Identity, LARGEST_LIST, identify};
pub use limits::{check_size, check_totals};
pub use notes::summarise;
pub use overrides::SETTINGS;
pub use positions::read_positions;
pub use scenarios::read_scenarios;
