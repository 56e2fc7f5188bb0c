//! Axes: values to pixels and back, round ticks, and values in words. Plotters' own coordinates are
//! types chosen at compile time, whereas a chart's scales arrive as data.

use tailgauge::internal::{Date, Scale, format};

const MONTHS: [&str; 12] = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/// Returns a value in the measure in which a scale is evenly spaced.
pub fn linearise(scale: &Scale, value: f64) -> f64 {
    match scale {
        Scale::Logarithmic => value.log10(),
        Scale::Confidence => -(1.0 - value).log10(),
        _ => value,
    }
}

#[derive(Clone, Copy)]
pub struct Ruler<'a> {
    pub scale: &'a Scale,
    /// The span is linearised, and never empty.
    pub span: (f64, f64),
    /// The two ends of the span lie at these pixels.
    pub pixels: (f64, f64),
}

impl Ruler<'_> {
    pub fn pixel(&self, value: f64) -> f64 {
        let share = (linearise(self.scale, value) - self.span.0) / (self.span.1 - self.span.0);
        self.pixels.0 + share * (self.pixels.1 - self.pixels.0)
    }

    /// Returns the linearised value at a pixel.
    pub fn at(&self, pixel: f64) -> f64 {
        self.span.0 + (pixel - self.pixels.0) / (self.pixels.1 - self.pixels.0) * (self.span.1 - self.span.0)
    }

    /// Returns the pixels to one unit of an even scale.
    pub fn unit(&self) -> f64 {
        ((self.pixels.1 - self.pixels.0) / (self.span.1 - self.span.0)).abs()
    }

    /// Returns round values about `spacing` pixels apart, with their labels.
    pub fn ticks(&self, spacing: f64) -> Vec<(f64, String)> {
        let most = ((self.pixels.1 - self.pixels.0).abs() / spacing).max(2.0);
        let (low, high) = self.span;
        let labelled = |values: Vec<f64>, label: &dyn Fn(f64) -> String| -> Vec<(f64, String)> {
            values.into_iter().map(|value| (value, label(value))).collect()
        };
        let mut ticks = match self.scale {
            Scale::Date => dates(low, high, most),
            Scale::Categories(names) => {
                let every = (names.len() as f64 / most).ceil().max(1.0) as usize;
                names.iter().enumerate().step_by(every).map(|(index, name)| (index as f64, name.clone())).collect()
            }
            Scale::Confidence => {
                labelled(vec![0.5, 0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.999, 0.9999, 0.99999], &format::level)
            }
            Scale::Logarithmic => labelled(powers(low, high, most), &|value| compact(value, value / 100.0)),
            Scale::Percent => {
                let step = round_step((high - low) / most);
                labelled(multiples(low, high, step), &|value| format::percent(value, decimals(100.0 * step)))
            }
            Scale::Number | Scale::Money | Scale::Period => {
                let least = if *self.scale == Scale::Period { 1.0 } else { 0.0 };
                let step = round_step((high - low) / most).max(least);
                labelled(multiples(low, high, step), &|value| even(value, step))
            }
        };
        let slack = 1e-9 * (high - low);
        ticks.retain(|(value, _)| (low - slack..=high + slack).contains(&linearise(self.scale, *value)));
        ticks
    }
}

/// Returns the least of 1, 2 or 5 times a power of ten that reaches `rough`.
fn round_step(rough: f64) -> f64 {
    let power = 10f64.powf(rough.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power).find(|step| *step >= rough).unwrap_or(10.0 * power)
}

fn multiples(low: f64, high: f64, step: f64) -> Vec<f64> {
    let first = (low / step).ceil();
    (0..100).map(|index| (first + f64::from(index)) * step).take_while(|value| *value <= high + 1e-9 * step).collect()
}

fn decimals(step: f64) -> usize {
    (-(step.log10() + 1e-9).floor()).clamp(0.0, 12.0) as usize
}

fn even(value: f64, step: f64) -> String {
    if step >= 1e5 { compact(value, step) } else { format::fixed(value, decimals(step)) }
}

/// Writes "1.5m" for a million and a half, with as many decimals as `step` needs.
fn compact(value: f64, step: f64) -> String {
    match value.abs() {
        1e13.. => format::significant(value, 2),
        1e9.. => format::trimmed(value / 1e9, decimals(step / 1e9)) + "bn",
        1e6.. => format::trimmed(value / 1e6, decimals(step / 1e6)) + "m",
        1e5.. => format::trimmed(value / 1e3, decimals(step / 1e3)) + "k",
        _ => format::trimmed(value, decimals(step)),
    }
}

fn powers(low: f64, high: f64, most: f64) -> Vec<f64> {
    if high - low < 0.8 {
        let (low, high) = (10f64.powf(low), 10f64.powf(high));
        return multiples(low, high, round_step((high - low) / most));
    }
    let factors: &[f64] = if 2.5 * (high - low) <= most { &[1.0, 2.0, 5.0] } else { &[1.0] };
    let exponents = multiples(low.floor(), high, ((high - low) / most).ceil().max(1.0));
    exponents.into_iter().flat_map(|exponent| factors.iter().map(move |factor| factor * 10f64.powf(exponent))).collect()
}

fn calendar(days: f64) -> (i32, u32, u32) {
    Date::from_days(days.round() as i64).map_or((1970, 1, 1), Date::year_month_day)
}

fn dates(low: f64, high: f64, most: f64) -> Vec<(f64, String)> {
    let rough = (high - low) / most;
    if rough <= 14.0 {
        let step = [1.0, 2.0, 7.0].into_iter().find(|step| *step >= rough).unwrap_or(14.0);
        let label = |(index, days): (usize, f64)| {
            let (year, month, day) = calendar(days);
            let year = if index == 0 { format!(" {year}") } else { String::new() };
            (days, format!("{day} {}{year}", MONTHS[month as usize - 1]))
        };
        return multiples(low, high, step).into_iter().enumerate().map(label).collect();
    }
    let within_year = [1.0, 2.0, 3.0, 6.0].into_iter().find(|months| months * 30.5 >= rough);
    let step = within_year.unwrap_or_else(|| 12.0 * round_step(rough / 366.0).max(1.0));
    let [first, last] = [low, high].map(calendar).map(|(year, month, _)| f64::from(year) * 12.0 + f64::from(month - 1));
    let tick = |months: f64| {
        let (year, month) = ((months / 12.0) as i32, months as usize % 12);
        let label = if step >= 12.0 { year.to_string() } else { format!("{} {year}", MONTHS[month]) };
        Some((f64::from(Date::new(year, month as u32 + 1, 1)?.days()), label))
    };
    multiples(first, last, step).into_iter().filter_map(tick).collect()
}

/// Writes a value as a read-out or a table gives it.
pub fn describe(scale: &Scale, value: f64) -> String {
    let text = match scale {
        _ if !value.is_finite() => None,
        Scale::Money => Some(format::money(value)),
        Scale::Percent => Some(format::significant(100.0 * value, 3) + "%"),
        Scale::Confidence => Some(format::level(value)),
        Scale::Date => Date::from_days(value.round() as i64).map(|date| date.to_string()),
        Scale::Categories(names) => names.get(value.round() as usize).cloned(),
        _ if value.fract() == 0.0 && value.abs() < 1e15 => Some(format::fixed(value, 0)),
        _ => Some(format::significant(value, 4)),
    };
    text.unwrap_or_else(|| format::MISSING.to_owned())
}
