//! Content that is closed until a person opens it.

use std::collections::HashSet;

use leptos::prelude::*;

/// Open folds are kept by their paths, so that they outlast a wait for an answer or a visit to another tab.
#[derive(Clone, Copy, Default)]
pub struct OpenFolds(StoredValue<HashSet<String>>);

/// Shows a fold, whose children are built only while it is open.
#[component]
pub fn Fold(path: String, title: Signal<String>, children: ChildrenFn) -> impl IntoView {
    let OpenFolds(open) = expect_context();
    let was_open = open.read_value().contains(&path);
    let is_open = RwSignal::new(was_open);
    let toggle = move |event: web_sys::Event| {
        let is_now_open = event_target::<web_sys::Element>(&event).has_attribute("open");
        open.update_value(|open| _ = if is_now_open { open.insert(path.clone()) } else { open.remove(&path) });
        if is_open.try_get_untracked() == Some(!is_now_open) {
            is_open.set(is_now_open);
        }
    };
    view! {
        <details open=was_open on:toggle=toggle>
            <summary>{move || title.get()}</summary>
            <div class="fold">{move || is_open.get().then(|| untrack(&*children))}</div>
        </details>
    }
}
