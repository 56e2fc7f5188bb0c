//! Highs and lows, in every layout that has them.

use tailgauge::internal::{DataFile, Role, Session, Settings};

fn ranges(bytes: &[u8], resample: &str) -> Option<Vec<f64>> {
    let mut session = Session::default();
    let file =
        DataFile { name: "x".into(), bytes: bytes.to_vec().into(), overrides: Settings::new(), role: Role::History };
    session.set_files(vec![file]).unwrap();
    let mut inputs = tailgauge::internal::Inputs::default();
    inputs.set("resample", resample).unwrap();
    let market = session.assemble(&inputs.parse_holdings()).unwrap().market.clone();
    market.factors[0].ranges.clone()
}

#[track_caller]
fn assert_ratios(text: &str, resample: &str, wanted: &[f64]) {
    let found = ranges(text.as_bytes(), resample).unwrap_or_else(|| panic!("no ranges in {text}"));
    assert_eq!(found.len(), wanted.len());
    assert!(found.iter().zip(wanted).all(|(found, wanted)| (found - wanted.ln()).abs() < 1e-12), "{found:?} in {text}");
}

#[test]
fn every_layout_gives_the_same_ranges() {
    let layouts = [
        "Date,Open,High,Low,Close|D,O,H,L,C",
        "|D,O,H,L,C,5000",
        "Datum,Laatste,Hoog,Laag|D,C,H,L",
        "Date,Ticker,High,Low,Close|D,AAA,H,L,C|D,BBB,9.5,1.5,5.5",
        "Date,AAA.High,BBB.High,AAA.Low,BBB.Low,AAA.Close,BBB.Close|D,H,9.5,L,1.5,C,5.5",
        "Price,Close,Close,High,High,Low,Low\nTicker,AAA,BBB,AAA,BBB,AAA,BBB|D,C,5.5,H,9.5,L,1.5",
        "Date,Ticker,Field,Value|D,AAA,Low,L|D,AAA,Close,C|D,BBB,High,9.5|D,AAA,High,H|D,BBB,Close,5.5",
        "Time,High,Low,Close|D 10:00,H,O,O|D 16:00,C,L,C",
    ];
    let days = [
        ["2024-01-15", "10", "11", "9", "10.5"],
        ["2024-01-16", "10.5", "12", "10", "11"],
        ["2024-01-17", "11", "11.5", "10", "10.2"],
    ];
    for layout in layouts {
        let (headings, rows) = layout.split_once('|').unwrap();
        let mut text = headings.to_owned();
        for (day, row) in days.iter().flat_map(|day| rows.split('|').map(move |row| (day, row))) {
            let fill = |cell: &str| match ["D", "O", "H", "L", "C"].iter().position(|letter| *letter == cell) {
                Some(place) => day[place].to_owned(),
                None => cell.replace("D ", &format!("{} ", day[0])),
            };
            text += &format!("\n{}", row.split(',').map(fill).collect::<Vec<_>>().join(","));
        }
        assert_ratios(&text, "none", &[1.2, 1.15]);
    }
    assert_eq!(ranges(b"Date,LOW,HIGH,HD\n2024-01-15,9,3,5\n2024-01-16,8,4,6\n2024-01-17,9,3,5", "none"), None);
}

#[test]
fn a_split_within_a_week_does_not_widen_its_range() {
    let text = "Date,High,Low,Close,Adj Close\n2024-01-12,21,19,20,10\n2024-01-15,24,19,20,10\n\
        2024-01-16,11,8,10,10\n2024-01-17,11,9,10,10\n2024-01-22,11,10,10.5,10.5";
    assert_ratios(text, "weekly", &[1.5, 1.1]);
}

#[test]
#[ignore = "needs the reference data"]
fn the_exports_with_highs_and_lows_give_plausible_ranges() {
    let without = ["coingecko", "ecb", "fred", "french", "googlefinance"];
    for entry in std::fs::read_dir("../shared/data/exports").unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        let found = ranges(&std::fs::read(entry.path()).unwrap(), "none");
        assert_eq!(found.is_none(), without.iter().any(|start| name.starts_with(start)), "{name}");
        let Some(found) = found else { continue };
        let usual = found.iter().filter(|range| (0.0..0.3).contains(*range)).count();
        assert!(usual * 100 >= found.len() * 95, "{name}");
    }
}
