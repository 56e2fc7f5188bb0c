//! Runs the command on files, and compares numbers.

use std::{
    path::Path,
    process::{Command, Output},
    sync::atomic::{AtomicUsize, Ordering},
};

use serde_json::Value;

pub const STOCKS: &str = "samples/us-stocks.csv";
/// The long-short book of `scripts/reference/risk.py`.
pub const STOCK_BOOK: &str =
    "samples/us-stocks.csv --hold AAPL=200 --hold JPM=150 --hold JNJ=-100 --hold WMT=120 --hold XOM=200";
pub const FOUR_STOCKS: &str = "../shared/data/studies/four-stocks-2017-2021.csv --window 500 \
    --hold GOOGL=1000 --hold MSFT=10000 --hold AAPL=20000 --hold INTC=50000";

/// Runs the command. Arguments are split at spaces, and paths start from the package's folder.
pub fn run(arguments: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_tailgauge")).args(arguments.split_whitespace()).output().unwrap()
}

/// Returns what a command prints. It must succeed.
pub fn printed(arguments: &str) -> String {
    let output = run(arguments);
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

pub fn json(arguments: &str) -> Value {
    serde_json::from_str(&printed(&format!("{arguments} --json"))).unwrap()
}

/// Returns the first row of `tailgauge var`, with no interval.
pub fn var(arguments: &str) -> Value {
    json(&format!("var {arguments} --set bootstrap=0"))["results"][0].take()
}

/// Returns the one message of a command that must end with status 2.
pub fn refusal(arguments: &str) -> String {
    let output = run(arguments);
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(
        (output.status.code(), output.stdout.len(), message.lines().count()),
        (Some(2), 0, 1),
        "{arguments}: {message}"
    );
    message
}

/// Writes a scratch file and returns its path, relative where it can be so that it holds no spaces.
pub fn file(name: &str, contents: impl AsRef<[u8]>) -> String {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!(
        "{}-{}",
        std::process::id(),
        NEXT.fetch_add(1, Ordering::Relaxed)
    ));
    std::fs::create_dir_all(&folder).unwrap();
    let path = folder.join(name);
    std::fs::write(&path, contents).unwrap();
    path.strip_prefix(env!("CARGO_MANIFEST_DIR")).unwrap_or(&path).to_str().unwrap().to_owned()
}

/// Returns a table on the dates of the stock sample.
pub fn dated_table(columns: &[(&str, &[f64])]) -> String {
    let sample = std::fs::read_to_string(STOCKS).unwrap();
    let line = |(row, line): (usize, &str)| {
        let cell =
            |(name, values): &(&str, &[f64])| if row == 0 { (*name).to_owned() } else { values[row - 1].to_string() };
        format!("{},{}\n", line.split(',').next().unwrap(), columns.iter().map(cell).collect::<Vec<_>>().join(","))
    };
    sample.lines().take(columns[0].1.len() + 1).enumerate().map(line).collect()
}

/// Returns one column of the stock sample, counting from 1.
pub fn stock_prices(column: usize) -> Vec<f64> {
    let sample = std::fs::read_to_string(STOCKS).unwrap();
    sample.lines().skip(1).map(|line| line.split(',').nth(column).unwrap().parse().unwrap()).collect()
}

pub fn expected(name: &str) -> Value {
    serde_json::from_slice(&std::fs::read(format!("tests/expected/{name}.json")).unwrap()).unwrap()
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

/// Returns the items of a list. It must have some, so that a loop over them asserts something.
#[track_caller]
pub fn items(list: &Value) -> &[Value] {
    list.as_array().filter(|items| !items.is_empty()).unwrap_or_else(|| panic!("{list} has no items"))
}

#[track_caller]
pub fn assert_near(found: &Value, wanted: f64, tolerance: f64) {
    assert!((number(found) - wanted).abs() <= tolerance, "{found} is not within {tolerance} of {wanted}");
}

#[track_caller]
pub fn assert_relative(found: &Value, wanted: &Value, tolerance: f64) {
    assert_near(found, number(wanted), tolerance * number(wanted).abs());
}

#[track_caller]
pub fn assert_mentions(text: impl ToString, parts: &[&str]) {
    let text = text.to_string();
    assert!(parts.iter().all(|part| text.contains(part)), "{text} lacks one of {parts:?}");
}
