//! The reverse stress test: of all the moves that lose a given amount, those nearest to none by the
//! window's covariances. Hasofer and Lind's iteration finds them under full revaluation.

use serde::{Deserialize, Serialize};

use crate::{
    basics::{Error, Result, format},
    features::analysis::Analysis,
    jobs::{Job, Outcome, Session},
    market::Basis,
    options::portfolio::Threshold,
    portfolio::{Exposure, Revaluation},
    risk::{Case, Setup},
    stats::{
        empirical::order_worst_first,
        moments::{dot, mean},
        numeric::root,
    },
};

const USUAL_SHARE: f64 = 0.1;
const ROUNDS: usize = 30;
/// The furthest that the search goes, in standard deviations. Moves beyond this are no answer.
const FURTHEST: f64 = 1e4;

#[derive(Debug, Serialize, Deserialize)]
pub struct Reverse {
    pub loss: f64,
    /// The size of all the moves together, in standard deviations over the horizon.
    pub deviations: f64,
    pub moves: Vec<Move>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Move {
    pub name: String,
    /// Whether the move is a change in the series' own units, and not a simple return.
    pub is_change: bool,
    pub size: f64,
    /// The loss if this series alone made its move.
    pub loss: f64,
}

/// Asks for the likeliest moves that lose the amount that is set, or else a usual one.
pub fn of(analysis: &Analysis) -> Outcome<Reverse> {
    let Analysis { options, session, .. } = analysis;
    ReverseJob { setup: analysis.plain_setup(), horizon: options.conventions.horizon, loss: options.desk.reverse_loss }
        .outcome(session)
}

/// Searches for the likeliest moves that lose an amount.
#[derive(Serialize, Deserialize)]
pub struct ReverseJob {
    setup: Setup,
    horizon: usize,
    loss: Option<Threshold>,
}

impl Job for ReverseJob {
    type Output = Reverse;

    fn run(&self, session: &Session) -> Result<Self::Output> {
        search(&session.case(&self.setup)?, self.horizon, self.loss)
    }
}

struct Search<'a> {
    exposure: &'a Exposure,
    /// Each factor's centred moves over √(n − 1). Any mix of periods is a direction, and its length the distance.
    columns: Vec<Vec<f64>>,
    target: f64,
}

impl Search<'_> {
    fn moves(&self, mix: &[f64], distance: f64) -> Vec<f64> {
        let floor = |basis: &Basis| if *basis == Basis::Simple { -1.0 } else { f64::NEG_INFINITY };
        self.columns
            .iter()
            .zip(&self.exposure.bases)
            .map(|(column, basis)| (distance * dot(column, mix)).max(floor(basis)))
            .collect()
    }

    /// Returns the mix of length one along which a loss with these slopes grows fastest.
    fn steepest(&self, slopes: &[f64]) -> Option<Vec<f64>> {
        let mut mix = vec![0.0; self.columns[0].len()];
        for (column, slope) in self.columns.iter().zip(slopes) {
            mix.iter_mut().zip(column).for_each(|(part, movement)| *part += slope * movement);
        }
        let length = Some(dot(&mix, &mix).sqrt()).filter(|length| length.is_normal())?;
        Some(mix.iter().map(|part| part / length).collect())
    }

    /// Returns how far along `mix` the target is first lost, with the moves there.
    fn reach(&self, mix: &[f64]) -> Option<(f64, Vec<f64>)> {
        let is_enough = |distance: f64| self.exposure.loss(&self.moves(mix, distance)) >= self.target;
        let mut distances = std::iter::successors(Some(0.01), |distance| Some(1.5 * distance));
        let high = distances
            .find(|distance| *distance > FURTHEST || is_enough(*distance))
            .filter(|found| *found <= FURTHEST)?;
        let low = if high > 0.01 { high / 1.5 } else { 0.0 };
        let (_, high) = root::bisect((low, high), 45, |distance| !is_enough(distance));
        Some((high, self.moves(mix, high)))
    }

    fn slopes(&self, moves: &[f64]) -> Vec<f64> {
        let steps: Vec<f64> = self.columns.iter().map(|column| 1e-4 * dot(column, column).sqrt()).collect();
        let nudged = |(factor, movement): (usize, &f64)| {
            (0..=moves.len()).map(|scenario| movement + if scenario == factor { steps[factor] } else { 0.0 }).collect()
        };
        let columns: Vec<Vec<f64>> = moves.iter().enumerate().map(nudged).collect();
        let losses = self.exposure.losses(&columns.iter().map(Vec::as_slice).collect::<Vec<_>>(), Revaluation::Full);
        steps
            .iter()
            .zip(&losses)
            .map(|(step, loss)| if *step > 0.0 { (loss - losses[moves.len()]) / step } else { 0.0 })
            .collect()
    }

    fn from(&self, slopes: &[f64]) -> Option<(f64, Vec<f64>)> {
        let mut best = self.reach(&self.steepest(slopes)?)?;
        for _ in 0..if self.exposure.is_linear() { 0 } else { ROUNDS } {
            match self.steepest(&self.slopes(&best.1)).and_then(|mix| self.reach(&mix)) {
                Some(next) if next.0 < best.0 * (1.0 - 1e-10) => best = next,
                _ => break,
            }
        }
        Some(best)
    }
}

fn search(case: &Case, horizon: usize, loss: Option<Threshold>) -> Result<Reverse> {
    let exposure =
        case.exposure(if case.conventions.basis == Basis::Change { Basis::Change } else { Basis::Simple })?;
    let (moves, root) = (case.moves(&exposure)?, (case.window as f64 - 1.0).sqrt());
    let losses = exposure.losses(&moves, Revaluation::Full);
    let (worst, has_value) = (order_worst_first(&losses)[0], exposure.has_value());
    let target = match loss {
        Some(Threshold::Share(share)) => share * if has_value { exposure.value } else { exposure.gross },
        Some(Threshold::Money(amount)) => amount,
        None if has_value => USUAL_SHARE * exposure.value,
        None => 2.0 * losses[worst],
    };
    let centred = |moves: &&[f64]| {
        let centre = mean(moves);
        moves.iter().map(|movement| (movement - centre) / root).collect()
    };
    let search = Search { exposure: &exposure, columns: moves.iter().map(centred).collect(), target };
    // Options can lose on either side, and a hedged book of them has no delta to start from.
    let mut starts = vec![exposure.deltas.iter().map(|delta| -delta).collect::<Vec<f64>>()];
    if exposure.is_curved() {
        starts.extend(
            [3.0, -3.0]
                .map(|multiple| search.slopes(&moves.iter().map(|moves| multiple * moves[worst]).collect::<Vec<_>>())),
        );
    }
    let found = starts.iter().filter(|_| target > 0.0).filter_map(|slopes| search.from(slopes));
    let (distance, sizes) = found.min_by(|left, right| left.0.total_cmp(&right.0)).ok_or_else(|| {
        Error::data(format!(
            "No moves like the window's were found that lose {}. Try a smaller loss.",
            format::money(target)
        ))
    })?;
    let one = |(factor, size): (usize, &f64)| {
        let mut alone = vec![0.0; sizes.len()];
        alone[factor] = *size;
        let (name, is_change) = (case.market.factors[factor].name.clone(), exposure.bases[factor] == Basis::Change);
        Move { name, is_change, size: *size, loss: exposure.loss(&alone) }
    };
    Ok(Reverse {
        loss: target,
        deviations: distance / (horizon as f64).sqrt(),
        moves: sizes.iter().enumerate().map(one).collect(),
    })
}
