//! Price histories, given as numbers or read from a file.

use std::{fmt, sync::Arc};

use super::message::{Error, Note};
use crate::{
    basics::{self, Date, Settings},
    dataset::Dataset,
    import::{self, Reading},
    market::Series,
};

/// The price histories of one or more assets.
#[doc = example!(r#"let (prices, _) = Prices::read("acme.csv", b"Date,Close\n2024-01-08,100\n2024-01-09,90\n2024-01-10,99")?;"# "assert_eq!(prices.names().count(), 1);")]
#[derive(Clone)]
pub struct Prices(Reading);

impl Prices {
    /// Takes dates written as `YYYY-MM-DD`, oldest first, and each asset's name with its price on every date.
    /// Nothing is guessed or repaired.
    ///
    /// # Errors
    ///
    /// It refuses dates that do not rise, fewer than two dates, no asset, an empty or repeated name, a wrong
    /// number of prices, and a price that is no finite number.
    #[doc = example!(
        r#"let dates = ["2024-01-08", "2024-01-09"];"#
        r#"assert!(Prices::new(dates, [("AAPL", [185.56, 185.14]), ("XOM", [100.92, 99.67])]).is_ok());"#
        r#"assert!(Prices::new(dates, [("AAPL", [185.56, f64::NAN])]).is_err());"#
    )]
    pub fn new(
        dates: impl IntoIterator<Item = impl AsRef<str>>,
        assets: impl IntoIterator<Item = (impl Into<String>, impl Into<Vec<f64>>)>,
    ) -> Result<Self, Error> {
        let refusal = |message: String| Error(basics::Error::data(message));
        let date = |text: &str| {
            Date::from_iso(text).ok_or_else(|| refusal(format!("\"{text}\" is no date. Write it as YYYY-MM-DD.")))
        };
        let dates: Arc<[Date]> = dates.into_iter().map(|text| date(text.as_ref())).collect::<Result<_, _>>()?;
        if let Some([earlier, later]) = dates.array_windows().find(|[earlier, later]| earlier >= later) {
            return Err(refusal(format!("{later} follows {earlier}. Give each date once, the oldest first.")));
        }
        let mut series: Vec<Series> = Vec::new();
        for (name, values) in assets {
            let (name, values): (String, Vec<f64>) = (name.into(), values.into());
            if name.trim().is_empty() || series.iter().any(|other| other.name == name) {
                return Err(refusal(format!("An asset cannot be named \"{name}\". Give each a name of its own.")));
            } else if values.len() != dates.len() {
                return Err(refusal(format!(
                    "{name} has {} prices for {} dates. Give one for each date.",
                    values.len(),
                    dates.len()
                )));
            } else if let Some((date, value)) = dates.iter().zip(&values).find(|(_, value)| !value.is_finite()) {
                return Err(refusal(format!(
                    "The price of {name} on {date} is {value}. Give a finite number, or leave that date out."
                )));
            }
            series.push(Series {
                column: name.clone(),
                name,
                dates: Some(dates.clone()),
                values: values.into(),
                ..Series::default()
            });
        }
        if series.is_empty() || dates.len() < 2 {
            return Err(refusal(
                "There is no history. Give at least one asset, with prices on two dates or more.".to_owned(),
            ));
        }
        Ok(Self(Reading { series, ..Reading::default() }))
    }

    /// Reads a CSV file, a spreadsheet or any other file of prices or returns that the page takes. The notes say
    /// what was assumed, left out or found doubtful. A lone series with no ticker takes the file's `name`.
    ///
    /// # Errors
    ///
    /// It refuses a file that holds no history, or whose dates or numbers could be read in two ways.
    #[doc = example!(
        r#"let (prices, notes) = Prices::read("export.csv", b"Datum;SAP;BMW\n15.01.2024;146,5;95,8\n16.01.2024;147,1;94,9")?;"#
        r#"assert!(prices.names().eq(["SAP", "BMW"]));"#
    )]
    pub fn read(name: &str, bytes: &[u8]) -> Result<(Self, Vec<Note>), Error> {
        let prices = Self(import::read(name, bytes, &Settings::new()).map_err(Error)?);
        prices.dataset().map_err(|error| Error(error.in_file(name)))?;
        let notes = prices.0.notes.iter().cloned().map(Note).collect();
        Ok((prices, notes))
    }

    /// Returns the names by which a [`Portfolio`](crate::Portfolio) can hold the series.
    #[doc = example!(r#"assert!(prices.names().eq(["ACME"]));"#)]
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.series.iter().map(|series| series.name.as_str())
    }

    pub(super) fn dataset(&self) -> basics::Result<Dataset> {
        Dataset::of_reading(self.0.clone())
    }
}

impl fmt::Debug for Prices {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Prices").field(&self.names().collect::<Vec<_>>()).finish()
    }
}
