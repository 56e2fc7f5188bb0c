//! Notes: what a person should know about a result.

use std::{fmt, ops::RangeInclusive};

use serde::{Deserialize, Serialize, Serializer};

use super::{Date, Text, Topic, error::placed};

/// Something that qualifies a result.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Note {
    pub topic: Topic,
    pub severity: Severity,
    pub file: Option<String>,
    pub line: Option<usize>,
    /// The series that the note concerns, so that it can be left out where that series is not in use.
    pub series: Option<String>,
    /// The runs of days that it concerns, so that it can be left out of a window that has none of
    /// them. With none, it bears on every window.
    pub dates: Vec<RangeInclusive<Date>>,
    pub message: Text,
}

/// How much a [`Note`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Severity {
    /// The note describes what was done.
    Info,
    /// The note gives a reason why the result may be wrong or misleading.
    Warning,
}

impl Severity {
    pub fn warning_if(is_warning: bool) -> Self {
        if is_warning { Self::Warning } else { Self::Info }
    }
}

impl Note {
    pub fn new(topic: Topic, severity: Severity, message: impl Into<Text>) -> Self {
        Self { topic, severity, file: None, line: None, series: None, dates: Vec::new(), message: message.into() }
    }

    pub fn info(topic: Topic, message: impl Into<Text>) -> Self {
        Self::new(topic, Severity::Info, message)
    }

    pub fn warning(topic: Topic, message: impl Into<Text>) -> Self {
        Self::new(topic, Severity::Warning, message)
    }

    pub fn is_warning(&self) -> bool {
        self.severity == Severity::Warning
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

    /// Adds runs of days that the note concerns.
    #[must_use]
    pub fn during(mut self, dates: impl IntoIterator<Item = RangeInclusive<Date>>) -> Self {
        self.dates.extend(dates);
        self
    }

    /// Tells whether the note concerns any day of `window`.
    pub fn bears_on(&self, window: &RangeInclusive<Date>) -> bool {
        self.dates.is_empty() || self.dates.iter().any(|run| run.end() >= window.start() && run.start() <= window.end())
    }

    /// Returns the message after its file and line.
    pub fn sentence(&self) -> Text {
        placed(self.file.as_deref(), self.line, &self.message)
    }

    /// Serialises notes as their sentences, which is how a JSON report gives them.
    pub fn as_sentences<S: Serializer>(notes: &[Self], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(notes.iter().map(ToString::to_string))
    }
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.sentence().fmt(formatter)
    }
}
