//! Form fields as data, so that the page's forms follow the engine's settings.

use serde::{Deserialize, Serialize};

use crate::{
    basics::{Domain, Setting, Settings},
    dataset::Role,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Control {
    /// The key for `Inputs::set` or, with a `file`, of that file's override.
    pub key: String,
    pub file: Option<String>,
    pub label: String,
    pub help: String,
    pub value: String,
    pub input: Input,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Input {
    /// One of these values, each with its label.
    Select(Vec<(String, String)>),
    /// Any of these values, joined by commas.
    Toggles(Vec<(String, String)>),
    Slider {
        low: f64,
        high: f64,
        step: f64,
    },
    /// Typed text, with what an empty field stands for.
    Text {
        placeholder: String,
    },
    Date,
    /// Picks a file for this purpose; the value is the name of the one loaded. With none, it is taken as if dropped.
    File(Option<Role>),
}

impl Control {
    pub fn new(key: impl Into<String>, label: impl Into<String>, value: impl Into<String>, input: Input) -> Self {
        Self { key: key.into(), file: None, label: label.into(), help: String::new(), value: value.into(), input }
    }

    /// A choice among `names`, after one for none.
    pub fn among(
        setting: &Setting,
        value: &str,
        none: (&str, &str),
        names: impl Iterator<Item = (String, String)>,
    ) -> Self {
        let options = [(none.0.to_owned(), none.1.to_owned())].into_iter().chain(names).collect();
        Self::new(setting.key, setting.label, value, Input::Select(options))
    }

    /// The field that suits a setting's domain.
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
