//! Any bytes as a dropped file: a history, a list of holdings, or a refusal, but never a panic.
#![no_main]

use tailgauge::internal::{DataFile, Role, Session, Settings, data_sections, identify};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    drop(identify("file", bytes));
    let file = DataFile {
        name: "file".to_owned(),
        bytes: bytes.to_vec().into(),
        overrides: Settings::new(),
        role: Role::History,
    };
    let mut session = Session::default();
    if session.set_files(vec![file]).is_ok() {
        data_sections(&session, &Default::default());
        for series in session.series() {
            assert!(series.values.len() >= 2 && series.values.iter().all(|value| value.is_finite()));
            let dates = series.dates.as_deref();
            assert!(dates.is_none_or(|dates| dates.len() == series.values.len() && dates.is_sorted_by(|a, b| a < b)));
        }
    }
});
