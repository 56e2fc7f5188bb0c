//! The stated limits, checked before the work that they guard.

use crate::{
    basics::{Error, Result, format},
    market::Series,
};

/// The most bytes in one file, also once unpacked.
pub const MAX_BYTES: u64 = 256 * 1024 * 1024;
pub const MAX_SERIES: usize = 5_000;
pub const MAX_VALUES: usize = 25_000_000;
/// The most cells in one table, which also holds dates, names, gaps and columns that are not read.
const MAX_CELLS: usize = 4 * MAX_VALUES;

/// Refuses a file by its length alone, so that it need not be loaded.
pub fn check_size(name: &str, length: u64) -> Result<()> {
    if length <= MAX_BYTES {
        return Ok(());
    }
    let megabytes = format::fixed((length as f64 / 1_048_576.0).ceil(), 0);
    let message =
        format!("The file is {megabytes} MB and the limit is 256 MB. Keep only the columns and dates needed.");
    Err(Error::file(message).in_file(name))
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
    Err(Error::file(format!("There are more than {limit} series, which is the limit. Keep only those that you hold.")))
}

pub(super) fn check_values(count: usize) -> Result<()> {
    if count <= MAX_VALUES {
        return Ok(());
    }
    Err(Error::file(
        "There are more than 25 million values, which is the limit. Keep only the series and dates needed.",
    ))
}

pub(super) fn check_cells(count: usize) -> Result<()> {
    if count <= MAX_CELLS { Ok(()) } else { Err(too_many_cells()) }
}

fn too_many_cells() -> Error {
    Error::file(
        "The table spans more cells than the limit of 25 million values allows, counting the empty ones. \
         Keep only the columns and dates needed.",
    )
}

/// What one file may still grow to as it is unpacked.
pub(super) struct Budget {
    bytes: u64,
    text: u64,
    cells: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self { bytes: MAX_BYTES, text: MAX_BYTES, cells: MAX_VALUES + MAX_VALUES / 4 }
    }
}

impl Budget {
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    pub fn take_bytes(&mut self, count: u64) -> Result<()> {
        self.bytes = self.bytes.checked_sub(count).ok_or_else(too_large_unpacked)?;
        Ok(())
    }

    pub fn take_cells(&mut self, count: usize, text: usize) -> Result<()> {
        self.cells = self.cells.checked_sub(count).ok_or_else(too_many_cells)?;
        self.text = self.text.checked_sub(text as u64).ok_or_else(too_large_unpacked)?;
        Ok(())
    }
}

pub(super) fn too_large_unpacked() -> Error {
    Error::file("Unpacked, the file is larger than the limit of 256 MB. Keep only the columns and dates needed.")
}
