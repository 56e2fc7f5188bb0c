//! The holdings editor in the side panel.

use leptos::prelude::*;
use tailgauge::internal::{Action, Inputs, Position, Size};

use super::{
    holding::HoldingItem,
    row::{MEASURES, edit_holdings, measure, name_id, with_holdings},
};
use crate::{
    blocks::Controls,
    host,
    state::{App, Notice},
    widgets::{
        Button, Chips, Labelled, PageButtons, Pager, TextField, Timing, fixed_options, indexed, numbers, paragraph,
    },
};

const ROWS_PER_PAGE: usize = 8;

/// A list has the holdings that a search finds, a page at a time.
#[derive(Clone, Copy)]
pub struct List {
    search: RwSignal<String>,
    found: Memo<Vec<usize>>,
    pub pager: Pager,
}

impl List {
    pub fn new(app: App, indices: Signal<Vec<usize>>, page_size: usize) -> Self {
        let search = RwSignal::new(String::new());
        let found = Memo::new(move |_| {
            let wanted = search.get().trim().to_lowercase();
            let has_it = |held: &Position| {
                [&held.name]
                    .into_iter()
                    .chain(held.terms.get("description"))
                    .any(|text| text.to_lowercase().contains(&wanted))
            };
            with_holdings(app, |all| {
                indices.get().into_iter().filter(|index| all.get(*index).is_some_and(has_it)).collect::<Vec<_>>()
            })
        });
        Self { search, found, pager: Pager::new(move || (found.with(Vec::len), page_size)) }
    }

    pub fn rows(self, row: fn(usize) -> AnyView) -> AnyView {
        indexed(Signal::derive(move || self.found.get().get(self.pager.range()).unwrap_or_default().to_vec()), row)
    }

    pub fn add(self, app: App) {
        self.search.set(String::new());
        add(app);
        self.pager.turn_to_end();
    }
}

#[component]
pub fn Search(list: List, #[prop(into)] is_needed: Signal<bool>) -> impl IntoView {
    view! {
        <input
            type="search"
            aria-label="Find a holding"
            placeholder="Find a holding"
            hidden=move || list.search.with(String::is_empty) && !is_needed.get()
            prop:value=move || list.search.get()
            on:input=move |event| list.search.set(event_target_value(&event))
        />
    }
}

#[component]
pub fn HoldingsEditor() -> impl IntoView {
    let app = expect_context::<App>();
    let is_on = move |wanted: &str| {
        with_holdings(app, |all| !all.is_empty() && all.iter().all(|held| measure(held.size) == wanted))
    };
    let is_default = move || {
        app.with_analysis(|analysis| analysis.inputs.holdings.is_empty()) && with_holdings(app, |all| all.len() > 1)
    };
    let is_table_open = Memo::new(move |_| app.is_table_open.get());
    let list = move || match is_table_open.get() {
        true => paragraph("muted", "They are in the table above the results."),
        false => view! { <ShortList /> }.into_any(),
    };
    let has_weights = move || with_holdings(app, |all| all.iter().any(|held| matches!(held.size, Size::Weight(_))));
    let value = Signal::derive(move || app.with_analysis(|analysis| numbers::editable(analysis.inputs.value)));
    let apply = move |text: &str| app.set("value", &numbers::for_engine(text));
    view! {
        <section>
            <div class="heading">
                <h2>"Holdings"</h2>
                <Chips name="Give sizes in" options=fixed_options(&MEASURES) is_on press=move |wanted: &str| convert(app, wanted) />
            </div>
            {move || is_default().then(|| paragraph("muted", "Equal amounts, until you enter your own. Short is negative."))}
            {list}
            <div class="inline" hidden=move || !has_weights()>
                <Labelled label="Weights are shares of" let:id><TextField id value timing=Timing::AtOnce apply /></Labelled>
            </div>
            <div class="inline"><Controls controls=Signal::derive(move || app.frame.read().currency.clone()) /></div>
        </section>
    }
}

#[component]
fn ShortList() -> impl IntoView {
    let app = expect_context::<App>();
    let count = Memo::new(move |_| with_holdings(app, <[Position]>::len));
    let list = List::new(app, Signal::derive(move || (0..count.get()).collect()), ROWS_PER_PAGE);
    let total = move || app.frame.read().total_value.map(|total| format!("Worth {}", numbers::echoed_money(total)));
    view! {
        <Search list is_needed=Signal::derive(move || count.get() > ROWS_PER_PAGE) />
        <ul class="holdings">{list.rows(|index| view! { <HoldingItem index /> }.into_any())}</ul>
        <PageButtons pager=list.pager />
        <div class="heading">
            <Button class="link" label="Add a holding" press=move || list.add(app) />
            <Button class="link" label="Table" name="Table of every holding" press=move || app.act(&Action::show_holdings()) />
            <span class="total">{total}</span>
        </div>
    }
}

/// Adds none of the first series that is not yet held, so that the answer stays as it was.
fn add(app: App) {
    let series = app.frame.with_untracked(|frame| frame.series.clone());
    edit_holdings(app, "", &|Inputs { holdings, .. }| {
        let unheld = series.iter().find(|one| holdings.iter().all(|held| held.name != one.name));
        let name = unheld.or(series.first()).map(|one| one.name.clone()).unwrap_or_default();
        let size = match holdings.last().map(|held| held.size) {
            Some(Size::Value(_)) => Size::Value(0.0),
            Some(Size::Weight(_)) => Size::Weight(0.0),
            _ => Size::Units(0.0),
        };
        holdings.push(Position::new(name, size));
        host::focus(name_id(holdings.len() - 1));
    });
}

/// Restates the same holdings in another measure. Those with no price to go by stay as they are.
fn convert(app: App, wanted: &str) {
    let frame = app.frame.get_untracked();
    if frame.total_value.is_none() || untrack(|| with_holdings(app, |all| all != frame.holdings)) {
        return app
            .notify(Notice::error("The holdings have no value yet to convert by. Mend them, or wait for the result."));
    }
    edit_holdings(app, "", &|Inputs { holdings, value, .. }| {
        let has_weights = holdings.iter().any(|held| matches!(held.size, Size::Weight(_)));
        if let Some(total) = frame.total_value.filter(|total| wanted == "weight" && !has_weights && *total > 0.0) {
            *value = total;
        }
        for (held, valued) in holdings.iter_mut().zip(&frame.valuations) {
            let Some((units, worth)) = valued.units.zip(valued.value) else { continue };
            // What is priced by its file's word has no units of its own to convert.
            let is_stated =
                held.terms.contains_key("treat-as") || (valued.series.is_empty() && !valued.proxy.is_empty());
            let has_price = matches!(valued.kind.as_deref(), Some("" | "cash")) && (worth != 0.0 || units == 0.0);
            held.size = match wanted {
                "units" if !is_stated => Size::Units(units),
                "value" if has_price && !is_stated => Size::Value(worth),
                "weight" if has_price && !is_stated && *value != 0.0 => Size::Weight(worth / *value),
                _ => continue,
            };
            held.terms.remove(Position::SIZE_CURRENCY);
            // The amount stays the same money if the home currency is changed.
            held.terms.extend(
                frame.home.clone().filter(|_| wanted == "value").map(|home| (Position::SIZE_CURRENCY.to_owned(), home)),
            );
        }
    });
}
