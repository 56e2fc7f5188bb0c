//! Workbooks of the working, recalculated by LibreOffice, against the engine's own figures.

use std::{
    io::{Cursor, Read, Write},
    path::{Path, PathBuf},
    process::Command,
};

use calamine::{Data, DataType, Reader, Xlsx};
use serde_json::Value;
use zip::{ZipArchive, ZipWriter, write::SimpleFileOptions};

use crate::support::*;

const TYPED: &str = "name,price,volatility,A,B\nA,50,2%,1,0.3\nB,20,1%,0.3,1\n";

/// Returns the workbook of a command, and what the command itself gives.
fn written(arguments: &str) -> (Vec<u8>, Value) {
    let path = file("working.xlsx", "");
    let result = var(&format!("{arguments} --workbook {path}"));
    (std::fs::read(path).unwrap(), result)
}

/// Returns the workbook as if a person had typed `new` over the one cell of that sheet, counted from 1, that holds `old`.
fn retyped(workbook: &[u8], sheet: usize, old: &str, new: &str) -> Vec<u8> {
    let (mut parts, mut changed) =
        (ZipArchive::new(Cursor::new(workbook)).unwrap(), ZipWriter::new(Cursor::new(vec![])));
    for index in 0..parts.len() {
        let (mut part, mut text) = (parts.by_index(index).unwrap(), String::new());
        part.read_to_string(&mut text).unwrap();
        let name = part.enclosed_name().unwrap().to_str().unwrap().to_owned();
        if name.ends_with(&format!("/sheet{sheet}.xml")) {
            let [old, new] = [old, new].map(|number| format!("<v>{number}</v>"));
            assert_eq!(text.matches(&old).count(), 1);
            text = text.replace(&old, &new);
        }
        changed.start_file(name, SimpleFileOptions::default()).unwrap();
        changed.write_all(text.as_bytes()).unwrap();
    }
    changed.finish().unwrap().into_inner()
}

struct Recalculated(Xlsx<std::io::BufReader<std::fs::File>>);

impl Recalculated {
    /// Recalculates them all in one start of the program, which is slow.
    fn all<'a>(workbooks: impl Iterator<Item = &'a Vec<u8>>) -> Vec<Self> {
        let folder = std::path::absolute(Path::new(&file("empty", "")).parent().unwrap()).unwrap();
        let names: Vec<PathBuf> = workbooks
            .enumerate()
            .map(|(index, bytes)| {
                std::fs::write(folder.join(format!("{index}.xlsx")), bytes).unwrap();
                format!("{index}.xlsx").into()
            })
            .collect();
        let profile = format!("-env:UserInstallation=file://{}/profile", folder.display()).replace(' ', "%20");
        let mut command = Command::new("soffice");
        command.current_dir(&folder).args([&profile, "--headless", "--convert-to", "xlsx", "--outdir", "done"]);
        assert!(command.args(&names).output().expect("LibreOffice is not installed").status.success());
        names.iter().map(|name| Self(calamine::open_workbook(folder.join("done").join(name)).unwrap())).collect()
    }

    fn named(&mut self, name: &str) -> f64 {
        let (_, place) = self.0.defined_names().iter().find(|(own, _)| own == name).unwrap();
        let row: u32 = place.strip_prefix("Working!$B$").unwrap().parse().unwrap();
        let cell = self.0.worksheet_range("Working").unwrap().get_value((row - 1, 1)).cloned();
        cell.as_ref().and_then(Data::as_f64).unwrap_or_else(|| panic!("{name} is {cell:?}"))
    }

    fn cells(&mut self) -> Vec<Data> {
        self.0.worksheets().iter().flat_map(|(_, sheet)| sheet.used_cells().map(|cell| cell.2.clone())).collect()
    }

    fn says_that_only_the_last_step_is_live(&mut self) -> bool {
        let working = self.0.worksheet_range("Working").unwrap();
        working
            .used_cells()
            .filter_map(|cell| cell.2.get_string())
            .any(|text| text.contains("Only the last step is live"))
    }

    /// Says how it differs from the engine's result, if it does.
    fn fault(&mut self, wanted: &Value) -> Option<String> {
        if let Some(error) = self.cells().iter().find(|cell| cell.is_error()) {
            return Some(format!("a cell is {error}"));
        }
        [("ValueAtRisk", "var"), ("ExpectedShortfall", "es")].into_iter().find_map(|(name, field)| {
            let (wanted, found) = (wanted[field].as_f64()?, self.named(name));
            ((found / wanted - 1.0).abs() > 1e-6).then(|| format!("{name} is {found}, and not {wanted}"))
        })
    }
}

fn assert_all_agree(cases: &[(String, Vec<u8>, Value)]) -> Vec<Recalculated> {
    let mut sheets = Recalculated::all(cases.iter().map(|(_, bytes, _)| bytes));
    let fault = |(sheet, (label, _, wanted)): (&mut Recalculated, &(String, _, _))| {
        Some(format!("{label}: {}", sheet.fault(wanted)?))
    };
    let faults: Vec<String> = sheets.iter_mut().zip(cases).filter_map(fault).collect();
    assert!(faults.is_empty(), "{faults:#?}");
    sheets
}

fn case(arguments: String) -> (String, Vec<u8>, Value) {
    let (bytes, result) = written(&arguments);
    (arguments, bytes, result)
}

#[test]
#[ignore = "needs LibreOffice"]
fn live_formulas_lead_from_the_prices_to_the_engines_figures() {
    let (short, typed) = (format!("{STOCK_BOOK} --window 250 --set from=2021-11-01"), file("typed.csv", TYPED));
    let of_the_book = [
        "historical",
        "historical --set quantile=excel --confidence 97.5%",
        "historical --set quantile=lower --set basis=change --set side=short",
        "historical --set basis=log --set mean=zero --horizon 10",
        "age-weighted",
        "volatility-weighted",
        "volatility-weighted --horizon 5",
        "normal",
        "normal --set mean=sample --horizon 10",
        "student-t",
        "student-t --set dof=4 --confidence 95%",
        "ewma",
        "adaptive",
        "adaptive --horizon 10 --confidence 95%",
    ];
    let others = [
        format!("{STOCKS} --window 250 --method lognormal --horizon 10"),
        "samples/tech-stocks.csv --window 300 --method adaptive".to_owned(),
        format!("--assumptions {typed} --hold A=100 --hold B=-300 --method normal --horizon 10"),
    ];
    let commands = of_the_book.iter().map(|method| format!("{short} --method {method}")).chain(others);
    let cases: Vec<_> = commands.map(case).collect();
    for (sheet, (label, ..)) in assert_all_agree(&cases).iter_mut().zip(&cases) {
        assert!(!sheet.says_that_only_the_last_step_is_live(), "{label}");
        assert!(sheet.0.sheet_names().iter().any(|name| name == "Prices" || name == "Assets"), "{label}");
    }
}

#[test]
#[ignore = "needs LibreOffice"]
fn the_answer_follows_a_changed_holding_and_confidence() {
    let changed = |method: &str| {
        let command =
            |units: u32| format!("{STOCKS} --window 250 --hold AAPL={units} --hold JPM=150 --method {method}");
        let (bytes, _) = written(&format!("{} --confidence 0.96", command(200)));
        let bytes = retyped(&retyped(&bytes, 2, "200", "900"), 1, "0.96", "0.975");
        (method.to_owned(), bytes, var(&format!("{} --confidence 0.975", command(900))))
    };
    let methods =
        ["historical", "age-weighted", "volatility-weighted", "normal", "lognormal", "student-t --set dof=5", "ewma"];
    assert_all_agree(&methods.map(changed));
}

#[test]
#[ignore = "needs LibreOffice"]
fn other_methods_and_books_keep_the_last_step_live_and_say_so() {
    let options =
        file("options.csv", "name,units,type,underlying,strike,expiry,volatility\nC,-9,call,AAPL,130,2023-06-16,30%");
    let methods =
        ["filtered", "garch", "evt", "caviar", "monte-carlo --set paths=2000", "historical --set quantile=kernel"];
    let mut cases: Vec<_> = methods.map(|method| case(format!("{STOCK_BOOK} --window 500 --method {method}"))).into();
    cases.extend(
        ["historical", "adaptive"].map(|method| case(format!("{STOCKS} --positions {options} --method {method}"))),
    );
    for sheet in &mut assert_all_agree(&cases) {
        assert!(sheet.says_that_only_the_last_step_is_live());
    }
}

#[test]
#[ignore = "needs LibreOffice"]
fn the_backtest_and_excels_percentile_agree_and_names_stay_text() {
    let prices =
        file("prices.csv", dated_table(&[("=1+1", &stock_prices(1)[..700]), ("JPM", &stock_prices(2)[..700])]));
    let book = format!("{prices} --window 250 --method");
    let mut sheet = assert_all_agree(&[case(format!("{book} historical"))]).remove(0);
    assert_near(&var(&format!("{book} historical --set quantile=excel"))["var"], sheet.named("PercentileResult"), 1e-6);
    for (method, name) in [("historical", "HistoricalViolations"), ("normal", "NormalViolations")] {
        assert_near(
            &json(&format!("backtest {book} {method} --days 250"))["results"][0]["violations"],
            sheet.named(name),
            0.0,
        );
    }
    assert!(sheet.cells().contains(&Data::String("=1+1".to_owned())));
}
