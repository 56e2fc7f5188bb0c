//! Reads and edits the holdings in force. With none of a person's own those are the equal weights, and the first
//! edit adopts them.

use leptos::prelude::*;
use tailgauge::internal::{Control, Inputs, Position, Result, Size, Valued};

use crate::{
    host,
    state::{App, Notice},
    widgets::{
        Apply,
        numbers::{echoed, echoed_money, number, per_cent},
    },
};

pub const MEASURES: [(&str, &str); 3] = [("units", "Units"), ("value", "Money"), ("weight", "Weight")];

pub fn measure(size: Size) -> &'static str {
    match size {
        Size::Units(_) => "units",
        Size::Value(_) => "value",
        Size::Weight(_) => "weight",
    }
}

pub fn with_holdings<T>(app: App, read: impl FnOnce(&[Position]) -> T) -> T {
    app.with_analysis(|analysis| match &analysis.inputs.holdings[..] {
        [] => app.frame.with(|frame| read(&frame.holdings)),
        own => read(own),
    })
}

pub fn edit_holdings(app: App, name: &str, change: &dyn Fn(&mut Inputs)) {
    let in_force = untrack(|| with_holdings(app, <[Position]>::to_vec));
    app.edit(name, &|inputs| {
        inputs.holdings.clone_from(&in_force);
        change(inputs);
    });
}

pub fn name_id(index: usize) -> String {
    format!("holding-{index}")
}

/// A row is the holding at one place in the list.
#[derive(Clone, Copy)]
pub struct Row {
    pub app: App,
    pub index: usize,
    pub held: Memo<Option<Position>>,
}

impl Row {
    pub fn new(app: App, index: usize) -> Self {
        Self { app, index, held: Memo::new(move |_| with_holdings(app, |all| all.get(index).cloned())) }
    }

    pub fn text(self, read: fn(&Position) -> String) -> Signal<String> {
        Signal::derive(move || self.held.with(|held| held.as_ref().map(read).unwrap_or_default()))
    }

    /// Edits the holding. An edit of no `part` is a step of Undo by itself.
    pub fn edit(self, part: &str, change: &dyn Fn(&mut Position)) {
        let name = if part.is_empty() { String::new() } else { format!("holding {} {part}", self.index) };
        edit_holdings(self.app, &name, &|inputs| {
            inputs.holdings.get_mut(self.index).map(change);
        });
    }

    pub fn set_amount(self, text: &str) -> Result<()> {
        let size = match self.held.try_get_untracked().flatten().map(|held| held.size) {
            Some(Size::Weight(_)) => Size::Weight(per_cent(text)?),
            _ if text.contains('%') => Size::Weight(per_cent(text)?),
            Some(Size::Value(_)) => Size::Value(number(text)?),
            _ => Size::Units(number(text)?),
        };
        self.edit("size", &|held| held.size = size);
        Ok(())
    }

    /// Changes the measure and keeps the number as it stands, for someone who typed it before choosing its measure.
    pub fn set_measure(self, wanted: &str) {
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

    pub fn set_type(self, id: &str) {
        let keys: Vec<String> = self.terms_of(id).into_iter().map(|term| term.key).collect();
        let of_any: Vec<String> = self.app.frame.with(|frame| {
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

    pub fn remove(self) {
        let (name, count) =
            untrack(|| (self.text(|held| held.name.clone()).get(), with_holdings(self.app, <[Position]>::len)));
        edit_holdings(self.app, "", &|inputs| {
            drop(inputs.holdings.drain(self.index.min(count)..count.min(self.index + 1)))
        });
        let then = if count == 1 { " With no holdings, every series is held in equal amounts." } else { "" };
        self.app.notify_with_undo(Notice::info(format!("Removed {name}.{then}")));
        if self.index + 1 == count {
            host::focus(name_id(self.index.saturating_sub(1)));
        }
    }

    /// Returns what the engine made of it, unless that is of an earlier holding in its place.
    pub fn valued(self) -> Option<Valued> {
        let name = self.held.get()?.name;
        self.app
            .frame
            .with(|frame| frame.valuations.get(self.index).filter(|_| frame.holdings[self.index].name == name).cloned())
    }

    /// Returns the size as it was understood.
    pub fn echo(self) -> Option<String> {
        let held = self.held.get()?;
        Some(match (held.size, held.size_currency()) {
            (Size::Units(units), _) => format!("{} unit{}", echoed(units), if units == 1.0 { "" } else { "s" }),
            (Size::Value(money), Some(currency)) => format!("{} {currency}", echoed(money)),
            (Size::Value(money), None) => format!("{} in money", echoed(money)),
            (Size::Weight(weight), _) => format!("{}%", echoed(100.0 * weight)),
        })
    }

    pub fn worth(self) -> Option<String> {
        let (held, valued) = self.held.get().zip(self.valued())?;
        let Some((units, value)) = valued.units.zip(valued.value) else {
            let is_left_out = held.terms.get("treat-as").is_some_and(|way| way == "skip");
            return (valued.problem.is_some() || is_left_out)
                .then(|| if is_left_out { "Left out" } else { "Not priced" }.to_owned());
        };
        let kind = self.app.frame.with(|frame| {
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

    /// Returns the id of its instrument, as it was taken or else as it is written.
    pub fn kind(self) -> String {
        let written = self.held.with(|held| held.as_ref()?.terms.get("type").map(|id| id.trim().to_lowercase()));
        let is_known = |id: &String| self.app.frame.with(|frame| frame.instruments.iter().any(|form| form.id == *id));
        written.filter(is_known).or_else(|| self.valued()?.kind).unwrap_or_default()
    }

    pub fn setter(self, key: &str) -> Apply {
        let key = key.to_owned();
        Apply::from(move |text: &str| {
            self.set_term(&key, text);
            Ok(())
        })
    }

    pub fn rename(self, name: &str) {
        self.edit("name", &|held| {
            // Its other names were those of what it was before.
            if held.name != name && !held.terms.contains_key("series") {
                held.terms.retain(|key, _| !["description", "identifier", "cusip", "sedol"].contains(&key.as_str()));
            }
            name.clone_into(&mut held.name);
        });
    }

    /// Returns the fields for the terms of the instrument with this id.
    pub fn terms_of(self, id: &str) -> Vec<Control> {
        let forms = &self.app.frame.read().instruments;
        forms.iter().find(|form| form.id == id).or(forms.first()).map(|form| form.terms.clone()).unwrap_or_default()
    }
}

/// Returns a size as its field shows it.
pub fn amount(size: Size) -> f64 {
    match size {
        Size::Units(amount) | Size::Value(amount) => amount,
        Size::Weight(weight) => 100.0 * weight,
    }
}
