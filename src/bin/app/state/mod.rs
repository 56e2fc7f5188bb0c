//! Everything that the page knows. A change goes through [`App::change`], which asks for a new
//! answer, stores the work and updates the link.

mod desk;
mod notice;

use std::sync::Arc;

pub use desk::{Analysis, Desk, SourceFile};
use leptos::prelude::*;
pub use notice::Notice;
use tailgauge::internal::{Action, Error, Frame, Inputs, Result, Section, View};
use wasm_bindgen_futures::spawn_local;

use crate::{embed, engine, host, link, storage};

const UNDO_STEPS: usize = 30;

/// Each view with its id in links, its name and its question.
pub const TABS: [(View, &str, &str, &str); 7] = [
    (View::Risk, "risk", "Risk", "How much can I lose?"),
    (View::Compare, "compare", "Compare", "Does the method matter?"),
    (View::Backtest, "backtest", "Backtest", "Would it have worked?"),
    (View::Portfolio, "portfolio", "Portfolio", "Where does the risk come from?"),
    (View::Diagnostics, "diagnostics", "Diagnostics", "Do the assumptions hold?"),
    (View::Data, "data", "Data", "What was read?"),
    (View::Learn, "learn", "Learn", "How does it work?"),
];

pub fn tab(view: View) -> (View, &'static str, &'static str, &'static str) {
    TABS.into_iter().find(|tab| tab.0 == view).unwrap_or(TABS[0])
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
    pub desk: RwSignal<Desk>,
    pub view: RwSignal<View>,
    /// Earlier desks, each with the name of the edit that followed it.
    pub undo_steps: RwSignal<Vec<(String, Desk)>>,
    /// Counts the changes that overrule whatever is being typed.
    pub upheavals: RwSignal<u32>,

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
    /// The latest change would not yet survive a reload.
    pub is_storing: RwSignal<bool>,

    pub notice: RwSignal<Option<Arc<Notice>>>,
    pub storage_problem: RwSignal<Option<String>>,
    pub is_dark: RwSignal<bool>,
}

pub fn app() -> App {
    thread_local! {
        static APP: App = App {
            desk: RwSignal::default(),
            view: RwSignal::new(View::Risk),
            undo_steps: RwSignal::default(),
            upheavals: RwSignal::default(),
            frame: RwSignal::default(),
            sections: RwSignal::default(),
            problem: RwSignal::default(),
            is_stale: RwSignal::new(true),
            progress: RwSignal::default(),
            is_typing: RwSignal::default(),
            readings: RwSignal::default(),
            is_storing: RwSignal::default(),
            notice: RwSignal::default(),
            storage_problem: RwSignal::default(),
            is_dark: RwSignal::default(),
        };
    }
    APP.with(|app| *app)
}

/// Opens what the link names, or else the stored work, or else the first sample.
pub fn start() {
    spawn_local(async {
        if !embed::is_on()
            && let Some(desk) = storage::restore().await
        {
            app().desk.set(desk);
        }
        link::open().await;
        app().undo_steps.set(Vec::new());
        engine::refresh();
        if embed::is_on() {
            embed::connect();
        }
    });
}

impl App {
    pub fn is_out_of_date(self) -> bool {
        self.is_stale.get() || self.is_typing.get() || self.readings.get() > 0
    }

    pub fn is_busy(self) -> bool {
        let progress = self.progress.get();
        self.is_out_of_date() || self.is_storing.get() || (progress.left > 0 && !progress.is_cancelled)
    }

    pub fn analysis(self) -> Analysis {
        self.desk.with_untracked(|desk| desk.current.clone())
    }

    /// Changes that follow each other under one `name` are undone as one. Those with none stand alone.
    pub fn change(self, name: &str, desk: Desk) {
        let earlier = self.desk.get_untracked();
        if earlier == desk {
            return;
        }
        self.undo_steps.update(|steps| {
            if name.is_empty() || steps.last().is_none_or(|(last, _)| last != name) {
                steps.push((name.to_owned(), earlier));
            }
            steps.drain(..steps.len().saturating_sub(UNDO_STEPS));
        });
        self.adopt(desk, name.is_empty());
    }

    fn adopt(self, desk: Desk, is_upheaval: bool) {
        self.desk.set(desk);
        self.notice.set(None);
        if is_upheaval {
            self.upheavals.update(|count| *count += 1);
        }
        engine::refresh();
        storage::keep();
        link::update();
    }

    pub fn undo(self) {
        if let Some((_, desk)) = self.undo_steps.try_update(Vec::pop).flatten() {
            self.adopt(desk, true);
        }
    }

    pub fn try_edit(self, name: &str, edit: &dyn Fn(&mut Inputs) -> Result<()>) -> Result<()> {
        let mut desk = self.desk.get_untracked();
        edit(&mut desk.current.inputs)?;
        self.change(name, desk);
        Ok(())
    }

    pub fn edit(self, name: &str, edit: &dyn Fn(&mut Inputs)) {
        let mut desk = self.desk.get_untracked();
        edit(&mut desk.current.inputs);
        self.change(name, desk);
    }

    pub fn set(self, key: &str, text: &str) -> Result<()> {
        self.try_edit(key, &|inputs| inputs.set(key, text))
    }

    pub fn act(self, action: &Action) {
        if let Some(view) = action.view {
            self.open(view);
            host::focus(format!("tab-{}", tab(view).1));
        }
        let edit = |inputs: &mut Inputs| action.changes.iter().try_for_each(|(key, value)| inputs.set(key, value));
        if let Err(error) = self.try_edit("", &edit) {
            Notice::error(error).show();
        }
    }

    /// Opens a tab as a step in the browser's history.
    pub fn open(self, view: View) {
        if view != self.view.get_untracked() {
            link::step(|| self.turn_to(view));
        }
    }

    pub fn turn_to(self, view: View) {
        if view != self.view.get_untracked() {
            self.view.set(view);
            self.sections.set(Vec::new());
            self.problem.set(None);
            engine::refresh();
        }
    }
}
