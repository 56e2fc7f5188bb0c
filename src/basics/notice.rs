//! What the engine tells a person: errors that stop a result, and notes that qualify one.

use std::fmt;

use serde::{Deserialize, Serialize, Serializer};

/// The result of anything that can fail for a reason the user can act on.
pub type Result<T> = std::result::Result<T, Error>;

/// Why there is no result. Displayed, it names the place, the cause and the remedy.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[error("{}{message}", Place(file, line))]
#[non_exhaustive]
pub struct Error {
    #[doc(hidden)]
    pub file: Option<String>,
    #[doc(hidden)]
    pub line: Option<usize>,
    #[doc(hidden)]
    pub message: String,
    #[doc(hidden)]
    pub offers: Vec<Offer>,
}

/// A remedy that is one setting away: a button on the page, `--set` on the command line.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Offer {
    pub label: String,
    pub key: String,
    pub value: String,
}

#[doc(hidden)]
impl Error {
    /// `message` is whole sentences: the cause, then the remedy.
    pub fn new(message: impl Into<String>) -> Self {
        Self { file: None, line: None, message: message.into(), offers: Vec::new() }
    }

    #[must_use]
    pub fn in_file(mut self, file: &str) -> Self {
        self.file.get_or_insert_with(|| file.to_owned());
        self
    }

    #[must_use]
    pub fn at_line(mut self, line: usize) -> Self {
        self.line = Some(line);
        self
    }

    #[must_use]
    pub fn offer(mut self, label: impl Into<String>, key: &str, value: impl Into<String>) -> Self {
        self.offers.push(Offer { label: label.into(), key: key.to_owned(), value: value.into() });
        self
    }
}

/// Something a person should know about a result.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Note {
    /// The result may be wrong or misleading because of it.
    pub is_warning: bool,
    pub file: Option<String>,
    pub line: Option<usize>,
    /// The series it concerns, so that it can be left out where that series is not in use.
    pub series: Option<String>,
    pub message: String,
}

impl Note {
    pub fn info(message: impl Into<String>) -> Self {
        Self { is_warning: false, file: None, line: None, series: None, message: message.into() }
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self { is_warning: true, ..Self::info(message) }
    }

    #[must_use]
    pub fn in_file(mut self, file: &str) -> Self {
        self.file.get_or_insert_with(|| file.to_owned());
        self
    }

    #[must_use]
    pub fn at_line(mut self, line: usize) -> Self {
        self.line = Some(line);
        self
    }

    #[must_use]
    pub fn about(mut self, series: &str) -> Self {
        self.series = Some(series.to_owned());
        self
    }

    /// For `serialize_with`: in a JSON report a note is its sentence.
    pub fn as_sentences<S: Serializer>(notes: &[Self], serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_seq(notes.iter().map(ToString::to_string))
    }
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", Place(&self.file, &self.line), self.message)
    }
}

struct Place<'a>(&'a Option<String>, &'a Option<usize>);

impl fmt::Display for Place<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.0, self.1) {
            (Some(file), Some(line)) => write!(formatter, "{file}, line {line}: "),
            (Some(file), None) => write!(formatter, "{file}: "),
            (None, Some(line)) => write!(formatter, "Line {line}: "),
            (None, None) => Ok(()),
        }
    }
}

/// The remedy for a name that matches nothing: the nearest one, or else the first few there are.
pub fn suggestion<'a>(wanted: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    const LISTED: usize = 12;
    let known: Vec<&str> = known.into_iter().collect();
    let wanted = wanted.to_lowercase();
    let nearest = known
        .iter()
        .map(|name| (strsim::jaro_winkler(&wanted, &name.to_lowercase()), name))
        .filter(|(likeness, _)| *likeness > 0.75)
        .max_by(|left, right| left.0.total_cmp(&right.0));
    match nearest {
        Some((_, name)) => format!("Did you mean \"{name}\"?"),
        None if known.len() > LISTED => {
            format!("Choose from {} and {} more.", known[..LISTED].join(", "), known.len() - LISTED)
        }
        None => format!("Choose from {}.", known.join(", ")),
    }
}
