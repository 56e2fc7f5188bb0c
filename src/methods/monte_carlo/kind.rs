//! The choice of process.

use crate::basics::{Setting, choices};

choices! {
    /// What the moves are drawn from.
    pub enum ProcessKind {
        Normal = ("normal", "Normal"),
        StudentT = ("t", "Multivariate t"),
        GaussianCopula = ("gaussian-copula", "Gaussian copula"),
        TCopula = ("t-copula", "t copula"),
        Jumps = ("jumps", "Merton jumps"),
        RevertingJumps = ("reverting-jumps", "Mean reversion with jumps"),
        Vasicek = ("vasicek", "Vasicek"),
        CoxIngersollRoss = ("cir", "Cox–Ingersoll–Ross"),
        HoLee = ("ho-lee", "Ho–Lee"),
    }
}

impl ProcessKind {
    pub(super) fn is_copula(self) -> bool {
        matches!(self, Self::GaussianCopula | Self::TCopula)
    }

    pub(super) fn has_jumps(self) -> bool {
        matches!(self, Self::Jumps | Self::RevertingJumps)
    }

    pub(super) fn is_of_rates(self) -> bool {
        matches!(self, Self::Vasicek | Self::CoxIngersollRoss | Self::HoLee)
    }

    /// Returns whether the process estimates its own covariances, from all of the window.
    pub(super) fn fits_whole_window(self) -> bool {
        self.is_copula() || self.has_jumps()
    }
}

pub const PROCESS: Setting = Setting {
    key: "process",
    label: "Process",
    help: "What the moves are drawn from. Normal log returns are geometric Brownian motion. The last three are for interest rates.",
    domain: ProcessKind::DOMAIN,
    default: "normal",
};
