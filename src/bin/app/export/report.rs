//! The report: one HTML file with no script and no outside part, drawn by the page's own renderer.

use leptos::{mount::mount_to, prelude::*};
use tailgauge::internal::{
    Assumptions, Block, Cell, Control, Frame, Input, Position, REPORT_COMMENT, REPORT_TITLE, Section, Setting, Size,
    Table, View, format,
};
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;

use crate::{
    blocks::{Medium, Sections, is_printed},
    engine::{Engine, ReportViews},
    host,
    state::{App, Notice, tabs::tab},
    widgets::{Button, paragraph},
    work::Document,
};

const DIALOG: &str = "report";
const HEAD: &str = "<!doctype html><html lang=\"en-GB\" data-theme=\"light\"><meta charset=\"utf-8\">\
    <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">\
    <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"><title>Tailgauge risk report</title>";

/// These can follow the report. The first stands for the holdings and settings, which are no tab.
const APPENDICES: [(View, &str); 7] = [
    (View::Report, "Holdings and settings"),
    (View::Compare, "Every method"),
    (View::Portfolio, "The Portfolio tab"),
    (View::Stress, "The Stress tab"),
    (View::Backtest, "Every method's backtest (slow)"),
    (View::Diagnostics, "Diagnostics"),
    (View::Data, "How the files were read"),
];
/// These limits keep the summary on the first page, whatever is typed.
const LONGEST_TITLE: usize = 80;
const LONGEST_COMMENT: usize = 400;

fn setting(app: App, setting: &Setting) -> String {
    app.peek(|open| setting.text(&open.analysis.inputs.settings).to_owned())
}

#[component]
pub fn ReportButton() -> impl IntoView {
    let (app, engine) = (expect_context::<App>(), expect_context::<Engine>());
    let (title, comment) = (RwSignal::new(String::new()), RwSignal::new(String::new()));
    let (chosen, owner) = (StoredValue::new(Vec::new()), Owner::new());
    let open = move || {
        title.set(setting(app, &REPORT_TITLE));
        comment.set(setting(app, &REPORT_COMMENT));
        host::show_dialog(DIALOG);
    };
    let close = || host::close_dialog(DIALOG);
    // They are kept however the dialog is closed, as they are a person's writing.
    let keep = move || {
        app.edit("", &|inputs| {
            for (setting, text) in [(REPORT_TITLE, title.get_untracked()), (REPORT_COMMENT, comment.get_untracked())] {
                drop(inputs.set(setting.key, if text == setting.default { "" } else { &text }));
            }
        });
    };
    let make = move || {
        keep();
        close();
        let (chosen, owner) = (chosen.get_value(), owner.clone());
        let wanted =
            APPENDICES.iter().map(|(view, _)| *view).filter(|view| *view == View::Report || chosen.contains(view));
        // The report is drawn later and outside the page, but its components need the page's context.
        engine.report(wanted.collect(), move |views| owner.with(|| write(app, views, chosen.contains(&View::Report))));
    };
    let appendix = |(view, label): (View, &'static str)| {
        let choose = move |event| {
            chosen.update_value(|chosen| {
                chosen.retain(|other| *other != view);
                chosen.extend(event_target_checked(&event).then_some(view));
            });
        };
        view! { <label class="check"><input type="checkbox" on:change=choose />{label}</label> }
    };
    view! {
        <Button class="quiet" label="Report" name="Make a report" press=open />
        <dialog id=DIALOG aria-labelledby="report-heading" on:close=move |_: web_sys::Event| keep()>
            <h2 id="report-heading">"A report to print"</h2>
            <p class="muted">"Four pages at most, of which the first stands alone. Appendices add more."</p>
            <label for="report-title">"Title"</label>
            <input id="report-title" type="text" maxlength=LONGEST_TITLE prop:value=move || title.get() on:input=move |event| title.set(event_target_value(&event)) />
            <label for="report-comment">"Comment"</label>
            <textarea id="report-comment" rows="3" maxlength=LONGEST_COMMENT prop:value=move || comment.get() on:input=move |event| comment.set(event_target_value(&event))></textarea>
            <fieldset><legend>"Appendices"</legend>{APPENDICES.map(appendix).into_iter().collect_view()}</fieldset>
            <div class="actions"><Button class="primary" label="Download the report" press=make /> <Button class="quiet" label="Close" press=close /></div>
        </dialog>
    }
}

fn write(app: App, mut views: ReportViews, has_inputs: bool) {
    let (_, main) = views.remove(0);
    if let [Section { blocks, .. }] = &main[..]
        && let [Block::Problem(error)] = &blocks[..]
    {
        return app.notify(Notice::error(format!("There is no result to report yet. {error}")));
    }
    let Ok(root) = document().create_element("main").map(JsCast::unchecked_into::<HtmlElement>) else { return };
    let today = String::from(js_sys::Date::new_0().to_iso_string());
    let byline =
        format!("{} · made on {} by Tailgauge {}", app.peek(Document::title), &today[..10], env!("CARGO_PKG_VERSION"));
    let mut parts: Vec<_> = views.into_iter().map(|(view, sections)| (tab(view).question, sections)).collect();
    if has_inputs {
        parts.insert(0, ("What went in?", inputs(&app.frame.read_untracked(), app.analysis().inputs.assumptions)));
    }
    let printed = |mut sections: Vec<Section>| {
        sections.retain(|section| section.blocks.iter().any(is_printed));
        view! { <Sections sections=Signal::stored(sections) medium=Medium::Paper /> }
    };
    let named = |(letter, (title, _)): (char, &(&str, _))| format!("{letter}. {title}");
    let titles: Vec<String> = ('A'..).zip(&parts).map(named).collect();
    let contents = (!titles.is_empty()).then(|| format!("Appendices: {}", titles.join(" ")));
    let part = move |(title, (_, sections)): (String, (&str, Vec<Section>))| view! { <h2>{format!("Appendix {title}")}</h2> {printed(sections)} };
    let (title, comment) =
        (setting(app, &REPORT_TITLE), Some(setting(app, &REPORT_COMMENT)).filter(|comment| !comment.is_empty()));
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
    app.notify(Notice::info("The report is in your downloads. Open it and print it to make a PDF."));
}

fn inputs(frame: &Frame, typed: Option<Assumptions>) -> Vec<Section> {
    // A broker's file has many other columns, account numbers among them.
    let is_term = |key: &str| {
        ["type", "series", "treat-as"].contains(&key)
            || frame.instruments.iter().flat_map(|form| &form.terms).any(|term| term.key == key)
    };
    let holding = |(index, held): (usize, &Position)| {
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
    tables.extend(typed.map(typed_assumptions));
    let section = |table: Table| Section::new(table.title.clone(), table.title.clone(), vec![Block::Table(table)]);
    tables.into_iter().map(section).collect()
}

fn typed_assumptions(typed: Assumptions) -> Table {
    let mut headings = vec!["Asset", "Price", if typed.is_annual { "Volatility a year" } else { "Volatility a day" }];
    headings.extend(typed.assets.iter().map(|asset| asset.name.as_str()));
    let rows = typed.assets.iter().zip(&typed.correlations).map(|(asset, correlations)| {
        let own = [Cell::text(&asset.name), Cell::money(asset.price), Cell::percent(asset.volatility)];
        own.into_iter().chain(correlations.iter().copied().map(Cell::significant)).collect()
    });
    Table::new("Volatilities and correlations", &headings, rows.collect())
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
