//! Drives the engine as the page does. Other tests reach the engine's internal items through this file.

use serde_json::Value;
use tailgauge::internal::{
    Audience, CATALOGUE, DataFile, Frame, Identity, Inputs, RiskReport, Role, Session, Ticket, as_on_the_page, extract,
    frame, identify, read_positions, saved, show, work,
};
pub use tailgauge::internal::{Block, Chart, Extent, Mark, Math, Section, Table, View};

/// Returns the id of every method.
pub fn method_ids() -> Vec<&'static str> {
    CATALOGUE.iter().map(|entry| entry.id).collect()
}

/// Says whether the page takes a dropped file for a table of holdings.
pub fn is_taken_for_positions(bytes: &[u8]) -> bool {
    matches!(identify("export.csv", bytes), Ok(Identity::Positions(_)))
}

/// Opens a saved analysis and returns it as it would be saved again.
pub fn saved_again(bytes: &[u8]) -> Value {
    let (files, inputs) = saved::open("analysis.json", bytes).unwrap();
    serde_json::from_slice(&saved::write(files.iter(), &inputs).unwrap()).unwrap()
}

/// A page's main session and inputs, with a second session that does its jobs as a worker would.
pub struct Page {
    files: Vec<DataFile>,
    main: Session,
    worker: Session,
    inputs: Inputs,
}

impl Page {
    fn new(files: Vec<DataFile>, inputs: Inputs) -> Self {
        let [main, worker] = [(); 2].map(|()| Session::load(files.clone()).unwrap());
        Self { files, main, worker, inputs }
    }

    /// Opens a page on the price files at `paths`.
    pub fn open(paths: &[impl AsRef<str>]) -> Self {
        let load = |path: &str| DataFile {
            name: path.rsplit('/').next().unwrap().to_owned(),
            bytes: std::fs::read(path).unwrap().into(),
            overrides: Default::default(),
            role: Role::History,
        };
        Self::new(paths.iter().map(|path| load(path.as_ref())).collect(), Inputs::default())
    }

    /// Opens a page on the text of one table of prices.
    pub fn of(table: &str) -> Self {
        Self::open(&[crate::support::file("prices.csv", table)])
    }

    /// Takes the `inputs` of a sample or a saved analysis.
    pub fn with_inputs(self, inputs: &Value) -> Self {
        Self { inputs: serde_json::from_value(inputs.clone()).unwrap(), ..self }
    }

    /// Holds the rows of a position file.
    pub fn holding(self, table: &[u8]) -> Self {
        let holdings = read_positions("held.csv", table, &Default::default()).unwrap();
        Self { inputs: as_on_the_page(&self.main, &Inputs { holdings, ..Inputs::default() }), ..self }
    }

    /// Changes inputs, as the page's controls do.
    pub fn with(mut self, changes: &[(&str, &str)]) -> Self {
        changes.iter().for_each(|(key, value)| self.inputs.set(key, value).unwrap());
        self
    }

    /// Returns the page that a link to this one opens.
    pub fn linked(&self) -> Self {
        let (files, inputs) = extract(&self.main, &self.inputs).unwrap();
        Self::new(files, inputs)
    }

    pub fn saved(&self) -> Value {
        serde_json::from_slice(&saved::write(self.files.iter(), &self.inputs).unwrap()).unwrap()
    }

    pub fn series_count(&self) -> usize {
        self.main.dataset.names().len()
    }

    pub fn var(&self) -> f64 {
        RiskReport::new(&self.main, &self.inputs, &[], &[], false).unwrap().results[0].var.unwrap()
    }

    /// Returns what the side panel shows.
    pub fn frame(&self) -> Frame {
        frame(&self.main, &self.inputs)
    }

    /// Returns a view as far as it is known, or the message that stands in its place.
    pub fn view(&self, view: View, extent: Extent) -> Result<Vec<Section>, String> {
        show(&self.main, &self.inputs, view, extent, Audience::Page)
            .map(|shown| shown.sections)
            .map_err(|error| error.to_string())
    }

    /// Returns the jobs that a view waits for, most urgent first.
    pub fn jobs(&self, view: View) -> Vec<Ticket> {
        show(&self.main, &self.inputs, view, Extent::Whole, Audience::Page).map_or(Vec::new(), |shown| shown.jobs)
    }

    /// Has the worker of `page` do `jobs`, and takes in their outcomes.
    pub fn run_on(&self, page: &Self, jobs: &[Ticket]) {
        jobs.iter().for_each(|job| self.main.accept(job, &work(&page.worker, job)));
    }

    /// Returns a view once all its jobs are done.
    pub fn settled(&self, view: View) -> Result<Vec<Section>, String> {
        for _ in 0..6 {
            let jobs = self.jobs(view);
            if jobs.is_empty() {
                return self.view(view, Extent::Whole);
            }
            self.run_on(self, &jobs);
        }
        panic!("{view:?} never settles");
    }
}
