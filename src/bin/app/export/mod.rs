//! What a person passes on to others: a report and a link.

mod report;
mod share;

pub use report::ReportButton;
pub use share::ShareButton;
