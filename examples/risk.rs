//! Prints the VaR of a small portfolio and each holding's part in it: `cargo run --example risk`.

use tailgauge::{Confidence, Method, Model, Portfolio, Prices};

fn main() -> Result<(), tailgauge::Error> {
    let (prices, _) = Prices::read("us-stocks.csv", include_bytes!("../samples/us-stocks.csv"))?;
    let portfolio = Portfolio::new().units("AAPL", 200.0).units("XOM", -100.0);
    let (model, level) = (Model::new(Method::default()), Confidence::new(0.99)?);

    let risk = model.risk(&prices, &portfolio, level)?;
    println!("One-day VaR at 99%: {:.2} on holdings worth {:.2}", risk.var(), risk.value());
    for part in model.attribution(&prices, &portfolio, level)?.contributions() {
        println!("  {:<6}{:>10.2}", part.name(), part.var());
    }
    risk.notes().iter().for_each(|note| println!("{note}"));
    Ok(())
}
