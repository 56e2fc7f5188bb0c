//! The yield curves among the loaded files.

use crate::{
    import::stem,
    market::{Series, yields},
};

/// A file whose columns are tenors.
#[derive(Clone, Debug)]
pub struct CurveFile {
    /// Without its extension.
    pub name: String,
    /// In years, rising, each with its series.
    pub tenors: Vec<(f64, usize)>,
    /// The series of tenors that are not used.
    pub left_out: Vec<usize>,
}

impl CurveFile {
    /// From the file's series, each with its index in the session.
    pub fn new<'a>(file: &str, series: impl Iterator<Item = (usize, &'a Series)>) -> Option<Self> {
        let tenor = |series: &Series| yields::tenor(&series.column).or_else(|| yields::tenor(&series.name));
        let mut tenors: Vec<(f64, usize)> =
            series.filter_map(|(index, series)| Some((tenor(series)?, index))).collect();
        tenors.sort_by(|left, right| left.0.total_cmp(&right.0));
        let left_out = tenors.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| pair[1].1).collect();
        tenors.dedup_by_key(|(years, _)| *years);
        (tenors.len() > 1).then(|| Self { name: stem(file).to_owned(), tenors, left_out })
    }
}
