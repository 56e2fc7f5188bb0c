//! The stated limits, checked before the work that they guard.

use super::Series;
use crate::basics::{Error, Result, format};

/// Bytes in one file, also once unpacked.
pub const MAX_BYTES: u64 = 256 * 1024 * 1024;
pub const MAX_SERIES: usize = 5_000;
pub const MAX_VALUES: usize = 25_000_000;

/// Refuses a file by its length alone, so that it need not be loaded.
pub fn check_size(name: &str, length: u64) -> Result<()> {
    if length <= MAX_BYTES {
        return Ok(());
    }
    let megabytes = format::fixed((length as f64 / 1_048_576.0).ceil(), 0);
    let message =
        format!("The file is {megabytes} MB and the limit is 256 MB. Keep only the columns and dates needed.");
    Err(Error::new(message).in_file(name))
}

/// Checks the limits on series and values, for one file or several together.
pub fn check_totals<'a>(series: impl IntoIterator<Item = &'a Series>) -> Result<()> {
    let (count, values) =
        series.into_iter().fold((0, 0), |(count, values), one| (count + 1, values + one.values.len()));
    check_series(count).and(check_values(values))
}

pub(super) fn check_series(count: usize) -> Result<()> {
    if count <= MAX_SERIES {
        return Ok(());
    }
    let limit = format::count(MAX_SERIES);
    Err(Error::new(format!("There are more than {limit} series, which is the limit. Keep only those that you hold.")))
}

pub(super) fn check_values(count: usize) -> Result<()> {
    if count <= MAX_VALUES {
        return Ok(());
    }
    Err(Error::new("There are more than 25 million values, which is the limit. Keep only the series and dates needed."))
}

pub(super) fn too_large_unpacked() -> Error {
    Error::new("Unpacked, the file is larger than the limit of 256 MB. Keep only the columns and dates needed.")
}
