//! The list of a long tab's sections, which stays in view.

use leptos::prelude::*;

use crate::{host, state::App, widgets::Button};

/// A tab with fewer titled sections can be taken in at a glance.
const FEWEST_LISTED: usize = 5;

#[component]
pub fn Contents() -> impl IntoView {
    let app = expect_context::<App>();
    let titled = Memo::new(move |_| {
        app.sections.with(|sections| {
            let titled = sections.iter().filter(|section| !section.title.is_empty());
            titled.map(|section| (section.id.clone(), section.title.clone())).collect::<Vec<_>>()
        })
    });
    let link =
        |(id, title): (String, String)| view! { <Button class="link" label=title press=move || host::reveal(&id) /> };
    let is_short = move || titled.with(Vec::len) < FEWEST_LISTED;
    view! {
        <nav class="sections-list" aria-label="Sections" hidden=is_short>
            {move || titled.get().into_iter().map(link).collect_view()}
        </nav>
    }
}
