//! Fields that apply what is typed with no button, and are not overwritten while it is typed.

use std::sync::atomic::{AtomicU64, Ordering};

use leptos::prelude::*;
use tailgauge::internal::Result;
use web_sys::KeyboardEvent;

use super::handler::{Apply, TextHandler};
use crate::{host, state::App};

/// A pause this long ends a piece of typing.
const PAUSE_MS: f64 = 400.0;

/// Each option is a value with its label.
type Options = Signal<Vec<(String, String)>>;

pub fn fixed_options(options: &[(&str, &str)]) -> Options {
    Signal::stored(options.iter().map(|(value, label)| ((*value).to_owned(), (*label).to_owned())).collect())
}

/// Returns an id that no other element has.
pub fn new_id() -> String {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    format!("field-{}", NEXT.fetch_add(1, Ordering::Relaxed))
}

/// The timing says when typed text is applied, besides on Enter and on leaving the field.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Timing {
    #[default]
    AfterPause,
    /// Valid text is applied at each keystroke.
    AtOnce,
    /// Nothing is applied while the person is still in the field.
    OnLeaving,
}

/// Shows a text field. It needs a `name` if it has no label element, and `list` is the id of its suggestions.
#[component]
pub fn TextField(
    #[prop(default = new_id())] id: String,
    #[prop(optional, into)] name: Option<Signal<String>>,
    #[prop(optional)] value: Signal<String>,
    #[prop(optional, into)] placeholder: Signal<String>,
    #[prop(optional_no_strip, into)] list: Option<&'static str>,
    #[prop(default = "text")] kind: &'static str,
    #[prop(optional)] timing: Timing,
    #[prop(into)] apply: Apply,
) -> impl IntoView {
    let draft = Draft::following(expect_context(), value, apply);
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
            on:input=move |event| draft.type_in(event_target_value(&event), timing)
            on:change=move |_| draft.flush()
            on:blur=move |_| draft.finish()
            on:keydown=move |event: KeyboardEvent| if event.key() == "Enter" { draft.finish() }
        />
        {move || draft.error.get().map(|error| view! { <p class="field-error" id=error_id.clone() role="alert">{error}</p> })}
    }
}

/// A draft is a field's own text. Events still arrive while a field is removed, so every read here may fail.
#[derive(Clone, Copy)]
struct Draft {
    app: App,
    text: RwSignal<String>,
    error: RwSignal<Option<String>>,
    is_editing: RwSignal<bool>,
    is_unapplied: StoredValue<bool>,
    apply: StoredValue<Apply>,
}

impl Draft {
    fn following(app: App, value: Signal<String>, apply: Apply) -> Self {
        let draft = Self {
            app,
            text: RwSignal::new(value.get_untracked()),
            error: RwSignal::default(),
            is_editing: RwSignal::default(),
            is_unapplied: StoredValue::new(false),
            apply: StoredValue::new(apply),
        };
        Effect::new(move |last: Option<(String, u32)>| {
            let now = (value.get(), app.field_resets());
            let (is_new, is_overruled) = last.map_or((false, false), |last| (last.0 != now.0, last.1 != now.1));
            let is_settled = !app.is_out_of_date() && draft.error.with_untracked(Option::is_none);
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
        Some(self.apply.try_get_value()?.run(&self.text.try_get_untracked()?))
    }

    fn type_in(self, text: String, timing: Timing) {
        let (app, is_blank) = (self.app, text.trim().is_empty());
        self.text.try_set(text);
        self.is_editing.try_set(true);
        self.error.try_set(None);
        if timing == Timing::OnLeaving {
            self.is_unapplied.try_set_value(!is_blank);
            return;
        }
        let is_applied = timing == Timing::AtOnce && !is_blank && self.try_apply() == Some(Ok(()));
        self.is_unapplied.try_set_value(!is_applied);
        app.is_typing.set(!is_applied);
        let keystroke = app.keystrokes.get_value() + 1;
        app.keystrokes.set_value(keystroke);
        host::later(PAUSE_MS, move || {
            if app.keystrokes.get_value() == keystroke {
                self.flush();
                app.is_typing.set(false);
            }
        });
    }

    fn flush(self) {
        if self.is_unapplied.try_update_value(std::mem::take) == Some(true) {
            let error = self.try_apply().and_then(Result::err);
            self.error.try_set(error.map(|error| format!("{error} The earlier value still applies.")));
            self.app.is_typing.set(false);
        }
    }

    fn finish(self) {
        self.flush();
        self.is_editing.try_set(false);
    }
}

/// Returns a copy of `value` for a field to change at once. It follows `value` whenever the answer is current.
pub fn local_copy(value: Signal<String>) -> RwSignal<String> {
    let (app, copy) = (expect_context::<App>(), RwSignal::new(value.get_untracked()));
    Effect::new(move || {
        let value = value.get();
        if !app.is_out_of_date() {
            copy.set(value);
        }
    });
    copy
}

#[component]
pub fn Select(id: String, options: Options, value: Signal<String>, #[prop(into)] choose: TextHandler) -> impl IntoView {
    let chosen = local_copy(value);
    let options = Memo::new(move |_| options.get());
    let option = move |(value, label): (String, String)| {
        let own = value.clone();
        view! { <option value=value prop:selected=move || chosen.with(|chosen| *chosen == own)>{label}</option> }
    };
    let change = move |event| {
        let value = event_target_value(&event);
        choose.run(&value);
        chosen.try_set(value);
    };
    let help = format!("{id}-help");
    view! {
        <select id=id aria-describedby=help on:change=change>{move || options.get().into_iter().map(option).collect_view()}</select>
    }
}

/// Shows a label over a field, which is given the id that joins the two.
#[component]
pub fn Labelled<V: IntoView + 'static>(label: &'static str, children: impl FnOnce(String) -> V) -> impl IntoView {
    let id = new_id();
    view! { <div class="field"><label for=id.clone()>{label}</label>{children(id)}</div> }
}

/// Shows a row of buttons, each pressed or not.
#[component]
pub fn Chips(
    #[prop(into)] name: Signal<String>,
    options: Options,
    #[prop(into)] is_on: TextHandler<bool>,
    #[prop(into)] press: TextHandler,
) -> impl IntoView {
    let options = Memo::new(move |_| options.get());
    let chip = move |(value, label): (String, String)| {
        let (is_on, press, own) = (is_on.clone(), press.clone(), value.clone());
        view! {
            <button type="button" aria-pressed=move || is_on.run(&own).to_string() on:click=move |_| press.run(&value)>{label}</button>
        }
    };
    view! {
        <div class="chips" role="group" aria-label=move || name.get()>
            {move || options.get().into_iter().map(&chip).collect_view()}
        </div>
    }
}
