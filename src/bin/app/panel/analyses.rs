//! The list of a person's analyses: the choice of the one in use, and the dialog that manages them.

use leptos::prelude::*;
use tailgauge::internal::format;
use web_sys::KeyboardEvent;

use crate::{
    blocks::{button, field, keyed::keyed, named_button, paragraph},
    host,
    intake::{analyses, samples},
    state::app,
    storage,
    work::{Desk, Listed, Origin},
};
use crate::{intake, work::Document};

const TYPED: &str = "typed";
const NEW: &str = "none";
const DIALOG: &str = "analyses";
const LASTING: &str =
    "A browser may clear what it keeps, as Safari does after 7 days without a visit, so Save gives the lasting copy.";

/// What stands for the open analysis under "In use".
fn choice(desk: &Desk) -> String {
    let analysis = &desk.open.analysis;
    let sample = app().sample_of(analysis);
    match (&desk.open.origin, sample) {
        (Some(_), Some(sample)) if desk.open.name.as_ref() == Some(&sample.name) => sample.id,
        (Some(Origin::BuiltIn), None) if analysis.inputs.assumptions.is_some() => TYPED.to_owned(),
        _ => desk.open.id.clone(),
    }
}

pub fn in_use() -> AnyView {
    let app = app();
    let (rows, value) = (Memo::new(|_| storage::list()), Memo::new(move |_| app.with_desk(choice)));
    let options = Signal::derive(move || {
        let passing = app.with_desk(|desk| {
            let open = Some(&desk.open).filter(|open| !open.is_own() && open.id == value.get())?;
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
        TYPED => samples::type_assumptions(),
        NEW => intake::attempt(intake::open(Document::blank())),
        _ if app.peek(|desk| desk.open.id == id) => {}
        _ if rows.with_untracked(|rows| rows.iter().any(|row| row.id == id)) => analyses::open(id.to_owned()),
        _ => samples::open(id.to_owned()),
    };
    let manage = move || {
        let count = rows.with(Vec::len);
        (count > 0).then(|| button("link", format!("My analyses ({})", format::count(count)), show_list))
    };
    view! {
        <div class="in-use">
            {field::labelled("In use", |id| field::select(id, options, value.into(), choose))}
            {manage}
        </div>
        {dialog(rows)}
    }
    .into_any()
}

pub fn show_list() {
    host::dialog(DIALOG).map(|dialog| dialog.show_modal());
}

fn close() {
    host::dialog(DIALOG).inspect(|dialog| dialog.close());
}

fn dialog(rows: Memo<Vec<Listed>>) -> AnyView {
    let is_open = RwSignal::new(false);
    // The rows are built only while they can be seen, and hold their order meanwhile.
    let content = move || {
        let order: Vec<String> = rows.get_untracked().into_iter().map(|row| row.id).collect();
        let steady = Signal::derive(move || {
            let mut rows = rows.get();
            rows.sort_by_key(|row| order.iter().position(|id| *id == row.id));
            rows
        });
        view! { <ul class="analyses">{keyed(steady, |row| row.id.clone(), |id, listed| row(id.to_owned(), listed))}</ul> }
    };
    // An error would otherwise lie behind the dialog.
    let failure = || {
        app().notice.get().filter(|notice| notice.is_error).map(|notice| paragraph("call-out warning", &notice.text))
    };
    view! {
        <dialog id=DIALOG tabindex="-1" aria-labelledby="analyses-title" on:focusin=move |_| if !is_open.get_untracked() { is_open.set(true) } on:close=move |_| is_open.set(false)>
            <h2 id="analyses-title">"My analyses"</h2>
            {move || is_open.get().then(|| untrack(content))}
            {move || (is_open.get() && rows.with(Vec::is_empty)).then(|| paragraph("", "There are none. Drop a file or change a sample to start one."))}
            {move || is_open.get().then(failure)}
            {move || is_open.get().then(|| paragraph("muted", &format!("Each stays here until you delete it. {LASTING}")))}
            <div class="actions">{button("quiet", "Close", close)}</div>
        </dialog>
    }
    .into_any()
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Plain,
    Renaming,
    Deleting,
}

fn row(id: String, listed: Memo<Listed>) -> AnyView {
    let (id, mode) = (StoredValue::new(id), RwSignal::new(Mode::Plain));
    let is_in_use = Memo::new(move |_| app().with_desk(|desk| id.with_value(|id| desk.open.id == *id)));
    let detail = move || match listed.get() {
        Listed { summary: Err(reason), .. } => format!("{reason}. It is left as it is."),
        Listed { summary: Ok(summary), changed_at: 0.0, .. } => summary,
        Listed { summary: Ok(summary), changed_at, .. } => {
            format!("{summary} · changed {}", host::local_time(changed_at))
        }
    };
    let enter = move |wanted: Mode| {
        mode.set(wanted);
        host::focus(format!("row-{}", id.get_value()));
    };
    let actions = move || {
        let (name, is_readable) = listed.with(|row| (row.name.clone(), row.summary.is_ok()));
        let action = |label: &str, press: Box<dyn Fn()>| named_button("quiet", label, format!("{label} {name}"), press);
        let open = move || {
            analyses::open(id.get_value());
            close();
        };
        match mode.get() {
            Mode::Plain => view! {
                {(is_readable && !is_in_use.get()).then(|| action("Open", Box::new(open)))}
                {is_readable.then(|| action("Rename", Box::new(move || enter(Mode::Renaming))))}
                {is_readable.then(|| action("Duplicate", Box::new(move || analyses::duplicate(id.get_value()))))}
                {action("Delete", Box::new(move || enter(Mode::Deleting)))}
            }
            .into_any(),
            Mode::Renaming => renaming(id.get_value(), name, move || enter(Mode::Plain)),
            Mode::Deleting => view! {
                <span>"This cannot be undone."</span>
                {button("danger", "Delete for good", move || {
                    analyses::delete(id.get_value());
                    host::focus(DIALOG);
                })}
                {button("quiet", "Keep it", move || enter(Mode::Plain))}
            }
            .into_any(),
        }
    };
    view! {
        <li>
            <p>
                <strong>{move || listed.get().name}</strong>
                {move || is_in_use.get().then(|| view! { " " <span class="badge">"In use"</span> })}
            </p>
            <p class="muted">{detail}</p>
            <div class="actions" tabindex="-1" id=move || (mode.get() != Mode::Renaming).then(|| format!("row-{}", id.get_value()))>{actions}</div>
        </li>
    }
    .into_any()
}

fn renaming(id: String, name: String, done: impl Fn() + Copy + 'static) -> AnyView {
    let (field, id, text) = (format!("row-{id}"), StoredValue::new(id), RwSignal::new(name.clone()));
    let apply = move || {
        analyses::rename(id.get_value(), &text.get_untracked());
        done();
    };
    let select = |event: web_sys::FocusEvent| event_target::<web_sys::HtmlInputElement>(&event).select();
    view! {
        <input
            id=field
            type="text"
            aria-label="New name"
            maxlength="120"
            value=name
            on:focus=select
            on:input=move |event| text.set(event_target_value(&event))
            on:keydown=move |event: KeyboardEvent| if event.key() == "Enter" { apply() }
        />
        {button("", "Rename", apply)}
        {button("quiet", "Cancel", done)}
    }
    .into_any()
}

/// The foot of the panel: what is kept, and how to be rid of it.
pub fn keeping() -> AnyView {
    let is_asking = RwSignal::new(false);
    let needs_consent = Memo::new(|_| storage::needs_consent());
    let promise = move || {
        match needs_consent.get() {
        true => view! {
            {paragraph("muted", "Nothing leaves this browser. Opened from disk, the page keeps nothing unless you agree, as any other HTML file that you open could read it.")}
            {button("link", "Keep my work anyway", storage::agree)}
        }
        .into_any(),
        false => paragraph("muted", &format!("Nothing leaves this browser. Your analyses are kept here for your next visit. {LASTING}")),
    }
    };
    let forget = move || {
        is_asking.set(false);
        analyses::forget();
    };
    let question = move || {
        view! {
            <p>"Delete every analysis that this browser keeps? This cannot be undone."</p>
            <div class="actions">{button("danger", "Delete them all", forget)} {button("quiet", "Keep them", move || is_asking.set(false))}</div>
        }
    };
    view! {
        <section class="keeping">
            {promise}
            {button("link", "Forget my data", move || is_asking.set(true))}
            {move || is_asking.get().then(question)}
        </section>
    }
    .into_any()
}
