//! Keeps the answer in step with the inputs. The main worker reads files and shows views, which is
//! quick. What is slow comes back as jobs for the pool, and the view is shown again as they end.

mod pool;
mod worker;

use std::{cell::RefCell, rc::Rc};

use futures::lock::Mutex;
use leptos::prelude::*;
use serde::de::DeserializeOwned;
use tailgauge::internal::{
    Block, Error, Extent, Inputs, Job, Result, Section, Shown, View,
    protocol::{Answer, Request},
};
use wasm_bindgen_futures::spawn_local;
use web_sys::Blob;
use worker::Worker;

use crate::{
    host,
    state::{self, Event, Notice, Progress, app},
    work::{Analysis, SourceFile},
};

/// While jobs end, the view is shown again after this long, or later if showing it is slow.
const REDRAW_MS: f64 = 150.0;

/// Complete views, as a report needs them.
pub type Gathered = Vec<(View, Vec<Section>)>;

struct Gathering {
    left: Vec<View>,
    done: Gathered,
    then: fn(Gathered),
}

#[derive(Default)]
struct Driver {
    /// Counts changes of inputs and of the tab.
    revision: u64,
    is_due: bool,
    is_running: bool,
    is_redraw_set: bool,
    last_show_ms: f64,
    /// Of the open view.
    extent: Extent,
    /// Finished jobs that the main worker has yet to hear of.
    outcomes: Vec<(Job, Vec<u8>)>,
    gathering: Option<Gathering>,
}

thread_local! {
    static DRIVER: RefCell<Driver> = RefCell::default();
    static MAIN: Rc<Mutex<Worker>> = Rc::new(Mutex::new(Worker::start()));
    /// The main worker while it has a task, for Cancel to take and stop.
    static AT_WORK: RefCell<Option<host::EngineWorker>> = const { RefCell::new(None) };
}

/// From now on, answers each change.
pub fn start() {
    state::observe(|event| {
        if matches!(event, Event::Changed | Event::Turned(_)) {
            refresh();
        }
    });
}

/// Does `task` on the main worker, and once more on a new one if that has stopped.
async fn on_main<T>(task: impl AsyncFn(&Worker) -> Result<T>) -> Result<T> {
    let main = MAIN.with(Rc::clone);
    let mut worker = main.lock().await;
    let mut is_retry = false;
    loop {
        AT_WORK.set(Some(worker.handle.clone()));
        let result = task(&worker).await;
        if AT_WORK.take().is_none() {
            *worker = Worker::start();
            return Err(cancelled());
        } else if is_retry && result.is_ok() {
            report_restart();
        }
        if is_retry || result.is_ok() || worker.handle.is_alive() {
            return result;
        }
        (*worker, is_retry) = (Worker::start(), true);
    }
}

fn cancelled() -> Error {
    Error::system("Cancelled. Your files and settings are as they were.")
}

fn report_restart() {
    Notice::info("The engine stopped and was restarted. Your files and settings are kept.").show();
}

/// A request that reads no loaded file.
pub async fn ask<T: DeserializeOwned>(request: &Request, blobs: &[Blob]) -> Result<(T, Vec<Blob>)> {
    let (reply, attachments) = on_main(async |worker| worker.call(request, blobs).await).await?;
    Ok((reply, attachments.into_iter().map(host::blob).collect()))
}

/// Calls `adopt` if the files can be read, before any view is shown from them.
pub async fn try_files(files: &[SourceFile], adopt: &dyn Fn()) -> Result<()> {
    pool::make_room(files);
    on_main(async |worker| worker.load(files).await.map(|()| adopt())).await.map_err(|error| {
        match error == cancelled() {
            true => {
                Error::system("The reading was cancelled, and nothing has changed. Give the files again to read them.")
            }
            false => error,
        }
    })
}

/// The analysis in hand as a file.
pub async fn save() -> Result<Blob> {
    file(&|Analysis { files, inputs, .. }| {
        let (labels, blobs) = worker::labels_and_blobs(&files);
        (Request::Save(labels, inputs), blobs)
    })
    .await
}

/// What [`Request::Extract`] or [`Request::Workbook`] makes of the analysis in hand.
pub async fn export(request: fn(Inputs) -> Request) -> Result<Blob> {
    file(&|analysis| (request(analysis.inputs), Vec::new())).await
}

async fn file(request: &dyn Fn(Analysis) -> (Request, Vec<Blob>)) -> Result<Blob> {
    on_main(async |worker| {
        let analysis = app().analysis();
        worker.load(&analysis.files).await?;
        let (request, blobs) = request(analysis);
        let ((), mut attachments) = worker.call(&request, &blobs).await?;
        attachments.pop().map(host::blob).ok_or_else(worker::failure)
    })
    .await
}

/// Marks the answer as out of date and asks for a new one.
pub fn refresh() {
    app().is_stale.set(true);
    app().progress.update(|progress| progress.is_cancelled = false);
    if DRIVER.with_borrow_mut(|driver| driver.gathering.take()).is_some() {
        Notice::info("The report was stopped by your change. Ask for it again when you are ready.").show();
    }
    DRIVER.with_borrow_mut(|driver| driver.revision += 1);
    wake();
}

/// From now on, no table is withheld.
pub fn show_whole() {
    DRIVER.with_borrow_mut(|driver| driver.extent = Extent::Whole);
    wake();
}

/// Works `views` out in full, ahead of the open one, and passes them to `then`.
pub fn gather(views: &[View], then: fn(Gathered)) {
    DRIVER
        .with_borrow_mut(|driver| driver.gathering = Some(Gathering { left: views.to_vec(), done: Vec::new(), then }));
    app().progress.set(Progress { left: 1, is_for_report: true, ..Progress::default() });
    wake();
}

pub fn cancel() {
    pool::cancel();
    DRIVER.with_borrow_mut(|driver| driver.gathering = None);
    // A file whose reading is stopped must be given again, so that alone leaves nothing to resume.
    let is_reading_alone =
        untrack(|| app().readings.get() > 0 && !app().is_stale.get() && app().progress.get().left == 0);
    app().progress.update(|progress| progress.is_cancelled = !is_reading_alone);
    // Merely drawing a view again is not worth the reading of every file that a new worker would need.
    match untrack(|| app().has_analysis() && app().is_out_of_date()).then(|| AT_WORK.take()).flatten() {
        Some(main) => {
            DRIVER.with_borrow_mut(|driver| driver.is_due = false);
            main.stop();
        }
        None => wake(),
    }
}

fn give_up(error: &Error) {
    cancel();
    Notice::error(error).show();
}

fn accept(job: Job, outcome: Vec<u8>) {
    let pause = DRIVER.with_borrow_mut(|driver| {
        driver.outcomes.push((job, outcome));
        REDRAW_MS.max(4.0 * driver.last_show_ms)
    });
    if pool::is_idle() {
        wake();
    } else if !DRIVER.with_borrow_mut(|driver| std::mem::replace(&mut driver.is_redraw_set, true)) {
        host::later(pause, || {
            if DRIVER.with_borrow_mut(|driver| {
                driver.is_redraw_set = false;
                !driver.outcomes.is_empty()
            }) {
                wake();
            }
        });
    }
}

fn wake() {
    let is_running = DRIVER.with_borrow_mut(|driver| {
        driver.is_due = true;
        std::mem::replace(&mut driver.is_running, true)
    });
    if !is_running {
        spawn_local(async {
            while DRIVER.with_borrow_mut(|driver| std::mem::take(&mut driver.is_due)) {
                update().await;
            }
            DRIVER.with_borrow_mut(|driver| driver.is_running = false);
        });
    }
}

async fn show(view: View, extent: Extent) -> Result<Answer> {
    on_main(async |worker| {
        let Analysis { files, inputs, .. } = app().analysis();
        worker.load(&files).await?;
        let (outcomes, began) = (DRIVER.with_borrow_mut(|driver| std::mem::take(&mut driver.outcomes)), host::now());
        let (answer, _) = worker
            .call(&Request::Show { inputs, view, extent, is_embedded: app().is_embedded.get_value(), outcomes }, &[])
            .await?;
        DRIVER.with_borrow_mut(|driver| driver.last_show_ms = host::now() - began);
        Ok(answer)
    })
    .await
}

async fn update() {
    let (app, revision) = (app(), DRIVER.with_borrow(|driver| driver.revision));
    let is_current = || DRIVER.with_borrow(|driver| driver.revision == revision);
    let (view, opening) = (app.view().get_untracked(), app.openings());
    if opening == 0 {
        return;
    }
    // An embedding page is told every table.
    let extent = if app.is_embedded.get_value() { Extent::Whole } else { DRIVER.with_borrow(|driver| driver.extent) };
    let answer = show(view, extent).await;
    if opening != app.openings() {
        return;
    }
    let shown = match answer {
        Ok(Answer { frame, shown }) => {
            if app.frame.with_untracked(|known| *known != frame) {
                app.frame.set(frame);
            }
            shown
        }
        Err(error) if error == cancelled() => Err(error),
        Err(error) => {
            // What is known of the series and holdings may be another analysis's.
            app.frame.update(|frame| {
                (frame.series, frame.holdings, frame.valuations, frame.total_value) = Default::default();
            });
            Err(error)
        }
    };
    // An answer that has been overtaken is still drawn, so that a chart follows a dragged slider.
    if view != app.view().get_untracked() || (shown.is_err() && !is_current()) {
        return;
    }
    let (own, (mut jobs, mut finished)) = (publish(shown), (Vec::new(), 0));
    while jobs.is_empty()
        && is_current()
        && let Some(view) = DRIVER.with_borrow(|driver| driver.gathering.as_ref()?.left.first().copied())
    {
        (jobs, finished) = gather_view(view).await;
    }
    if is_current() {
        let (jobs, finished) = if jobs.is_empty() { own } else { (jobs, finished) };
        schedule(jobs, finished);
    }
}

/// Returns the view's jobs and the number already finished.
fn publish(shown: Result<Shown>) -> (Vec<Job>, usize) {
    let app = app();
    app.problem.set(shown.as_ref().err().cloned());
    let Ok(Shown { sections, jobs, finished_jobs }) = shown else {
        // Only the fields stay, as one of them may hold the mistake.
        app.sections.update(|sections| {
            sections.iter_mut().for_each(|section| keep_controls(&mut section.blocks));
            sections.retain(|section| !section.blocks.is_empty());
        });
        return (Vec::new(), 0);
    };
    app.sections.set(sections);
    (jobs, finished_jobs)
}

fn keep_controls(blocks: &mut Vec<Block>) {
    blocks.retain_mut(|block| match block {
        Block::Fold(_, inner) => {
            keep_controls(inner);
            !inner.is_empty()
        }
        other => matches!(other, Block::Controls(_)),
    });
}

async fn gather_view(view: View) -> (Vec<Job>, usize) {
    let sections = match show(view, Extent::Whole).await.and_then(|answer| answer.shown) {
        Ok(shown) if !shown.jobs.is_empty() => return (shown.jobs, shown.finished_jobs),
        Ok(shown) => shown.sections,
        Err(error) => vec![Section::new("problem", "", vec![Block::Problem(error)])],
    };
    let complete = DRIVER.with_borrow_mut(|driver| {
        let gathering = driver.gathering.as_mut().filter(|gathering| gathering.left.first() == Some(&view))?;
        gathering.done.push((gathering.left.remove(0), sections));
        driver.gathering.take_if(|gathering| gathering.left.is_empty())
    });
    if let Some(Gathering { done, then, .. }) = complete {
        then(done);
    }
    (Vec::new(), 0)
}

fn schedule(mut jobs: Vec<Job>, finished: usize) {
    let (app, left) = (app(), jobs.len());
    let is_cancelled = app.progress.get_untracked().is_cancelled;
    let is_for_report = DRIVER.with_borrow(|driver| {
        jobs.retain(|job| driver.outcomes.iter().all(|(ended, _)| ended != job));
        driver.gathering.is_some()
    });
    if !is_cancelled {
        pool::assign(jobs, app.analysis().files);
    }
    app.progress.set(Progress { finished, left, is_cancelled, is_for_report });
    app.is_stale.set(false);
    if left == 0 {
        state::announce(Event::Answered);
    }
}
