//! The results of finished jobs, and the jobs that a view still waits for.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

/// The number of bytes beyond which results that the current view does not use are dropped.
const KEPT_BYTES: usize = 32 << 20;

/// A job as it travels to a worker. Equal tickets have equal results.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Ticket {
    /// The fingerprint of the files that the job is to be done on.
    pub(super) files: u64,
    pub(super) kind: String,
    pub(super) fields: Vec<u8>,
}

impl Ticket {
    /// Returns the size in bytes of the job's encoded fields.
    pub fn size(&self) -> usize {
        self.fields.len()
    }
}

/// The jobs that a view still waits for, most urgent first, and the number that it already has.
#[derive(Default)]
pub struct Progress {
    pub waiting: Vec<Ticket>,
    pub finished: usize,
}

#[derive(Default)]
pub struct Board {
    /// Each encoded result, with the round in which it was last wanted.
    results: HashMap<Ticket, (Vec<u8>, u64)>,
    round: u64,
    /// The progress of the view whose jobs are being collected, if there is such a view.
    progress: Option<Progress>,
}

impl Board {
    pub fn result(&mut self, ticket: &Ticket) -> Option<&[u8]> {
        let (result, wanted) = self.results.get_mut(ticket)?;
        *wanted = self.round;
        self.progress.iter_mut().for_each(|progress| progress.finished += 1);
        Some(result)
    }

    pub fn insert(&mut self, ticket: Ticket, result: Vec<u8>) {
        self.results.insert(ticket, (result, self.round));
    }

    /// Notes that the view waits for a job, and returns true. If no view is collecting, it returns false.
    pub fn postpone(&mut self, ticket: &Ticket) -> bool {
        let Some(Progress { waiting, .. }) = &mut self.progress else { return false };
        if !waiting.contains(ticket) {
            waiting.push(ticket.clone());
        }
        true
    }

    pub fn start_collecting(&mut self) {
        self.progress = Some(Progress::default());
    }

    pub fn stop_collecting(&mut self) -> Progress {
        if self.results.iter().map(|(ticket, (result, _))| ticket.size() + result.len()).sum::<usize>() > KEPT_BYTES {
            self.results.retain(|_, (_, wanted)| *wanted == self.round);
        }
        self.round += 1;
        self.progress.take().unwrap_or_default()
    }
}
