//! One holding's cells that say what prices it, and let a person choose otherwise.

use leptos::prelude::*;
use tailgauge::internal::{Position, Valued};

use super::row::Row;
use crate::{
    blocks::SERIES_LIST,
    widgets::{Button, Select, TextField, fixed_options, new_id, numbers, paragraph},
};

const WAYS: [(&str, &str); 4] = [("series", "A series"), ("proxy", "A proxy"), ("cash", "Cash"), ("skip", "Left out")];

fn way(held: &Position, valued: &Valued) -> &'static str {
    match held.terms.get("treat-as").map(String::as_str) {
        Some("skip") => "skip",
        Some("cash") => "cash",
        _ if valued.kind.as_deref() == Some("cash") => "cash",
        _ if !valued.proxy.is_empty() || held.terms.get("proxy").is_some_and(|proxy| proxy != "none") => "proxy",
        _ => "series",
    }
}

fn choose(row: Row, way: &str, valued: &Valued) {
    row.edit("", &|held| {
        held.terms.remove("treat-as");
        match way {
            "cash" | "skip" => held.terms.insert("treat-as".to_owned(), way.to_owned()),
            "proxy" if !valued.suggestion.is_empty() => {
                held.terms.insert("proxy".to_owned(), valued.suggestion.clone())
            }
            "series" if !valued.series.is_empty() && !valued.proxy.is_empty() => {
                held.terms.insert("proxy".to_owned(), "none".to_owned())
            }
            _ => held.terms.remove("proxy"),
        };
        if way == "series"
            && valued.kind.as_deref() == Some("cash")
            && held.terms.get("type").is_some_and(|kind| kind == "cash")
        {
            held.terms.remove("type");
        }
    });
}

#[component]
pub fn MatchingCells(row: Row) -> impl IntoView {
    let valued = Memo::new(move |_| row.valued().unwrap_or_default());
    // A proxy is in force only once it is named.
    let wanted = RwSignal::new(None::<&'static str>);
    let in_force =
        Memo::new(move |_| row.held.with(|held| held.as_ref().map_or("series", |held| way(held, &valued.get()))));
    let shown = Memo::new(move |_| wanted.get().unwrap_or(in_force.get()));
    Effect::new(move || {
        if in_force.get() != "series" || wanted.get_untracked() != Some("proxy") {
            wanted.set(None);
        }
    });
    let pick = move |id: &str| {
        wanted.set(WAYS.iter().find(|(own, _)| *own == id).map(|(own, _)| *own));
        choose(row, id, &valued.get_untracked());
    };
    let (id, name) = (new_id(), row.text(|held| held.name.clone()));
    let series = move || {
        let term = Some(shown.get()).filter(|way| ["series", "proxy"].contains(way))?;
        let value = Signal::derive(move || {
            let stated = row.held.with(|held| held.as_ref()?.terms.get(term).filter(|text| *text != "none").cloned());
            stated.unwrap_or_else(|| {
                valued.with(|valued| if term == "proxy" { valued.proxy.clone() } else { valued.series.clone() })
            })
        });
        let label =
            Signal::derive(move || format!("{} of {}", if term == "proxy" { "Proxy" } else { "Series" }, name.get()));
        Some(
            view! { <TextField name=label value list=SERIES_LIST placeholder="Choose a series" apply=row.setter(term) /> },
        )
    };
    view! {
        <td>
            <label class="unseen" for=id.clone()>{move || format!("Price {} by", name.get())}</label>
            <Select id options=fixed_options(&WAYS) value=Signal::derive(move || shown.get().to_owned()) choose=pick />
        </td>
        <td>{series}</td>
        <td class="remarks"><Remarks row valued name /></td>
    }
}

#[component]
fn Remarks(row: Row, valued: Memo<Valued>, name: Signal<String>) -> impl IntoView {
    let words = move || {
        let Valued { problem, doubt, quote, series, proxy, .. } = valued.get();
        let filled = (!series.is_empty() && !proxy.is_empty()).then(|| format!("Fills in {series}"));
        let rest: Vec<String> = filled.into_iter().chain(quote).collect();
        view! { {problem.or(doubt).map(|text| paragraph("doubt", &text))} {paragraph("muted", &rest.join(" · "))} }
    };
    let offer = move || {
        let Valued { suggestion, series, proxy, .. } = valued.get();
        let (term, label) = if series.is_empty() { ("series", "Use") } else { ("proxy", "Fill it in from") };
        (!suggestion.is_empty() && proxy.is_empty())
            .then(|| view! { <Button class="link" label=format!("{label} {suggestion}") press=move || row.set_term(term, &suggestion) /> })
    };
    let needs_volatility = Memo::new(move |_| valued.with(|valued| valued.needs_volatility));
    let volatility = move || {
        let set = move |text: &str| numbers::per_cent(text).map(|share| row.set_term("volatility", &share.to_string()));
        let name = Signal::derive(move || format!("Volatility of {}", name.get()));
        needs_volatility.get().then(|| view! { <TextField name placeholder="Volatility, as 25%" apply=set /> })
    };
    view! { {words} {offer} {volatility} }
}
