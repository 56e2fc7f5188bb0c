//! Prices, volatilities and correlations typed in, as a textbook exercise gives them.

use leptos::prelude::*;
use tailgauge::internal::{AssumedAsset, Assumptions, Error, Inputs, Result};

use crate::{
    state::{App, Notice},
    widgets::{
        Button, Chips, PageButtons, Pager, RemoveButton, TextField, fixed_options, indexed, new_id,
        numbers::{editable, number, per_cent},
    },
};

const ROWS_PER_PAGE: usize = 10;

fn read<T: Default>(app: App, read: impl FnOnce(&Assumptions) -> Option<T>) -> T {
    app.with_analysis(|analysis| analysis.inputs.assumptions.as_ref().and_then(read).unwrap_or_default())
}

fn count(app: App) -> usize {
    read(app, |typed| Some(typed.assets.len()))
}

fn edit(app: App, name: &str, change: &dyn Fn(&mut Assumptions)) {
    app.edit(name, &|inputs| {
        inputs.assumptions.as_mut().map(change);
    });
}

#[component]
pub fn AssumptionsEditor() -> impl IntoView {
    let app = expect_context::<App>();
    let assets = Pager::new(move || (count(app), ROWS_PER_PAGE));
    let pairs = Pager::new(move || (count(app) * count(app).saturating_sub(1) / 2, ROWS_PER_PAGE));
    let options = fixed_options(&[("day", "A day"), ("year", "A year")]);
    let is_on = move |period: &str| read(app, |typed| Some(typed.is_annual == (period == "year")));
    let press = move |period: &str| edit(app, "period", &|typed| typed.is_annual = period == "year");
    let add = move || {
        edit(app, "", &add_asset);
        assets.turn_to_end();
    };
    view! {
        <section>
            <div class="heading">
                <h2>"Volatilities"</h2>
                <Chips name="Volatilities are for" options is_on press />
            </div>
            <ul class="assets">
                <li class="muted" aria-hidden="true"><span>"Asset"</span><span>"Price"</span><span>"Volatility"</span></li>
                {indexed(Signal::derive(move || assets.range().collect()), |index| view! { <Asset index /> }.into_any())}
            </ul>
            <PageButtons pager=assets />
            <Button class="link" label="Add an asset" press=add />
            <div class="inline">{indexed(Signal::derive(move || pairs.range().collect()), |pair| view! { <Correlation pair /> }.into_any())}</div>
            <PageButtons pager=pairs />
        </section>
    }
}

fn add_asset(typed: &mut Assumptions) {
    let mut names = ('A'..='Z').map(String::from).chain((27..).map(|number| format!("Asset {number}")));
    let name = names.find(|name| typed.assets.iter().all(|asset| asset.name != *name)).unwrap_or_default();
    typed.correlations.iter_mut().for_each(|row| row.push(0.0));
    typed.correlations.push(typed.assets.iter().map(|_| 0.0).chain([1.0]).collect());
    typed.assets.push(AssumedAsset { name, price: 100.0, volatility: if typed.is_annual { 0.2 } else { 0.01 } });
}

fn remove_asset(app: App, index: usize) {
    let name = untrack(|| name_of(app, index));
    app.edit("", &|Inputs { assumptions, holdings, .. }| {
        holdings.retain(|held| *held.terms.get("underlying").unwrap_or(&held.name) != name);
        if let Some(typed) = assumptions {
            typed.assets = without(&typed.assets, index);
            typed.correlations = without(&typed.correlations, index).iter().map(|row| without(row, index)).collect();
        }
    });
    app.notify_with_undo(Notice::info(format!("Removed {name}.")));
}

fn without<T: Clone>(items: &[T], index: usize) -> Vec<T> {
    items.iter().enumerate().filter(|(own, _)| *own != index).map(|(_, item)| item.clone()).collect()
}

/// Renames an asset, and the holdings that name it.
fn rename(app: App, index: usize, name: &str) -> Result<()> {
    let (old, name) = (untrack(|| name_of(app, index)), name.trim());
    if name != old && (name.is_empty() || untrack(|| (0..count(app)).any(|other| name_of(app, other) == name))) {
        return Err(Error::setting("Each asset needs a name of its own."));
    }
    app.edit(&format!("asset {index} name"), &|Inputs { assumptions, holdings, .. }| {
        let own = assumptions.as_mut().and_then(|typed| typed.assets.get_mut(index)).map(|asset| &mut asset.name);
        let uses =
            holdings.iter_mut().flat_map(|held| held.terms.get_mut("underlying").into_iter().chain([&mut held.name]));
        own.into_iter().chain(uses).filter(|text| **text == old).for_each(|text| name.clone_into(text));
    });
    Ok(())
}

fn name_of(app: App, index: usize) -> String {
    read(app, |typed| Some(typed.assets.get(index)?.name.clone()))
}

#[component]
fn Asset(index: usize) -> impl IntoView {
    let app = expect_context::<App>();
    let figure = move |what: &'static str,
                       show: fn(&AssumedAsset) -> String,
                       parse: fn(&str) -> Result<f64>,
                       set: fn(&mut AssumedAsset, f64)| {
        let apply = move |text: &str| {
            let number = parse(text)?;
            edit(app, &format!("asset {index} {what}"), &|typed| {
                typed.assets.get_mut(index).into_iter().for_each(|asset| set(asset, number))
            });
            Ok(())
        };
        let value = Signal::derive(move || read(app, |typed| typed.assets.get(index).map(show)));
        let name = Signal::derive(move || format!("{what} of {}", name_of(app, index)));
        view! { <TextField name value apply /> }
    };
    let (value, apply) = (Signal::derive(move || name_of(app, index)), move |text: &str| rename(app, index, text));
    view! {
        <li>
            <TextField name=format!("Name of asset {}", index + 1) value apply />
            {figure("Price", |asset| editable(asset.price), number, |asset, price| asset.price = price)}
            {figure("Volatility", |asset| editable(100.0 * asset.volatility) + "%", per_cent, |asset, share| asset.volatility = share)}
            {move || view! { <RemoveButton what=format!("asset {}", name_of(app, index)) press=move || remove_asset(app, index) /> }}
        </li>
    }
}

/// Shows one correlation. The pairs are numbered row by row through the matrix's lower triangle.
#[component]
fn Correlation(pair: usize) -> impl IntoView {
    let app = expect_context::<App>();
    let row = (1..).find(|row| row * (row + 1) / 2 > pair).unwrap_or(1);
    let column = pair - row * (row - 1) / 2;
    let value =
        Signal::derive(move || read(app, |typed| typed.correlations.get(row)?.get(column).copied().map(editable)));
    let apply = move |text: &str| {
        let correlation = number(text)?;
        edit(app, &format!("pair {pair}"), &|typed| {
            for (row, column) in [(row, column), (column, row)] {
                if let Some(entry) = typed.correlations.get_mut(row).and_then(|row| row.get_mut(column)) {
                    *entry = correlation;
                }
            }
        });
        Ok(())
    };
    let id = new_id();
    view! {
        <div class="field">
            <label for=id.clone()>{move || format!("Correlation of {} and {}", name_of(app, column), name_of(app, row))}</label>
            <TextField id value apply />
        </div>
    }
}
