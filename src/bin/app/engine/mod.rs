//! The workers. The main worker reads files and shows views, which is quick. What is slow comes back as jobs for
//! the pool, and the view is shown again as they end.

mod driver;
mod main_worker;
mod pool;
mod worker;

pub use driver::{Engine, ReportViews};
