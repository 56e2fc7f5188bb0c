use super::*;
use crate::stats::reference::{
    assert_all_near, assert_near, assert_reaches, assert_relative, expected, list, number, numbers, sample, scaled,
    values,
};

const PLAIN: Specification =
    Specification { is_asymmetric: false, is_exponential: false, errors: Errors::Normal, has_mean: true };

fn cases() -> impl Iterator<Item = (Specification, serde_json::Value)> {
    list(&expected("volatility")["garch"]).to_vec().into_iter().map(|case| {
        let errors = match case["errors"].as_str().unwrap() {
            "normal" => Errors::Normal,
            "student-t" => Errors::StudentT,
            _ => Errors::SkewT,
        };
        (
            Specification {
                is_exponential: false,
                is_asymmetric: case["is_asymmetric"] == true,
                errors,
                has_mean: case["has_mean"] == true,
            },
            case,
        )
    })
}

#[test]
fn every_specification_agrees_with_arch() {
    let returns = sample("clustered");
    for (specification, case) in cases() {
        let fit = Garch::fit(&returns, specification, None).unwrap();
        assert_eq!(fit.diagnostic, None);
        assert_reaches(&fit, &case["log_likelihood"]);
        assert_all_near(&values(fit.model.parameters()), &numbers(&case["parameters"]), 2e-3, &case);
        assert_near(fit.model.loss_errors().quantile(0.99), number(&case["loss_quantile"]), 1e-3, &case);
        let next = fit.model.variances(&returns)[returns.len()];
        assert_all_near(&fit.model.term_structure(next, 5), &numbers(&case["term_structure"]), 1e-3, &case);
    }
}

#[test]
fn the_recursion_starts_as_in_fgarch() {
    let (returns, wanted) = (sample("clustered"), expected("r_packages")["garch"].take());
    let fit = Garch::fit(&returns, Specification { errors: Errors::StudentT, ..PLAIN }, None).unwrap();
    assert_reaches(&fit, &wanted["log_likelihood"]);
    let variances = fit.model.variances(&returns);
    assert_all_near(&[variances[0], variances[1], variances[999]], &numbers(&wanted["variances"]), 1e-4, "variances");
}

#[test]
#[ignore = "needs the reference data"]
fn the_dem2gbp_benchmark_is_reproduced() {
    let text = std::fs::read_to_string("../shared/data/studies/dem2gbp.csv").unwrap();
    let returns: Vec<f64> = text.split_whitespace().skip(1).map(|cell| cell.parse().unwrap()).collect();
    let fit = Garch::fit(&returns, PLAIN, None).unwrap();
    assert_all_near(&values(fit.model.parameters()), &[-0.0061904, 0.0107614, 0.1531339, 0.8059738], 5e-7, &fit);
    assert_near(fit.log_likelihood, -1106.6079, 5e-5, &fit);
}

#[test]
fn the_likelihood_is_that_of_the_variances_and_errors_it_reports() {
    let returns = sample("clustered");
    for (specification, _) in cases() {
        let fit = Garch::fit(&returns, specification, None).unwrap();
        let (errors, mean) = (fit.model.loss_errors(), fit.model.mean());
        let term =
            |(value, variance): (&f64, f64)| errors.log_density((mean - value) / variance.sqrt()) - 0.5 * variance.ln();
        assert_near(returns.iter().zip(fit.model.variances(&returns)).map(term).sum(), fit.log_likelihood, 1e-8, &fit);
    }
}

#[test]
fn a_fit_depends_on_neither_the_scale_nor_the_start() {
    let returns = sample("clustered");
    for (specification, _) in cases() {
        let fit = |returns: &[f64], start| Garch::fit(returns, specification, start).unwrap().model;
        let (cold, earlier, unrelated) =
            (fit(&returns, None), fit(&returns[..900], None), fit(&sample("normal"), None));
        let small = fit(&scaled(&returns, 0.01), None);
        assert_relative(small.long_run_variance(), 1e-4 * cold.long_run_variance(), 1e-5, &small);
        for other in [small, fit(&returns, Some(&earlier)), fit(&returns, Some(&unrelated))] {
            assert_all_near(
                &[other.alpha, other.gamma, other.beta],
                &[cold.alpha, cold.gamma, cold.beta],
                1e-6,
                &other,
            );
        }
    }
}

#[test]
fn a_fit_on_a_bound_says_so() {
    let noise = sample("normal");
    let exploding: Vec<f64> = noise.iter().zip(0..).map(|(value, day)| value * 1.03_f64.powi(day)).collect();
    let diagnostic = |returns: &[f64]| Garch::fit(returns, PLAIN, None).unwrap().diagnostic.unwrap();
    assert!(diagnostic(&exploding).contains("persistence of 1"));
    assert!(diagnostic(&[2.0, 0.1, -2.0, -0.1].repeat(50)).contains("no clustering"));
}

#[test]
fn awkward_returns_give_positive_variances_or_a_reason() {
    let noise = sample("normal");
    let awkward = [[&noise[..], &[1e6]].concat(), [&noise[..5], &[0.0; 300]].concat(), [1.0, -1.0].repeat(50)];
    for (specification, _) in cases() {
        assert!(Garch::fit(&[0.01; 100], specification, None).unwrap_err().message.contains("never change"));
        assert!(Garch::fit(&noise[..20], specification, None).unwrap_err().message.contains("longer window"));
        for returns in &awkward {
            let model = Garch::fit(returns, specification, None).unwrap().model;
            assert!(
                model.variances(returns).iter().all(|variance| variance.is_normal() && *variance > 0.0),
                "{model:?}"
            );
            assert!(model.persistence() < 1.0 && model.loss_errors().quantile(0.99) > 0.0, "{model:?}");
        }
    }
}
