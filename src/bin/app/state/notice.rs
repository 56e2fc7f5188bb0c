//! The one message about what just happened, with what can be done about it.

use std::sync::Arc;

use leptos::prelude::*;

use super::app;
use crate::{host, work::Change};

const SHOWN_FOR_MS: f64 = 12_000.0;

#[derive(Clone)]
pub struct Notice {
    pub text: String,
    /// An error stays until it is dismissed or overtaken.
    pub is_error: bool,
    pub buttons: Vec<(String, Arc<dyn Fn() + Send + Sync>)>,
}

impl Notice {
    pub fn info(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_error: false, buttons: Vec::new() }
    }

    pub fn error(text: impl ToString) -> Self {
        Self { is_error: true, ..Self::info(text.to_string()) }
    }

    pub fn button(mut self, label: impl Into<String>, action: impl Fn() + Send + Sync + 'static) -> Self {
        self.buttons.push((label.into(), Arc::new(action)));
        self
    }

    pub fn undoable(self) -> Self {
        self.button("Undo", || app().apply(Change::Undo))
    }

    pub fn show(self) {
        let (shown, notice) = (Arc::new(self), app().notice);
        notice.set(Some(shown.clone()));
        if !shown.is_error {
            host::later(SHOWN_FOR_MS, move || {
                if notice.get_untracked().is_some_and(|current| Arc::ptr_eq(&current, &shown)) {
                    notice.set(None);
                }
            });
        }
    }
}
