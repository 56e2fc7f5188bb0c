//! Lists that update in place, so that focus and a dragged slider survive a new answer.

use std::{collections::HashSet, sync::Arc};

use leptos::prelude::*;

/// The closure is boxed, so that the code below is compiled once for each type of item and not for each caller.
type Draw<T> = Arc<dyn Fn(&str, Memo<T>) -> AnyView + Send + Sync>;

/// Draws each item once for as long as its key lasts, and passes later versions through its memo.
/// Items of one key are told apart by their order.
pub fn keyed<T: Clone + PartialEq + Send + Sync + 'static>(
    items: Signal<Vec<T>>,
    key: fn(&T) -> String,
    draw: impl Fn(&str, Memo<T>) -> AnyView + Send + Sync + 'static,
) -> AnyView {
    let draw: Draw<T> = Arc::new(draw);
    let keys = Memo::new(move |_| items.with(|items| unique(items.iter().map(key).collect())));
    let child = move |own: String| {
        let wanted = own.clone();
        let find = move || {
            let index = keys.try_with(|keys| keys.iter().position(|key| *key == wanted))??;
            items.try_with(|items| items.get(index).cloned())?
        };
        let Some(first) = untrack(&find) else { return ().into_any() };
        // An item that has left the list keeps its last value until its view is removed.
        draw(&own, Memo::new(move |last: Option<&T>| find().unwrap_or_else(|| last.unwrap_or(&first).clone())))
    };
    by_key(keys, Arc::new(child))
}

/// Draws the row at each index once, for as long as that index is listed.
pub fn indexed(indices: Signal<Vec<usize>>, row: fn(usize) -> AnyView) -> AnyView {
    let keys = Memo::new(move |_| indices.read().iter().map(usize::to_string).collect());
    by_key(keys, Arc::new(move |key| row(key.parse().unwrap_or_default())))
}

/// This is the one use of `For`, whose code is large.
fn by_key(keys: Memo<Vec<String>>, child: Arc<dyn Fn(String) -> AnyView + Send + Sync>) -> AnyView {
    view! { <For each=move || keys.get() key=String::clone children=move |key| child(key) /> }.into_any()
}

fn unique(mut keys: Vec<String>) -> Vec<String> {
    let mut taken = HashSet::new();
    for key in &mut keys {
        while !taken.insert(key.clone()) {
            key.push('+');
        }
    }
    keys
}
