//! Any bytes as dropped files: histories, holdings, forecasts or a refusal, but never a panic.
#![no_main]

use tailgauge::internal::{
    Audience, BacktestReport, DataFile, Identity, Inputs, Role, Session, Settings, data_sections, identify,
    read_positions,
};

/// Parts the bytes into two files, so that one may continue the other.
const BREAK: &[u8] = b"\n==\n";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let role = if identify("file", bytes) == Ok(Identity::Forecasts) { Role::Forecasts } else { Role::History };
    drop(read_positions("file", bytes, &Settings::new()));
    let parts = match bytes.windows(BREAK.len()).position(|window| window == BREAK) {
        Some(at) => vec![&bytes[..at], &bytes[at + BREAK.len()..]],
        None => vec![bytes],
    };
    let file = |(part, name): (&&[u8], &str)| DataFile {
        name: name.to_owned(),
        bytes: part.to_vec().into(),
        overrides: Settings::new(),
        role,
    };
    let mut session = Session::default();
    if session.set_files(parts.iter().zip(["file", "file 2"]).map(file).collect()).is_ok() {
        let inputs = Inputs { settings: Settings::from([("tests".into(), "coverage".into())]), ..Inputs::default() };
        data_sections(&session.dataset, &inputs, Audience::Page);
        drop(session.assemble(&inputs.parse_holdings()));
        if role == Role::Forecasts {
            drop(BacktestReport::new(&session, &inputs, &[], &[]));
        }
        for series in session.dataset.series() {
            assert!(series.values.len() >= 2 && series.values.iter().all(|value| value.is_finite()));
            assert!(series.extremes.as_ref().is_none_or(|extremes| extremes.len() == series.values.len()));
            let dates = series.dates.as_deref();
            assert!(dates.is_none_or(|dates| dates.len() == series.values.len() && dates.is_sorted_by(|a, b| a < b)));
        }
    }
});
