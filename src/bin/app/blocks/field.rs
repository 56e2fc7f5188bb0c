//! Fields that apply what is typed with no button, and are not overwritten while it is typed.

use std::{cell::Cell, sync::Arc};

use leptos::prelude::*;
use tailgauge::internal::Result;
use web_sys::KeyboardEvent;

use crate::{host, state::app};

/// A pause this long ends a piece of typing.
const PAUSE_MS: f64 = 400.0;

pub type Apply = Arc<dyn Fn(&str) -> Result<()> + Send + Sync>;

/// A number that no earlier call gave.
fn serial() -> u64 {
    thread_local! {
        static LAST: Cell<u64> = const { Cell::new(0) };
    }
    LAST.set(LAST.get() + 1);
    LAST.get()
}

pub fn new_id() -> String {
    format!("field-{}", serial())
}

thread_local! {
    /// The last keystroke in any field.
    static KEYSTROKE: Cell<u64> = const { Cell::new(0) };
}

pub struct TextField {
    pub id: String,
    /// For a field that has no label element.
    pub name: Option<Signal<String>>,
    pub value: Signal<String>,
    pub placeholder: Signal<String>,
    /// The id of a list of suggestions.
    pub list: Option<&'static str>,
    pub kind: &'static str,
    /// Valid text is applied at each keystroke, not after a pause.
    pub is_eager: bool,
    /// Text is applied on Enter or on leaving the field, never after a pause.
    pub waits: bool,
    pub apply: Apply,
}

impl TextField {
    pub fn new(value: Signal<String>, apply: Apply) -> Self {
        let placeholder = Signal::stored(String::new());
        Self {
            id: new_id(),
            name: None,
            value,
            placeholder,
            list: None,
            kind: "text",
            is_eager: false,
            waits: false,
            apply,
        }
    }

    pub fn named(self, name: Signal<String>) -> Self {
        Self { name: Some(name), ..self }
    }

    pub fn on_request(self) -> Self {
        Self { waits: true, ..self }
    }

    pub fn view(self) -> AnyView {
        let Self { id, name, value, placeholder, list, kind, is_eager, waits, apply } = self;
        let draft = Draft::following(value, apply);
        let error_id = format!("{id}-error");
        let described_by = format!("{error_id} {id}-help");
        view! {
            <input
                id=id
                type=kind
                autocomplete="off"
                spellcheck="false"
                list=list
                placeholder=move || placeholder.get()
                aria-label=move || name.map(|name| name.get())
                aria-invalid=move || draft.error.with(Option::is_some).then_some("true")
                aria-describedby=described_by
                prop:value=move || draft.text.get()
                on:input=move |event| if waits { draft.hold(event_target_value(&event)) } else { draft.type_in(event_target_value(&event), is_eager) }
                on:change=move |_| draft.flush()
                on:blur=move |_| draft.finish()
                on:keydown=move |event: KeyboardEvent| if event.key() == "Enter" { draft.finish() }
            />
            {move || draft.error.get().map(|error| view! { <p class="field-error" id=error_id.clone() role="alert">{error}</p> })}
        }
        .into_any()
    }
}

/// A field's own text. Events still arrive while a field is removed, so every read here may fail.
#[derive(Clone, Copy)]
struct Draft {
    text: RwSignal<String>,
    error: RwSignal<Option<String>>,
    is_editing: RwSignal<bool>,
    is_unapplied: StoredValue<bool>,
    apply: StoredValue<Apply>,
}

impl Draft {
    fn following(value: Signal<String>, apply: Apply) -> Self {
        let draft = Self {
            text: RwSignal::new(value.get_untracked()),
            error: RwSignal::default(),
            is_editing: RwSignal::default(),
            is_unapplied: StoredValue::new(false),
            apply: StoredValue::new(apply),
        };
        Effect::new(move |last: Option<(String, u32)>| {
            let now = (value.get(), app().upheavals());
            let (is_new, is_overruled) = last.map_or((false, false), |last| (last.0 != now.0, last.1 != now.1));
            let is_settled = !app().is_out_of_date() && draft.error.with_untracked(Option::is_none);
            if (!draft.is_editing.get() && (is_new || is_settled)) || is_overruled {
                draft.is_editing.update_untracked(|is_editing| *is_editing = false);
                draft.is_unapplied.set_value(false);
                draft.text.set(now.0.clone());
                draft.error.set(None);
            }
            now
        });
        draft
    }

    fn try_apply(self) -> Option<Result<()>> {
        Some(self.apply.try_get_value()?(&self.text.try_get_untracked()?))
    }

    fn type_in(self, text: String, is_eager: bool) {
        let is_blank = text.trim().is_empty();
        self.text.try_set(text);
        self.is_editing.try_set(true);
        self.error.try_set(None);
        let is_applied = is_eager && !is_blank && self.try_apply() == Some(Ok(()));
        self.is_unapplied.try_set_value(!is_applied);
        app().is_typing.set(!is_applied);
        let keystroke = serial();
        KEYSTROKE.set(keystroke);
        host::later(PAUSE_MS, move || {
            if KEYSTROKE.get() == keystroke {
                self.flush();
                app().is_typing.set(false);
            }
        });
    }

    fn hold(self, text: String) {
        self.is_unapplied.try_set_value(!text.trim().is_empty());
        self.text.try_set(text);
        self.is_editing.try_set(true);
        self.error.try_set(None);
    }

    fn flush(self) {
        if self.is_unapplied.try_update_value(std::mem::take) == Some(true) {
            let error = self.try_apply().and_then(Result::err);
            self.error.try_set(error.map(|error| format!("{error} The earlier value still applies.")));
            app().is_typing.set(false);
        }
    }

    fn finish(self) {
        self.flush();
        self.is_editing.try_set(false);
    }
}

/// A copy of `value` for a field to change at once. It follows `value` whenever the answer is current.
pub fn echo(value: Signal<String>) -> RwSignal<String> {
    let echo = RwSignal::new(value.get_untracked());
    Effect::new(move || {
        let value = value.get();
        if !app().is_out_of_date() {
            echo.set(value);
        }
    });
    echo
}

pub fn select(
    id: String,
    options: Signal<Vec<(String, String)>>,
    value: Signal<String>,
    choose: impl Fn(&str) + 'static,
) -> AnyView {
    let chosen = echo(value);
    let choose: Box<dyn Fn(&str)> = Box::new(choose);
    let options = Memo::new(move |_| options.get());
    let option = move |(value, label): (String, String)| {
        let own = value.clone();
        view! { <option value=value prop:selected=move || chosen.with(|chosen| *chosen == own)>{label}</option> }
    };
    let change = move |event| {
        let value = event_target_value(&event);
        choose(&value);
        chosen.try_set(value);
    };
    let help = format!("{id}-help");
    view! {
        <select id=id aria-describedby=help on:change=change>{move || options.get().into_iter().map(option).collect_view()}</select>
    }
    .into_any()
}

/// A field under its label.
pub fn labelled(label: &'static str, field: impl FnOnce(String) -> AnyView) -> AnyView {
    let id = new_id();
    view! { <div class="field"><label for=id.clone()>{label}</label>{field(id)}</div> }.into_any()
}

/// A row of buttons, each pressed or not.
pub fn chips(
    name: Signal<String>,
    options: Signal<Vec<(String, String)>>,
    is_on: Arc<dyn Fn(&str) -> bool + Send + Sync>,
    press: Arc<dyn Fn(&str) + Send + Sync>,
) -> AnyView {
    let options = Memo::new(move |_| options.get());
    let chip = move |(value, label): (String, String)| {
        let (is_on, press, own) = (is_on.clone(), press.clone(), value.clone());
        view! {
            <button type="button" aria-pressed=move || is_on(&own).to_string() on:click=move |_| press(&value)>{label}</button>
        }
    };
    view! {
        <div class="chips" role="group" aria-label=move || name.get()>
            {move || options.get().into_iter().map(&chip).collect_view()}
        </div>
    }
    .into_any()
}
