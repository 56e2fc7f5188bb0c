//! The yield curves among the loaded files, and the tenors that price a holding.

use super::rows::{Gap, Need, Shelf};
use crate::import::stem;
use crate::{
    basics::suggestion,
    market::{Series, SeriesRole, yields},
};

/// A tenor with less than this share of the longest one's dates would cut every holding's history.
const LEAST_SHARE: f64 = 0.98;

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

impl Shelf<'_> {
    /// The curve of that name or, for an empty name, the only one.
    pub(super) fn curve(&self, name: &str) -> Result<CurveFile, Gap> {
        let is_meant = |curve: &&CurveFile| match name {
            "" => self.role(curve.tenors[0].1) == SeriesRole::Yield,
            _ => [name, stem(name)].iter().any(|name| curve.name.eq_ignore_ascii_case(name)),
        };
        let mut meant = self.curves.iter().filter(is_meant);
        let first = meant.next().filter(|first| meant.all(|other| other.tenors == first.tenors));
        let Some(mut curve) = first.cloned() else {
            let remedy = match self.curves {
                [] => "Load a file whose columns are tenors, such as 3M, 2Y and 10Y.".to_owned(),
                curves => suggestion(name, curves.iter().map(|curve| curve.name.as_str())),
            };
            let cause = if name.is_empty() {
                "It names no curve.".to_owned()
            } else {
                format!("There is no curve \"{name}\".")
            };
            return Err(Gap::new(Need::Mending, format!("{cause} {remedy}")));
        };
        let most = curve.tenors.iter().map(|(_, series)| self.returns(*series)).max().unwrap_or(0);
        let is_sparse = |(_, series): &mut (f64, usize)| (self.returns(*series) as f64) < LEAST_SHARE * most as f64;
        curve.left_out.extend(curve.tenors.extract_if(.., is_sparse).map(|(_, series)| series));
        Ok(curve)
    }
}
