//! Files that arrive together, sorted by what they hold.

use tailgauge::internal::{
    Error, LARGEST_LIST, Offer, Position, Result, Role, check_size,
    protocol::{Content, Request},
    saved,
};
use web_sys::Blob;

use crate::{
    engine, host,
    work::{Analysis, SourceFile},
};

/// Ends the name of a saved analysis, after the name that the person gave it.
pub const SAVED_ENDING: &str = ".tailgauge.json";

#[derive(Clone, Default)]
pub struct Delivery {
    pub(super) histories: Vec<SourceFile>,
    pub(super) positions: Vec<Position>,
    /// Forecasts, or an analysis to compare with. There is one of each at most.
    pub(super) extra: Option<SourceFile>,
    pub(super) scenarios: Vec<(String, String)>,
    /// Saved analyses, each with its name if its file tells that.
    pub(super) saved: Vec<(Option<String>, Analysis)>,
    keeps_namesakes: bool,
    is_restricted: bool,
}

impl Delivery {
    pub async fn sort(files: Vec<(String, Blob)>) -> Result<Self> {
        let mut delivery = Self::default();
        for (name, blob) in files {
            let blob = snapshot(&name, &blob).await?;
            match identify(&name, &blob).await? {
                (Content::History, _) => delivery.histories.push(SourceFile::new(name, blob, Role::History)),
                (Content::Forecasts, _) => delivery.extra = Some(SourceFile::new(name, blob, Role::Forecasts)),
                (Content::Scenarios(scenarios), _) => delivery.scenarios.extend(scenarios),
                (Content::Positions(positions), _) => delivery.positions.extend(positions),
                (Content::Analysis(labels, inputs), blobs) => {
                    let files = labels.into_iter().zip(blobs).map(|(label, blob)| SourceFile::labelled(label, blob));
                    let analysis = Analysis { files: files.collect(), inputs, ..Analysis::default() };
                    delivery.saved.push((name.strip_suffix(SAVED_ENDING).map(str::to_owned), analysis));
                }
            }
        }
        Ok(delivery)
    }

    /// `given` with the files at `paths` on this site. Those restrict whatever they are applied to.
    pub async fn with_site_files(mut given: Vec<(String, Blob)>, paths: &[&str]) -> Result<Self> {
        for path in paths {
            let blob = host::fetch_blob(path).await.map_err(|error| {
                let reason = host::reason(&error);
                Error::system(format!("It could not be loaded ({reason}). It must be on the same site as this page."))
                    .in_file(path)
            })?;
            given.push((path.rsplit('/').next().unwrap_or(path).to_owned(), blob));
        }
        Ok(Self { is_restricted: !paths.is_empty(), ..Self::sort(given).await? })
    }

    pub async fn of_role(role: Role, name: String, blob: &Blob) -> Result<Self> {
        if role == Role::Earlier && Self::sort(vec![(name.clone(), blob.clone())]).await?.saved.is_empty() {
            return Err(Error::system("This is no saved analysis. Choose a file made by Save.").in_file(&name));
        }
        let blob = snapshot(&name, blob).await?;
        Ok(Self { extra: Some(SourceFile::new(name, blob, role)), ..Self::default() })
    }

    /// Whether it makes an analysis by itself.
    pub fn stands_alone(&self) -> bool {
        !(self.saved.is_empty() && self.histories.is_empty())
    }

    /// Whether it has positions with a broker's own prices or values.
    pub(super) fn is_statement(&self) -> bool {
        self.positions.iter().any(|held| ["price", "stated-units"].iter().any(|term| held.terms.contains_key(*term)))
    }

    /// With the positions that were dropped on a sample before it, which were waiting for these prices.
    pub(super) fn after(&self, earlier: &Analysis) -> Self {
        let takes_them = self.saved.is_empty()
            && self.positions.is_empty()
            && earlier.sample.is_some()
            && earlier.has_holdings_from_file();
        Self {
            positions: if takes_them { earlier.inputs.holdings.clone() } else { self.positions.clone() },
            ..self.clone()
        }
    }

    pub(super) fn keeping_namesakes(&self) -> Self {
        Self { keeps_namesakes: true, ..self.clone() }
    }

    /// The analysis that it makes by itself, or else `base` with its positions and forecasts.
    pub fn on(&self, base: Analysis) -> Analysis {
        let mut analysis = match self.saved.last() {
            Some((_, saved)) => saved.clone(),
            None if self.stands_alone() => Analysis::default(),
            None => base,
        };
        self.add_to(&mut analysis);
        analysis
    }

    /// A newer copy takes the place of its namesakes. A much smaller one has the latest days alone, and joins them.
    pub(super) fn replaces(&self, file: &SourceFile, analysis: &Analysis) -> bool {
        let size = |file: &SourceFile| file.blob.as_ref().map_or(0.0, Blob::size);
        let largest = analysis.files.iter().filter(|old| old.label.name == file.label.name).map(size).reduce(f64::max);
        !self.keeps_namesakes && largest.is_some_and(|largest| 2.0 * size(file) > largest)
    }

    pub(super) fn add_to(&self, analysis: &mut Analysis) {
        let replaced: Vec<&SourceFile> = self.histories.iter().filter(|file| self.replaces(file, analysis)).collect();
        let is_older = |old: &SourceFile| replaced.iter().any(|file| file.label.name == old.label.name);
        // The first of a name keeps its place, which is that of its series.
        let place = analysis.files.iter().position(is_older);
        analysis.files.retain(|old| !is_older(old));
        let place = place.filter(|_| replaced.len() == self.histories.len()).unwrap_or(analysis.files.len());
        analysis.files.splice(place..place, self.histories.iter().cloned());
        if let Some(extra) = &self.extra {
            analysis.files.retain(|file| file.label.role != extra.label.role);
            analysis.files.push(extra.clone());
        }
        analysis.inputs.add_scenarios(&self.scenarios);
        if !self.positions.is_empty() {
            analysis.inputs.holdings.clone_from(&self.positions);
        }
        analysis.is_restricted |= self.is_restricted;
    }

    /// The same files, with the one that `error` is about read as `offer` says.
    pub(super) fn taking(&self, offer: &Offer, error: &Error) -> Self {
        let mut answered = self.clone();
        for file in answered.histories.iter_mut().filter(|file| Some(&file.label.name) == error.file.as_ref()) {
            file.label.overrides.insert(offer.key.clone(), offer.value.clone());
        }
        answered
    }
}

/// A large history is told by its size, and spared a trip to the worker.
async fn identify(name: &str, blob: &Blob) -> Result<(Content, Vec<Blob>)> {
    if blob.size() > LARGEST_LIST as f64 && !saved::may_open_one(&host::first_bytes(blob, 1024).await) {
        return Ok((Content::History, Vec::new()));
    }
    engine::ask(&Request::Identify(name.to_owned()), std::slice::from_ref(blob)).await
}

async fn snapshot(name: &str, blob: &Blob) -> Result<Blob> {
    check_size(name, blob.size() as u64)?;
    host::snapshot(blob).await.map_err(|_| {
        Error::system("The browser could not read it. If it is a folder, choose the files in it.").in_file(name)
    })
}
