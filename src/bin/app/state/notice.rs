//! The one message about what just happened, with what can be done about it.

use std::sync::Arc;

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
}
