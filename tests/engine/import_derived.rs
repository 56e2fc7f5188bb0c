//! Derived columns and side tables never change the VaR of a clean file, and real funds are all kept.

use proptest::{prelude::*, test_runner::RngSeed};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tailgauge::internal::{DataFile, Identity, Inputs, Role, Session, Settings, identify};

use crate::support::{STOCKS, stock_prices};

type Column = (String, Vec<String>);
/// Its heading, its decimals, and its value on a row from its source and all the prices.
type Formula = (&'static str, usize, fn(&[f64], &[Vec<f64>], usize) -> f64);

const NAMES: [&str; 5] = ["AAPL", "JPM", "JNJ", "WMT", "XOM"];

fn at(values: &[f64], row: usize, back: usize) -> f64 {
    row.checked_sub(back).map_or(f64::NAN, |row| values[row])
}

fn simple(prices: &[f64], row: usize) -> f64 {
    prices[row] / at(prices, row, 1) - 1.0
}

fn mean_return(all: &[Vec<f64>], row: usize) -> f64 {
    all.iter().map(|prices| simple(prices, row)).sum::<f64>() / all.len() as f64
}

const FORMULAS: [Formula; 17] = [
    ("Log", 5, |own, _, row| own[row].ln()),
    ("Return", 6, |own, _, row| simple(own, row)),
    ("Log return", 2, |own, _, row| 100.0 * simple(own, row).ln_1p()),
    ("Gross", 6, |own, _, row| 1.0 + simple(own, row)),
    ("Change", 3, |own, _, row| own[row] - at(own, row, 1)),
    ("Rebased", 2, |own, _, row| 100.0 * own[row] / own[0]),
    ("Cumulative", 4, |own, _, row| own[row] / own[0] - 1.0),
    ("Running total", 4, |own, _, row| 100.0 + 100.0 * (1..=row).map(|row| simple(own, row)).sum::<f64>()),
    ("MA5", 3, |own, _, row| (0..5).map(|back| at(own, row, back)).sum::<f64>() / 5.0),
    ("MA20", 2, |own, _, row| (0..20).map(|back| at(own, row, back)).sum::<f64>() / 20.0),
    ("EMA", 4, |own, _, row| own[..=row].iter().fold(own[0], |mean, price| 0.8 * mean + 0.2 * price)),
    ("Sigma", 6, |own, _, row| {
        (1..=row).fold(1e-4, |mean: f64, row| 0.94 * mean + 0.06 * simple(own, row).powi(2)).sqrt()
    }),
    ("Lag", 3, |own, _, row| at(own, row, 1)),
    ("Drawdown", 4, |own, _, row| own[row] / own[..=row].iter().copied().fold(0.0, f64::max) - 1.0),
    ("Portfolio", 2, |_, all, row| all.iter().zip(1..).map(|(prices, lots)| f64::from(10 * lots) * prices[row]).sum()),
    ("Portfolio return", 6, |_, all, row| mean_return(all, row)),
    ("Wealth", 2, |_, all, row| 1e4 * (1..=row).map(|row| 1.0 + mean_return(all, row)).product::<f64>()),
];

fn column(heading: &str, decimals: usize, values: impl Iterator<Item = f64>) -> Column {
    (
        heading.to_owned(),
        values.map(|value| if value.is_nan() { String::new() } else { format!("{value:.decimals$}") }).collect(),
    )
}

fn side_table(kind: usize, top: usize) -> Vec<Column> {
    let tables: [&[&str]; 5] = [
        &[
            "|Mean|St Dev|Variance|Min|Max",
            "AAPL|0.0004|0.0182|0.00033|-0.061|0.072",
            "JPM|0.0003|0.0151|0.00023|-0.05|0.06",
        ],
        &[
            "Bin|-0.06|-0.05|-0.04|-0.03|-0.02|-0.01|0|0.01|0.02|0.03|0.04|0.05|0.06",
            "Frequency|1|1|2|4|9|21|30|24|11|5|2|1|1",
        ],
        &["Ticker|AAPL|JPM|XOM", "Weight|0.5|0.3|0.2"],
        &["Year|2013|2014|2015|2016", "Average|17.2|21.9|27.5|24.6"],
        &["Date|2013-04-17|2013-01-24|2013-02-04", "Worst|-0.055|-0.123|-0.025"],
    ];
    let parse = |text: &&str| {
        let mut cells = std::iter::repeat_n("", top).chain(text.split('|')).map(str::to_owned);
        (cells.next().unwrap(), cells.collect())
    };
    [(String::new(), Vec::new())].into_iter().chain(tables[kind].iter().map(parse)).collect()
}

fn text(columns: &[Column]) -> String {
    let line = |row: Option<usize>| {
        let cell =
            |(heading, cells): &Column| row.map_or(heading.clone(), |row| cells.get(row).cloned().unwrap_or_default());
        columns.iter().map(cell).collect::<Vec<_>>().join(",") + "\n"
    };
    std::iter::once(None).chain((0..columns[0].1.len()).map(Some)).map(line).collect()
}

fn dates(start: usize, length: usize) -> Column {
    let sample = std::fs::read_to_string(STOCKS).unwrap();
    ("Date".to_owned(), sample.lines().skip(1 + start).take(length).map(|line| line[..10].to_owned()).collect())
}

/// The VaR, the length of the window and the number of holdings, with nothing set but the method.
fn answer(text: &str) -> (f64, Option<usize>, usize) {
    assert_eq!(identify("x.csv", text.as_bytes()), Ok(Identity::History));
    let mut session = Session::default();
    let file = DataFile {
        name: "x.csv".into(),
        bytes: text.as_bytes().to_vec().into(),
        overrides: Settings::new(),
        role: Role::History,
    };
    session.set_files(vec![file]).unwrap();
    let inputs = Inputs { settings: Settings::from([("bootstrap".into(), "0".into())]), ..Inputs::default() };
    let report = tailgauge::internal::RiskReport::new(&session, &inputs, &["normal".to_owned()], &[], false).unwrap();
    (report.results[0].var.unwrap(), report.window, inputs.parse_holdings().in_force(&session.dataset).len())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(13), cases: 200, max_shrink_iters: 60, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn derived_columns_and_side_tables_never_change_the_var(
        stocks in prop::sample::subsequence(vec![0_usize, 1, 2, 3, 4], 1..=4),
        (start, length) in (0..2000_usize, 60..300_usize),
        added in prop::collection::vec((0..FORMULAS.len(), 0..4_usize, any::<bool>()), 0..5),
        side in prop::option::of((0..5_usize, 0..4_usize)),
        (is_of_returns, is_newest_first) in (prop::bool::weighted(0.25), any::<bool>()),
    ) {
        let prices: Vec<Vec<f64>> = stocks.iter().map(|stock| stock_prices(stock + 1)[start..start + length].to_vec()).collect();
        let mut columns = vec![dates(start, length)];
        for (stock, prices) in stocks.iter().zip(&prices) {
            let value = |row| if is_of_returns { simple(prices, row) } else { prices[row] };
            columns.push(column(NAMES[*stock], if is_of_returns { 6 } else { 3 }, (0..length).map(value)));
        }
        let clean = answer(&text(&columns));
        for (place, &(formula, source, is_told)) in added.iter().enumerate() {
            let ((word, decimals, value), source) = (FORMULAS[formula], source % stocks.len());
            // These are made from prices, which a table of returns does not have.
            if is_of_returns && ["MA5", "MA20", "EMA", "Drawdown"].contains(&word) {
                continue;
            }
            // A heading need not give anything away.
            let heading = if is_told { format!("{} {word}", NAMES[stocks[source]]) } else { format!("Extra {}", place + 1) };
            columns.push(column(&heading, decimals, (0..length).map(|row| value(&prices[source], &prices, row))));
        }
        columns.iter_mut().filter(|_| is_newest_first).for_each(|(_, cells)| cells.reverse());
        columns.extend(side.iter().flat_map(|&(kind, top)| side_table(kind, top)));
        let worked = text(&columns);
        prop_assert_eq!(answer(&worked), clean, "{}", &worked[..600]);
        prop_assert_eq!(clean.2, stocks.len());
    }

    #[test]
    fn funds_that_track_each_other_are_all_held(
        (start, length) in (0..2000_usize, 60..400_usize),
        tracking_error in 2e-4..2e-3,
        level in 40.0..400.0,
        (has_tickers, is_of_returns) in any::<(bool, bool)>(),
        seed in any::<u64>(),
    ) {
        let (index, mut random) = (stock_prices(3), Xoshiro256PlusPlus::seed_from_u64(seed));
        let mut columns = vec![dates(start, length)];
        for name in if has_tickers { ["SPY", "IVV", "VOO"] } else { ["Fund A", "Fund B", "Fund C"] } {
            let mut price: f64 = level;
            let next = |row: usize| {
                let change = simple(&index, start + row + 1) + tracking_error * random.sample::<f64, _>(rand_distr::StandardNormal);
                price *= 1.0 + change;
                if is_of_returns { 100.0 * change } else { price }
            };
            columns.push(column(name, 2, (0..length).map(next)));
        }
        prop_assert_eq!(answer(&text(&columns)).2, 3);
    }
}

#[test]
fn a_young_listing_is_no_side_table() {
    let (old, young) = (stock_prices(1), stock_prices(2));
    let late = (0..200).map(|row| if row < 150 { f64::NAN } else { young[row] });
    let mut columns = vec![dates(0, 200), column("AAPL", 3, old[..200].iter().copied()), column("JPM", 3, late)];
    for _ in 0..2 {
        let (_, window, held) = answer(&text(&columns));
        assert_eq!((window, held), (Some(49), 2));
        columns.iter_mut().for_each(|(_, cells)| cells.reverse());
    }
}

#[test]
fn a_column_of_nothing_but_losses_is_not_held_beside_returns() {
    let (prices, other) = (stock_prices(1), stock_prices(2));
    let returns = column("AAPL", 6, (0..200).map(|row| simple(&prices, row)));
    let losses = column("Extra", 2, (0..200).map(|row| -1e4 * simple(&other, row).abs()));
    assert_eq!(answer(&text(&[dates(0, 200), returns, losses])).2, 1);
}
