//! The CDF, quantile and tail mean of a distribution that has only a density.
//!
//! A quadrature crate would integrate afresh on every call. Here the density is interpolated once,
//! panel by panel, and each later call costs a few polynomials.

use std::{
    fmt,
    sync::{Arc, OnceLock},
};

use crate::stats::numeric::{chebyshev::Chebyshev, root};

const TOLERANCE: f64 = 1e-10;
/// The probability that is left, roughly, where the table ends.
const NEGLIGIBLE: f64 = 1e-22;
const MOST_PANELS: usize = 500;

/// A table built on first use and shared among clones.
#[derive(Clone, Default)]
pub struct LazyTable(Arc<OnceLock<Table>>);

impl LazyTable {
    pub fn get(&self, build: impl FnOnce() -> Table) -> &Table {
        self.0.get_or_init(build)
    }
}

impl fmt::Debug for LazyTable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("..")
    }
}

/// One stretch of the table. Its series run over a position from −1 to 1.
struct Panel {
    middle: f64,
    half_width: f64,
    density: Chebyshev,
    /// The integrals of the density and of x times it, over the position.
    mass: Chebyshev,
    moment: Chebyshev,
    /// The totals of the panels on either side.
    mass_below: f64,
    mass_above: f64,
    moment_above: f64,
}

impl Panel {
    fn new(density: &dyn Fn(f64) -> f64, middle: f64, half_width: f64) -> Self {
        let places = Chebyshev::nodes().map(|node| middle + half_width * node);
        let values = places.map(density);
        let moment = Chebyshev::through(std::array::from_fn(|index| places[index] * values[index])).integral();
        let density = Chebyshev::through(values);
        let mass = density.integral();
        Self { middle, half_width, density, mass, moment, mass_below: 0.0, mass_above: 0.0, moment_above: 0.0 }
    }

    fn whole(&self, integral: &Chebyshev) -> f64 {
        self.half_width * integral.at(1.0)
    }

    fn position(&self, x: f64) -> f64 {
        ((x - self.middle) / self.half_width).clamp(-1.0, 1.0)
    }
}

pub struct Table(Vec<Panel>);

impl Table {
    /// Tabulates `density`. `centre` is in the bulk of the distribution, and the density is smooth over a width of
    /// `finest`. The upper tail falls as `x^(−tail_index)`, with an infinite index if it falls faster than any power.
    pub fn new(density: &dyn Fn(f64) -> f64, centre: f64, finest: f64, tail_index: f64) -> Self {
        let mut panels = march(density, centre, -finest);
        panels.reverse();
        panels.extend(march(density, centre, finest));
        let mut below = 0.0;
        for panel in &mut panels {
            panel.mass_below = below;
            below += panel.whole(&panel.mass);
        }
        // A power tail holds a fair share of the mean long after its probability has vanished.
        let end = panels.last().map_or(centre, |last| last.middle + last.half_width);
        let (mut above, mut moment) = (0.0, density(end) * end * end / (tail_index - 1.0));
        for panel in panels.iter_mut().rev() {
            (panel.mass_above, panel.moment_above) = (above, moment);
            above += panel.whole(&panel.mass);
            moment += panel.whole(&panel.moment);
        }
        Self(panels)
    }

    /// The last panel that passes `has_begun`, or else the first.
    fn panel(&self, has_begun: impl Fn(&Panel) -> bool) -> &Panel {
        &self.0[self.0.partition_point(has_begun).saturating_sub(1)]
    }

    fn panel_at(&self, x: f64) -> &Panel {
        self.panel(|panel| panel.middle - panel.half_width <= x)
    }

    /// Returns the density at `x`, or `None` beyond the ends of the table.
    pub fn density(&self, x: f64) -> Option<f64> {
        let panel = self.panel_at(x);
        ((x - panel.middle).abs() <= panel.half_width).then(|| panel.density.at(panel.position(x)))
    }

    pub fn cdf(&self, x: f64) -> f64 {
        let panel = self.panel_at(x);
        let inside = panel.half_width * panel.mass.at(panel.position(x));
        let below = panel.mass_below + inside;
        (if below < 0.5 { below } else { 1.0 - (panel.mass_above + panel.whole(&panel.mass) - inside) }).clamp(0.0, 1.0)
    }

    pub fn quantile(&self, probability: f64) -> f64 {
        let (panel, position) = self.locate(probability);
        panel.middle + panel.half_width * position
    }

    pub fn upper_tail_mean(&self, probability: f64) -> f64 {
        let (panel, position) = self.locate(probability);
        let inside = panel.whole(&panel.moment) - panel.half_width * panel.moment.at(position);
        (panel.moment_above + inside) / (1.0 - probability)
    }

    /// Finds the panel and the position of a quantile. It counts from the nearer end, which keeps the digits of a small
    /// tail.
    fn locate(&self, probability: f64) -> (&Panel, f64) {
        let (panel, inside) = if probability < 0.5 {
            let panel = self.panel(|panel| panel.mass_below <= probability);
            (panel, probability - panel.mass_below)
        } else {
            let tail = 1.0 - probability;
            let panel = &self.0[self.0.partition_point(|panel| panel.mass_above > tail).min(self.0.len() - 1)];
            (panel, panel.whole(&panel.mass) - (tail - panel.mass_above))
        };
        let wanted = inside / panel.half_width;
        let gap = |position| (panel.mass.at(position) - wanted, panel.density.at(position));
        (panel, root::of_rising(gap, -1.0, 1.0, 2.0 * wanted / panel.mass.at(1.0) - 1.0))
    }
}

/// Lays panels from `centre` in the direction of `finest`, each as wide as accuracy allows.
fn march(density: &dyn Fn(f64) -> f64, centre: f64, finest: f64) -> Vec<Panel> {
    let (mut panels, mut edge, mut width) = (Vec::new(), centre, 2.0 * finest);
    while panels.len() < MOST_PANELS {
        let panel = Panel::new(density, edge + 0.5 * width, 0.5 * width.abs());
        let error = panel.density.relative_error();
        if error > TOLERANCE && width / finest > 1.0 {
            width *= 0.5;
            continue;
        }
        edge += width;
        let left = panel.density.at(finest.signum()).abs() * (edge - centre).abs();
        panels.push(panel);
        if left < NEGLIGIBLE {
            break;
        }
        width *= if error < 0.01 * TOLERANCE { 2.0 } else { 1.0 };
    }
    panels
}
