//! What is going on: progress with its Cancel, and the latest notice.

use leptos::prelude::*;

use crate::{
    engine::Engine,
    state::{App, Notice},
    widgets::Button,
};

#[component]
pub fn ProgressBar(is_late: RwSignal<bool>) -> impl IntoView {
    let (app, engine) = (expect_context::<App>(), expect_context::<Engine>());
    let text = move || {
        let progress = app.progress.get();
        let count = format!("{} of {}", progress.finished, progress.finished + progress.left);
        match progress {
            _ if app.is_reading() => "Reading…".to_owned(),
            _ if app.is_stale.get() => "Updating…".to_owned(),
            _ if progress.is_cancelled && progress.left == 0 => "Cancelled".to_owned(),
            _ if progress.is_cancelled => format!("Cancelled after {count}"),
            _ if progress.is_for_report => format!("Making the report: {count}"),
            _ => format!("Working: {count}"),
        }
    };
    let is_cancelled = move || app.progress.get().is_cancelled;
    let share = move || {
        let progress = app.progress.get();
        (progress.finished as f64 / (progress.finished + progress.left).max(1) as f64).to_string()
    };
    let toggle = move |_| if untrack(is_cancelled) { engine.refresh() } else { engine.cancel() };
    let has_jobs = move || app.progress.get().left > 0;
    view! {
        <div class="progress" hidden=move || !(has_jobs() || is_cancelled() || is_late.get() && (app.is_stale.get() || app.is_reading()))>
            <div>
                <progress aria-label="Progress" value=share hidden=move || !has_jobs()></progress>
                <span>{text}</span>
                <button type="button" hidden=move || !app.has_analysis() on:click=toggle>
                    {move || if is_cancelled() { "Resume" } else { "Cancel" }}
                </button>
            </div>
        </div>
    }
}

#[component]
pub fn Notices() -> impl IntoView {
    let app = expect_context::<App>();
    let shown = |is_error: bool| {
        move || app.notice.get().filter(|notice| notice.is_error == is_error).map(|notice| card(app, &notice))
    };
    // Both regions are always there, as a screen reader announces only changes within one.
    view! { <div class="notices"><div role="status">{shown(false)}</div><div role="alert">{shown(true)}</div></div> }
}

fn card(app: App, notice: &Notice) -> AnyView {
    let buttons =
        notice.buttons.iter().cloned().map(|(label, action)| view! { <Button label press=move || action() /> });
    view! {
        <div class="notice" class:error=notice.is_error>
            <p>{notice.text.clone()}</p>
            <div class="actions">{buttons.collect_view()}</div>
            <Button class="quiet" label="×" name="Dismiss" press=move || app.notice.set(None) />
        </div>
    }
    .into_any()
}
