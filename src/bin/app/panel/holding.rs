//! One row of the holdings editor, with the terms of a derivative or a foreign holding folded beneath.

use std::sync::Arc;

use leptos::prelude::*;
use tailgauge::internal::{Control, Position, Result, Size, Valued};

use super::holdings::{self, measure, with_holdings};
use crate::{
    blocks::{
        control::{self, SERIES_LIST},
        field::{self, TextField},
        named_button,
        numbers::{echoed, echoed_money, editable, number, per_cent},
    },
    host,
    state::{Notice, app},
};

pub fn name_id(index: usize) -> String {
    format!("holding-{index}")
}

#[derive(Clone, Copy)]
pub struct Row {
    index: usize,
    pub held: Memo<Option<Position>>,
}

impl Row {
    pub fn new(index: usize) -> Self {
        Self { index, held: Memo::new(move |_| with_holdings(|all| all.get(index).cloned())) }
    }

    pub fn text(self, read: fn(&Position) -> String) -> Signal<String> {
        Signal::derive(move || self.held.with(|held| held.as_ref().map(read).unwrap_or_default()))
    }

    /// An edit of no `part` is a step of Undo by itself.
    pub fn edit(self, part: &str, change: &dyn Fn(&mut Position)) {
        let name = if part.is_empty() { String::new() } else { format!("holding {} {part}", self.index) };
        holdings::edit(&name, &|inputs| {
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

    pub fn set_term(self, key: &str, text: &str) {
        self.edit(key, &|held| match text.trim() {
            "" => drop(held.terms.remove(key)),
            text => drop(held.terms.insert(key.to_owned(), text.to_owned())),
        });
    }

    fn set_type(self, id: &str) {
        let keys: Vec<String> = terms_of(id).into_iter().map(|term| term.key).collect();
        let of_any: Vec<String> = app().frame.with(|frame| {
            frame
                .instruments
                .iter()
                .flat_map(|form| &form.terms)
                .map(|term| term.key.clone())
                .filter(|key| key != "price")
                .collect()
        });
        self.edit("type", &|held| {
            let series = held.terms.get("underlying").unwrap_or(&held.name).clone();
            held.terms.retain(|key, _| {
                keys.contains(key) || !(of_any.contains(key) || ["type", "asset-class"].contains(&key.as_str()))
            });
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

    /// What the engine made of it, unless that is of an earlier holding in its place.
    pub fn valued(self) -> Option<Valued> {
        let name = self.held.get()?.name;
        app()
            .frame
            .with(|frame| frame.valuations.get(self.index).filter(|_| frame.holdings[self.index].name == name).cloned())
    }

    /// The size as it was understood.
    pub fn echo(self) -> Option<String> {
        let held = self.held.get()?;
        Some(match (held.size, held.size_currency()) {
            (Size::Units(units), _) => format!("{} unit{}", echoed(units), if units == 1.0 { "" } else { "s" }),
            (Size::Value(money), Some(currency)) => format!("{} {currency}", echoed(money)),
            (Size::Value(money), None) => format!("{} in money", echoed(money)),
            (Size::Weight(weight), _) => format!("{}%", echoed(100.0 * weight)),
        })
    }

    fn worth(self) -> Option<String> {
        let (held, valued) = self.held.get().zip(self.valued())?;
        let Some((units, value)) = valued.units.zip(valued.value) else {
            let is_left_out = held.terms.get("treat-as").is_some_and(|way| way == "skip");
            return (valued.problem.is_some() || is_left_out)
                .then(|| if is_left_out { "Left out" } else { "Not priced" }.to_owned());
        };
        let kind = app().frame.with(|frame| {
            frame
                .instruments
                .iter()
                .skip(1)
                .find(|form| Some(&form.id) == valued.kind.as_ref())
                .map(|form| form.name.clone())
        });
        let size = match held.size {
            Size::Weight(_) => format!("worth {}", echoed_money(value)),
            _ => {
                format!("{} unit{}, worth {}", echoed(units), if units == 1.0 { "" } else { "s" }, echoed_money(value))
            }
        };
        Some(kind.into_iter().chain([size]).chain(valued.quote).collect::<Vec<_>>().join(" · "))
    }

    /// The id of its instrument, as it was taken or else as it is written.
    fn kind(self) -> String {
        let written = self.held.with(|held| held.as_ref()?.terms.get("type").map(|id| id.trim().to_lowercase()));
        let is_known = |id: &String| app().frame.with(|frame| frame.instruments.iter().any(|form| form.id == *id));
        written.filter(is_known).or_else(|| self.valued()?.kind).unwrap_or_default()
    }

    pub fn setter(self, key: &str) -> field::Apply {
        let key = key.to_owned();
        Arc::new(move |text| {
            self.set_term(&key, text);
            Ok(())
        })
    }

    pub fn name_field(self) -> AnyView {
        let rename = move |text: &str| {
            self.edit("name", &|held| {
                // Its other names were those of what it was before.
                if held.name != text.trim() && !held.terms.contains_key("series") {
                    held.terms
                        .retain(|key, _| !["description", "identifier", "cusip", "sedol"].contains(&key.as_str()));
                }
                text.trim().clone_into(&mut held.name);
            });
            Ok(())
        };
        let field = TextField::new(self.text(|held| held.name.clone()), Arc::new(rename));
        TextField { id: name_id(self.index), list: Some(SERIES_LIST), ..field }
            .named(Signal::stored(format!("Name of holding {}", self.index + 1)))
            .view()
    }

    pub fn size_field(self) -> AnyView {
        let name = self.text(|held| {
            let label =
                holdings::MEASURES.iter().find(|(id, _)| *id == measure(held.size)).map_or("", |(_, label)| label);
            format!("{label} of {}", held.name)
        });
        let size =
            self.text(|held| editable(amount(held.size)) + if measure(held.size) == "weight" { "%" } else { "" });
        TextField { is_eager: true, ..TextField::new(size, Arc::new(move |text| self.set_amount(text))) }
            .named(name)
            .view()
    }

    /// To unfold its terms, and to remove it.
    pub fn buttons(self, is_open: RwSignal<bool>) -> AnyView {
        let name = self.text(|held| held.name.clone());
        view! {
            <button
                type="button"
                class="quiet chevron"
                title="Type, currency and terms"
                aria-label=move || format!("Terms of {}", name.get())
                aria-expanded=move || is_open.get().to_string()
                on:click=move |_| is_open.update(|is_open| *is_open = !*is_open)
            ></button>
            {move || named_button("quiet", "×", format!("Remove {}", name.get()), move || self.remove())}
        }
        .into_any()
    }
}

fn amount(size: Size) -> f64 {
    match size {
        Size::Units(amount) | Size::Value(amount) => amount,
        Size::Weight(weight) => 100.0 * weight,
    }
}

fn terms_of(id: &str) -> Vec<Control> {
    app().frame.with(|frame| {
        let form = frame.instruments.iter().find(|form| form.id == id).or(frame.instruments.first());
        form.map(|form| form.terms.clone()).unwrap_or_default()
    })
}

pub fn row(index: usize) -> AnyView {
    let (row, is_open) = (Row::new(index), RwSignal::new(false));
    view! {
        <li class:unpriced=move || row.valued().is_some_and(|valued| valued.problem.is_some())>
            {row.name_field()} {row.size_field()} {row.buttons(is_open)}
            <p class="muted worth">{move || row.worth()}</p>
            {move || is_open.get().then(|| untrack(|| terms(row)))}
        </li>
    }
    .into_any()
}

pub fn terms(row: Row) -> AnyView {
    let types = Signal::derive(|| {
        app().frame.with(|frame| frame.instruments.iter().map(|form| (form.id.clone(), form.name.clone())).collect())
    });
    let controls = Signal::derive(move || {
        let Some(held) = row.held.get() else { return Vec::new() };
        let mut terms = terms_of(&row.kind());
        terms.retain(|term| term.key != "quote" || held.terms.contains_key("currency") || row.kind() == "cash");
        for term in &mut terms {
            held.terms.get(&term.key).inspect(|value| term.value.clone_from(value));
        }
        terms
    });
    let apply = move |term: Control| row.setter(&term.key);
    let measure = row.text(|held| measure(held.size).to_owned());
    view! {
        <div class="terms">
            {field::labelled("Type", |id| field::select(id, types, Signal::derive(move || row.kind()), move |id| untrack(|| row.set_type(id))))}
            {field::labelled("Size is in", |id| field::select(id, holdings::measure_options(), measure, move |id| row.set_measure(id)))}
            {control::controls_with(controls, apply)}
        </div>
    }
    .into_any()
}
