//! Files as people have them: containers, shapes, kinds, doubts and refusals.

use std::io::Write;

use serde_json::{Value, json as value};
use tailgauge::internal::{DataFile, Error, Role, Session, check_size};

use crate::support::{assert_mentions, assert_near, file, json, refusal, run};

const FIXTURES: &str = "tests/fixtures/import";

fn load(name: &str, bytes: &[u8], overrides: &[(&str, &str)]) -> Result<Session, Error> {
    let overrides = overrides.iter().map(|&(key, value)| (key.to_owned(), value.to_owned())).collect();
    let mut session = Session::default();
    session.set_files(vec![DataFile {
        name: name.to_owned(),
        bytes: bytes.to_vec().into(),
        overrides,
        role: Role::History,
    }])?;
    Ok(session)
}

/// The report on a text whose lines are separated by " / ".
fn inspect(text: &str, overrides: &[(&str, &str)]) -> Value {
    let session = load("x.csv", text.replace(" / ", "\n").as_bytes(), overrides)
        .unwrap_or_else(|error| panic!("{text}: {error}"));
    serde_json::to_value(tailgauge::internal::Inspection::new(&session.dataset, &Default::default())).unwrap()
}

fn failure(text: &str, overrides: &[(&str, &str)]) -> Error {
    load("x.csv", text.replace(" / ", "\n").as_bytes(), overrides).err().unwrap_or_else(|| panic!("{text} was read"))
}

fn notes(report: &Value) -> String {
    report["notes"].as_array().unwrap().iter().filter_map(Value::as_str).collect::<Vec<_>>().join("\n")
}

fn names(report: &Value) -> Vec<&str> {
    report["series"].as_array().unwrap().iter().map(|series| series["name"].as_str().unwrap()).collect()
}

/// A column of values on the days from 2024-01-15.
fn daily(heading: &str, values: &str) -> String {
    let rows = values.split(' ').zip(15..).map(|(value, day)| format!("\n2024-01-{day},{value}"));
    format!("Date,{heading}{}", rows.collect::<String>())
}

#[track_caller]
fn assert_is_the_two_stocks(case: &str, bytes: &[u8]) {
    let session = load(case, bytes, &[]).unwrap_or_else(|error| panic!("{error}"));
    let found: Vec<_> = session
        .dataset
        .series()
        .iter()
        .filter(|one| one.reason.is_empty())
        .map(|one| format!("{} {:?} {:?} {:?}", one.name, one.kind, one.dates, one.values))
        .collect();
    let dates = "Price Some([2024-01-11, 2024-01-12, 2024-01-15, 2024-01-16])";
    let wanted = [
        format!("ACME {dates} [1001.5, 998.25, 1010.0, 1020.75]"),
        format!("BOLT {dates} [20.125, 20.5, 19.875, 20.25]"),
    ];
    assert_eq!(found, wanted, "{case}");
    let calendars: Vec<_> = session.dataset.series().iter().map(|one| one.dates.as_ref().unwrap().as_ptr()).collect();
    assert_eq!(calendars[0], calendars[1], "{case}: the series share one calendar");
}

#[test]
fn every_container_and_encoding_gives_the_same_series() {
    let paths = std::fs::read_dir(FIXTURES).unwrap().map(|entry| entry.unwrap().path());
    let is_fixture = |name: &str| !["make.py", "shapes.txt"].contains(&name) && !name.starts_with(['.', '_']);
    let paths: Vec<_> = paths.filter(|path| is_fixture(path.file_name().unwrap().to_str().unwrap())).collect();
    assert_eq!(paths.len(), 21);
    for path in paths {
        assert_is_the_two_stocks(path.to_str().unwrap(), &std::fs::read(&path).unwrap());
    }
}

#[test]
fn every_shape_gives_the_same_series() {
    let shapes = std::fs::read_to_string(format!("{FIXTURES}/shapes.txt")).unwrap();
    let shapes: Vec<_> = shapes.split("== ").filter_map(|shape| shape.split_once('\n')).collect();
    assert_eq!(shapes.len(), 32);
    for (case, text) in shapes {
        for line_end in ["\n", "\r\n", "\r"] {
            assert_is_the_two_stocks(case, text.replace('\n', line_end).as_bytes());
        }
    }
}

#[test]
fn the_price_is_never_a_volume_a_row_number_or_a_previous_close() {
    let cases = [
        ("No,Volume,Prev Close,Last", "1,500,9.5,10.5 2,700,10.5,11"),
        ("Open,Value,Close,LTP", "9,9000,10.5,10 10,9900,11,12"),
        ("Nominal,Kurs", "100,10.5 100,11"),
        ("Gold,Volume", "10.5,500 11,700"),
    ];
    for (headings, rows) in cases {
        let report = inspect(&daily(headings, rows), &[]);
        assert_eq!((names(&report), &report["series"][0]["first"]["value"]), (vec!["x"], &value!(10.5)), "{headings}");
    }
    let unheaded =
        inspect("2024-01-15,10,11,9,10.5,500 / 2024-01-16,10.5,12,10,11,900 / 2024-01-17,11,11.5,10,10.2,700", &[]);
    assert_eq!((names(&unheaded), &unheaded["series"][0]["column"]), (vec!["x"], &value!("Column 5")));
    assert_mentions(failure(&daily("Volume,Prev Close", "5,6.5 7,8.5"), &[]), &["no column of prices", "\"Volume\""]);
}

#[test]
fn names_that_are_also_words_of_the_trade_stay_series() {
    for headings in
        ["LOW,OPEN,HD", "High Yield,Europe Value,Europe Min Vol", "Stock,Fund,Index", "Asset 1,Asset 2,7203"]
    {
        let report = inspect(&daily(headings, "10.5,20.5,30.5 10.6,20.1,30.9"), &[]);
        assert_eq!(names(&report).join(","), headings);
    }
}

#[test]
fn the_kind_is_judged_and_stated() {
    let cases = [
        ("A", "0.01 -0.02 0.015 -0.005", "return", 0.01, "returns as fractions"),
        ("A", "0.5 0.9 0.1 0.7 -0.3 1.1 0.2 0.8 0.4 1.2 0.1 0.6", "return", 0.005, "returns in per cent"),
        ("A", "1 -2 1.5 -0.5", "return", 0.01, "returns in per cent"),
        ("A", "1% −2% 1.5% 0", "return", 0.01, "returns in per cent"),
        ("Return", "0.01 0.02 0.03", "return", 0.01, "returns as fractions"),
        ("Return", "1.01 0.98 1.02 0.99", "return", 0.01, "gross returns"),
        ("Log return", "0.1 -0.02 0.01", "return", 0.105_170_918_075_647_6, "log returns"),
        ("A", "1200 (850) 430 -2000", "pnl", 1200.0, "profit and loss"),
        ("P&L", "1 2 3", "pnl", 1.0, "profit and loss"),
        ("Loss", "4 -1 3", "pnl", -4.0, "money lost"),
        ("WTI", "18 -37 10", "price", 18.0, "−37 on 2024-01-16"),
    ];
    for (heading, values, kind, first, note) in cases {
        let report = inspect(&daily(heading, values), &[]);
        assert_eq!(report["series"][0]["kind"], kind, "{values}");
        assert_near(&report["series"][0]["first"]["value"], first, 1e-15);
        assert_mentions(notes(&report), &[note]);
    }
    assert_eq!(notes(&inspect(&daily("A", "10 10.5 10.2"), &[])), "");
}

#[test]
fn intraday_returns_compound_and_intraday_profits_add_up() {
    let rows = "Time,A / 2024-01-15 10:00,0.1 / 2024-01-15 16:00,0.2 / 2024-01-16 16:00,-0.1";
    assert_near(&inspect(rows, &[("kind", "return")])["series"][0]["first"]["value"], 0.32, 1e-15);
    let report = inspect(rows, &[("kind", "pnl")]);
    assert_near(&report["series"][0]["first"]["value"], 0.3, 1e-15);
    assert_mentions(notes(&report), &["line 3", "daily totals"]);
}

#[test]
fn a_true_ambiguity_is_a_question_whose_answers_work() {
    let cases = [
        (
            "Date,A / 01/02/2024,10 / 02/02/2024,11 / 03/02/2024,12",
            "date",
            [value!("2024-02-01"), value!("2024-01-02")],
        ),
        ("Date;A / 2024-01-15;1.234 / 2024-01-16;1.241", "value", [value!(1.234), value!(1234.0)]),
        ("Date\tA / 2024-01-15\t1,234 / 2024-01-16\t1,241", "value", [value!(1234.0), value!(1.234)]),
    ];
    for (text, field, answers) in cases {
        let error = failure(text, &[]);
        assert_eq!(error.line, Some(2));
        let answer = |offer: &tailgauge::internal::Offer| {
            inspect(text, &[(&offer.key, &offer.value)])["series"][0]["first"][field].take()
        };
        assert_eq!(error.offers.iter().map(answer).collect::<Vec<_>>(), answers);
    }
}

#[test]
fn the_rest_of_the_file_settles_what_one_cell_cannot() {
    let first = |text: &str| inspect(text, &[])["series"][0]["first"].take();
    assert_eq!(first("Date;Close;Change / 2024-01-15;1.234;0,5% / 2024-01-16;1.241;0,6%")["value"], 1234.0);
    assert_eq!(first("Date;Close / 2024-01-15;1.002 / 2024-01-16;998")["value"], 1002.0);
    assert_eq!(first("Date,A / 01/11/2023,10 / 01/12/2023,11 / 01/01/2024,12 / 01/02/2024,11")["date"], "2023-11-01");
    assert_eq!(first("Date,A / 12/29/39,10 / 01/02/40,11 / 01/03/40,12")["date"], "1939-12-29");
    let monthly = inspect("Month,A / 202311,10 / 202312,11 / 202401,12", &[]);
    assert_eq!(
        (&monthly["series"][0]["frequency"], &monthly["series"][0]["first"]["date"]),
        (&value!("monthly"), &value!("2023-11-30"))
    );
}

#[test]
fn doubtful_data_is_reported_with_its_line_and_left_as_it_is() {
    let cases: [(String, usize, &[&str]); 10] = [
        (daily("A", "400 404 101 102"), 4, &["line 4", "2024-01-17", "4-for-1 split"]),
        (daily("A", "9 10 10 10 10 10 11"), 7, &["line 3", "stays at 10 for 5 rows", "2024-01-16"]),
        (daily("A", "10 0 5"), 3, &["line 3", "is 0 on 2024-01-16"]),
        (daily("A", "10 11 1O.5 #DIV/0! 12"), 3, &["line 4", "\"1O.5\" is not a number", "line 5"]),
        (daily("A", "10 N/A 11"), 2, &["line 3", "no value on 2024-01-16"]),
        (daily("A", "1.5 -99.99 -0.5 -1.2"), 3, &["line 3", "mark for a missing value"]),
        (daily("A", "10 11 12") + "\n2024-03-01,12", 4, &["line 5", "44 days, from 2024-01-17 to 2024-03-01"]),
        (daily("A", "10 11 12") + "\n2024-01-17,13", 3, &["line 5", "two values on 2024-01-17, 12 (line 4) and 13"]),
        (daily("A", "10 11") + "\n2024-02-30,13\n2024-01-18,12", 3, &["line 4", "\"2024-02-30\" is not a date"]),
        (daily("A", "990 1,002.5 995"), 2, &["line 3", "3 cells where 2 are expected"]),
    ];
    for (text, count, parts) in cases {
        let report = inspect(&text, &[]);
        assert_eq!(report["series"][0]["count"], count, "{text}");
        assert_mentions(notes(&report), parts);
    }
}

#[test]
fn notes_on_many_series_are_counted_rather_than_listed() {
    let headings: Vec<String> = (0..50).map(|number| format!("S{number}")).collect();
    let rows = ["10", "0", "10"].map(|price| [price; 50].join(","));
    let report = inspect(&daily(&headings.join(","), &rows.join(" ")), &[]);
    assert_eq!(report["notes"].as_array().unwrap().len(), 7);
    assert_mentions(notes(&report), &["44 more notes about prices at or below zero, for S6"]);
}

#[test]
fn blank_cells_change_nothing() {
    let returns: Vec<String> = (0..20).map(|day| (f64::from(day * 7 % 11 - 5) / 500.0).to_string()).collect();
    let values = |gap: &str| {
        load("x.csv", format!("A\n{}", returns.join(gap)).as_bytes(), &[]).unwrap().dataset.series()[0].values.clone()
    };
    assert_eq!(values("\n").len(), 20);
    for gap in ["\n\n", "\n\"\"\n", "\nNA\n"] {
        assert_eq!(values(gap), values("\n"));
    }
}

#[test]
fn files_stamped_at_different_hours_share_their_dates() {
    let dates = |time: &str| {
        let text = format!("Date,Close\n2024-01-15 {time},10\n2024-01-16 {time},11");
        load("x.csv", text.as_bytes(), &[]).unwrap().dataset.series()[0].dates.clone()
    };
    for time in ["00:00:00-04:00", "04:00:00Z", "23:30:00-05:00"] {
        let found: Vec<String> = dates(time).unwrap().iter().map(ToString::to_string).collect();
        assert_eq!(found, ["2024-01-15", "2024-01-16"], "{time}");
    }
}

#[test]
fn each_override_takes_effect() {
    let first = |text: &str, key, value| inspect(text, &[(key, value)])["series"][0]["first"]["value"].take();
    let bars = daily("Open,Close", "9,10 10,11");
    assert_eq!((first(&bars, "column", "open"), first(&bars, "column", "2")), (value!(9.0), value!(9.0)));
    assert_eq!(names(&inspect(&bars, &[("column", "all")])), ["Open", "Close"]);
    assert_mentions(failure(&bars, &[("column", "Clse")]), &["Did you mean \"Close\"?"]);
    assert_eq!(first(&bars, "kind", "percent"), 0.1);
    assert_eq!(first("100,5 / 103,7", "delimiter", "comma"), 100.0);
    assert_eq!(names(&inspect("7203;6758 / 10;20 / 11;21", &[("header-row", "1")])), ["7203", "6758"]);
    let greek = load("x.csv", b"\xc1,\xc2\n1.5,2.5\n1.6,2.4", &[("encoding", "windows-1253")]).unwrap();
    assert_eq!(greek.dataset.names(), ["Α", "Β"]);
    let report = json(&format!("inspect {FIXTURES}/sheet-each.xlsx --sheet bolt"));
    assert_eq!(names(&report), ["BOLT"]);
}

#[test]
fn what_is_no_history_is_refused_with_the_cause() {
    let cases: [(&[u8], &str); 13] = [
        (b"", "is empty"),
        (b",,,symbol,8-0,2\n2024-2,,,,0,,,2\n2-6,,,,1", "one date of data"),
        (b"\xef\xbb\xbf \r\n,,\r\n", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "a picture"),
        (b"Date,Close\n", "only one row"),
        (b"Date,Close\n2024-01-15,10\n", "only one row"),
        (b"Dear reader,\nthere are no prices here.\n", "No column of numbers"),
        (b"{\"Note\": \"Too many requests today\"}", "JSON with no rows in it that says \"Too many"),
        (b"[{\"close\": 1},\n{\"clo", "line 2: The JSON is damaged or cut short"),
        (b"PK\x03\x04 cut short", "cannot be opened"),
        (b"Date,Close\nJan 15,10\nJan 16,11\n", "line 2: The date \"Jan 15\" has no year"),
        (b"Date,Close\nsoon,10\nlater,11\n", "line 2: \"soon\" cannot be read as a date"),
        (b"Date,Close\n13/01/2024,10\n01/14/2024,11\n", "line 3: \"01/14/2024\" is not a date with the day first"),
    ];
    for (bytes, cause) in cases {
        assert_mentions(refusal(&format!("inspect {}", file("bad.csv", bytes))), &["bad.csv", cause]);
    }
}

#[test]
fn a_lone_cell_of_delimiters_is_refused() {
    assert_mentions(refusal(&format!("inspect {}", file("x.xls", "<table><tr><td>,"))), &["x.xls", "only one row"]);
}

#[test]
fn the_limits_are_refused_with_their_figures() {
    assert!(check_size("x.csv", 256 << 20).is_ok());
    assert_mentions(check_size("x.csv", (256 << 20) + 1).unwrap_err(), &["257 MB", "256 MB"]);
    let long = |count: usize| {
        (0..count).map(|name| format!("2024-01-15,S{name},1\n2024-01-16,S{name},1\n")).collect::<String>()
    };
    assert_eq!(names(&inspect(&long(5000), &[])).len(), 5000);
    assert_mentions(failure(&long(5001), &[]), &["5,000 series"]);

    // Gzip members can be joined, which makes a bomb from one packed megabyte.
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(&vec![b'1'; 1 << 20]).unwrap();
    assert_mentions(load("x.gz", &packer.finish().unwrap().repeat(257), &[]).err().unwrap(), &["Unpacked", "256 MB"]);
    let repeated = "<?xml?><table><table-row number-rows-repeated='1000000'><table-cell number-columns-repeated='16000' value='1'/>";
    assert_mentions(failure(repeated, &[]), &["25 million"]);
}

#[test]
fn the_data_view_shows_how_the_file_was_understood() {
    let output = run(&format!("inspect {FIXTURES}/gbk.csv"));
    let parts =
        ["2 series from 1 file", "GBK", "semicolons", "from 收盘价", "names from 代码", "4: values", "daily prices"];
    assert_mentions(String::from_utf8(output.stdout).unwrap(), &parts);
}
