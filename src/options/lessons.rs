//! The settings of the Learn tab: the lesson, and the slider of each.

use crate::basics::{Domain, Setting, options};

pub const LESSON: Setting = Setting {
    key: "lesson",
    label: "Lesson",
    help: "",
    domain: Domain::Choice(&[
        ("all", "All lessons"),
        ("var-and-es", "What VaR and ES are"),
        ("fat-tails", "Fat tails"),
        ("clusters", "Volatility clusters"),
        ("subadditivity", "When diversifying raises VaR"),
        ("square-root", "The square-root rule"),
        ("backtest", "How to read a backtest"),
        ("limits", "What VaR cannot tell you"),
    ]),
    default: "all",
};

const fn knob(key: &'static str, label: &'static str, low: f64, high: f64, default: &'static str) -> Setting {
    Setting { key, label, help: "", domain: Domain::Number(low, high), default }
}

pub const LESSON_CONFIDENCE: Setting = knob("lesson-confidence", "Confidence in per cent", 80.0, 99.5, "95");
pub const DEVIATIONS: Setting = knob("lesson-deviations", "Size of the loss, in standard deviations", 1.0, 6.0, "4");
pub const LESSON_LAMBDA: Setting = knob("lesson-lambda", "Memory λ (1 never forgets)", 0.8, 1.0, "0.94");
pub const DEFAULT_CHANCE: Setting =
    knob("lesson-default", "Each loan's chance of default, in per cent", 0.5, 10.0, "4");
pub const TREND: Setting = knob("lesson-trend", "Correlation of one period with the next", -0.5, 0.5, "0.2");
pub const VIOLATIONS: Setting = knob("lesson-violations", "Violations in 250 days", 0.0, 14.0, "6");
pub const STRETCH: Setting = knob("lesson-stretch", "Make the losses beyond VaR this many times worse", 1.0, 5.0, "2");

options! {
    /// The lesson that is shown, and where each slider stands.
    pub struct LessonOptions {
        /// The id of a lesson, or `all`.
        lesson: String = LESSON,
        confidence: f64 = LESSON_CONFIDENCE,
        deviations: f64 = DEVIATIONS,
        lambda: f64 = LESSON_LAMBDA,
        default_chance: f64 = DEFAULT_CHANCE,
        trend: f64 = TREND,
        violations: f64 = VIOLATIONS,
        stretch: f64 = STRETCH,
    }
}
