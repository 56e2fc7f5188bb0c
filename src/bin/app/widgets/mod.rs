//! The parts that every view is made of.

mod button;
mod field;
mod fold;
mod handler;
mod keyed;
pub mod numbers;
mod pager;
mod table;
mod text;

pub use button::{ActionButton, Button, Disclosure, RemoveButton};
pub use field::{Chips, Labelled, Select, TextField, Timing, fixed_options, local_copy, new_id};
pub use fold::{Fold, OpenFolds};
pub use handler::{Apply, TextHandler};
pub use keyed::{indexed, keyed};
pub use pager::{PageButtons, Pager};
pub use table::{PagedTable, PrintedTable};
pub use text::{hinted, paragraph, tone_class};
