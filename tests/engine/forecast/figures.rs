//! Books and data on which a textbook method goes wrong.

use super::*;

/// The sample's stocks in equal parts, rebalanced daily.
fn index_returns() -> Vec<f64> {
    let stocks: Vec<Vec<f64>> = (1..=5).map(|column| returns_of(&stock_prices(column))).collect();
    (0..stocks[0].len()).map(|day| stocks.iter().map(|returns| returns[day]).sum::<f64>() / 5.0).collect()
}

#[test]
fn stocks_held_against_their_own_index_have_no_risk() {
    let index = file("index.csv", dated_table(&[("INDEX", &compounded(&index_returns()))]));
    let book = positions("name,value\nAAPL,2e5\nJPM,2e5\nJNJ,2e5\nWMT,2e5\nXOM,2e5\nINDEX,-1e6");
    let found = report(&format!("{STOCKS} {index} {book} --set to=2020-03-16 --method all"));
    assert!(found["results"].as_array().unwrap().iter().all(|row| row["var"] == 0.0 && row["es"] == 0.0), "{found}");
    assert_eq!(found["value"], 0.0);
    assert_mentions(
        printed(&format!("backtest {STOCKS} {index} {book} --days 600")),
        &["0 violations", "rightly found no risk"],
    );
}

#[test]
fn a_tracker_against_its_index_has_its_tracking_error_even_in_a_crash() {
    let index = index_returns();
    for seed in 0..4 {
        let tracker: Vec<f64> =
            index.iter().zip(normals(seed, index.len(), 0.0005)).map(|(gain, error)| gain + error).collect();
        let files = prices(&[("INDEX", &compounded(&index)), ("TRACKER", &compounded(&tracker))]);
        for date in ["2020-03-16", "2022-12-28"] {
            let book = positions("name,value\nTRACKER,1e6\nINDEX,-1e6");
            let found =
                report(&format!("{files} {book} --set to={date} --method adaptive,filtered,volatility-weighted"));
            assert_within(&found["results"][0]["var"], Z * 500.0, 0.2);
            assert_mentions(
                &found["notes"],
                &["filtered: This book is hedged", "weighted: This book is hedged", "Use adaptive"],
            );
        }
    }
    assert!(!report(&format!("{STOCK_BOOK} --method filtered"))["notes"].to_string().contains("hedged"));
}

#[test]
fn price_changes_are_judged_by_their_own_volatility() {
    // A walk back from a level near zero, turned round where it would cross it.
    let mut spread = vec![0.05_f64];
    normals(5, 1000, 0.05).iter().for_each(|change| spread.insert(0, (spread[0] - change).abs()));
    let found = report(&format!(
        "{} --hold A=1000 --set basis=change --method adaptive,filtered,volatility-weighted",
        prices(&[("A", &spread)])
    ));
    (0..2).for_each(|row| assert_within(&found["results"][row]["var"], Z * 50.0, 0.2));
    assert_mentions(&found["notes"], &["volatility-weighted: A stands at"]);
    let tested = json(&format!(
        "backtest {STOCKS} --hold AAPL=1000 --set basis=change --method adaptive,filtered --set tests=coverage"
    ));
    assert!(items(&tested["rankings"][0]["methods"]).iter().all(|place| place["passes_coverage"] == true));
}

#[test]
fn a_broken_peg_raises_var_and_is_not_multiplied_by_itself() {
    let [before, evening] = ["2015-01-14", "2015-01-15"].map(|date| {
        let book = positions("name,value\nCHF,100000");
        report(&format!("{RATES} {book} --set to={date} --method adaptive,filtered,garch,garch-evt"))["results"].take()
    });
    for (before, evening) in items(&before).iter().zip(items(&evening)) {
        // The next day lost 1,480, and that day 14,400.
        assert!(number(&before["var"]) < 1480.0 && (1480.0..14_400.0).contains(&number(&evening["var"])), "{evening}");
    }
    let loan = positions("name,units,type,quote\nCHF,-100000,cash,inverse");
    for when in ["--set to=2015-01-30", "--set to=2018-06-29 --horizon 10"] {
        let found = report(&format!("{RATES} {loan} {when} --method adaptive,filtered,volatility-weighted"));
        assert!(
            found["results"].as_array().unwrap().iter().all(|row| (2000.0..17_000.0).contains(&number(&row["es"]))),
            "{found}"
        );
    }
    let stretched = format!("var {RATES} {loan} --set to=2018-06-29 --horizon 100 --method historical");
    assert_mentions(refusal(&stretched), &["exchange rate to zero", "adaptive"]);
}

#[test]
fn lognormal_longs_and_shorts_agree_with_joint_draws() {
    for case in expected("figures")["lognormal"].as_array().unwrap() {
        let book = holding(&case["book"]);
        let found = var(&format!("{STOCKS} {book} --method lognormal --set mean=zero --horizon {}", case["horizon"]));
        assert_relative(&found["var"], &case["var"], 0.02);
        assert_relative(&found["es"], &case["es"], 0.02);
    }
}

#[test]
fn overlapping_periods_leave_out_the_drift_when_the_mean_is_zero() {
    let shocks = normals(6, 1000, 0.01);
    let [flat, rising] = [0.0, 0.002].map(|drift| {
        let levels = compounded(&shocks.iter().map(|shock| shock + drift).collect::<Vec<_>>());
        let methods = "--method adaptive,filtered,volatility-weighted,correlation-weighted,historical,garch";
        report(&format!(
            "{} --horizon 20 --set horizon-rule=overlapping --set mean=zero {methods}",
            prices(&[("A", &levels)])
        ))
    });
    (0..6).for_each(|row| assert_relative(&rising["results"][row]["var"], &flat["results"][row]["var"], 0.08));
    let typed = file("typed.csv", "name,price,volatility,M,T\nM,100,2%,1,0.3\nT,50,1%,0.3,1");
    let found = var(&format!(
        "--assumptions {typed} --hold M=100000 --hold T=100000 --horizon 2 --set horizon-rule=overlapping"
    ));
    assert_near(&found["var"], Z * (2.0_f64 * (4e10 + 25e8 + 0.6 * 1e10)).sqrt(), 0.01);
}

#[test]
fn ten_days_after_a_crash_lose_no_more_than_there_is() {
    let found = json(&format!(
        "var {STOCKS} --hold JPM=1000 --set to=2020-03-16 --horizon 10 --method adaptive,filtered,garch"
    ));
    for row in &found["results"].as_array().unwrap()[..2] {
        assert!(number(&row["es"]).max(number(&row["interval"]["high"])) <= number(&found["value"]), "{row}");
    }
    assert_mentions(
        &found["notes"],
        &["filtered: Rescaling takes a price below zero", "more than the holdings are worth"],
    );
}

#[test]
fn a_smoothed_fund_has_the_risk_of_its_autocorrelation() {
    let mut returns = vec![0.0];
    normals(7, 1000, 0.01).iter().for_each(|news| returns.push(0.5 * (returns[returns.len() - 1] + news)));
    let found =
        report(&format!("{} --horizon 10 --method adaptive,normal", prices(&[("Fund", &compounded(&returns[1..]))])));
    let variance: f64 = (1..=10).map(|day| (1.0 - 0.5_f64.powi(day)).powi(2)).sum();
    assert_within(&found["results"][0]["var"], 1000.0 * Z * variance.sqrt(), 0.15);
    assert_mentions(&found["notes"], &["normal: This horizon rule takes periods as independent"]);
    assert!(
        !report(&format!("{STOCKS} --horizon 10 --method adaptive,normal"))["notes"]
            .to_string()
            .contains("correlation")
    );
}

#[test]
fn a_thinly_traded_share_is_served_or_refused() {
    for (seed, threshold) in [(8, 0.52), (9, 0.0), (10, 1.0)] {
        let (mut levels, trades) = (compounded(&normals(seed, 1000, 0.015)), normals(seed + 100, 1001, 1.0));
        (1..=1000).filter(|day| trades[*day] < threshold).for_each(|day| levels[day] = levels[day - 1]);
        let found = report(&format!(
            "{} --method historical,adaptive,garch,student-t,skew-t,nig,stable",
            prices(&[("A", &levels)])
        ));
        let rows = found["results"].as_array().unwrap();
        assert_relative(&rows[1]["var"], &rows[0]["var"], 0.25);
        for row in &rows[2..] {
            assert_mentions(&row["error"], &["stale prices"]);
        }
    }
}

#[test]
fn losses_that_equal_var_are_no_sign_of_overstating() {
    // One day in twenty loses 2, so that is the exact VaR, and nothing is worse.
    let gains: Vec<f64> = normals(11, 2000, 1.0).iter().map(|draw| draw.round().clamp(-2.0, 2.0)).collect();
    let table = file("pnl.csv", dated_table(&[("P&L", &gains)]));
    let said = printed(&format!("backtest {table} --kind pnl --method historical"));
    assert_mentions(&said, &["0 violations", "held up", "equalled VaR exactly"]);
}

#[test]
fn the_verdict_the_plausible_range_and_the_grade_agree() {
    let mut verdicts = Vec::new();
    for violations in 29..=33 {
        let gains: Vec<f64> =
            (0..880).map(|day| if day % 26 == 3 && day / 26 < violations { -2.0 } else { 0.5 }).collect();
        let forecasts = file("mine.csv", dated_table(&[("P&L", &gains), ("VaR", &[1.0; 880])]));
        let command = format!("backtest --forecasts {forecasts} --confidence 95%");
        let is_implausible = f64::from(violations) < number(&json(&command)["results"][0]["acceptance_range"][0]);
        let said = printed(&format!("{command} --details"));
        assert_eq!(
            (said.contains("overstates the risk"), !said.contains("which is fair")),
            (is_implausible, is_implausible),
            "{said}"
        );
        verdicts.push(is_implausible);
    }
    // By SciPy, 31 or fewer of 880 have a probability of 2.2% at this level, and 32 or fewer of 3.3%.
    assert_eq!(verdicts, [true, true, true, false, false]);
}

#[test]
fn component_var_is_an_average_around_the_cut_off() {
    let found = report(&format!("{STOCKS} --portfolio --method historical,adaptive,age-weighted"));
    let shares = |row: usize| items(&found["results"][row]["attribution"]["positions"]);
    for (share, wanted) in shares(0).iter().zip(expected("figures")["components"].as_array().unwrap()) {
        assert_relative(&share["component"]["var"], wanted, 1e-6);
    }
    for share in (0..3).flat_map(shares) {
        assert!((0.0..number(&share["stand_alone"]["var"])).contains(&number(&share["component"]["var"])), "{share}");
    }
}
