//! Closures as properties of components. They are boxed so that a component is compiled once, and are no Leptos
//! `Callback`s because events still arrive while an element is removed, when those are already disposed of.

use std::sync::Arc;

use tailgauge::internal::Result;

pub struct Handler(pub Box<dyn Fn()>);

impl<F: Fn() + 'static> From<F> for Handler {
    fn from(handler: F) -> Self {
        Self(Box::new(handler))
    }
}

#[derive(Clone)]
pub struct TextHandler<T = ()>(Arc<dyn Fn(&str) -> T + Send + Sync>);

impl<T> TextHandler<T> {
    pub fn run(&self, text: &str) -> T {
        (self.0)(text)
    }
}

impl<T, F: Fn(&str) -> T + Send + Sync + 'static> From<F> for TextHandler<T> {
    fn from(handler: F) -> Self {
        Self(Arc::new(handler))
    }
}

/// This takes a field's text, or says why it cannot.
pub type Apply = TextHandler<Result<()>>;
