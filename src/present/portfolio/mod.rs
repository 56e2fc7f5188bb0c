//! The Portfolio tab: where does the risk come from, and what if?

pub mod changes;
pub mod groups;
mod holdings;
mod least_shortfall;
pub mod limits;
pub mod sources;
mod trades;

use super::{Section, words::Words};
use crate::{
    analysis::{Inputs, Session},
    basics::Result,
};

pub fn sections(session: &Session, inputs: &Inputs) -> Result<Vec<Section>> {
    let case = session.case(inputs)?;
    let words = Words::new(&case, inputs);
    let mut sections = sources::sections(session, &case, inputs, &words);
    sections.extend(changes::section(session, &case, inputs, &words));
    sections.extend(limits::sections(session, &case, inputs, &words));
    sections.extend(holdings::sections(session, &case, inputs)?);
    sections.extend(trades::sections(session, &case, inputs, &words));
    sections.extend(least_shortfall::section(session, &case, inputs, &words));
    sections.extend(sources::by_method(session, &case, inputs));
    Ok(sections)
}
