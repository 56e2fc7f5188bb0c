//! The engine's controls as labelled fields.

use std::sync::Arc;

use leptos::prelude::*;
use tailgauge::internal::{Control, Input, Settings};

use super::{
    field::{self, Apply, TextField},
    keyed::keyed,
    named_button, numbers,
};
use crate::{
    host,
    intake::files,
    state::{Notice, app},
};
use tailgauge::internal::{Inputs, Role};

/// The id of the list of all series' names.
pub const SERIES_LIST: &str = "series-names";
/// The terms of a position that name a series.
const SERIES_TERMS: [&str; 6] = ["underlying", "currency", "volatility-series", "spread", "cross-with", "proxy"];

fn kind(input: &Input) -> &'static str {
    match input {
        Input::Select(_) => "select",
        Input::Toggles(_) => "toggles",
        Input::Slider { .. } => "slider",
        Input::Text { .. } => "text",
        Input::Date => "date",
        Input::File(_) => "file",
    }
}

/// Controls that change settings or the overrides of a file.
pub fn controls(controls: Signal<Vec<Control>>) -> AnyView {
    controls_with(controls, |Control { key, file, .. }| match file {
        None => Arc::new(move |text| app().set(&key, text)),
        Some(file) => Arc::new(move |text| {
            files::set_overrides(file.clone(), Settings::from([(key.clone(), text.trim().to_owned())]));
            Ok(())
        }),
    })
}

pub fn controls_with(
    controls: Signal<Vec<Control>>,
    apply: impl Fn(Control) -> Apply + Send + Sync + 'static,
) -> AnyView {
    let apply: Box<dyn Fn(Control) -> Apply + Send + Sync> = Box::new(apply);
    keyed(
        controls,
        |control| format!("{} {} {}", kind(&control.input), control.key, control.file.as_deref().unwrap_or_default()),
        move |_, one| control(one, apply(one.get_untracked())),
    )
}

fn control(control: Memo<Control>, apply: Apply) -> AnyView {
    let text =
        move |pick: fn(&Control) -> &str| Signal::derive(move || control.with(|control| pick(control).to_owned()));
    let (label, value, help) = (text(|one| &one.label), text(|one| &one.value), text(|one| &one.help));
    let options = Signal::derive(move || match control.get().input {
        Input::Select(options) | Input::Toggles(options) => options,
        _ => Vec::new(),
    });
    let (id, Control { key, input, file, .. }) = (field::new_id(), control.get_untracked());
    let (given, is_name) = (apply.clone(), SERIES_TERMS.contains(&key.as_str()));
    // A list such as the columns of a file has commas of its own.
    let is_number = !is_name
        && file.is_none()
        && !["column", "group", "curve", "scenario.", Inputs::NEW_SCENARIO].iter().any(|start| key.starts_with(start));
    let typed: Apply =
        Arc::new(move |text| given(&if is_number { numbers::for_engine(text) } else { text.to_owned() }));
    let shown = Signal::derive(move || if is_number { numbers::for_field(&value.get()) } else { value.get() });
    let choose = move |text: &str| apply(text).unwrap_or_else(|error| Notice::error(error).show());
    let field = match input {
        Input::Select(_) => field::select(id.clone(), options, value, choose),
        Input::Toggles(_) => toggles(label, options, value, Arc::new(choose)),
        Input::Slider { .. } => slider(id.clone(), control, value, Box::new(choose)),
        Input::File(role) => file_picker(id.clone(), value, role),
        Input::Date | Input::Text { .. } => TextField {
            id: id.clone(),
            placeholder: text(|one| if let Input::Text { placeholder } = &one.input { placeholder } else { "" }),
            list: is_name.then_some(SERIES_LIST),
            kind: kind(&input),
            is_eager: matches!(key.as_str(), "confidence" | "horizon"),
            waits: key.starts_with(Inputs::NEW_SCENARIO),
            ..TextField::new(shown, typed)
        }
        .view(),
    };
    let labelled = (!matches!(input, Input::Toggles(_))).then(|| id.clone());
    view! {
        <div class=format!("field {}", kind(&input)) data-key=key>
            <label for=labelled>{move || label.get()}</label>
            {field}
            <p class="help" id=format!("{id}-help")>{move || help.get()}</p>
        </div>
    }
    .into_any()
}

fn toggles(
    label: Signal<String>,
    options: Signal<Vec<(String, String)>>,
    value: Signal<String>,
    choose: Arc<dyn Fn(&str) + Send + Sync>,
) -> AnyView {
    let chosen = field::echo(value);
    let is_on = move |value: &str| chosen.with(|chosen| chosen.split(',').any(|one| one.trim() == value));
    let press = move |pressed: &str| {
        let values = options.get_untracked().into_iter().map(|(value, _)| value);
        let text = values.filter(|value| untrack(|| is_on(value)) != (value == pressed)).collect::<Vec<_>>().join(",");
        choose(&text);
        chosen.set(text);
    };
    field::chips(label, options, Arc::new(is_on), Arc::new(press))
}

fn slider(id: String, control: Memo<Control>, value: Signal<String>, choose: Box<dyn Fn(&str)>) -> AnyView {
    let shown = field::echo(value);
    let bound = move |index: usize| match control.get().input {
        Input::Slider { low, high, step } => [low, high, step][index].to_string(),
        _ => String::new(),
    };
    let slide = move |event| {
        let value = event_target_value(&event);
        choose(&value);
        shown.try_set(value);
    };
    view! {
        <div class="slide">
            <input
                id=id
                type="range"
                min=move || bound(0)
                max=move || bound(1)
                step=move || bound(2)
                prop:value=move || shown.get().replace(',', "")
                on:input=slide
            />
            <span aria-hidden="true">{move || shown.get()}</span>
        </div>
    }
    .into_any()
}

fn file_picker(id: String, loaded: Signal<String>, role: Option<Role>) -> AnyView {
    let pick = move |event| match role {
        Some(role) => {
            host::take_picked(&event).into_iter().for_each(|(name, blob)| files::receive_as(role, name, blob))
        }
        None => files::receive(host::take_picked(&event)),
    };
    let remove = move || {
        let name = Some(loaded.get()).filter(|name| !name.is_empty())?;
        Some(view! {
            <span>{name.clone()}</span>
            {named_button("quiet", "×", format!("Remove {name}"), move || files::remove(name.clone()))}
        })
    };
    view! {
        <div class="actions">
            <span class="button picker">"Choose a file…" <input id=id type="file" on:change=pick /></span>
            {remove}
        </div>
    }
    .into_any()
}
