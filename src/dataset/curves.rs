//! The yield curves among the loaded files.

use crate::{
    import::stem,
    market::{Series, yields},
};

/// A yield curve: a file whose columns are tenors.
#[derive(Clone, Debug)]
pub struct CurveFile {
    /// The file's name, without its extension.
    pub name: String,
    /// The tenors in years, shortest first, each with the index of its series.
    pub tenors: Vec<(f64, usize)>,
    /// The series of tenors that are not used.
    pub left_out: Vec<usize>,
}

impl CurveFile {
    /// Makes a curve from a file's series, each with its index in the dataset, if they have two tenors or more.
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
