//! Backtests three methods, and then a forecast of one's own: `cargo run --example backtest`.

use tailgauge::{Backtest, Confidence, Method, Model, Portfolio, Prices};

fn print(name: &str, test: &Backtest) {
    let verdict = test.passes().map_or("too few days to tell", |passes| if passes { "passes" } else { "fails" });
    println!("{name:<14}{:>3} violations, {:.1} expected: {verdict}", test.violations(), test.expected_violations());
}

fn main() -> Result<(), tailgauge::Error> {
    let (prices, _) = Prices::read("us-stocks.csv", include_bytes!("../samples/us-stocks.csv"))?;
    let (portfolio, level) = (Portfolio::new().value("JPM", 100_000.0), Confidence::new(0.99)?);

    let mut losses = Vec::new();
    for id in ["adaptive", "historical", "normal"] {
        let test = Model::new(Method::named(id)?).window(500).backtest(&prices, &portfolio, level)?;
        print(id, &test);
        losses = test.losses().to_vec();
    }
    print("always 4,000", &tailgauge::assess(&losses, &vec![4000.0; losses.len()], level)?);
    Ok(())
}
