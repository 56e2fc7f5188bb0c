use super::*;
use crate::page::Page;

/// AAPL and JPM in full, and NEW, which is XOM for the last `days` alone.
fn with_listing(days: usize) -> String {
    let table = dated_table(&[("AAPL", &stock_prices(1)), ("JPM", &stock_prices(2)), ("NEW", &stock_prices(5))]);
    let count = table.lines().count();
    let line = |(row, line): (usize, &str)| {
        if row == 0 || row + days >= count {
            format!("{line}\n")
        } else {
            format!("{},\n", line.rsplit_once(',').unwrap().0)
        }
    };
    file("prices.csv", table.lines().enumerate().map(line).collect::<String>())
}

#[test]
fn a_row_takes_another_series_a_proxy_or_cash_or_is_left_out() {
    let held = positions(
        "name,units,price,series,proxy,treat-as\nApple,30,,AAPL,,\nFund,100,25.915,,JPM,\nNote,5,20,,,cash\nJunk,1,7,,,skip",
    );
    let found = report(&format!("{STOCKS} {held} --window 500 --set unmatched=refuse"));
    assert_relative(risk(&found), &expected("holdings")["american"], 1e-9);
    assert_near(&found["value"], 6361.72 + 100.0, 1e-6);
    assert_eq!(found["uncovered"], serde_json::json!([{"name": "Junk", "value": 7.0}]));
}

#[test]
fn names_that_fit_nothing_are_matched_by_price_only_when_asked() {
    let held = positions("Product,ISIN,Quantity,Price\nApple Inc,US0000000101,30,125.67\nChase,US0000000202,20,129.58");
    assert_mentions(refusal(&format!("var {STOCKS} {held}")), &["match-by=price"]);
    let found = report(&format!("{STOCKS} {held} --window 500 --set match-by=price"));
    assert_relative(risk(&found), &expected("holdings")["american"], 1e-9);
}

#[test]
fn a_large_gap_from_the_files_own_figures_is_shown_with_its_likely_cause() {
    for (row, words) in [
        ("AAPL,10,1.2567,", "pence"),
        ("AAPL,10,502.70,", "split of 4 to 1"),
        ("AAPL,10,,1800", "wrong match"),
        ("AAPL,10,118.11,", "currency, USD"),
    ] {
        let found = report(&format!(
            "{STOCKS} {RATES} {} --set home-currency=EUR",
            positions(&format!("name,units,price,value\n{row}"))
        ));
        assert_mentions(&found["notes"], &["position file states", words]);
    }
}

#[test]
fn a_short_history_does_not_cut_the_window() {
    let (recent, older) = (with_listing(80), with_listing(400));
    let held = "--hold AAPL=30 --hold JPM=20 --hold";
    let filled = report(&format!("{recent} {held} NEW=10"));
    assert_eq!(filled["window"], 1000);
    // NumPy gives the overlap a correlation of 0.52 with AAPL, and less with JPM.
    assert_mentions(&filled["notes"], &["proxy, AAPL", "correlation 0.52", "of the risk"]);
    assert_eq!(report(&format!("{recent} {held} NEW=10 --set holding.proxy.NEW=none"))["window"], 79);

    let offered = report(&format!("{older} {held} NEW=10"));
    assert_eq!(offered["window"], 399);
    assert_mentions(&offered["notes"], &["best proxy is"]);
    assert_eq!(report(&format!("{older} {held} NEW=10 --set holding.proxy.NEW=JPM"))["window"], 1000);

    let none = report(&format!("{older} {held} NEW=0 --window 500"));
    assert_relative(risk(&none), &expected("holdings")["american"], 1e-9);
}

#[test]
fn filled_in_moves_have_the_volatility_that_the_overlap_implies() {
    let returns = |prices: Vec<f64>| prices.windows(2).map(|pair| pair[1] / pair[0] - 1.0).collect::<Vec<f64>>();
    let (proxy, own) = (returns(stock_prices(2)), returns(stock_prices(5)));
    let covariance = |left: &[f64], right: &[f64]| {
        let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
        mean(&left.iter().zip(right).map(|(left, right)| left * right).collect::<Vec<_>>()) - mean(left) * mean(right)
    };
    let (earlier, shared, real) = (&proxy[..proxy.len() - 79], &proxy[proxy.len() - 79..], &own[own.len() - 79..]);
    let beta = covariance(real, shared) / covariance(shared, shared);
    let filled = covariance(real, real) + beta * beta * (covariance(earlier, earlier) - covariance(shared, shared));
    let held = positions("name,value,proxy\nNEW,1000,JPM");
    let found = var(&format!("{} {held} --window 2515 --method normal --set mean=zero", with_listing(80)));
    // The draws add a sampling error of about 1%.
    assert_near(&found["var"], 2326.35 * filled.sqrt(), 0.04 * 2326.35 * filled.sqrt());
}

#[test]
fn days_that_are_really_several_are_named() {
    let table = dated_table(&[("A", &stock_prices(1)), ("B", &stock_prices(2))]);
    let thin: String =
        table.lines().enumerate().filter(|(row, _)| row % 2 == 0).map(|(_, line)| format!("{line}\n")).collect();
    assert_mentions(&report(&file("thin.csv", thin))["notes"], &["is 2.1 trading days"]);
    assert!(
        !report(&format!("{STOCKS} {RATES} --hold AAPL=1 --hold USD=1"))["notes"].to_string().contains("trading days")
    );
}

#[test]
fn what_goes_into_a_link_gives_the_same_figure() {
    let bars = file(
        "BARS.csv",
        dated_table(&[
            ("High", &stock_prices(1).iter().map(|close| close * 1.01).collect::<Vec<_>>()),
            ("Low", &stock_prices(1).iter().map(|close| close - 1.0).collect::<Vec<_>>()),
            ("Close", &stock_prices(1)),
        ]),
    );
    let mut paths = ["ALFA", "BRK-X", "DELT.AS", "NOVA.AS"].map(|name| format!("{BROKERS}/{name}.csv")).to_vec();
    paths.extend([RATES.to_owned(), STOCKS.to_owned(), format!("{CASES}/yield.csv"), bars]);
    let books = [
        (std::fs::read(format!("{BROKERS}/degiro.csv")).unwrap(), 5),
        (b"name,units\nBARS,5\nWMT,2".to_vec(), 2),
        (b"name,units,type,quote\nJPY,100000,cash,inverse".to_vec(), 1),
        (std::fs::read(format!("{CASES}/figures-11-bonds.csv")).unwrap(), 1),
    ];
    for (book, count) in books {
        let page = Page::open(&paths).holding(&book);
        let linked = page.linked();
        assert_relative(&linked.var().into(), &page.var().into(), 1e-6);
        assert_eq!(linked.series_count(), count);
    }
}
