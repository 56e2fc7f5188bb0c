//! The public library. Each type wraps the engine's own, so that the engine can change beneath it.

/// Makes a doc example that starts with four returns of one share (−10%, +10%, −5% and +20%), 1,000 held in it,
/// historical simulation, and a confidence of 75%.
macro_rules! example {
    ($($line:literal)+) => {
        concat!(
            "\n# Examples\n\n```\n# use tailgauge::*;\n",
            "# let dates = [\"2024-01-08\", \"2024-01-09\", \"2024-01-10\", \"2024-01-11\", \"2024-01-12\"];\n",
            "# let prices = Prices::new(dates, [(\"ACME\", [100.0, 90.0, 99.0, 94.05, 112.86])])?;\n",
            "# let portfolio = Portfolio::new().value(\"ACME\", 1000.0);\n",
            "# let (model, level) = (Model::new(Method::historical()), Confidence::new(0.75)?);\n",
            $($line, "\n",)+
            "# Ok::<(), Error>(())\n```"
        )
    };
}

mod backtest;
mod confidence;
mod message;
mod method;
mod model;
mod portfolio;
mod prices;
mod risk;

pub use backtest::{Backtest, assess};
pub use confidence::Confidence;
pub use message::{Error, ErrorKind, Note};
pub use method::Method;
pub use model::Model;
pub use portfolio::Portfolio;
pub use prices::Prices;
pub use risk::{Attribution, Contribution, Risk};
