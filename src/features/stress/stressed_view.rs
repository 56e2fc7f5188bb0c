//! Stressed VaR in words.

use super::stressed::{self, Stressed};
use crate::{basics::format, features::analysis::Analysis};

pub fn sentence(Stressed { risk, from, to }: &Stressed, Analysis { inputs, words, .. }: &Analysis) -> String {
    format!(
        "In the worst {} of your data, {from} to {to}, today's holdings have a plain historical {} VaR of {} over {}, and an ES of {}.",
        format::counted(stressed::STRETCH, words.period),
        inputs.confidence,
        words.money(risk.var),
        words.horizon(),
        words.money(risk.es.unwrap_or(f64::NAN))
    )
}
