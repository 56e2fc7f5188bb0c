//! Settings are text pairs, as typed after `--set` or held in a link. Each module declares the
//! ones it reads, and forms, help and checks all come from those declarations.

use std::collections::BTreeMap;

use super::{Date, Error, Result, Text, format, text};

/// What a person has set, by key. An absent key takes its default.
pub type Settings = BTreeMap<String, String>;

/// The declaration of one setting.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setting {
    pub key: &'static str,
    pub label: &'static str,
    pub help: &'static str,
    pub domain: Domain,
    /// The default as text. It is empty where the setting is optional or its default depends on the data.
    pub default: &'static str,
}

/// The values that a setting takes. Ranges include their ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Domain {
    /// One of these values, each with its label.
    Choice(&'static [(&'static str, &'static str)]),
    Number(f64, f64),
    Whole(usize, usize),
    /// One of these words, or a number in the range.
    WordOrNumber(&'static [&'static str], f64, f64),
    Date,
    Text,
}

impl Setting {
    /// Returns the same setting with another default, for a method that differs from the rest.
    pub const fn with_default(self, default: &'static str) -> Self {
        Self { default, ..self }
    }

    /// Returns the id and the label of each choice. A setting of any other domain has none.
    pub fn choices(&self) -> &'static [(&'static str, &'static str)] {
        if let Domain::Choice(choices) = self.domain { choices } else { &[] }
    }

    /// Names the setting in a sentence.
    pub fn named(&self) -> Text {
        Text::named(self.key, &format!("\"{}\"", self.label))
    }

    /// Names the setting with one of its values in a sentence: `basis=change`, or "Basis: Price changes".
    pub fn set_to(&self, value: &str) -> Text {
        let label = self.choices().iter().find(|(id, _)| *id == value).map_or(value, |(_, label)| label);
        Text::named(&format!("{}={value}", self.key), &format!("\"{}: {label}\"", self.label))
    }

    /// Returns the value as typed, or the default.
    pub fn text<'a>(&self, settings: &'a Settings) -> &'a str {
        settings.get(self.key).map(|value| value.trim()).filter(|value| !value.is_empty()).unwrap_or(self.default)
    }

    /// Returns the value, once it is known to lie in the domain.
    pub fn checked<'a>(&self, settings: &'a Settings) -> Result<&'a str> {
        let text = self.text(settings);
        self.check(text).map(|()| text)
    }

    pub fn check(&self, text: &str) -> Result<()> {
        let number = || format::typed_number(text);
        let is_within = |low: f64, high: f64| number().is_some_and(|number| (low..=high).contains(&number));
        let is_valid = text.is_empty()
            || match self.domain {
                Domain::Choice(choices) => choices.iter().any(|(value, _)| *value == text),
                Domain::Number(low, high) => is_within(low, high),
                Domain::Whole(low, high) => {
                    number().is_some_and(|number| (low as f64..=high as f64).contains(&number) && number.fract() == 0.0)
                }
                Domain::WordOrNumber(words, low, high) => words.contains(&text) || is_within(low, high),
                Domain::Date => Date::from_iso(text).is_some(),
                Domain::Text => true,
            };
        if is_valid { Ok(()) } else { Err(self.refusal(text)) }
    }

    /// Returns the domain in words: "a number from 0.5 to 1".
    pub fn allowed(&self) -> String {
        let range = |low: f64, high: f64| format!("from {} to {}", format::trimmed(low, 6), format::trimmed(high, 6));
        match self.domain {
            Domain::Choice(choices) => {
                format!("one of {}", choices.iter().map(|(value, _)| *value).collect::<Vec<_>>().join(", "))
            }
            // Such ends only guard against overflow.
            Domain::Number(..=-1e15, 1e15..) => "a number".to_owned(),
            Domain::Number(0.0..=1e-9, 1e15..) => "a number above 0".to_owned(),
            Domain::Number(low, high) => format!("a number {}", range(low, high)),
            Domain::Whole(low, high) => format!("a whole number {}", range(low as f64, high as f64)),
            Domain::WordOrNumber(words, low, high) => format!("{} or a number {}", words.join(", "), range(low, high)),
            Domain::Date => "a date written YYYY-MM-DD".to_owned(),
            Domain::Text => "text".to_owned(),
        }
    }

    pub(super) fn refusal(&self, text: &str) -> Error {
        Error::setting(text!("The setting {} cannot be \"{text}\". Use {}.", self.named(), self.allowed()))
    }
}
