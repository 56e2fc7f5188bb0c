//! One of the page's views, as far as it can be shown now.

use crate::present::Effect;
use serde::{Deserialize, Serialize};

use super::{Action, Block, Extent, labels::Labels, report, stress};
use super::{Section, View, backtest, compare, coverage, data, diagnostics, learn, portfolio, risk};
use crate::{
    analysis::{Inputs, Job, Session, holdings::UNMATCHED, settings::CURRENCY_LABEL},
    basics::Result,
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Shown {
    pub sections: Vec<Section>,
    /// What the pending parts wait for, most urgent first.
    pub jobs: Vec<Job>,
    pub finished_jobs: usize,
}

pub fn show(session: &Session, inputs: &Inputs, view: View, extent: Extent) -> Result<Shown> {
    let mut inputs = session.as_on_the_page(inputs);
    let home =
        Some(&inputs).filter(|inputs| !inputs.holdings.is_empty()).and_then(|inputs| session.matching(inputs).home);
    if let Some(home) = home.filter(|_| CURRENCY_LABEL.text(&inputs.settings).is_empty()) {
        inputs = inputs.with(&CURRENCY_LABEL, home.code());
    }
    let inputs = &inputs;
    let (sections, progress) = session.collecting(|| match view {
        View::Risk => risk::sections(session, inputs, extent),
        View::Stress => stress::sections(session, inputs),
        View::Report => report::sections(session, inputs),
        View::Compare => compare::sections(session, inputs),
        View::Backtest => backtest::sections(session, inputs),
        View::Portfolio => portfolio::sections(session, inputs),
        View::Diagnostics => diagnostics::sections(session, inputs),
        View::Data => Ok(data::sections(session, inputs)),
        View::Learn => learn::sections(session, inputs),
    });
    let labels = Labels {
        names: session.names().into_iter().chain(inputs.holdings.iter().map(|held| held.name.as_str())).collect(),
    };
    let mut sections = sections.map_err(|mut error| {
        labels.error(&mut error);
        error
    })?;
    if matches!(view, View::Compare | View::Backtest | View::Portfolio | View::Stress)
        && inputs.settings.contains_key(UNMATCHED.key)
    {
        sections
            .splice(..0, coverage::reminder(session, inputs).map(|block| Section::new("uncovered", "", vec![block])));
    }
    labels.sections(&mut sections);
    Ok(Shown { sections, jobs: progress.jobs, finished_jobs: progress.finished })
}

impl Shown {
    /// For a frame in another page, which has neither tabs nor a side panel.
    #[must_use]
    pub fn embedded(mut self, session: &Session, inputs: &Inputs, view: View) -> Self {
        // Embeds of the Portfolio tab have always held its stress tests.
        if let Some(Ok(mut stress)) =
            (view == View::Portfolio).then(|| show(session, inputs, View::Stress, Extent::Whole))
        {
            stress.sections.retain(|section| {
                ["history", "shocks"].contains(&section.id.as_str()) || section.id.starts_with("ladder-")
            });
            self.sections.append(&mut stress.sections);
        }
        self.sections.iter_mut().for_each(|section| without_panel(&mut section.blocks));
        self
    }
}

fn without_panel(blocks: &mut Vec<Block>) {
    let stays = |action: &Action| match &action.effect {
        Effect::Change { edits, .. } => !edits.is_empty(),
        Effect::ShowHoldings => false,
        Effect::DownloadWorkbook => true,
    };
    let trim = |text: &str| {
        let kept = text
            .split_inclusive(". ")
            .filter(|sentence| !["under Holdings", "side panel"].iter().any(|words| sentence.contains(words)));
        kept.collect::<String>().trim_end().to_owned()
    };
    for block in blocks.iter_mut() {
        match block {
            Block::Text(_, text) => *text = trim(text).into(),
            Block::Remark(_, text, actions) => {
                *text = trim(text).into();
                actions.retain(stays);
            }
            Block::Actions(actions) => actions.retain(stays),
            Block::Controls(controls) => controls.iter_mut().for_each(|control| control.help = trim(&control.help)),
            Block::Fold(_, inner) => without_panel(inner),
            _ => {}
        }
    }
    blocks.retain(|block| !matches!(block, Block::Actions(actions) if actions.is_empty()));
}
