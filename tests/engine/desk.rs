//! A risk desk's questions, against `scripts/reference/desk.py`.

use serde_json::{Value, json};

use crate::support::*;

const BOOK: &str = "name,units,sector,account\nAAPL,200,Growth,A\nJPM,150,Growth,B\nJNJ,-100,Defensive,A\n\
    WMT,120,Defensive,B\nXOM,200,Energy,A\n";
const RATES: &str = "name,units,type,curve,coupon,maturity,face,day-count\n\
    Bond,4000,bond,treasury-curve,2%,2023-02-15,,30/360\nSwap,-1,swap,treasury-curve,1.25%,2020-03-01,200000,30/360\n";

fn report(files: &str, holdings: &str, options: &str) -> Value {
    let holdings = file("holdings.csv", holdings);
    json(&format!(
        "var {files} --positions {holdings} --method normal --set mean=zero --portfolio --set bootstrap=0 {options}"
    ))
}

fn desk(options: &str) -> Value {
    report(STOCKS, BOOK, options)["portfolio"].take()
}

#[track_caller]
fn named<'a>(list: &'a Value, name: &str) -> &'a Value {
    let is_named = |item: &&Value| item["name"] == name || item["series"] == name;
    list.as_array().unwrap().iter().find(is_named).unwrap_or_else(|| panic!("{name} is not in {list}"))
}

fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    assert!(!object.as_object().unwrap().is_empty());
    object.as_object().unwrap().iter()
}

#[test]
fn a_column_of_text_groups_the_risk() {
    let groups = report(STOCKS, BOOK, "")["results"][0]["attribution"]["groups"].take();
    for (name, wanted) in entries(&expected("desk")["groups"]) {
        assert_relative(&named(&groups, name)["stand_alone"]["var"], &wanted[0], 1e-9);
        assert_relative(&named(&groups, name)["component"]["var"], &wanted[1], 1e-5);
    }
    let accounts = report(STOCKS, BOOK, "--set group-by=account")["results"][0]["attribution"]["groups"].take();
    let total = ["A", "B"].map(|name| number(&named(&accounts, name)["component"]["var"])).iter().sum();
    assert_near(&expected("desk")["var"], total, 1e-6);
}

#[test]
fn the_change_since_a_saved_analysis_is_split_into_steps_that_add_up() {
    let (wanted, prices) = (expected("desk")["changes"].take(), std::fs::read_to_string(STOCKS).unwrap());
    let lines: Vec<&str> = prices.lines().collect();
    let held = [("AAPL", 100), ("JPM", 150), ("JNJ", -100), ("WMT", 120), ("XOM", 200)];
    let holdings = held.map(|(name, units)| json!({"name": name, "size": {"units": units}}));
    let saved = saved_analysis(&lines[..lines.len() - 5].join("\n"), json!(holdings));
    let changes = desk(&format!("--against {saved}"))["changes"].take();
    assert_eq!(changes["since"], wanted["since"]);
    for step in ["before", "trades", "prices", "volatility"] {
        assert_relative(&changes[step]["var"], &wanted[step], 1e-8);
    }
    for measure in ["var", "es"] {
        let [before, after] = ["before", "after"].map(|step| number(&changes[step][measure]));
        let by_step: f64 = ["trades", "prices", "volatility"].map(|step| number(&changes[step][measure])).iter().sum();
        let by_holding: f64 =
            held.map(|(name, _)| number(&named(&changes["positions"], name)["change"][measure])).iter().sum();
        assert!((before + by_step - after).abs() < 1e-8 && (before + by_holding - after).abs() < 1e-6);
    }
    assert_eq!(changes["positions"][0]["name"], "AAPL");

    let untraded = desk(&format!("--set changed-since={}", wanted["since"].as_str().unwrap()))["changes"].take();
    assert_eq!(untraded["trades"]["var"], 0.0);
    assert_relative(&untraded["volatility"]["var"], &wanted["volatility"], 1e-8);
}

fn saved_analysis(prices: &str, holdings: Value) -> String {
    let mut saved: Value = serde_json::from_str(include_str!("../browser/fixtures/version-1.json")).unwrap();
    (saved["inputs"]["holdings"], saved["inputs"]["settings"]) = (holdings, json!({}));
    saved["files"][0]["text"] = prices.into();
    file("yesterday.json", saved.to_string())
}

#[test]
fn a_benchmark_has_its_own_risk_and_that_of_the_difference() {
    let (found, wanted) = (desk("--set benchmark=JNJ")["benchmark"].take(), expected("desk"));
    assert_relative(&found["var"], &wanted["benchmark"]["var"], 1e-9);
    assert_relative(&found["tracking"]["var"], &wanted["benchmark"]["tracking"], 1e-9);
    assert_near(&found["ratio"], number(&wanted["var"]) / number(&wanted["benchmark"]["var"]), 1e-9);
}

#[test]
fn limits_are_measured_as_their_rules_ask() {
    let wanted = expected("desk");
    let [var, value, benchmark, stressed] =
        [&wanted["var"], &wanted["value"], &wanted["benchmark"]["var"], &wanted["stressed"]["ten_days"]].map(number);
    let options = "--set limit=2% --set limit.Energy=1000 --set rules=ucits,sec,basel --set benchmark=JNJ";
    let limits = desk(options)["limits"].take();
    let fund = 20_f64.sqrt() * var / (0.2 * value);
    for (name, used) in [
        ("Your limit on VaR", var / (0.02 * value)),
        ("Your limit on Energy", number(&wanted["groups"]["Energy"][0]) / 1000.0),
        ("UCITS, 20% of net assets", fund),
        ("SEC rule 18f-4, 20% of net assets", fund),
        ("UCITS, twice the benchmark", var / (2.0 * benchmark)),
        ("Basel 2.5, capital", 3.0 * (10_f64.sqrt() * var + stressed) / value),
    ] {
        assert_near(&named(&limits, name)["used"], used, 1e-9);
    }
    let short = desk("--set rules=ucits,sec --set from=2021-01-01")["limits"].take();
    assert!(short[0]["used"].is_number());
    assert_mentions(&short[1]["error"], &["750 daily returns"]);
}

#[test]
fn scenarios_come_from_a_file_and_from_the_crises_in_the_data() {
    let scenarios =
        file("s.csv", "scenario,target,shock\nSlump,AAPL,+5%\nSlump,all,-20%\nSlump,Energy,-30%\nTypo,APPL,-1%");
    let (found, wanted) = (desk(&format!("--scenarios {scenarios}"))["scenarios"].take(), expected("desk"));
    assert_relative(&named(&found, "Slump")["loss"], &wanted["scenario"], 1e-9);
    assert_relative(&named(&found, "Covid-19")["loss"], &wanted["covid"], 1e-9);
    assert_eq!(found[0]["name"], "Covid-19");
    assert_mentions(&named(&found, "Typo")["error"], &["APPL", "AAPL"]);
    assert!(!found.to_string().contains("Lehman"));
}

#[test]
fn stressed_var_the_reverse_question_and_drawdown() {
    let (found, wanted) = (desk("--set reverse-loss=5000"), expected("desk"));
    for measure in ["var", "es"] {
        assert_relative(&found["stressed"][measure], &wanted["stressed"][measure], 1e-9);
    }
    assert_eq!(found["stressed"]["from"], wanted["stressed"]["from"]);
    assert_relative(&found["reverse"]["deviations"], &wanted["reverse"]["deviations"], 1e-8);
    for (name, size) in entries(&wanted["reverse"]["moves"]) {
        assert_relative(&named(&found["reverse"]["moves"], name)["size"], size, 1e-8);
    }
    assert_relative(&found["drawdown"]["share"], &wanted["drawdown"]["share"], 1e-9);
    entries(&wanted["drawdown"]["dates"]).for_each(|(key, date)| assert_eq!(found["drawdown"][key], *date));
    let over_ten = desk("--horizon 10")["drawdown"]["over_horizon"]["loss"].take();
    assert_relative(&over_ten, &wanted["drawdown"]["over_ten_days"], 1e-9);
}

#[test]
fn the_weights_of_least_es_solve_the_linear_programme() {
    for (options, wanted) in entries(&expected("desk")["least_es"]) {
        let found = desk(options)["hedging"]["minimum_es"].take();
        assert_relative(&found["es"], &wanted["es"], 1e-6);
        for (name, weight) in entries(&wanted["weights"]) {
            assert_near(&named(&found["weights"], name)["weight"], number(weight), 1e-5);
        }
        let frontier = found["frontier"].as_array().unwrap();
        assert!(frontier.len() > 3 && frontier.is_sorted_by_key(|point| number(&point["es"])));
    }
}

#[test]
fn a_bond_and_a_swap_on_a_curve_agree_with_quantlib() {
    let scenarios = file("scenarios.csv", "scenario,curve,twist\nUp,+100bp,\nSteeper,,+50bp\n");
    let found = report("samples/treasury-curve.csv", RATES, &format!("--scenarios {scenarios} --set to=2013-03-01"));
    let (portfolio, wanted) = (&found["portfolio"], expected("desk")["curve"].take());
    for index in 0..2 {
        assert_near(&portfolio["holdings"][index]["value"], number(&wanted["values"][index]), 0.005);
    }
    for (tenor, loss) in entries(&wanted["basis_points"]) {
        assert_near(&named(&portfolio["tenors"], tenor)["basis_point_value"], number(loss), 1e-4);
    }
    assert_relative(&named(&portfolio["scenarios"], "Up")["loss"], &wanted["parallel"], 1e-7);
    assert_relative(&named(&portfolio["scenarios"], "Steeper")["loss"], &wanted["twist"], 1e-7);
    assert_relative(&found["results"][0]["var"], &wanted["normal_var"], 1e-6);
}

#[test]
fn egarch_an_ar1_mean_and_the_kernel_agree_with_their_peers() {
    for (method, wanted) in entries(&expected("desk")["models"]) {
        let tolerance = if method.starts_with("garch") { 2e-3 } else { 1e-8 };
        assert_relative(&var(&format!("{STOCK_BOOK} --method {method}"))["var"], wanted, tolerance);
    }
}

#[test]
fn dcc_agrees_with_the_full_likelihood_of_a_pair() {
    let found = var(&format!("{STOCKS} --hold AAPL=200 --hold JPM=150 --method delta-gamma --set covariance=dcc"));
    let wanted = expected("desk")["dcc"].take();
    assert_near(&found["parameters"]["DCC a"], number(&wanted["a"]), 1e-4);
    assert_near(&found["parameters"]["DCC b"], number(&wanted["b"]), 1e-4);
    assert_relative(&found["var"], &wanted["var"], 1e-4);
}

#[test]
fn mean_reversion_with_jumps_agrees_with_another_simulation() {
    let wanted = expected("desk")["reverting"].take();
    let levels: Vec<f64> = wanted["levels"].as_array().unwrap().iter().map(number).collect();
    let prices = file("power.csv", dated_table(&[("Power", &levels)]));
    let found = var(&format!(
        "{prices} --hold Power=-1 --method monte-carlo --horizon 10 --set process=reverting-jumps --set basis=change \
        --set horizon-rule=paths --set paths=400000"
    ));
    assert_relative(&found["parameters"]["reversion a period"], &wanted["reversion"], 1e-9);
    // Four sampling errors.
    assert_relative(&found["var"], &wanted["short_var"], 0.015);
}

#[test]
fn a_limit_holds_whichever_column_is_shown() {
    let limits = desk("--set group-by=account --set limit.Energy=1000")["limits"].take();
    assert_relative(&limits[0]["amount"], &expected("desk")["groups"]["Energy"][0], 1e-9);
}

#[test]
fn a_swaps_side_is_read_from_words_and_a_bond_finds_the_curve() {
    let read = |heading: &str, cell: &str| {
        let rows = format!(
            "name,type,quantity,coupon,maturity,notional,{heading}\nIRS,swap,,2%,5,1000000,{cell}\nUST,bond,500000,2%,5,,"
        );
        json(&format!(
            "var samples/treasury-curve.csv --positions {} --method normal --portfolio",
            file("swap.csv", rows)
        ))
    };
    let sides = [
        ("Pay/Receive", "Pay", -1.0),
        ("Pay/Rec", "R", 1.0),
        ("Side", "Payer", -1.0),
        ("Direction", "pay floating", 1.0),
        ("Receive leg", "Floating", -1.0),
    ];
    for (heading, cell, sign) in sides {
        assert_eq!(
            number(&read(heading, cell)["portfolio"]["holdings"][0]["units"]).signum(),
            sign,
            "{heading} {cell}"
        );
    }
    let found = read("Desk", "Rates");
    assert_mentions(&found["notes"], &["IRS is taken to receive fixed", "If 500,000 is the face amount"]);
    let named_curve = "name,type,units,coupon,maturity,curve\nUST,bond,500000,2%,5,treasury-curve";
    let wanted = report("samples/treasury-curve.csv", named_curve, "")["value"].take();
    assert_relative(&found["portfolio"]["holdings"][1]["value"], &wanted, 1e-12);
}

#[test]
fn a_scenario_may_stand_in_one_cell() {
    let scenarios =
        file("s.csv", "scenario,shocks\nBig slump,AAPL +5%; all -20%; Energy -30%\nSmall dip,all -1%; XOM -2%\n");
    let found = desk(&format!("--scenarios {scenarios}"))["scenarios"].take();
    assert_relative(&named(&found, "Big slump")["loss"], &expected("desk")["scenario"], 1e-9);
}
