//! The sections of a view, and the blocks in them.

use serde::{Deserialize, Serialize};

use super::{
    action::{Action, Effect},
    chart::Chart,
    control::Control,
    math::Math,
    table::{Figure, Table, Tone},
};
use crate::basics::{Audience, Error, Note, Text};

/// A titled part of a view.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Section {
    /// An id that stays the same between answers, so that the page can keep focus, zoom and open folds.
    pub id: String,
    pub title: String,
    /// Whether the section may share its row with a neighbour on a wide screen.
    pub is_half_width: bool,
    /// Whether the section starts closed on the page, as few people need it.
    pub is_folded: bool,
    pub blocks: Vec<Block>,
}

impl Section {
    pub fn new(id: impl Into<String>, title: impl Into<String>, blocks: Vec<Block>) -> Self {
        Self { id: id.into(), title: title.into(), is_half_width: false, is_folded: false, blocks }
    }

    #[must_use]
    pub fn half_width(self) -> Self {
        Self { is_half_width: true, ..self }
    }

    #[must_use]
    pub fn folded(self) -> Self {
        Self { is_folded: true, ..self }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Block {
    /// The answer to the view's question, in large type.
    Lead(Text),
    /// A paragraph; any tone but `Plain` and `Muted` makes it a call-out.
    Text(Tone, Text),
    /// A paragraph with what can be done about it.
    Remark(Tone, Text, Vec<Action>),
    /// Headline numbers side by side.
    Figures(Vec<Figure>),
    Table(Table),
    Chart(Chart),
    Formula(Math),
    Controls(Vec<Control>),
    Actions(Vec<Action>),
    /// A failure of this part alone, with its offers as buttons.
    Problem(Error),
    /// A titled group of blocks that is closed until a person opens it.
    Fold(String, Vec<Block>),
    /// A placeholder for a result that is still being computed.
    Pending(String),
    /// A placeholder in a fold for a long table that [`Extent::Brief`] leaves out.
    Withheld,
}

impl Block {
    pub fn lead(text: impl Into<Text>) -> Self {
        Self::Lead(text.into())
    }

    pub fn toned(tone: Tone, text: impl Into<Text>) -> Self {
        Self::Text(tone, text.into())
    }

    pub fn remark(tone: Tone, text: impl Into<Text>, actions: Vec<Action>) -> Self {
        Self::Remark(tone, text.into(), actions)
    }

    pub fn text(text: impl Into<Text>) -> Self {
        Self::Text(Tone::Plain, text.into())
    }

    pub fn muted(text: impl Into<Text>) -> Self {
        Self::Text(Tone::Muted, text.into())
    }

    pub fn formula(text: &str, numbers: &[String]) -> Self {
        Self::Formula(Math::parse(text, numbers))
    }

    /// Words the block's sentences for one audience. An embed also loses the buttons that lead out of it.
    pub fn address_to(&mut self, audience: Audience) {
        let stays = |action: &Action| match &action.effect {
            Effect::Change { edits, .. } => audience != Audience::Embed || !edits.is_empty(),
            Effect::ShowHoldings => audience != Audience::Embed,
            Effect::DownloadWorkbook => true,
        };
        match self {
            Self::Lead(text) | Self::Text(_, text) => text.address_to(audience),
            Self::Remark(_, text, actions) => {
                text.address_to(audience);
                actions.retain(stays);
            }
            Self::Actions(actions) => actions.retain(stays),
            Self::Problem(error) => error.message.address_to(audience),
            Self::Fold(_, blocks) => blocks.iter_mut().for_each(|block| block.address_to(audience)),
            _ => {}
        }
    }

    pub fn note(note: &Note) -> Self {
        Self::Text(if note.is_warning() { Tone::Warning } else { Tone::Muted }, note.sentence())
    }
}

/// How much of a view to make.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Extent {
    Whole,
    /// The view without a table that few people open, and that takes longer to make and send than the answer itself.
    #[default]
    Brief,
}
