//! Finds out what each given file holds.

use tailgauge::internal::{Error, LARGEST_LIST, Result, Role, check_size, protocol::Content, saved};
use web_sys::Blob;

use super::queue::Intake;
use crate::{
    host,
    work::{Analysis, FileBatch, SourceFile},
};

/// The name of a saved analysis is the one that the person gave it, with this ending.
pub const SAVED_ENDING: &str = ".tailgauge.json";

impl Intake {
    pub async fn identify(self, files: Vec<(String, Blob)>) -> Result<FileBatch> {
        let mut batch = FileBatch::default();
        for (name, blob) in files {
            let blob = snapshot(&name, &blob).await?;
            // A large history is told by its size, and spared a trip to the worker.
            let is_history =
                blob.size() > LARGEST_LIST as f64 && !saved::may_open_one(&host::first_bytes(&blob, 1024).await);
            let (content, inner) = if is_history {
                (Content::History, Vec::new())
            } else {
                self.engine.main.identify(&name, &blob).await?
            };
            match content {
                Content::History => batch.histories.push(SourceFile::new(name, blob, Role::History)),
                Content::Forecasts => batch.extra = Some(SourceFile::new(name, blob, Role::Forecasts)),
                Content::Scenarios(scenarios) => batch.scenarios.extend(scenarios),
                Content::Positions(positions) => batch.positions.extend(positions),
                Content::Analysis(labels, inputs) => {
                    let files = labels.into_iter().zip(inner).map(|(label, blob)| SourceFile::labelled(label, blob));
                    let analysis = Analysis { files: files.collect(), inputs, ..Analysis::default() };
                    batch.saved.push((name.strip_suffix(SAVED_ENDING).map(str::to_owned), analysis));
                }
            }
        }
        Ok(batch)
    }

    /// Identifies `given` with the files at `paths` on this site. Those restrict whatever they are applied to.
    pub async fn identify_with_site_files(self, mut given: Vec<(String, Blob)>, paths: &[&str]) -> Result<FileBatch> {
        for path in paths {
            let blob = host::fetch_blob(path).await.map_err(|error| {
                let reason = host::reason(&error);
                Error::system(format!("It could not be loaded ({reason}). It must be on the same site as this page."))
                    .in_file(path)
            })?;
            given.push((path.rsplit('/').next().unwrap_or(path).to_owned(), blob));
        }
        Ok(FileBatch { is_restricted: !paths.is_empty(), ..self.identify(given).await? })
    }

    /// Makes a batch of one file whose role the person has chosen.
    pub(super) async fn with_role(self, role: Role, name: String, blob: &Blob) -> Result<FileBatch> {
        if role == Role::Earlier && self.identify(vec![(name.clone(), blob.clone())]).await?.saved.is_empty() {
            return Err(Error::file("This is no saved analysis. Choose a file made by Save.").in_file(&name));
        }
        let blob = snapshot(&name, blob).await?;
        Ok(FileBatch { extra: Some(SourceFile::new(name, blob, role)), ..FileBatch::default() })
    }
}

async fn snapshot(name: &str, blob: &Blob) -> Result<Blob> {
    check_size(name, blob.size() as u64)?;
    host::snapshot(blob).await.map_err(|_| {
        Error::file("The browser could not read it. If it is a folder, choose the files in it.").in_file(name)
    })
}
