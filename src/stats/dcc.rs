//! Engle's dynamic conditional correlation: `Qₜ₊₁ = (1 − a − b)·Q̄ + a·zₜzₜ′ + b·Qₜ`, where Q̄ is the mean
//! of zz′. It is fitted by the composite likelihood of pairs of series.

use super::{
    ewma,
    fitting::{self, Fit},
    matrix::Matrix,
    moments::dot,
};

const MOST_PERSISTENCE: f64 = 0.999_999;
/// The most series for which every pair is used. With more, each is paired with its neighbour alone.
const MOST_FOR_ALL_PAIRS: usize = 10;

/// The parameters of a DCC model.
#[derive(Clone, Copy, Debug)]
pub struct Dcc {
    pub a: f64,
    pub b: f64,
}

struct Pair<'a> {
    series: [&'a [f64]; 2],
    /// The means of x², y² and xy.
    targets: [f64; 3],
}

impl Dcc {
    /// Returns the model at the optimiser's variables, which are a, and b as a share of the room that is left.
    fn at(point: &[f64]) -> Self {
        Self { a: point[0], b: point[1] * (MOST_PERSISTENCE - point[0]) }
    }

    /// Fits the model to each series' standardised residuals.
    pub fn fit(residuals: &[Vec<f64>], start: Option<&Self>) -> Fit<Self> {
        let reach = if residuals.len() > MOST_FOR_ALL_PAIRS { 1 } else { residuals.len() };
        let indices =
            (0..residuals.len()).flat_map(|one| (one.saturating_sub(reach)..one).map(move |other| [one, other]));
        let pair = |indices: [usize; 2]| {
            let [x, y] = indices.map(|index| &residuals[index][..]);
            let targets = [dot(x, x), dot(y, y), dot(x, y)].map(|sum| sum / x.len() as f64);
            // A series and its copy say nothing of how correlations move.
            (targets[2].powi(2) < 0.9999 * targets[0] * targets[1]).then_some(Pair { series: [x, y], targets })
        };
        let pairs: Vec<Pair> = indices.filter_map(pair).collect();
        if pairs.is_empty() {
            return Fit { model: Self { a: 0.0, b: 0.0 }, log_likelihood: 0.0, diagnostic: None };
        }
        let count = (pairs.len() * residuals[0].len()) as f64;
        let cost = |point: &[f64], gradient: &mut [f64]| {
            let sums = pairs.iter().map(|pair| Self::at(point).cost(pair));
            let [cost, by_a, by_b] =
                sums.fold([0.0; 3], |total, sums| [0, 1, 2].map(|at| total[at] + sums[at] / count));
            gradient.copy_from_slice(&[by_a - by_b * point[1], by_b * (MOST_PERSISTENCE - point[0])]);
            cost
        };
        let warm = start.map(|start| [start.a, start.b / (MOST_PERSISTENCE - start.a)]);
        let minimum =
            fitting::search(&cost, &[(0.0, 0.5), (0.0, 1.0)], warm.as_ref().map(|warm| &warm[..]), &[0.02, 0.96]);
        let diagnostic = fitting::diagnostic("A DCC model", &minimum, &[] as &[(bool, &str)]);
        Fit { model: Self::at(&minimum.point), log_likelihood: -count * minimum.value, diagnostic }
    }

    /// A pair's summed cost, and its slopes in a and b.
    fn cost(self, Pair { series: [xs, ys], targets }: &Pair) -> [f64; 3] {
        let (mut q, mut by_a, mut by_b, mut sums) = (*targets, [0.0; 3], [0.0; 3], [0.0; 3]);
        for (x, y) in xs.iter().zip(*ys) {
            let (news, inverse) = ([x * x, y * y, x * y], (q[0] * q[1]).sqrt().recip());
            let correlation = q[2] * inverse;
            let room = (1.0 - correlation * correlation).max(1e-9);
            let distance = (news[0] + news[1] - 2.0 * correlation * news[2]) / room;
            let slope = (correlation * (distance - 1.0) - news[2]) / room;
            let through = |by: &[f64; 3]| slope * (by[2] * inverse - 0.5 * correlation * (by[0] / q[0] + by[1] / q[1]));
            sums = [sums[0] + 0.5 * (room.ln() + distance), sums[1] + through(&by_a), sums[2] + through(&by_b)];
            for entry in 0..3 {
                let (shock, memory) = (news[entry] - targets[entry], q[entry] - targets[entry]);
                (by_a[entry], by_b[entry]) = (shock + self.b * by_a[entry], memory + self.b * by_b[entry]);
                q[entry] = targets[entry] + self.a * shock + self.b * memory;
            }
        }
        sums
    }

    /// The correlations of the period after the last.
    pub fn next_correlation(self, residuals: &[Vec<f64>]) -> Matrix {
        let decay = ewma::decay(self.b, residuals[0].len());
        let of_target = (1.0 - self.a * decay.iter().sum::<f64>()) / decay.len() as f64;
        let weigh =
            |own: &Vec<f64>| own.iter().zip(&decay).map(|(z, decay)| z * (of_target + self.a * decay)).collect();
        let weighted: Vec<Vec<f64>> = residuals.iter().map(weigh).collect();
        Matrix::symmetric(residuals.len(), |row, column| dot(&weighted[row], &residuals[column])).correlation()
    }
}
