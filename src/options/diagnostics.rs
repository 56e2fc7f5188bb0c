//! The settings of the Diagnostics tab and of `tailgauge describe`.

use crate::basics::{Domain, Setting, options};

pub const SERIES: Setting = Setting {
    key: "series",
    label: "Series",
    help: "The one series to examine, or portfolio.",
    domain: Domain::Text,
    default: "",
};
pub const LAGS: Setting = Setting {
    key: "lags",
    label: "Ljung–Box lags",
    help: "How far back the tests of independence look. The default is 10, or fewer on a short window.",
    domain: Domain::Whole(1, 250),
    default: "",
};
pub const CLASSES: Setting = Setting {
    key: "classes",
    label: "Chi-square classes",
    help: "The number of equally likely classes. The default is 1 + log₂ of the number of values, rounded down.",
    domain: Domain::Whole(4, 100),
    default: "",
};
pub const VAR_SERIES: Setting = Setting {
    key: "var-series",
    label: "VaR series",
    help: "Which history of VaR figures is tested for normality.",
    domain: Domain::Choice(&[
        ("unit", "Normal VaR of one unit, at every price"),
        ("rolling", "The portfolio's rolling VaR, by the chosen method"),
    ]),
    default: "unit",
};

options! {
    /// The choices of what is examined, and of how it is tested.
    pub struct DiagnosticOptions {
        series: Option<String> = SERIES,
        lags: Option<usize> = LAGS,
        classes: Option<usize> = CLASSES,
        is_var_rolling: bool = VAR_SERIES,
    }
}

pub const ROLLING_LENGTH: Setting = Setting {
    key: "rolling-length",
    label: "Periods in each rolling window",
    help: "",
    domain: Domain::Whole(2, 100_000),
    default: "",
};
pub const QQ_CURVE: Setting = Setting {
    key: "qq-curve",
    label: "Against",
    help: "",
    domain: Domain::Choice(&[
        ("best", "The curve that fits best"),
        ("student-t", "Student t"),
        ("skew-t", "Skewed t"),
        ("nig", "Normal inverse Gaussian"),
        ("hyperbolic", "Hyperbolic"),
        ("stable", "Stable"),
        ("normal-mixture", "Normal mixture"),
    ]),
    default: "best",
};

options! {
    /// The choices that change the Diagnostics tab's charts alone.
    pub struct DiagnosticTabOptions {
        rolling_length: Option<usize> = ROLLING_LENGTH,
        /// The id of a fitted distribution, or `best`.
        qq_curve: String = QQ_CURVE,
    }
}
