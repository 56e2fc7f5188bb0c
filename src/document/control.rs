//! Form fields as data, so that the page's forms follow the engine's settings.

use serde::{Deserialize, Serialize};

use crate::{
    basics::{Domain, Setting, Settings},
    dataset::Role,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Control {
    /// The key that `Edit::parse` reads or, with a `file`, the key of that file's override.
    pub key: String,
    pub file: Option<String>,
    pub label: String,
    pub help: String,
    pub value: String,
    pub input: Input,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Input {
    /// A choice of one of these values, each with its label.
    Select(Vec<(String, String)>),
    /// A choice of any number of these values, which are joined by commas.
    Toggles(Vec<(String, String)>),
    Slider {
        low: f64,
        high: f64,
        step: f64,
    },
    /// A field for typed text, whose placeholder says what an empty field stands for.
    Text {
        placeholder: String,
    },
    Date,
    /// A picker of a file for this role, whose value is the loaded file's name. With no role, it acts as a drop does.
    File(Option<Role>),
}

impl Control {
    pub fn new(key: impl Into<String>, label: impl Into<String>, value: impl Into<String>, input: Input) -> Self {
        Self { key: key.into(), file: None, label: label.into(), help: String::new(), value: value.into(), input }
    }

    /// Makes a choice among `names`, with the option `none` first.
    pub fn among(
        setting: &Setting,
        value: &str,
        none: (&str, &str),
        names: impl Iterator<Item = (String, String)>,
    ) -> Self {
        let options = [(none.0.to_owned(), none.1.to_owned())].into_iter().chain(names).collect();
        Self::new(setting.key, setting.label, value, Input::Select(options))
    }

    /// Makes the field that suits a setting's domain.
    pub fn of(setting: &Setting, settings: &Settings) -> Self {
        let (value, input) = match setting.domain {
            Domain::Choice(choices) => {
                let choices = choices.iter().map(|(value, label)| ((*value).to_owned(), (*label).to_owned()));
                (setting.text(settings), Input::Select(choices.collect()))
            }
            Domain::Date => (setting.text(settings), Input::Date),
            _ => (
                settings.get(setting.key).map_or("", String::as_str),
                Input::Text { placeholder: setting.default.to_owned() },
            ),
        };
        Self { help: setting.help.to_owned(), ..Self::new(setting.key, setting.label, value, input) }
    }
}
