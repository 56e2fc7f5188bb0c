//! The workers that do slow jobs. They start when there is work, and stopping one is how a job is cancelled.

use std::{cell::RefCell, collections::VecDeque};

use leptos::prelude::window;
use tailgauge::internal::{Job, Result, protocol::Request};
use wasm_bindgen_futures::spawn_local;

use super::{
    loan::Loan,
    worker::{self, Worker},
};
use crate::{host, work::SourceFile};

const MOST_WORKERS: usize = 8;
/// Each worker holds all the files, so together they may hold about this much.
const SHARED_BYTES: f64 = 32e6;
/// An unwanted job may run this long, as a new worker has to read the files and fit its models again.
const GRACE_MS: f64 = 250.0;

/// Idle workers wait this long, so that the answer is painted before they take every core.
const PAINT_MS: f64 = 25.0;

struct Slot {
    worker: Worker,
    /// The job in hand and when it began.
    busy: Option<(Job, f64)>,
}

#[derive(Default)]
struct Pool {
    slots: Vec<Slot>,
    /// Most urgent first, those under way included.
    wanted: Vec<Job>,
    files: Vec<SourceFile>,
    /// Jobs that have brought a worker down once.
    suspects: Vec<Job>,
    is_watching: bool,
    loan: Loan,
}

thread_local! {
    static POOL: RefCell<Pool> = RefCell::default();
}

/// Makes these the only jobs that matter.
pub fn assign(jobs: Vec<Job>, files: Vec<SourceFile>) {
    POOL.with_borrow_mut(|pool| {
        pool.suspects.retain(|job| jobs.contains(job));
        if pool.files != files {
            pool.loan.renew();
            pool.make_room(&files);
        }
        (pool.wanted, pool.files) = (jobs, files);
        if pool.slots.iter().any(|slot| slot.busy.is_some()) {
            pool.dispatch();
        } else {
            dispatch_soon();
        }
    });
}

fn dispatch_soon() {
    host::later(PAINT_MS, || POOL.with_borrow_mut(Pool::dispatch));
}

pub fn cancel() {
    POOL.with_borrow_mut(|pool| {
        pool.wanted.clear();
        pool.suspects.clear();
        pool.stop_unwanted(0.0);
    });
}

pub fn is_idle() -> bool {
    POOL.with_borrow(|pool| pool.wanted.is_empty())
}

/// Ends the idle workers if these files are large, before they are read.
pub fn make_room(files: &[SourceFile]) {
    POOL.with_borrow_mut(|pool| pool.make_room(files));
}

/// See [`Loan::recall`].
pub fn recall() -> Option<VecDeque<(Job, Vec<u8>)>> {
    POOL.with_borrow_mut(|pool| pool.loan.recall())
}

/// How many workers there is room for with these files.
fn room(files: &[SourceFile]) -> usize {
    (SHARED_BYTES / files.iter().filter_map(|file| Some(file.blob.as_ref()?.size())).sum::<f64>()) as usize
}

fn are_large(files: &[SourceFile]) -> bool {
    room(files) < 2
}

impl Pool {
    fn size(&self) -> usize {
        (window().navigator().hardware_concurrency() as usize).min(room(&self.files)).clamp(1, MOST_WORKERS)
    }

    fn make_room(&mut self, files: &[SourceFile]) {
        if are_large(files) {
            self.slots.extract_if(.., |slot| slot.busy.is_none()).for_each(|slot| slot.worker.handle.stop());
        }
    }

    /// Returns whether an unwanted job is still running.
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

    fn dispatch(&mut self) {
        if self.stop_unwanted(GRACE_MS) && !std::mem::replace(&mut self.is_watching, true) {
            host::later(GRACE_MS / 2.0, || {
                POOL.with_borrow_mut(|pool| {
                    pool.is_watching = false;
                    pool.dispatch();
                });
            });
        }
        let size = self.size();
        for job in &self.wanted {
            let running: Vec<&Job> = self.slots.iter().filter_map(|slot| Some(&slot.busy.as_ref()?.0)).collect();
            if running.len() >= size {
                break;
            }
            if running.contains(&job) {
                continue;
            }
            if self.slots.is_empty() && are_large(&self.files) && self.loan.is_on_offer() {
                let Some(worker) = super::idle_main() else { return dispatch_soon() };
                self.loan.begin(&worker);
                self.slots.push(Slot { worker, busy: None });
            } else if running.len() == self.slots.len() {
                self.slots.push(Slot { worker: Worker::start(), busy: None });
            }
            if let Some(slot) = self.slots.iter_mut().find(|slot| slot.busy.is_none()) {
                slot.busy = Some((job.clone(), host::now()));
                spawn_local(run(slot.worker.clone(), job.clone(), self.files.clone()));
            }
        }
    }

    /// Returns whether the worker was on loan.
    fn finish(&mut self, worker: &Worker, job: &Job, outcome: &[u8]) -> bool {
        self.wanted.retain(|wanted| wanted != job);
        let was_lent = self.loan.end(worker, job, outcome);
        self.slots.retain(|slot| !was_lent || slot.worker.handle != worker.handle);
        was_lent
    }

    /// Frees the worker's slot. Returns false if the pool itself stopped the worker.
    fn release(&mut self, worker: &Worker) -> bool {
        let slot = self.slots.iter_mut().find(|slot| slot.worker.handle == worker.handle);
        slot.map(|slot| slot.busy = None).is_some()
    }
}

async fn work(worker: &Worker, job: &Job, files: &[SourceFile]) -> Result<Vec<u8>> {
    worker.load(files).await?;
    let ((), attachments) = worker.call(&Request::Work(job.clone()), &[]).await?;
    attachments.first().map(js_sys::Uint8Array::to_vec).filter(|bytes| !bytes.is_empty()).ok_or_else(worker::failure)
}

async fn run(worker: Worker, job: Job, files: Vec<SourceFile>) {
    let outcome = work(&worker, &job, &files).await;
    if !POOL.with_borrow_mut(|pool| pool.release(&worker)) {
        return;
    }
    match outcome {
        Ok(outcome) => {
            let was_lent = POOL.with_borrow_mut(|pool| pool.finish(&worker, &job, &outcome));
            super::accept(job, outcome, was_lent);
            if was_lent {
                return;
            }
        }
        Err(error) if POOL.with_borrow(|pool| pool.suspects.contains(&job)) => super::give_up(&error),
        Err(_) => {
            POOL.with_borrow_mut(|pool| pool.suspects.push(job));
            super::report_restart();
        }
    }
    POOL.with_borrow_mut(Pool::dispatch);
}
