//! The holdings editor. With no holdings of a person's own it shows the equal weights in force,
//! and the first edit adopts them.

use std::sync::Arc;

use leptos::prelude::*;
use tailgauge::internal::{Inputs, Position, Settings, Size, format};

use super::{editable, holding};
use crate::{
    blocks::{
        button,
        field::{self, TextField},
        paragraph,
        table::Pager,
    },
    host,
    state::{Notice, app},
};

const ROWS_PER_PAGE: usize = 8;
pub const MEASURES: [(&str, &str); 3] = [("units", "Units"), ("value", "Money"), ("weight", "Weight")];

pub fn measure(size: Size) -> &'static str {
    match size {
        Size::Units(_) => "units",
        Size::Value(_) => "value",
        Size::Weight(_) => "weight",
    }
}

pub fn measure_options() -> Signal<Vec<(String, String)>> {
    Signal::stored(MEASURES.map(|(value, label)| (value.to_owned(), label.to_owned())).to_vec())
}

pub fn with_holdings<T>(read: impl FnOnce(&[Position]) -> T) -> T {
    app().with_analysis(|analysis| match &analysis.inputs.holdings[..] {
        [] => app().frame.with(|frame| read(&frame.holdings)),
        own => read(own),
    })
}

pub fn edit(name: &str, change: &dyn Fn(&mut Inputs)) {
    let in_force = untrack(|| with_holdings(<[Position]>::to_vec));
    app().edit(name, &|inputs| {
        inputs.holdings.clone_from(&in_force);
        change(inputs);
    });
}

pub fn group() -> AnyView {
    let search = RwSignal::new(String::new());
    let found = Memo::new(move |_| {
        let wanted = search.get().trim().to_lowercase();
        with_holdings(|all| {
            (0..all.len()).filter(|index| all[*index].name.to_lowercase().contains(&wanted)).collect::<Vec<_>>()
        })
    });
    let pager = Pager::new(move || (found.with(Vec::len), ROWS_PER_PAGE));
    let is_on =
        |wanted: &str| with_holdings(|all| !all.is_empty() && all.iter().all(|held| measure(held.size) == wanted));
    let is_default =
        || app().with_analysis(|analysis| analysis.inputs.holdings.is_empty()) && with_holdings(|all| all.len() > 1);
    let add = move || {
        search.set(String::new());
        add();
        pager.turn_to_end();
    };
    view! {
        <section>
            <div class="heading">
                <h2>"Holdings"</h2>
                {field::chips(Signal::stored("Give sizes in".to_owned()), measure_options(), Arc::new(is_on), Arc::new(convert))}
            </div>
            {move || is_default().then(|| paragraph("muted", "Equal amounts, until you enter your own. Short is negative."))}
            <input
                type="search"
                aria-label="Find a holding"
                placeholder="Find a holding"
                hidden=move || search.with(String::is_empty) && with_holdings(|all| all.len() <= ROWS_PER_PAGE)
                prop:value=move || search.get()
                on:input=move |event| search.set(event_target_value(&event))
            />
            <ul class="holdings">
                {super::rows(move || found.get().get(pager.range()).unwrap_or_default().to_vec(), holding::row)}
            </ul>
            {pager.buttons()}
            <div class="heading">
                {button("link", "Add a holding", add)}
                <span class="total">{|| app().frame.with(|frame| frame.total_value.map(|total| format!("Worth {}", format::money(total))))}</span>
            </div>
            {stated_value()}
        </section>
    }
    .into_any()
}

fn stated_value() -> AnyView {
    let value = Signal::derive(|| app().with_analysis(|analysis| editable(analysis.inputs.value)));
    let field = |id| {
        TextField { id, is_eager: true, ..TextField::new(value, Arc::new(|text| app().set("value", text))) }.view()
    };
    let has_weights = || with_holdings(|all| all.iter().any(|held| matches!(held.size, Size::Weight(_))));
    view! { <div class="inline" hidden=move || !has_weights()>{field::labelled("Weights are shares of", field)}</div> }
        .into_any()
}

/// Adds none of the first series that is not yet held, so that the answer stays as it was.
fn add() {
    let series = app().frame.with_untracked(|frame| frame.series.clone());
    edit("", &|Inputs { holdings, .. }| {
        let unheld = series.iter().find(|one| holdings.iter().all(|held| held.name != one.name));
        let name = unheld.or(series.first()).map(|one| one.name.clone()).unwrap_or_default();
        let size = match holdings.last().map(|held| held.size) {
            Some(Size::Value(_)) => Size::Value(0.0),
            Some(Size::Weight(_)) => Size::Weight(0.0),
            _ => Size::Units(0.0),
        };
        holdings.push(Position { name, size, terms: Settings::new() });
        host::focus(holding::name_id(holdings.len() - 1));
    });
}

/// Restates the same holdings in another measure. Those with no price to go by stay as they are.
fn convert(wanted: &str) {
    let frame = app().frame.get_untracked();
    if frame.valuations.is_empty() || untrack(|| with_holdings(|all| all != frame.holdings)) {
        return Notice::error("The holdings have no value yet to convert by. Mend them, or wait for the result.")
            .show();
    }
    edit("", &|Inputs { holdings, value, .. }| {
        let has_weights = holdings.iter().any(|held| matches!(held.size, Size::Weight(_)));
        if let Some(total) = frame.total_value.filter(|total| wanted == "weight" && !has_weights && *total > 0.0) {
            *value = total;
        }
        for (held, valued) in holdings.iter_mut().zip(&frame.valuations) {
            let has_price = !held.terms.contains_key("underlying") && (valued.value != 0.0 || valued.units == 0.0);
            held.size = match wanted {
                "units" => Size::Units(valued.units),
                "value" if has_price => Size::Value(valued.value),
                "weight" if has_price && *value != 0.0 => Size::Weight(valued.value / *value),
                _ => held.size,
            };
        }
    });
}
