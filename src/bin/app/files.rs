//! Every change of files. A worker reads the new set first, so a file that fails replaces nothing.

use std::pin::Pin;

use leptos::prelude::*;
use tailgauge::internal::{
    AssumedAsset, Assumptions, Error, Inputs, Position, Result, Role, SAMPLES, Settings, View, check_size, format,
    protocol::{Content, Request},
};
use wasm_bindgen_futures::spawn_local;
use web_sys::Blob;

use crate::{
    engine, host,
    state::{Analysis, Desk, Notice, SourceFile, app},
};

/// Runs a change while the page shows that it is busy, and reports its failure.
pub fn attempt(change: impl Future<Output = Result<()>> + 'static) {
    let change: Pin<Box<dyn Future<Output = Result<()>>>> = Box::pin(change);
    app().readings.update(|count| *count += 1);
    spawn_local(async move {
        if let Err(error) = engine::in_turn(change).await {
            Notice::error(error).show();
        }
        app().readings.update(|count| *count -= 1);
    });
}

/// Applies `change` if the files that result can be read. It runs twice, so that whatever was
/// edited during the reading is kept.
pub async fn commit(change: &dyn Fn(&mut Desk)) -> Result<()> {
    let changed = || {
        let mut desk = app().desk.get_untracked();
        change(&mut desk);
        desk
    };
    engine::try_files(&changed().current.files, &|| app().change("", changed())).await
}

/// Files sorted by what they hold.
#[derive(Clone, Default)]
pub struct Delivery {
    histories: Vec<SourceFile>,
    positions: Vec<Position>,
    forecasts: Option<SourceFile>,
    analysis: Option<Analysis>,
}

impl Delivery {
    pub async fn sort(files: Vec<(String, Blob)>) -> Result<Self> {
        let mut delivery = Self::default();
        for (name, blob) in files {
            let blob = snapshot(&name, &blob).await?;
            match engine::ask(&Request::Identify(name.clone()), std::slice::from_ref(&blob)).await? {
                (Content::History, _) => delivery.histories.push(SourceFile::new(name, blob, Role::History)),
                (Content::Forecasts, _) => delivery.forecasts = Some(SourceFile::new(name, blob, Role::Forecasts)),
                (Content::Positions(positions), _) => delivery.positions.extend(positions),
                (Content::Analysis(labels, inputs), blobs) => {
                    let files = labels.into_iter().zip(blobs).map(|(label, blob)| SourceFile::labelled(label, blob));
                    delivery.analysis = Some(Analysis { files: files.collect(), inputs, sample: None });
                }
            }
        }
        Ok(delivery)
    }

    /// Histories join the person's own if `may_add`, and otherwise start afresh.
    pub fn apply(&self, desk: &mut Desk, may_add: bool) {
        if let Some(analysis) = &self.analysis {
            desk.replace(analysis.clone());
        } else if !(self.histories.is_empty() || may_add && desk.current.has_own_history()) {
            desk.replace(Analysis::default());
        }
        for file in &self.histories {
            let files = &mut desk.current.files;
            // A newer copy takes the place of the older; namesakes that arrive together both stay.
            let is_older = |old: &&mut SourceFile| old.label.name == file.label.name && !self.histories.contains(old);
            match files.iter_mut().find(is_older) {
                Some(old) => *old = file.clone(),
                None => files.push(file.clone()),
            }
        }
        if let Some(forecasts) = &self.forecasts {
            desk.current.files.retain(SourceFile::is_history);
            desk.current.files.push(forecasts.clone());
        }
        if !self.positions.is_empty() {
            desk.current.inputs.holdings.clone_from(&self.positions);
        }
    }

    fn notice(self, earlier: &Analysis) -> Option<Notice> {
        let names = match &self.histories[..] {
            _ if self.analysis.is_some() => return Some(Notice::info("Opened the saved analysis.").undoable()),
            [] if self.forecasts.is_some() => return None,
            [] => {
                let count = format::counted(self.positions.len(), "holding");
                return Some(Notice::info(format!("Read {count}, in place of the earlier ones.")).undoable());
            }
            _ if !earlier.has_own_history() => return None,
            [only] => only.label.name.clone(),
            several => format::counted(several.len(), "file"),
        };
        if app().analysis().files.len() == earlier.files.len() {
            return Some(Notice::info(format!("Replaced {names} by the new copy.")).undoable());
        }
        let is_held = earlier.inputs.holdings.is_empty() || !self.positions.is_empty();
        let hint = if is_held { "" } else { " Add a holding to use its series." };
        let notice = Notice::info(format!("Added {names} to your files.{hint}"));
        Some(notice.button("Use it alone", move || attempt(self.clone().deliver(false))).undoable())
    }

    async fn deliver(self, may_add: bool) -> Result<()> {
        let earlier = app().analysis();
        let committed = commit(&|desk| self.apply(desk, may_add)).await;
        if committed.is_ok() && self.forecasts.is_some() {
            app().open(View::Backtest);
        }
        match committed {
            Ok(()) if may_add => self.notice(&earlier).into_iter().for_each(Notice::show),
            Ok(()) => {}
            Err(error) => self.question(&error, may_add).show(),
        }
        Ok(())
    }

    /// The error, with a button for each way of reading the file that it offers.
    fn question(self, error: &Error, may_add: bool) -> Notice {
        error.offers.iter().fold(Notice::error(error), |notice, offer| {
            let mut answered = self.clone();
            for file in answered.histories.iter_mut().filter(|file| Some(&file.label.name) == error.file.as_ref()) {
                file.label.overrides.insert(offer.key.clone(), offer.value.clone());
            }
            notice.button(&offer.label, move || attempt(answered.clone().deliver(may_add)))
        })
    }
}

async fn snapshot(name: &str, blob: &Blob) -> Result<Blob> {
    check_size(name, blob.size() as u64)?;
    host::snapshot(blob).await.map_err(|_| {
        Error::new("The browser could not read it. If it is a folder, choose the files in it.").in_file(name)
    })
}

/// Takes dropped, picked or pasted files of any kind.
pub fn receive(files: Vec<(String, Blob)>) {
    if !files.is_empty() {
        attempt(async { Delivery::sort(files).await?.deliver(true).await });
    }
}

pub fn receive_text(text: &str) {
    let taken = app().analysis().files;
    let names = (1..).map(|count| if count == 1 { "Pasted".to_owned() } else { format!("Pasted {count}") });
    let name = names.into_iter().find(|name| taken.iter().all(|file| file.label.name != *name)).unwrap_or_default();
    receive(vec![(name, host::blob(text))]);
}

pub fn receive_forecasts(name: String, blob: Blob) {
    attempt(async move {
        let blob = snapshot(&name, &blob).await?;
        Delivery { forecasts: Some(SourceFile::new(name, blob, Role::Forecasts)), ..Delivery::default() }
            .deliver(true)
            .await
    });
}

pub fn remove(name: String) {
    attempt(async move {
        let (analysis, series) = (app().analysis(), app().frame.with_untracked(|frame| frame.series.clone()));
        let is_last = analysis.has_own_history()
            && analysis.files.iter().all(|file| file.label.name == name || !file.is_history());
        let is_gone = |held: &Position| series.iter().any(|one| one.file == name && one.name == held.name);
        commit(&|desk| {
            desk.current.files.retain(|file| file.label.name != name);
            desk.current.inputs.holdings.retain(|held| !is_last && !is_gone(held));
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
        let change = |desk: &mut Desk| {
            for file in desk.current.files.iter_mut().filter(|file| file.label.name == name) {
                file.label.overrides.extend(changes.clone());
                file.label.overrides.retain(|_, value| !value.is_empty());
            }
        };
        if let Err(error) = commit(&change).await {
            let notice = error.offers.iter().fold(Notice::error(&error), |notice, offer| {
                let (name, mut changes) = (name.clone(), changes.clone());
                changes.insert(offer.key.clone(), offer.value.clone());
                notice.button(&offer.label, move || set_overrides(name.clone(), changes.clone()))
            });
            notice.show();
        }
        Ok(())
    });
}

pub async fn sample(id: &str) -> Result<Analysis> {
    let sample = SAMPLES.iter().find(|sample| sample.id == id).ok_or_else(|| {
        let known: Vec<_> = SAMPLES.iter().map(|sample| sample.id).collect();
        Error::new(format!("There is no sample \"{id}\". The samples are {}.", format::list(&known)))
    })?;
    let blob = host::fetch_blob(&format!("samples/{}", sample.file)).await.map_err(|error| {
        Error::new(format!("The sample could not be loaded ({}). Check the connection.", host::reason(&error)))
    })?;
    let files = vec![SourceFile::new(sample.file.to_owned(), blob, Role::History)];
    Ok(Analysis { files, inputs: sample.inputs(), sample: Some(id.to_owned()) })
}

pub fn open_sample(id: String) {
    attempt(async move {
        let analysis = sample(&id).await?;
        commit(&|desk| desk.replace(analysis.clone())).await
    });
}

pub fn take_up_again() {
    attempt(commit(&Desk::take_up_again));
}

/// Starts a textbook exercise with two assets to type over.
pub fn type_assumptions() {
    let asset = |name: &str, price, volatility| AssumedAsset { name: name.to_owned(), price, volatility };
    let assumptions = Assumptions {
        assets: vec![asset("A", 100.0, 0.02), asset("B", 50.0, 0.01)],
        correlations: vec![vec![1.0, 0.3], vec![0.3, 1.0]],
        is_annual: false,
    };
    let inputs = Inputs { assumptions: Some(assumptions), ..Inputs::default() };
    attempt(
        async move { commit(&|desk| desk.replace(Analysis { inputs: inputs.clone(), ..Analysis::default() })).await },
    );
}
