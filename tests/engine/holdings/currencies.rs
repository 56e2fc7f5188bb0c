use super::*;

const MIXED: &str = "name,units,currency\nAAPL,100,USD\nCash,2000,EUR\nGBP,300,";

/// Columns of the sample of rates, or their inverses, under other names.
fn rates(columns: &[(&str, usize, bool)]) -> String {
    let sample = std::fs::read_to_string(RATES).unwrap();
    let line = |line: &str| {
        let cells: Vec<&str> = line.split(',').collect();
        let rate = |(_, column, is_inverse): &(&str, usize, bool)| {
            cells[*column].parse::<f64>().unwrap().powi(if *is_inverse { -1 } else { 1 }).to_string()
        };
        format!("{},{}\n", cells[0], columns.iter().map(rate).collect::<Vec<_>>().join(","))
    };
    let names: Vec<&str> = columns.iter().map(|(name, ..)| *name).collect();
    file("rates.csv", format!("Date,{}\n{}", names.join(","), sample.lines().skip(1).map(line).collect::<String>()))
}

#[test]
fn rates_are_found_by_their_names_and_crossed() {
    let wanted = expected("holdings")["crossed"].take();
    for table in [
        RATES.to_owned(),
        rates(&[("USD", 1, true), ("GBP", 2, true), ("JPY", 3, true)]),
        rates(&[("EURUSD=X", 1, false), ("GBPEUR=X", 2, true)]),
        rates(&[("DEXUSEU", 1, false), ("EUR/GBP", 2, false)]),
        rates(&[("USD/EUR", 1, true), ("GBP per EUR", 2, false)]),
    ] {
        let found = report(&format!("{STOCKS} {table} {} --window 500 --set home-currency=GBP", positions(MIXED)));
        assert_relative(risk(&found), &wanted["var"], 1e-9);
        assert_relative(&found["value"], &wanted["value"], 1e-9);
    }
}

#[test]
fn currencies_are_never_added_unconverted() {
    let held = positions(MIXED);
    assert_mentions(refusal(&format!("var {STOCKS} {RATES} {held}")), &["home currency", "home-currency=EUR"]);
    assert_mentions(refusal(&format!("var {STOCKS} {held} --set home-currency=USD")), &["USDEUR=X", "USDGBP=X"]);
    let listed = file("listed.csv", dated_table(&[("A.AS", &stock_prices(1)), ("B.SW", &stock_prices(2))]));
    assert_mentions(&report(&format!("{listed} --hold A=1 --hold B=1"))["notes"], &["EUR and CHF", "unconverted"]);
}

#[test]
fn a_rate_that_could_be_either_way_round_is_asked_about() {
    let held = positions("name,units,currency\nAAPL,100,USD");
    let arguments =
        format!("{STOCKS} {} {held} --set home-currency=EUR", rates(&[("USD", 1, false), ("CHF", 4, false)]));
    assert_mentions(
        refusal(&format!("var {arguments}")),
        &["1 EUR = 1.0666 USD", "1 USD = 1.0666 EUR", "pair.USD=EURUSD"],
    );
    assert_near(&report(&format!("{arguments} --set pair.USD=EURUSD"))["value"], 12_567.4 / 1.064, 1e-6);
    assert_near(&report(&format!("{arguments} --set pair.USD=USDEUR"))["value"], 12_567.4 * 1.064, 1e-6);
}

#[test]
fn one_currency_throughout_needs_no_setting_whatever_is_loaded() {
    let found = report(&format!("{STOCKS} {RATES} {}", positions("name,units,currency\nAAPL,100,USD\nCash,50,USD")));
    assert_near(&found["value"], 12_617.4, 1e-6);
}

#[test]
fn a_currency_is_traded_in_its_own_units_whichever_way_it_is_quoted() {
    let dollars = format!("{RATES} --positions {CASES}/figures-03-dollars.csv --portfolio --set paths=100");
    let found = report(&format!("{dollars} --set trade=USD --set trade-size=-100000"));
    assert_near(&found["portfolio"]["hedging"]["hedges"][0]["units"], -100_000.0, 1e-6);
    assert_near(&found["portfolio"]["what_if"]["after"]["var"], 0.0, 1e-6);

    let trade = "--portfolio --set paths=100 --set trade=USD --set trade-size=-67700 --set trade-unit=value";
    let iso = positions("name,value in EUR,currency\nAAPL,100000,USD");
    for held in [format!("--positions {CASES}/figures-03-stock.csv"), iso] {
        let what_if = report(&format!("{STOCKS} {RATES} {held} {trade}"))["portfolio"]["what_if"].take();
        assert_near(&what_if["before"]["var"], 5938.0, 0.5);
        assert_near(&what_if["after"]["var"], 5848.0, 0.5);
    }
}

#[test]
fn each_best_hedge_is_the_trade_that_it_says() {
    let arguments =
        format!("{STOCKS} {RATES} {} --portfolio --set paths=100 --set home-currency=GBP", positions(MIXED));
    let hedges = report(&arguments)["portfolio"]["hedging"]["hedges"].take();
    assert_eq!(hedges.as_array().unwrap().len(), 3);
    for hedge in hedges.as_array().unwrap() {
        let trade = [format!("trade={}", hedge["series"].as_str().unwrap()), format!("trade-size={}", hedge["units"])];
        let words = format!("var {arguments} {PLAIN} --json");
        let output = std::process::Command::new(env!("CARGO_BIN_EXE_tailgauge"))
            .args(words.split_whitespace())
            .args(["--set", &trade[0], "--set", &trade[1]])
            .output()
            .unwrap();
        let tried: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_relative(&tried["portfolio"]["what_if"]["after"]["var"], &hedge["after"]["var"], 1e-9);
    }
}

#[test]
fn pence_are_told_from_pounds() {
    let prices = file("london.csv", dated_table(&[("LON.L", &stock_prices(1)), ("B", &stock_prices(2))]));
    for (row, is_rescaled) in
        [("LON,1000,125.67,GBX", false), ("LON,1000,1.2567,GBP", true), ("LON,10,125.67,GBP", false)]
    {
        let found = report(&format!("{prices} {}", positions(&format!("name,units,price,currency\n{row}"))));
        assert_near(&found["value"], 1256.74, 1e-6);
        assert_eq!(found["notes"].to_string().contains("in pence"), is_rescaled, "{row}: {}", found["notes"]);
    }
}
