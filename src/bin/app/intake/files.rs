//! What a person does with files: dropping, pasting, removing, and correcting how one is read.

use leptos::prelude::*;
use tailgauge::internal::{Position, Result, Settings, View, format};
use web_sys::Blob;

use super::{Delivery, analyses, attempt, commit};
use crate::{
    host,
    state::{Notice, app},
    work::{Analysis, Change, Document},
};
use tailgauge::internal::Role;

/// Takes dropped, picked or pasted files of any kind.
pub fn receive(files: Vec<(String, Blob)>) {
    if !files.is_empty() {
        attempt(async { deliver(Delivery::sort(files).await?).await });
    }
}

pub fn receive_text(text: &str) {
    let taken = app().analysis().files;
    let names = (1..).map(|count| if count == 1 { "Pasted".to_owned() } else { format!("Pasted {count}") });
    let name = names.into_iter().find(|name| taken.iter().all(|file| file.label.name != *name)).unwrap_or_default();
    receive(vec![(name, host::blob(text))]);
}

pub fn receive_as(role: Role, name: String, blob: Blob) {
    attempt(async move { deliver(Delivery::of_role(role, name, &blob).await?).await });
}

async fn deliver(delivery: Delivery) -> Result<()> {
    let (earlier, is_own) = (app().analysis(), app().peek(|desk| desk.open.is_own()));
    let is_emptied = is_own && !earlier.has_data();
    // A broker's export is no part of a sample, whose prices are of another day. It waits for its own.
    let awaits_prices = earlier.sample.is_some() && delivery.is_statement();
    let joins = delivery.saved.is_empty()
        && (earlier.has_own_history() || is_emptied || !(delivery.stands_alone() || awaits_prices));
    let delivered = if joins { join(&delivery, &earlier).await } else { start(&delivery.after(&earlier)).await };
    match delivered {
        Ok(()) if delivery.extra.as_ref().is_some_and(|file| file.label.role == Role::Forecasts) => {
            app().step_to(View::Backtest)
        }
        Ok(()) if !delivery.scenarios.is_empty() && !delivery.stands_alone() => app().step_to(View::Stress),
        Ok(()) => {}
        Err(error) => {
            let notice = error.offers.iter().fold(Notice::error(&error), |notice, offer| {
                let answered = delivery.taking(offer, &error);
                notice.button(&*offer.label, move || attempt(deliver(answered.clone())))
            });
            notice.show();
        }
    }
    Ok(())
}

/// Makes a new analysis of it, and one of each further saved analysis.
async fn start(delivery: &Delivery) -> Result<()> {
    let left = app().peek(|desk| desk.open.is_own().then(|| desk.open.listed()));
    let name = delivery.saved.last().and_then(|(name, _)| name.clone());
    super::open(Document::new(delivery.on(Analysis::default()), None).named(name)).await?;
    for (name, analysis) in delivery.saved.iter().rev().skip(1) {
        app().apply(Change::Add(Document::new(analysis.clone(), None).named(name.clone())));
    }
    let text = match delivery.saved.len() {
        0 if left.is_none() => return Ok(()),
        0 => "Started a new analysis.".to_owned(),
        1 => "Opened the saved analysis.".to_owned(),
        count => format!("Added {count} saved analyses to your list, and opened the last."),
    };
    analyses::offer_return(Notice::info(text), left).show();
    Ok(())
}

async fn join(delivery: &Delivery, earlier: &Analysis) -> Result<()> {
    commit(&|analysis| {
        if !analysis.has_data() {
            analysis.sample = None;
        }
        delivery.add_to(analysis);
    })
    .await?;
    joining_notice(delivery, earlier).into_iter().for_each(Notice::show);
    Ok(())
}

fn joining_notice(delivery: &Delivery, earlier: &Analysis) -> Option<Notice> {
    let names = match &delivery.histories[..] {
        [] if delivery.positions.is_empty() && !delivery.scenarios.is_empty() => {
            return Some(
                Notice::info(format!("Read {}.", format::counted(delivery.scenarios.len(), "scenario"))).undoable(),
            );
        }
        [] if delivery.positions.is_empty() => return None,
        [] => {
            let count = format::counted(delivery.positions.len(), "holding");
            let (before, notice) =
                (earlier.inputs.holdings.clone(), Notice::info(format!("Read {count}, in place of the earlier ones.")));
            if before.is_empty() {
                return Some(Notice::info(format!("Read {count}.")).undoable());
            }
            let keep = move || app().edit("", &|inputs| drop(inputs.holdings.splice(..0, before.clone())));
            return Some(notice.button("Keep those too", keep).undoable());
        }
        _ if !earlier.has_own_history() => return None,
        [only] => only.label.name.clone(),
        several => format::counted(several.len(), "file"),
    };
    let is_held =
        earlier.inputs.holdings.is_empty() || !delivery.positions.is_empty() || earlier.has_holdings_from_file();
    // Any change ends the notice, so the step that is undone is this one.
    let instead = |delivery: Delivery, is_alone: bool| {
        move || {
            let delivery = delivery.clone();
            app().apply(Change::Undo);
            attempt(async move { if is_alone { start(&delivery).await } else { deliver(delivery).await } });
        }
    };
    let notice = match is_held {
        _ if delivery.histories.iter().any(|file| delivery.replaces(file, earlier)) => {
            Notice::info(format!("Replaced {names} by the new copy."))
                .button("Keep both", instead(delivery.keeping_namesakes(), false))
        }
        true if !delivery.positions.is_empty() && !earlier.inputs.holdings.is_empty() => {
            let count = format::counted(delivery.positions.len(), "holding");
            Notice::info(format!("Added {names} to your files, and read {count} in place of the earlier ones."))
        }
        true => Notice::info(format!("Added {names} to your files.")),
        false => Notice::info(format!("Added {names} to your files. Add a holding to use a new series.")),
    };
    let alone = if delivery.histories.len() > 1 { "Use them alone" } else { "Use it alone" };
    Some(notice.button(alone, instead(delivery.clone(), true)).undoable())
}

pub fn remove(name: String) {
    attempt(async move {
        let (analysis, series) = (app().analysis(), app().frame.with_untracked(|frame| frame.series.clone()));
        let is_last = analysis.has_own_history()
            && analysis.files.iter().all(|file| file.label.name == name || !file.is_history());
        let is_gone = |held: &Position| series.iter().any(|one| one.file == name && one.name == held.name);
        commit(&|analysis| {
            analysis.files.retain(|file| file.label.name != name);
            analysis.inputs.holdings.retain(|held| !is_last && !is_gone(held));
        })
        .await?;
        let lost = analysis.inputs.holdings.len().saturating_sub(app().analysis().inputs.holdings.len());
        let also = if lost == 0 { String::new() } else { format!(" and {}", format::counted(lost, "holding")) };
        Notice::info(format!("Removed {name}{also}.")).undoable().show();
        Ok(())
    });
}

/// Changes how one file is read. An empty value leaves that choice to the reader again.
pub fn set_overrides(name: String, changes: Settings) {
    attempt(async move {
        let change = |analysis: &mut Analysis| {
            for file in analysis.files.iter_mut().filter(|file| file.label.name == name) {
                file.label.overrides.extend(changes.clone());
                file.label.overrides.retain(|_, value| !value.is_empty());
            }
        };
        if let Err(error) = commit(&change).await {
            let notice = error.offers.iter().fold(Notice::error(&error), |notice, offer| {
                let (name, mut changes) = (name.clone(), changes.clone());
                changes.insert(offer.key.clone(), offer.value.clone());
                notice.button(&*offer.label, move || set_overrides(name.clone(), changes.clone()))
            });
            notice.show();
        }
        Ok(())
    });
}
