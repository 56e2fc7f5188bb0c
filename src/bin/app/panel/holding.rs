//! One row of the holdings editor, with the terms of a derivative or a foreign holding folded beneath.

use std::sync::Arc;

use leptos::prelude::*;
use tailgauge::internal::{Control, Position, Result, Size, format};

use super::{
    editable,
    holdings::{self, measure, with_holdings},
    number, per_cent,
};
use crate::{
    blocks::{
        control::{self, SERIES_LIST},
        field::{self, TextField},
        named_button,
    },
    host,
    state::{Notice, app},
};

pub fn name_id(index: usize) -> String {
    format!("holding-{index}")
}

#[derive(Clone, Copy)]
struct Row {
    index: usize,
    held: Memo<Option<Position>>,
}

impl Row {
    fn text(self, read: fn(&Position) -> String) -> Signal<String> {
        Signal::derive(move || self.held.with(|held| held.as_ref().map(read).unwrap_or_default()))
    }

    fn edit(self, part: &str, change: &dyn Fn(&mut Position)) {
        holdings::edit(&format!("holding {} {part}", self.index), &|inputs| {
            inputs.holdings.get_mut(self.index).map(change);
        });
    }

    fn set_amount(self, text: &str) -> Result<()> {
        let size = match self.held.try_get_untracked().flatten().map(|held| held.size) {
            Some(Size::Weight(_)) => Size::Weight(per_cent(text)?),
            _ if text.contains('%') => Size::Weight(per_cent(text)?),
            Some(Size::Value(_)) => Size::Value(number(text)?),
            _ => Size::Units(number(text)?),
        };
        self.edit("size", &|held| held.size = size);
        Ok(())
    }

    /// Keeps the number as it stands, for someone who typed it before choosing its measure.
    fn set_measure(self, wanted: &str) {
        self.edit("measure", &|held| {
            let shown = amount(held.size);
            held.size = match wanted {
                "units" => Size::Units(shown),
                "value" => Size::Value(shown),
                _ => Size::Weight(shown / 100.0),
            };
        });
    }

    fn set_term(self, key: &str, text: &str) {
        self.edit(key, &|held| match text.trim() {
            "" => drop(held.terms.remove(key)),
            text => drop(held.terms.insert(key.to_owned(), text.to_owned())),
        });
    }

    fn set_type(self, id: &str) {
        let keys: Vec<String> = terms_of(id).into_iter().map(|term| term.key).collect();
        self.edit("type", &|held| {
            let series = held.terms.get("underlying").unwrap_or(&held.name).clone();
            held.terms.retain(|key, _| keys.contains(key));
            if keys.iter().any(|key| key == "underlying") {
                held.terms.insert("underlying".to_owned(), series);
            } else {
                held.name = series;
            }
            held.terms.extend((!id.is_empty()).then(|| ("type".to_owned(), id.to_owned())));
        });
    }

    fn remove(self) {
        let (name, count) = untrack(|| (self.text(|held| held.name.clone()).get(), with_holdings(<[Position]>::len)));
        holdings::edit("", &|inputs| drop(inputs.holdings.drain(self.index.min(count)..count.min(self.index + 1))));
        let then = if count == 1 { " With no holdings, every series is held in equal amounts." } else { "" };
        Notice::info(format!("Removed {name}.{then}")).undoable().show();
        if self.index + 1 == count {
            host::focus(name_id(self.index.saturating_sub(1)));
        }
    }

    /// What the size as typed leaves unsaid.
    fn worth(self) -> Option<String> {
        let held = self.held.get()?;
        app().frame.with(|frame| {
            let valued = frame.valuations.get(self.index).filter(|_| frame.holdings[self.index].name == held.name)?;
            let kind =
                frame.instruments.iter().skip(1).find(|form| form.id == type_of(&held)).map(|form| form.name.clone());
            let size = match held.size {
                Size::Value(_) => format!("{} units", format::trimmed(valued.units, 2)),
                _ => format!("worth {}", format::money(valued.value)),
            };
            Some(kind.into_iter().chain([size]).chain(valued.quote.clone()).collect::<Vec<_>>().join(" · "))
        })
    }
}

fn amount(size: Size) -> f64 {
    match size {
        Size::Units(amount) | Size::Value(amount) => amount,
        Size::Weight(weight) => 100.0 * weight,
    }
}

fn type_of(held: &Position) -> String {
    held.terms.get("type").map(|id| id.trim().to_lowercase().replace("futures", "future")).unwrap_or_default()
}

fn terms_of(id: &str) -> Vec<Control> {
    app().frame.with(|frame| {
        let form = frame.instruments.iter().find(|form| form.id == id).or(frame.instruments.first());
        form.map(|form| form.terms.clone()).unwrap_or_default()
    })
}

pub fn row(index: usize) -> AnyView {
    let row = Row { index, held: Memo::new(move |_| with_holdings(|all| all.get(index).cloned())) };
    let (name, is_open) = (row.text(|held| held.name.clone()), RwSignal::new(false));
    let rename = move |text: &str| {
        row.edit("name", &|held| text.trim().clone_into(&mut held.name));
        Ok(())
    };
    let name_field =
        TextField { id: name_id(index), list: Some(SERIES_LIST), ..TextField::new(name, Arc::new(rename)) };
    let size_name = row.text(|held| {
        let label = holdings::MEASURES.iter().find(|(id, _)| *id == measure(held.size)).map_or("", |(_, label)| label);
        format!("{label} of {}", held.name)
    });
    let size = row.text(|held| editable(amount(held.size)) + if measure(held.size) == "weight" { "%" } else { "" });
    let size_field = TextField { is_eager: true, ..TextField::new(size, Arc::new(move |text| row.set_amount(text))) };
    view! {
        <li>
            {name_field.named(Signal::stored(format!("Name of holding {}", index + 1))).view()}
            {size_field.named(size_name).view()}
            <button
                type="button"
                class="quiet chevron"
                title="Type, currency and terms"
                aria-label=move || format!("Terms of {}", name.get())
                aria-expanded=move || is_open.get().to_string()
                on:click=move |_| is_open.update(|is_open| *is_open = !*is_open)
            ></button>
            {move || named_button("quiet", "×", format!("Remove {}", name.get()), move || row.remove())}
            <p class="muted worth">{move || row.worth()}</p>
            {move || is_open.get().then(|| untrack(|| terms(row)))}
        </li>
    }
    .into_any()
}

fn terms(row: Row) -> AnyView {
    let types = Signal::derive(|| {
        app().frame.with(|frame| frame.instruments.iter().map(|form| (form.id.clone(), form.name.clone())).collect())
    });
    let controls = Signal::derive(move || {
        let Some(held) = row.held.get() else { return Vec::new() };
        let mut terms = terms_of(&type_of(&held));
        terms.retain(|term| term.key != "quote" || held.terms.contains_key("currency") || type_of(&held) == "cash");
        for term in &mut terms {
            held.terms.get(&term.key).inspect(|value| term.value.clone_from(value));
        }
        terms
    });
    let apply = move |term: Control| -> field::Apply {
        Arc::new(move |text| {
            row.set_term(&term.key, text);
            Ok(())
        })
    };
    let measure = row.text(|held| measure(held.size).to_owned());
    view! {
        <div class="terms">
            {field::labelled("Type", |id| field::select(id, types, row.text(type_of), move |id| untrack(|| row.set_type(id))))}
            {field::labelled("Size is in", |id| field::select(id, holdings::measure_options(), measure, move |id| row.set_measure(id)))}
            {control::controls_with(controls, apply)}
        </div>
    }
    .into_any()
}
