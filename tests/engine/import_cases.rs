//! Small copies of real files that people have worked in. Each right figure is that of the same
//! numbers in a clean file.

use serde_json::Value;

use crate::support::{STOCKS, assert_mentions, assert_near, file, json, refusal, run, stock_prices, var};

const CASES: &str = "tests/fixtures/cases";

fn report(case: &str) -> Value {
    json(&format!("var {CASES}/{case} --method volatility-weighted --set bootstrap=0"))
}

fn inspect(case: &str) -> Value {
    json(&format!("inspect {CASES}/{case}"))
}

fn column<'a>(report: &'a Value, field: &str) -> Vec<&'a Value> {
    report["series"].as_array().unwrap().iter().map(|series| &series[field]).collect()
}

#[test]
fn worked_files_give_the_var_of_their_assets() {
    let cases = [
        ("01a-derived-columns.csv", 2981.06, "Log price (the log of Prices)"),
        ("01b-portfolio-return-block.xlsx", 1503.53, "Return (returns or changes beside prices)"),
        ("01c-dividend-yield.csv", 1627.09, "AT&V Dividend Yield"),
        ("02a-histogram-beside-prices.xlsx", 2981.06, "side table"),
        ("02b-statistics-beside-prices.xlsx", 1503.53, "side table"),
        ("03a-crsp-split.csv", 2981.03, "RET"),
        ("03c-crsp-cfacpr.csv", 2981.03, "RET"),
        ("04-ddmmyyyy-no-headings.csv", 985.61, "(constant)"),
        ("17-per-cent-cells.xlsx", 22055.99, "per cent"),
        ("17-per-cent-cells.csv", 22055.99, "per cent"),
    ];
    for (case, wanted, note) in cases {
        let report = report(case);
        assert_near(&report["results"][0]["var"], wanted, 0.005);
        assert_mentions(&report["notes"], &[note]);
    }
}

#[test]
fn the_answer_opens_with_what_is_held() {
    let output = run(&format!("var {CASES}/01b-portfolio-return-block.xlsx --method historical"));
    assert!(output.stdout.starts_with(b"This supposes 100,000 held in equal parts in ALFA and BRAV."));
}

#[test]
fn a_permanent_id_names_a_series_that_answers_to_each_of_its_tickers() {
    let read = inspect("03b-crsp-ticker-change.csv");
    assert_eq!(
        (column(&read, "name"), column(&read, "count")),
        (vec![&"70001".into(), &"70002".into()], vec![&30.into(); 2])
    );
    let worth = |name: &str| report(&format!("03b-crsp-ticker-change.csv --hold {name}=10"))["value"].take();
    assert_eq!([worth("BRVO"), worth("brav")], [worth("70002"), worth("70002")]);
}

#[test]
fn a_database_has_codes_for_quotes_and_missing_values() {
    let read = |text: &str| json(&format!("inspect {}", file("crsp.csv", text.replace(" / ", "\n"))));
    let quoted =
        read("PERMNO,date,PRC,RET / 1,20240102,-40,C / 1,20240103,44,0.1 / 1,20240104,0,-99 / 1,20240105,-11,B");
    assert_eq!((&quoted["series"][0]["count"], &quoted["series"][0]["last"]["value"]), (&3.into(), &11.0.into()));
    assert_mentions(&quoted["notes"], &["marks a quote", "2 prices"]);
    let returns =
        read("PERMNO,date,RET,vwretd / 1,20240102,C,0.01 / 1,20240103,0.02,0 / 1,20240104,-66,0 / 1,20240105,-0.01,0");
    assert_eq!(column(&returns, "count"), [2]);
    assert!(!returns["notes"].to_string().contains("not a number"));
    let reordered = read("RET;PRC;date;PERMNO / C;80,5;20240102;1 / 0.25;50;20240103;1 / 0.1;55;20240104;1");
    assert_near(&reordered["series"][0]["first"]["value"], 40.0, 1e-12);
    let factors =
        read("gvkey,datadate,ajexdi,prccd / 001690,20240102,4,400 / 001690,20240103,4,404 / 001690,20240104,1,102");
    assert_near(&factors["series"][0]["first"]["value"], 100.0, 1e-12);
}

#[test]
fn compact_dates_are_read_down_and_across() {
    assert_eq!(inspect("04-ddmmyyyy-no-headings.csv")["series"][1]["first"]["date"], "2024-01-02");
    assert_near(&report("04-ddmmyyyy-no-headings.csv --hold USD=0")["value"], 0.0, 0.0);
    let across = inspect("06-dates-across-yyyymmdd.csv");
    assert_eq!(column(&across, "frequency"), ["daily"; 10]);
    let months = json(&format!("inspect {}", file("x.csv", "Date,P\n1871.09,4.8\n1871.1,4.6\n1871.11,4.7")));
    assert_eq!(months["series"][0]["last"]["date"], "1871-11-30");
}

#[test]
fn prices_are_found_under_any_band_and_by_their_heading() {
    for case in ["07-price-block-dropped.xlsx", "14-one-ticker-prices.csv"] {
        assert_near(&report(&format!("{case} --hold ALFA=100"))["value"], 8601.0, 1e-9);
    }
    assert_near(&report("14-one-ticker-prices.csv --hold 14-one-ticker-prices=100")["value"], 8601.0, 1e-9);
}

#[test]
fn position_files_lose_nothing_to_formats_comments_or_hidden_rows() {
    let with =
        |positions: &str| json(&format!("var {STOCKS} --positions {positions} --method historical --set bootstrap=0"));
    let plain = |rows: &str| with(&file("plain.csv", rows))["results"][0]["var"].take();
    let weights = with(&format!("{CASES}/18-per-cent-weights.xlsx"));
    assert_eq!(weights["results"][0]["var"], plain("name,weight\nAAPL,1.3\nXOM,-0.3"));
    let commented = with(&format!("{CASES}/20-html-comment.xls"));
    assert_eq!(commented["results"][0]["var"], plain("name,units\nAAPL,10\nJPM,10"));
    assert_mentions(&with(&format!("{CASES}/22-hidden-row.xlsx"))["notes"], &["hidden", "XOM (line 3)"]);
}

#[test]
fn every_workbook_shows_its_per_cent_cells_and_hidden_parts() {
    for extension in ["xlsx", "xls", "ods", "xml"] {
        let read = inspect(&format!("formatted.{extension}"));
        assert_near(&read["series"][0]["first"]["value"], 0.07, 1e-15);
        assert_near(&read["series"][0]["last"]["value"], 0.2, 1e-15);
        assert_mentions(&read["notes"], &["line 3: This row is hidden"]);
        assert_eq!(read["notes"].to_string().contains("hidden sheet"), extension != "ods", "{extension}");
    }
    let shown = inspect("21-hidden-sheet.ods");
    assert_eq!(column(&shown, "name"), ["SHOWN", "SHOWN2"]);
    assert_mentions(&shown["notes"], &["hidden sheet", "Old"]);
    assert_eq!(column(&inspect("21-hidden-sheet.ods --sheet Old"), "name"), ["HIDDEN", "HIDDEN2"]);
}

#[test]
fn cdata_and_names_in_a_code_page_are_read() {
    let cdata = inspect("19-cdata.xls");
    assert_eq!(
        (column(&cdata, "name"), &cdata["series"][0]["last"]["date"]),
        (vec![&"AAPL".into(), &"JPM".into()], &"2022-12-28".into())
    );
    assert_eq!(column(&inspect("24-gbk-names.zip"), "name"), ["贵州茅台", "平安银行"]);
}

#[test]
fn formulas_with_no_values_are_named_as_the_cause() {
    for case in ["23-formulas-without-values.xlsx", "formulas-as-zeros.xlsx"] {
        assert_mentions(refusal(&format!("var {CASES}/{case}")), &["line 2", "formulas hold no values", "save it"]);
    }
}

#[test]
fn low_yields_and_yearly_volatilities_keep_their_units() {
    let bond = json(&format!("var {CASES}/lowyield.csv --positions {CASES}/figures-12-bond.csv --method historical"));
    // Twenty coupons discounted by hand. That VaR leaves out the day's ageing, which is worth 3.
    assert_near(&bond["value"], 1_003_488.0, 0.5);
    assert_near(&bond["results"][0]["var"], 1795.0, 4.0);
    assert!(!bond["notes"].to_string().contains("split") && !bond["notes"].to_string().contains("below zero"));
    let typed = var(&format!("--assumptions {CASES}/figures-12-typed.csv --hold M=1000"));
    assert_near(&typed["var"], 2.326_347_874 * 32_000.0 / 252_f64.sqrt(), 1e-4);
    let unstated = json(&format!("var --assumptions {}", file("typed.csv", "name,price,volatility\nM,100,32%")));
    assert_mentions(&unstated["notes"], &["that of one day", "508% a year"]);
}

#[test]
fn one_return_below_minus_one_does_not_make_the_rest_per_cent() {
    let prices = stock_prices(1);
    for count in [60, 1000] {
        let mut returns: Vec<f64> = prices.windows(2).take(count).map(|pair| pair[1] / pair[0] - 1.0).collect();
        returns[30] = -1.2;
        let text: Vec<String> = returns.iter().map(f64::to_string).collect();
        let path = file("returns.csv", format!("Return\n{}", text.join("\n")));
        returns.sort_by(f64::total_cmp);
        let report = json(&format!("var {path} --method historical --confidence 90% --set bootstrap=0"));
        assert_near(&report["results"][0]["var"], -1e5 * returns[count / 10 - 1], 1e-6);
        assert_mentions(&report["notes"], &["−120.0%", "a slip"]);
    }
}
