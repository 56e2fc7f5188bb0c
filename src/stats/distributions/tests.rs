use super::*;
use crate::{
    basics::{ErrorKind, Result},
    stats::{
        numeric::bessel::scaled_k,
        reference::{
            assert_all_near, assert_near, assert_reaches, assert_relative, expected, list, numbers, sample, scaled,
            values,
        },
    },
};

const FAMILIES: [&str; 8] =
    ["normal", "student-t", "skew-t", "nig", "hyperbolic", "stable", "normal-mixture", "pareto"];

type Any = Box<dyn Distribution>;

fn build(family: &str, p: &[f64]) -> Result<Any> {
    Ok(match family {
        "normal" => Box::new(Normal::new(p[0], p[1])?),
        "student-t" => Box::new(StudentT::new(p[0], p[1], p[2])?),
        "skew-t" => Box::new(SkewT::new(p[0], p[1], p[2], p[3])?),
        "nig" => Box::new(Nig::new(p[0], p[1], p[2], p[3])?),
        "hyperbolic" => Box::new(Hyperbolic::new(p[0], p[1], p[2], p[3])?),
        "stable" => Box::new(Stable::new(p[0], p[1], p[2], p[3])?),
        "normal-mixture" => Box::new(NormalMixture::new(Normal::new(p[0], p[1])?, Normal::new(p[2], p[3])?, p[4])?),
        _ => Box::new(GeneralisedPareto::new(p[0], p[1])?),
    })
}

/// Fits `sample`, starting from the fit to `earlier` if there is one. The Pareto takes the positive values.
fn fit(family: &str, sample: &[f64], earlier: Option<&[f64]>) -> Result<Fit<Any>> {
    fn with<D: Distribution + 'static>(
        fit: impl Fn(&[f64], Option<&D>) -> Result<Fit<D>>,
        sample: &[f64],
        earlier: Option<&[f64]>,
    ) -> Result<Fit<Any>> {
        let start = earlier.map(|earlier| fit(earlier, None).unwrap().model);
        let Fit { model, log_likelihood, diagnostic } = fit(sample, start.as_ref())?;
        Ok(Fit { model: Box::new(model), log_likelihood, diagnostic })
    }
    let positive = |sample: &[f64]| sample.iter().copied().filter(|value| *value > 0.0).collect::<Vec<_>>();
    match family {
        "normal" => with(Normal::fit, sample, earlier),
        "student-t" => with(StudentT::fit, sample, earlier),
        "skew-t" => with(SkewT::fit, sample, earlier),
        "nig" => with(Nig::fit, sample, earlier),
        "hyperbolic" => with(Hyperbolic::fit, sample, earlier),
        "stable" => with(Stable::fit, sample, earlier),
        "normal-mixture" => with(NormalMixture::fit, sample, earlier),
        _ => with(|sample, start| GeneralisedPareto::fit(&positive(sample), start), sample, earlier),
    }
}

fn simpson(function: impl Fn(f64) -> f64, from: f64, to: f64) -> f64 {
    const STEPS: u32 = 4000;
    let step = (to - from) / f64::from(STEPS);
    let weight = |index: u32| if index.is_multiple_of(STEPS) { 1.0 } else { f64::from(2 + 2 * (index % 2)) };
    (0..=STEPS).map(|index| weight(index) * function(from + step * f64::from(index))).sum::<f64>() * step / 3.0
}

/// The check that every distribution shares.
fn assert_density_integrates(law: &dyn Distribution) {
    for pair in [0.001, 0.1, 0.5, 0.9, 0.99, 0.999].windows(2) {
        let (low, high) = (pair[0], pair[1]);
        let (from, to) = (law.quantile(low), law.quantile(high));
        assert_near(law.cdf(to), high, 1e-11, law);
        assert_near(simpson(|x| law.density(x), from, to), high - low, 1e-7, law);
        let moment = (1.0 - low) * law.upper_tail_mean(low) - (1.0 - high) * law.upper_tail_mean(high);
        assert_near(simpson(|x| x * law.density(x), from, to), moment, 1e-7, law);
    }
}

fn tables() -> impl Iterator<Item = (Any, serde_json::Value)> {
    let cases = list(&expected("distributions")["tables"]).to_vec();
    cases
        .into_iter()
        .map(|case| (build(case["family"].as_str().unwrap(), &numbers(&case["parameters"])).unwrap(), case))
}

#[test]
fn density_cdf_quantile_and_tail_mean_agree_with_scipy_and_arch() {
    for (law, case) in tables() {
        for row in list(&case["rows"]).iter().map(numbers) {
            let (x, density, cdf, tail_mean) = (row[0], row[1], row[2], row[3]);
            let tolerance = if case["family"] == "stable" { 1e-6 } else { 1e-8 };
            assert_relative(law.density(x), density, tolerance, &law);
            assert_near(law.cdf(x), cdf, tolerance * cdf.min(1.0 - cdf), &law);
            assert_near(law.quantile(cdf), x, tolerance * (1.0 + x.abs()), &law);
            assert_near(law.upper_tail_mean(cdf), tail_mean, tolerance * (1.0 + tail_mean.abs()), &law);
        }
    }
}

#[test]
fn each_density_integrates_to_its_cdf_and_tail_mean() {
    tables().for_each(|(law, _)| assert_density_integrates(law.as_ref()));
    assert_density_integrates(&CornishFisher::new(0.1, 2.0, 0.4, 2.0).unwrap());
}

#[test]
fn special_functions_agree_with_scipy_and_r() {
    let wanted = expected("distributions");
    for row in list(&wanted["bessel"]).iter().map(numbers) {
        (0..2).for_each(|order| assert_relative(scaled_k(row[0])[order], row[1 + order], 1e-12, &row));
    }
    for row in list(&wanted["normal"]).iter().map(numbers) {
        assert_relative(Normal::STANDARD.cdf(row[0]), row[1], 1e-15 * (1.0 + row[0] * row[0]), &row);
        assert_near(Normal::STANDARD.quantile(row[1]), row[0], 1e-15 * (1.0 + row[0].abs()), &row);
    }
    let stable = Stable::new(0.0, 1.0, 1.5, 0.4).unwrap();
    for row in list(&expected("r_packages")["stable"]).iter().map(numbers) {
        assert_relative(stable.density(row[0]), row[1], 1e-7, &row);
    }
}

#[test]
fn every_fit_reaches_the_likelihood_of_scipy_or_r() {
    for case in list(&expected("distributions")["fits"]) {
        let (family, sample) = (case["family"].as_str().unwrap(), sample(case["sample"].as_str().unwrap()));
        let found = fit(family, &sample, None).unwrap();
        assert_reaches(&found, &case["log_likelihood"]);
        assert_all_near(&values(found.model.parameters()), &numbers(&case["parameters"]), 0.02, case);
        let fitted = sample.iter().filter(|value| family != "pareto" || **value > 0.0);
        assert_near(fitted.map(|value| found.model.log_density(*value)).sum(), found.log_likelihood, 1e-8, case);
    }
    let (r, returns) = (expected("r_packages"), sample("clustered"));
    assert_reaches(&Hyperbolic::fit(&returns, None).unwrap(), &r["hyperbolic"]);
    assert_reaches(
        &fit("pareto", &returns.iter().map(|value| value - 1.0).collect::<Vec<_>>(), None).unwrap(),
        &r["pareto"],
    );
}

#[test]
fn a_fit_depends_on_neither_the_scale_nor_the_start() {
    let (returns, other) = (sample("clustered"), sample("skewed"));
    for family in FAMILIES {
        let var = |sample: &[f64], earlier| fit(family, sample, earlier).unwrap().model.quantile(0.99);
        let cold = var(&returns, None);
        assert_relative(var(&returns, Some(&returns[..900])), cold, 1e-6, family);
        assert_relative(var(&returns, Some(&other)), cold, 1e-6, family);
        for factor in [1e-9, 1e9] {
            assert_relative(var(&scaled(&returns, factor), None), cold * factor, 1e-6, family);
        }
    }
}

#[test]
fn awkward_samples_give_a_sound_fit_or_a_reason() {
    let returns = sample("normal");
    let stale = [&returns[..30], &[0.0; 170]].concat();
    let awkward = [
        [&returns[..], &[1e6]].concat(),
        [1.0, -1.0].repeat(50),
        (0..100).map(f64::from).collect(),
        returns.iter().map(|value| value.exp()).collect(),
        returns.clone(),
        stale.clone(),
    ];
    for family in FAMILIES {
        let error = fit(family, &[0.3; 50], None).unwrap_err();
        assert!(error.kind == ErrorKind::Data && error.message.contains("never change"), "{family}");
        assert!(fit(family, &[0.3], None).unwrap_err().message.contains("longer window"), "{family}");
        assert!(fit(family, &returns, None).is_ok(), "{family}");
        for found in awkward.iter().filter_map(|sample| fit(family, sample, None).ok()) {
            let law = &found.model;
            assert!(
                law.quantile(0.9) < law.quantile(0.99) && law.quantile(0.99) < law.upper_tail_mean(0.99),
                "{found:?}"
            );
            assert_near(law.cdf(law.quantile(0.99)), 0.99, 1e-6, &found);
        }
    }
    for family in &FAMILIES[1..7] {
        match fit(family, &stale, None) {
            Ok(found) => assert!(*family == "normal-mixture" && found.diagnostic.is_some(), "{found:?}"),
            Err(error) => {
                assert!(error.kind == ErrorKind::Model && error.message.contains("shrinks to a point"), "{error}")
            }
        }
    }
}

#[test]
fn no_argument_causes_a_panic_and_each_cdf_runs_from_0_to_1() {
    let folded: Any = Box::new(CornishFisher::new(0.0, 1.0, 1.0, 20.0).unwrap());
    for law in tables().map(|(law, _)| law).chain([folded]) {
        for odd in [f64::NAN, -1.0, 0.0, 1.0, 2.0] {
            std::hint::black_box([law.quantile(odd), law.upper_tail_mean(odd), law.cdf(odd), law.density(odd)]);
        }
        assert_all_near(&[law.cdf(f64::NEG_INFINITY), law.cdf(f64::INFINITY)], &[0.0, 1.0], 1e-15, &law);
    }
    assert!(FAMILIES.iter().all(|family| build(family, &[f64::NAN; 5]).is_err()));
}

#[test]
fn the_plain_t_and_the_unit_variance_t_differ() {
    assert_near(StudentT::new(0.0, 1.0, 3.0).unwrap().quantile(0.95), 2.3534, 5e-5, "plain");
    assert_near(StudentT::unit_variance(3.0).unwrap().quantile(0.95), 1.3587, 5e-5, "unit variance");
    assert_eq!(StudentT::new(0.0, 1.0, 1.0).unwrap().upper_tail_mean(0.95), f64::INFINITY);
}
