//! The settings of the Portfolio tab: trades, comparisons and limits.

use serde::{Deserialize, Serialize};

use crate::{
    basics::{Date, Domain, Setting, Value, format, options},
    risk::GROUP_BY,
};

/// An amount of money, or a share of some value.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Threshold {
    Money(f64),
    Share(f64),
}

impl Value for Threshold {
    fn parse(text: &str, _: Domain) -> Option<Self> {
        format::typed_number(text).map(if text.contains('%') { Self::Share } else { Self::Money })
    }
}

pub const TRADE: Setting = Setting {
    key: "trade",
    label: "Trade in",
    help: "A holding or any loaded series. The first holding, if none is named.",
    domain: Domain::Text,
    default: "",
};
pub const TRADE_SIZE: Setting = Setting {
    key: "trade-size",
    label: "Buy (or sell, if negative)",
    help: "The size of the trade. For an exchange rate, units are those of the foreign currency.",
    domain: Domain::Number(-1e18, 1e18),
    default: "",
};
pub const TRADE_UNIT: Setting = Setting {
    key: "trade-unit",
    label: "Counted in",
    help: "Whether the size is a number of units or an amount of money.",
    domain: Domain::Choice(&[("units", "Units"), ("value", "Money")]),
    default: "units",
};

options! {
    /// A trade to try.
    pub struct TradeOptions {
        name: Option<String> = TRADE,
        size: Option<f64> = TRADE_SIZE,
        is_in_money: bool = TRADE_UNIT,
    }
}

pub const SINCE: Setting = Setting {
    key: "changed-since",
    label: "Compare with",
    help: "The date to compare today's risk with, on the same holdings. By default the one before the last.",
    domain: Domain::Date,
    default: "",
};
pub const BENCHMARK: Setting = Setting {
    key: "benchmark",
    label: "Benchmark",
    help: "A loaded series to compare the holdings with. It need not be held.",
    domain: Domain::Text,
    default: "",
};
pub const CAP: Setting = Setting {
    key: "weight-cap",
    label: "Largest weight",
    help: "For the weights of least ES, such as 25%.",
    domain: Domain::Number(1e-4, 1.0),
    default: "",
};
pub const FLOOR: Setting = Setting {
    key: "return-floor",
    label: "Least mean return a year",
    help: "For the weights of least ES, as it was in the window, such as 8%.",
    domain: Domain::Number(-10.0, 10.0),
    default: "",
};
pub const LOSS: Setting = Setting {
    key: "reverse-loss",
    label: "A loss of",
    help: "An amount of money, or a share of the value such as 10%.",
    domain: Domain::Number(1e-12, 1e18),
    default: "",
};

options! {
    /// The choices of the risk desk's smaller parts.
    pub struct DeskOptions {
        group_by: String = GROUP_BY,
        changed_since: Option<Date> = SINCE,
        benchmark: Option<String> = BENCHMARK,
        weight_cap: Option<f64> = CAP,
        return_floor: Option<f64> = FLOOR,
        reverse_loss: Option<Threshold> = LOSS,
    }
}

pub const VAR_LIMIT: Setting = Setting {
    key: "limit",
    label: "Limit on VaR",
    help: "An amount of money, or a share of the net assets such as 2%.",
    domain: Domain::Number(1e-12, 1e18),
    default: "",
};
pub const ES_LIMIT: Setting = Setting { key: "limit-es", label: "Limit on ES", ..VAR_LIMIT };
/// The start of the key that limits a group's stand-alone VaR.
pub const GROUP_PREFIX: &str = "limit.";
pub const RULES: Setting = Setting {
    key: "rules",
    label: "Regulators' limits",
    help: "Any of ucits, sec and basel, with commas between.",
    domain: Domain::Text,
    default: "",
};
pub const NET_ASSETS: Setting = Setting {
    key: "net-assets",
    label: "Net assets or capital",
    help: "What limits in per cent are shares of. By default the holdings' value.",
    ..VAR_LIMIT
};

options! {
    /// The limits on the whole book.
    pub struct LimitOptions {
        var: Option<Threshold> = VAR_LIMIT,
        es: Option<Threshold> = ES_LIMIT,
        /// The ids of regulators' rules, with commas between them.
        rules: String = RULES,
        net_assets: Option<f64> = NET_ASSETS,
    }
}
