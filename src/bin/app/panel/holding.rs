//! One holding's fields, with the terms of a derivative or a foreign holding folded beneath.

use leptos::prelude::*;

use super::row::{MEASURES, Row, amount, measure, name_id};
use crate::{
    blocks::{Controls, SERIES_LIST},
    widgets::{Labelled, RemoveButton, Select, TextField, Timing, fixed_options, numbers::editable},
};

#[component]
pub fn HoldingItem(index: usize) -> impl IntoView {
    let (row, is_open) = (Row::new(expect_context(), index), RwSignal::new(false));
    view! {
        <li class:unpriced=move || row.valued().is_some_and(|valued| valued.problem.is_some())>
            <NameField row /> <SizeField row /> <RowButtons row is_open />
            <p class="muted worth">{move || row.worth()}</p>
            {move || is_open.get().then(|| view! { <Terms row /> })}
        </li>
    }
}

#[component]
pub fn NameField(row: Row) -> impl IntoView {
    let (name, value) = (format!("Name of holding {}", row.index + 1), row.text(|held| held.name.clone()));
    let apply = move |text: &str| {
        row.rename(text.trim());
        Ok(())
    };
    view! { <TextField id=name_id(row.index) list=SERIES_LIST name value apply /> }
}

#[component]
pub fn SizeField(row: Row) -> impl IntoView {
    let name = row.text(|held| {
        let label = MEASURES.iter().find(|(id, _)| *id == measure(held.size)).map_or("", |(_, label)| label);
        format!("{label} of {}", held.name)
    });
    let value = row.text(|held| editable(amount(held.size)) + if measure(held.size) == "weight" { "%" } else { "" });
    view! { <TextField name value timing=Timing::AtOnce apply=move |text: &str| row.set_amount(text) /> }
}

/// Shows the buttons that unfold a holding's terms and that remove it.
#[component]
pub fn RowButtons(row: Row, is_open: RwSignal<bool>) -> impl IntoView {
    let name = row.text(|held| held.name.clone());
    view! {
        <button
            type="button"
            class="quiet chevron"
            title="Type, currency and terms"
            aria-label=move || format!("Terms of {}", name.get())
            aria-expanded=move || is_open.get().to_string()
            on:click=move |_| is_open.update(|is_open| *is_open = !*is_open)
        ></button>
        {move || view! { <RemoveButton what=name.get() press=move || row.remove() /> }}
    }
}

#[component]
pub fn Terms(row: Row) -> impl IntoView {
    let types = Signal::derive(move || {
        row.app.frame.read().instruments.iter().map(|form| (form.id.clone(), form.name.clone())).collect()
    });
    let controls = Signal::derive(move || {
        let Some(held) = row.held.get() else { return Vec::new() };
        let mut terms = row.terms_of(&row.kind());
        terms.retain(|term| term.key != "quote" || held.terms.contains_key("currency") || row.kind() == "cash");
        for term in &mut terms {
            held.terms.get(&term.key).inspect(|value| term.value.clone_from(value));
        }
        terms
    });
    let (kind, measure) = (Signal::derive(move || row.kind()), row.text(|held| measure(held.size).to_owned()));
    view! {
        <div class="terms">
            <Labelled label="Type" let:id>
                <Select id options=types value=kind choose=move |id: &str| untrack(|| row.set_type(id)) />
            </Labelled>
            <Labelled label="Size is in" let:id>
                <Select id options=fixed_options(&MEASURES) value=measure choose=move |id: &str| row.set_measure(id) />
            </Labelled>
            <Controls controls setter=move |key: &str| row.setter(key) />
        </div>
    }
}
