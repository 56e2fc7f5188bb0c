//! Derivatives, currencies, attribution and stress tests.

use serde_json::Value;

use crate::support::*;

const TERMS: &str = "name,units,type,underlying,strike,expiry,volatility,rate,yield";

fn report(arguments: &str) -> Value {
    json(&format!("var {arguments} --portfolio --set bootstrap=0"))
}

fn book(table: &str) -> String {
    format!("{STOCKS} --positions {}", file("book.csv", table))
}

fn option(kind: &str, units: f64, expiry: &str) -> String {
    book(&format!("{TERMS}\nOption,{units},{kind},AAPL,120,{expiry},30%,4%,1%"))
}

/// The field at `pointer` of each of `rows` is near the wanted number in its place.
#[track_caller]
fn assert_each(rows: &Value, pointer: &str, wanted: &Value, tolerance: f64) {
    assert_eq!(rows.as_array().unwrap().len(), wanted.as_array().unwrap().len());
    for (row, wanted) in rows.as_array().unwrap().iter().zip(wanted.as_array().unwrap()) {
        assert_near(row.pointer(pointer).unwrap(), number(wanted), tolerance);
    }
}

#[test]
#[ignore = "needs the reference data"]
fn the_four_stock_study_has_its_stand_alone_figures() {
    let attribution =
        |method: &str| report(&format!("{FOUR_STOCKS} --method {method}"))["results"][0]["attribution"].take();
    let wanted = serde_json::json!([86_654.62, 79_213.37, 90_630.25, 142_223.87]);
    assert_each(&attribution("ewma")["positions"], "/stand_alone/var", &wanted, 0.005);
    let historical = attribution("historical --set basis=change");
    assert_each(
        &historical["positions"],
        "/stand_alone/var",
        &serde_json::json!([88_080, 115_900, 129_200, 285_000]),
        0.005,
    );
    assert_near(&historical["diversification"]["var"], 101_940.0, 0.005);
}

#[test]
fn attribution_hedges_and_stress_tests_agree_with_numpy() {
    let wanted = expected("risk")["portfolio"].take();
    let found =
        report(&format!("{STOCK_BOOK} --method normal --method historical --set shock.AAPL=-20% --set shock.jpm=5%"));
    let positions = |row: usize| &found["results"][row]["attribution"]["positions"];
    assert_each(positions(0), "/component/var", &wanted["normal_components"], 1e-4);
    assert_each(positions(1), "/component/es", &wanted["historical_es_components"], 1e-4);
    assert_each(positions(1), "/incremental/var", &wanted["historical_incremental"], 1e-6);
    let portfolio = &found["portfolio"];
    assert_each(&portfolio["hedging"]["minimum_variance"]["weights"], "/best", &wanted["minimum_variance"], 1e-9);
    assert_each(&portfolio["worst"], "/loss", &wanted["worst_runs"], 1e-6);
    assert_relative(&portfolio["shocks"]["loss_with_others_correlated"], &wanted["correlated_shock"], 1e-9);
    assert_near(&portfolio["shocks"]["loss_with_others_still"], 0.2 * 200.0 * 125.674 - 0.05 * 150.0 * 129.575, 1e-6);
    assert_eq!(items(&portfolio["hedging"]["hedges"]).len(), 5);
    for hedge in items(&portfolio["hedging"]["hedges"]) {
        let index = ["AAPL", "JPM", "JNJ", "WMT", "XOM"].iter().position(|name| hedge["series"] == *name).unwrap();
        assert_relative(&hedge["value"], &wanted["hedge_values"][index], 1e-9);
    }
}

#[test]
fn a_replay_and_a_trade_give_what_they_stand_for() {
    let found = report(&format!(
        "{STOCKS} --hold AAPL=10 --method normal --set replay-from=2013-01-02 --set replay-to=2013-01-06 --set trade=JPM --set trade-size=-5"
    ));
    let prices = stock_prices(1);
    assert_near(&found["portfolio"]["replay"]["loss"], 1256.74 * (1.0 - prices[2] / prices[0]), 1e-9);
    assert_relative(&found["portfolio"]["what_if"]["before"]["var"], &found["results"][0]["var"], 1e-12);
    assert_relative(
        &found["portfolio"]["what_if"]["after"]["var"],
        &var(&format!("{STOCKS} --hold AAPL=10 --hold JPM=-5 --method normal"))["var"],
        1e-12,
    );
}

#[test]
fn components_add_up_by_position_factor_and_currency_for_every_method() {
    let table = "name,units,type,underlying,strike,expiry,volatility,currency,quote\n\
                 AAPL,100,,,,,,USD,inverse\nPut,-300,put,JPM,125,0.25,30%,USD,inverse\nXOM,50,,,,,,,";
    let found = report(&format!(
        "samples/euro-rates.csv {} --method all --window 300 --confidence 95% --set paths=2000",
        book(table)
    ));
    for row in items(&found["results"]) {
        for parts in ["positions", "factors", "currencies"] {
            let parts = row["attribution"][parts].as_array().unwrap();
            assert!(parts.len() > 1);
            assert_near(&row["var"], parts.iter().map(|part| number(&part["component"]["var"])).sum(), 1e-6);
        }
    }
    // A linear method leaves nothing to curvature, so the slopes themselves must add up.
    let normal = found["results"].as_array().unwrap().iter().find(|row| row["method"] == "normal").unwrap();
    assert_near(&normal["attribution"]["factors"].as_array().unwrap().last().unwrap()["component"]["var"], 0.0, 1e-4);
    assert_mentions(&found["notes"], &["normal: This is a linear method on a book with options"]);
}

#[test]
fn options_agree_with_quantlib() {
    for kind in ["call", "put"] {
        let wanted = &expected("risk")["options"][kind];
        let holding =
            &report(&format!("{} --method normal", option(kind, 1.0, "2023-03-17")))["portfolio"]["holdings"][0];
        for field in ["price", "delta", "gamma", "vega", "theta"] {
            assert_relative(&holding[field], &wanted[field], 1e-9);
        }
        let short = var(&format!("{} --method historical", option(kind, -1.0, "2023-03-17")));
        assert_relative(&short["var"], &wanted["short"]["var"], 1e-9);
        assert_relative(&short["es"], &wanted["short"]["es"], 1e-9);
    }
}

#[test]
fn a_bond_agrees_with_quantlib_and_moves_by_changes_of_yield() {
    let rates =
        file("rates.csv", dated_table(&[("Yield", &[-0.1, 0.9, 2.7, 3.2]), ("Spread", &[90.0, 90.0, 110.0, 100.0])]));
    let bond = file("bond.csv", "name,units,type,underlying,spread,coupon,maturity\nBond,1,bond,Yield,Spread,5%,7.25");
    let found = report(&format!("{rates} --kind price --positions {bond} --method historical --set revaluation=delta"));
    let wanted = &expected("risk")["bond"];
    for field in ["price", "duration", "convexity"] {
        assert_relative(&found["portfolio"]["holdings"][0][field], &wanted[field], 1e-9);
    }
    assert_near(&found["results"][0]["var"], number(&wanted["price"]) * number(&wanted["duration"]) * 0.02, 1e-7);
}

#[test]
fn a_long_option_never_loses_more_than_it_is_worth() {
    for (kind, expiry, horizon) in [("call", "0.01", 10), ("put", "0.02", 1), ("call", "0.5", 250)] {
        let found = json(&format!(
            "var {} --horizon {horizon} --confidence 99.9% --method historical,filtered,monte-carlo --set bootstrap=0",
            option(kind, 100.0, expiry)
        ));
        for row in items(&found["results"]) {
            assert!(
                number(&row["es"]) <= number(&found["value"]) * (1.0 + 1e-12)
                    && number(&row["var"]) > 0.9 * number(&found["value"]),
                "{row}"
            );
        }
    }
}

#[test]
fn an_option_stops_moving_once_it_has_expired() {
    let over = |horizon: usize| {
        var(&format!(
            "{} --method historical --set mean=zero --horizon {horizon}",
            option("put", -100.0, &(5.0 / 252.0_f64).to_string())
        ))
    };
    assert_relative(&over(40)["var"], &over(5)["var"], 1e-9);
}

#[test]
fn delta_gamma_without_gamma_is_the_linear_model() {
    let future = book("name,units,type,underlying,multiplier,delta\nF,2,future,AAPL,50,\nD,1,greeks,JPM,,-30");
    for (covariance, linear) in [("ewma", "ewma"), ("sample", "normal --set mean=zero")] {
        let wanted = var(&format!("{STOCKS} --hold AAPL=100 --hold JPM=-30 --method {linear}"));
        let found = var(&format!("{future} --method delta-gamma --set covariance={covariance}"));
        assert_relative(&found["var"], &wanted["var"], 1e-10);
        assert_relative(&found["es"], &wanted["es"], 1e-10);
    }
}

fn typed(rows: &str) -> String {
    format!("--assumptions {}", file("typed.csv", format!("name,price,volatility,correlations,,\n{rows}")))
}

#[test]
fn typed_volatilities_give_the_textbook_figures() {
    // Hull's example: 10 million at 2% a day and 5 million at 1%, correlated 0.3, over ten days.
    let hull = format!("{} --hold M=100000 --hold T=100000 --horizon 10", typed("M,100,2%,1,0.3\nT,50,1%,0.3,1"));
    assert_near(&var(&hull)["var"], 2.326_347_874_04 * (10.0 * 48.5e9_f64).sqrt(), 0.01);
    assert_mentions(refusal(&format!("var {hull} --method historical")), &["needs a price history"]);

    // δ = 12, γ = −2.6 on a price of 10 with 2% a day: mean −0.052, variance 5.765408, third moment −1.798245.
    let greeks = file("greeks.csv", "name,units,type,underlying,delta,gamma\nBook,1,greeks,S,12,-2.6");
    let found = var(&format!("{} --positions {greeks} --method delta-gamma", typed("S,10,2%,1")));
    let (deviation, z) = (5.765_408_f64.sqrt(), 2.326_347_874_04);
    assert_near(&found["var"], 0.052 + deviation * (z + (z * z - 1.0) * 1.798_245 / deviation.powi(3) / 6.0), 1e-6);
}

#[test]
fn a_singular_matrix_works_and_an_impossible_one_is_named() {
    let twins =
        format!("{} --hold A=1 --hold B=-1 --set basis=log --method monte-carlo", typed("A,100,2%,1,1\nB,100,2%,1,1"));
    assert_near(&var(&twins)["var"], 0.0, 1e-6);
    let impossible = typed("A,1,1%,1,0.9,0.9\nB,1,1%,0.9,1,-0.9\nC,1,1%,0.9,-0.9,1");
    assert_mentions(refusal(&format!("var {impossible}")), &["impossible", "1 0.5 0.5"]);
}

#[test]
fn a_foreign_holding_is_its_converted_price_whichever_way_it_is_quoted() {
    let (prices, rates) = (stock_prices(1), stock_prices(4));
    let inverse: Vec<f64> = rates.iter().map(|rate| rate.recip()).collect();
    let converted: Vec<f64> = prices.iter().zip(&rates).map(|(price, rate)| price * rate).collect();
    let data = file(
        "prices.csv",
        dated_table(&[("S", &prices), ("Direct", &rates), ("Inverse", &inverse), ("Converted", &converted)]),
    );
    let wanted = var(&format!("{data} --hold Converted=10 --method historical"));
    for terms in ["Direct,direct", "Inverse,inverse"] {
        let positions = file("book.csv", format!("name,units,currency,quote\nS,10,{terms}"));
        assert_relative(
            &var(&format!("{data} --positions {positions} --method historical"))["es"],
            &wanted["es"],
            1e-10,
        );
    }
}

#[test]
fn faulty_terms_name_their_holding_and_line() {
    for (row, part) in [
        ("call,AAPL,,0.5,30%,,", "strike is missing"),
        ("call,AAPL,120,2020-01-01,30%,,", "not after the last price"),
        ("call,AAPL,120,0.5,30,,", "25% or 0.25"),
        ("cal,AAPL,120,0.5,30%,,", "Did you mean \"call\"?"),
    ] {
        assert_mentions(
            refusal(&format!("var {}", book(&format!("{TERMS}\nMine,1,{row}")))),
            &["\"Mine\" (line 2", part],
        );
    }
}
