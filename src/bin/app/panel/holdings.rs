//! The holdings editor. With no holdings of a person's own it shows the equal weights in force,
//! and the first edit adopts them.

use std::sync::Arc;

use leptos::prelude::*;
use tailgauge::internal::{Action, Inputs, Position, Settings, Size};

use super::holding;
use crate::{
    blocks::{
        button, control,
        field::{self, TextField},
        named_button,
        numbers::{self, editable},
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

/// The holdings that a search finds, a page at a time.
#[derive(Clone, Copy)]
pub struct List {
    search: RwSignal<String>,
    found: Memo<Vec<usize>>,
    pub pager: Pager,
}

impl List {
    pub fn new(indices: Signal<Vec<usize>>, page_size: usize) -> Self {
        let search = RwSignal::new(String::new());
        let found = Memo::new(move |_| {
            let wanted = search.get().trim().to_lowercase();
            let has_it = |held: &Position| {
                [&held.name]
                    .into_iter()
                    .chain(held.terms.get("description"))
                    .any(|text| text.to_lowercase().contains(&wanted))
            };
            with_holdings(|all| {
                indices.get().into_iter().filter(|index| all.get(*index).is_some_and(has_it)).collect::<Vec<_>>()
            })
        });
        Self { search, found, pager: Pager::new(move || (found.with(Vec::len), page_size)) }
    }

    pub fn search(self, is_needed: Signal<bool>) -> AnyView {
        view! {
            <input
                type="search"
                aria-label="Find a holding"
                placeholder="Find a holding"
                hidden=move || self.search.with(String::is_empty) && !is_needed.get()
                prop:value=move || self.search.get()
                on:input=move |event| self.search.set(event_target_value(&event))
            />
        }
        .into_any()
    }

    pub fn rows(self, row: fn(usize) -> AnyView) -> AnyView {
        super::rows(move || self.found.get().get(self.pager.range()).unwrap_or_default().to_vec(), row)
    }

    pub fn add(self) {
        self.search.set(String::new());
        add();
        self.pager.turn_to_end();
    }
}

pub fn group() -> AnyView {
    let is_on =
        |wanted: &str| with_holdings(|all| !all.is_empty() && all.iter().all(|held| measure(held.size) == wanted));
    let is_default =
        || app().with_analysis(|analysis| analysis.inputs.holdings.is_empty()) && with_holdings(|all| all.len() > 1);
    let is_table_open = Memo::new(|_| app().is_table_open.get());
    view! {
        <section>
            <div class="heading">
                <h2>"Holdings"</h2>
                {field::chips(Signal::stored("Give sizes in".to_owned()), measure_options(), Arc::new(is_on), Arc::new(convert))}
            </div>
            {move || is_default().then(|| paragraph("muted", "Equal amounts, until you enter your own. Short is negative."))}
            {move || if is_table_open.get() { paragraph("muted", "They are in the table above the results.") } else { untrack(short_list) }}
            {stated_value()}
            <div class="inline">{control::controls(Signal::derive(|| app().frame.with(|frame| frame.currency.clone())))}</div>
        </section>
    }
    .into_any()
}

fn short_list() -> AnyView {
    let count = Memo::new(|_| with_holdings(<[Position]>::len));
    let list = List::new(Signal::derive(move || (0..count.get()).collect()), ROWS_PER_PAGE);
    let total =
        || app().frame.with(|frame| frame.total_value.map(|total| format!("Worth {}", numbers::echoed_money(total))));
    view! {
        {list.search(Signal::derive(move || count.get() > ROWS_PER_PAGE))}
        <ul class="holdings">{list.rows(holding::row)}</ul>
        {list.pager.buttons()}
        <div class="heading">
            {button("link", "Add a holding", move || list.add())}
            {named_button("link", "Table", "Table of every holding", || app().act(&Action::show_holdings()))}
            <span class="total">{total}</span>
        </div>
    }
    .into_any()
}

fn stated_value() -> AnyView {
    let value = Signal::derive(|| app().with_analysis(|analysis| editable(analysis.inputs.value)));
    let field = |id| {
        TextField {
            id,
            is_eager: true,
            ..TextField::new(value, Arc::new(|text| app().set("value", &numbers::for_engine(text))))
        }
        .view()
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
    if frame.total_value.is_none() || untrack(|| with_holdings(|all| all != frame.holdings)) {
        return Notice::error("The holdings have no value yet to convert by. Mend them, or wait for the result.")
            .show();
    }
    edit("", &|Inputs { holdings, value, .. }| {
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
