//! Slow work as jobs. The command line does each at once. The page collects them instead, spreads
//! them over its workers, and asks again as they finish.

use std::collections::HashMap;

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::{Inputs, Session, backtest, describe, detail, estimate, portfolio};
use crate::basics::{Confidence, Error, Result};

/// Results that the view in hand does not use are dropped beyond this many bytes.
const KEPT_BYTES: usize = 32 << 20;

/// What can be worked out as a job. Each has one type of outcome.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Task {
    Estimate { confidences: Vec<Confidence>, with_intervals: bool },
    Detail,
    StandAlone,
    Attribution,
    GroupsAlone,
    Changes { by_holding: bool },
    Hedges,
    LeastShortfall,
    Stressed,
    Reverse,
    Models,
    RollingVar,
    Backtest(Vec<Confidence>),
    OwnForecasts,
}

impl Task {
    fn run(&self, session: &Session, inputs: &Inputs) -> Vec<u8> {
        match self {
            Self::Estimate { confidences, with_intervals } => {
                encode(&estimate::run(session, inputs, confidences, *with_intervals))
            }
            Self::Backtest(confidences) => encode(&backtest::run(session, inputs, confidences)),
            Self::Detail => encode(&detail::run(session, inputs)),
            Self::OwnForecasts => encode(&backtest::own_forecasts::run(session, inputs)),
            Self::StandAlone => encode(&portfolio::attribution::stand_alone(session, inputs)),
            Self::Attribution => encode(&portfolio::attribution::run(session, inputs)),
            Self::GroupsAlone => encode(&portfolio::attribution::groups_alone(session, inputs)),
            Self::Changes { by_holding } => encode(&portfolio::changes::run(session, inputs, *by_holding)),
            Self::LeastShortfall => encode(&portfolio::least_shortfall::run(session, inputs)),
            Self::Stressed => encode(&portfolio::stressed::run(session, inputs)),
            Self::Reverse => encode(&portfolio::reverse::run(session, inputs)),
            Self::Hedges => encode(&portfolio::hedges::run(session, inputs)),
            Self::Models => encode(&describe::models::run(session, inputs)),
            Self::RollingVar => encode(&describe::var_series::rolling(session, inputs)),
        }
    }
}

/// Postcard keeps infinities, but its types cannot skip, flatten or leave out tags.
fn encode<T: Serialize>(outcome: &Result<T>) -> Vec<u8> {
    postcard::to_allocvec(outcome).unwrap_or_default()
}

/// A task with its inputs and the fingerprint of its files. Equal jobs have equal outcomes.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Job(String);

impl Job {
    /// In bytes.
    pub fn size(&self) -> usize {
        self.0.len()
    }
}

#[derive(Default)]
pub(super) struct Board {
    /// Each outcome with the round in which it was last wanted.
    outcomes: HashMap<Job, (Vec<u8>, u64)>,
    round: u64,
    /// While jobs are being collected.
    progress: Option<Progress>,
}

/// The jobs that a view still waits for, most urgent first, and the number it already has.
#[derive(Default)]
pub struct Progress {
    pub jobs: Vec<Job>,
    pub finished: usize,
}

impl Session {
    /// The task's outcome, or none while it is only collected. Whatever in `inputs` the task does
    /// not read should be left out, so that a change to it starts no new job.
    pub fn outcome<T: DeserializeOwned>(&self, task: Task, inputs: &Inputs) -> Option<Result<T>> {
        self.outcome_bytes(&task, inputs, false).map(|bytes| decode(&bytes))
    }

    /// Like [`Self::outcome`] for a task that is too quick to be worth a wait.
    pub fn outcome_now<T: DeserializeOwned>(&self, task: Task, inputs: &Inputs) -> Result<T> {
        decode(&self.outcome_bytes(&task, inputs, true).unwrap_or_default())
    }

    fn outcome_bytes(&self, task: &Task, inputs: &Inputs, is_urgent: bool) -> Option<Vec<u8>> {
        let job = Job(serde_json::to_string(&(self.fingerprint, task, inputs)).unwrap_or_default());
        {
            let Board { outcomes, round, progress } = &mut *self.board.borrow_mut();
            if let Some((bytes, wanted)) = outcomes.get_mut(&job) {
                *wanted = *round;
                progress.iter_mut().for_each(|progress| progress.finished += 1);
                return Some(bytes.clone());
            }
            if let Some(progress) = progress.as_mut().filter(|_| !is_urgent) {
                if !progress.jobs.contains(&job) {
                    progress.jobs.push(job);
                }
                return None;
            }
        }
        let bytes = task.run(self, inputs);
        self.accept(&job, &bytes);
        Some(bytes)
    }

    /// Runs `view`, collecting the jobs that it asks for instead of doing them.
    pub fn collecting<T>(&self, view: impl FnOnce() -> T) -> (T, Progress) {
        self.board.borrow_mut().progress = Some(Progress::default());
        let shown = view();
        let Board { outcomes, round, progress } = &mut *self.board.borrow_mut();
        if outcomes.iter().map(|(job, (bytes, _))| job.size() + bytes.len()).sum::<usize>() > KEPT_BYTES {
            outcomes.retain(|_, (_, wanted)| wanted == round);
        }
        *round += 1;
        (shown, progress.take().unwrap_or_default())
    }

    /// Does a job that a session with the same files collected. With other files, the answer is empty.
    pub fn work(&self, job: &Job) -> Vec<u8> {
        match serde_json::from_str::<(u64, Task, Inputs)>(&job.0) {
            Ok((fingerprint, task, inputs)) if fingerprint == self.fingerprint => task.run(self, &inputs),
            Ok(_) => Vec::new(),
            Err(_) => encode::<()>(&Err(Error::system("An input is not a finite number. Check the holdings."))),
        }
    }

    /// Takes the answer of [`Self::work`].
    pub fn accept(&self, job: &Job, outcome: &[u8]) {
        if !outcome.is_empty() {
            let board = &mut *self.board.borrow_mut();
            board.outcomes.insert(job.clone(), (outcome.to_vec(), board.round));
        }
    }
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    postcard::from_bytes(bytes)
        .unwrap_or_else(|_| Err(Error::system("A result could not be read back. Reload the page.")))
}
