//! The Portfolio tab: where does the risk come from, and what if?

mod holdings;
mod sources;
mod stress;
mod trades;

use super::{Section, words::Words};
use crate::{
    analysis::{Inputs, Session},
    basics::Result,
};

pub fn sections(session: &Session, inputs: &Inputs) -> Result<Vec<Section>> {
    let case = session.case(inputs)?;
    let words = Words::new(&case.market, inputs);
    let mut sections = sources::sections(session, &case, inputs, &words);
    sections.extend(holdings::sections(session, &case, inputs)?);
    sections.extend(trades::sections(session, &case, inputs, &words));
    sections.extend(stress::sections(&case, inputs, &words)?);
    sections.extend(sources::by_method(session, &case, inputs));
    Ok(sections)
}
