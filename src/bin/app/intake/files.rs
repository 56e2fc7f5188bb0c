//! What a person does with files: dropping, pasting, removing, and correcting how one is read.

use leptos::prelude::*;
use tailgauge::internal::{Position, Result, Role, Settings, View, format};
use web_sys::Blob;

use super::queue::Intake;
use crate::{
    host,
    state::Notice,
    work::{Analysis, Change, Document, FileBatch},
};

impl Intake {
    /// Takes dropped, picked or pasted files of any kind.
    pub fn receive(self, files: Vec<(String, Blob)>) {
        if !files.is_empty() {
            self.attempt(async move { self.take_in(self.identify(files).await?).await });
        }
    }

    pub fn receive_text(self, text: &str) {
        let taken = self.app.analysis().files;
        let names = (1..).map(|count| if count == 1 { "Pasted".to_owned() } else { format!("Pasted {count}") });
        let name = names.into_iter().find(|name| taken.iter().all(|file| file.label.name != *name)).unwrap_or_default();
        self.receive(vec![(name, host::blob(text))]);
    }

    pub fn receive_as(self, role: Role, name: String, blob: Blob) {
        self.attempt(async move { self.take_in(self.with_role(role, name, &blob).await?).await });
    }

    async fn take_in(self, batch: FileBatch) -> Result<()> {
        let (earlier, is_own) = (self.app.analysis(), self.app.peek(Document::is_own));
        let is_emptied = is_own && !earlier.has_data();
        // A broker's export is no part of a sample, whose prices are of another day. It waits for its own.
        let awaits_prices = earlier.sample.is_some() && batch.is_statement();
        let joins = batch.saved.is_empty()
            && (earlier.has_own_history() || is_emptied || !(batch.stands_alone() || awaits_prices));
        let taken = if joins { self.join(&batch, &earlier).await } else { self.start(&batch.after(&earlier)).await };
        match taken {
            Ok(()) if batch.extra.as_ref().is_some_and(|file| file.label.role == Role::Forecasts) => {
                self.app.navigate_to(View::Backtest)
            }
            Ok(()) if !batch.scenarios.is_empty() && !batch.stands_alone() => self.app.navigate_to(View::Stress),
            Ok(()) => {}
            Err(error) => {
                let notice = error.offers.iter().fold(Notice::error(&error), |notice, offer| {
                    let answered = batch.taking(offer, error.file.as_deref());
                    notice.button(offer.label.to_string(), move || self.attempt(self.take_in(answered.clone())))
                });
                self.app.notify(notice);
            }
        }
        Ok(())
    }

    /// Makes a new analysis of it, and one of each further saved analysis.
    async fn start(self, batch: &FileBatch) -> Result<()> {
        let left = self.app.peek(|open| open.is_own().then(|| open.list_entry()));
        let name = batch.saved.last().and_then(|(name, _)| name.clone());
        self.open(Document::new(batch.on(Analysis::default()), None).named(name)).await?;
        for (name, analysis) in batch.saved.iter().rev().skip(1) {
            self.app.apply(Change::Add(Document::new(analysis.clone(), None).named(name.clone())));
        }
        let text = match batch.saved.len() {
            0 if left.is_none() => return Ok(()),
            0 => "Started a new analysis.".to_owned(),
            1 => "Opened the saved analysis.".to_owned(),
            count => format!("Added {count} saved analyses to your list, and opened the last."),
        };
        self.app.notify(self.offer_return(Notice::info(text), left));
        Ok(())
    }

    async fn join(self, batch: &FileBatch, earlier: &Analysis) -> Result<()> {
        self.commit(&|analysis| {
            if !analysis.has_data() {
                analysis.sample = None;
            }
            batch.add_to(analysis);
        })
        .await?;
        if let Some(notice) = self.joining_notice(batch, earlier) {
            self.app.notify_with_undo(notice);
        }
        Ok(())
    }

    fn joining_notice(self, batch: &FileBatch, earlier: &Analysis) -> Option<Notice> {
        let names = match &batch.histories[..] {
            [] if batch.positions.is_empty() && !batch.scenarios.is_empty() => {
                return Some(Notice::info(format!("Read {}.", format::counted(batch.scenarios.len(), "scenario"))));
            }
            [] if batch.positions.is_empty() => return None,
            [] => {
                let count = format::counted(batch.positions.len(), "holding");
                let (before, notice) = (
                    earlier.inputs.holdings.clone(),
                    Notice::info(format!("Read {count}, in place of the earlier ones.")),
                );
                if before.is_empty() {
                    return Some(Notice::info(format!("Read {count}.")));
                }
                let keep = move || self.app.edit("", &|inputs| drop(inputs.holdings.splice(..0, before.clone())));
                return Some(notice.button("Keep those too", keep));
            }
            _ if !earlier.has_own_history() => return None,
            [only] => only.label.name.clone(),
            several => format::counted(several.len(), "file"),
        };
        let is_held =
            earlier.inputs.holdings.is_empty() || !batch.positions.is_empty() || earlier.has_holdings_from_file();
        // Any change ends the notice, so the step that is undone is this one.
        let instead = |batch: FileBatch, is_alone: bool| {
            move || {
                let batch = batch.clone();
                self.app.apply(Change::Undo);
                self.attempt(
                    async move { if is_alone { self.start(&batch).await } else { self.take_in(batch).await } },
                );
            }
        };
        let notice = match is_held {
            _ if batch.histories.iter().any(|file| batch.replaces(file, earlier)) => {
                Notice::info(format!("Replaced {names} by the new copy."))
                    .button("Keep both", instead(FileBatch { keeps_namesakes: true, ..batch.clone() }, false))
            }
            true if !batch.positions.is_empty() && !earlier.inputs.holdings.is_empty() => {
                let count = format::counted(batch.positions.len(), "holding");
                Notice::info(format!("Added {names} to your files, and read {count} in place of the earlier ones."))
            }
            true => Notice::info(format!("Added {names} to your files.")),
            false => Notice::info(format!("Added {names} to your files. Add a holding to use a new series.")),
        };
        let alone = if batch.histories.len() > 1 { "Use them alone" } else { "Use it alone" };
        Some(notice.button(alone, instead(batch.clone(), true)))
    }

    pub fn remove_file(self, name: String) {
        self.attempt(async move {
            let (analysis, series) = (self.app.analysis(), self.app.frame.with_untracked(|frame| frame.series.clone()));
            let is_last = analysis.has_own_history()
                && analysis.files.iter().all(|file| file.label.name == name || !file.is_history());
            let is_gone = |held: &Position| series.iter().any(|one| one.file == name && one.name == held.name);
            self.commit(&|analysis| {
                analysis.files.retain(|file| file.label.name != name);
                analysis.inputs.holdings.retain(|held| !is_last && !is_gone(held));
            })
            .await?;
            let lost = analysis.inputs.holdings.len().saturating_sub(self.app.analysis().inputs.holdings.len());
            let also = if lost == 0 { String::new() } else { format!(" and {}", format::counted(lost, "holding")) };
            self.app.notify_with_undo(Notice::info(format!("Removed {name}{also}.")));
            Ok(())
        });
    }

    /// Changes how one file is read. An empty value leaves that choice to the reader again.
    pub fn set_overrides(self, name: String, changes: Settings) {
        self.attempt(async move {
            let change = |analysis: &mut Analysis| {
                for file in analysis.files.iter_mut().filter(|file| file.label.name == name) {
                    file.label.overrides.extend(changes.clone());
                    file.label.overrides.retain(|_, value| !value.is_empty());
                }
            };
            if let Err(error) = self.commit(&change).await {
                let notice = error.offers.iter().fold(Notice::error(&error), |notice, offer| {
                    let (name, mut changes) = (name.clone(), changes.clone());
                    changes.insert(offer.key.clone(), offer.value.clone());
                    notice.button(offer.label.to_string(), move || self.set_overrides(name.clone(), changes.clone()))
                });
                self.app.notify(notice);
            }
            Ok(())
        });
    }
}
