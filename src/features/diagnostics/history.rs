//! The charts of a sample through time, and of its memory.

use super::{
    checks::Checks,
    plots::{self, Z_95},
    subject::Subject,
    unit::{Unit, half},
};
use crate::{
    basics::format,
    document::{Axis, Block, Chart, Colour, Layer, Mark, Scale, Section},
    features::words,
    market::{Basis, Market},
    stats::moments,
};

const ROLLING_LENGTH: usize = 60;

/// A maker of charts through time, for values whose last is today's.
pub struct Timeline<'a> {
    market: &'a Market,
}

impl<'a> Timeline<'a> {
    pub fn new(market: &'a Market) -> Self {
        Self { market }
    }

    pub fn line(&self, name: &str, colour: Colour, values: &[f64]) -> Layer {
        let rows = self.market.periods() + 1 - values.len()..;
        Layer::new(
            name,
            Mark::Line,
            colour,
            values.iter().zip(rows).map(|(value, row)| (self.market.time(row), *value)),
        )
    }

    pub fn chart(
        &self,
        title: impl Into<String>,
        description: impl Into<String>,
        y: Axis,
        layers: Vec<Layer>,
    ) -> Chart {
        Chart::new(title, description, Axis::new("", words::time_scale(self.market)), y, layers)
    }

    pub fn prices(&self, subject: &Subject) -> Chart {
        let running = |basis: Basis| {
            let totals = subject.moves().iter().scan(0.0, |total, movement| {
                *total = basis.chain(*total, *movement);
                Some(*total)
            });
            [0.0].into_iter().chain(totals).collect::<Vec<f64>>()
        };
        let (title, description, scale, values) = match &subject.prices {
            Some(prices) if subject.is_portfolio => {
                ("Value", "What today's units were worth on each day of the window.", Scale::Money, prices.to_vec())
            }
            Some(prices) => ("Price", "A sudden step may be a split or a wrong value.", Scale::Money, prices.to_vec()),
            None => {
                let scale = Unit::of(subject.basis).scale();
                ("Running total", "The gain since the start of the window.", scale, running(subject.basis))
            }
        };
        self.chart(title, description, Axis::new(title, scale), vec![self.line("", Colour::Accent, &values)])
    }

    pub fn moves(&self, moves: &[f64], unit: Unit) -> Chart {
        let (mean, reach) = (moments::mean(moves), 3.0 * moments::standard_deviation(moves));
        let line = self.line("", Colour::Accent, moves);
        let beyond =
            line.x.iter().copied().zip(moves.iter().copied()).filter(|(_, value)| (value - mean).abs() > reach);
        let beyond = Layer::new("Beyond three deviations", Mark::Dots, Colour::Bad, beyond);
        let description = format!(
            "Moves beyond three standard deviations: {}, where a normal curve expects {}.",
            format::count(beyond.x.len()),
            format::fixed(0.0027 * moves.len() as f64, 1)
        );
        let title = format!("{} of each {}", unit.label, self.market.frequency.period());
        self.chart(title, description, Axis::new(unit.label, unit.scale()), vec![line, beyond])
    }

    pub fn usual_length(moves: &[f64]) -> usize {
        (moves.len() / 5).clamp(2, ROLLING_LENGTH)
    }

    pub fn rolling(&self, moves: &[f64], length: usize, unit: Unit) -> Chart {
        let (means, deviations): (Vec<f64>, Vec<f64>) =
            plots::rolling(moves, length).into_iter().map(Into::into).unzip();
        self.chart(
            format!("Mean and volatility of the last {}", format::counted(length, self.market.frequency.period())),
            "The normal and historical methods take both as constant, at the level of the whole window.",
            Axis::new(unit.label, unit.scale()),
            vec![
                Layer::horizontal("Whole window", Colour::Muted, moments::standard_deviation(moves)),
                self.line("Volatility", Colour::Accent, &deviations),
                self.line("Mean", Colour::Series(1), &means),
            ],
        )
    }

    pub fn volatility_ratios(&self, moves: &[f64], lambda: f64) -> Chart {
        self.chart(
            "Hull–White volatility ratios",
            format!(
                "Today's volatility over that of each past {} (EWMA, λ = {}). The Volatility-weighted historical method multiplies \
                 each move by this: above 1, today is the wilder.",
                self.market.frequency.period(),
                format::trimmed(lambda, 4)
            ),
            Axis::new("Ratio", Scale::Number),
            vec![
                Layer::horizontal("As today", Colour::Muted, 1.0),
                self.line("", Colour::Accent, &plots::volatility_ratios(moves, lambda)),
            ],
        )
    }

    pub fn var(&self, title: String, values: &[f64]) -> Chart {
        let layers = vec![self.line("", Colour::Accent, values)];
        self.chart(title, "The figures that were tested, in order of time.", Axis::new("VaR", Scale::Money), layers)
    }
}

pub fn correlograms(checks: &Checks, count: usize, unit: Unit) -> Vec<Section> {
    if checks.autocorrelations.is_empty() {
        return Vec::new();
    }
    let margin = Z_95 / (count as f64).sqrt();
    let chart = |title: String, description: &str, correlations: &[f64]| {
        let ends = [0.5, correlations.len() as f64 + 0.5];
        let bars = correlations.iter().zip(1..).map(|(correlation, lag)| (f64::from(lag), *correlation));
        let layers = vec![
            Layer::new(
                "95% band of chance",
                Mark::Band(vec![margin; 2]),
                Colour::Muted,
                ends.map(|lag| (lag, -margin)),
            ),
            Layer::new("", Mark::Bars(0.5), Colour::Accent, bars),
        ];
        Chart::new(title, description, Axis::new("Lag", Scale::Number), Axis::new("Correlation", Scale::Number), layers)
    };
    let plain = chart(
        format!("Autocorrelation of the {} (ACF)", unit.plural),
        "Of independent moves, about one bar in twenty leaves the band. Bursts of volatility push out a few more.",
        &checks.autocorrelations,
    );
    let partial = chart(
        "Partial autocorrelation (PACF)".to_owned(),
        "What each lag adds once the shorter ones are allowed for.",
        &checks.partial_autocorrelations,
    );
    let mut sections =
        vec![half("acf", "Does one move predict the next?", plain), half("pacf", "Which lags matter?", partial)];
    if !checks.autocorrelations_of_squares.is_empty() {
        let squares = chart(
            "Autocorrelation of the squares".to_owned(),
            "A run of bars above the band means that large moves follow large moves, which GARCH and EWMA make use of.",
            &checks.autocorrelations_of_squares,
        );
        sections.push(Section::new("acf-squares", "Does a large move predict another?", vec![Block::Chart(squares)]));
    }
    sections
}
