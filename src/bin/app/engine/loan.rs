//! Every worker holds all the data, so for large files the pool borrows the main worker instead of starting one.
//! If the page needs its main worker during a job, the pool keeps the one it has, the page starts another,
//! and there is no more borrowing for those files.

use std::collections::VecDeque;

use tailgauge::internal::Job;

use super::worker::Worker;

/// The oldest outcomes are dropped beyond this. They would only be worked out again.
const KEPT_BYTES: usize = 8 << 20;

#[derive(Default)]
pub struct Loan {
    /// While it is at a job, or if it was stopped there.
    worker: Option<Worker>,
    was_recalled: bool,
    /// What a new main worker has to be told.
    outcomes: VecDeque<(Job, Vec<u8>)>,
}

impl Loan {
    pub fn is_on_offer(&self) -> bool {
        self.worker.is_none() && !self.was_recalled
    }

    /// For other files.
    pub fn renew(&mut self) {
        (self.was_recalled, self.outcomes) = Default::default();
    }

    pub fn begin(&mut self, worker: &Worker) {
        self.worker = Some(worker.clone());
    }

    /// Returns whether `worker` was on loan, and so is the main worker again.
    pub fn end(&mut self, worker: &Worker, job: &Job, outcome: &[u8]) -> bool {
        if self.worker.take_if(|lent| lent.handle == worker.handle).is_none() {
            return false;
        }
        self.outcomes.push_back((job.clone(), outcome.to_vec()));
        while self.outcomes.iter().map(|(job, outcome)| job.size() + outcome.len()).sum::<usize>() > KEPT_BYTES {
            self.outcomes.pop_front();
        }
        true
    }

    /// If the main worker is out, what its successor must hear of.
    pub fn recall(&mut self) -> Option<VecDeque<(Job, Vec<u8>)>> {
        self.worker.take()?;
        self.was_recalled = true;
        Some(std::mem::take(&mut self.outcomes))
    }
}
