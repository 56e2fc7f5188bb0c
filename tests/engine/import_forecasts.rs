//! Files of a person's own forecasts: the sign of the outcome, the pairs, the levels and the periods.

use serde_json::Value;

use crate::support::{assert_mentions, dated_table, file, json, refusal};

const CASES: &str = "tests/fixtures/cases";

fn field(report: &Value, name: &str) -> Vec<Value> {
    report["results"].as_array().unwrap().iter().map(|row| row[name].clone()).collect()
}

fn backtest(columns: &[(&str, &[f64])], options: &str) -> Value {
    json(&format!("backtest --forecasts {} {options}", file("mine.csv", dated_table(columns))))
}

/// Of 200 periods, `large` are 12 and `small` are −12. The rest lie within ±2.
fn outcomes(large: usize, small: usize) -> Vec<f64> {
    let value = |day: usize| match (day % 10, day / 10) {
        (3, count) if count < large => 12.0,
        (7, count) if count < small => -12.0,
        _ => (day * 3 % 5) as f64 - 2.0,
    };
    (0..200).map(value).collect()
}

/// The counts are NumPy's.
#[test]
fn misread_files_give_their_true_counts() {
    let cases: [(&str, &[u64]); 7] = [
        ("08a-loss-heading-spanish.csv", &[4]),
        ("08b-actual-loss.csv", &[4]),
        ("09-several-portfolios.csv", &[0, 4]),
        ("10-unheaded-var-es-loss.csv", &[4]),
        ("10-unheaded-var-es-loss.csv --column 4,2,3", &[4]),
        ("figures-06-actual-loss.csv", &[38]),
        ("figures-06-headings.csv", &[51, 23, 6]),
    ];
    for (case, counts) in cases {
        assert_eq!(field(&json(&format!("backtest --forecasts {CASES}/{case}")), "violations"), counts, "{case}");
    }
    let levels = field(&json(&format!("backtest {CASES}/figures-06-headings.csv")), "confidence");
    assert_eq!(levels, [0.95, 0.975, 0.99]);
}

#[test]
fn the_heading_gives_the_sign_in_any_language() {
    let losses = "Pérdida|Verlust|Tagesverlust|Perte|Perda|Perdita|Verlies|Strata|Zarar|Убыток|实际损失|손실|Realized Loss|ActualLoss";
    let gains = "P&L|Profit/Loss|Gain (loss)|Gewinn/Verlust|Pérdidas y ganancias|Rendement|损益|Actual PnL|log_return";
    for (headings, count) in [(losses, 5), (gains, 3)] {
        for heading in headings.split('|') {
            let report = backtest(&[("VaR", &[10.0; 200]), (heading, &outcomes(5, 3))], "");
            assert_eq!(field(&report, "violations"), [count], "{heading}");
        }
    }
}

#[test]
fn a_heading_that_the_numbers_contradict_is_a_question() {
    let path = file("mine.csv", dated_table(&[("P&L", &outcomes(12, 0)), ("VaR", &[10.0; 200])]));
    let question = refusal(&format!("backtest --forecasts {path}"));
    assert_mentions(question, &["0 violations, and positive ones 12", "losses.P&L=negative", "losses.P&L=positive"]);
    for (sign, count) in [("positive", 12), ("negative", 0)] {
        assert_eq!(
            field(&json(&format!("backtest --forecasts {path} --set losses.P&L={sign}")), "violations"),
            [count]
        );
    }
}

#[test]
fn each_var_meets_its_own_outcome_and_es() {
    let (calm, bold, level) = (outcomes(1, 2), outcomes(3, 6), |size: f64| [size; 200]);
    let total: Vec<f64> = calm
        .iter()
        .scan(0.0, |sum, gain| {
            *sum += gain + 0.5;
            Some(*sum)
        })
        .collect();
    let decoys = backtest(
        &[("Realized vol", &level(1.5)), ("Cumulative P&L", &total), ("P&L", &calm), ("VaR", &level(10.0))],
        "",
    );
    assert_eq!(field(&decoys, "violations"), [2]);
    assert_mentions(&decoys["notes"], &["Not used in any test", "Cumulative P&L"]);
    let both = backtest(&[("Actual P&L", &calm), ("Hypothetical P&L", &bold), ("VaR", &level(10.0))], "");
    assert_eq!(field(&both, "violations"), [2, 6]);
    let named: [(&str, &[f64]); 6] = [
        ("B ES", &level(24.0)),
        ("A ES", &level(12.0)),
        ("A VaR", &level(10.0)),
        ("B VaR", &level(11.0)),
        ("B PnL", &bold),
        ("A PnL", &calm),
    ];
    let blocks: [(&str, &[f64]); 6] = [
        ("P&L", &calm),
        ("VaR", &level(10.0)),
        ("ES", &level(12.0)),
        ("P&L", &bold),
        ("VaR", &level(11.0)),
        ("ES", &level(24.0)),
    ];
    for columns in [named, blocks] {
        let report = backtest(&columns, "");
        assert_eq!(field(&report, "violations"), [2, 6]);
        // Z₂ = 1 − Σ(loss/ES)/(n·p), with n·p = 2.
        let statistics: Vec<_> =
            field(&report, "tests").iter().map(|tests| tests["acerbi_szekely"]["statistic"].clone()).collect();
        assert_eq!(statistics, [0.0, -0.5]);
    }
}

#[test]
fn an_es_with_blanks_or_at_another_level_is_explained() {
    let table = dated_table(&[("P&L", &outcomes(1, 2)), ("VaR 99%", &[10.0; 200]), ("ES", &[12.5; 200])]);
    let gappy = json(&format!("backtest --forecasts {}", file("mine.csv", table.replacen("12.5", "", 3))));
    assert!(
        gappy["results"][0]["days"] == 200 && gappy["results"][0]["tests"]["acerbi_szekely"]["statistic"].is_number()
    );
    assert_mentions(&gappy["notes"], &["197 of 200 periods"]);
    let other = json(&format!("backtest --forecasts {}", file("mine.csv", table.replace("ES", "ES 97.5%"))));
    assert_mentions(&other["notes"], &["no VaR at 97.5%"]);
}

#[test]
fn the_column_the_days_and_the_dates_are_honoured() {
    let columns: [(&str, &[f64]); 3] = [("P&L", &outcomes(1, 2)), ("Clean", &outcomes(3, 6)), ("VaR", &[10.0; 200])];
    let tested = |options: &str| {
        let report = backtest(&columns, options);
        (report["results"][0]["days"].as_u64().unwrap(), report["results"][0]["violations"].as_u64().unwrap())
    };
    assert_eq!([tested(""), tested("--column Clean"), tested("--set outcome.VaR=3")], [(200, 2), (200, 6), (200, 6)]);
    // The eighth row is 2013-01-11, and the eighteenth 2013-01-28.
    assert_eq!(
        [tested("--days 190"), tested("--set from=2013-01-14"), tested("--set to=2013-01-28")],
        [(190, 1), (192, 1), (18, 2)]
    );
    assert_eq!(field(&backtest(&columns, "--set level.VaR=95%"), "confidence"), [0.95]);
    assert_mentions(&backtest(&columns, "--set side=short")["notes"], &["side has no effect"]);
}

#[test]
fn portfolios_and_levels_one_below_the_other_are_tested_apart() {
    let stack = |name: &str, level: &str, gains: &[f64], var: f64| {
        let table = dated_table(&[("P&L", gains), ("VaR", &[var; 200])]);
        table.lines().skip(1).map(|line| format!("{line},{name},{level}\n")).collect::<String>()
    };
    let (calm, bold) = (outcomes(1, 2), outcomes(3, 6));
    let rows = [
        stack("Calm", "0.99", &calm, 10.0),
        stack("Bold", "0.99", &bold, 10.0),
        stack("Calm", "0.95", &calm, 1.5),
        stack("Bold", "0.95", &bold, 13.0),
    ]
    .concat();
    let report = json(&format!("backtest {}", file("mine.csv", format!("Date,P&L,VaR,Book,Confidence\n{rows}"))));
    assert_eq!(field(&report, "violations"), [2, 6, 42, 0]);
    assert_eq!(field(&report, "confidence"), [0.99, 0.99, 0.95, 0.95]);
    let unnamed =
        file("mine.csv", format!("Date,P&L,VaR,Book,Confidence\n{}", stack("A", "0.99", &calm, 10.0).repeat(2)));
    assert_mentions(refusal(&format!("backtest {unnamed}")), &["several rows", "add a column that names them"]);
}
