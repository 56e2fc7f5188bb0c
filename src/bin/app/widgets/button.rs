//! Buttons.

use leptos::prelude::*;
use tailgauge::internal::{Action, Effect};

use super::handler::Handler;
use crate::intake::Intake;

/// Shows a button, whose `name` may say more than the sign or word on it.
#[component]
pub fn Button(
    #[prop(optional)] class: &'static str,
    #[prop(into)] label: String,
    #[prop(optional, into)] name: Option<String>,
    #[prop(into)] press: Handler,
) -> impl IntoView {
    view! { <button type="button" class=class title=name.clone() aria-label=name on:click=move |_| (press.0)()>{label}</button> }
}

#[component]
pub fn RemoveButton(what: String, #[prop(into)] press: Handler) -> impl IntoView {
    view! { <Button class="quiet" label="×" name=format!("Remove {what}") press /> }
}

/// Shows a button that opens and closes something else.
#[component]
pub fn Disclosure(class: &'static str, label: &'static str, is_open: RwSignal<bool>) -> impl IntoView {
    let toggle = move |_| is_open.update(|is_open| *is_open = !*is_open);
    view! { <button type="button" class=class aria-expanded=move || is_open.get().to_string() on:click=toggle>{label}</button> }
}

/// Shows a button that the engine has asked for.
#[component]
pub fn ActionButton(action: Action) -> impl IntoView {
    let (intake, label) = (expect_context::<Intake>(), action.label.clone());
    if action.effect == Effect::DownloadWorkbook {
        let name = format!("{label}: a workbook of live formulas");
        return view! { <Button label name press=move || intake.save_workbook() /> };
    }
    view! { <Button label press=move || intake.app.act(&action) /> }
}
