//! The public library gives the command's figures, and refuses bad input without a panic.

use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};
use tailgauge::{Backtest, Confidence, Error, ErrorKind, Method, Model, Portfolio, Prices, Risk, assess};

use crate::{page::method_ids, support::*};

const BOOK: &str = "samples/us-stocks.csv --hold AAPL=200 --hold XOM=-100 --window 300";
const DATES: [&str; 3] = ["2024-01-08", "2024-01-09", "2024-01-10"];

fn stocks() -> (Prices, Portfolio, Confidence) {
    let (prices, _) = Prices::read("us-stocks.csv", &std::fs::read(STOCKS).unwrap()).unwrap();
    (prices, Portfolio::new().units("AAPL", 200.0).units("XOM", -100.0), Confidence::new(0.99).unwrap())
}

#[test]
fn every_method_gives_the_commands_var_and_es() {
    let (prices, portfolio, level) = stocks();
    for id in method_ids() {
        let method = Method::named(id).unwrap().with("bootstrap", 0).unwrap().with("paths", 1000).unwrap();
        let risk = Model::new(method).window(300).horizon(5).risk(&prices, &portfolio, level);
        let arguments = format!("{BOOK} --horizon 5 --method {id} --set paths=1000");
        match risk {
            Ok(risk) => {
                let row = var(&arguments);
                let es = risk.es().filter(|es| es.is_finite());
                assert_eq!((Some(risk.var()), es), (row["var"].as_f64(), row["es"].as_f64()), "{id}");
            }
            Err(error) => assert_mentions(refusal(&format!("var {arguments}")), &[&error.to_string()]),
        }
    }
}

#[test]
fn attribution_and_backtest_are_the_commands() {
    let ((prices, portfolio, level), model) = (stocks(), Model::new(Method::ewma(0.94).unwrap()).window(300));
    let row = var(&format!("{BOOK} --method ewma --portfolio"));
    let parts = model.attribution(&prices, &portfolio, level).unwrap();
    let wanted = [0, 1].map(|place| number(&row["attribution"]["positions"][place]["component"]["var"]));
    assert_eq!(parts.contributions().iter().map(|part| part.var()).collect::<Vec<_>>(), wanted);

    let test = model.backtest(&prices, &portfolio, level).unwrap();
    let row = &json(&format!("backtest {BOOK} --method ewma --set tests=coverage"))["results"][0];
    assert_eq!(row["violations"], test.violations());
    assert_eq!(row["tests"]["kupiec"]["p_value"].as_f64(), test.kupiec_p_value());
    let again = assess(test.losses(), test.forecasts(), level).unwrap();
    assert_eq!((again.violations(), again.passes()), (test.violations(), test.passes()));
}

#[test]
fn prices_that_are_not_in_order_or_not_whole_are_refused() {
    let refusals = [
        (Prices::new(["2024-01-09", "2024-01-08"], [("A", [1.0, 2.0])]), "2024-01-08 follows 2024-01-09"),
        (Prices::new(["2024-01-08", "9 January"], [("A", [1.0, 2.0])]), "\"9 January\" is no date"),
        (Prices::new(DATES, [("A", [1.0, 2.0])]), "A has 2 prices for 3 dates"),
        (Prices::new(DATES, [("A", [1.0, f64::INFINITY, 2.0])]), "A on 2024-01-09 is inf"),
        (Prices::new(DATES, [("A", [1.0; 3]), ("A", [2.0; 3])]), "cannot be named \"A\""),
        (Prices::new(&DATES[..1], [("A", [1.0])]), "There is no history"),
    ];
    for (prices, words) in refusals {
        let error = prices.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Data);
        assert_mentions(error, &[words]);
    }
}

#[test]
fn a_wrong_price_is_refused_by_its_name_and_gives_no_nan() {
    let (model, level) = (Model::new(Method::historical()), Confidence::new(0.5).unwrap());
    let (prices, portfolio) =
        (|last| Prices::new(DATES, [("A", [1.0, 2.0, last])]).unwrap(), Portfolio::new().units("A", 1.0));
    let message = model.risk(&prices(0.0), &portfolio, level).unwrap_err().to_string();
    assert!(message.starts_with("A stands at 0 on 2024-01-10"), "{message}");
    assert_eq!(model.attribution(&prices(1e300), &portfolio, level).unwrap_err().kind(), ErrorKind::Data);
    assert_eq!(model.window(1).risk(&prices(3.0), &portfolio, level).unwrap_err().kind(), ErrorKind::Setting);
}

#[test]
fn a_setting_with_no_effect_is_pointed_out() {
    let (prices, portfolio, level) = stocks();
    let risk = Model::new(Method::historical().with("paths", 500).unwrap()).risk(&prices, &portfolio, level).unwrap();
    let notes: Vec<String> = risk.notes().iter().map(ToString::to_string).collect();
    assert_eq!(notes, ["The setting paths has no effect: nothing is simulated."]);
}

#[test]
fn inputs_and_results_can_be_sent_to_other_threads() {
    let (prices, portfolio, level) = stocks();
    let model = Model::new(Method::ewma(0.94).unwrap());
    let work = || -> Result<(Risk, Backtest), Error> {
        Ok((model.risk(&prices, &portfolio, level)?, model.backtest(&prices, &portfolio, level)?))
    };
    let (risk, _) = std::thread::scope(|scope| scope.spawn(work).join()).unwrap().unwrap();
    assert_eq!(risk.var(), model.risk(&prices, &portfolio, level).unwrap().var());
}

fn any_number() -> impl Strategy<Value = f64> {
    let odd = [0.0, -1.0, 1e-300, 1e300, f64::MAX, f64::NAN, f64::INFINITY];
    prop_oneof![30 => 50.0..150.0, 1 => proptest::sample::select(odd.to_vec())]
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::with_cases(300) })]

    #[test]
    fn any_numbers_give_an_error_or_a_finite_figure(
        values in proptest::collection::vec(any_number(), 0..28),
        size in any_number(),
        id in proptest::sample::select(method_ids()),
        window in proptest::option::of(0..30_usize),
        horizon in 0..4_usize,
    ) {
        let level = Confidence::new(0.9).unwrap();
        if let Ok(test) = assess(&values, &vec![size; values.len()], level) {
            prop_assert!(test.kupiec_p_value().is_none_or(|p| (0.0..=1.0).contains(&p)));
        }
        let dates = (1..=values.len()).map(|day| format!("2024-01-{day:02}"));
        let Ok(prices) = Prices::new(dates, [("A", values)]) else { return Ok(()) };
        let method = Method::named(id).unwrap().with("paths", 100).unwrap().with("bootstrap", 10).unwrap();
        let model = window.into_iter().fold(Model::new(method).horizon(horizon), Model::window);
        let portfolio = Portfolio::new().units("A", size);
        if let Ok(risk) = model.risk(&prices, &portfolio, level) {
            prop_assert!(risk.var().is_finite() && risk.es().is_none_or(|es| !es.is_nan()));
        }
        if let Ok(parts) = model.attribution(&prices, &portfolio, level) {
            prop_assert!(parts.contributions()[0].var().is_finite());
        }
        if let Ok(test) = model.backtest(&prices, &portfolio, level) {
            prop_assert!(test.forecasts().iter().chain(test.losses()).all(|amount| amount.is_finite()));
        }
    }
}
