//! An analysis, opened for one view or report.

use std::collections::BTreeMap;

use super::words::Words;
use crate::{
    basics::{Audience, Note, Result, Setting},
    document::Control,
    jobs::{EstimateJob, Outcome, Session},
    matching::{Row, UNMATCHED},
    methods::{self, CATALOGUE, Entry, Needs},
    options::{AnalysisOptions, Inputs, Purpose, Usage, resolve},
    risk::{Case, Risk, Setup},
};

/// A person's inputs on a session's files, parsed and ready for figures to be taken from.
pub struct Analysis<'a> {
    pub session: &'a Session,
    /// The inputs as text, which is how controls show them.
    pub inputs: &'a Inputs,
    pub options: AnalysisOptions,
    pub case: Case,
    pub words: Words,
}

impl<'a> Analysis<'a> {
    pub fn new(session: &'a Session, inputs: &'a Inputs, audience: Audience) -> Result<Self> {
        let options = AnalysisOptions::parse(inputs)?;
        let method = inputs.method_in_force(session.assemble(&options.holdings)?.window(inputs.window)?)?;
        let mut case = session.case(&options.setup(method))?;
        // What one method is told, such as to take log returns, does not reach the figures that it has no part in.
        case.conventions = options.conventions;
        Ok(Self { words: Words::new(&case, &options, audience), session, inputs, options, case })
    }

    /// Returns the holdings with the chosen method.
    pub fn setup(&self) -> Setup {
        self.options.setup(self.case.method())
    }

    /// Returns the holdings with the basis of the chosen method, for a figure that needs no more of it.
    pub fn plain_setup(&self) -> Setup {
        Setup::plain(&self.options.holdings, self.case.model.in_force().basis)
    }

    /// Asks for the risk of a variant of the analysis, at the chosen confidence.
    pub fn risk(&self, setup: Setup) -> Outcome<Risk> {
        EstimateJob::risk(self.session, setup, self.options.confidence)
    }

    /// Returns the methods that can work on this market.
    pub fn usable_methods(&self) -> impl Iterator<Item = &'static Entry> {
        CATALOGUE.iter().filter(|entry| entry.needs == Needs::Covariance || !self.case.market.is_assumed)
    }

    /// Returns the methods with these ids, where `all` stands for the catalogue and none for `default`.
    pub fn methods(ids: &[String], default: &'static Entry) -> Result<Vec<&'static Entry>> {
        let mut chosen: Vec<&'static Entry> = Vec::new();
        for id in ids {
            for entry in if id == "all" { CATALOGUE } else { std::slice::from_ref(methods::find(id)?) } {
                if chosen.iter().all(|other| other.id != entry.id) {
                    chosen.push(entry);
                }
            }
        }
        Ok(if chosen.is_empty() { vec![default] } else { chosen })
    }

    /// Returns the text of every convention and setting of a method, defaults included.
    pub fn settings_in_force(&self, method: &Entry) -> BTreeMap<&'static str, String> {
        let settings = resolve(method, &self.inputs.settings);
        method.all_settings().map(|setting| (setting.key, setting.text(&settings).to_owned())).collect()
    }

    /// Returns a warning for each setting that has no effect when the `chosen` methods are run for `purpose`.
    pub fn unused_settings(&self, chosen: &[&Entry], purpose: Purpose) -> Vec<Note> {
        let Self { inputs, options, case, .. } = self;
        Usage { inputs, options, chosen, purpose, circumstances: case.circumstances() }.unused_settings()
    }

    /// Returns the field for a setting, with its present value.
    pub fn control(&self, setting: &Setting) -> Control {
        Control::of(setting, &self.inputs.settings)
    }
}

/// Returns the inputs as the page takes them: it leaves out what cannot be priced unless told not to, where the command
/// refuses. The inputs say so if it matters, so that a saved analysis repeats on either.
pub fn as_on_the_page(session: &Session, inputs: &Inputs) -> Inputs {
    let is_left_out = |row: &Row| row.obstacle().is_some();
    let has_gaps = || {
        let assembly = session.assemble_priced(&inputs.parse_holdings());
        assembly.is_ok_and(|assembly| assembly.coverage.matching.rows.iter().any(is_left_out))
    };
    let is_lenient = !inputs.holdings.is_empty() && !inputs.settings.contains_key(UNMATCHED.key) && has_gaps();
    if is_lenient { inputs.clone().with(&UNMATCHED, "skip") } else { inputs.clone() }
}
