//! The page's views as the engine writes them.

use serde_json::Value;

use crate::{
    document::{self, assert_readable, cell, table},
    page::{Block, Extent, Page, View},
    support::*,
};

const VIEWS: [View; 9] = [
    View::Risk,
    View::Compare,
    View::Backtest,
    View::Portfolio,
    View::Stress,
    View::Diagnostics,
    View::Data,
    View::Learn,
    View::Report,
];

#[test]
fn every_view_of_every_sample_settles_and_reads_cleanly() {
    let samples: Vec<Value> = serde_json::from_slice(&std::fs::read("samples/samples.json").unwrap()).unwrap();
    for sample in samples {
        let path = |name: &Value| format!("samples/{}", name.as_str().unwrap());
        let from = if sample["id"] == "desk" { "2011-09-01" } else { "2021-06-01" };
        let page = Page::open(&items(&sample["files"]).iter().map(path).collect::<Vec<_>>())
            .with_inputs(&sample["inputs"])
            .with(&[("from", from), ("paths", "500"), ("bootstrap", "20")]);
        assert_eq!(page.frame().valuations.len(), items(&sample["inputs"]["holdings"]).len());
        for view in VIEWS {
            assert_readable(&page.settled(view).unwrap());
        }
    }
}

#[test]
fn degenerate_data_gives_every_view_or_a_reason() {
    let prices = stock_prices(1);
    let tables = [
        dated_table(&[("Close", &prices[..3])]),
        dated_table(&[("Close", &[5.0; 300])]),
        dated_table(&[("A", &prices[..45]), ("B", &prices[..45])]),
    ];
    for table in tables {
        let page = Page::of(&table).with(&[("paths", "200")]);
        for view in VIEWS {
            match page.settled(view) {
                Ok(sections) => assert_readable(&sections),
                Err(message) => assert!(view != View::Risk && message.len() > 30, "{view:?}: {message}"),
            }
        }
    }
}

#[test]
fn a_job_for_other_files_is_not_answered() {
    let [page, stale] = [100, 101].map(|length| Page::of(&dated_table(&[("Close", &stock_prices(1)[..length])])));
    let jobs = page.jobs(View::Risk);
    page.run_on(&stale, &jobs);
    assert!(page.jobs(View::Risk) == jobs);
    page.run_on(&page, &jobs);
    assert!(!page.jobs(View::Risk).contains(&jobs[0]));
}

#[test]
fn a_price_below_one_keeps_its_digits_beside_large_values() {
    let (dear, other) = (stock_prices(1), stock_prices(2));
    let cheap: Vec<f64> = other[..300].iter().map(|price| 0.2371 * price / other[299]).collect();
    let view = Page::of(&dated_table(&[("DEAR", &dear[..300]), ("PENNY", &cheap)])).settled(View::Portfolio).unwrap();
    assert_eq!(
        ["Price", "Value"].map(|heading| cell(table(&view, "Holdings"), "PENNY", heading).0),
        ["0.2371", "50,000"]
    );
}

#[test]
fn the_stress_tab_names_a_series_that_shortens_the_history() {
    let table = dated_table(&[("OLD", &stock_prices(1)[..600]), ("NEW", &stock_prices(2)[..600])]);
    let blanked = |(index, row): (usize, &str)| match row.rsplit_once(',') {
        Some((start, _)) if (1..=200).contains(&index) => format!("{start},\n"),
        _ => format!("{row}\n"),
    };
    let table: String = table.lines().enumerate().map(blanked).collect();
    let view = Page::of(&table).settled(View::Stress).unwrap();
    assert_mentions(document::text(&view), &["NEW shortens the history", "200 earlier values"]);
}

#[test]
fn a_brief_view_lacks_only_the_table_of_surprises() {
    let page = Page::of(&dated_table(&[("Close", &stock_prices(1)[..300])]));
    let [mut whole, mut brief] = [Extent::Whole, Extent::Brief].map(|extent| page.view(View::Risk, extent).unwrap());
    fn take_surprises(blocks: &mut [Block]) -> Option<Vec<Block>> {
        blocks.iter_mut().find_map(|block| match block {
            Block::Fold(title, inner) if title == "Every surprise" => Some(std::mem::take(inner)),
            Block::Fold(_, inner) => take_surprises(inner),
            _ => None,
        })
    }
    assert!(
        matches!(&take_surprises(&mut whole[0].blocks).unwrap()[..], [_, Block::Table(table)] if table.rows.len() == 299)
    );
    assert_eq!(take_surprises(&mut brief[0].blocks).unwrap(), [Block::Withheld]);
    assert_eq!(whole, brief);
}

#[test]
fn what_a_session_was_asked_before_changes_no_answer() {
    let table = dated_table(&[("A", &stock_prices(1)[..300]), ("B", &stock_prices(2)[..300])]);
    let changes = [
        ("value", "5000"),
        ("side", "short"),
        ("role.B", "benchmark"),
        ("resample", "weekly"),
        ("window", "40"),
        ("resize", r#"[["A",{"units":10}],["LOST",{"units":5}]]"#),
        ("unmatched", "refuse"),
        ("unmatched", "skip"),
        ("home-currency", "EUR"),
    ];
    let answer = |page: &Page| (page.view(View::Risk, Extent::Brief), page.frame());
    let mut used = Page::of(&table);
    let mut last = answer(&used);
    for (index, change) in changes.into_iter().enumerate() {
        used = used.with(&[change]);
        let now = answer(&used);
        assert!(now == answer(&Page::of(&table).with(&changes[..=index])) && now != last, "{change:?}");
        last = now;
    }
}
