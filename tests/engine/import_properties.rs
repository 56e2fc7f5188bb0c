//! No bytes make the reader panic, and whatever it reads keeps the promises of a series.

use proptest::{prelude::*, sample::Index, test_runner::RngSeed};
use tailgauge::internal::{DataFile, Role, Session, Settings, data_sections, identify, read_positions};

const PIECES: [&str; 34] = [
    ",",
    ";",
    "\t",
    " ",
    "\n",
    "\r",
    "\"",
    "-",
    ".",
    "%",
    "0",
    "1",
    "1e308",
    "-99.99",
    "1,234",
    "Date",
    "Close",
    "Ticker",
    "Return",
    "name",
    "weight",
    "2024-01-15",
    "01/02/03",
    "202401",
    "12:30",
    "Jan",
    "年",
    "N/A",
    "<table><tr><td>",
    "\u{301}",
    "[{\"",
    "\":",
    "<!--",
    "VaR",
];
const OVERRIDES: [(&str, &str); 9] = [
    ("header-row", "0"),
    ("header-row", "2"),
    ("delimiter", "space"),
    ("decimal", "comma"),
    ("date-order", "ymd"),
    ("column", "all"),
    ("kind", "log-return"),
    ("encoding", "utf-16le"),
    ("sheet", "1"),
];

fn check(bytes: &[u8], choice: usize) {
    let overrides: Settings =
        OVERRIDES.get(choice).map(|&(key, value)| (key.to_owned(), value.to_owned())).into_iter().collect();
    drop(identify("x", bytes));
    if let Ok(positions) = read_positions("x", bytes, &overrides) {
        assert!(!positions.is_empty() && positions.iter().all(|position| !position.name.is_empty()));
    }
    let mut session = Session::default();
    if let Err(error) = session.set_files(vec![DataFile {
        name: "x".to_owned(),
        bytes: bytes.to_vec().into(),
        overrides,
        role: Role::History,
    }]) {
        return assert_eq!(error.file.as_deref(), Some("x"));
    }
    assert_eq!(data_sections(&session.dataset, &Default::default(), tailgauge::internal::Audience::Page).len(), 2);
    for series in session.dataset.series() {
        assert!(series.values.len() >= 2 && series.values.iter().all(|value| value.is_finite()));
        let dates = series.dates.as_deref();
        assert!(
            dates.is_none_or(|dates| dates.len() == series.values.len() && dates.is_sorted_by(|one, next| one < next))
        );
    }
}

fn fixtures() -> Vec<Vec<u8>> {
    let folder = std::fs::read_dir("tests/fixtures/import").unwrap();
    let mut files: Vec<Vec<u8>> = folder.filter_map(|entry| std::fs::read(entry.unwrap().path()).ok()).collect();
    let shapes = std::fs::read_to_string("tests/fixtures/import/shapes.txt").unwrap();
    files.extend(shapes.split("== ").filter_map(|shape| Some(shape.split_once('\n')?.1.into())));
    files.sort();
    files
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), cases: 1000, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn random_bytes(bytes in prop::collection::vec(any::<u8>(), 0..200), choice in 0..30_usize) {
        check(&bytes, choice);
    }

    #[test]
    fn random_pieces_of_tables(pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 0..60), choice in 0..30_usize) {
        check(pieces.concat().as_bytes(), choice);
    }

    #[test]
    fn damaged_fixtures(
        mut bytes in prop::sample::select(fixtures()),
        edits in prop::collection::vec((any::<Index>(), 0..12_usize, prop::sample::select(&PIECES[..]), any::<Option<u8>>()), 1..5),
        choice in 0..30_usize,
    ) {
        for (place, length, piece, byte) in edits {
            let start = place.index(bytes.len());
            match byte {
                Some(byte) => bytes[start] = byte,
                None => drop(bytes.splice(start..bytes.len().min(start + length), piece.bytes())),
            }
        }
        check(&bytes, choice);
    }
}
