//! Errors: why there is no result, and what a person can do about it.

use std::{
    fmt,
    ops::{Deref, DerefMut},
};

use serde::{Deserialize, Serialize};

use super::{Text, text};

/// The result of anything that can fail for a reason the user can act on.
pub type Result<T> = std::result::Result<T, Error>;

/// The reason why there is no result. Displayed, it names the place, the cause and the remedy.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Error(Box<Fault>);

/// The contents of an [`Error`]. They are boxed, so that a `Result` is cheap to pass up.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fault {
    pub kind: ErrorKind,
    pub file: Option<String>,
    pub line: Option<usize>,
    /// The cause and then the remedy, in whole sentences.
    pub message: Text,
    /// A sentence that lists the names to choose from. It follows the message where there is room for it.
    pub known_names: Option<String>,
    pub offers: Vec<Offer>,
}

/// The kind of fault behind an [`Error`]. Code decides by this, and never by the message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ErrorKind {
    /// A file cannot be read as what it should be.
    File,
    /// A setting or an argument is unknown or out of its range.
    Setting,
    /// A holding cannot be matched to a series, or cannot be priced.
    Holding,
    /// An option has no volatility, and no price that implies one.
    NoVolatility,
    /// The history is too short, or unsuitable for what was asked.
    Data,
    /// A model cannot be fitted or applied.
    Model,
    /// The browser, its storage or the operating system failed.
    System,
}

/// A remedy that is one setting away: a button on the page, `--set` on the command line.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Offer {
    pub label: Text,
    pub key: String,
    pub value: String,
}

impl Error {
    pub fn new(kind: ErrorKind, message: impl Into<Text>) -> Self {
        Self(Box::new(Fault {
            kind,
            file: None,
            line: None,
            message: message.into(),
            known_names: None,
            offers: Vec::new(),
        }))
    }

    pub fn file(message: impl Into<Text>) -> Self {
        Self::new(ErrorKind::File, message)
    }

    pub fn setting(message: impl Into<Text>) -> Self {
        Self::new(ErrorKind::Setting, message)
    }

    pub fn holding(message: impl Into<Text>) -> Self {
        Self::new(ErrorKind::Holding, message)
    }

    pub fn data(message: impl Into<Text>) -> Self {
        Self::new(ErrorKind::Data, message)
    }

    pub fn model(message: impl Into<Text>) -> Self {
        Self::new(ErrorKind::Model, message)
    }

    pub fn system(message: impl Into<Text>) -> Self {
        Self::new(ErrorKind::System, message)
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
    pub fn offer(mut self, label: impl Into<Text>, key: &str, value: impl Into<String>) -> Self {
        self.offers.push(Offer { label: label.into(), key: key.to_owned(), value: value.into() });
        self
    }

    /// Replaces the message by one that is made from it, such as with the name of what failed in front.
    #[must_use]
    pub fn reworded(mut self, words: impl FnOnce(&Text) -> Text) -> Self {
        self.message = words(&self.message);
        self
    }

    /// Adds the remedy for a name that matches none of those `known`; see [`suggestion`].
    #[must_use]
    pub fn suggesting<'a>(mut self, wanted: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let known: Vec<&str> = known.into_iter().collect();
        let remedy = suggestion(wanted, known.iter().copied());
        match nearest_name(wanted, &known) {
            Some(_) => self.message = text!("{} {remedy}", self.message),
            None => self.known_names = Some(remedy),
        }
        self
    }

    /// Returns the message with the names to choose from.
    pub fn full_message(&self) -> Text {
        self.known_names.as_ref().map_or_else(|| self.message.clone(), |names| text!("{} {names}", self.message))
    }

    /// Returns the full message after its file and line.
    pub fn sentence(&self) -> Text {
        placed(self.file.as_deref(), self.line, &self.full_message())
    }
}

impl Deref for Error {
    type Target = Fault;

    fn deref(&self) -> &Fault {
        &self.0
    }
}

impl DerefMut for Error {
    fn deref_mut(&mut self) -> &mut Fault {
        &mut self.0
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.sentence().fmt(formatter)
    }
}

impl std::error::Error for Error {}

/// Puts a file and a line before a message.
pub(super) fn placed(file: Option<&str>, line: Option<usize>, message: &Text) -> Text {
    // Series that a program has given come from no file.
    match (file.filter(|name| !name.is_empty()), line) {
        (Some(file), Some(line)) => text!("{file}, line {line}: {}", message),
        (Some(file), None) => text!("{file}: {}", message),
        (None, Some(line)) => text!("Line {line}: {}", message),
        (None, None) => message.clone(),
    }
}

/// Words the remedy for a name that matches nothing: the nearest one, or else the first few there are.
pub fn suggestion<'a>(wanted: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    const LISTED: usize = 12;
    let known: Vec<&str> = known.into_iter().collect();
    match nearest_name(wanted, &known) {
        Some(name) => format!("Did you mean \"{name}\"?"),
        None if known.len() > LISTED => {
            format!("Choose from {} and {} more.", known[..LISTED].join(", "), known.len() - LISTED)
        }
        None => format!("Choose from {}.", known.join(", ")),
    }
}

/// Finds the known name that `wanted` most likely misspells.
fn nearest_name<'a>(wanted: &str, known: &[&'a str]) -> Option<&'a str> {
    const LEAST_LIKENESS: f64 = 0.75;
    let wanted = wanted.to_lowercase();
    let likenesses = known.iter().map(|name| (strsim::jaro_winkler(&wanted, &name.to_lowercase()), *name));
    let nearest = likenesses.max_by(|left, right| left.0.total_cmp(&right.0));
    nearest.filter(|(likeness, _)| *likeness > LEAST_LIKENESS).map(|(_, name)| name)
}
