//! The page's state. A person's work changes in [`App::apply`] alone. The workers, storage, links and embedding
//! observe it, and it knows none of them.

use std::sync::Arc;

use leptos::prelude::*;
use tailgauge::internal::{Action, Effect, Error, Frame, Inputs, Result, Section, View};

use super::{notice::Notice, sample::Sample, tabs::tab};
use crate::{
    host,
    work::{Analysis, Applied, Change, Document, Workspace},
};

const NOTICE_MS: f64 = 12_000.0;

/// Observers hear of an event once it has happened.
#[derive(Clone, Copy, PartialEq)]
pub enum Event {
    /// The open analysis has other contents, or another is open.
    Changed,
    /// Names have changed, or analyses other than the open one.
    ListChanged,
    /// Another tab is shown. If Back should undo that, this is the one that was left.
    TabChanged(Option<View>),
    /// The view in hand is complete.
    Answered,
}

/// Progress counts the jobs of the view in hand.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Progress {
    pub finished: usize,
    pub left: usize,
    pub is_cancelled: bool,
    pub is_for_report: bool,
}

type Observer = Arc<dyn Fn(Event) + Send + Sync>;

/// The app holds a person's work and the latest answer to it.
#[derive(Clone, Copy, Default)]
pub struct App {
    workspace: RwSignal<Workspace>,
    /// The first tab is shown until another is chosen.
    view: RwSignal<Option<View>>,
    /// Until the first analysis is opened there is nothing to show or to edit.
    times_opened: RwSignal<u32>,
    /// This counts the changes that overrule whatever is being typed.
    field_resets: RwSignal<u32>,
    observers: StoredValue<Vec<Observer>>,
    pub samples: RwSignal<Vec<Sample>>,

    pub frame: RwSignal<Frame>,
    pub sections: RwSignal<Vec<Section>>,
    pub problem: RwSignal<Option<Error>>,
    /// The three above answer earlier inputs.
    pub is_stale: RwSignal<bool>,
    pub progress: RwSignal<Progress>,
    /// A field holds text that is about to be applied.
    pub is_typing: RwSignal<bool>,
    /// This counts the keystrokes in all fields, so that a pause in typing can be told.
    pub keystrokes: StoredValue<u64>,
    /// This many changes of files are under way.
    pub pending_reads: RwSignal<usize>,
    /// The latest change is on its way to storage.
    pub is_storing: RwSignal<bool>,

    pub notice: RwSignal<Option<Arc<Notice>>>,
    pub is_dark: RwSignal<bool>,
    /// The table of every holding is shown.
    pub is_table_open: RwSignal<bool>,
    /// The page is a frame in another, with neither tabs nor a side panel.
    pub is_embedded: bool,
}

impl App {
    pub fn new(is_embedded: bool) -> Self {
        Self { is_stale: RwSignal::new(true), is_embedded, ..Self::default() }
    }

    pub fn observe(self, observer: impl Fn(Event) + Send + Sync + 'static) {
        self.observers.write_value().push(Arc::new(observer));
    }

    pub fn announce(self, event: Event) {
        self.observers.get_value().iter().for_each(|observer| observer(event));
    }

    pub fn with_workspace<T>(self, read: impl FnOnce(&Workspace) -> T) -> T {
        self.workspace.with(read)
    }

    pub fn with_analysis<T>(self, read: impl FnOnce(&Analysis) -> T) -> T {
        self.workspace.with(|workspace| read(&workspace.open.analysis))
    }

    /// Reads the open document, for code that is not to run again when that changes.
    pub fn peek<T>(self, read: impl FnOnce(&Document) -> T) -> T {
        self.workspace.with_untracked(|workspace| read(&workspace.open))
    }

    pub fn analysis(self) -> Analysis {
        self.peek(|open| open.analysis.clone())
    }

    pub fn view(self) -> View {
        self.view.get().unwrap_or(View::Risk)
    }

    pub fn view_untracked(self) -> View {
        untrack(|| self.view())
    }

    pub fn times_opened(self) -> u32 {
        self.times_opened.get_untracked()
    }

    /// Returns false only while the page is starting.
    pub fn has_analysis(self) -> bool {
        self.times_opened.get() > 0
    }

    pub fn field_resets(self) -> u32 {
        self.field_resets.get()
    }

    /// Returns the sample that `analysis` was made from, if this site still offers it.
    pub fn sample_of(self, analysis: &Analysis) -> Option<Sample> {
        self.samples.with(|samples| samples.iter().find(|one| analysis.sample.as_ref() == Some(&one.id)).cloned())
    }

    /// Returns the sample that the open analysis was made from.
    pub fn sample(self) -> Option<Sample> {
        self.with_analysis(|analysis| self.sample_of(analysis))
    }

    pub fn is_reading(self) -> bool {
        self.pending_reads.get() > 0
    }

    pub fn is_out_of_date(self) -> bool {
        self.is_stale.get() || self.is_typing.get() || self.is_reading()
    }

    pub fn is_busy(self) -> bool {
        let progress = self.progress.get();
        self.is_out_of_date() || self.is_storing.get() || (progress.left > 0 && !progress.is_cancelled)
    }

    /// Makes a change to the person's work, and tells the observers.
    pub fn apply(self, change: Change) {
        let is_typed = match &change {
            Change::Edit(..) if self.times_opened() == 0 => return,
            Change::Edit(name, _) => !name.is_empty(),
            _ => false,
        };
        let was_restricted = self.peek(|open| open.analysis.is_restricted);
        let applied = self.workspace.try_maybe_update(|workspace| {
            let applied = workspace.apply(change);
            (applied != Applied::Nothing, applied)
        });
        match applied {
            None | Some(Applied::Nothing) => return,
            Some(Applied::ListChanged) => return self.announce(Event::ListChanged),
            Some(Applied::Edited) => {}
            Some(Applied::Opened) => {
                self.times_opened.update(|count| *count += 1);
                if was_restricted {
                    // Its answer must not linger under an analysis that others may hear of.
                    self.frame.set(Frame::default());
                    self.clear_answer();
                }
            }
        }
        if !is_typed {
            self.field_resets.update(|count| *count += 1);
        }
        self.notice.set(None);
        self.announce(Event::Changed);
    }

    /// Edits the inputs, unless `edit` fails. See [`Change::Edit`] for the `name`.
    pub fn try_edit(self, name: &str, edit: &dyn Fn(&mut Inputs) -> Result<()>) -> Result<()> {
        let mut analysis = self.analysis();
        edit(&mut analysis.inputs)?;
        self.apply(Change::Edit(name.to_owned(), analysis));
        Ok(())
    }

    pub fn edit(self, name: &str, edit: &dyn Fn(&mut Inputs)) {
        let mut analysis = self.analysis();
        edit(&mut analysis.inputs);
        self.apply(Change::Edit(name.to_owned(), analysis));
    }

    pub fn set(self, key: &str, text: &str) -> Result<()> {
        self.try_edit(key, &|inputs| inputs.set(key, text))
    }

    pub fn act(self, action: &Action) {
        let Effect::Change { edits, view } = &action.effect else {
            self.is_table_open.set(true);
            return host::focus("holdings-table");
        };
        if let Some(view) = *view {
            self.navigate_to(view);
            host::focus(format!("tab-{}", tab(view).id));
        }
        let edit = |inputs: &mut Inputs| edits.iter().try_for_each(|edit| inputs.apply(edit.clone()));
        if let Err(error) = self.try_edit("", &edit) {
            self.notify(Notice::error(error));
        }
    }

    /// Shows a notice in place of any other.
    pub fn notify(self, notice: Notice) {
        let shown = Arc::new(notice);
        self.notice.set(Some(shown.clone()));
        if !shown.is_error {
            host::later(NOTICE_MS, move || {
                if self.notice.get_untracked().is_some_and(|current| Arc::ptr_eq(&current, &shown)) {
                    self.notice.set(None);
                }
            });
        }
    }

    /// Shows a notice of the latest change, with a button to undo it.
    pub fn notify_with_undo(self, notice: Notice) {
        self.notify(notice.button("Undo", move || self.apply(Change::Undo)));
    }

    /// Shows a tab, as a step in the browser's history.
    pub fn navigate_to(self, view: View) {
        self.change_tab(view, true);
    }

    /// Shows a tab, with no step in the browser's history.
    pub fn show_tab(self, view: View) {
        self.change_tab(view, false);
    }

    fn change_tab(self, view: View, is_step: bool) {
        let left = self.view_untracked();
        if view != left {
            self.view.set(Some(view));
            self.clear_answer();
            self.announce(Event::TabChanged(is_step.then_some(left)));
        }
    }

    fn clear_answer(self) {
        self.sections.set(Vec::new());
        self.problem.set(None);
    }
}
