//! Slow work as typed jobs, the session that does them, and the only caches.
//!
//! The command line does each job at once. The page collects them instead, spreads them over its
//! workers, and asks again as they finish.

mod board;
mod job;
mod outcome;
pub mod protocol;
mod recent;
mod risk_jobs;
mod session;

pub use board::Ticket;
pub use job::{Job, JobKind};
pub use outcome::Outcome;
pub use risk_jobs::{BacktestJob, EstimateJob};
pub use session::Session;
