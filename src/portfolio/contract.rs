//! One unit of a position, priced in its own currency from the levels of at most two series.

use super::{bond::Bond, greeks::Greeks, option::EuropeanOption};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Contract {
    /// A share, a fund or anything else whose price is its series.
    Asset,
    /// One unit of a currency.
    Cash,
    /// A future is settled daily, and so worth nothing at the `entry` level.
    Future {
        multiplier: f64,
        entry: f64,
    },
    Forward {
        multiplier: f64,
        strike: f64,
        years: f64,
        rate: f64,
        dividend_yield: f64,
    },
    /// An option's volatility is the second level times `volatility_scale`; with no such series that level is 1.
    Option {
        option: EuropeanOption,
        multiplier: f64,
        volatility_scale: f64,
    },
    /// A bond's yield is the sum of both levels, each times its scale.
    Bond {
        bond: Bond,
        scales: [f64; 2],
    },
    /// A contract on a curve is priced by its holding's [`Flows`](super::Flows), as a curve has more than two levels.
    OnCurve,
    /// A position that is known only by its sensitivities at the `entry` levels.
    Sensitivities {
        delta: f64,
        gamma: f64,
        cross_gamma: f64,
        entry: [f64; 2],
    },
}

impl Contract {
    /// Returns the like contract struck at `levels` instead of `today`'s: as long to run, and as far in or out of the
    /// money. A backtest holds this on each past day.
    pub fn rolled(mut self, today: [f64; 2], levels: [f64; 2]) -> Self {
        let ratio = if today[0] > 0.0 && levels[0] > 0.0 { levels[0] / today[0] } else { 1.0 };
        match &mut self {
            Self::Future { entry, .. } => *entry = levels[0],
            Self::Sensitivities { entry, .. } => *entry = levels,
            Self::Forward { strike, .. } | Self::Option { option: EuropeanOption { strike, .. }, .. } => {
                *strike *= ratio
            }
            Self::Asset | Self::Cash | Self::Bond { .. } | Self::OnCurve => {}
        }
        self
    }

    /// Returns the price after `elapsed` years, as a function of the levels then.
    pub fn pricer(self, elapsed: f64) -> Box<dyn Fn([f64; 2]) -> f64> {
        match self {
            Self::Asset => Box::new(|[level, _]| level),
            Self::Cash => Box::new(|_| 1.0),
            Self::OnCurve => Box::new(|_| 0.0),
            Self::Future { multiplier, entry } => Box::new(move |[level, _]| multiplier * (level - entry)),
            Self::Forward { multiplier, strike, years, rate, dividend_yield } => {
                let [carry, discount] = [dividend_yield, rate].map(|rate| (-rate * (years - elapsed).max(0.0)).exp());
                Box::new(move |[level, _]| multiplier * (level * carry - strike * discount))
            }
            Self::Option { option, multiplier, volatility_scale } => {
                let aged = option.aged(elapsed);
                Box::new(move |[spot, volatility]| multiplier * aged.price(spot, volatility * volatility_scale))
            }
            Self::Bond { bond, scales } => {
                let payments = bond.payments();
                Box::new(move |[rate, spread]| payments.price(rate * scales[0] + spread * scales[1], elapsed))
            }
            Self::Sensitivities { delta, gamma, cross_gamma, entry } => Box::new(move |levels| {
                let [first, second] = [levels[0] - entry[0], levels[1] - entry[1]];
                first * (delta + 0.5 * gamma * first + cross_gamma * second)
            }),
        }
    }

    pub fn greeks(self, levels: [f64; 2]) -> Greeks {
        let straight = |slope: f64| Greeks { slopes: [slope, 0.0], ..Greeks::default() };
        match self {
            Self::Asset => straight(1.0),
            Self::Cash | Self::OnCurve => Greeks::default(),
            Self::Future { multiplier, .. } => straight(multiplier),
            Self::Forward { multiplier, strike, years, rate, dividend_yield } => {
                let slope = multiplier * (-dividend_yield * years).exp();
                let theta = dividend_yield * slope * levels[0] - rate * multiplier * strike * (-rate * years).exp();
                Greeks { theta, ..straight(slope) }
            }
            Self::Option { option, multiplier, volatility_scale } => {
                option.greeks(levels[0], levels[1] * volatility_scale).rescaled(multiplier, [1.0, volatility_scale])
            }
            Self::Bond { bond, scales } => {
                let (slope, curvature, theta) =
                    bond.payments().derivatives(levels[0] * scales[0] + levels[1] * scales[1]);
                Greeks { slopes: [slope; 2], curvatures: [curvature; 2], cross: curvature, theta }.rescaled(1.0, scales)
            }
            Self::Sensitivities { delta, gamma, cross_gamma, .. } => {
                Greeks { curvatures: [gamma, 0.0], cross: cross_gamma, ..straight(delta) }
            }
        }
    }

    /// Returns the years until it settles on the level of its series, if it does.
    pub fn expiry(self) -> Option<f64> {
        match self {
            Self::Forward { years, .. } | Self::Option { option: EuropeanOption { years, .. }, .. } => Some(years),
            _ => None,
        }
    }

    /// Returns whether its price bends so much with its series that a linear method misleads.
    pub fn is_curved(self) -> bool {
        match self {
            Self::Option { .. } => true,
            Self::Sensitivities { gamma, cross_gamma, .. } => gamma != 0.0 || cross_gamma != 0.0,
            _ => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::portfolio::bond::Life;

    fn option(is_call: bool) -> Contract {
        let option = EuropeanOption { is_call, strike: 95.0, years: 0.7, rate: 0.04, dividend_yield: 0.015 };
        Contract::Option { option, multiplier: 100.0, volatility_scale: 0.01 }
    }

    const FORWARD: Contract =
        Contract::Forward { multiplier: 100.0, strike: 95.0, years: 0.7, rate: 0.04, dividend_yield: 0.015 };

    #[test]
    fn sensitivities_agree_with_finite_differences() {
        let bond = Bond { face: 100.0, coupon: 0.05, frequency: 2.0, life: Life::Years(7.3) };
        let cases = [
            (option(true), [100.0, 25.0]),
            (option(false), [80.0, 40.0]),
            (FORWARD, [100.0, 1.0]),
            (Contract::Bond { bond, scales: [0.01, 0.0001] }, [4.0, 150.0]),
            (Contract::Sensitivities { delta: 3.0, gamma: -0.2, cross_gamma: 0.7, entry: [5.0, 9.0] }, [5.0, 9.0]),
        ];
        for (contract, [first, second]) in cases {
            let (greeks, step) = (contract.greeks([first, second]), 0.01);
            let price = |up: f64, across: f64| contract.pricer(0.0)([first + up * step, second + across * step]);
            let aged = |elapsed: f64| contract.pricer(elapsed)([first, second]);
            let pairs = [
                (greeks.slopes[0], (price(1., 0.) - price(-1., 0.)) / (2.0 * step)),
                (greeks.slopes[1], (price(0., 1.) - price(0., -1.)) / (2.0 * step)),
                (greeks.curvatures[0], (price(1., 0.) - 2.0 * price(0., 0.) + price(-1., 0.)) / (step * step)),
                (greeks.curvatures[1], (price(0., 1.) - 2.0 * price(0., 0.) + price(0., -1.)) / (step * step)),
                (
                    greeks.cross,
                    (price(1., 1.) - price(1., -1.) - price(-1., 1.) + price(-1., -1.)) / (4.0 * step * step),
                ),
                (greeks.theta, (aged(1e-5) - aged(-1e-5)) / 2e-5),
            ];
            for (exact, numerical) in pairs {
                assert!((exact - numerical).abs() < 1e-5 * exact.abs() + 1e-7, "{contract:?}: {exact} {numerical}");
            }
        }
    }

    #[test]
    fn a_call_less_a_put_is_a_forward_at_any_age() {
        for (spot, elapsed) in [(100.0, 0.0), (60.0, 0.3), (140.0, 0.69), (90.0, 2.0), (0.0, 0.1)] {
            let price = |contract: Contract| contract.pricer(elapsed)([spot, 30.0]);
            assert!((price(option(true)) - price(option(false)) - price(FORWARD)).abs() < 1e-9);
        }
    }

    #[test]
    fn a_coupon_paid_inside_the_horizon_is_not_lost() {
        let bond = Bond { face: 100.0, coupon: 0.06, frequency: 2.0, life: Life::Years(1.01) }.payments();
        assert!((bond.price(0.06, 0.01) - 103.0).abs() < 1e-9);
        assert!((bond.price(0.5, 5.0) - 109.0).abs() < 1e-9);
    }
}
