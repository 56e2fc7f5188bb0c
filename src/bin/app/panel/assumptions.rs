//! Prices, volatilities and correlations typed in, as a textbook exercise gives them.

use std::sync::Arc;

use leptos::prelude::*;
use tailgauge::internal::{AssumedAsset, Assumptions, Error, Inputs, Result};

use crate::{
    blocks::{
        button,
        field::{self, TextField},
        named_button,
        numbers::{editable, number, per_cent},
        table::Pager,
    },
    state::{Notice, app},
};

const ROWS_PER_PAGE: usize = 10;

fn read<T: Default>(read: impl FnOnce(&Assumptions) -> Option<T>) -> T {
    app().with_analysis(|analysis| analysis.inputs.assumptions.as_ref().and_then(read).unwrap_or_default())
}

fn count() -> usize {
    read(|typed| Some(typed.assets.len()))
}

fn edit(name: &str, change: &dyn Fn(&mut Assumptions)) {
    app().edit(name, &|inputs| {
        inputs.assumptions.as_mut().map(change);
    });
}

pub fn group() -> AnyView {
    let assets = Pager::new(|| (count(), ROWS_PER_PAGE));
    let pairs = Pager::new(|| (count() * count().saturating_sub(1) / 2, ROWS_PER_PAGE));
    let periods = [("day", "A day"), ("year", "A year")].map(|(value, label)| (value.to_owned(), label.to_owned()));
    let is_on = |period: &str| read(|typed| Some(typed.is_annual == (period == "year")));
    let choose = |period: &str| edit("period", &|typed| typed.is_annual = period == "year");
    let add = move || {
        edit("", &add_asset);
        assets.turn_to_end();
    };
    view! {
        <section>
            <div class="heading">
                <h2>"Volatilities"</h2>
                {field::chips(Signal::stored("Volatilities are for".to_owned()), Signal::stored(periods.to_vec()), Arc::new(is_on), Arc::new(choose))}
            </div>
            <ul class="assets">
                <li class="muted" aria-hidden="true"><span>"Asset"</span><span>"Price"</span><span>"Volatility"</span></li>
                {super::rows(move || assets.range().collect(), asset)}
            </ul>
            {assets.buttons()}
            {button("link", "Add an asset", add)}
            <div class="inline">{super::rows(move || pairs.range().collect(), pair)}</div>
            {pairs.buttons()}
        </section>
    }
    .into_any()
}

fn add_asset(typed: &mut Assumptions) {
    let mut names = ('A'..='Z').map(String::from).chain((27..).map(|number| format!("Asset {number}")));
    let name = names.find(|name| typed.assets.iter().all(|asset| asset.name != *name)).unwrap_or_default();
    typed.correlations.iter_mut().for_each(|row| row.push(0.0));
    typed.correlations.push(typed.assets.iter().map(|_| 0.0).chain([1.0]).collect());
    typed.assets.push(AssumedAsset { name, price: 100.0, volatility: if typed.is_annual { 0.2 } else { 0.01 } });
}

fn remove_asset(index: usize) {
    let name = untrack(|| name_of(index));
    app().edit("", &|Inputs { assumptions, holdings, .. }| {
        holdings.retain(|held| *held.terms.get("underlying").unwrap_or(&held.name) != name);
        if let Some(typed) = assumptions {
            typed.assets = without(&typed.assets, index);
            typed.correlations = without(&typed.correlations, index).iter().map(|row| without(row, index)).collect();
        }
    });
    Notice::info(format!("Removed {name}.")).undoable().show();
}

fn without<T: Clone>(items: &[T], index: usize) -> Vec<T> {
    items.iter().enumerate().filter(|(own, _)| *own != index).map(|(_, item)| item.clone()).collect()
}

/// The holdings follow the asset to its new name.
fn rename(index: usize, name: &str) -> Result<()> {
    let (old, name) = (untrack(|| name_of(index)), name.trim());
    if name != old && (name.is_empty() || untrack(|| (0..count()).any(|other| name_of(other) == name))) {
        return Err(Error::system("Each asset needs a name of its own."));
    }
    app().edit(&format!("asset {index} name"), &|Inputs { assumptions, holdings, .. }| {
        let own = assumptions.as_mut().and_then(|typed| typed.assets.get_mut(index)).map(|asset| &mut asset.name);
        let uses =
            holdings.iter_mut().flat_map(|held| held.terms.get_mut("underlying").into_iter().chain([&mut held.name]));
        own.into_iter().chain(uses).filter(|text| **text == old).for_each(|text| name.clone_into(text));
    });
    Ok(())
}

fn name_of(index: usize) -> String {
    read(|typed| Some(typed.assets.get(index)?.name.clone()))
}

fn asset(index: usize) -> AnyView {
    let figure = move |what: &'static str,
                       show: fn(&AssumedAsset) -> String,
                       parse: fn(&str) -> Result<f64>,
                       set: fn(&mut AssumedAsset, f64)| {
        let apply = move |text: &str| {
            let number = parse(text)?;
            edit(&format!("asset {index} {what}"), &|typed| {
                typed.assets.get_mut(index).into_iter().for_each(|asset| set(asset, number))
            });
            Ok(())
        };
        let value = Signal::derive(move || read(|typed| typed.assets.get(index).map(show)));
        TextField::new(value, Arc::new(apply))
            .named(Signal::derive(move || format!("{what} of {}", name_of(index))))
            .view()
    };
    let name = TextField::new(Signal::derive(move || name_of(index)), Arc::new(move |text| rename(index, text)));
    view! {
        <li>
            {name.named(Signal::stored(format!("Name of asset {}", index + 1))).view()}
            {figure("Price", |asset| editable(asset.price), number, |asset, price| asset.price = price)}
            {figure("Volatility", |asset| editable(100.0 * asset.volatility) + "%", per_cent, |asset, share| asset.volatility = share)}
            {move || named_button("quiet", "×", format!("Remove asset {}", name_of(index)), move || remove_asset(index))}
        </li>
    }
    .into_any()
}

/// The pairs are numbered row by row through the matrix's lower triangle.
fn pair(number_of_pair: usize) -> AnyView {
    let row = (1..).find(|row| row * (row + 1) / 2 > number_of_pair).unwrap_or(1);
    let column = number_of_pair - row * (row - 1) / 2;
    let value = Signal::derive(move || read(|typed| typed.correlations.get(row)?.get(column).copied().map(editable)));
    let apply = move |text: &str| {
        let correlation = number(text)?;
        edit(&format!("pair {number_of_pair}"), &|typed| {
            for (row, column) in [(row, column), (column, row)] {
                if let Some(entry) = typed.correlations.get_mut(row).and_then(|row| row.get_mut(column)) {
                    *entry = correlation;
                }
            }
        });
        Ok(())
    };
    let field = TextField::new(value, Arc::new(apply));
    view! {
        <div class="field">
            <label for=field.id.clone()>{move || format!("Correlation of {} and {}", name_of(column), name_of(row))}</label>
            {field.view()}
        </div>
    }
    .into_any()
}
