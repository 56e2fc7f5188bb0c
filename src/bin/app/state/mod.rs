//! Everything that the page knows. A person's work changes in [`App::apply`] alone. The workers,
//! storage, links and embedding observe it, and it knows none of them.

mod notice;
mod tabs;

use std::{cell::RefCell, sync::Arc};

use leptos::prelude::*;
pub use notice::Notice;
pub use tabs::{TABS, has_stress_test, id_in_links, tab, view_named};
use tailgauge::internal::{Action, Effect, Error, Frame, Inputs, Result, Section, View};

use crate::{
    host,
    work::{Analysis, Change, Desk, Sample},
};

/// What observers hear of, once it has happened.
#[derive(Clone, Copy, PartialEq)]
pub enum Event {
    /// The open analysis has other contents, or another is open.
    Changed,
    /// Names have changed, or analyses other than the open one.
    Arranged,
    /// Another tab is shown. If Back should undo that, this is the one that was left.
    Turned(Option<View>),
    /// The view in hand is complete.
    Answered,
}

/// The jobs of the view in hand.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Progress {
    pub finished: usize,
    pub left: usize,
    pub is_cancelled: bool,
    pub is_for_report: bool,
}

#[derive(Clone, Copy)]
pub struct App {
    desk: RwSignal<Desk>,
    view: RwSignal<View>,
    /// Counts the analyses opened. Until the first there is nothing to show or to edit.
    openings: RwSignal<u32>,
    /// Counts the changes that overrule whatever is being typed.
    upheavals: RwSignal<u32>,
    pub samples: RwSignal<Vec<Sample>>,

    pub frame: RwSignal<Frame>,
    pub sections: RwSignal<Vec<Section>>,
    pub problem: RwSignal<Option<Error>>,
    /// The three above answer earlier inputs.
    pub is_stale: RwSignal<bool>,
    pub progress: RwSignal<Progress>,
    /// A field holds text that is about to be applied.
    pub is_typing: RwSignal<bool>,
    /// How many changes of files are under way.
    pub readings: RwSignal<usize>,
    /// The latest change is on its way to storage.
    pub is_storing: RwSignal<bool>,

    pub notice: RwSignal<Option<Arc<Notice>>>,
    pub is_dark: RwSignal<bool>,
    /// The table of every holding is shown.
    pub is_table_open: RwSignal<bool>,
    /// The page is a frame in another, with neither tabs nor a side panel.
    pub is_embedded: StoredValue<bool>,
}

thread_local! {
    static OBSERVERS: RefCell<Vec<fn(Event)>> = RefCell::default();
}

pub fn app() -> App {
    thread_local! {
        static APP: App = App {
            desk: RwSignal::default(),
            view: RwSignal::new(View::Risk),
            openings: RwSignal::default(),
            upheavals: RwSignal::default(),
            samples: RwSignal::default(),
            frame: RwSignal::default(),
            sections: RwSignal::default(),
            problem: RwSignal::default(),
            is_stale: RwSignal::new(true),
            progress: RwSignal::default(),
            is_typing: RwSignal::default(),
            readings: RwSignal::default(),
            is_storing: RwSignal::default(),
            notice: RwSignal::default(),
            is_dark: RwSignal::default(),
            is_table_open: RwSignal::default(), is_embedded: StoredValue::default(),
        };
    }
    APP.with(|app| *app)
}

pub fn observe(observer: fn(Event)) {
    OBSERVERS.with_borrow_mut(|observers| observers.push(observer));
}

pub fn announce(event: Event) {
    OBSERVERS.with_borrow(Clone::clone).into_iter().for_each(|observer| observer(event));
}

impl App {
    pub fn with_desk<T>(self, read: impl FnOnce(&Desk) -> T) -> T {
        self.desk.with(read)
    }

    pub fn with_analysis<T>(self, read: impl FnOnce(&Analysis) -> T) -> T {
        self.desk.with(|desk| read(&desk.open.analysis))
    }

    /// Like [`Self::with_desk`], for code that is not to run again when the desk changes.
    pub fn peek<T>(self, read: impl FnOnce(&Desk) -> T) -> T {
        self.desk.with_untracked(read)
    }

    pub fn analysis(self) -> Analysis {
        self.peek(|desk| desk.open.analysis.clone())
    }

    pub fn view(self) -> Signal<View> {
        self.view.into()
    }

    pub fn openings(self) -> u32 {
        self.openings.get_untracked()
    }

    /// False only while the page is starting.
    pub fn has_analysis(self) -> bool {
        self.openings.get() > 0
    }

    pub fn upheavals(self) -> u32 {
        self.upheavals.get()
    }

    /// The sample that `analysis` was made from, if this site still offers it.
    pub fn sample_of(self, analysis: &Analysis) -> Option<Sample> {
        self.samples.with(|samples| samples.iter().find(|one| analysis.sample.as_ref() == Some(&one.id)).cloned())
    }

    pub fn is_out_of_date(self) -> bool {
        self.is_stale.get() || self.is_typing.get() || self.readings.get() > 0
    }

    pub fn is_busy(self) -> bool {
        let progress = self.progress.get();
        self.is_out_of_date() || self.is_storing.get() || (progress.left > 0 && !progress.is_cancelled)
    }

    pub fn apply(self, change: Change) {
        let (is_opening, is_typed) = match &change {
            Change::Edit(_, analysis) if self.openings() == 0 || *analysis == self.analysis() => return,
            Change::Edit(name, _) => (false, !name.is_empty()),
            Change::Open(_) => (true, false),
            Change::Delete(id) => (self.peek(|desk| desk.open.id == *id), false),
            _ => (false, false),
        };
        let before = self.analysis();
        self.desk.update(|desk| desk.apply(change));
        if !is_opening && before == self.analysis() {
            return announce(Event::Arranged);
        }
        if is_opening {
            self.openings.update(|count| *count += 1);
        }
        if is_opening && before.is_restricted {
            // Its answer must not linger under an analysis that others may hear of.
            self.frame.set(Frame::default());
            self.clear_answer();
        }
        if !is_typed {
            self.upheavals.update(|count| *count += 1);
        }
        self.notice.set(None);
        announce(Event::Changed);
    }

    /// Edits that follow each other under one `name` are undone as one. Those with none stand alone.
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
            self.step_to(view);
            host::focus(format!("tab-{}", tab(view).1));
        }
        let edit = |inputs: &mut Inputs| edits.iter().try_for_each(|edit| inputs.apply(edit.clone()));
        if let Err(error) = self.try_edit("", &edit) {
            Notice::error(error).show();
        }
    }

    /// Shows a tab, as a step in the browser's history.
    pub fn step_to(self, view: View) {
        self.turn(view, true);
    }

    pub fn turn_to(self, view: View) {
        self.turn(view, false);
    }

    fn turn(self, view: View, is_step: bool) {
        let left = self.view.get_untracked();
        if view != left {
            self.view.set(view);
            self.clear_answer();
            announce(Event::Turned(is_step.then_some(left)));
        }
    }

    fn clear_answer(self) {
        self.sections.set(Vec::new());
        self.problem.set(None);
    }
}
