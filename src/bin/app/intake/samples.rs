//! What a person can start from without a file: the site's samples, and an exercise to type over.

use leptos::prelude::*;
use tailgauge::internal::{AssumedAsset, Assumptions, Error, Inputs, Result, format};

use super::queue::Intake;
use crate::{
    host,
    state::Sample,
    work::{Analysis, Document, Origin},
};

const LIST: &str = "samples/samples.json";
/// Links and the list under "In use" give these ids another meaning.
const RESERVED: [&str; 3] = ["", "none", "typed"];

impl Intake {
    /// Fetches the site's list, unless it is known.
    pub async fn load_samples(self) -> Result<()> {
        if self.app.samples.with_untracked(Vec::is_empty) {
            let refusal = |message: String| Error::file(message).in_file(LIST);
            let text = host::fetch_text(LIST).await.map_err(|error| {
                let reason = host::reason(&error);
                Error::system(format!("The samples could not be listed ({reason}). Check the connection."))
                    .in_file(LIST)
            })?;
            let samples: Vec<Sample> = serde_json::from_str(&String::from(text)).map_err(|error| {
                refusal(format!("The list is not in the right form: {error}. The site's owner can mend it."))
            })?;
            for (index, Sample { id, .. }) in samples.iter().enumerate() {
                if RESERVED.contains(&id.as_str()) || samples[..index].iter().any(|earlier| earlier.id == *id) {
                    return Err(refusal(format!("The id \"{id}\" is taken. The site's owner can choose another.")));
                }
            }
            self.app.samples.set(samples);
        }
        Ok(())
    }

    /// Returns the sample with this id or, with none, the first. A site with no samples starts empty.
    pub async fn sample_document(self, id: Option<&str>) -> Result<Document> {
        self.load_samples().await?;
        let samples = self.app.samples.get_untracked();
        let Some(sample) = samples.iter().find(|sample| id.is_none_or(|id| id == sample.id)) else {
            let Some(id) = id else { return Ok(Document::blank()) };
            let known: Vec<_> = samples.iter().map(|sample| &sample.id).collect();
            let remedy = if known.is_empty() {
                "This site has none".to_owned()
            } else {
                format!("The samples are {}", format::list(&known))
            };
            return Err(Error::setting(format!("There is no sample \"{id}\". {remedy}.")));
        };
        let mut files = Vec::new();
        for name in &sample.files {
            let blob = host::fetch_blob(&format!("samples/{name}")).await.map_err(|error| {
                Error::system(format!(
                    "The sample could not be loaded ({}). Check the connection.",
                    host::reason(&error)
                ))
            })?;
            files.push((name.clone(), blob));
        }
        let mut analysis = self.identify(files).await?.on(Analysis::default());
        if let Some(mut inputs) = sample.inputs.clone() {
            // Numbers from a file pass the same checks as typed ones.
            for (key, number) in [("horizon", Some(inputs.horizon)), ("window", inputs.window)] {
                let text = number.map(|number| number.to_string()).unwrap_or_default();
                inputs.set(key, &text).map_err(|error| error.in_file(LIST))?;
            }
            if inputs.holdings.is_empty() {
                inputs.holdings = analysis.inputs.holdings;
            }
            analysis.inputs = inputs;
        }
        analysis.sample = Some(sample.id.clone());
        Ok(Document::new(analysis, Some(Origin::BuiltIn)).named(Some(sample.name.clone())))
    }

    pub fn open_sample(self, id: String) {
        self.attempt(async move { self.open(self.sample_document(Some(&id)).await?).await });
    }

    /// Starts a textbook exercise with two assets to type over.
    pub fn type_assumptions(self) {
        let asset = |name: &str, price, volatility| AssumedAsset { name: name.to_owned(), price, volatility };
        let assumptions = Assumptions {
            assets: vec![asset("A", 100.0, 0.02), asset("B", 50.0, 0.01)],
            correlations: vec![vec![1.0, 0.3], vec![0.3, 1.0]],
            is_annual: false,
        };
        let inputs = Inputs { assumptions: Some(assumptions), ..Inputs::default() };
        self.attempt(self.open(Document::new(Analysis { inputs, ..Analysis::default() }, Some(Origin::BuiltIn))));
    }
}
