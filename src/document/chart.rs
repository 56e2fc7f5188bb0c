//! A chart as data: what to draw, with no pixels or colours in it.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Chart {
    /// The chart's title, which is unique within its section.
    pub title: String,
    /// The caption, which says what to see in the chart and also serves screen readers.
    pub description: String,
    pub x: Axis,
    pub y: Axis,
    /// The layers, in the order of drawing. Those of one name share a legend entry; an empty name has none.
    pub layers: Vec<Layer>,
}

impl Chart {
    pub fn new(title: impl Into<String>, description: impl Into<String>, x: Axis, y: Axis, layers: Vec<Layer>) -> Self {
        Self { title: title.into(), description: description.into(), x, y, layers }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Axis {
    pub label: String,
    pub scale: Scale,
    /// The ends of the axis, or `None` for the range of the data.
    pub range: Option<(f64, f64)>,
}

impl Axis {
    pub fn new(label: impl Into<String>, scale: Scale) -> Self {
        Self { label: label.into(), scale, range: None }
    }

    #[must_use]
    pub fn between(self, low: f64, high: f64) -> Self {
        Self { range: Some((low, high)), ..self }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Scale {
    Number,
    Money,
    /// Fractions, shown in per cent.
    Percent,
    /// Days since 1970-01-01, on an axis that can be zoomed.
    Date,
    /// Row numbers of undated data, on an axis that can be zoomed.
    Period,
    /// Positive numbers, spaced by their logarithm.
    Logarithmic,
    /// Confidence levels such as 0.99, spaced by the logarithm of their tail.
    Confidence,
    /// The values 0, 1, 2 … stand for these names: left to right, or top to bottom.
    Categories(Vec<String>),
}

/// Points and the way to draw them. A point that is not finite is a gap.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Layer {
    pub name: String,
    pub mark: Mark,
    pub colour: Colour,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
}

impl Layer {
    pub fn new(
        name: impl Into<String>,
        mark: Mark,
        colour: Colour,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        let (x, y) = points.into_iter().unzip();
        Self { name: name.into(), mark, colour, x, y }
    }

    /// Makes a line across the chart at `x`, labelled in place.
    pub fn vertical(name: impl Into<String>, colour: Colour, x: f64) -> Self {
        Self::new(name, Mark::VerticalRule, colour, [(x, 0.0)])
    }

    /// Makes a line across the chart at `y`, labelled in place.
    pub fn horizontal(name: impl Into<String>, colour: Colour, y: f64) -> Self {
        Self::new(name, Mark::HorizontalRule, colour, [(0.0, y)])
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Mark {
    Line,
    DashedLine,
    Dots,
    /// Marks that are larger than dots, for the few points that matter.
    Markers,
    /// Short upright strokes, for a strip of events.
    Ticks,
    /// Bars from zero to each `y`, centred on `x` and this wide in the units of x.
    Bars(f64),
    /// Bars from zero to each `x`, on a category `y`.
    HorizontalBars,
    /// An area filled between `y` and these upper values.
    Band(Vec<f64>),
    /// Lines from each `x` to these upper values, on a category `y`.
    Intervals(Vec<f64>),
    /// A square at each pair of categories, coloured by these values from −1 to 1.
    Heat(Vec<f64>),
    VerticalRule,
    HorizontalRule,
}

/// A colour named by its purpose. The page's theme gives it a hue.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Colour {
    Accent,
    /// The colour of context, such as realised P&L or a histogram's body.
    Muted,
    /// A colour as strong as that of text.
    Ink,
    Good,
    Warning,
    /// The colour of losses beyond VaR.
    Bad,
    /// The colour of one of several things of equal rank. The first is the accent.
    Series(usize),
}
