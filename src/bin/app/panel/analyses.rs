//! The list of a person's analyses: the choice of the one in use, and the dialog that manages them.

use leptos::prelude::*;
use tailgauge::internal::format;
use web_sys::KeyboardEvent;

use crate::{
    host,
    intake::Intake,
    state::App,
    storage::Storage,
    widgets::{Button, Labelled, Select, keyed, paragraph},
    work::{Document, ListEntry, Origin},
};

const TYPED: &str = "typed";
const NEW: &str = "none";
const DIALOG: &str = "analyses";
const LASTING: &str =
    "A browser may clear what it keeps, as Safari does after 7 days without a visit, so Save gives the lasting copy.";

/// Returns the value that stands for the open analysis under "In use".
fn choice(app: App, open: &Document) -> String {
    match (&open.origin, app.sample_of(&open.analysis)) {
        (Some(_), Some(sample)) if open.name.as_ref() == Some(&sample.name) => sample.id,
        (Some(Origin::BuiltIn), None) if open.analysis.inputs.assumptions.is_some() => TYPED.to_owned(),
        _ => open.id.clone(),
    }
}

#[component]
pub fn InUse() -> impl IntoView {
    let intake @ Intake { app, storage, .. } = expect_context();
    let rows = Memo::new(move |_| storage.list());
    let value = Memo::new(move |_| app.with_workspace(|workspace| choice(app, &workspace.open)));
    let options = Signal::derive(move || {
        let passing = app.with_workspace(|workspace| {
            let open = Some(&workspace.open).filter(|open| !open.is_own() && open.id == value.get())?;
            let source = if matches!(open.origin, Some(Origin::Link(_))) { "Link: " } else { "" };
            Some((open.id.clone(), format!("{source}{}", open.title())))
        });
        let own = rows.get().into_iter().filter(|row| row.summary.is_ok()).map(|row| (row.id, row.name));
        let samples = app.samples.get().into_iter().map(|sample| (sample.id, format!("Sample: {}", sample.name)));
        let typed = (TYPED.to_owned(), "Type in volatilities".to_owned());
        passing
            .into_iter()
            .chain(own)
            .chain(samples)
            .chain([typed, (NEW.to_owned(), "New, empty analysis".to_owned())])
            .collect()
    });
    let choose = move |id: &str| match id {
        TYPED => intake.type_assumptions(),
        NEW => intake.attempt(intake.open(Document::blank())),
        _ if app.peek(|open| open.id == id) => {}
        _ if rows.with_untracked(|rows| rows.iter().any(|row| row.id == id)) => intake.open_stored(id.to_owned()),
        _ => intake.open_sample(id.to_owned()),
    };
    let manage = move || {
        let count = rows.with(Vec::len);
        (count > 0).then(|| view! { <Button class="link" label=format!("My analyses ({})", format::count(count)) press=show_list /> })
    };
    view! {
        <div class="in-use">
            <Labelled label="In use" let:id><Select id options value=value.into() choose /></Labelled>
            {manage}
        </div>
        <AnalysesDialog rows />
    }
}

pub fn show_list() {
    host::show_dialog(DIALOG);
}

fn close() {
    host::close_dialog(DIALOG);
}

#[component]
fn AnalysesDialog(rows: Memo<Vec<ListEntry>>) -> impl IntoView {
    let (app, is_open) = (expect_context::<App>(), RwSignal::new(false));
    // The rows are built only while they can be seen, and hold their order meanwhile.
    let content = move || {
        let order: Vec<String> = rows.get_untracked().into_iter().map(|row| row.id).collect();
        let steady = Signal::derive(move || {
            let mut rows = rows.get();
            rows.sort_by_key(|row| order.iter().position(|id| *id == row.id));
            rows
        });
        let row = |id: &str, entry| view! { <AnalysisRow id=id.to_owned() entry /> }.into_any();
        view! { <ul class="analyses">{keyed(steady, |row| row.id.clone(), row)}</ul> }
    };
    // An error would otherwise lie behind the dialog.
    let failure = move || {
        app.notice.get().filter(|notice| notice.is_error).map(|notice| paragraph("call-out warning", &notice.text))
    };
    view! {
        <dialog id=DIALOG tabindex="-1" aria-labelledby="analyses-title" on:focusin=move |_| if !is_open.get_untracked() { is_open.set(true) } on:close=move |_| is_open.set(false)>
            <h2 id="analyses-title">"My analyses"</h2>
            {move || is_open.get().then(|| untrack(content))}
            {move || (is_open.get() && rows.with(Vec::is_empty)).then(|| paragraph("", "There are none. Drop a file or change a sample to start one."))}
            {move || is_open.get().then(failure)}
            {move || is_open.get().then(|| paragraph("muted", &format!("Each stays here until you delete it. {LASTING}")))}
            <div class="actions"><Button class="quiet" label="Close" press=close /></div>
        </dialog>
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Plain,
    Renaming,
    Deleting,
}

#[component]
fn AnalysisRow(id: String, entry: Memo<ListEntry>) -> impl IntoView {
    let intake @ Intake { app, .. } = expect_context();
    let (id, mode) = (StoredValue::new(id), RwSignal::new(Mode::Plain));
    let is_in_use = Memo::new(move |_| app.with_workspace(|workspace| id.with_value(|id| workspace.open.id == *id)));
    let detail = move || match entry.get() {
        ListEntry { summary: Err(reason), .. } => format!("{reason}. It is left as it is."),
        ListEntry { summary: Ok(summary), changed_at: 0.0, .. } => summary,
        ListEntry { summary: Ok(summary), changed_at, .. } => {
            format!("{summary} · changed {}", host::local_time(changed_at))
        }
    };
    let enter = move |wanted: Mode| {
        mode.set(wanted);
        host::focus(format!("row-{}", id.get_value()));
    };
    let actions = move || {
        let (name, is_readable) = entry.with(|row| (row.name.clone(), row.summary.is_ok()));
        let action = |label: &str, press: Box<dyn Fn()>| view! { <Button class="quiet" label name=format!("{label} {name}") press /> };
        let open = move || {
            intake.open_stored(id.get_value());
            close();
        };
        match mode.get() {
            Mode::Plain => view! {
                {(is_readable && !is_in_use.get()).then(|| action("Open", Box::new(open)))}
                {is_readable.then(|| action("Rename", Box::new(move || enter(Mode::Renaming))))}
                {is_readable.then(|| action("Duplicate", Box::new(move || intake.duplicate(id.get_value()))))}
                {action("Delete", Box::new(move || enter(Mode::Deleting)))}
            }
            .into_any(),
            Mode::Renaming => view! { <Renaming id name done=move || enter(Mode::Plain) /> }.into_any(),
            Mode::Deleting => view! {
                <span>"This cannot be undone."</span>
                <Button class="danger" label="Delete for good" press=move || {
                    intake.delete(id.get_value());
                    host::focus(DIALOG);
                } />
                <Button class="quiet" label="Keep it" press=move || enter(Mode::Plain) />
            }
            .into_any(),
        }
    };
    view! {
        <li>
            <p>
                <strong>{move || entry.get().name}</strong>
                {move || is_in_use.get().then(|| view! { " " <span class="badge">"In use"</span> })}
            </p>
            <p class="muted">{detail}</p>
            <div class="actions" tabindex="-1" id=move || (mode.get() != Mode::Renaming).then(|| format!("row-{}", id.get_value()))>{actions}</div>
        </li>
    }
}

#[component]
fn Renaming(id: StoredValue<String>, name: String, done: impl Fn() + Copy + 'static) -> impl IntoView {
    let (intake, text) = (expect_context::<Intake>(), RwSignal::new(name.clone()));
    let apply = move || {
        intake.rename(id.get_value(), &text.get_untracked());
        done();
    };
    let select = |event: web_sys::FocusEvent| event_target::<web_sys::HtmlInputElement>(&event).select();
    view! {
        <input
            id=format!("row-{}", id.get_value())
            type="text"
            aria-label="New name"
            maxlength="120"
            value=name
            on:focus=select
            on:input=move |event| text.set(event_target_value(&event))
            on:keydown=move |event: KeyboardEvent| if event.key() == "Enter" { apply() }
        />
        <Button label="Rename" press=apply />
        <Button class="quiet" label="Cancel" press=done />
    }
}

/// Says what the browser keeps, and offers to forget it.
#[component]
pub fn StorageNote() -> impl IntoView {
    let (intake, storage, is_asking) = (expect_context::<Intake>(), expect_context::<Storage>(), RwSignal::new(false));
    let needs_consent = Memo::new(move |_| storage.needs_consent());
    let promise = move || {
        if !needs_consent.get() {
            let text =
                format!("Nothing leaves this browser. Your analyses are kept here for your next visit. {LASTING}");
            return paragraph("muted", &text);
        }
        view! {
            <p class="muted">"Nothing leaves this browser. Opened from disk, the page keeps nothing unless you agree, as any other HTML file that you open could read it."</p>
            <Button class="link" label="Keep my work anyway" press=move || storage.give_consent() />
        }
        .into_any()
    };
    let forget = move || {
        is_asking.set(false);
        intake.forget();
    };
    let question = move || {
        view! {
            <p>"Delete every analysis that this browser keeps? This cannot be undone."</p>
            <div class="actions"><Button class="danger" label="Delete them all" press=forget /> <Button class="quiet" label="Keep them" press=move || is_asking.set(false) /></div>
        }
    };
    view! {
        <section class="keeping">
            {promise}
            <Button class="link" label="Forget my data" press=move || is_asking.set(true) />
            {move || is_asking.get().then(question)}
        </section>
    }
}
