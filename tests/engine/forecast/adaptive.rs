//! The default method.

use super::*;

#[test]
fn it_agrees_with_scipy() {
    for case in expected("figures")["adaptive"].as_array().unwrap() {
        let found = var(&format!("{STOCKS} {} --window {}", holding(&case["book"]), case["window"]));
        // Its quantile function is straight between knots.
        assert_relative(&found["var"], &case["var"], 0.002);
        assert_relative(&found["es"], &case["es"], 0.003);
    }
}

#[test]
fn highs_and_lows_count_and_an_impossible_one_does_not() {
    let closes = compounded(&normals(1, 400, 0.01));
    let by_ranges = |range: &dyn Fn(usize) -> f64| {
        let [highs, lows] = [0.5, -0.5].map(|side| {
            closes.iter().enumerate().map(|(day, close)| close * (side * range(day)).exp()).collect::<Vec<f64>>()
        });
        number(&var(&file("bars.csv", dated_table(&[("High", &highs), ("Low", &lows), ("Close", &closes)])))["var"])
    };
    let steady = by_ranges(&|_| 0.02);
    assert!(by_ranges(&|day| if day > 395 { 0.08 } else { 0.02 }) > 1.3 * steady);
    assert!((by_ranges(&|day| if day == 399 { 4.0 } else { 0.02 }) / steady - 1.0).abs() < 0.1);
}

#[test]
fn options_keep_their_payoffs_in_a_crash() {
    let option = |units: i32, kind: &str, strike: u32| format!("{kind} {strike},{units},{kind},JPM,{strike},0.1,60%\n");
    let at_the_bottom = |rows: String| {
        let table = format!("name,units,type,underlying,strike,expiry,volatility\n{rows}");
        report(&format!("{STOCKS} {} --set to=2020-03-16 --horizon 10 --confidence 99.9%", positions(&table)))
    };
    let bought = at_the_bottom(option(100, "call", 80));
    let (premium, es) = (number(&bought["value"]), number(&bought["results"][0]["es"]));
    assert!(es <= premium && es > 0.99 * premium, "{es} of {premium}");
    // A sold put spread loses its width less its premium, and no more.
    let spread = at_the_bottom(option(-100, "put", 80) + &option(100, "put", 70));
    let (most, es) = (1000.0 + number(&spread["value"]), number(&spread["results"][0]["es"]));
    assert!(es <= most && es > 0.95 * most, "{es} of {most}");
}

#[test]
fn a_sliver_of_an_option_changes_next_to_nothing() {
    let header = "name,units,type,underlying,strike,expiry,volatility\nAAPL,1000,,,,,\nJPM,500,,,,,\n";
    for horizon in [1, 10] {
        let [plain, curved] = ["", "Call,0.001,call,AAPL,125,1,30%"]
            .map(|option| var(&format!("{STOCKS} {} --horizon {horizon}", positions(&format!("{header}{option}")))));
        assert_relative(&curved["var"], &plain["var"], 0.02);
        assert_relative(&curved["es"], &plain["es"], 0.02);
    }
}

#[test]
fn a_sold_straddle_and_a_bond_have_their_closed_forms() {
    let straddle = "name,units,type,underlying,gamma\nStraddle,1,greeks,A,-2";
    let levels = compounded(&normals(2, 1000, 0.01));
    // It loses the square of the move, whichever way that goes.
    let wanted = (2.575_829 * 0.01 * levels[1000]).powi(2);
    assert_within(&var(&format!("{} {}", prices(&[("A", &levels)]), positions(straddle)))["var"], wanted, 0.3);
    let mut yields = vec![5.0];
    normals(3, 1000, 0.05).iter().for_each(|change| yields.insert(0, yields[0] - change));
    let bond = "name,units,type,underlying,coupon,maturity,frequency\nZero,1000,bond,Yield,0%,10,1";
    let wanted = 1e5 * (1.05_f64.powi(-10) - (1.05 + Z * 0.0005).powi(-10));
    assert_within(&var(&format!("{} {}", prices(&[("Yield", &yields)]), positions(bond)))["var"], wanted, 0.15);
}

#[test]
fn a_shape_unlike_any_market_s_overrules_the_usual_one() {
    // One period in twenty-five loses 5.
    let gains: Vec<f64> = normals(4, 1000, 1.0).iter().map(|luck| if *luck > 1.75 { -5.0 } else { 0.2 }).collect();
    assert_within(&var(&format!("{} --kind pnl", file("pnl.csv", dated_table(&[("P&L", &gains)]))))["var"], 5.0, 0.15);
}

#[test]
fn a_price_that_was_fixed_and_now_floats_has_the_risk_of_one_that_floats() {
    let levels = compounded(&[vec![0.0; 970], normals(5, 30, 0.01)].concat());
    assert_within(&var(&prices(&[("A", &levels)]))["var"], 1000.0 * Z, 0.4);
}

#[test]
fn volatility_returns_to_its_level_over_the_horizon() {
    let over_root = |date: &str| {
        let by = |rule: &str| number(&var(&format!("{STOCKS} --set to={date} --horizon 60 {rule}"))["var"]);
        by("") / by("--set horizon-rule=sqrt")
    };
    assert!(over_root("2020-03-16") < 0.8 && over_root("2017-10-20") > 1.0);
}

#[test]
#[ignore = "needs the reference data"]
fn it_meets_the_targets_of_the_trial() {
    let cases: Vec<Value> = serde_json::from_slice(&std::fs::read("../shared/trial/cases.json").unwrap()).unwrap();
    for (window, target) in [(125, 0.99), (250, 0.975), (1000, 0.965)] {
        let run = |case: &Value| {
            let arguments = case["arguments"].as_array().unwrap().iter().map(|argument| argument.as_str().unwrap());
            let placed = |argument: &str| {
                argument.replace("prices/", "../shared/trial/prices/").replace("books/", "../shared/trial/books/")
            };
            let files = arguments.map(placed).collect::<Vec<_>>().join(" ");
            json(&format!("backtest {files} --window {window} --days {} --set tests=coverage", case["days"]))["results"]
                [0]
            .take()
        };
        let rows: Vec<(&Value, Value)> = cases.iter().map(|case| (case, run(case))).collect();
        let mean = |group: Option<&Value>, figure: &dyn Fn(&Value, &Value) -> f64| {
            let own = rows.iter().filter(|(case, _)| group.is_none_or(|group| case["group"] == *group));
            own.clone().map(|(case, row)| figure(case, row)).sum::<f64>() / own.count() as f64
        };
        let loss = |case: &Value, row: &Value| number(&row["pinball"]) / number(&case["baseline"]);
        assert!(mean(None, &loss) <= target, "window {window}: {}", mean(None, &loss));
        assert!(cases.iter().all(|case| mean(Some(&case["group"]), &loss) <= 1.02), "window {window}");
        assert!((0.0085..=0.0115).contains(&mean(None, &|_, row| number(&row["failure_rate"]))), "window {window}");
        let passes =
            |_: &Value, row: &Value| f64::from(number(&row["tests"]["conditional_coverage"]["p_value"]) > 0.05);
        assert!(mean(None, &passes) >= 0.93, "window {window}");
    }
}
