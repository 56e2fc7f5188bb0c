use super::*;

#[test]
fn terms_count_under_their_other_names_and_on_every_type_that_has_them() {
    let yields = format!("{CASES}/yield.csv");
    for (prices, case, value, wanted) in [
        (STOCKS, "greeks", 0.0, 3545.0),
        (STOCKS, "future", 0.0, 7090.0),
        (&yields, "bond", 100_000.0, 946.4),
        (RATES, "quote", 93_756.0, 1162.0),
    ] {
        let found = report(&format!("{prices} --positions {CASES}/figures-04-{case}.csv"));
        assert_near(&found["value"], value, 0.5);
        assert_near(risk(&found), wanted, 0.5);
    }
}

#[test]
fn a_term_that_is_not_used_is_named() {
    let held = positions(
        "name,units,type,underlying,strike,expiry,vol,dividend,style,vega,desk\nC,1,call,AAPL,120,0.5,30%,2%,American,3,North",
    );
    let stated = positions("name,units,type,underlying,strike,expiry,volatility,yield\nC,1,call,AAPL,120,0.5,30%,2%");
    let found = report(&format!("{STOCKS} {held}"));
    assert_eq!(found["value"], report(&format!("{STOCKS} {stated}"))["value"]);
    assert_mentions(&found["notes"], &["style of C", "European", "vega of C", "desk"]);
}

#[test]
fn a_bond_has_no_coupon_that_was_already_paid() {
    let found =
        report(&format!("{CASES}/yield.csv --positions {CASES}/figures-11-bonds.csv --portfolio --set paths=100"));
    assert_near(&found["portfolio"]["holdings"][0]["price"], 100.00, 0.005);
    assert_near(&found["portfolio"]["holdings"][1]["price"], 100.08, 0.005);
}

#[test]
fn cash_in_ones_own_currency_has_a_value_and_no_risk_by_any_method() {
    let quick = "--method all --window 260 --set bootstrap=0 --set paths=500";
    let [with, without] = [format!("--positions {CASES}/figures-14-cash.csv"), positions("name,value\nAAPL,9000")]
        .map(|held| json(&format!("var {STOCKS} {held} {quick}")));
    assert_near(&with["value"], 10_000.0, 1e-9);
    for (with, without) in with["results"].as_array().unwrap().iter().zip(without["results"].as_array().unwrap()) {
        assert!((number(&with["var"]) / number(&without["var"]) - 1.0).abs() < 1e-6, "{with} {without}");
    }
}
