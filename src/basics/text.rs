//! Sentences that are worded for their reader: the command line says `basis=change` where the page
//! says "Basis: Price changes".

use std::{fmt, ops::Deref};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// The reader that a sentence is worded for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Audience {
    /// The command line and its JSON, which know settings and methods by their ids.
    CommandLine,
    /// The page, which knows them by their labels.
    Page,
    /// A frame in another page, which has neither tabs nor a side panel to point to.
    Embed,
}

/// Plain text in the words of each [`Audience`]. As a `str` it is the command line's.
///
/// Join pieces with `text!`, since `format!` keeps the command line's words alone.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Text {
    command_line: String,
    /// The words for the page and for an embed, where either differs.
    others: Option<Box<(String, String)>>,
}

impl Text {
    /// Words the text once for each audience.
    pub fn worded(words: impl Fn(Audience) -> String) -> Self {
        let (command_line, page, embed) = (words(Audience::CommandLine), words(Audience::Page), words(Audience::Embed));
        let others = (page != command_line || embed != command_line).then(|| Box::new((page, embed)));
        Self { command_line, others }
    }

    /// Names something that has an id on the command line and a label on the page.
    pub fn named(id: &str, label: &str) -> Self {
        Self::worded(|audience| if audience == Audience::CommandLine { id } else { label }.to_owned())
    }

    /// Marks a sentence that points to the side panel, and so is left out of an embed.
    pub fn unless_embedded(sentence: impl Into<Self>) -> Self {
        let sentence = sentence.into();
        Self::worded(|audience| if audience == Audience::Embed { "" } else { sentence.words(audience) }.to_owned())
    }

    /// Keeps the words of one audience alone.
    pub fn address_to(&mut self, audience: Audience) {
        if self.others.is_some() {
            *self = self.words(audience).trim_end().into();
        }
    }

    /// Joins texts with a separator between them.
    pub fn join(texts: &[Self], separator: &str) -> Self {
        Self::worded(|audience| texts.iter().map(|text| text.words(audience)).collect::<Vec<_>>().join(separator))
    }
}

/// An argument of `text!`.
pub trait Wording {
    /// Returns the words for one audience.
    fn words(&self, audience: Audience) -> &str;
}

impl Wording for str {
    fn words(&self, _: Audience) -> &str {
        self
    }
}

impl Wording for Text {
    fn words(&self, audience: Audience) -> &str {
        match (self.others.as_deref(), audience) {
            (Some((page, _)), Audience::Page) => page,
            (Some((_, embed)), Audience::Embed) => embed,
            (None, _) | (_, Audience::CommandLine) => &self.command_line,
        }
    }
}

/// Formats a [`Text`] as `format!` does a string. Positional arguments are strings or texts, and a
/// text among them keeps its words for each audience.
macro_rules! text {
    ($pattern:literal, $($argument:expr),+ $(,)?) => {
        $crate::basics::Text::worded(|audience| {
            #[allow(unused_imports, reason = "the caller may have the trait in scope already")]
            use $crate::basics::Wording as _;
            format!($pattern, $($argument.words(audience)),+)
        })
    };
}
pub(crate) use text;

/// JSON has the command line's words alone, as a string. Messages between workers keep those of every audience.
impl Serialize for Text {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            serializer.serialize_str(self)
        } else {
            (&self.command_line, &self.others).serialize(serializer)
        }
    }
}

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            String::deserialize(deserializer).map(Self::from)
        } else {
            Deserialize::deserialize(deserializer).map(|(command_line, others)| Self { command_line, others })
        }
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.command_line
    }
}

impl fmt::Display for Text {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.command_line.fmt(formatter)
    }
}

impl From<String> for Text {
    fn from(words: String) -> Self {
        Self { command_line: words, others: None }
    }
}

impl From<&str> for Text {
    fn from(words: &str) -> Self {
        words.to_owned().into()
    }
}

impl From<&String> for Text {
    fn from(words: &String) -> Self {
        words.clone().into()
    }
}

impl From<&Self> for Text {
    fn from(text: &Self) -> Self {
        text.clone()
    }
}

impl PartialEq<&str> for Text {
    fn eq(&self, other: &&str) -> bool {
        self.command_line == *other
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_piece_keeps_its_words_for_each_audience_inside_a_sentence() {
        let remedy = text!("Use {}.{}", Text::named("evt", "Extreme values"), Text::unless_embedded(" See the panel."));
        let whole = text!("{} failed. {}", "evt", remedy);
        assert_eq!(whole, "evt failed. Use evt. See the panel.");
        assert_eq!(whole.words(Audience::Page), "evt failed. Use Extreme values. See the panel.");
        assert_eq!(whole.words(Audience::Embed), "evt failed. Use Extreme values.");
    }
}
