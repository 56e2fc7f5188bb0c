//! Errors, which stop a result, and notes, which qualify one.

use std::fmt;

use crate::basics;

/// The reason why there is no result. Displayed, it gives the place, the cause and the remedy.
///
/// Its words may change between releases, so decide by its [`kind`](Self::kind).
#[doc = example!(
    r#"let error = model.risk(&prices, &Portfolio::new().units("ACNE", 1.0), level).unwrap_err();"#
    r#"assert!(error.to_string().ends_with("Did you mean \"ACME\"?"));"#
)]
#[derive(Clone, Debug)]
pub struct Error(pub(super) basics::Error);

/// What is at fault in an [`Error`].
#[doc = example!(r#"assert_eq!(Prices::read("empty.csv", b"").unwrap_err().kind(), ErrorKind::File);"#)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file cannot be read.
    File,
    /// An argument or a setting is unknown or out of its range.
    Setting,
    /// A holding has no prices, or its size is no finite number.
    Holding,
    /// The prices or the forecasts are invalid, too few, or unsuitable for what was asked.
    Data,
    /// The method cannot be fitted or applied.
    Model,
}

impl Error {
    /// Returns what is at fault.
    #[doc = example!("assert_eq!(model.window(500).risk(&prices, &portfolio, level).unwrap_err().kind(), ErrorKind::Data);")]
    pub fn kind(&self) -> ErrorKind {
        match self.0.kind {
            basics::ErrorKind::File | basics::ErrorKind::System => ErrorKind::File,
            basics::ErrorKind::Setting => ErrorKind::Setting,
            basics::ErrorKind::Holding | basics::ErrorKind::NoVolatility => ErrorKind::Holding,
            basics::ErrorKind::Data => ErrorKind::Data,
            basics::ErrorKind::Model => ErrorKind::Model,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl std::error::Error for Error {}

/// Something that a person should know about a result. Displayed, it is one or more sentences.
#[doc = example!(
    "let risk = model.risk(&prices, &portfolio, level)?;"
    r#"assert!(risk.notes()[0].to_string().starts_with("The window holds only 4 returns"));"#
)]
#[derive(Clone, Debug)]
pub struct Note(pub(super) basics::Note);

impl Note {
    /// Tells whether the result may be wrong or misleading because of it. Other notes describe what was done.
    #[doc = example!("assert!(model.risk(&prices, &portfolio, level)?.notes().iter().any(Note::is_warning));")]
    pub fn is_warning(&self) -> bool {
        self.0.is_warning()
    }
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
