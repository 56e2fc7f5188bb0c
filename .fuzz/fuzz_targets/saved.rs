//! Any bytes as a saved analysis. What opens must load without a panic and survive another save.
#![no_main]

use tailgauge::internal::{Session, saved};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok((files, inputs)) = saved::open("analysis.json", bytes) else { return };
    let again = saved::write(files.iter(), &inputs).and_then(|bytes| saved::open("analysis.json", &bytes));
    assert_eq!(again, Ok((files.clone(), inputs)));
    drop(Session::default().set_files(files));
});
