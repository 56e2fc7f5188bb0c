//! The settings of how results are labelled.

use crate::basics::{Domain, Setting};

pub const CURRENCY_LABEL: Setting = Setting {
    key: "currency-label",
    label: "Currency label",
    help: "Written beside amounts of money, such as $ or EUR. It converts nothing, and a home currency takes its place.",
    domain: Domain::Text,
    default: "",
};
pub const REPORT_TITLE: Setting =
    Setting { key: "report-title", label: "Title", help: "", domain: Domain::Text, default: "Risk report" };
pub const REPORT_COMMENT: Setting = Setting { key: "report-comment", label: "Comment", default: "", ..REPORT_TITLE };
