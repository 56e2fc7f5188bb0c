//! The sections of the Portfolio tab.

use super::{
    attribution_view, benchmark_view, changes_view, hedges_view, holdings_view, least_shortfall_view, limits_view,
    what_if_view,
};
use crate::{basics::Result, document::Section, features::analysis::Analysis};

pub fn sections(analysis: &Analysis) -> Result<Vec<Section>> {
    let mut sections = attribution_view::sections(analysis);
    sections.extend(changes_view::section(analysis));
    sections.extend([limits_view::section(analysis), benchmark_view::section(analysis)]);
    sections.extend(holdings_view::sections(analysis)?);
    sections.push(what_if_view::section(analysis));
    sections.extend(hedges_view::sections(analysis));
    sections.extend(least_shortfall_view::section(analysis));
    sections.extend(attribution_view::by_method(analysis));
    Ok(sections)
}
