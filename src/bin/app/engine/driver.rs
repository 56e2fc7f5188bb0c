//! Keeps the answer in step with the inputs.

use std::mem::{replace, take};

use leptos::prelude::*;
use tailgauge::internal::{
    Block, Error, Extent, Result, Section, Shown, Ticket, View,
    protocol::{Answer, Request},
};
use wasm_bindgen_futures::spawn_local;

use super::{
    main_worker::{Interruption, MainWorker},
    pool::{JobEnd, Pool},
    worker::{self, Worker},
};
use crate::{
    host,
    state::{App, Event, Notice, Progress},
    work::{Analysis, SourceFile},
};

/// While jobs end, the view is shown again after this long, or later if showing it is slow.
const REDRAW_MS: f64 = 150.0;

/// A report is made of complete views, each with its sections.
pub type ReportViews = Vec<(View, Vec<Section>)>;

struct PendingReport {
    left: Vec<View>,
    done: ReportViews,
    then: Box<dyn FnOnce(ReportViews)>,
}

#[derive(Default)]
struct State {
    /// This counts the changes of inputs and of the tab.
    revision: u64,
    is_due: bool,
    is_running: bool,
    is_redraw_set: bool,
    last_show_ms: f64,
    /// This says whether the open view may hold back its long tables.
    extent: Extent,
    /// The main worker has yet to hear of these finished jobs.
    outcomes: Vec<(Ticket, Vec<u8>)>,
    report: Option<PendingReport>,
}

/// The engine answers each change of the [`App`], and writes the answer back to it.
#[derive(Clone, Copy)]
pub struct Engine {
    app: App,
    pub main: MainWorker,
    pool: Pool,
    state: StoredValue<State, LocalStorage>,
}

impl Engine {
    pub fn start(app: App) -> Self {
        let state = StoredValue::new_local(State::default());
        let engine = Self { app, main: MainWorker::start(app), pool: Pool::new(), state };
        engine.pool.on_job_end(move |end| match end {
            JobEnd::Finished(job, outcome) => engine.accept(job, outcome),
            JobEnd::Retrying => app.notify(Notice::info(worker::RESTARTED)),
            JobEnd::Failed(error) => {
                engine.cancel();
                app.notify(Notice::error(error));
            }
        });
        app.observe(move |event| {
            if matches!(event, Event::Changed | Event::TabChanged(_)) {
                engine.refresh();
            }
        });
        engine
    }

    /// Calls `adopt` if the files can be read, before any view is shown from them.
    pub async fn try_files(self, files: &[SourceFile], adopt: &dyn Fn()) -> Result<()> {
        const CANCELLED: &str =
            "The reading was cancelled, and nothing has changed. Give the files again to read them.";
        self.pool.make_room(files);
        match self.main.run(async |worker| worker.load(files).await.map(|()| adopt())).await {
            Err(Interruption::Cancelled) => Err(Error::system(CANCELLED)),
            other => Ok(other?),
        }
    }

    /// Marks the answer as out of date and asks for a new one.
    pub fn refresh(self) {
        self.app.is_stale.set(true);
        self.app.progress.update(|progress| progress.is_cancelled = false);
        if self.state.write_value().report.take().is_some() {
            self.app
                .notify(Notice::info("The report was stopped by your change. Ask for it again when you are ready."));
        }
        self.state.write_value().revision += 1;
        self.wake();
    }

    /// Asks for the tables that were held back, now and in every later answer.
    pub fn show_whole(self) {
        self.state.write_value().extent = Extent::Whole;
        self.wake();
    }

    /// Works `views` out in full, ahead of the open one, and passes them to `then`.
    pub fn report(self, views: Vec<View>, then: impl FnOnce(ReportViews) + 'static) {
        self.state.write_value().report = Some(PendingReport { left: views, done: Vec::new(), then: Box::new(then) });
        self.app.progress.set(Progress { left: 1, is_for_report: true, ..Progress::default() });
        self.wake();
    }

    pub fn cancel(self) {
        let app = self.app;
        self.pool.cancel();
        self.state.write_value().report = None;
        // A file whose reading is stopped must be given again, so that alone leaves nothing to resume.
        let is_reading_alone = untrack(|| app.is_reading() && !app.is_stale.get() && app.progress.get().left == 0);
        app.progress.update(|progress| progress.is_cancelled = !is_reading_alone);
        // Merely drawing a view again is not worth the reading of every file that a new worker would need.
        if untrack(|| app.has_analysis() && app.is_out_of_date()) && self.main.interrupt() {
            self.state.write_value().is_due = false;
        } else {
            self.wake();
        }
    }

    fn accept(self, job: Ticket, outcome: Vec<u8>) {
        self.state.write_value().outcomes.push((job, outcome));
        if self.pool.is_idle() {
            self.wake();
        } else if !replace(&mut self.state.write_value().is_redraw_set, true) {
            host::later(REDRAW_MS.max(4.0 * self.state.read_value().last_show_ms), move || {
                self.state.write_value().is_redraw_set = false;
                if !self.state.read_value().outcomes.is_empty() {
                    self.wake();
                }
            });
        }
    }

    /// Asks for an update, which follows the one that is under way.
    fn wake(self) {
        self.state.write_value().is_due = true;
        if !replace(&mut self.state.write_value().is_running, true) {
            spawn_local(async move {
                while take(&mut self.state.write_value().is_due) {
                    self.update().await;
                }
                self.state.write_value().is_running = false;
            });
        }
    }

    async fn show(self, view: View, extent: Extent) -> std::result::Result<Answer, Interruption> {
        let task = async |worker: &Worker| {
            let Analysis { files, inputs, .. } = self.app.analysis();
            worker.load(&files).await?;
            let (outcomes, began) = (take(&mut self.state.write_value().outcomes), host::now());
            let request = Request::Show { inputs, view, extent, is_embedded: self.app.is_embedded, outcomes };
            let (answer, _) = worker.call(&request, &[]).await?;
            self.state.write_value().last_show_ms = host::now() - began;
            Ok(answer)
        };
        self.main.run(task).await
    }

    async fn update(self) {
        let (app, revision) = (self.app, self.state.read_value().revision);
        let is_current = || self.state.read_value().revision == revision;
        let (view, opened) = (app.view_untracked(), app.times_opened());
        if opened == 0 {
            return;
        }
        // An embedding page is told every table.
        let extent = if app.is_embedded { Extent::Whole } else { self.state.read_value().extent };
        let answer = self.show(view, extent).await;
        if opened != app.times_opened() {
            return;
        }
        let shown = match answer {
            Ok(Answer { frame, shown }) => {
                if app.frame.with_untracked(|known| *known != frame) {
                    app.frame.set(frame);
                }
                shown
            }
            Err(Interruption::Failed(error)) => {
                // What is known of the series and holdings may be another analysis's.
                app.frame.update(|frame| {
                    (frame.series, frame.holdings, frame.valuations, frame.total_value) = Default::default();
                });
                Err(error)
            }
            Err(cancelled) => Err(cancelled.into()),
        };
        // An answer that has been overtaken is still drawn, so that a chart follows a dragged slider.
        if view != app.view_untracked() || (shown.is_err() && !is_current()) {
            return;
        }
        let (own, (mut jobs, mut finished)) = (publish(app, shown), (Vec::new(), 0));
        while jobs.is_empty()
            && is_current()
            && let Some(view) = self.next_report_view()
        {
            (jobs, finished) = self.advance_report(view).await;
        }
        if is_current() {
            let (jobs, finished) = if jobs.is_empty() { own } else { (jobs, finished) };
            self.schedule(jobs, finished);
        }
    }

    fn next_report_view(self) -> Option<View> {
        self.state.read_value().report.as_ref()?.left.first().copied()
    }

    /// Adds `view` to the report if it is complete, or else returns its jobs and the number already finished.
    async fn advance_report(self, view: View) -> (Vec<Ticket>, usize) {
        let sections = match self.show(view, Extent::Whole).await.map_err(Error::from).and_then(|answer| answer.shown) {
            Ok(shown) if !shown.jobs.is_empty() => return (shown.jobs, shown.finished_jobs),
            Ok(shown) => shown.sections,
            Err(error) => vec![Section::new("problem", "", vec![Block::Problem(error)])],
        };
        if let Some(report) = self.state.write_value().report.as_mut().filter(|one| one.left.first() == Some(&view)) {
            report.done.push((report.left.remove(0), sections));
        }
        let complete = self.state.write_value().report.take_if(|report| report.left.is_empty());
        if let Some(PendingReport { done, then, .. }) = complete {
            then(done);
        }
        (Vec::new(), 0)
    }

    fn schedule(self, mut jobs: Vec<Ticket>, finished: usize) {
        let (app, left, is_for_report) = (self.app, jobs.len(), self.state.read_value().report.is_some());
        let is_cancelled = app.progress.get_untracked().is_cancelled;
        jobs.retain(|job| self.state.read_value().outcomes.iter().all(|(ended, _)| ended != job));
        if !is_cancelled {
            self.pool.assign(jobs, app.peek(|open| open.analysis.files.clone()));
        }
        app.progress.set(Progress { finished, left, is_cancelled, is_for_report });
        app.is_stale.set(false);
        if left == 0 {
            app.announce(Event::Answered);
        }
    }
}

/// Puts a view on screen, and returns its jobs and the number already finished.
fn publish(app: App, shown: Result<Shown>) -> (Vec<Ticket>, usize) {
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
