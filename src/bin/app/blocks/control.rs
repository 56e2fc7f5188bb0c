//! The engine's controls as labelled fields.

use leptos::prelude::*;
use tailgauge::internal::{Control, Input, Inputs, Role, Settings};

use crate::{
    host,
    intake::Intake,
    state::{App, Notice},
    widgets::{Apply, Chips, RemoveButton, Select, TextField, TextHandler, Timing, keyed, local_copy, new_id, numbers},
};

/// The list of all series' names has this id.
pub const SERIES_LIST: &str = "series-names";
/// These terms of a position name a series.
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

/// Shows controls, which change settings or the overrides of a file. With `setter`, each goes to what that makes of its key.
#[component]
pub fn Controls(
    controls: Signal<Vec<Control>>,
    #[prop(optional, into)] setter: Option<TextHandler<Apply>>,
) -> impl IntoView {
    let intake = expect_context::<Intake>();
    let apply = move |Control { key, file, .. }| match (&setter, file) {
        (Some(setter), _) => setter.run(&key),
        (None, None) => Apply::from(move |text: &str| intake.app.set(&key, text)),
        (None, Some(file)) => Apply::from(move |text: &str| {
            intake.set_overrides(file.clone(), Settings::from([(key.clone(), text.trim().to_owned())]));
            Ok(())
        }),
    };
    keyed(
        controls,
        |control| format!("{} {} {}", kind(&control.input), control.key, control.file.as_deref().unwrap_or_default()),
        move |_, control| view! { <ControlField control apply=apply(control.get_untracked()) /> }.into_any(),
    )
}

#[component]
fn ControlField(control: Memo<Control>, apply: Apply) -> impl IntoView {
    let app = expect_context::<App>();
    let text =
        move |pick: fn(&Control) -> &str| Signal::derive(move || control.with(|control| pick(control).to_owned()));
    let (label, value, help) = (text(|one| &one.label), text(|one| &one.value), text(|one| &one.help));
    let options = Signal::derive(move || match control.get().input {
        Input::Select(options) | Input::Toggles(options) => options,
        _ => Vec::new(),
    });
    let (id, Control { key, input, file, .. }) = (new_id(), control.get_untracked());
    let (given, is_name) = (apply.clone(), SERIES_TERMS.contains(&key.as_str()));
    // A list such as the columns of a file has commas of its own.
    let is_number = !is_name
        && file.is_none()
        && !["column", "group", "curve", "scenario.", Inputs::NEW_SCENARIO].iter().any(|start| key.starts_with(start));
    let typed = move |text: &str| given.run(&if is_number { numbers::for_engine(text) } else { text.to_owned() });
    let shown = Signal::derive(move || if is_number { numbers::for_field(&value.get()) } else { value.get() });
    let choose = move |text: &str| apply.run(text).unwrap_or_else(|error| app.notify(Notice::error(error)));
    let placeholder = text(|one| if let Input::Text { placeholder } = &one.input { placeholder } else { "" });
    let timing = match key.as_str() {
        "confidence" | "horizon" => Timing::AtOnce,
        _ if key.starts_with(Inputs::NEW_SCENARIO) => Timing::OnLeaving,
        _ => Timing::AfterPause,
    };
    let field = match input {
        Input::Select(_) => view! { <Select id=id.clone() options value choose /> }.into_any(),
        Input::Toggles(_) => view! { <Toggles label options value choose /> }.into_any(),
        Input::Slider { .. } => view! { <Slider id=id.clone() control value choose /> }.into_any(),
        Input::File(role) => view! { <FilePicker id=id.clone() loaded=value role /> }.into_any(),
        Input::Date | Input::Text { .. } => {
            let (list, kind) = (is_name.then_some(SERIES_LIST), kind(&input));
            view! { <TextField id=id.clone() value=shown placeholder list kind timing apply=typed /> }.into_any()
        }
    };
    let labelled = (!matches!(input, Input::Toggles(_))).then(|| id.clone());
    view! {
        <div class=format!("field {}", kind(&input)) data-key=key>
            <label for=labelled>{move || label.get()}</label>
            {field}
            <p class="help" id=format!("{id}-help")>{move || help.get()}</p>
        </div>
    }
}

#[component]
fn Toggles(
    label: Signal<String>,
    options: Signal<Vec<(String, String)>>,
    value: Signal<String>,
    #[prop(into)] choose: TextHandler,
) -> impl IntoView {
    let chosen = local_copy(value);
    let is_on = move |value: &str| chosen.with(|chosen| chosen.split(',').any(|one| one.trim() == value));
    let press = move |pressed: &str| {
        let values = options.get_untracked().into_iter().map(|(value, _)| value);
        let text = values.filter(|value| untrack(|| is_on(value)) != (value == pressed)).collect::<Vec<_>>().join(",");
        choose.run(&text);
        chosen.set(text);
    };
    view! { <Chips name=label options is_on press /> }
}

#[component]
fn Slider(
    id: String,
    control: Memo<Control>,
    value: Signal<String>,
    #[prop(into)] choose: TextHandler,
) -> impl IntoView {
    let shown = local_copy(value);
    let bound = move |index: usize| match control.get().input {
        Input::Slider { low, high, step } => [low, high, step][index].to_string(),
        _ => String::new(),
    };
    let slide = move |event| {
        let value = event_target_value(&event);
        choose.run(&value);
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
}

#[component]
fn FilePicker(id: String, loaded: Signal<String>, role: Option<Role>) -> impl IntoView {
    let intake = expect_context::<Intake>();
    let pick = move |event| match role {
        Some(role) => {
            host::take_picked(&event).into_iter().for_each(|(name, blob)| intake.receive_as(role, name, blob))
        }
        None => intake.receive(host::take_picked(&event)),
    };
    let remove = move || {
        let name = Some(loaded.get()).filter(|name| !name.is_empty())?;
        Some(view! {
            <span>{name.clone()}</span>
            <RemoveButton what=name.clone() press=move || intake.remove_file(name.clone()) />
        })
    };
    view! {
        <div class="actions">
            <span class="button picker">"Choose a file…" <input id=id type="file" on:change=pick /></span>
            {remove}
        </div>
    }
}
