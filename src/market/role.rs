//! What a series stands for, which decides whether it is held when no holdings are given.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum SeriesRole {
    #[default]
    Asset,
    Yield,
    ExchangeRate,
    Volatility,
    Unused,
}

impl SeriesRole {
    pub const ALL: [Self; 5] = [Self::Asset, Self::Yield, Self::ExchangeRate, Self::Volatility, Self::Unused];
    /// The id and label of each.
    pub const CHOICES: &[(&str, &str)] = &[
        ("asset", "Asset"),
        ("yield", "Yield"),
        ("exchange-rate", "Exchange rate"),
        ("volatility", "Volatility"),
        ("unused", "Not used"),
    ];

    pub fn id(self) -> &'static str {
        Self::CHOICES[self as usize].0
    }

    pub fn label(self) -> &'static str {
        Self::CHOICES[self as usize].1
    }

    pub fn named(id: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|role| role.id() == id)
    }
}
