//! The further tables of the published studies.

use crate::{
    document::{cell, table},
    page::{Page, View},
    support::*,
};

const ONYX: &str = "../shared/data/studies/onyx-1998-2007.csv --hold ONYX=1";

#[test]
#[ignore = "needs the reference data"]
fn the_holdings_value_and_the_ewma_matrices_of_four_stocks() {
    let value = json(&format!("describe {FOUR_STOCKS}"))["portfolio"]["statistics"]["price"].take();
    assert_near(&value["minimum"], 5_276_740.0, 0.5);
    assert_near(&value["maximum"], 10_902_170.0, 0.5);

    let page = Page::open(&["../shared/data/studies/four-stocks-2017-2021.csv"]).with(&[("window", "500")]);
    let view = page.settled(View::Diagnostics).unwrap();
    for (title, row, column, wanted, tolerance) in [
        ("EWMA Covariance", "GOOGL", "GOOGL", 2.50499e-4, 5e-10),
        ("EWMA Covariance", "MSFT", "MSFT", 1.82317e-4, 5e-10),
        ("EWMA Covariance", "AAPL", "AAPL", 2.19558e-4, 5e-10),
        ("EWMA Covariance", "INTC", "INTC", 4.51717e-4, 5e-10),
        ("EWMA Covariance", "GOOGL", "MSFT", 6.97128e-5, 5e-10),
        ("EWMA Correlation", "GOOGL", "MSFT", 0.32621, 5e-6),
    ] {
        assert_near(&cell(table(&view, title), row, column).1.into(), wanted, tolerance);
    }
}

#[test]
#[ignore = "needs the reference data"]
fn excels_adjusted_kurtosis_stands_beside_the_plain_one() {
    let report = json("describe ../shared/data/studies/nasdaq-2014-2017.csv --set series=MSFT");
    assert_near(&report["series"][0]["statistics"]["simple"]["adjusted_kurtosis"], 12.505, 5e-4);
    assert_near(&report["series"][0]["statistics"]["simple"]["kurtosis"], 12.434, 5e-4);
}

#[test]
#[ignore = "needs the reference data"]
fn the_onyx_table_is_reproduced() {
    let table = [
        // The study prints 2.320, to the cent. NumPy gives 2.321.
        ("historical --set basis=change --set quantile=excel", [0.700, 1.130, 2.321]),
        ("age-weighted --set basis=change --set lambda=0.95", [0.310, 1.040, 1.220]),
        // It prints 1.168 where NumPy gives 1.16749.
        ("normal --set basis=change", [1.1675, 1.501, 2.127]),
        ("normal", [1.981, 2.560, 3.645]),
        ("lognormal", [1.865, 2.374, 3.304]),
        ("student-t --set dof=4", [1.667, 2.341, 4.160]),
    ];
    for (method, figures) in table {
        for (level, wanted) in [0.9, 0.95, 0.99].into_iter().zip(figures) {
            assert_near(
                &var(&format!("{ONYX} --window 2250 --confidence {level} --method {method}"))["var"],
                wanted,
                5e-4,
            );
        }
    }
    for ((method, _), violations) in table.into_iter().zip([4, 13]) {
        let report = json(&format!("backtest {ONYX} --window 2000 --days 250 --confidence 0.95 --method {method}"));
        assert_eq!(report["results"][0]["violations"], violations);
    }
}
