//! The workers that do slow jobs. They start when there is work, and stopping one is how a job is cancelled.

use std::cell::RefCell;

use leptos::prelude::window;
use tailgauge::internal::{Job, Result, protocol::Request};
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
}

thread_local! {
    static POOL: RefCell<Pool> = RefCell::default();
}

/// Makes these the only jobs that matter.
pub fn assign(jobs: Vec<Job>, files: Vec<SourceFile>) {
    POOL.with_borrow_mut(|pool| {
        pool.suspects.retain(|job| jobs.contains(job));
        if pool.files != files {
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

fn total_bytes(files: &[SourceFile]) -> f64 {
    files.iter().filter_map(|file| Some(file.blob.as_ref()?.size())).sum()
}

impl Pool {
    /// Returns how many workers are worth having for the wanted jobs.
    fn size(&self) -> usize {
        let (cores, bytes) = (window().navigator().hardware_concurrency() as usize, total_bytes(&self.files));
        let useful = match bytes {
            ..LARGE_BYTES => MOST_WORKERS,
            _ => self.wanted.len().div_ceil(JOBS_PER_COSTLY_WORKER).min((SHARED_BYTES / bytes) as usize),
        };
        cores.min(useful).clamp(1, MOST_WORKERS)
    }

    fn make_room(&mut self, files: &[SourceFile]) {
        if total_bytes(files) >= LARGE_BYTES {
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
        let size = self.size().max(self.slots.len());
        for job in &self.wanted {
            let running: Vec<&Job> = self.slots.iter().filter_map(|slot| Some(&slot.busy.as_ref()?.0)).collect();
            if running.len() >= size {
                break;
            }
            if running.contains(&job) {
                continue;
            }
            if running.len() == self.slots.len() {
                self.slots.push(Slot { worker: Worker::start(), busy: None });
            }
            if let Some(slot) = self.slots.iter_mut().find(|slot| slot.busy.is_none()) {
                slot.busy = Some((job.clone(), host::now()));
                spawn_local(run(slot.worker.clone(), job.clone(), self.files.clone()));
            }
        }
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
            POOL.with_borrow_mut(|pool| pool.wanted.retain(|wanted| *wanted != job));
            super::accept(job, outcome);
        }
        Err(error) if POOL.with_borrow(|pool| pool.suspects.contains(&job)) => super::give_up(&error),
        Err(_) => {
            POOL.with_borrow_mut(|pool| pool.suspects.push(job));
            super::report_restart();
        }
    }
    POOL.with_borrow_mut(Pool::dispatch);
}
