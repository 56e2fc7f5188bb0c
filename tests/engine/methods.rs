//! VaR and ES against published studies, outside libraries and closed forms.

use crate::support::*;

#[test]
fn the_reference_cases_agree_with_numpy_scipy_and_arch() {
    let mut failures = Vec::new();
    for case in items(&expected("risk")["methods"]) {
        let found = var(&format!("{STOCK_BOOK} {}", case["arguments"].as_str().unwrap()));
        for measure in ["var", "es"].into_iter().filter(|measure| !case[measure].is_null()) {
            if (number(&found[measure]) / number(&case[measure]) - 1.0).abs() > number(&case["tolerance"]) {
                failures.push(format!("{}: {measure} is {}, not {}", case["arguments"], found[measure], case[measure]));
            }
        }
    }
    assert_eq!(failures, Vec::<String>::new());
}

#[test]
#[ignore = "needs the reference data"]
fn the_four_stock_study_is_reproduced() {
    assert_near(&json(&format!("var {FOUR_STOCKS} --method normal"))["value"], 10_381_000.0, 0.005);
    let cases = [
        ("ewma", 299_219.94, Some(342_805.67)),
        ("historical --set basis=change", 516_240.0, Some(666_618.0)),
        ("age-weighted --set basis=change --set lambda=0.94", 311_180.0, None),
        ("volatility-weighted --set basis=change", 353_112.84, None),
        ("historical", 589_541.84, Some(912_886.99)),
        ("volatility-weighted", 454_702.43, None),
    ];
    for (method, wanted, shortfall) in cases {
        let found = var(&format!("{FOUR_STOCKS} --method {method}"));
        assert_near(&found["var"], wanted, 0.005);
        shortfall.into_iter().for_each(|wanted| assert_near(&found["es"], wanted, 0.005));
    }
    let simulated = var(&format!("{FOUR_STOCKS} --method monte-carlo --set covariance=ewma --set paths=2000000"));
    // Three sampling errors.
    assert_near(&simulated["var"], 299_219.94, 1020.0);
}

#[test]
#[ignore = "needs the reference data"]
fn the_mcdonalds_study_is_reproduced() {
    let report = json(
        "var ../shared/data/studies/mcd-monthly-2000-2015.csv --hold mcd-monthly-2000-2015=1 --method normal --confidence 97.5%",
    );
    assert_near(&report["results"][0]["var"], 12.6323, 0.00005);
    assert_eq!((report["frequency"].as_str(), report["window"].as_u64()), (Some("monthly"), Some(191)));
}

fn returns_file(returns: &[f64]) -> String {
    format!("{} --kind return --value 100", file("returns.csv", dated_table(&[("Return", returns)])))
}

#[test]
fn gains_alone_give_a_negative_var_and_a_warning() {
    let report = json(&format!("var {} --method historical", returns_file(&[0.01, 0.02, 0.03])));
    assert_near(&report["results"][0]["var"], -1.0, 1e-12);
    assert_mentions(&report["notes"], &["too short"]);
    let by_default = json(&format!("var {}", returns_file(&[0.01, 0.02, 0.03])));
    assert!(number(&by_default["results"][0]["var"]) < 0.0);
    assert_mentions(&by_default["notes"], &["never both gained and lost"]);
}

#[test]
fn the_normal_es_needs_no_observed_tail() {
    let found = var(&format!("{} --method normal", returns_file(&[0.01, -0.01].repeat(50))));
    let deviation = (100.0_f64 / 99.0).sqrt();
    assert_near(&found["var"], 2.326_347_874 * deviation, 1e-8);
    assert_near(&found["es"], 2.665_214_220 * deviation, 1e-8);
}

#[test]
fn prices_at_or_below_zero_are_dated_and_changes_offered() {
    for (prices, loss) in [([10.0, 0.0, 5.0], 10.0), ([18.0, -37.0, 10.0], 55.0)] {
        let oil = format!(
            "{} --kind price --hold oil=1 --method historical",
            file("oil.csv", dated_table(&[("oil", &prices)]))
        );
        assert_mentions(refusal(&format!("var {oil}")), &["oil.csv", "2013-01-03", "basis=change"]);
        assert_near(&var(&format!("{oil} --set basis=change"))["var"], loss, 1e-12);
    }
}

#[test]
fn a_late_series_shortens_the_history_and_is_named() {
    let (early, late) =
        (dated_table(&[("A", &stock_prices(1)[..200])]), dated_table(&[("B", &stock_prices(2)[..200])]));
    let late: Vec<&str> = late.lines().take(1).chain(late.lines().skip(101)).collect();
    let files = format!("{} {}", file("A.csv", early), file("B.csv", late.join("\n")));
    let both = json(&format!("var {files}"));
    assert_eq!(both["window"], 99);
    assert_mentions(&both["notes"], &["B shortens the history"]);
    assert_eq!(json(&format!("var {files} --hold a=1"))["window"], 199);
}

#[test]
fn intervals_have_the_width_that_theory_gives() {
    let interval =
        |arguments: &str| json(&format!("var {STOCK_BOOK} --set mean=zero --method {arguments}"))["results"][0].take();
    let normal = interval("normal");
    let deviation = number(&normal["var"]) / 2.326_347_874;
    assert_near(&normal["interval"]["standard_error"], number(&normal["var"]) / 1998.0_f64.sqrt(), 1e-6);
    // √(c·p/n)/f(VaR), which is far from the error of a mean, s/√n.
    let quantile_error = deviation * (0.99 * 0.01 / 1e5_f64).sqrt() / 0.026_652_142;
    let error = |arguments: &str| number(&interval(arguments)["sampling_error"]);
    assert!((error("monte-carlo") / quantile_error - 1.0).abs() < 0.25);
    assert!(error("monte-carlo --set basis=log --set sampling=stratified") < 0.2 * quantile_error);
}

#[test]
fn garch_paths_spread_as_the_term_structure_says() {
    // With normal errors, the sum over a few periods is nearly normal with the summed variances.
    let by = |rule: &str| {
        var(&format!(
            "{STOCK_BOOK} --set to=2020-03-16 --method garch --set errors=normal --confidence 0.95 --horizon 10 --set horizon-rule={rule}"
        ))
    };
    assert_relative(&by("paths")["var"], &by("term-structure")["var"], 0.04);
    assert!(
        number(&by("term-structure")["var"]) < 0.97 * number(&by("sqrt")["var"]),
        "volatility falls back after a crash"
    );
}

#[test]
fn rate_models_reach_their_closed_forms() {
    // An AR(1) that is pulled to 3 by a tenth a day, driven by the sample's returns, and ends far above.
    let (prices, mut rates) = (stock_prices(3), vec![3.0]);
    for pair in prices.windows(2).take(999) {
        rates.push(3.0 + 0.9 * (rates[rates.len() - 1] - 3.0) + 10.0 * (pair[1] / pair[0] - 1.0));
    }
    rates.push(4.0);
    let book = format!(
        "{} --kind price --hold rate=1 --set basis=change --horizon 20",
        file("rate.csv", dated_table(&[("rate", &rates)]))
    );
    let simulate = |process: &str, confidence: f64| {
        var(&format!("{book} --method monte-carlo --set process={process} --confidence {confidence}"))
    };
    for process in ["vasicek", "cir"] {
        let median = simulate(process, 0.5);
        let (pull, level) =
            (number(&median["parameters"]["reversion a period"]), number(&median["parameters"]["long-run level"]));
        assert!((0.07..0.14).contains(&pull) && (level - 3.05).abs() < 0.1, "{median}");
        assert_near(&median["var"], (4.0 - level) * (1.0 - (1.0 - pull).powi(20)), 0.01);
    }
    assert_relative(
        &simulate("ho-lee", 0.99)["var"],
        &var(&format!("{book} --method normal --set mean=zero"))["var"],
        0.02,
    );
}

#[test]
fn jumps_fatten_the_far_tail_and_thin_the_near_one() {
    let by = |process: &str, confidence: f64| {
        number(
            &var(&format!("{STOCK_BOOK} --method monte-carlo --set process={process} --confidence {confidence}"))["var"],
        )
    };
    assert!(by("jumps", 0.999) > 1.5 * by("normal", 0.999));
    assert!(by("jumps", 0.9) < 0.9 * by("normal", 0.9));
}
