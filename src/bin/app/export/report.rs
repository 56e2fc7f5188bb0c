//! The report: one HTML file with no script and no outside part, drawn by the page's own renderer.

use leptos::{mount::mount_to, prelude::*};
use tailgauge::internal::{Block, Cell, Control, Frame, Input, Section, Size, Table, View, format};
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;

use crate::{
    blocks::{self, Medium},
    engine::{self, Gathered},
    host,
    state::{Notice, app, tab},
};

const HEAD: &str = "<!doctype html><html lang=\"en-GB\" data-theme=\"light\"><meta charset=\"utf-8\">\
    <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">\
    <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"><title>Tailgauge risk report</title>";

pub fn report() {
    if let Some(error) = app().problem.get_untracked().filter(|_| app().view().get_untracked() == View::Risk) {
        return Notice::error(format!("There is no result to report yet. {error}")).show();
    }
    let is_typed = app().analysis().inputs.assumptions.is_some();
    let views = [View::Risk, View::Compare, View::Portfolio, View::Backtest, View::Diagnostics, View::Data];
    engine::gather(&views[..if is_typed { 3 } else { 6 }], write);
}

fn write(views: Gathered) {
    let Ok(root) = document().create_element("main").map(JsCast::unchecked_into::<HtmlElement>) else { return };
    let today = String::from(js_sys::Date::new_0().to_iso_string());
    let byline = format!(
        "{} · made on {} by Tailgauge {}",
        app().peek(|desk| desk.open.title()),
        &today[..10],
        env!("CARGO_PKG_VERSION")
    );
    let mut parts: Vec<_> = views.into_iter().map(|(view, sections)| (tab(view).3, sections)).collect();
    parts.insert(1.min(parts.len()), ("What went in?", app().frame.with_untracked(inputs)));
    let part = |(title, sections): (&'static str, Vec<Section>)| {
        view! { <h2>{title}</h2> {blocks::sections(Signal::stored(sections), Medium::Paper)} }
    };
    let mounted = mount_to(root.clone(), move || {
        view! { <h1>"Risk report"</h1> <p class="muted">{byline}</p> {parts.into_iter().map(part).collect_view()} }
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
