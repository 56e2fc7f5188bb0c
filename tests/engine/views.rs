//! The page's views as the engine writes them, with the jobs done by a second session as a worker would.

use tailgauge::internal::{Block, DataFile, Extent, Inputs, Role, Section, Session, View, frame, show};

use crate::support::*;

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

fn session(contents: impl AsRef<[u8]>) -> Session {
    let file = DataFile {
        name: "prices.csv".into(),
        bytes: contents.as_ref().to_vec().into(),
        overrides: Default::default(),
        role: Role::History,
    };
    let mut session = Session::default();
    session.set_files(vec![file]).unwrap();
    session
}

fn settled(main: &Session, worker: &Session, inputs: &Inputs, view: View) -> tailgauge::internal::Result<Vec<Section>> {
    for _ in 0..6 {
        let shown = show(main, inputs, view, Extent::Whole)?;
        if shown.jobs.is_empty() {
            return Ok(shown.sections);
        }
        shown.jobs.iter().for_each(|job| main.accept(job, &worker.work(job)));
    }
    panic!("{view:?} never settles");
}

/// Everything that a person can read in `blocks`.
fn text(blocks: &[Block]) -> String {
    let of = |block: &Block| match block {
        Block::Lead(text) | Block::Text(_, text) | Block::Remark(_, text, _) => text.to_string(),
        Block::Figures(figures) => {
            figures.iter().map(|figure| format!("{} {} ", figure.cell.text, figure.detail)).collect()
        }
        Block::Table(table) => {
            let cells = || table.rows.iter().flatten();
            assert!(cells().all(|cell| cell.hint.as_deref() != Some("Being worked out")), "{} is pending", table.title);
            cells().map(|cell| format!("{} ", cell.text)).collect()
        }
        Block::Fold(_, blocks) => text(blocks),
        Block::Formula(math) => format!("{math:?}"),
        Block::Problem(error) => error.to_string(),
        Block::Pending(_) | Block::Withheld => panic!("a settled view has a pending part"),
        Block::Chart(_) | Block::Controls(_) | Block::Actions(_) => String::new(),
    };
    blocks.iter().map(of).collect::<Vec<_>>().join(" ")
}

fn assert_readable(sections: &[Section]) {
    let all: String = sections.iter().map(|section| text(&section.blocks)).collect();
    assert!(all.len() > 50 && !all.contains("NaN") && !all.split_whitespace().any(|word| word == "inf"), "{all}");
}

fn with(mut inputs: Inputs, changes: &[(&str, &str)]) -> Inputs {
    changes.iter().for_each(|(key, value)| inputs.set(key, value).unwrap());
    inputs
}

#[test]
fn every_view_of_every_sample_settles_and_reads_cleanly() {
    let samples: Vec<serde_json::Value> =
        serde_json::from_slice(&std::fs::read("samples/samples.json").unwrap()).unwrap();
    for sample in samples {
        let file = |name: &serde_json::Value| {
            let name = name.as_str().unwrap().to_owned();
            let bytes = std::fs::read(format!("samples/{name}")).unwrap().into();
            DataFile { name, bytes, overrides: Default::default(), role: Role::History }
        };
        let [mut main, mut worker] = [(); 2].map(|()| Session::default());
        for session in [&mut main, &mut worker] {
            session.set_files(sample["files"].as_array().unwrap().iter().map(file).collect()).unwrap();
        }
        let from = if sample["id"] == "desk" { "2011-09-01" } else { "2021-06-01" };
        let inputs = with(
            serde_json::from_value(sample["inputs"].clone()).unwrap(),
            &[("from", from), ("paths", "500"), ("bootstrap", "20")],
        );
        assert_eq!(frame(&main, &inputs).valuations.len(), inputs.holdings.len());
        for view in VIEWS {
            assert_readable(&settled(&main, &worker, &inputs, view).unwrap());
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
        let (main, worker) = (session(&table), session(&table));
        for view in VIEWS {
            match settled(&main, &worker, &with(Inputs::default(), &[("paths", "200")]), view) {
                Ok(sections) => assert_readable(&sections),
                Err(error) => assert!(view != View::Risk && error.message.len() > 30, "{view:?}: {error}"),
            }
        }
    }
}

#[test]
fn a_job_for_other_files_is_not_answered() {
    let prices = stock_prices(1);
    let [main, stale] = [100, 101].map(|length| session(dated_table(&[("Close", &prices[..length])])));
    let job = show(&main, &Inputs::default(), View::Risk, Extent::Whole).unwrap().jobs.remove(0);
    main.accept(&job, &stale.work(&job));
    assert_eq!(show(&main, &Inputs::default(), View::Risk, Extent::Whole).unwrap().jobs[0], job);
}

fn text_of(table: &str, view: View) -> String {
    let sections = settled(&session(table), &session(table), &Inputs::default(), view).unwrap();
    sections.iter().map(|section| text(&section.blocks)).collect()
}

#[test]
fn a_price_below_one_keeps_its_digits_beside_large_values() {
    let (dear, other) = (stock_prices(1), stock_prices(2));
    let cheap: Vec<f64> = other[..300].iter().map(|price| 0.2371 * price / other[299]).collect();
    assert_mentions(
        text_of(&dated_table(&[("DEAR", &dear[..300]), ("PENNY", &cheap)]), View::Portfolio),
        &["0.2371 50,000"],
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
    assert_mentions(text_of(&table, View::Stress), &["NEW shortens the history", "200 earlier values"]);
}

#[test]
fn with_many_series_the_methods_that_filter_each_are_tested_last() {
    let prices: Vec<Vec<f64>> = (1..=5).map(stock_prices).collect();
    let names: Vec<String> = (0..100).map(|index| format!("S{index}")).collect();
    let column = |index: usize| (names[index].as_str(), &prices[index % 5][100 * (index / 5)..][..300]);
    let main = session(dated_table(&(0..100).map(column).collect::<Vec<_>>()));
    let jobs = show(&main, &with(Inputs::default(), &[("window", "250")]), View::Backtest, Extent::Whole).unwrap().jobs;
    let place =
        |method: &str| jobs.iter().position(|job| format!("{job:?}").contains(&format!("\\\"{method}\\\""))).unwrap();
    assert_eq!((place("adaptive"), place("historical"), place("filtered")), (0, 1, jobs.len() - 3));
}

#[test]
fn a_brief_view_lacks_only_the_table_of_surprises() {
    let main = session(dated_table(&[("Close", &stock_prices(1)[..300])]));
    let [mut whole, mut brief] = [Extent::Whole, Extent::Brief]
        .map(|extent| show(&main, &Inputs::default(), View::Risk, extent).unwrap().sections);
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
    let answer = |session: &Session, inputs: &Inputs| {
        (show(session, inputs, View::Risk, Extent::Brief).map(|shown| shown.sections), frame(session, inputs))
    };
    let (used, mut inputs) = (session(&table), Inputs::default());
    let mut last = answer(&used, &inputs);
    let resized = r#"[["A",{"units":10}],["LOST",{"units":5}]]"#;
    for change in [
        ("value", "5000"),
        ("side", "short"),
        ("role.B", "benchmark"),
        ("resample", "weekly"),
        ("window", "40"),
        ("resize", resized),
        ("unmatched", "refuse"),
        ("unmatched", "skip"),
        ("home-currency", "EUR"),
    ] {
        inputs = with(inputs, &[change]);
        let now = answer(&used, &inputs);
        assert!(now == answer(&session(&table), &inputs) && now != last, "{change:?}");
        last = now;
    }
}
