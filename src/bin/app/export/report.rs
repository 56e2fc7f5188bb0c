//! The report: one HTML file with no script and no outside part, drawn by the page's own renderer.

use leptos::{mount::mount_to, prelude::*};
use tailgauge::internal::{Block, Cell, Control, Frame, Input, Section, Size, Table, View, format};
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;

use crate::blocks::{button, named_button, paragraph};
use crate::{
    blocks::{self, Medium},
    engine::{self, Gathered},
    host,
    state::{Notice, app, tab},
};
use leptos::html::Dialog;
use std::cell::RefCell;
use tailgauge::internal::{REPORT_COMMENT, REPORT_TITLE, Setting};

const HEAD: &str = "<!doctype html><html lang=\"en-GB\" data-theme=\"light\"><meta charset=\"utf-8\">\
    <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">\
    <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"><title>Tailgauge risk report</title>";

/// What can follow the report. The first stands for the holdings and settings, which are no tab.
const APPENDICES: [(View, &str); 7] = [
    (View::Report, "Holdings and settings"),
    (View::Compare, "Every method"),
    (View::Portfolio, "The Portfolio tab"),
    (View::Stress, "The Stress tab"),
    (View::Backtest, "Every method's backtest (slow)"),
    (View::Diagnostics, "Diagnostics"),
    (View::Data, "How the files were read"),
];
/// So that the first page holds the summary whatever is typed.
const LONGEST_TITLE: usize = 80;
const LONGEST_COMMENT: usize = 400;

thread_local! {
    static CHOSEN: RefCell<Vec<View>> = RefCell::default();
}

fn setting(setting: &Setting) -> String {
    app().peek(|desk| setting.text(&desk.open.analysis.inputs.settings).to_owned())
}

pub fn report_button() -> AnyView {
    let (dialog, title, comment) =
        (NodeRef::<Dialog>::new(), RwSignal::new(String::new()), RwSignal::new(String::new()));
    let open = move || {
        title.set(setting(&REPORT_TITLE));
        comment.set(setting(&REPORT_COMMENT));
        dialog.get_untracked().map(|dialog| dialog.show_modal());
    };
    let close = move || dialog.get_untracked().iter().for_each(|dialog| dialog.close());
    // Kept however the dialog is closed, as they are a person's writing.
    let keep = move || {
        app().edit("", &|inputs| {
            for (setting, text) in [(REPORT_TITLE, title.get_untracked()), (REPORT_COMMENT, comment.get_untracked())] {
                drop(inputs.set(setting.key, if text == setting.default { "" } else { &text }));
            }
        });
    };
    let make = move || {
        keep();
        close();
        let appended = APPENDICES[1..]
            .iter()
            .map(|(view, _)| *view)
            .filter(|view| CHOSEN.with_borrow(|chosen| chosen.contains(view)));
        engine::gather(&[View::Report].into_iter().chain(appended).collect::<Vec<_>>(), write);
    };
    let appendix = |(view, label): (View, &'static str)| {
        let choose = move |event| {
            CHOSEN.with_borrow_mut(|chosen| {
                chosen.retain(|other| *other != view);
                chosen.extend(event_target_checked(&event).then_some(view));
            });
        };
        view! { <label class="check"><input type="checkbox" on:change=choose />{label}</label> }
    };
    view! {
        {named_button("quiet", "Report", "Make a report", open)}
        <dialog node_ref=dialog aria-labelledby="report-heading" on:close=move |_: web_sys::Event| keep()>
            <h2 id="report-heading">"A report to print"</h2>
            <p class="muted">"Four pages at most, of which the first stands alone. Appendices add more."</p>
            <label for="report-title">"Title"</label>
            <input id="report-title" type="text" maxlength=LONGEST_TITLE prop:value=move || title.get() on:input=move |event| title.set(event_target_value(&event)) />
            <label for="report-comment">"Comment"</label>
            <textarea id="report-comment" rows="3" maxlength=LONGEST_COMMENT prop:value=move || comment.get() on:input=move |event| comment.set(event_target_value(&event))></textarea>
            <fieldset><legend>"Appendices"</legend>{APPENDICES.map(appendix).into_iter().collect_view()}</fieldset>
            <div class="actions">{button("primary", "Download the report", make)} {button("quiet", "Close", close)}</div>
        </dialog>
    }
    .into_any()
}

fn write(mut views: Gathered) {
    let (_, main) = views.remove(0);
    if let [Section { blocks, .. }] = &main[..]
        && let [Block::Problem(error)] = &blocks[..]
    {
        return Notice::error(format!("There is no result to report yet. {error}")).show();
    }
    let Ok(root) = document().create_element("main").map(JsCast::unchecked_into::<HtmlElement>) else { return };
    let today = String::from(js_sys::Date::new_0().to_iso_string());
    let byline = format!(
        "{} · made on {} by Tailgauge {}",
        app().peek(|desk| desk.open.title()),
        &today[..10],
        env!("CARGO_PKG_VERSION")
    );
    let mut parts: Vec<_> = views.into_iter().map(|(view, sections)| (tab(view).3, sections)).collect();
    if CHOSEN.with_borrow(|chosen| chosen.contains(&View::Report)) {
        parts.insert(0, ("What went in?", app().frame.with_untracked(inputs)));
    }
    let printed = |mut sections: Vec<Section>| {
        sections.retain(|section| section.blocks.iter().any(blocks::is_printed));
        blocks::sections(Signal::stored(sections), Medium::Paper)
    };
    let named = |(letter, (title, _)): (char, &(&str, _))| format!("{letter}. {title}");
    let titles: Vec<String> = ('A'..).zip(&parts).map(named).collect();
    let contents = (!titles.is_empty()).then(|| format!("Appendices: {}", titles.join(" ")));
    let part = move |(title, (_, sections)): (String, (&str, Vec<Section>))| view! { <h2>{format!("Appendix {title}")}</h2> {printed(sections)} };
    let (title, comment) =
        (setting(&REPORT_TITLE), Some(setting(&REPORT_COMMENT)).filter(|comment| !comment.is_empty()));
    let (front, behind) =
        main.into_iter().partition(|section| section.id == "answer" || section.id.starts_with("summary-"));
    let mounted = mount_to(root.clone(), move || {
        view! {
            <div class="front">
                <h1>{title}</h1>
                {paragraph("muted", &byline)}
                {comment.map(|comment| paragraph("comment", &comment))}
                {printed(front)}
                {contents.map(|contents| paragraph("muted contents", &contents))}
            </div>
            <div class="behind">{printed(behind)}</div>
            {titles.into_iter().zip(parts).map(part).collect_view()}
        }
        .into_any()
    });
    let page = format!(
        "{HEAD}<style>{}</style><body class=\"report\">{}</body></html>",
        host::style_text(),
        root.outer_html()
    );
    drop(mounted);
    host::download("tailgauge-report.html", &host::blob(page), "text/html");
    Notice::info("The report is in your downloads. Open it and print it to make a PDF.").show();
}

fn inputs(frame: &Frame) -> Vec<Section> {
    // A broker's file has many other columns, account numbers among them.
    let is_term = |key: &str| {
        ["type", "series", "treat-as"].contains(&key)
            || frame.instruments.iter().flat_map(|form| &form.terms).any(|term| term.key == key)
    };
    let holding = |(index, held): (usize, &tailgauge::internal::Position)| {
        let size = match held.size {
            Size::Units(units) => format!("{} units", format::trimmed(units, 6)),
            Size::Value(value) => format!("worth {}", format::money(value)),
            Size::Weight(weight) => format!("{} weight", format::level(weight)),
        };
        let terms = held.terms.iter().filter(|(key, _)| is_term(key)).map(|(key, value)| format!("{key} {value}"));
        let value = frame.valuations.get(index).and_then(|valued| valued.value).map_or_else(Cell::missing, Cell::money);
        vec![Cell::text(&held.name), Cell::text(size), value, Cell::text(terms.collect::<Vec<_>>().join(", "))]
    };
    let holdings = frame.holdings.iter().enumerate().map(holding).collect();
    let controls = frame.choices.iter().chain(frame.folds.iter().flat_map(|(_, controls)| controls));
    let settings =
        controls.filter_map(|control| Some(vec![Cell::text(&control.label), Cell::text(in_force(control)?)]));
    let series = frame.series.iter().map(|one| [&one.name, &one.file, &one.description].map(Cell::text).to_vec());
    let mut tables = vec![
        Table::new("Holdings", &["Holding", "Size", "Value", "Terms"], holdings),
        Table::new("Settings and conventions", &["Setting", "Value"], settings.collect()),
        Table::new("Series", &["Series", "File", "Read as"], series.collect()),
    ];
    tables.extend(typed_assumptions());
    let section = |table: Table| Section::new(table.title.clone(), table.title.clone(), vec![Block::Table(table)]);
    tables.into_iter().map(section).collect()
}

fn typed_assumptions() -> Option<Table> {
    let typed = app().analysis().inputs.assumptions?;
    let mut headings = vec!["Asset", "Price", if typed.is_annual { "Volatility a year" } else { "Volatility a day" }];
    headings.extend(typed.assets.iter().map(|asset| asset.name.as_str()));
    let rows = typed.assets.iter().zip(&typed.correlations).map(|(asset, correlations)| {
        let own = [Cell::text(&asset.name), Cell::money(asset.price), Cell::percent(asset.volatility)];
        own.into_iter().chain(correlations.iter().copied().map(Cell::significant)).collect()
    });
    Some(Table::new("Volatilities and correlations", &headings, rows.collect()))
}

fn in_force(control: &Control) -> Option<&str> {
    let text = match &control.input {
        Input::Select(options) => {
            options.iter().find(|(value, _)| *value == control.value).map_or(&control.value, |(_, label)| label)
        }
        Input::Text { placeholder } if control.value.is_empty() => placeholder,
        _ => &control.value,
    };
    Some(text.as_str()).filter(|text| !text.is_empty())
}
