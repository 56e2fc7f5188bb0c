//! The workers that do slow jobs. They start when there is work, and stopping one is how a job is cancelled.

use std::rc::Rc;

use leptos::prelude::*;
use tailgauge::internal::{Error, Result, Ticket, protocol::Request};
use wasm_bindgen_futures::spawn_local;

use super::worker::{self, Worker};
use crate::{host, work::SourceFile};

const MOST_WORKERS: usize = 8;
/// Each worker holds all the files, so together they may hold about this much.
const SHARED_BYTES: f64 = 64e6;
/// Files of this size in all make a worker costly in memory and slow to start.
const LARGE_BYTES: f64 = 8e6;
/// With large files, one worker is started for this many jobs.
const JOBS_PER_COSTLY_WORKER: usize = 3;
/// An unwanted job may run this long, as a new worker has to read the files and fit its models again.
const GRACE_MS: f64 = 250.0;
/// Idle workers wait this long, so that the answer is painted before they take every core.
const PAINT_MS: f64 = 25.0;

/// A job ends in one of these ways, unless it is cancelled.
pub enum JobEnd {
    Finished(Ticket, Vec<u8>),
    /// Its worker crashed, and it will be tried once more.
    Retrying,
    Failed(Error),
}

struct Slot {
    worker: Worker,
    /// This is the job in hand, with the time at which it began.
    busy: Option<(Ticket, f64)>,
}

#[derive(Default)]
struct State {
    slots: Vec<Slot>,
    /// The most urgent job comes first, and those under way are included.
    wanted: Vec<Ticket>,
    files: Vec<SourceFile>,
    crashed_once: Vec<Ticket>,
    is_check_due: bool,
    listener: Option<Rc<dyn Fn(JobEnd)>>,
}

#[derive(Clone, Copy)]
pub struct Pool(StoredValue<State, LocalStorage>);

impl Pool {
    pub fn new() -> Self {
        Self(StoredValue::new_local(State::default()))
    }

    pub fn on_job_end(self, listener: impl Fn(JobEnd) + 'static) {
        self.0.write_value().listener = Some(Rc::new(listener));
    }

    /// Makes these the only jobs that matter.
    pub fn assign(self, jobs: Vec<Ticket>, files: Vec<SourceFile>) {
        if self.0.read_value().files != files {
            self.make_room(&files);
        }
        let mut state = self.0.write_value();
        state.crashed_once.retain(|job| jobs.contains(job));
        (state.wanted, state.files) = (jobs, files);
        let is_busy = state.slots.iter().any(|slot| slot.busy.is_some());
        drop(state);
        if is_busy { self.dispatch() } else { host::later(PAINT_MS, move || self.dispatch()) }
    }

    pub fn cancel(self) {
        let mut state = self.0.write_value();
        (state.wanted, state.crashed_once) = Default::default();
        state.stop_unwanted(0.0);
    }

    pub fn is_idle(self) -> bool {
        self.0.read_value().wanted.is_empty()
    }

    /// Ends the idle workers if these files, which are about to be read, are large.
    pub fn make_room(self, files: &[SourceFile]) {
        if total_bytes(files) >= LARGE_BYTES {
            let slots = &mut self.0.write_value().slots;
            slots.extract_if(.., |slot| slot.busy.is_none()).for_each(|slot| slot.worker.handle.stop());
        }
    }

    /// Gives each waiting job to an idle worker, or to a new one while there is room.
    fn dispatch(self) {
        let state = &mut *self.0.write_value();
        if state.stop_unwanted(GRACE_MS) && !std::mem::replace(&mut state.is_check_due, true) {
            host::later(GRACE_MS / 2.0, move || {
                self.0.write_value().is_check_due = false;
                self.dispatch();
            });
        }
        let size = state.size();
        for job in &state.wanted {
            if state.slots.iter().any(|slot| slot.busy.as_ref().is_some_and(|(running, _)| running == job)) {
                continue;
            }
            if state.slots.len() < size && state.slots.iter().all(|slot| slot.busy.is_some()) {
                state.slots.push(Slot { worker: Worker::start(), busy: None });
            }
            let Some(slot) = state.slots.iter_mut().find(|slot| slot.busy.is_none()) else { break };
            slot.busy = Some((job.clone(), host::now()));
            spawn_local(self.run(slot.worker.clone(), job.clone(), state.files.clone()));
        }
    }

    async fn run(self, worker: Worker, job: Ticket, files: Vec<SourceFile>) {
        let outcome = work(&worker, &job, &files).await;
        let listener = self.0.read_value().listener.clone();
        let end = self.0.write_value().finish(&worker, job, outcome);
        if let Some((end, listener)) = end.zip(listener) {
            listener(end);
            self.dispatch();
        }
    }
}

impl State {
    /// Returns how many workers are worth having for the wanted jobs.
    fn size(&self) -> usize {
        let (cores, bytes) = (window().navigator().hardware_concurrency() as usize, total_bytes(&self.files));
        let useful = match bytes {
            ..LARGE_BYTES => MOST_WORKERS,
            _ => self.wanted.len().div_ceil(JOBS_PER_COSTLY_WORKER).min((SHARED_BYTES / bytes) as usize),
        };
        cores.min(useful).clamp(1, MOST_WORKERS)
    }

    /// Stops the unwanted jobs that have run for `grace`, and returns whether any other is still running.
    fn stop_unwanted(&mut self, grace: f64) -> bool {
        let (now, mut is_left) = (host::now(), false);
        self.slots.retain(|slot| {
            let Some((job, since)) = &slot.busy else { return slot.worker.handle.is_alive() };
            let is_unwanted = !self.wanted.contains(job);
            if is_unwanted && now - since >= grace {
                slot.worker.handle.stop();
                return false;
            }
            is_left |= is_unwanted;
            true
        });
        is_left
    }

    /// Frees the worker's slot. It returns nothing if the pool itself stopped the worker.
    fn finish(&mut self, worker: &Worker, job: Ticket, outcome: Result<Vec<u8>>) -> Option<JobEnd> {
        self.slots.iter_mut().find(|slot| slot.worker.handle == worker.handle)?.busy = None;
        Some(match outcome {
            Ok(outcome) => {
                self.wanted.retain(|wanted| *wanted != job);
                JobEnd::Finished(job, outcome)
            }
            Err(error) if self.crashed_once.contains(&job) => JobEnd::Failed(error),
            Err(_) => {
                self.crashed_once.push(job);
                JobEnd::Retrying
            }
        })
    }
}

fn total_bytes(files: &[SourceFile]) -> f64 {
    files.iter().map(SourceFile::size).sum()
}

async fn work(worker: &Worker, job: &Ticket, files: &[SourceFile]) -> Result<Vec<u8>> {
    worker.load(files).await?;
    let ((), attachments) = worker.call(&Request::Work(job.clone()), &[]).await?;
    attachments.first().map(js_sys::Uint8Array::to_vec).filter(|bytes| !bytes.is_empty()).ok_or_else(worker::crashed)
}
