//! Bytes to tables to named, dated series, with a note for everything assumed or left out.
//!
//! 1. `container` opens a file into `Table`s of cells, through `delimited` and, for anything but
//!    plain text, `packing` (`encoding`, `workbook`, `markup`), which a browser runs as the `unpacker`.
//! 2. `layout` finds the rows of data and `survey` what each column holds, from single cells
//!    (`number`, `stamp`) and from headings (`heading`, `vocabulary`).
//! 3. `history` runs the rest: dates (`calendar`, `order`), tickers (`grouping`), the columns to read
//!    (`choice`, `bars`), their numbers (`decimal`, `kind`, `draft`) and the checks (`audit`).
//! 4. `reading` joins the tables of one file. `columns` and `position_file` read other kinds of
//!    file with the same parts.

mod account;
mod audit;
mod bars;
mod calendar;
mod choice;
mod clock;
mod columns;
mod container;
mod decimal;
mod delimited;
mod draft;
mod encoding;
mod extremes;
mod findings;
mod grouping;
mod heading;
mod history;
mod kind;
mod layout;
mod limits;
mod markup;
mod names;
mod number;
mod order;
pub mod overrides;
mod packing;
mod position_file;
mod position_form;
mod positions;
mod reading;
mod series;
mod stamp;
mod survey;
mod table;
#[cfg(all(feature = "worker", target_arch = "wasm32"))]
pub mod unpacker;
mod vocabulary;
mod workbook;

pub use account::{Account, Purpose};
pub use columns::{Column, Columns, read_cells, read_columns};
pub use encoding::CODE_PAGES;
pub use findings::Findings;
pub use limits::{check_size, check_totals};
pub use overrides::SETTINGS;
pub use position_file::read_positions;
pub use position_form::looks_like_positions;
pub use positions::{Position, Size};
pub use reading::{Reading, read};
pub use series::{Extremes, Frequency, Kind, Series};
