//! One of the page's views, as far as it can be shown now, and the jobs that complete it.

use super::{
    analysis::{Analysis, as_on_the_page},
    backtest::{self, own::OwnForecastsJob},
    compare, coverage, data,
    diagnostics::{self, models::ModelsJob, var_series::RollingVarJob},
    learn,
    portfolio::{
        self,
        attribution::{AttributionJob, GroupsAloneJob, StandAloneJob},
        changes::ChangesJob,
        hedges::HedgesJob,
        least_shortfall::LeastShortfallJob,
    },
    report,
    risk::{self, detail::DetailJob, record::RecordJob},
    stress::{self, reverse::ReverseJob, stressed::StressedJob},
};
use crate::{
    basics::{Audience, Result},
    document::{Block, Extent, Section, View},
    jobs::{BacktestJob, EstimateJob, JobKind, Session, Ticket, protocol::Shown},
    options::{Inputs, display::CURRENCY_LABEL},
};

/// Shows a view to the page or to an embed. Slow work is not done, but listed as jobs for [`work`].
pub fn show(session: &Session, inputs: &Inputs, view: View, extent: Extent, audience: Audience) -> Result<Shown> {
    let mut inputs = as_on_the_page(session, inputs);
    let assembly = session.assemble(&inputs.parse_holdings()).ok().filter(|_| !inputs.holdings.is_empty());
    if let Some(home) = assembly.as_ref().and_then(|assembly| assembly.coverage.matching.home) {
        inputs.settings.entry(CURRENCY_LABEL.key.to_owned()).or_insert_with(|| home.to_string());
    }
    let (sections, progress) = session.collecting(|| sections(session, &inputs, view, extent, audience));
    let mut sections = sections.map_err(|mut error| {
        error.message.address_to(audience);
        error
    })?;
    if matches!(view, View::Compare | View::Backtest | View::Portfolio | View::Stress) {
        let reminder = assembly.and_then(|assembly| coverage::reminder(&assembly));
        sections.splice(..0, reminder.map(|block| Section::new("uncovered", "", vec![block])));
    }
    for section in &mut sections {
        section.blocks.iter_mut().for_each(|block| block.address_to(audience));
        section.blocks.retain(|block| !matches!(block, Block::Actions(actions) if actions.is_empty()));
    }
    Ok(Shown { sections, jobs: progress.waiting, finished_jobs: progress.finished })
}

fn sections(
    session: &Session,
    inputs: &Inputs,
    view: View,
    extent: Extent,
    audience: Audience,
) -> Result<Vec<Section>> {
    let analysis = || Analysis::new(session, inputs, audience);
    match view {
        View::Risk => risk::view::sections(&analysis()?, extent),
        View::Compare => compare::view::sections(&analysis()?),
        View::Backtest => backtest::view::sections(session, inputs, audience),
        // Embeds of the Portfolio tab have always held these stress tests.
        View::Portfolio if audience == Audience::Embed => {
            let analysis = analysis()?;
            Ok([portfolio::view::sections(&analysis)?, stress::replays_view::sections(&analysis).unwrap_or_default()]
                .concat())
        }
        View::Portfolio => portfolio::view::sections(&analysis()?),
        View::Stress => stress::view::sections(&analysis()?),
        View::Diagnostics => diagnostics::view::sections(&analysis()?),
        View::Data => Ok(data::view::sections(&session.dataset, inputs, audience)),
        View::Learn => learn::view::sections(&analysis()?),
        View::Report => report::sections(&analysis()?),
    }
}

/// Does a job that a session with the same files has listed. With other files, the result is empty.
pub fn work(session: &Session, ticket: &Ticket) -> Vec<u8> {
    let kinds = [
        JobKind::of::<EstimateJob>(),
        JobKind::of::<BacktestJob>(),
        JobKind::of::<DetailJob>(),
        JobKind::of::<RecordJob>(),
        JobKind::of::<OwnForecastsJob>(),
        JobKind::of::<AttributionJob>(),
        JobKind::of::<StandAloneJob>(),
        JobKind::of::<GroupsAloneJob>(),
        JobKind::of::<ChangesJob>(),
        JobKind::of::<HedgesJob>(),
        JobKind::of::<LeastShortfallJob>(),
        JobKind::of::<StressedJob>(),
        JobKind::of::<ReverseJob>(),
        JobKind::of::<ModelsJob>(),
        JobKind::of::<RollingVarJob>(),
    ];
    JobKind::work(&kinds, session, ticket)
}
